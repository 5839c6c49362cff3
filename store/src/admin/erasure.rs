//! Takes deleted rows about people out of SQLite's files.
//!
//! SQLite zeroes a row that is deleted, but not the copies that it left when it moved the row between pages, nor those
//! in its write-ahead log. So the table is written anew, and the log is emptied.

use std::time::Duration;

use crate::db::supervision;
use crate::{Result, Store, params};

/// A property for each table that waits, and one for the log.
const PENDING: &str = "erase ";
const LOG: &str = "the log";
/// Writers are held up while the log waits for its readers.
const WAIT_FOR_READERS: Duration = Duration::from_millis(50);

#[rustfmt::skip]
const TABLES: [&str; 20] = [
    "loans", "past_loans", "holds", "fines", "receipts", "patrons", "patron_secrets", "outbox", "subscribers", "standing_searches",
    "requests", "letters", "ledger", "record_notes", "once_keys", "title_lists", "list_addresses", "list_mail_counts", "search_counts",
    "properties",
];

impl Store {
    /// In the transaction that deletes or changes such rows. [`Store::erase_deleted`] does the rest.
    pub fn erase_later(&self, tables: &[&str]) -> Result<()> {
        debug_assert!(tables.iter().all(|table| TABLES.contains(table)));
        let mut tables = tables.iter().filter(|_| !self.is_shared());
        tables.try_for_each(|table| self.connection.set_property(&format!("{PENDING}{table}"), ""))
    }

    /// Where a long read keeps the log in use, a later call empties it.
    pub fn erase_deleted(&self) -> Result<()> {
        let pending = if self.is_shared() { Vec::new() } else { self.pending_erasures()? };
        if pending.is_empty() {
            return Ok(());
        }
        let (sql, settle) = (&self.connection, "DELETE FROM properties WHERE name = $1");
        for table in TABLES.into_iter().filter(|table| pending.iter().any(|name| name == table)) {
            let transaction = sql.begin_write()?;
            sql.define(&format!(
                "CREATE TEMP TABLE kept AS SELECT * FROM {table}; DELETE FROM {table};
                 INSERT INTO {table} SELECT * FROM kept; DROP TABLE kept"
            ))?;
            sql.execute(settle, params![&format!("{PENDING}{table}")])?;
            sql.set_property(&format!("{PENDING}{LOG}"), "")?;
            transaction.commit()?;
        }
        let empty_log = || sql.integer("PRAGMA wal_checkpoint(TRUNCATE)", &[]);
        if supervision::with_time_limit(WAIT_FOR_READERS, empty_log)? == 0 {
            sql.execute(settle, params![&format!("{PENDING}{LOG}")])?;
        }
        Ok(())
    }

    fn pending_erasures(&self) -> Result<Vec<String>> {
        let sql = "SELECT name FROM properties WHERE name LIKE $1";
        self.connection.all(sql, params![&format!("{PENDING}%")], |row| Ok(row.text(0)?.replace(PENDING, "")))
    }
}
