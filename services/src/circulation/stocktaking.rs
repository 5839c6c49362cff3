//! Holds the barcodes that were scanned on a shelf against the catalogue. Nothing is changed.

use std::collections::HashSet;

use carrel_query::Catalogue;
use carrel_record::bibliographic::headings::List;
use carrel_record::items::barcode_key;
use carrel_record::text::display::printable;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{CirculatingItem, item_by_barcode, items, sql};
use crate::Result;
use crate::common::input::refused;

const MOST_SCANS: usize = 100_000;
const TITLES_AT_A_TIME: usize = 500;

/// What was scanned, and where.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ShelfScan {
    /// The barcodes in the order of the shelf, one to a line.
    pub barcodes: String,
    /// Without one, that of most of the scanned items.
    pub location: String,
    /// The whole location was scanned, in any order. Otherwise it is the run from the first call number to the last.
    pub whole: bool,
}

/// What stocktaking has found.
#[derive(Default, Serialize, ToSchema)]
pub struct Stocktake {
    /// The one that was checked.
    pub location: String,
    /// The first and last call number of the shelf, unless the whole location was checked.
    pub range: Option<(String, String)>,
    /// How many different barcodes were scanned.
    pub scanned: usize,
    /// They should be on the shelf, and were not scanned. In shelf order.
    pub missing: Vec<CirculatingItem>,
    /// They belong in another location.
    pub misplaced: Vec<CirculatingItem>,
    /// They belong in this location, but not where they stand.
    pub out_of_order: Vec<CirculatingItem>,
    /// They are here, and recorded as on loan, held, missing or the like.
    pub recorded_as_away: Vec<CirculatingItem>,
    /// Barcodes that no item has, each with the reason.
    pub unknown: Vec<String>,
}

/// A location may be a library and a shelf, and either names it.
fn is_at(item: &CirculatingItem, location: &str) -> bool {
    let location = location.to_lowercase();
    [&*item.location].into_iter().chain(item.location.split(", ")).any(|own| own.to_lowercase() == location)
}

/// The places of a longest run that is in order. The others are the fewest that would have to be moved.
fn in_order(keys: &[String]) -> Vec<usize> {
    let (mut ends, mut before): (Vec<usize>, Vec<Option<usize>>) = Default::default();
    for (place, key) in keys.iter().enumerate() {
        let length = ends.partition_point(|&end| keys[end] <= *key);
        before.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        if length == ends.len() { ends.push(place) } else { ends[length] = place }
    }
    let mut run: Vec<usize> = std::iter::successors(ends.last().copied(), |&place| before[place]).collect();
    run.reverse();
    run
}

fn commonest_location(items: &[CirculatingItem]) -> String {
    let mut all: Vec<&str> = items.iter().map(|item| item.location.as_str()).collect();
    all.sort_unstable();
    all.chunk_by(|one, next| one == next).max_by_key(|same| same.len()).map_or("", |same| same[0]).to_owned()
}

/// It reads every title that has a barcode.
pub fn check(catalogue: &Catalogue, scan: &ShelfScan) -> Result<Stocktake> {
    let (mut report, mut seen, mut here) = (Stocktake::default(), HashSet::new(), Vec::new());
    let barcodes = scan
        .barcodes
        .trim_start_matches('\u{feff}')
        .split(['\n', '\r', ',', ';', '\t'])
        .map(|code| code.trim().trim_matches('"'));
    let barcodes: Vec<&str> =
        barcodes.filter(|code| !code.is_empty() && seen.insert(barcode_key(code))).collect();
    if !(1..=MOST_SCANS).contains(&barcodes.len()) {
        return refused("scan 1 to 100,000 barcodes, one to a line");
    }
    for barcode in &barcodes {
        match item_by_barcode(catalogue, barcode) {
            Ok(item) => here.push(item),
            Err(fault) if fault.is_fault() => return Err(fault),
            Err(refusal) => report.unknown.push(refusal.to_string()),
        }
    }
    report.scanned = barcodes.len();
    report.recorded_as_away = here.iter().filter(|item| item.status.is_some()).cloned().collect();
    report.location = Some(printable(scan.location.trim()))
        .filter(|own| !own.is_empty())
        .unwrap_or_else(|| commonest_location(&here));
    (here, report.misplaced) = here.into_iter().partition(|item| is_at(item, &report.location));
    let key = |item: &CirculatingItem| List::Shelf.key(&item.call_number);
    let mut bounds = None;
    if !scan.whole {
        here.retain(|item| !item.call_number.is_empty());
        let run = in_order(&here.iter().map(key).collect::<Vec<_>>());
        let Some((first, last)) =
            run.first().zip(run.last()).map(|(&first, &last)| (&here[first], &here[last]))
        else {
            return Ok(report);
        };
        (bounds, report.range) =
            (Some(key(first)..=key(last)), Some((first.call_number.clone(), last.call_number.clone())));
        let strays = here.iter().enumerate().filter(|(place, _)| run.binary_search(place).is_err());
        report.out_of_order = strays.map(|(_, item)| item.clone()).collect();
    }
    let is_expected = |item: &CirculatingItem| {
        item.status.is_none()
            && is_at(item, &report.location)
            && bounds.as_ref().is_none_or(|bounds| bounds.contains(&key(item)))
    };
    let mut missing = Vec::new();
    for ids in sql::records_with_barcodes(catalogue.store())?.chunks(TITLES_AT_A_TIME) {
        for title in catalogue.titles(ids.iter().copied())? {
            missing.extend(
                items::of_title(catalogue, title)?
                    .into_iter()
                    .filter(|item| is_expected(item) && !seen.contains(&barcode_key(&item.barcode))),
            );
        }
    }
    missing.sort_by_cached_key(key);
    Ok(Stocktake { missing, ..report })
}
