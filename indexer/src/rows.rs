//! What ranking reads of each document, unpacked into memory. A result page reads it for every
//! match, and a row costs one look where the index's packed columns cost five.

use tantivy::DocId;

use crate::Segment;

/// Several values for each document, side by side.
pub(crate) struct Runs<T> {
    starts: Vec<usize>,
    values: Vec<T>,
}

pub(crate) struct Row {
    pub id: u64,
    pub work: u64,
    pub years: (u16, u16),
    pub shape: ([u8; 2], bool),
}

pub(crate) struct Rows {
    pub rows: Vec<Row>,
    pub title_hashes: Runs<u64>,
}

impl<T> Runs<T> {
    /// `fill` adds one document's values to an empty list.
    pub fn new(document_limit: DocId, mut fill: impl FnMut(DocId, &mut Vec<T>)) -> Runs<T> {
        let (mut runs, mut own) = (Runs { starts: vec![0], values: Vec::new() }, Vec::new());
        for document in 0..document_limit {
            fill(document, &mut own);
            runs.values.append(&mut own);
            runs.starts.push(runs.values.len());
        }
        runs
    }

    #[inline]
    pub fn of(&self, document: DocId) -> &[T] {
        &self.values[self.starts[document as usize]..self.starts[document as usize + 1]]
    }
}

impl Rows {
    pub fn of(segment: &Segment) -> Rows {
        let row = |document| {
            let (first, last) = segment.years(document);
            Row {
                id: segment.id(document),
                work: segment.work(document),
                years: (first as u16, last as u16),
                shape: segment.shape(document),
            }
        };
        let limit = segment.document_limit();
        Rows {
            rows: (0..limit).map(row).collect(),
            title_hashes: Runs::new(limit, |document, hashes| {
                segment.each_title_hash(document, |hash| hashes.push(hash))
            }),
        }
    }
}

/// Numbers the works that have more than one edition, from 1, so that grouping needs no hashing.
pub struct SharedWorks {
    /// By segment and document; 0 for the only edition of its work.
    pub numbers: Vec<Vec<u32>>,
    pub count: u32,
}

impl SharedWorks {
    pub(crate) fn of(segments: &[Segment]) -> SharedWorks {
        let mut editions = Vec::new();
        for (number, segment) in segments.iter().enumerate() {
            editions
                .extend(segment.living().map(|document| (segment.work(document), number as u32, document)));
        }
        editions.sort_unstable();
        let numbers = segments.iter().map(|segment| vec![0; segment.document_limit() as usize]).collect();
        let mut works = SharedWorks { numbers, count: 0 };
        for alike in editions.chunk_by(|one, next| one.0 == next.0).filter(|alike| alike.len() > 1) {
            works.count += 1;
            for &(_, segment, document) in alike {
                works.numbers[segment as usize][document as usize] = works.count;
            }
        }
        works
    }
}
