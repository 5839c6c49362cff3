//! One segment's part of a list of headings.

use std::ops::Range;

use carrel_record::bibliographic::headings::List;
use tantivy::DocId;

use crate::mapping::schema::HeadingColumn;
use crate::tables::column::partition_point;
use crate::tables::headings::{HeadingTable, is_kept_by_document};
use crate::tables::texts::TextReader;
use crate::{Counts, HeadingNumber, Segment};

/// Reading so many postings takes as long as reading the headings of one document.
const POSTINGS_FOR_A_DOCUMENT: usize = 16;

/// The headings that a segment has in one list. Those of deleted documents are among them.
#[derive(Clone)]
pub struct SegmentList<'a> {
    pub(super) segment: &'a Segment,
    table: &'a HeadingTable,
    list: List,
    /// In filing order.
    pub numbers: Range<HeadingNumber>,
}

/// Works out the keys of one segment's headings.
pub struct KeyReader<'a> {
    texts: TextReader<'a>,
    list: List,
}

impl KeyReader<'_> {
    /// What the heading is filed by.
    pub fn of(&mut self, heading: HeadingNumber) -> String {
        self.list.key(&self.texts.get(heading as usize))
    }
}

impl<'a> SegmentList<'a> {
    pub(super) fn of(segment: &'a Segment, list: List) -> SegmentList<'a> {
        let table = &segment.tables().headings[HeadingColumn::of(list) as usize];
        let place = segment.profile.lists.iter().position(|&own| own == list);
        SegmentList { segment, table, list, numbers: place.map_or(0..0, |place| table.list(place)) }
    }

    /// For reading what headings are filed by. It is quickest in their order.
    pub fn keys(&self) -> KeyReader<'a> {
        KeyReader { texts: self.table.texts.reader(), list: self.list }
    }

    /// For about so many headings of a facet: a hash of the key, which is the same in every segment.
    #[inline]
    pub fn key_hashes(&self, count: usize) -> impl Fn(HeadingNumber) -> u64 + use<'a> {
        let hashes = self.table.key_hashes.view(count);
        move |heading| hashes.get(heading as usize)
    }

    /// Where this key is or would be filed.
    pub(super) fn seek(&self, key: &str) -> HeadingNumber {
        let (places, mut keys) = (self.numbers.start as usize..self.numbers.end as usize, self.keys());
        partition_point(places, |place| *keys.of(place as HeadingNumber) < *key) as HeadingNumber
    }

    /// The heading with just this key.
    pub fn find(&self, key: &str) -> Option<HeadingNumber> {
        Some(self.seek(key)).filter(|&heading| heading < self.numbers.end && self.keys().of(heading) == key)
    }

    /// Those that have the heading, in order, deleted ones too.
    pub fn documents(&self, heading: HeadingNumber) -> Vec<DocId> {
        let mut documents = Vec::with_capacity(self.table.document_count(heading) as usize);
        self.table.spellings_of(heading).for_each(|number| documents.extend(self.table.documents(number)));
        // This sort merges the lists, each of which is in order.
        documents.sort();
        documents
    }

    /// Whether asking so many documents for their headings is quicker than reading the documents of this one.
    pub fn is_common_beside(&self, heading: HeadingNumber, documents: usize) -> bool {
        is_kept_by_document(self.list)
            && documents * POSTINGS_FOR_A_DOCUMENT < self.table.document_count(heading) as usize
    }

    /// Those that the document has in this list. The first is the one that it is sorted by. Whole subjects are not kept.
    #[inline]
    pub fn headings_of(&self, document: DocId) -> impl Iterator<Item = HeadingNumber> {
        let headings = self.table.numbers_of(document).map(|number| self.table.heading_of(number).0);
        headings.filter(|heading| self.numbers.contains(heading))
    }

    /// Each way of writing the heading, with how many living documents have it.
    pub(super) fn living_counts(&self, heading: HeadingNumber) -> impl Iterator<Item = (u32, u32)> {
        self.table.spellings_of(heading).map(|number| {
            let living =
                || self.table.documents(number).filter(|&document| self.segment.is_alive(document)).count();
            (
                number,
                if self.segment.has_deletions() {
                    living() as u32
                } else {
                    self.table.document_count(number)
                },
            )
        })
    }

    /// The lowest id of a living record that has the heading.
    pub(super) fn first_record(&self, heading: HeadingNumber) -> Option<u64> {
        let enough = if self.segment.documents().is_in_id_order() { 1 } else { usize::MAX };
        let living = |number| {
            self.table.documents(number).filter(|&document| self.segment.is_alive(document)).take(enough)
        };
        self.table.spellings_of(heading).flat_map(living).map(|document| self.segment.id(document)).min()
    }

    /// Of a heading or a spelling.
    pub(super) fn shown(&self, number: u32) -> String {
        self.list.shown(&self.table.text(number))
    }

    /// How the `count` documents that were counted for a heading write it, with how many have each way.
    pub fn counted_texts(
        &self,
        counts: &Counts,
        heading: HeadingNumber,
        count: u32,
    ) -> impl Iterator<Item = (String, u32)> {
        let spellings = counts.spellings_of(heading).iter().map(|own| (own.number, own.count));
        let usual = count.saturating_sub(spellings.clone().map(|(_, count)| count).sum());
        let all = [(heading, usual)].into_iter().chain(spellings).filter(|&(_, count)| count > 0);
        all.map(|(number, count)| (self.shown(number), count))
    }
}
