//! With a subject heading as the search, how many of the first hits have that heading.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Result;
use carrel_query::Catalogue;
use carrel_record::Record;
use carrel_record::text::display::clean;
use carrel_store::RecordId;

use crate::labelled::top_ten;

const FEWEST_RECORDS: usize = 20;

/// The number of headings, and the share. Only GPO records with Library of Congress topical headings count, of which
/// `codes` are the subfields.
pub fn precision(catalogue: &Catalogue, codes: &str, prints_misses: bool) -> Result<(usize, f64)> {
    let mut of_records: HashMap<RecordId, BTreeSet<String>> = HashMap::new();
    let store = catalogue.store();
    store.each_change(0, store.last_sequence()?, |change| -> Result<()> {
        let headings = change
            .record
            .filter(|stored| is_from_gpo(&stored.record))
            .map(|stored| headings_of(&stored.record, codes));
        of_records.extend(
            headings.filter(|headings| !headings.is_empty()).map(|headings| (change.record_id, headings)),
        );
        Ok(())
    })?;
    let mut counts: BTreeMap<&String, usize> = BTreeMap::new();
    of_records.values().flatten().for_each(|heading| *counts.entry(heading).or_default() += 1);
    counts.retain(|_, count| *count >= FEWEST_RECORDS);
    let (mut right, mut all) = (0, 0);
    for &heading in counts.keys() {
        let ids = top_ten(catalogue, heading)?.0.ids();
        let judged: Vec<bool> =
            ids.iter().filter_map(|id| Some(of_records.get(id)?.contains(heading))).collect();
        let own = judged.iter().filter(|&&has_it| has_it).count();
        if prints_misses && own * 2 < judged.len() {
            println!("heading\t{heading}\t{own} of {}", judged.len());
        }
        (right, all) = (right + own, all + judged.len());
    }
    Ok((counts.len(), right as f64 / all as f64))
}

/// They are the ones with a Superintendent of Documents number or GPO's own item number.
fn is_from_gpo(record: &Record) -> bool {
    record.field("086").or(record.field("074")).is_some()
}

fn headings_of(record: &Record, codes: &str) -> BTreeSet<String> {
    let fields = record.fields_tagged("650").filter(|field| field.indicators()[1] == '0');
    fields
        .map(|field| field.values(codes).map(clean).collect::<Vec<_>>().join(" -- ").to_lowercase())
        .collect()
}
