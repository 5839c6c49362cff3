//! The store in a PostgreSQL database, which several machines share.

mod address;
mod cell;
mod link;
mod session;
mod tls;

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::row::{Cells, Row, Value};
use crate::db::supervision;
use crate::{Result, StoreError};
pub(crate) use address::Address;
pub(super) use cell::Cell;
use link::Link;
use session::Session;

/// A page wants few rows of a cursor, and a pass over all records wants many.
const FIRST_FETCH: usize = 64;
const LONGEST_FETCH: usize = 2_048;
const LOCK_POLL: Duration = Duration::from_millis(50);
/// Its holder may have frozen.
const WAIT_FOR_LOCK: Duration = Duration::from_secs(30 * 60);

#[derive(Clone)]
pub(crate) struct Postgres(Arc<Mutex<Session>>);

/// If it is lost with the connection, all further work on that connection fails.
pub(crate) struct AdvisoryLock {
    database: Postgres,
    key: String,
}

/// The arguments of an advisory lock. Libraries in other schemas of the database have their own.
fn lock_key(name: &str) -> String {
    format!("hashtext(current_schema()), hashtext('carrel {}')", name.replace('\'', "''"))
}

fn cells(values: &[Value<'_>]) -> Vec<Cell> {
    values.iter().map(Cell::of).collect()
}

fn give<E>(
    rows: &[Vec<Cell>],
    mut take: impl FnMut(Row<'_>) -> Result<ControlFlow<()>, E>,
) -> Result<ControlFlow<()>, E> {
    for row in rows {
        if take(Row(Cells::Postgres(row)))?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}

impl Postgres {
    /// It connects when it is first used.
    pub(super) fn at(address: Address) -> Postgres {
        Postgres(Arc::new(Mutex::new(Session::at(address))))
    }

    fn session(&self) -> MutexGuard<'_, Session> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A write that stands alone gets a transaction, so that it waits for other writers and is never repeated.
    fn statement<T>(&self, sql: &str, step: impl Fn(&mut Link) -> Result<T>) -> Result<T> {
        let mut session = self.session();
        if session.is_in_transaction() || sql.trim_start().starts_with("SELECT") {
            return session.run(step);
        }
        session.begin_write()?;
        let outcome = session.run(step).and_then(|answer| session.commit().map(|()| answer));
        outcome.inspect_err(|_| session.roll_back())
    }

    /// Text sorts by its bytes, as in SQLite.
    pub(super) fn define(&self, sql: &str) -> Result<()> {
        self.statement(sql, |link| link.batch(&sql.replace(" TEXT", " TEXT COLLATE \"C\"")))
    }

    pub(super) fn execute(&self, sql: &str, parameters: &[Value<'_>]) -> Result<usize> {
        self.statement(sql, |link| link.execute(sql, &cells(parameters)))
    }

    /// Does not wait for other writers. The statement must be safe to repeat.
    pub(crate) fn execute_aside(&self, sql: &str, parameters: &[Value<'_>]) -> Result<()> {
        self.session().run(|link| link.execute(sql, &cells(parameters))).map(drop)
    }

    pub(super) fn insert_soon(&self, sql: &str, row: &[Value<'_>]) -> Result<()> {
        self.session().insert_soon(sql, row.iter().map(Cell::of))
    }

    pub(super) fn each_while<E: From<StoreError>>(
        &self,
        sql: &str,
        parameters: &[Value<'_>],
        take: impl FnMut(Row<'_>) -> Result<ControlFlow<()>, E>,
    ) -> Result<(), E> {
        give(&self.statement(sql, |link| link.query(sql, &cells(parameters)))?, take).map(drop)
    }

    /// Within a transaction.
    pub(super) fn each_by_cursor<E: From<StoreError>>(
        &self,
        sql: &str,
        parameters: &[Value<'_>],
        mut take: impl FnMut(Row<'_>) -> Result<ControlFlow<()>, E>,
    ) -> Result<(), E> {
        let name = format!("cursor_{}", self.session().cursors);
        self.execute(&format!("DECLARE {name} NO SCROLL CURSOR FOR {sql}"), parameters)?;
        self.session().cursors += 1;
        let mut fetch_all = || {
            let mut count = FIRST_FETCH;
            loop {
                let rows =
                    self.session().run(|link| link.query_once(&format!("FETCH {count} FROM {name}")))?;
                if give(&rows, &mut take)?.is_break() || rows.len() < count {
                    return Ok(());
                }
                count = LONGEST_FETCH.min(count * 2);
            }
        };
        let outcome: Result<(), E> = fetch_all();
        self.session().cursors -= 1;
        let closed = self.session().run(|link| link.batch(&format!("CLOSE {name}")));
        outcome.and(closed.map_err(E::from))
    }

    pub(super) fn is_in_transaction(&self) -> bool {
        self.session().is_in_transaction()
    }

    pub(super) fn begin_write(&self) -> Result<()> {
        self.session().begin_write()
    }

    pub(super) fn begin_read(&self) -> Result<()> {
        self.session().begin("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
    }

    pub(super) fn commit(&self) -> Result<()> {
        self.session().commit()
    }

    pub(super) fn roll_back(&self) {
        self.session().roll_back();
    }

    pub(crate) fn has_just_connected(&self) -> bool {
        std::mem::take(&mut self.session().has_just_connected)
    }

    pub(crate) fn lock(&self, name: &str) -> Result<AdvisoryLock> {
        let (key, mut session) = (lock_key(&format!("turn {name}")), self.session());
        let (started, sql) = (Instant::now(), format!("SELECT 1 WHERE pg_try_advisory_lock({key})"));
        while session.run(|link| link.query_once(&sql))?.is_empty() {
            if started.elapsed() > WAIT_FOR_LOCK {
                return Err(StoreError::Busy);
            }
            supervision::wait(LOCK_POLL)?;
        }
        session.locks += 1;
        Ok(AdvisoryLock { database: self.clone(), key })
    }

    /// Whether no other program is connected. If so, none can connect until this transaction ends.
    pub(crate) fn shut_others_out(&self) -> Result<bool> {
        // With nobody else to keep waiting, the caller may be silent while it packs a backup.
        self.session().run(|link| link.batch("SET LOCAL idle_in_transaction_session_timeout = 0"))?;
        let sql = format!("SELECT 1 WHERE pg_try_advisory_xact_lock({})", lock_key("presence"));
        Ok(!self.session().run(|link| link.query_once(&sql))?.is_empty())
    }
}

impl Drop for AdvisoryLock {
    fn drop(&mut self) {
        let mut session = self.database.session();
        session.locks -= 1;
        session.or_hang_up(&format!("SELECT pg_advisory_unlock({})", self.key));
    }
}
