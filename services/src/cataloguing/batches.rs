//! A file of books for which copy is sought, worked through row by row.

use carrel_query::Catalogue;
use carrel_record::Record;
use carrel_record::bibliographic::identifiers;
use carrel_record::text::display::printable;
use carrel_store::{Counts, Outcome, RecordFile, RecordId, Stamp, Store, Writer};

use super::sql;
use super::taking::{add_from, add_local, copy_record, holder_of, put_over};
use super::{check_own, held, own_record};
use crate::common::input::refused;
use crate::matching::{self, Candidate, Matches, Verdict};
use crate::remote::Targets;
use crate::standing::{self, Draft, Kind};
use crate::{Clock, Done, Result, ServiceError, finish};

/// The most titles in one batch.
pub const MOST_ROWS: usize = 20_000;

/// Where a row stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Copy was found that is safe to take.
    Match,
    /// Copy was found that needs a look.
    Review,
    /// None was found.
    NoCopy,
    /// Its copy has been taken.
    Taken,
    /// The library had this edition already.
    Held,
    /// A standing search waits for its copy.
    Waiting,
}

/// A list of titles for which copy is sought.
pub struct Batch {
    /// Its number.
    pub id: u64,
    /// That of the file it was made from.
    pub name: String,
    /// Where the copy that is taken goes.
    pub file: RecordFile,
    /// When it was made.
    pub made_at: String,
    /// Who made it.
    pub operator: String,
    /// About the other libraries that were asked.
    pub notes: String,
    pub(super) counts: [u64; State::ALL.len()],
}

/// One title of a batch.
pub struct Row {
    /// Counted from 1.
    pub place: u64,
    /// As it was given.
    pub record: Record,
    /// Where it stands.
    pub state: State,
    /// The best that was found for it.
    pub copy: Option<RecordId>,
    /// Once it is settled: the library's record, or the standing search.
    pub target: Option<u64>,
}

impl State {
    /// Every state.
    pub const ALL: [State; 6] =
        [State::Match, State::Review, State::NoCopy, State::Taken, State::Held, State::Waiting];

    /// As addresses and the store spell it.
    pub fn name(self) -> &'static str {
        ["match", "review", "none", "taken", "held", "waiting"][self as usize]
    }

    /// The one with this name.
    pub fn named(name: &str) -> Option<State> {
        State::ALL.into_iter().find(|state| state.name() == name)
    }

    /// Whether something remains to be done.
    pub fn is_open(self) -> bool {
        matches!(self, State::Match | State::Review | State::NoCopy)
    }
}

/// Matches each record against `copy`, and keeps them as a batch. `report` is told how many are done.
pub fn create(
    catalogue: &Catalogue,
    name: &str,
    records: &[Record],
    file: RecordFile,
    stamp: &Stamp,
    report: &dyn Fn(usize),
) -> Result<u64> {
    check_own(file)?;
    if !(1..=MOST_ROWS).contains(&records.len()) {
        return Err(ServiceError::Refused("a batch has 1 to 20,000 titles".to_owned()));
    }
    let (store, mut verdicts) = (catalogue.store(), Vec::new());
    let mut targets = Targets::new(catalogue, stamp.clone());
    for record in records {
        verdicts.push(best_of(store, record, targets.matches(record, RecordFile::Copy)?)?);
        report(verdicts.len());
    }
    let transaction = store.sql().begin_write()?;
    let id = store.sql().next_number("batches")?;
    sql::add_batch(store, id, name, file, stamp, &targets.new_messages().join(" "))?;
    for ((place, record), (state, copy)) in (1_u64..).zip(records).zip(verdicts) {
        sql::add_row(store, id, place, record, state, copy)?;
    }
    transaction.commit()?;
    Ok(id)
}

/// The latest first.
pub fn list(store: &Store) -> Result<Vec<Batch>> {
    sql::batch_ids(store)?.into_iter().map(|id| Batch::numbered(store, id)).collect()
}

fn best_copy(catalogue: &Catalogue, record: &Record) -> Result<(State, Option<RecordId>)> {
    best_of(catalogue.store(), record, matching::find(catalogue, record, RecordFile::Copy)?)
}

fn best_of(store: &Store, record: &Record, matches: Matches) -> Result<(State, Option<RecordId>)> {
    if let Some(copy) = matches.sole_edition(store, record)? {
        return Ok((State::Match, Some(copy)));
    }
    let state = |verdict| if verdict == Verdict::Match { State::Match } else { State::Review };
    let best = matches.candidates.first();
    Ok(best.map_or((State::NoCopy, None), |best| (state(best.judgement.verdict), Some(best.hit.id))))
}

/// A brief record for each ISBN of a scanned list. Every other word is refused, so that no scan is lost.
pub fn records_of_isbns(text: &str) -> Result<Vec<Record>> {
    let record = |scan: &str| match carrel_record::from_description(scan)
        .filter(|_| identifiers::is_valid_isbn(scan))
    {
        Some(record) => Ok(record),
        None => refused(format!("\"{}\" is no ISBN; check its digits, or take it out", printable(scan))),
    };
    let lines = text.trim_start_matches('\u{feff}').split(['\n', '\r', ',', ';']).map(str::trim);
    let scans = lines.flat_map(|line| {
        if identifiers::is_valid_isbn(line) && line.len() <= 17 {
            vec![line]
        } else {
            line.split_whitespace().collect()
        }
    });
    scans.map(record).collect()
}

/// What taking a copy for a row comes to.
enum Plan {
    Add,
    /// The row is one of the library's own records.
    Overlay(RecordId),
    Held(RecordId),
}

impl Batch {
    /// The batch with this number.
    pub fn numbered(store: &Store, id: u64) -> Result<Batch> {
        sql::batch(store, id)
    }

    /// From the row numbered `first` on, and with a state only those that are in it.
    pub fn rows(&self, store: &Store, state: Option<State>, first: u64, limit: usize) -> Result<Vec<Row>> {
        sql::rows(store, self.id, state, first, limit)
    }

    /// How many of its rows are in the state.
    pub fn count(&self, state: State) -> u64 {
        self.counts[state as usize]
    }

    /// The row of this number, unless it is settled.
    pub fn open_row(&self, store: &Store, place: u64) -> Result<Row> {
        let row =
            self.rows(store, None, place, 1)?.pop().filter(|row| row.place == place && row.state.is_open());
        row.ok_or_else(|| ServiceError::Refused(format!("row {place} has been settled already")))
    }

    /// Takes the copy for every row whose verdict is still `match`, as one change set.
    pub fn accept_matches(
        &self,
        catalogue: &Catalogue,
        stamp: &Stamp,
        report: &dyn Fn(usize),
    ) -> Result<Done> {
        let mut planned = Vec::new();
        for row in self.rows(catalogue.store(), Some(State::Match), 1, MOST_ROWS)? {
            match best_copy(catalogue, &row.record)? {
                (State::Match, Some(copy)) => planned.push((row.place, copy, plan(catalogue, &row, copy)?)),
                (state, copy) => sql::reopen_row(catalogue.store(), self.id, row.place, state, copy)?,
            }
            report(planned.len());
        }
        self.carry_out(catalogue.store(), planned, &format!("take the matches of batch {}", self.id), stamp)
    }

    /// Takes this copy for one row.
    pub fn accept(&self, catalogue: &Catalogue, place: u64, copy: RecordId, stamp: &Stamp) -> Result<Done> {
        let plan = plan(catalogue, &self.open_row(catalogue.store(), place)?, copy)?;
        self.carry_out(
            catalogue.store(),
            vec![(place, copy, plan)],
            &format!("take #{copy} for row {place} of batch {}", self.id),
            stamp,
        )
    }

    /// None of the candidates is the book.
    pub fn reject(&self, store: &Store, place: u64) -> Result<()> {
        sql::reopen_row(store, self.id, place, State::NoCopy, self.open_row(store, place)?.copy)
    }

    /// If copy has come since the row was matched, the row is given that instead: a search would not report it.
    pub fn wait(&self, catalogue: &Catalogue, place: u64, clock: Clock) -> Result<()> {
        let row = self.open_row(catalogue.store(), place)?;
        let (verdict, copy) = best_copy(catalogue, &row.record)?;
        if copy.is_some() && copy != row.copy {
            return sql::reopen_row(catalogue.store(), self.id, place, verdict, copy);
        }
        let query = standing::query_like(&row.record)?;
        let saved = standing::add(
            catalogue,
            &Draft { query, kind: Kind::UntilFound, days: None, is_daily: false },
            None,
            clock,
        )?;
        sql::settle_row(catalogue.store(), self.id, place, State::Waiting, Some(saved.search.id), None)
    }

    /// What was taken stays.
    pub fn discard(self, store: &Store) -> Result<()> {
        let transaction = store.sql().begin_write()?;
        sql::delete_rows(store, self.id)?;
        sql::delete_batch(store, self.id)?;
        Ok(transaction.commit()?)
    }

    fn carry_out(
        &self,
        store: &Store,
        planned: Vec<(u64, RecordId, Plan)>,
        description: &str,
        stamp: &Stamp,
    ) -> Result<Done> {
        let (mut writer, mut counts) = (store.start_change_set(stamp, description)?, Counts::default());
        for (place, copy, plan) in planned {
            // Somebody else may have settled it meanwhile.
            let Ok(row) = self.open_row(store, place) else { continue };
            let (id, outcome) = self.take(store, &mut writer, &row, copy, plan, stamp)?;
            counts.count(outcome);
            let state = if outcome == Outcome::Unchanged { State::Held } else { State::Taken };
            add_local(store, &mut writer, id, &row.record)?;
            sql::settle_row(store, self.id, place, state, Some(id), Some(writer.change_set()))?;
        }
        finish(store, writer, counts)
    }

    fn take(
        &self,
        store: &Store,
        writer: &mut Writer<'_>,
        row: &Row,
        copy: RecordId,
        plan: Plan,
        stamp: &Stamp,
    ) -> Result<(RecordId, Outcome)> {
        let copy = copy_record(store, copy)?;
        Ok(match (plan, sql::taken_from(store, copy.id)?) {
            (Plan::Overlay(id), _) => (id, put_over(store, writer, &copy, own_record(store, id)?, stamp)?),
            (Plan::Held(id), _) | (Plan::Add, Some((id, _))) => (id, Outcome::Unchanged),
            (Plan::Add, None) => {
                (add_from(store, writer, &copy, Some(&row.record), self.file, stamp)?, Outcome::Added)
            }
        })
    }
}

fn plan(catalogue: &Catalogue, row: &Row, copy: RecordId) -> Result<Plan> {
    let (store, number) = (catalogue.store(), row.record.control_number());
    for Candidate { hit, judgement } in held(catalogue, &row.record)? {
        let has_its_number = number.is_some() && hit.control_number.as_deref() == number;
        if (has_its_number && judgement.verdict == Verdict::Match)
            || own_record(store, hit.id)?.record == row.record
        {
            return Ok(Plan::Overlay(hit.id));
        }
    }
    Ok(holder_of(catalogue, &copy_record(store, copy)?)?.map_or(Plan::Add, |(id, _)| Plan::Held(id)))
}
