//! What ranking reads of each document, unpacked into memory. A result page reads it for every
//! match, and the index's packed columns are several times slower.

use std::sync::Arc;

use tantivy::DocId;

use crate::Segment;
use crate::read::word_filter::WordFilter;

/// Most runs are no longer than this.
const USUAL_RUN: usize = 16;

/// Several values for each document, side by side.
pub(crate) struct Runs<T> {
    starts: Arc<[u32]>,
    values: Vec<T>,
}

pub(crate) struct Rows {
    /// All are by document. Each is read in a pass of its own.
    pub titles: Vec<TitleRow>,
    pub years: Vec<(u16, u16)>,
    /// With its precedence.
    pub ids: Vec<(u64, u64)>,
    pub title_hashes: Runs<u64>,
    pub words: WordFilter,
}

/// What ranking knows of a document's title without reading its record.
#[derive(Clone, Copy, Default)]
pub struct TitleRow {
    /// How many words of the title, and of the subtitle, are not stop words.
    pub lengths: [u8; 2],
    /// Whether the record has a 1XX.
    pub has_main_entry: bool,
    /// Covers the sketch of each of the title's hashes.
    pub sketch: Sketch,
}

/// A few bits that stand for hashes, to tell cheaply that a title lacks one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sketch(u64);

impl Sketch {
    pub(crate) const FULL: Sketch = Sketch(u64::MAX);

    /// Four bits, chosen by the hash.
    pub fn of(hash: u64) -> Sketch {
        Sketch([0, 6, 12, 18].into_iter().fold(0, |bits, shift| bits | 1 << (hash >> shift & 63)))
    }

    /// Whether it has every bit of `other`.
    #[inline]
    pub fn covers(self, other: Sketch) -> bool {
        self.0 & other.0 == other.0
    }

    fn with(self, hash: u64) -> Sketch {
        Sketch(self.0 | Sketch::of(hash).0)
    }
}

impl<T: Copy> Runs<T> {
    /// `fill` adds one document's values to an empty list.
    pub(crate) fn new(document_limit: DocId, mut fill: impl FnMut(DocId, &mut Vec<T>)) -> Runs<T> {
        let (mut starts, mut values, mut own) = (vec![0], Vec::new(), Vec::new());
        for document in 0..document_limit {
            fill(document, &mut own);
            values.append(&mut own);
            starts.push(values.len() as u32);
        }
        values.shrink_to_fit();
        Runs { starts: starts.into(), values }
    }

    pub(crate) fn map(&self, change: impl Fn(T) -> T) -> Runs<T> {
        Runs { starts: Arc::clone(&self.starts), values: self.values.iter().copied().map(change).collect() }
    }

    #[inline]
    pub(crate) fn of(&self, document: DocId) -> &[T] {
        &self.values[self.starts[document as usize] as usize..self.starts[document as usize + 1] as usize]
    }

    /// Gives the values of all these documents. They are fetched in separate passes, so that cache misses overlap.
    pub(crate) fn each_of(&self, documents: impl Iterator<Item = DocId>, take: impl FnMut(&T)) {
        let bounds = |document: DocId| (self.starts[document as usize], self.starts[document as usize + 1]);
        let runs: Vec<(u32, u32)> = documents.map(bounds).collect();
        let mut gathered = Vec::with_capacity(runs.len() * USUAL_RUN);
        for (start, end) in runs {
            let (rest, length) = (&self.values[start as usize..], (end - start) as usize);
            match rest.first_chunk::<USUAL_RUN>().filter(|_| length <= USUAL_RUN) {
                Some(longer) => {
                    gathered.extend_from_slice(longer);
                    gathered.truncate(gathered.len() - USUAL_RUN + length);
                }
                None => gathered.extend_from_slice(&rest[..length]),
            }
        }
        gathered.iter().for_each(take);
    }
}

impl Rows {
    pub(crate) fn of(segment: &Segment) -> Rows {
        let limit = segment.document_limit();
        let title_hashes =
            Runs::new(limit, |document, hashes| segment.each_title_hash(document, |hash| hashes.push(hash)));
        let title = |document| TitleRow {
            sketch: title_hashes.of(document).iter().fold(Sketch::default(), |all, &hash| all.with(hash)),
            ..segment.title(document)
        };
        Rows {
            titles: (0..limit).map(title).collect(),
            years: (0..limit).map(|document| segment.years(document)).collect(),
            ids: (0..limit).map(|document| (segment.id(document), segment.precedence(document))).collect(),
            title_hashes,
            words: WordFilter::of(segment),
        }
    }
}

/// Numbers the works that have more than one edition for patrons, from 1, so that grouping needs no hashing.
pub struct SharedWorks {
    /// By segment and document; 0 for the only edition of its work.
    pub numbers: Vec<Vec<u32>>,
    /// How many editions each work has, by its number.
    pub sizes: Vec<u32>,
}

impl SharedWorks {
    pub(crate) fn of(segments: &[Segment]) -> SharedWorks {
        let mut editions = Vec::new();
        for (number, segment) in segments.iter().enumerate() {
            let public = segment.living().filter(|&document| segment.is_public(document));
            editions.extend(public.map(|document| (segment.work(document), number as u32, document)));
        }
        editions.sort_unstable();
        let numbers = segments.iter().map(|segment| vec![0; segment.document_limit() as usize]).collect();
        let mut works = SharedWorks { numbers, sizes: vec![1] };
        for alike in editions.chunk_by(|one, next| one.0 == next.0).filter(|alike| alike.len() > 1) {
            works.sizes.push(alike.len() as u32);
            for &(_, segment, document) in alike {
                works.numbers[segment as usize][document as usize] = works.sizes.len() as u32 - 1;
            }
        }
        works
    }
}
