//! The SQL of batches, of the copy that has been taken, and of the work done.

use carrel_record::Record;
use carrel_store::{RecordFile, RecordId, Row as SqlRow, Stamp, Store, StoreError, params};

use super::batches::{Batch, Row, State};
use super::work_done::Month;
use crate::{Result, ServiceError};

/// A row whose taking has been undone is open again.
const STATE: &str = "CASE WHEN load_id IN (SELECT id FROM loads WHERE undone_by IS NOT NULL) THEN verdict ELSE coalesce(outcome, verdict) END";

pub(super) fn add_batch(
    store: &Store,
    id: u64,
    name: &str,
    file: RecordFile,
    stamp: &Stamp,
    notes: &str,
) -> Result<()> {
    let sql =
        "INSERT INTO batches (id, name, file, made_at, operator, notes) VALUES ($1, $2, $3, $4, $5, $6)";
    Ok(store
        .sql()
        .execute(sql, params![id, name, file.name(), &stamp.at, &stamp.operator, notes])
        .map(drop)?)
}

pub(super) fn add_row(
    store: &Store,
    batch: u64,
    place: u64,
    record: &Record,
    state: State,
    copy: Option<RecordId>,
) -> Result<()> {
    let sql = "INSERT INTO batch_rows (batch, place, data, verdict, copy_id) VALUES ($1, $2, $3, $4, $5)";
    Ok(store
        .sql()
        .execute(sql, params![batch, place, &record.to_stored().into_owned(), state.name(), copy])
        .map(drop)?)
}

pub(super) fn batch_ids(store: &Store) -> Result<Vec<u64>> {
    let sql = "SELECT id FROM batches ORDER BY id DESC";
    Ok(store.sql().all(sql, &[], |row| row.get(0))?)
}

pub(super) fn batch(store: &Store, id: u64) -> Result<Batch> {
    let read = |row: SqlRow<'_>| {
        let file = row.text(1)?.parse().unwrap_or(RecordFile::InProcess);
        Ok(Batch {
            id,
            name: row.get(0)?,
            file,
            made_at: row.get(2)?,
            operator: row.get(3)?,
            notes: row.get(4)?,
            counts: Default::default(),
        })
    };
    let batch = store.sql().first(
        "SELECT name, file, made_at, operator, notes FROM batches WHERE id = $1",
        params![id],
        read,
    )?;
    let mut batch = batch.ok_or_else(|| ServiceError::NotFound(format!("batch {id}")))?;
    let sql = format!("SELECT {STATE}, count(*) FROM batch_rows WHERE batch = $1 GROUP BY 1");
    for (state, count) in
        store.sql().all(&sql, params![id], |row| Ok((State::named(row.text(0)?), row.count(1)?)))?
    {
        batch.counts[state.unwrap_or(State::Review) as usize] += count;
    }
    Ok(batch)
}

/// From the place `first` on, and with a state only those that are in it.
pub(super) fn rows(
    store: &Store,
    batch: u64,
    state: Option<State>,
    first: u64,
    limit: usize,
) -> Result<Vec<Row>> {
    let sql = format!(
        "SELECT place, data, {STATE}, target, copy_id FROM batch_rows WHERE batch = $1 AND place >= $2 AND $3 IN ('', {STATE}) ORDER BY place LIMIT $4"
    );
    let read = |row: SqlRow<'_>| {
        let record = Record::from_stored(row.bytes(1)?)
            .ok_or_else(|| StoreError::Damaged("a row of a batch cannot be read".to_owned()))?;
        Ok(Row {
            place: row.get(0)?,
            record,
            state: State::named(row.text(2)?).unwrap_or(State::Review),
            target: row.get(3)?,
            copy: row.get(4)?,
        })
    };
    Ok(store.sql().all(&sql, params![batch, first, state.map_or("", State::name), limit as u64], read)?)
}

pub(super) fn delete_rows(store: &Store, batch: u64) -> Result<()> {
    let sql = "DELETE FROM batch_rows WHERE batch = $1";
    Ok(store.sql().execute(sql, params![batch]).map(drop)?)
}

pub(super) fn delete_batch(store: &Store, id: u64) -> Result<()> {
    let sql = "DELETE FROM batches WHERE id = $1";
    Ok(store.sql().execute(sql, params![id]).map(drop)?)
}

pub(super) fn reopen_row(
    store: &Store,
    batch: u64,
    place: u64,
    verdict: State,
    copy: Option<RecordId>,
) -> Result<()> {
    let sql = "UPDATE batch_rows SET verdict = $1, copy_id = $2, outcome = NULL, load_id = NULL WHERE batch = $3 AND place = $4";
    Ok(store.sql().execute(sql, params![verdict.name(), copy, batch, place]).map(drop)?)
}

pub(super) fn settle_row(
    store: &Store,
    batch: u64,
    place: u64,
    state: State,
    target: Option<u64>,
    change_set: Option<u64>,
) -> Result<()> {
    let sql = "UPDATE batch_rows SET outcome = $1, target = $2, load_id = $3 WHERE batch = $4 AND place = $5";
    Ok(store.sql().execute(sql, params![state.name(), target, change_set, batch, place]).map(drop)?)
}

/// With the name of its file.
pub(super) fn taken_from(store: &Store, copy: RecordId) -> Result<Option<(RecordId, String)>> {
    let sql = "SELECT id, file FROM copy_uses JOIN records ON id = record_id WHERE copy_id = $1 AND data IS NOT NULL ORDER BY id";
    Ok(store.sql().first(sql, params![copy], |row| Ok((row.get(0)?, row.get(1)?)))?)
}

pub(super) fn add_copy_use(store: &Store, copy: RecordId, record: RecordId) -> Result<()> {
    let sql = "INSERT INTO copy_uses (copy_id, record_id) VALUES ($1, $2) ON CONFLICT (copy_id, record_id) DO NOTHING";
    Ok(store.sql().execute(sql, params![copy, record]).map(drop)?)
}

/// Of the months that start with `year`, which may be empty.
pub(super) fn work_by_month(store: &Store, year: &str) -> Result<Vec<Month>> {
    let sums = [
        "added * (1 - is_import)",
        "replaced * (1 - is_import)",
        "deleted * (1 - is_import)",
        "(added + replaced) * is_import",
        "copies_added * (1 - is_import)",
        "is_act",
    ];
    let sql = format!(
        "SELECT substr(started_at, 1, 7), operator, {} FROM loads
         WHERE started_at LIKE $1 AND undone_by IS NULL AND description NOT LIKE 'undo load %' GROUP BY 1, 2 ORDER BY 1 DESC, 2",
        sums.map(|sum| format!("CAST(sum({sum}) AS BIGINT)")).join(", ")
    );
    let month = |row: SqlRow<'_>| {
        Ok(Month {
            month: row.get(0)?,
            operator: row.get(1)?,
            entered: row.count(2)?,
            changed: row.count(3)?,
            deleted: row.count(4)?,
            loaded: row.count(5)?,
            items_added: row.count(6)?,
            steps: row.count(7)?,
        })
    };
    Ok(store.sql().all(&sql, params![&format!("{year}%")], month)?)
}
