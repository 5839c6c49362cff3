//! Finds the catalogue's headings that are not in their established form, and corrects them by a global change.

use std::collections::{BTreeMap, HashSet};

use carrel_query::wording::counted;
use carrel_record::Record;
use carrel_record::edit::corrections::{Authorities, Correction};
use carrel_store::{RecordFile, RecordId, Stamp, Store};
use serde::{Deserialize, Serialize};

use super::global_change::{Report, Rule};
use crate::Result;
use crate::common::input::refused;

const RECORDS_NAMED: usize = 3;

/// A heading that seems to stand for an established one, with the records that have it.
#[derive(Serialize, Deserialize)]
pub struct Finding {
    /// What it would become, and why.
    #[serde(flatten)]
    pub correction: Correction,
    /// How many records have it.
    pub records: usize,
    /// The first three of them.
    pub ids: Vec<RecordId>,
}

fn authorities(store: &Store) -> Result<Authorities> {
    let mut authorities = Authorities::default();
    for stored in store.records(&store.ids_in(&[RecordFile::Authority])?) {
        authorities.add(&stored?.record);
    }
    if authorities.is_empty() {
        refused("there are no authority records; load some first")
    } else {
        Ok(authorities)
    }
}

/// The surest first. `progress` is told how many records are read, and of how many.
pub fn findings(store: &Store, progress: &dyn Fn(usize, usize)) -> Result<Vec<Finding>> {
    let (authorities, ids) = (authorities(store)?, store.ids_in(&RecordFile::OWN)?);
    let mut found: BTreeMap<Correction, Vec<RecordId>> = BTreeMap::new();
    for (place, stored) in store.records(&ids).enumerate() {
        let stored = stored?;
        for correction in authorities.corrections_for(&stored.record) {
            found.entry(correction).or_default().push(stored.id);
        }
        progress(place + 1, ids.len());
    }
    let finding = |(correction, ids): (Correction, Vec<RecordId>)| Finding {
        correction,
        records: ids.len(),
        ids: ids.into_iter().take(RECORDS_NAMED).collect(),
    };
    Ok(found.into_iter().map(finding).collect())
}

/// Makes these corrections in all of the library's records, as one change set.
pub fn correct(
    store: &Store,
    chosen: &HashSet<Correction>,
    stamp: &Stamp,
    progress: &dyn Fn(usize, usize),
) -> Result<Report> {
    let authorities = authorities(store)?;
    let corrected = |record: &Record| authorities.corrected(record, |correction| chosen.contains(correction));
    let description = format!("correct {} by the authorities", counted(chosen.len(), "heading"));
    Rule::Other(&corrected).apply(store, &store.ids_in(&RecordFile::OWN)?, &description, stamp, progress)
}
