//! The SQL of the inbox files that have been loaded.

use carrel_store::{Store, params};

use crate::Result;

pub(super) fn has_stamp(store: &Store, stamp: &str) -> Result<bool> {
    Ok(store.sql().integer("SELECT count(*) FROM inbox_files WHERE stamp = $1", params![stamp])? > 0)
}

pub(super) fn has_digest(store: &Store, digest: &str) -> Result<bool> {
    Ok(store.sql().integer("SELECT count(*) FROM inbox_files WHERE digest = $1", params![digest])? > 0)
}

pub(super) fn add_file(store: &Store, stamp: &str, digest: &str) -> Result<()> {
    let sql = "INSERT INTO inbox_files (stamp, digest) VALUES ($1, $2)";
    Ok(store.sql().execute(sql, params![stamp, digest]).map(drop)?)
}
