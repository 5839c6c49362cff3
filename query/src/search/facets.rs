//! Counts, exactly, how many of the matching records have each heading and each decade.

use std::cmp::Reverse;

use carrel_indexer::{Place, Snapshot};
use carrel_record::headings::List;
use carrel_record::languages;
use serde::Serialize;
use utoipa::ToSchema;

use super::Scored;

/// Tallies are passed over this many at a time, since most are too low to be shown.
const BLOCK: usize = 32;

#[derive(Debug, Serialize, ToSchema)]
pub struct Facet {
    #[serde(skip)]
    pub list: List,
    pub name: &'static str,
    /// The commonest first.
    pub values: Vec<FacetValue>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct FacetValue {
    /// What to filter by.
    pub value: String,
    /// What to show.
    pub label: String,
    pub count: u32,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Decade {
    pub first_year: u16,
    /// As many records as a filter on these ten years gives: one dated `19uu` counts in ten decades.
    pub count: u32,
}

impl FacetValue {
    pub(super) fn new(list: List, value: &str, count: u32) -> FacetValue {
        FacetValue { value: value.to_owned(), label: FacetValue::label_of(list, value), count }
    }

    pub fn label_of(list: List, value: &str) -> String {
        match list {
            List::Language => languages::name_of(value).unwrap_or(value).to_owned(),
            List::Type => crate::wording::capitalised(value),
            _ => value.to_owned(),
        }
    }
}

pub(super) fn count(snapshot: &Snapshot, matches: &[Scored], size: usize) -> Vec<Facet> {
    let lexicon = snapshot.lexicon(List::Author);
    let mut tallies = vec![0_u32; lexicon.place_limit() as usize];
    for (segment, scored) in matches.iter().enumerate() {
        for &(document, _) in scored {
            lexicon.places_of(segment, document).for_each(|place| tallies[place as usize] += 1);
        }
    }
    let facet = |list: List| {
        let places = lexicon.starting_with(list, "");
        let mut counted: Vec<(Reverse<u32>, Place)> = Vec::new();
        let mut to_beat = 0;
        let blocks = tallies[places.start as usize..places.end as usize].chunks(BLOCK);
        for (first, block) in places.step_by(BLOCK).zip(blocks) {
            if block.iter().fold(0, |bits, count| bits | count) <= to_beat {
                continue;
            }
            let contenders = (first..).zip(block).filter(|(_, count)| **count > to_beat);
            counted.extend(contenders.map(|(place, &count)| (Reverse(count), place)));
            if counted.len() > size.saturating_mul(2) {
                let (_, &mut (Reverse(count), _), _) = counted.select_nth_unstable(size);
                to_beat = count;
                counted.truncate(size);
            }
        }
        counted.sort_unstable();
        counted.truncate(size);
        let value = |(Reverse(count), place): (Reverse<u32>, Place)| {
            FacetValue::new(list, lexicon.heading(place).text, count)
        };
        Facet { list, name: list.name(), values: counted.into_iter().map(value).collect() }
    };
    List::ALL.into_iter().filter(|list| list.is_facet()).map(facet).collect()
}

pub(super) fn decades(snapshot: &Snapshot, matches: &[Scored]) -> Vec<Decade> {
    let mut counts = [0_u32; 230];
    for (segment, scored) in snapshot.segments().iter().zip(matches) {
        for (first, last) in
            scored.iter().map(|&(document, _)| segment.years(document)).filter(|&(first, _)| first > 0)
        {
            counts
                .iter_mut()
                .take(last as usize / 10 + 1)
                .skip(first as usize / 10)
                .for_each(|count| *count += 1);
        }
    }
    (0..)
        .step_by(10)
        .zip(counts)
        .filter(|&(_, count)| count > 0)
        .map(|(first_year, count)| Decade { first_year, count })
        .collect()
}
