//! The SQL of harvests.

use carrel_store::{Store, params};

use crate::Result;

/// How far a harvest has come.
#[derive(Default)]
pub(super) struct Checkpoint {
    pub(crate) complete_to: Option<String>,
    pub began_at: Option<String>,
    pub token: Option<String>,
}

pub(super) fn checkpoint(store: &Store, list: &str) -> Result<Option<Checkpoint>> {
    let sql = "SELECT complete_to, began_at, token FROM harvests WHERE list = $1";
    Ok(store.sql().first(sql, params![list], |row| {
        Ok(Checkpoint { complete_to: row.get(0)?, began_at: row.get(1)?, token: row.get(2)? })
    })?)
}

pub(super) fn put_checkpoint(store: &Store, list: &str, checkpoint: &Checkpoint) -> Result<()> {
    let sql = "INSERT INTO harvests (list, complete_to, began_at, token) VALUES ($1, $2, $3, $4)
                 ON CONFLICT (list) DO UPDATE SET complete_to = $2, began_at = $3, token = $4";
    Ok(store
        .sql()
        .execute(
            sql,
            params![
                list,
                checkpoint.complete_to.as_ref(),
                checkpoint.began_at.as_ref(),
                checkpoint.token.as_ref()
            ],
        )
        .map(drop)?)
}
