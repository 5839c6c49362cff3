//! The SQL of the outbox.

use carrel_store::{Row, Store, Value, params};

use super::{Letter, MOST_REFUSALS, Queued, Waiting};
use crate::{Clock, Result};

pub(super) fn add(store: &Store, id: u64, message_id: &str, letter: &Letter, queued_at: i64) -> Result<()> {
    let sql =
        "INSERT INTO outbox (id, message_id, topic, recipient, subject, body, unsubscribe, queued_at, html, due_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, 0)";
    Ok(store
        .sql()
        .execute(
            sql,
            params![
                id,
                message_id,
                &letter.topic,
                &letter.recipient,
                &letter.subject,
                &letter.body,
                letter.unsubscribe.as_ref(),
                queued_at,
                letter.html.as_ref()
            ],
        )
        .map(drop)?)
}

pub(super) fn readdress(store: &Store, topic: &str, recipient: &str) -> Result<()> {
    let sql = "UPDATE outbox SET recipient = $1, due_at = 0, refusals = 0 WHERE topic = $2";
    Ok(store.sql().execute(sql, params![recipient, topic]).map(drop)?)
}

/// Returns whether there was any. A message may say who has borrowed what.
fn delete_where(store: &Store, column: &str, value: Value<'_>) -> Result<bool> {
    let was_there = store.sql().execute(&format!("DELETE FROM outbox WHERE {column} = $1"), &[value])? > 0;
    store.erase_later(if was_there { &["outbox"] } else { &[] })?;
    Ok(was_there)
}

pub(super) fn delete(store: &Store, id: u64) -> Result<bool> {
    delete_where(store, "id", id.into())
}

pub(super) fn delete_topic(store: &Store, topic: &str) -> Result<()> {
    delete_where(store, "topic", topic.into()).map(drop)
}

pub(crate) fn change_topic(store: &Store, old: &str, new: &str) -> Result<()> {
    Ok(store.sql().execute("UPDATE outbox SET topic = $1 WHERE topic = $2", params![new, old]).map(drop)?)
}

pub(crate) fn has_topic(store: &Store, topic: &str) -> Result<bool> {
    Ok(store.sql().integer("SELECT 1 FROM outbox WHERE topic = $1 LIMIT 1", params![topic])? > 0)
}

/// How many messages wait.
pub fn size(store: &Store) -> Result<u64> {
    Ok(store.sql().integer("SELECT count(*) FROM outbox", &[])?.cast_unsigned())
}

/// The oldest first.
pub fn waiting(store: &Store) -> Result<Vec<Waiting>> {
    let sql = "SELECT id, recipient, subject, queued_at, attempts, refusals, failure FROM outbox ORDER BY id";
    Ok(store.sql().all(sql, &[], |row| {
        Ok(Waiting {
            id: row.get(0)?,
            recipient: row.get(1)?,
            subject: row.get(2)?,
            queued_at: Clock::moment(row.get(3)?),
            attempts: row.get(4)?,
            set_aside: row.count(5)? >= MOST_REFUSALS,
            failure: row.get(6)?,
        })
    })?)
}

pub(super) fn record_failure(
    store: &Store,
    id: u64,
    cause: &str,
    is_for_good: bool,
    due_at: i64,
) -> Result<()> {
    let sql = "UPDATE outbox SET attempts = attempts + 1, refusals = refusals + $1, due_at = $2, failure = $3 WHERE id = $4";
    Ok(store.sql().execute(sql, params![is_for_good, due_at, cause, id]).map(drop)?)
}

pub(super) fn next(store: &Store, after: u64, due_by: i64, refusals: i64) -> Result<Option<Queued>> {
    let sql =
        "SELECT id, message_id, queued_at, attempts, topic, recipient, subject, body, unsubscribe, html FROM outbox
               WHERE id > $1 AND due_at <= $2 AND refusals < $3 ORDER BY id LIMIT 1";
    let queued = |row: Row<'_>| {
        let letter = Letter {
            topic: row.get(4)?,
            recipient: row.get(5)?,
            subject: row.get(6)?,
            body: row.get(7)?,
            unsubscribe: row.get(8)?,
            html: row.get(9)?,
        };
        Ok(Queued {
            id: row.get(0)?,
            message_id: row.get(1)?,
            queued_at: row.get(2)?,
            attempts: row.get(3)?,
            letter,
        })
    };
    Ok(store.sql().first(sql, params![after, due_by, refusals], queued)?)
}
