//! What a server remembers between requests, such as a result stack. Its entries expire, and are in no backup.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Result, Store, StoreError, params};

/// Only a shared store has it.
pub(crate) const TABLE: &str = "CREATE TABLE IF NOT EXISTS carrel_memos (
    kind TEXT NOT NULL, name TEXT NOT NULL, expires_at BIGINT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (kind, name))";

/// Entries of one kind: in memory on one machine, and in the database where several share it.
/// Times are seconds since 1970.
pub struct SessionCache {
    kind: &'static str,
    own: Mutex<BTreeMap<String, (i64, String)>>,
}

impl SessionCache {
    /// An empty one. Each kind has its own names.
    pub fn of_kind(kind: &'static str) -> SessionCache {
        SessionCache { kind, own: Mutex::default() }
    }

    fn own(&self) -> MutexGuard<'_, BTreeMap<String, (i64, String)>> {
        self.own.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds the entry, or replaces it.
    pub fn put(&self, store: &Store, name: &str, entry: &impl Serialize, expires_at: i64) -> Result<()> {
        let json = serde_json::to_string(entry).map_err(|error| StoreError::Database(error.to_string()))?;
        let Some(database) = store.connection.postgres() else {
            self.own().insert(name.to_owned(), (expires_at, json));
            return Ok(());
        };
        let sql = "INSERT INTO carrel_memos (kind, name, expires_at, json) VALUES ($1, $2, $3, $4)
                   ON CONFLICT (kind, name) DO UPDATE SET expires_at = $3, json = $4";
        database.execute_aside(sql, params![self.kind, name, expires_at, &json])
    }

    /// One that another version wrote in another form counts as gone.
    pub fn get<T: DeserializeOwned>(&self, store: &Store, name: &str, now: i64) -> Result<Option<T>> {
        let entry: Option<(i64, String)> = if store.is_shared() {
            let sql = "SELECT expires_at, json FROM carrel_memos WHERE kind = $1 AND name = $2";
            store.connection.first(sql, params![self.kind, name], |row| Ok((row.get(0)?, row.get(1)?)))?
        } else {
            self.own().get(name).cloned()
        };
        Ok(entry
            .filter(|&(expires_at, _)| now < expires_at)
            .and_then(|(_, json)| serde_json::from_str(&json).ok()))
    }

    /// It need not be there.
    pub fn remove(&self, store: &Store, name: &str) -> Result<()> {
        self.own().remove(name);
        let sql = "DELETE FROM carrel_memos WHERE kind = $1 AND name = $2";
        store
            .connection
            .postgres()
            .map_or(Ok(()), |database| database.execute_aside(sql, params![self.kind, name]))
    }

    /// Forgets those that have expired, and gives the name and expiry of each of the others.
    pub fn sweep(&self, store: &Store, now: i64) -> Result<Vec<(String, i64)>> {
        let Some(database) = store.connection.postgres() else {
            let mut own = self.own();
            own.retain(|_, &mut (expires_at, _)| now < expires_at);
            return Ok(own.iter().map(|(name, &(expires_at, _))| (name.clone(), expires_at)).collect());
        };
        database.execute_aside("DELETE FROM carrel_memos WHERE expires_at <= $1", params![now])?;
        let sql = "SELECT name, expires_at FROM carrel_memos WHERE kind = $1";
        store.connection.all(sql, params![self.kind], |row| Ok((row.get(0)?, row.get(1)?)))
    }
}
