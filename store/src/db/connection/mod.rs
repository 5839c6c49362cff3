//! The one place that knows which database holds the store.
//!
//! SQL elsewhere keeps to what SQLite and PostgreSQL both accept. SQLite numbers the parameters
//! `$1`, `$2`, … in the order they first appear, so they must first appear in rising order.
//!
//! In both there is one writer at a time. So sequence numbers are committed in their order and
//! without gaps, and no reader of the change log can pass one by.

pub(crate) mod postgres;
mod row;
mod sqlite;

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use crate::db::supervision;
use crate::{Result, StoreError};
use postgres::Postgres;
pub use row::{Row, Value};
use sqlite::Sqlite;

/// How long a writer waits for the one before it.
const LOCK_WAIT: Duration = Duration::from_secs(120);

/// A connection to SQLite or to PostgreSQL.
pub struct Connection(Database);

enum Database {
    Sqlite(Sqlite),
    Postgres(Postgres),
}

/// Rolls back unless it is committed.
pub struct Transaction<'a>(Option<&'a Connection>);

/// Makes the same call on either database.
macro_rules! either {
    ($connection:expr, $($call:tt)*) => {
        match &$connection.0 {
            Database::Sqlite(database) => database.$($call)*,
            Database::Postgres(database) => database.$($call)*,
        }
    };
}

impl Connection {
    pub(crate) fn open(path: &Path) -> Result<Connection> {
        Sqlite::open(path).map(|database| Connection(Database::Sqlite(database)))
    }

    pub(crate) fn in_memory() -> Result<Connection> {
        Sqlite::in_memory().map(|database| Connection(Database::Sqlite(database)))
    }

    pub(crate) fn to(address: postgres::Address) -> Connection {
        Connection(Database::Postgres(Postgres::at(address)))
    }

    pub(crate) fn postgres(&self) -> Option<&Postgres> {
        if let Database::Postgres(database) = &self.0 { Some(database) } else { None }
    }

    /// Bounds the cached pages of all this program's connections together. The system caches the file too.
    pub fn limit_all_caches(&self, bytes: usize) -> Result<()> {
        match &self.0 {
            Database::Sqlite(_) => self.integer(&format!("PRAGMA soft_heap_limit = {bytes}"), &[]).map(drop),
            Database::Postgres(_) => Ok(()),
        }
    }

    /// Gives back the memory of cached pages, after reading many that will not be read again.
    pub fn empty_cache(&self) -> Result<()> {
        match &self.0 {
            Database::Sqlite(database) => database.define("PRAGMA shrink_memory"),
            Database::Postgres(_) => Ok(()),
        }
    }

    /// Runs statements that define tables.
    pub(crate) fn define(&self, sql: &str) -> Result<()> {
        either!(self, define(sql))
    }

    /// It goes by a table whose name another program is unlikely to use.
    pub(crate) fn has_store(&self) -> Result<bool> {
        let sql = match self.0 {
            Database::Sqlite(_) => "SELECT count(*) FROM sqlite_schema WHERE name = $1",
            Database::Postgres(_) => {
                "SELECT count(*) FROM pg_tables WHERE schemaname = current_schema() AND tablename = $1"
            }
        };
        Ok(self.integer(sql, &["earlier_versions".into()])? > 0)
    }

    /// Returns how many rows were changed.
    pub fn execute(&self, sql: &str, parameters: &[Value<'_>]) -> Result<usize> {
        either!(self, execute(sql, parameters)).inspect(|_| supervision::mark_written())
    }

    /// Within a write transaction. `sql` ends in `VALUES ($1, $2, …)`. Rows may travel together, so
    /// a later statement or the commit may be the one to report that this failed.
    pub(crate) fn insert(&self, sql: &str, row: &[Value<'_>]) -> Result<()> {
        match &self.0 {
            Database::Sqlite(database) => database.execute(sql, row).map(drop),
            Database::Postgres(database) => database.insert_soon(sql, row),
        }
    }

    /// For an answer that fits in memory. Longer ones take [`Connection::each_while`].
    pub fn each<E: From<StoreError>>(
        &self,
        sql: &str,
        parameters: &[Value<'_>],
        mut take: impl FnMut(Row<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        either!(self, each_while(sql, parameters, |row| take(row).map(ControlFlow::Continue)))
    }

    /// `take` must not write.
    pub(crate) fn scan<E: From<StoreError>>(
        &self,
        sql: &str,
        parameters: &[Value<'_>],
        mut take: impl FnMut(Row<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.each_while(sql, parameters, |row| take(row).map(ControlFlow::Continue))
    }

    /// Reads little more than is taken. `take` must not write.
    pub fn each_while<E: From<StoreError>>(
        &self,
        sql: &str,
        parameters: &[Value<'_>],
        take: impl FnMut(Row<'_>) -> Result<ControlFlow<()>, E>,
    ) -> Result<(), E> {
        match &self.0 {
            Database::Sqlite(database) => database.each_while(sql, parameters, take),
            Database::Postgres(database) => {
                let _transaction = self.begin_read()?;
                database.each_by_cursor(sql, parameters, take)
            }
        }
    }

    /// Every row, each read by `read`.
    pub fn all<T>(
        &self,
        sql: &str,
        parameters: &[Value<'_>],
        read: impl Fn(Row<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut all = Vec::new();
        self.each(sql, parameters, |row| read(row).map(|value| all.push(value)))?;
        Ok(all)
    }

    /// The first row, if there is one.
    pub fn first<T>(
        &self,
        sql: &str,
        parameters: &[Value<'_>],
        read: impl Fn(Row<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut first = None;
        let take = |row: Row<'_>| -> Result<_> {
            first = Some(read(row)?);
            Ok(ControlFlow::Break(()))
        };
        either!(self, each_while(sql, parameters, take))?;
        Ok(first)
    }

    /// The first value of the first row, with 0 for none or NULL.
    pub fn integer(&self, sql: &str, parameters: &[Value<'_>]) -> Result<i64> {
        Ok(self.first(sql, parameters, |row| row.get::<Option<i64>>(0))?.flatten().unwrap_or(0))
    }

    /// Waits until no other connection writes.
    pub fn begin_write(&self) -> Result<Transaction<'_>> {
        either!(self, begin_write())?;
        supervision::mark_written();
        Ok(Transaction(Some(self)))
    }

    /// For work that may be part of a larger write transaction. Inside one this adds nothing.
    pub fn begin_or_join_write(&self) -> Result<Transaction<'_>> {
        if either!(self, is_in_transaction()) { Ok(Transaction(None)) } else { self.begin_write() }
    }

    /// Inside another transaction this adds nothing.
    pub(crate) fn begin_read(&self) -> Result<Transaction<'_>> {
        if either!(self, is_in_transaction()) {
            return Ok(Transaction(None));
        }
        either!(self, begin_read())?;
        Ok(Transaction(Some(self)))
    }

    /// Takes the next number of a series, within a write transaction.
    pub fn next_number(&self, series: &str) -> Result<u64> {
        let sql = "INSERT INTO counters (name, value) VALUES ($1, 1)
                   ON CONFLICT (name) DO UPDATE SET value = counters.value + 1 RETURNING value";
        self.integer(sql, &[series.into()]).map(i64::cast_unsigned)
    }

    /// One of the store's named values.
    pub fn property(&self, name: &str) -> Result<Option<String>> {
        self.first("SELECT value FROM properties WHERE name = $1", &[name.into()], |row| row.get(0))
    }

    /// Sets one of the store's named values.
    pub fn set_property(&self, name: &str, value: &str) -> Result<()> {
        let sql = "INSERT INTO properties (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2";
        self.execute(sql, &[name.into(), value.into()]).map(drop)
    }

    /// Writes the database as it is at one moment to a new SQLite file.
    pub(crate) fn copy_to(&self, path: &Path) -> Result<()> {
        match &self.0 {
            Database::Sqlite(database) => database.copy_to(path),
            Database::Postgres(_) => crate::db::transfer::to_file(self, path),
        }
    }

    /// PostgreSQL has no such check, and reports damage when it meets it.
    pub(crate) fn faults(&self) -> Result<Vec<String>> {
        if self.postgres().is_some() {
            return Ok(Vec::new());
        }
        let mut findings: Vec<String> = self.all("PRAGMA integrity_check", &[], |row| row.get(0))?;
        findings.retain(|finding| finding != "ok");
        Ok(findings)
    }
}

impl Transaction<'_> {
    /// Makes its changes durable.
    pub fn commit(mut self) -> Result<()> {
        if let Some(connection) = self.0 {
            either!(connection, commit())?;
        }
        self.0 = None;
        Ok(())
    }
}

impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        if let Some(connection) = self.0 {
            either!(connection, roll_back());
        }
    }
}
