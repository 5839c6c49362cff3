//! The headings of one list in filing order, merged from all segments as they are read.

use carrel_record::bibliographic::headings::List;
use carrel_store::RecordId;
use smallvec::SmallVec;
use tantivy::DocId;

use crate::{HeadingNumber, KeyReader, Segment, SegmentList};

/// The headings of a list that a living record has. Nothing in it depends on how the records are divided among segments.
pub struct Lexicon<'a> {
    /// By segment.
    parts: Vec<SegmentList<'a>>,
}

/// One entry of a lexicon.
pub struct Heading<'a> {
    /// What it is filed by.
    pub key: String,
    /// How many records have it.
    pub records: u32,
    parts: SmallVec<[(&'a SegmentList<'a>, HeadingNumber); 2]>,
}

/// One segment's headings from some place on.
struct Cursor<'a> {
    part: &'a SegmentList<'a>,
    keys: KeyReader<'a>,
    rest: std::ops::Range<HeadingNumber>,
    is_backward: bool,
    next: Option<(String, HeadingNumber)>,
}

impl<'a> Lexicon<'a> {
    pub(super) fn of(segments: &'a [Segment], list: List) -> Lexicon<'a> {
        Lexicon { parts: segments.iter().map(|segment| segment.list(list)).collect() }
    }

    /// Its part in each segment.
    pub fn parts(&self) -> &[SegmentList<'a>] {
        &self.parts
    }

    /// The heading with this key, if there is one, and those after it.
    pub fn from(&self, key: &str) -> impl Iterator<Item = Heading<'_>> + use<'_, 'a> {
        self.merged(key, false)
    }

    /// Those before this key, the nearest first.
    pub fn before(&self, key: &str) -> impl Iterator<Item = Heading<'_>> + use<'_, 'a> {
        self.merged(key, true)
    }

    /// Those whose keys start so.
    pub fn starting_with(&self, start: &str) -> impl Iterator<Item = Heading<'_>> + use<'_, 'a> {
        let owned = start.to_owned();
        self.from(start).take_while(move |heading| heading.key.starts_with(&owned))
    }

    /// The heading with just this key.
    pub fn exactly(&self, key: &str) -> Option<Heading<'_>> {
        let parts = self.parts.iter().filter_map(|part| Some((part, part.find(key)?)));
        Heading::of(key.to_owned(), parts.collect())
    }

    /// For documents, each with its segment: numbers that sort them by their first headings, if they have any.
    pub fn sort_ranks(&self, documents: &[(usize, DocId)]) -> Vec<Option<u32>> {
        let first = |&(segment, document): &(usize, DocId)| {
            Some((segment, self.parts[segment].headings_of(document).next()?))
        };
        let headings: Vec<Option<(usize, HeadingNumber)>> = documents.iter().map(first).collect();
        let mut ranks = self.ranks(&Vec::from_iter(headings.iter().copied().flatten())).into_iter();
        headings.into_iter().map(|heading| heading.and_then(|_| ranks.next())).collect()
    }

    /// For headings, each with its segment: numbers that sort as they are filed, and are equal for one key.
    pub fn ranks(&self, headings: &[(usize, HeadingNumber)]) -> Vec<u32> {
        if headings.iter().all(|&(segment, _)| segment == headings[0].0) {
            return headings.iter().map(|&(_, heading)| heading).collect();
        }
        let mut distinct = headings.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let mut readers: Vec<KeyReader<'_>> = self.parts.iter().map(SegmentList::keys).collect();
        let mut keys: Vec<(String, usize)> =
            distinct.iter().map(|&(segment, heading)| readers[segment].of(heading)).zip(0..).collect();
        keys.sort();
        let mut ranks = vec![0; distinct.len()];
        for (rank, alike) in (0..).zip(keys.chunk_by(|one, next| one.0 == next.0)) {
            alike.iter().for_each(|&(_, place)| ranks[place] = rank);
        }
        headings.iter().map(|heading| ranks[distinct.partition_point(|other| other < heading)]).collect()
    }

    fn merged(&self, key: &str, is_backward: bool) -> impl Iterator<Item = Heading<'_>> + use<'_, 'a> {
        let mut cursors: Vec<Cursor<'_>> =
            self.parts.iter().map(|part| Cursor::at(part, key, is_backward)).collect();
        let next = move || {
            let keys = cursors.iter().filter_map(|cursor| cursor.next.as_ref().map(|(key, _)| key));
            let key = if is_backward { keys.max() } else { keys.min() }?.clone();
            let parts = cursors.iter_mut().filter_map(|cursor| {
                let (_, heading) = cursor.next.take_if(|(own, _)| *own == key)?;
                cursor.advance();
                Some((cursor.part, heading))
            });
            let parts = parts.collect();
            Some(Heading::of(key, parts))
        };
        std::iter::from_fn(next).flatten()
    }
}

impl<'a> Cursor<'a> {
    fn at(part: &'a SegmentList<'a>, key: &str, is_backward: bool) -> Cursor<'a> {
        let place = part.seek(key);
        let rest = if is_backward { part.numbers.start..place } else { place..part.numbers.end };
        let mut cursor = Cursor { part, keys: part.keys(), rest, is_backward, next: None };
        cursor.advance();
        cursor
    }

    fn advance(&mut self) {
        let heading = if self.is_backward { self.rest.next_back() } else { self.rest.next() };
        self.next = heading.map(|heading| (self.keys.of(heading), heading));
    }
}

impl<'a> Heading<'a> {
    /// `None` if only deleted documents have it.
    fn of(key: String, parts: SmallVec<[(&'a SegmentList<'a>, HeadingNumber); 2]>) -> Option<Heading<'a>> {
        let counts = parts.iter().flat_map(|&(part, heading)| part.living_counts(heading));
        let records = counts.map(|(_, count)| count).sum();
        (records > 0).then_some(Heading { key, records, parts })
    }

    /// The commonest way of writing it.
    pub fn text(&self) -> String {
        commonest_text(
            self.parts.iter().flat_map(|&(part, heading)| {
                let living = part.living_counts(heading).filter(|&(_, count)| count > 0);
                living.map(|(number, count)| (part.shown(number), count))
            }),
            self.records,
        )
    }

    /// The lowest id among the records that have it.
    pub fn first_record(&self) -> RecordId {
        self.parts.iter().filter_map(|&(part, heading)| part.first_record(heading)).min().unwrap_or(0)
    }
}

/// The text whose counts add up to most. `total` is the sum of them all, so that reading can stop at a majority.
pub fn commonest_text(texts: impl Iterator<Item = (String, u32)>, total: u32) -> String {
    let mut sums: Vec<(u32, String)> = Vec::new();
    for (text, count) in texts {
        let known = sums.iter().position(|(_, own)| *own == text).map(|place| sums.swap_remove(place).0);
        let sum = known.unwrap_or(0) + count;
        if sum > total / 2 {
            return text;
        }
        sums.push((sum, text));
    }
    sums.into_iter().max().unwrap_or_default().1
}
