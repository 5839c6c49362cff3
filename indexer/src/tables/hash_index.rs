//! Finds documents by the high 40 bits of a hash. The highest choose a bucket, which has the rest beside each document.

use std::io;

use tantivy::DocId;

use super::file::{ColumnReader, ColumnWriter};
use super::runs::{Runs, RunsDraft};

const HASH_BITS: u32 = 40;
const USUAL_BUCKET: usize = 4;

pub(crate) struct HashIndex {
    buckets: Runs,
    layout: Layout,
}

#[derive(Clone, Copy)]
struct Layout {
    /// Of a hash, those that do not choose its bucket.
    low_bits: u32,
    document_bits: u32,
}

impl Layout {
    fn of(buckets: usize, document_limit: usize) -> Layout {
        Layout {
            low_bits: HASH_BITS - buckets.max(1).ilog2(),
            document_bits: document_limit.next_power_of_two().ilog2(),
        }
    }

    fn split(self, hash: u64) -> (usize, u64) {
        let hash = hash >> (u64::BITS - HASH_BITS);
        ((hash >> self.low_bits) as usize, hash & ((1 << self.low_bits) - 1))
    }

    fn document(self, value: u64) -> DocId {
        (value & ((1 << self.document_bits) - 1)) as DocId
    }
}

impl HashIndex {
    pub(crate) fn write(
        hashes: impl ExactSizeIterator<Item = (DocId, u64)> + Clone,
        document_limit: usize,
        columns: &mut ColumnWriter,
    ) {
        let buckets = 1 << (hashes.len().max(document_limit) / USUAL_BUCKET).max(1).ilog2();
        let layout = Layout::of(buckets, document_limit);
        let values = hashes.map(|(document, hash)| {
            let (bucket, low) = layout.split(hash);
            (bucket, low << layout.document_bits | u64::from(document))
        });
        RunsDraft::grouped(buckets, values).write(columns);
    }

    pub(crate) fn read(columns: &mut ColumnReader, document_limit: usize) -> io::Result<HashIndex> {
        let buckets = Runs::read(columns)?;
        Ok(HashIndex { layout: Layout::of(buckets.len(), document_limit), buckets })
    }

    /// In the order in which they were written.
    #[inline]
    pub(crate) fn documents(&self, hash: u64) -> impl Iterator<Item = DocId> {
        let (layout, (bucket, low)) = (self.layout, self.layout.split(hash));
        let own = self.buckets.of(bucket).filter(move |value| value >> layout.document_bits == low);
        own.map(move |value| layout.document(value))
    }

    /// The hashes have zeros for the bits that are not kept.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (DocId, u64)> {
        let layout = self.layout;
        (0..self.buckets.len()).flat_map(move |bucket| {
            self.buckets.of(bucket).map(move |value| {
                let hash = (bucket as u64) << layout.low_bits | value >> layout.document_bits;
                (layout.document(value), hash << (u64::BITS - HASH_BITS))
            })
        })
    }
}
