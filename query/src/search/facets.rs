//! Counts, exactly, how many of the matching records have each heading and each decade.

use std::cmp::Reverse;

use carrel_config::Profile;
use carrel_config::profile::IndexDefinition;
use carrel_indexer::{HeadingOrdinal, Lexicon, Snapshot};
use carrel_record::bibliographic::headings::List;
use carrel_record::bibliographic::languages;
use serde::Serialize;
use tantivy::DocId;
use utoipa::ToSchema;

/// The headings of this many documents are gathered before they are tallied.
const BLOCK: usize = 256;
/// Tallies are marked as used in groups of this many.
const GROUP: usize = 16;
const DECADES: usize = 230;

/// The counts of one list of headings in a result.
#[derive(Debug, Serialize, ToSchema)]
pub struct Facet {
    /// The headings that are counted.
    #[serde(skip)]
    pub list: List,
    /// As a filter names it.
    pub name: &'static str,
    /// The commonest first.
    pub values: Vec<FacetValue>,
}

/// One heading of a facet.
#[derive(Debug, Serialize, ToSchema)]
pub struct FacetValue {
    /// What to filter by.
    pub value: String,
    /// What to show.
    pub label: String,
    /// How many of the matching records have it.
    pub count: u32,
}

/// How many of the matching records are from ten years.
#[derive(Debug, Serialize, ToSchema)]
pub struct Decade {
    /// Such as 1980.
    pub first_year: u16,
    /// As many records as a filter on these ten years gives: one dated `19uu` counts in ten decades.
    pub count: u32,
}

impl FacetValue {
    pub(super) fn new(list: List, value: &str, count: u32) -> FacetValue {
        FacetValue { value: value.to_owned(), label: FacetValue::label_of(list, value), count }
    }

    /// What a page shows for a value, such as a language's name for its code.
    pub fn label_of(list: List, value: &str) -> String {
        match list {
            List::Language => languages::name_of(value).unwrap_or(value).to_owned(),
            List::Type => crate::wording::capitalised(value),
            _ => value.to_owned(),
        }
    }
}

/// `tallies` are all zeros, before and after.
pub(super) fn count(
    profile: &Profile,
    snapshot: &Snapshot,
    matches: &[Vec<DocId>],
    size: usize,
    tallies: &mut Vec<u32>,
) -> Vec<Facet> {
    let lexicon = snapshot.lexicon(List::Author);
    let mut is_used = vec![false; (lexicon.place_limit() as usize).div_ceil(GROUP)];
    tallies.resize(is_used.len() * GROUP, 0);
    for (segment, documents) in matches.iter().enumerate() {
        for block in documents.chunks(BLOCK) {
            lexicon.each_place(segment, block.iter().copied(), |&place| {
                tallies[place as usize] += 1;
                is_used[place as usize / GROUP] = true;
            });
        }
    }
    let used: Vec<usize> =
        (0..is_used.len()).filter(|&group| is_used[group]).map(|group| group * GROUP).collect();
    let facet = |list: List| {
        let (places, mut commonest) = (lexicon.places_in(list), Commonest::default());
        let (first, end) = (places.start as usize, places.end as usize);
        let own = used[used.partition_point(|&start| start + GROUP <= first)..].iter();
        for &start in own.take_while(|&&start| start < end) {
            let group = start.max(first)..end.min(start + GROUP);
            commonest.offer(lexicon, group.start as HeadingOrdinal, &tallies[group], size);
        }
        commonest.counted.sort_unstable();
        let value =
            |&(Reverse(count), place): &Counted| FacetValue::new(list, lexicon.heading(place).text, count);
        Facet { list, name: list.name(), values: commonest.counted.iter().take(size).map(value).collect() }
    };
    let facets = profile.indexes.iter().filter_map(IndexDefinition::facet_list).map(facet).collect();
    used.into_iter().for_each(|start| tallies[start..start + GROUP].fill(0));
    facets
}

type Counted = (Reverse<u32>, HeadingOrdinal);

/// Keeps at least the commonest of the headings that it is offered.
#[derive(Default)]
struct Commonest {
    counted: Vec<Counted>,
    to_beat: u32,
}

impl Commonest {
    /// Places must come in rising order. A heading's second script is not offered beside its first.
    fn offer(&mut self, lexicon: &Lexicon, first: HeadingOrdinal, counts: &[u32], size: usize) {
        if !counts.iter().fold(false, |beats, &count| beats | (count > self.to_beat)) {
            return;
        }
        let contenders = (first..)
            .zip(counts)
            .filter(|&(place, count)| *count > self.to_beat && !lexicon.is_repeat(place));
        self.counted.extend(contenders.map(|(place, &count)| (Reverse(count), place)));
        if self.counted.len() > size.saturating_mul(2) {
            (Reverse(self.to_beat), _) = *self.counted.select_nth_unstable(size - 1).1;
            self.counted.truncate(size);
        }
    }
}

pub(super) fn decades(snapshot: &Snapshot, matches: &[Vec<DocId>]) -> Vec<Decade> {
    // By decade, how many records' years start in it, and how many end in it.
    let (mut starts, mut ends) = ([0_u32; DECADES + 1], [0_u32; DECADES + 1]);
    for (segment, documents) in snapshot.segments().iter().zip(matches) {
        let years: Vec<(u16, u16)> = documents.iter().map(|&document| segment.years(document)).collect();
        for (first, last) in years {
            starts[DECADES.min(usize::from(first / 10))] += u32::from(first > 0);
            ends[DECADES.min(usize::from(first.max(last) / 10))] += u32::from(first > 0);
        }
    }
    let mut open = 0;
    let decade = |number: usize| {
        let count = open + starts[number];
        open = count - ends[number];
        (count > 0).then_some(Decade { first_year: number as u16 * 10, count })
    };
    // A record dated "20uu" was not published in the decades to come.
    let this_decade = jiff::ZonedDateTime::now().year() as usize / 10;
    (0..DECADES.min(this_decade + 1)).filter_map(decade).collect()
}
