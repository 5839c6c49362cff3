//! Counts, exactly, how many of the matching records have each heading and each decade.

use std::cmp::Reverse;

use carrel_indexer::{Place, Snapshot};
use carrel_record::headings::List;
use carrel_record::languages;
use serde::Serialize;
use utoipa::ToSchema;

use super::Scored;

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
    // For each heading, its count and the last record counted, which may have it more than once.
    let mut tallies = vec![(0_u32, 0_u32); lexicon.place_limit() as usize];
    let mut seen: Vec<Place> = Vec::new();
    let documents = matches
        .iter()
        .enumerate()
        .flat_map(|(segment, scored)| scored.iter().map(move |&(document, _)| (segment, document)));
    for (record, (segment, document)) in (1..).zip(documents) {
        lexicon.places_of(segment, document).for_each(|place| {
            let (count, last_record) = &mut tallies[place as usize];
            if *count == 0 {
                seen.push(place);
            }
            *count += u32::from(std::mem::replace(last_record, record) != record);
        });
    }
    let facet = |list: List| {
        let places = lexicon.starting_with(list, "");
        let mut counted: Vec<(Reverse<u32>, Place)> = seen
            .iter()
            .filter(|place| places.contains(place))
            .map(|&place| (Reverse(tallies[place as usize].0), place))
            .collect();
        if size < counted.len() {
            counted.select_nth_unstable(size);
            counted.truncate(size);
        }
        counted.sort_unstable();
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
