//! The numbers that each document has, and the documents that have an id, a work or a title.

use std::io;

use carrel_store::{RecordId, Sequence};
use tantivy::DocId;

use super::column::{Column, partition_point};
use super::file::{ColumnReader, ColumnWriter};
use super::hash_index::HashIndex;

/// Stands for a work in all segments of an index. Works are numbered from 0, so a set of them fits a bitmap.
pub type WorkNumber = u32;

/// What is kept of one document.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Row {
    pub id: RecordId,
    pub sequence: Sequence,
    pub card_order: u64,
    /// Zeros for a record without a date.
    pub years: (u16, u16),
    /// A hash that is equal for the editions of one work.
    pub work: u64,
    /// Of records that rank alike, the one with the higher number comes first.
    pub precedence: u64,
    pub title: TitleRow,
}

/// What ranking knows of a document's title without reading its record.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TitleRow {
    /// How many words of the title, and of the subtitle, are not stop words.
    pub lengths: [u8; 2],
    /// Whether the record has a 1XX.
    pub has_main_entry: bool,
}

/// The documents of a segment that is being made.
#[derive(Default)]
pub(crate) struct DocumentsDraft {
    pub rows: Vec<Row>,
    /// As [`title_key`] gives them.
    pub title_keys: Vec<(DocId, u64)>,
}

pub(crate) struct DocumentTable {
    pub last_sequence: Sequence,
    /// Above the numbers of its works.
    pub work_limit: WorkNumber,
    pub ids: Column,
    pub sequences: Column,
    pub card_orders: Column,
    pub years: Column,
    pub works: Column,
    pub work_numbers: Column,
    pub precedences: Column,
    pub title_lengths: Column,
    /// Twice the subtitle's length, and one more with a main entry.
    subtitles: Column,
    /// The documents in the order of their ids. It is empty if that is their own order.
    by_id: Column,
    by_work: HashIndex,
    pub by_title: HashIndex,
}

/// The hash of a title's form has 40 bits, of which the highest three name the form. They are put last, so that the forms
/// of one text share a bucket.
#[inline]
pub(crate) fn title_key(hash: u64) -> u64 {
    hash << 27 | hash >> 37 << 24
}

impl DocumentsDraft {
    pub(crate) fn memory(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.title_keys[..])
    }

    /// By document. A work keeps the number that it has in another segment.
    pub(crate) fn work_numbers(&self, others: &[&DocumentTable]) -> Vec<WorkNumber> {
        let mut by_work: Vec<(u64, usize)> = self.rows.iter().map(|row| row.work).zip(0..).collect();
        by_work.sort_unstable();
        // By document: the number that its work has already, or else the first document of that work.
        let mut known: Vec<Result<WorkNumber, usize>> = vec![Ok(0); self.rows.len()];
        for editions in by_work.chunk_by(|one, next| one.0 == next.0) {
            let (work, first) = editions[0];
            let number = others.iter().find_map(|other| {
                other
                    .editions_of(work)
                    .next()
                    .map(|document| other.work_numbers.get(document as usize) as WorkNumber)
            });
            editions.iter().for_each(|&(_, document)| known[document] = number.ok_or(first));
        }
        // In the order of the documents, so that a search marks them in order.
        let mut unused = others.iter().map(|other| other.work_limit).max().unwrap_or(0)..;
        let mut numbers = Vec::with_capacity(known.len());
        for known in known {
            let number = known.ok().or_else(|| numbers.get(known.err()?).copied());
            numbers.extend(number.or_else(|| unused.next()));
        }
        numbers
    }

    pub(crate) fn write(&self, work_numbers: &[WorkNumber]) -> ColumnWriter {
        let (rows, mut columns) = (self.rows.iter(), ColumnWriter::default());
        let last_sequence = rows.clone().map(|row| row.sequence).max().unwrap_or(0);
        let work_limit = work_numbers.iter().max().map_or(0, |&last| u64::from(last) + 1);
        columns.numbers([last_sequence, work_limit].into_iter());
        columns.numbers(rows.clone().map(|row| row.id));
        columns.numbers(rows.clone().map(|row| row.sequence));
        columns.numbers(rows.clone().map(|row| row.card_order));
        columns.numbers(rows.clone().map(|row| u32::from(row.years.1) << 16 | u32::from(row.years.0)));
        columns.numbers(rows.clone().map(|row| row.work));
        columns.numbers(work_numbers.iter().copied());
        columns.numbers(rows.clone().map(|row| row.precedence));
        columns.numbers(rows.clone().map(|row| row.title.lengths[0]));
        columns.numbers(
            rows.clone()
                .map(|row| u16::from(row.title.lengths[1]) << 1 | u16::from(row.title.has_main_entry)),
        );
        let mut by_id: Vec<DocId> = (0..self.rows.len() as DocId).collect();
        by_id.sort_by_key(|&document| self.rows[document as usize].id);
        let is_in_order = by_id.is_sorted();
        columns.numbers(by_id.into_iter().filter(|_| !is_in_order));
        let works = rows.enumerate().map(|(document, row)| (document as DocId, row.work));
        HashIndex::write(works, self.rows.len(), &mut columns);
        HashIndex::write(self.title_keys.iter().copied(), self.rows.len(), &mut columns);
        columns
    }
}

impl DocumentTable {
    pub(crate) fn read(columns: &mut ColumnReader) -> io::Result<DocumentTable> {
        let (limits, ids) = (columns.column()?, columns.column()?);
        let count = ids.len();
        Ok(DocumentTable {
            last_sequence: limits.get(0),
            work_limit: limits.get(1) as WorkNumber,
            ids,
            sequences: columns.column()?,
            card_orders: columns.column()?,
            years: columns.column()?,
            works: columns.column()?,
            work_numbers: columns.column()?,
            precedences: columns.column()?,
            title_lengths: columns.column()?,
            subtitles: columns.column()?,
            by_id: columns.column()?,
            by_work: HashIndex::read(columns, count)?,
            by_title: HashIndex::read(columns, count)?,
        })
    }

    #[inline]
    pub(crate) fn unpack_years(packed: u64) -> (u16, u16) {
        (packed as u16, (packed >> 16) as u16)
    }

    #[inline]
    pub(crate) fn title(&self, document: DocId) -> TitleRow {
        let (length, subtitle) =
            (self.title_lengths.get(document as usize), self.subtitles.get(document as usize));
        TitleRow { lengths: [length as u8, (subtitle >> 1) as u8], has_main_entry: subtitle & 1 == 1 }
    }

    pub(crate) fn row(&self, document: DocId) -> Row {
        let place = document as usize;
        Row {
            id: self.ids.get(place),
            sequence: self.sequences.get(place),
            card_order: self.card_orders.get(place),
            years: DocumentTable::unpack_years(self.years.get(place)),
            work: self.works.get(place),
            precedence: self.precedences.get(place),
            title: self.title(document),
        }
    }

    /// Whether the documents are in the order of their ids.
    pub(crate) fn is_in_id_order(&self) -> bool {
        self.by_id.len() == 0
    }

    /// In order, deleted ones too.
    pub(crate) fn versions_of(&self, id: RecordId) -> impl Iterator<Item = DocId> {
        let document =
            |place: usize| if self.is_in_id_order() { place } else { self.by_id.get(place) as usize };
        let count = self.ids.len();
        // Most segments are told from their last id alone, or their first.
        let is_within =
            count > 0 && (self.ids.get(document(0))..=self.ids.get(document(count - 1))).contains(&id);
        let places = if is_within { 0..count } else { 0..0 };
        let first = partition_point(places.clone(), |place| self.ids.get(document(place)) < id);
        (first..places.end)
            .map(document)
            .take_while(move |&own| self.ids.get(own) == id)
            .map(|own| own as DocId)
    }

    /// In order, deleted ones too.
    pub(crate) fn editions_of(&self, work: u64) -> impl Iterator<Item = DocId> {
        self.by_work.documents(work).filter(move |&document| self.works.get(document as usize) == work)
    }
}
