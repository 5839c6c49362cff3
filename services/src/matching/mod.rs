//! Finds the records that describe the same edition as a given one.

mod duplicates;
mod evidence;
mod likeness;
mod scale;
mod verdict;
mod versions;

use std::cmp::Reverse;

use carrel_query::{Catalogue, Hit};
use carrel_record::Record;
use carrel_record::bibliographic::edition::Edition;
use carrel_store::{RecordFile, RecordId, Store};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Result, ServiceError};
pub use duplicates::{Duplicate, duplicates};
pub use evidence::Evidence;
use scale::Scale;
use verdict::judge;
pub use verdict::{Judgement, Verdict};

/// How many records that share words with it are compared in full.
pub(crate) const COMPARED: usize = 24;
const MOST_CANDIDATES: usize = 10;
const MOST_RELATED: usize = 5;

/// A record that may describe the edition that is sought.
#[derive(Debug, Serialize, ToSchema)]
pub struct Candidate {
    /// The record.
    #[serde(flatten)]
    pub hit: Hit,
    /// How sure that is, and why.
    #[serde(flatten)]
    pub judgement: Judgement,
}

/// Each list has the best first.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct Matches {
    /// With the verdict `match` or `review`.
    pub candidates: Vec<Candidate>,
    /// Other editions, which may serve as a pattern.
    pub related: Vec<Candidate>,
}

/// A brief record from an ISBN, or from "authors / title / year" of which only the title is needed.
/// "Title / authors" does too, where only that finds something in `file`.
pub fn described(catalogue: &Catalogue, text: &str, file: RecordFile) -> Result<Record> {
    let record = carrel_record::from_description(text);
    let record =
        record.ok_or_else(|| ServiceError::Refused("give an ISBN, or authors / title".to_owned()))?;
    let mut parts: Vec<&str> = text.split(" / ").collect();
    if parts.len() < 2 || !find(catalogue, &record, file)?.candidates.is_empty() {
        return Ok(record);
    }
    parts.swap(0, 1);
    match carrel_record::from_description(&parts.join(" / ")) {
        Some(turned) if !find(catalogue, &turned, file)?.candidates.is_empty() => Ok(turned),
        _ => Ok(record),
    }
}

impl Matches {
    /// For a record that is only a standard number: the best of the candidates that have the number, if there is one, or
    /// if they all match each other.
    pub(crate) fn sole_edition(&self, store: &Store, sought: &Record) -> Result<Option<RecordId>> {
        if !Edition::of(sought).titles.is_empty() {
            return Ok(None);
        }
        let numbered = self.candidates.iter().filter(|candidate| candidate.judgement.shares_a_number);
        let ids: Vec<RecordId> = numbered.map(|candidate| candidate.hit.id).collect();
        let editions =
            store.records(&ids).map(|stored| Ok(Edition::of(&stored?.record))).collect::<Result<Vec<_>>>()?;
        let scale = Scale::of(store.settings())?;
        let are_one = |one, other| {
            judge(one, other, &scale).is_some_and(|judgement| judgement.verdict == Verdict::Match)
        };
        let agree = (1..editions.len())
            .all(|later| editions[..later].iter().all(|earlier| are_one(earlier, &editions[later])));
        Ok(ids.first().copied().filter(|_| agree))
    }
}

/// `None` for records that have nothing to do with each other.
pub fn compare(store: &Store, one: &Record, other: &Record) -> Result<Option<Judgement>> {
    Ok(judge(&Edition::of(one), &Edition::of(other), &Scale::of(store.settings())?))
}

/// The best candidates in one file.
pub fn find(catalogue: &Catalogue, record: &Record, file: RecordFile) -> Result<Matches> {
    let profile = Edition::of(record);
    among(catalogue.store(), &profile, &catalogue.similar(&profile, file, COMPARED)?)
}

pub(crate) fn among(store: &Store, profile: &Edition, ids: &[RecordId]) -> Result<Matches> {
    let (mut judged, scale) = (Vec::new(), Scale::of(store.settings())?);
    store.snapshot(|| -> Result<()> {
        for stored in store.records(ids) {
            let stored = stored?;
            let other = Edition::of(&stored.record);
            let judgement = judge(profile, &other, &scale);
            judged.extend(judgement.map(|judgement| (other, Candidate { hit: Hit::of(&stored), judgement })));
        }
        Ok(())
    })?;
    review_if_ambiguous(&mut judged, &scale);
    // Scores that differ in the third place are equals, among which the fuller record is of more use.
    judged.sort_by_key(|(other, Candidate { judgement, .. })| {
        (
            judgement.verdict,
            judgement.are_distinct,
            Reverse((judgement.shares_a_number, (judgement.score * 100.0).round() as u8, other.fullness)),
        )
    });
    let all = judged.into_iter().map(|(_, candidate)| candidate);
    let (mut related, mut candidates): (Vec<_>, Vec<_>) =
        all.partition(|candidate| candidate.judgement.verdict == Verdict::Related);
    candidates.truncate(MOST_CANDIDATES);
    related.truncate(MOST_RELATED);
    Ok(Matches { candidates, related })
}

/// A description that fits two different books is too slight to choose between them.
fn review_if_ambiguous(judged: &mut [(Edition, Candidate)], scale: &Scale) {
    let is_match = |candidate: &Candidate| candidate.judgement.verdict == Verdict::Match;
    let matched: Vec<&Edition> =
        judged.iter().filter(|(_, candidate)| is_match(candidate)).map(|(profile, _)| profile).collect();
    let differ = |one, other| judge(one, other, scale).is_none_or(|judgement| judgement.are_distinct);
    if (1..matched.len()).any(|later| matched[..later].iter().any(|earlier| differ(earlier, matched[later])))
    {
        for (_, Candidate { judgement, .. }) in judged
            .iter_mut()
            .filter(|(_, candidate)| is_match(candidate) && !candidate.judgement.is_particular)
        {
            judgement.verdict = Verdict::Review;
            judgement.reasons.insert(0, "other books fit as well".to_owned());
        }
    }
}
