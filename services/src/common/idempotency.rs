//! The answers that are kept for idempotency keys.

use carrel_store::{Connection, Store, params};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::accounts::digest;
use crate::common::unit_of_work::{Json, json};
use crate::{Actor, Result};

const DAYS_A_KEY_IS_KEPT: i64 = 7;

/// Runs `job`, or gives the answer that it had for the actor's key. Within a write transaction.
pub(crate) fn run_once<T: Serialize + DeserializeOwned>(
    sql: &Connection,
    actor: &Actor,
    description: &str,
    job: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let Some(key) = &actor.idempotency_key else { return job() };
    let (key, today) =
        (digest(&format!("{}\n{description}\n{key}", actor.stamp.operator)), actor.clock.date());
    if let Some(Json(answer)) =
        sql.first("SELECT answer FROM once_keys WHERE key = $1", params![&key], |row| row.get(0))?
    {
        return Ok(answer);
    }
    let answer = job()?;
    sql.execute(
        "DELETE FROM once_keys WHERE used_on < $1",
        params![&today.plus(-DAYS_A_KEY_IS_KEPT).to_string()],
    )?;
    sql.execute(
        "INSERT INTO once_keys (key, used_on, answer) VALUES ($1, $2, $3)",
        params![&key, &today.to_string(), &json(&answer)],
    )?;
    Ok(answer)
}

pub(crate) fn forget_answers_with(store: &Store, text: &str) -> Result<()> {
    Ok(store
        .sql()
        .execute("DELETE FROM once_keys WHERE answer LIKE $1", params![&format!("%{text}%")])
        .map(drop)?)
}
