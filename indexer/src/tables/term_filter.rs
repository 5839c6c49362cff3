//! A blocked Bloom filter of a segment's words and stems. A typed word is sought in ten fields, in several forms and in
//! every segment, and most of those searches of a dictionary would find nothing.

use std::io;

use carrel_config::Profile;
use xxhash_rust::xxh3::xxh3_64;

use super::column::Column;
use super::file::{ColumnReader, ColumnWriter};
use crate::IndexField;

/// With three bits for each, it errs about once in 25 times.
const TERMS_IN_BLOCK: usize = 8;

/// A word has the same block in all fields, so that they share one cache miss.
pub(crate) struct TermFilter(Column);

/// A term's hash, with the slot of its field in the lowest byte.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FilterKey(u64);

impl FilterKey {
    /// For `Ranked`, the term is a stem.
    #[inline]
    pub(crate) fn of(slot: usize, term: &[u8]) -> FilterKey {
        FilterKey(xxh3_64(term) << 8 | slot as u64 & 0xFF)
    }

    #[inline]
    fn block(self, blocks: usize) -> usize {
        (((self.0 >> 32) * blocks as u64) >> 32) as usize
    }

    #[inline]
    fn bits(self) -> u64 {
        let mixed = self.0.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        [58, 52, 46].into_iter().fold(0, |bits, shift| bits | 1 << (mixed >> shift & 63))
    }
}

impl TermFilter {
    /// Those that are ranked hold words, even where the code has made their terms.
    pub(crate) fn covers(profile: &Profile, field: IndexField) -> bool {
        let has_words = profile
            .index_of(field)
            .is_some_and(|index| index.normalize.is_of_words() || index.weight.is_some());
        has_words || matches!(field, IndexField::Ranked | IndexField::SubjectKey)
    }

    pub(crate) fn write(keys: &[FilterKey]) -> ColumnWriter {
        let (mut blocks, mut columns) = (vec![0; keys.len() / TERMS_IN_BLOCK + 1], ColumnWriter::default());
        let count = blocks.len();
        keys.iter().for_each(|key| blocks[key.block(count)] |= key.bits());
        columns.numbers(blocks.into_iter());
        columns
    }

    pub(crate) fn read(columns: &mut ColumnReader) -> io::Result<TermFilter> {
        columns.column().map(TermFilter)
    }

    #[inline]
    pub(crate) fn may_have(&self, key: FilterKey) -> bool {
        self.0.get(key.block(self.0.len())) & key.bits() == key.bits()
    }
}
