//! Counts, exactly, how many of the matching records have each heading and each decade.

use carrel_config::Settings;
use carrel_config::profile::IndexDefinition;
use carrel_indexer::{Counts, Snapshot};
use carrel_record::bibliographic::headings::List;
use carrel_record::bibliographic::languages;
use carrel_record::text::fold;
use carrel_store::supervision;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Search, commonest};
use crate::{Catalogue, Result};

const ALL_VALUES: usize = i32::MAX as usize;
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

/// Which of a facet's values are wanted.
pub struct FacetWindow<'a> {
    /// Each of these words must start a word of the value or its label.
    pub among: &'a str,
    /// Or else the commonest come first.
    pub is_alphabetical: bool,
    /// How many to pass over.
    pub offset: usize,
    /// The most to give.
    pub limit: usize,
}

/// Some of the values of one facet.
#[derive(Debug, Serialize, ToSchema)]
pub struct FacetPage {
    /// In the order that was asked for.
    pub values: Vec<FacetValue>,
    /// Whether others follow.
    pub has_more: bool,
}

impl Catalogue {
    /// Any part of one facet of a search. Its own alternatives are set aside, so that others can be added to them.
    pub fn facet_page(&self, mut search: Search, list: List, window: &FacetWindow<'_>) -> Result<FacetPage> {
        let (typed, end) = (fold::key(window.among), window.offset.saturating_add(window.limit));
        search.alternatives.retain(|&(own, _)| own != list);
        let needs_all = window.is_alphabetical || !typed.is_empty();
        let facet_size = if needs_all { ALL_VALUES } else { end.min(ALL_VALUES) + 1 };
        let facets = self.search(&Search { facet_size, facet_lists: vec![list], limit: 0, ..search })?.facets;
        let mut values = Vec::new();
        for value in facets.into_iter().flat_map(|facet| facet.values) {
            supervision::check()?;
            let key = if needs_all { fold::key(&value.label) } else { String::new() };
            let has = |start: &str| {
                let is_unspaced = start.starts_with(|sign: char| sign >= '\u{2E80}');
                key.split(' ').any(|word| word.starts_with(start))
                    || (is_unspaced && key.contains(start))
                    || value.value.eq_ignore_ascii_case(start)
            };
            if typed.split(' ').all(has) {
                values.push((key, value));
            }
        }
        if window.is_alphabetical {
            values.sort_by(|one, other| one.0.cmp(&other.0));
        }
        let has_more = values.len() > end;
        let values = values.into_iter().take(end).skip(window.offset).map(|(_, value)| value).collect();
        Ok(FacetPage { values, has_more })
    }
}

impl FacetValue {
    pub(super) fn new(list: List, value: String, count: u32) -> FacetValue {
        FacetValue { label: FacetValue::label_of(list, &value), value, count }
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

/// `counts` are by segment, each with the number of its matches.
pub(super) fn of(
    settings: &Settings,
    snapshot: &Snapshot,
    counts: &[(Counts, usize)],
    search: &Search,
) -> Vec<Facet> {
    let facet = |list: List| {
        let commonest = commonest::headings(&snapshot.lexicon(list), counts, search.facet_size);
        let values = commonest.into_iter().map(|(text, count)| {
            match (list == List::Location).then(|| settings.locations.name_of(&text)).flatten() {
                Some(label) => FacetValue { value: text, label, count },
                None => FacetValue::new(list, text, count),
            }
        });
        Facet { list, name: list.name(), values: values.collect() }
    };
    let lists = settings.profile.indexes.iter().filter_map(IndexDefinition::facet_list);
    lists
        .filter(|list| search.facet_lists.is_empty() || search.facet_lists.contains(list))
        .map(facet)
        .collect()
}

pub(super) fn decades(counts: &[(Counts, usize)]) -> Vec<Decade> {
    // By decade, how many records' years start in it, and how many end in it.
    let (mut starts, mut ends) = ([0_u32; DECADES + 1], [0_u32; DECADES + 1]);
    for &((first, last), count) in counts.iter().flat_map(|(counts, _)| &counts.decades) {
        starts[DECADES.min(first.into())] += count;
        ends[DECADES.min(last.into())] += count;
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
