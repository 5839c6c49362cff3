//! Holds the searches against the changes that they have not seen.

use std::collections::HashSet;
use std::collections::hash_map::{Entry, HashMap};
use std::fmt;
use std::time::Duration;

use carrel_query::wording::{counted, number};
use carrel_query::{Catalogue, Recent, SavedQuery};
use carrel_store::supervision::with_time_limit;
use carrel_store::{NamedLock, RecordFile, RecordId, Store};
use serde::Serialize;
use utoipa::ToSchema;

use super::notices::{self, Selection};
use super::sql;
use super::{Kind, Standing, State, digest, known, rereading, subscribers};
use crate::matching::COMPARED;
use crate::{Clock, Result, ServiceError};

/// Other writers wait for one transaction of this many at most.
const SEARCHES_AT_A_TIME: usize = 500;
const TIME_FOR_A_SEARCH: Duration = Duration::from_secs(120);
/// The property that holds the last notice which a run has shown.
const LAST_SHOWN: &str = "standing_shown";

/// The property that holds the day on which the daily searches were last run.
const LAST_DAILY_RUN: &str = "standing_daily_run";
/// After the night's loads, and before the library opens.
const DAILY_HOUR: i8 = 6;

/// What a run came to, with any notices that an interrupted one did not get to show.
#[derive(Serialize, ToSchema)]
pub struct Run {
    /// How many were run.
    pub searches: usize,
    /// What has been found and not yet shown.
    pub notices: Vec<Reported>,
    /// The searches that have closed without a find.
    pub out_of_date: Vec<Standing>,
    /// The searches that could not be run.
    pub failed: Vec<Failed>,
    #[serde(skip)]
    last_notice: Option<u64>,
    /// Held until the run has been shown, or a second one would show it too.
    #[serde(skip)]
    _lock: NamedLock,
}

/// The new records of one search.
#[derive(Serialize, ToSchema)]
pub struct Reported {
    /// The search's number.
    pub search: u64,
    /// The search, on one line.
    #[serde(rename = "request")]
    pub query_text: String,
    /// Whether the search has now closed.
    pub closed: bool,
    /// Carrel's ids of the records.
    #[schema(value_type = Vec<u64>)]
    pub ids: Vec<RecordId>,
    /// Of the same records.
    pub control_numbers: Vec<Option<String>>,
}

/// A search that could not be run.
#[derive(Serialize, ToSchema)]
pub struct Failed {
    /// Its number.
    pub search: u64,
    /// Why not.
    pub error: String,
}

/// Sorted ids.
struct Matches {
    changed: Vec<RecordId>,
    /// Old records that only a wider reading matches.
    gained: Vec<RecordId>,
}

/// Runs every active search, closes those that are found or out of date, and queues the digests.
pub fn run(catalogue: &Catalogue, clock: Clock) -> Result<Run> {
    run_those(catalogue, catalogue.store().lock("standing")?, |_| true, clock)
}

/// As `run`, for the searches that are followed daily.
pub fn run_daily(catalogue: &Catalogue, clock: Clock) -> Result<Run> {
    run_those(catalogue, catalogue.store().lock("standing")?, |search| search.daily, clock)
}

/// Of all the servers that find it due, the first runs it.
pub fn run_daily_if_due(catalogue: &Catalogue, clock: Clock) -> Result<Option<Run>> {
    let (store, today) = (catalogue.store(), clock.day(0));
    let is_due = || -> Result<bool> {
        Ok(clock.now().hour() >= DAILY_HOUR
            && store.sql().property(LAST_DAILY_RUN)?.as_ref() != Some(&today)
            && sql::has_daily_searches(store)?)
    };
    let Some(lock) = is_due()?.then(|| store.lock("standing")).transpose()? else { return Ok(None) };
    let run = is_due()?.then(|| run_those(catalogue, lock, |search| search.daily, clock)).transpose()?;
    store.sql().set_property(LAST_DAILY_RUN, &today)?;
    Ok(run)
}

fn run_those(
    catalogue: &Catalogue,
    lock: NamedLock,
    is_wanted: fn(&Standing) -> bool,
    clock: Clock,
) -> Result<Run> {
    let store = catalogue.store();
    let mut active = sql::active_searches(store)?;
    active.retain(is_wanted);
    let recent = catalogue
        .changed_after(active.iter().map(|search| search.checked_through).min().unwrap_or(u64::MAX))?;
    let (mut failed, reading) = (Vec::new(), catalogue.reading_version());
    for some in active.chunks(SEARCHES_AT_A_TIME) {
        let outcomes: Vec<_> = some
            .iter()
            .map(|search| with_time_limit(TIME_FOR_A_SEARCH, || matches_of(store, search, &recent, &reading)))
            .collect();
        let transaction = store.sql().begin_write()?;
        for (search, outcome) in some.iter().zip(outcomes) {
            match outcome {
                Ok(matches) => settle(store, search, &matches, (recent.through(), &reading), clock)?,
                Err(error) => {
                    sql::set_failure(store, search.id, &error.to_string())?;
                    failed.push(Failed { search: search.id, error: error.to_string() });
                }
            }
        }
        transaction.commit()?;
    }
    subscribers::forget_unconfirmed(store, clock)?;
    digest::queue_all(store, clock)?;
    let mut run = Run {
        searches: active.len(),
        notices: Vec::new(),
        out_of_date: Vec::new(),
        failed,
        last_notice: None,
        _lock: lock,
    };
    store.snapshot(|| run.gather(store))?;
    Ok(run)
}

fn matches_of(store: &Store, search: &Standing, recent: &Recent<'_>, reading: &str) -> Result<Matches> {
    let query: SavedQuery = serde_json::from_str(&search.query)
        .map_err(|error| ServiceError::Refused(format!("it cannot be read: {error}")))?;
    if let Some(like) = &query.like {
        let similar =
            |profile: &_| recent.similar(profile, RecordFile::Copy, COMPARED, search.checked_through);
        return Ok(Matches { changed: super::like::candidates(store, like, similar)?, gained: Vec::new() });
    }
    let profile = store.settings().profile;
    let query_text =
        if search.email.is_some() { query.mailed_search(profile) } else { query.search(profile) }?;
    let mut changed = recent.matching(&query_text, search.staff, search.checked_through)?;
    if search.staff && !search.sees_hidden() {
        changed = not_hidden(store, &changed)?;
    }
    let is_read_anew = search.reading.as_deref() != Some(reading);
    Ok(Matches {
        changed,
        gained: if is_read_anew { rereading::gained(store, search, query_text, recent)? } else { Vec::new() },
    })
}

fn not_hidden(store: &Store, ids: &[RecordId]) -> Result<Vec<RecordId>> {
    let mut shown = Vec::new();
    for stored in store.records(ids) {
        let stored = stored?;
        shown.extend((!store.layout_of(stored.id)?.hides(&stored.record)).then_some(stored.id));
    }
    shown.sort_unstable();
    Ok(shown)
}

/// The notice and the search's place in the log are written together, so a kill loses and doubles nothing.
fn settle(
    store: &Store,
    search: &Standing,
    matches: &Matches,
    (through, reading): (u64, &str),
    clock: Clock,
) -> Result<()> {
    let is_still_there =
        sql::set_checked(store, search.id, through.max(search.checked_through), reading)? > 0;
    if !is_still_there {
        return Ok(());
    }
    known::add(store, search.id, &matches.gained)?;
    let new = known::add(store, search.id, &matches.changed)?;
    let state = match (search.kind, new.is_empty()) {
        (Kind::UntilFound, false) => State::Found,
        (Kind::UntilFound, true) if search.expires_on < Some(clock.day(0)) => State::OutOfDate,
        (_, true) => return Ok(()),
        (Kind::Follow, false) => State::Active,
    };
    sql::add_notice(store, search.id, &new, clock)?;
    if state != State::Active {
        sql::close_search(store, search.id, state, &clock.day(0))?;
        sql::delete_known_ids(store, search.id)?;
    }
    Ok(())
}

impl Run {
    fn gather(&mut self, store: &Store) -> Result<()> {
        let mut control_numbers: HashMap<RecordId, Option<String>> = HashMap::new();
        for notice in notices::after(store, LAST_SHOWN)? {
            self.last_notice = Some(notice.id);
            if notice.ids.is_empty() {
                self.out_of_date.push(notice.search);
                continue;
            }
            for &id in &notice.ids {
                if let Entry::Vacant(place) = control_numbers.entry(id) {
                    place.insert(
                        carrel_store::skip_damaged(store.record(id))?
                            .flatten()
                            .and_then(|stored| stored.record.control_number().map(Into::into)),
                    );
                }
            }
            self.notices.push(Reported {
                search: notice.search.id,
                query_text: notice.search.query_text,
                closed: notice.search.state == State::Found,
                control_numbers: notice.ids.iter().map(|id| control_numbers[id].clone()).collect(),
                ids: notice.ids,
            });
        }
        Ok(())
    }

    /// To be called once the run has been shown. Until then the next run shows its notices again.
    pub fn acknowledge(&self, store: &Store) -> Result<()> {
        self.last_notice.map_or(Ok(()), |id| Ok(store.sql().set_property(LAST_SHOWN, &id.to_string())?))
    }
}

impl fmt::Display for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let records = counted(self.notices.iter().map(|notice| notice.ids.len()).sum::<usize>(), "record");
        let [all, matched] = [self.searches, self.notices.len()].map(number);
        write!(formatter, "Standing searches: {all} run, {matched} with new matches, {records} reported.")?;
        for Standing { id, query_text, .. } in self.out_of_date.iter().filter(|search| search.staff) {
            write!(formatter, "\nOut of date, and so for original cataloguing: search {id}: {query_text}")?;
        }
        self.failed.iter().try_for_each(|Failed { search, error }| {
            write!(formatter, "\nSearch {search} failed, and will be tried again: {error}")
        })
    }
}

/// The records that staff have waited for, or were told of since this moment.
pub(crate) fn reported_to_staff(store: &Store, since: i64) -> Result<HashSet<RecordId>> {
    let all = sql::notices(store, &Selection::default())?.into_iter();
    let in_use = all.filter(|notice| {
        notice.search.staff && (notice.search.state == State::Found || notice.made_at >= since)
    });
    Ok(in_use.flat_map(|notice| notice.ids).collect())
}
