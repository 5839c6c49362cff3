//! Finds the records of one file that seem to describe the same edition.
//!
//! Searching for each record would take minutes. Instead each gets a few keys, and only those that
//! share one are compared.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use carrel_query::Hit;
use carrel_record::bibliographic::edition::Edition;
use carrel_store::{RecordFile, RecordId, Store};
use serde::Serialize;
use utoipa::ToSchema;

use super::scale::Scale;
use super::verdict::{Judgement, judge};
use crate::Result;

/// Of many records with one key, each is compared with this many that are nearest in date and extent.
const NEIGHBOURS: usize = 12;

/// Two records that seem to describe one edition.
#[derive(Debug, Serialize, ToSchema)]
pub struct Duplicate {
    /// The fuller of the two.
    pub keep: Hit,
    /// The one to merge into the other.
    pub drop: Hit,
    /// How sure that is, and why.
    #[serde(flatten)]
    pub judgement: Judgement,
}

/// The surest first. `report` is told how many records have been read.
pub fn duplicates(store: &Store, file: RecordFile, report: &dyn Fn(usize)) -> Result<Vec<Duplicate>> {
    let (scale, mut keyed, mut read) = (Scale::of(store.settings())?, Vec::new(), 0);
    store.each_record(|stored| -> Result<()> {
        if stored.file == file {
            let profile = Edition::of(&stored.record);
            let order = (profile.years.map_or(0, |years| years.first), profile.extent.pages.unwrap_or(0));
            keyed.extend(keys(&profile).into_iter().map(|key| (key, order, stored.id)));
            read += 1;
            report(read);
        }
        Ok(())
    })?;
    keyed.sort_unstable();
    keyed.dedup();
    let (mut found, mut compared) = (Vec::new(), HashSet::<[RecordId; 2]>::new());
    for alike in keyed.chunk_by(|one, next| one.0 == next.0).filter(|alike| alike.len() > 1) {
        let mut recent = Vec::new();
        for stored in alike.iter().filter_map(|&(.., id)| store.record(id).transpose()) {
            let stored = stored?;
            let this = (Edition::of(&stored.record), stored);
            for that in &recent {
                let mut pair: [&(Edition, carrel_store::StoredRecord); 2] = [&this, that];
                pair.sort_by_key(|(profile, stored)| (std::cmp::Reverse(profile.fullness), stored.id));
                let judgement = compared
                    .insert(pair.map(|(_, stored)| stored.id))
                    .then(|| judge(&pair[0].0, &pair[1].0, &scale))
                    .flatten();
                let judgement = judgement.filter(Judgement::allows_merging);
                found.extend(judgement.map(|judgement| Duplicate {
                    keep: Hit::of(&pair[0].1),
                    drop: Hit::of(&pair[1].1),
                    judgement,
                }));
            }
            recent.insert(0, this);
            recent.truncate(NEIGHBOURS);
        }
    }
    found.sort_by(|one, other| {
        let (this, that) = (&one.judgement, &other.judgement);
        this.verdict
            .cmp(&that.verdict)
            .then(that.score.total_cmp(&this.score))
            .then((one.keep.id, one.drop.id).cmp(&(other.keep.id, other.drop.id)))
    });
    Ok(found)
}

/// One typo spoils some of them, but seldom all.
fn keys(profile: &Edition) -> Vec<u64> {
    fn key(value: impl Hash) -> u64 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
    }
    let mut keys: Vec<u64> =
        profile.numbers.iter().map(|number| key((number.scheme, &number.value))).collect();
    let (year, name) =
        (profile.years.map(|years| years.first), profile.names.first().map(|name| &name.entry));
    for title in &profile.titles {
        let mut main: Vec<&String> = title.main.iter().collect();
        main.sort_unstable();
        keys.push(key((main, profile.carrier as u8)));
        keys.push(key((title.words().take(3).collect::<Vec<_>>(), year, profile.extent.pages)));
        keys.extend(name.map(|name| key((name, year, profile.extent.pages, profile.carrier as u8))));
    }
    keys
}
