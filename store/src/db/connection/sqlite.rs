//! The store as one file in the data folder.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::types::{Assign, ValueRef};
use rusqlite::{ErrorCode, ToSql, params_from_iter};

use super::LOCK_WAIT;
use super::row::{Cells, Row, Value, lacks};
use crate::db::supervision;
use crate::{Result, StoreError};

const LOCK_POLL: Duration = Duration::from_millis(1);

pub(super) struct Sqlite(rusqlite::Connection);

impl Sqlite {
    pub(super) fn open(path: &Path) -> Result<Sqlite> {
        let mut connection = rusqlite::Connection::open(path)?;
        connection.set_prepared_statement_cache_capacity(128);
        // SQLite's own waiting backs off to a tenth of a second, and would miss the gaps in a bulk load.
        connection.busy_handler(Some(|attempts: i32| {
            supervision::wait(LOCK_POLL).is_ok() && LOCK_POLL * attempts.unsigned_abs() < LOCK_WAIT
        }))?;
        // Changing to WAL does not wait for locks, and two programs may make the store at once.
        let started = Instant::now();
        while let Err(error) = connection.execute_batch("PRAGMA page_size = 8192; PRAGMA journal_mode = WAL")
        {
            if error.sqlite_error_code() != Some(ErrorCode::DatabaseBusy) || started.elapsed() > LOCK_WAIT {
                return Err(error.into());
            }
            std::thread::sleep(LOCK_POLL);
        }
        // A loan that is forgotten should not linger in a free page.
        connection.execute_batch(
            "PRAGMA synchronous = FULL; PRAGMA cache_size = -32768; PRAGMA secure_delete = ON",
        )?;
        Ok(Sqlite(connection))
    }

    pub(crate) fn in_memory() -> Result<Sqlite> {
        Ok(Sqlite(rusqlite::Connection::open_in_memory()?))
    }

    pub(crate) fn define(&self, sql: &str) -> Result<()> {
        // Only under this exact name does SQLite make the key the row's own address.
        Ok(self.0.execute_batch(&sql.replace("BIGINT PRIMARY KEY", "INTEGER PRIMARY KEY"))?)
    }

    pub(super) fn execute(&self, sql: &str, parameters: &[Value<'_>]) -> Result<usize> {
        Ok(self.0.prepare_cached(sql)?.execute(params_from_iter(parameters))?)
    }

    pub(super) fn each_while<E: From<StoreError>>(
        &self,
        sql: &str,
        parameters: &[Value<'_>],
        mut take: impl FnMut(Row<'_>) -> Result<ControlFlow<()>, E>,
    ) -> Result<(), E> {
        let mut statement = self.0.prepare_cached(sql).map_err(StoreError::from)?;
        let mut rows = statement.query(params_from_iter(parameters)).map_err(StoreError::from)?;
        while let Some(row) = rows.next().map_err(StoreError::from)? {
            if take(Row(Cells::Sqlite(row)))?.is_break() {
                break;
            }
        }
        Ok(())
    }

    pub(crate) fn is_in_transaction(&self) -> bool {
        !self.0.is_autocommit()
    }

    pub(super) fn begin_write(&self) -> Result<()> {
        self.execute("BEGIN IMMEDIATE", &[]).map(drop)
    }

    pub(crate) fn begin_read(&self) -> Result<()> {
        self.execute("BEGIN", &[]).map(drop)
    }

    pub(super) fn commit(&self) -> Result<()> {
        self.execute("COMMIT", &[]).map(drop)
    }

    pub(crate) fn roll_back(&self) {
        // After some errors SQLite has rolled back already, and this fails harmlessly.
        let _ = self.execute("ROLLBACK", &[]);
    }

    pub(super) fn copy_to(&self, path: &Path) -> Result<()> {
        self.execute("VACUUM INTO $1", &[Value::Text(&path.to_string_lossy())]).map(drop)
    }
}

#[inline]
pub(super) fn value_in<'a>(row: &'a rusqlite::Row<'a>, column: usize) -> Result<Value<'a>> {
    match row.get_ref(column)? {
        ValueRef::Null => Ok(Value::Null),
        ValueRef::Integer(integer) => Ok(Value::Integer(integer)),
        ValueRef::Blob(bytes) => Ok(Value::Bytes(bytes)),
        other => other.as_str().map(Value::Text).map_err(|_| lacks("text", column)),
    }
}

impl ToSql for Value<'_> {
    fn to_sql(&self, parameter: Assign<'_>) -> rusqlite::Result<()> {
        match *self {
            Value::Null => parameter.assign_null(),
            Value::Integer(integer) => parameter.assign_int(integer),
            Value::Text(text) => parameter.assign_transient_text(text),
            Value::Bytes(bytes) => parameter.assign_transient_blob(bytes),
        }
    }
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> StoreError {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => {
                StoreError::Damaged(error.to_string())
            }
            Some(ErrorCode::DatabaseBusy) => StoreError::Busy,
            Some(ErrorCode::DiskFull) => StoreError::Full,
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen) => StoreError::Database(format!(
                "{error}; see that this user may write to the data folder and all that is in it"
            )),
            // This is how a full disk shows while the store is being opened.
            Some(ErrorCode::SystemIoFailure) => {
                StoreError::Database(format!("{error}; see whether the disk of the data folder is full"))
            }
            _ => StoreError::Database(error.to_string()),
        }
    }
}
