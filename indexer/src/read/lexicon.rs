//! The headings of the whole index in filing order, for facets, browsing, sorting and suggestions.

use std::ops::Range;
use std::sync::Arc;

use carrel_config::Profile;
use carrel_record::bibliographic::headings::List;
use carrel_store::RecordId;
use tantivy::DocId;

use crate::Segment;
use crate::mapping::schema::HeadingColumn;
use crate::read::filing::{Filed, Filing};
use crate::read::rows::Runs;
use crate::read::segment_headings::{SegmentHeadings, Use};

/// A heading's number in a [`Lexicon`]. Ordinals sort as their headings are filed.
pub type HeadingOrdinal = u32;

/// Of a heading that only deleted documents have.
const NO_ORDINAL: HeadingOrdinal = HeadingOrdinal::MAX;

/// All headings of one column that a living record has. Those with one key have one place.
pub struct Lexicon {
    pub(crate) filing: Arc<Filing>,
    /// By segment.
    censuses: Vec<Arc<[Use]>>,
    entries: Vec<Entry>,
    /// For each segment, the places of each document's headings.
    places: Vec<Runs<HeadingOrdinal>>,
    /// A bit for each place: see [`Lexicon::is_repeat`].
    repeats: Vec<u64>,
    /// The places of each list.
    lists: Vec<(List, Range<HeadingOrdinal>)>,
}

#[derive(Clone, Copy)]
struct Entry {
    /// Where its headings start in the filing.
    start: u32,
    records: u32,
}

/// One entry of the lexicon.
#[derive(Clone, Copy)]
pub struct Heading<'a> {
    /// The list that it is filed in.
    pub list: List,
    /// What it is filed by.
    pub key: &'a str,
    /// The commonest way of writing it.
    pub text: &'a str,
    /// How many records have it.
    pub records: u32,
    /// The lowest id among them.
    pub first_record: RecordId,
}

impl Lexicon {
    pub(crate) fn of(
        profile: &Profile,
        segments: &[Segment],
        column: HeadingColumn,
        earlier: &Filing,
    ) -> Lexicon {
        let filing = Filing::of(
            segments.iter().map(|segment| SegmentHeadings::of(segment, column)).collect(),
            earlier,
        );
        let censuses: Vec<_> =
            filing.segments.iter().zip(segments).map(|(own, segment)| own.census(segment)).collect();
        let mut places: Vec<Vec<HeadingOrdinal>> =
            censuses.iter().map(|census| vec![NO_ORDINAL; census.len()]).collect();
        let (mut entries, mut repeats, mut start) = (Vec::new(), Vec::new(), 0);
        for alike in filing.order.chunk_by(|_, next| !next.starts_key) {
            let (mut records, mut as_repeat) = (0, 0);
            for &Filed { segment, heading, .. } in alike {
                let own = censuses[usize::from(segment)][heading as usize].records;
                records += own;
                as_repeat += own * u32::from(filing.segments[usize::from(segment)].is_repeat(heading));
            }
            if records > 0 {
                for filed in alike {
                    places[usize::from(filed.segment)][filed.heading as usize] =
                        entries.len() as HeadingOrdinal;
                }
                repeats.resize(entries.len() / 64 + 1, 0);
                repeats[entries.len() / 64] |= u64::from(as_repeat * 2 > records) << (entries.len() % 64);
                entries.push(Entry { start, records });
            }
            start += alike.len() as u32;
        }
        let of_documents = |(own, places): (&Arc<SegmentHeadings>, Vec<HeadingOrdinal>)| {
            own.of_documents.map(|heading| places[heading as usize])
        };
        let places = filing.segments.iter().zip(places).map(of_documents).collect();
        let mut lexicon =
            Lexicon { filing: Arc::new(filing), censuses, entries, places, repeats, lists: Vec::new() };
        lexicon.lists = profile.lists.iter().map(|&list| (list, lexicon.starting_with(list, ""))).collect();
        lexicon
    }

    /// Each once, in the order of the record's fields.
    #[inline]
    pub fn places_of(&self, segment: usize, document: DocId) -> impl Iterator<Item = HeadingOrdinal> {
        self.places[segment].of(document).iter().copied()
    }

    /// As `places_of`, but faster for many documents.
    pub fn each_place(
        &self,
        segment: usize,
        documents: impl Iterator<Item = DocId>,
        take: impl FnMut(&HeadingOrdinal),
    ) {
        self.places[segment].each_of(documents, take);
    }

    /// The ordinals of one list's headings.
    pub fn places_in(&self, list: List) -> Range<HeadingOrdinal> {
        let known = self.lists.iter().find(|(own, _)| *own == list);
        known.map_or_else(|| self.starting_with(list, ""), |(_, places)| places.clone())
    }

    /// All places are below this.
    pub fn place_limit(&self) -> HeadingOrdinal {
        self.entries.len() as HeadingOrdinal
    }

    /// How many records have it, and its key. This is quicker than the whole heading.
    pub fn count_and_key(&self, place: HeadingOrdinal) -> (u32, &str) {
        let entry = &self.entries[place as usize];
        (entry.records, self.filed_as(entry).1)
    }

    /// Whether most of its records have it as the second script of another heading.
    #[inline]
    pub fn is_repeat(&self, place: HeadingOrdinal) -> bool {
        self.repeats[place as usize / 64] >> (place % 64) & 1 == 1
    }

    /// It does not depend on how the records are divided among segments.
    pub fn heading(&self, place: HeadingOrdinal) -> Heading<'_> {
        let entry = &self.entries[place as usize];
        let alike = self.filing.order[entry.start as usize..].chunk_by(|_, next| !next.starts_key).next();
        let (mut texts, mut first_record) = (Vec::<(&str, u32)>::new(), RecordId::MAX);
        for &Filed { segment, heading, .. } in alike.unwrap_or_default() {
            let own = self.censuses[usize::from(segment)][heading as usize];
            let shown = self.filing.segments[usize::from(segment)].shown(heading);
            first_record = first_record.min(own.first_record);
            match texts.iter_mut().find(|(text, _)| *text == shown) {
                Some((_, records)) => *records += own.records,
                None => texts.push((shown, own.records)),
            }
        }
        let (text, _) = texts.into_iter().max_by_key(|&(text, records)| (records, text)).unwrap_or_default();
        let (list, key) = self.filed_as(entry);
        Heading { list, key, text, records: entry.records, first_record }
    }

    fn filed_as(&self, entry: &Entry) -> (List, &str) {
        self.filing.filed_as(&self.filing.order[entry.start as usize])
    }

    /// The place where this key is or would be filed.
    pub fn seek(&self, list: List, key: &str) -> HeadingOrdinal {
        self.entries.partition_point(|entry| self.filed_as(entry) < (list, key)) as HeadingOrdinal
    }

    /// The places of the list's headings whose keys start so.
    pub fn starting_with(&self, list: List, start: &str) -> Range<HeadingOrdinal> {
        self.seek(list, start)..self.seek(list, &format!("{start}{}", char::MAX))
    }

    /// The place of the heading with just this key: one, or none.
    pub fn exactly(&self, list: List, key: &str) -> Range<HeadingOrdinal> {
        self.seek(list, key)..self.seek(list, &format!("{key}\0"))
    }
}
