//! One segment's headings, with the documents that have each, and the headings that each document has.
//!
//! Headings are numbered in the order of their lists and keys, each with the commonest way of writing it. The other
//! ways, its *spellings*, take the numbers after those. Then come the *combinations*: each stands for the values that
//! some documents share in the short lists, such as type and language, and for their decades. So a search counts one
//! number for all of these.

use std::io;
use std::ops::Range;

use carrel_record::bibliographic::headings::List;
use tantivy::DocId;

use super::column::{Column, partition_point};
use super::file::ColumnReader;
use super::runs::Runs;
use super::texts::Texts;
use crate::varint;

/// A heading's number in one segment. Those of a list sort as they are filed.
pub type HeadingNumber = u32;

pub(crate) struct HeadingTable {
    /// By a list's place in the profile, where its headings start. The last is where they all end.
    list_starts: Vec<HeadingNumber>,
    /// As they were indexed, by heading or spelling. Keys are worked out from these, which halves the size.
    pub texts: Texts,
    /// Only for facets: a hash of each key, which is the same in every segment.
    pub key_hashes: Column,
    /// Each is twice its heading's number, and one more if it only repeats another heading in a second script.
    pub spellings: Column,
    /// By heading, spelling or combination: how many documents have it. For the first two, delta-encoded varints follow.
    postings: Runs,
    /// One number for each key, in the order of the record's fields.
    pub of_documents: Runs,
    pub combinations: Runs,
    /// By combination: one more than the first decade in the low half, and the last in the high. 0 without a date.
    pub decades: Column,
}

/// Whether the list has so few values that they go into combinations.
pub(crate) fn is_combined(list: List) -> bool {
    matches!(list, List::Availability | List::Type | List::Language | List::Location)
}

/// Whether a document's headings in this list are kept with it. Nothing is sorted by whole subjects, nor are they counted.
pub(crate) fn is_kept_by_document(list: List) -> bool {
    list != List::Subject
}

impl HeadingTable {
    pub(crate) fn read(columns: &mut ColumnReader) -> io::Result<HeadingTable> {
        Ok(HeadingTable {
            list_starts: columns.column()?.iter().map(|start| start as HeadingNumber).collect(),
            texts: Texts::read(columns)?,
            key_hashes: columns.column()?,
            spellings: columns.column()?,
            postings: Runs::read(columns)?,
            of_documents: Runs::read(columns)?,
            combinations: Runs::read(columns)?,
            decades: columns.column()?,
        })
    }

    /// The headings of the list at this place in the profile.
    pub(crate) fn list(&self, place: usize) -> Range<HeadingNumber> {
        self.list_starts.get(place..place + 2).map_or(0..0, |bounds| bounds[0]..bounds[1])
    }

    pub(crate) fn place_of_list_with(&self, heading: HeadingNumber) -> usize {
        self.list_starts.partition_point(|&start| start <= heading).saturating_sub(1)
    }

    #[inline]
    pub(crate) fn first_spelling(&self) -> u32 {
        self.list_starts.last().copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn first_combination(&self) -> u32 {
        self.first_spelling() + self.spellings.len() as u32
    }

    /// Of a heading or a spelling.
    pub(crate) fn text(&self, number: u32) -> String {
        self.texts.reader().get(number as usize)
    }

    /// Of a heading or a spelling: the heading, and whether it is repeated in a second script.
    #[inline]
    pub(crate) fn heading_of(&self, number: u32) -> (HeadingNumber, bool) {
        let Some(spelling) = number.checked_sub(self.first_spelling()) else { return (number, false) };
        let packed = self.spellings.get(spelling as usize);
        ((packed >> 1) as HeadingNumber, packed & 1 == 1)
    }

    /// The heading's own number, and those of its spellings.
    pub(crate) fn spellings_of(&self, heading: HeadingNumber) -> impl Iterator<Item = u32> {
        let of = |place: usize| (self.spellings.get(place) >> 1) as HeadingNumber;
        let first = partition_point(0..self.spellings.len(), |place| of(place) < heading);
        let own = (first..self.spellings.len()).take_while(move |&place| of(place) == heading);
        [heading].into_iter().chain(own.map(|place| self.first_spelling() + place as u32))
    }

    /// Deleted ones count too.
    #[inline]
    pub(crate) fn document_count(&self, number: u32) -> u32 {
        varint::read(&mut self.postings.bytes(number as usize)).unwrap_or(0) as u32
    }

    /// Of a heading as it is most often written, or of a spelling. In order, deleted ones too.
    pub(crate) fn documents(&self, number: u32) -> impl Iterator<Item = DocId> {
        varint::all(self.postings.bytes(number as usize)).skip(1).scan(0, |document, gap| {
            *document += gap as DocId;
            Some(*document)
        })
    }

    /// The document's headings and spellings, with those of its combination.
    pub(crate) fn numbers_of(&self, document: DocId) -> impl Iterator<Item = u32> {
        let (first, own) = (u64::from(self.first_combination()), self.of_documents.of(document as usize));
        let combination = own.clone().next().and_then(|number| number.checked_sub(first));
        let combined =
            combination.into_iter().flat_map(|combination| self.combinations.of(combination as usize));
        own.skip(combination.iter().len()).chain(combined).map(|number| number as u32)
    }
}
