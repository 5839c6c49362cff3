//! The SQL of standing searches, their subscribers and their notices.

use std::collections::hash_map::{Entry, HashMap};

use carrel_query::SavedQuery;
use carrel_store::{RecordId, Row, Sequence, Store, StoreError, Value, params};

use super::known::{self, packed, unpacked};
use super::{Kind, Notice, Selection, Standing, State, Subscriber, Surveyed, get};
use crate::{Clock, Result};

/// `condition` may name the search as `s`.
fn searches_where(store: &Store, condition: &str, parameters: &[Value<'_>]) -> Result<Vec<Standing>> {
    let sql = format!(
        "SELECT s.id, wanted, expires_on, state, is_staff, address, saved_on, closed_on, failure, subscriber, checked_through,
                (SELECT CAST(coalesce(sum(records), 0) AS BIGINT) FROM standing_notices WHERE search = s.id), reading, is_daily
         FROM standing_searches s JOIN subscribers ON subscribers.id = subscriber WHERE {condition} ORDER BY s.id"
    );
    Ok(store.sql().all(&sql, parameters, standing)?)
}

fn standing(row: Row<'_>) -> Result<Standing, StoreError> {
    let (query, expires_on, state): (String, Option<String>, _) = (row.get(1)?, row.get(2)?, row.text(3)?);
    let described = serde_json::from_str(&query).map(|query: SavedQuery| query.description());
    Ok(Standing {
        id: row.get(0)?,
        query_text: described.unwrap_or_else(|_| "(cannot be read)".to_owned()),
        kind: Kind::until_found_if(expires_on.is_some()),
        state: State::ALL.into_iter().find(|known| known.name() == state).unwrap_or(State::Active),
        staff: row.get(4)?,
        email: row.get(5)?,
        saved_on: row.get(6)?,
        closed_on: row.get(7)?,
        failure: row.get(8)?,
        subscriber: row.get(9)?,
        checked_through: row.get(10)?,
        reported: row.get(11)?,
        reading: row.get(12)?,
        daily: row.get(13)?,
        expires_on,
        query,
    })
}

pub(super) fn searches(store: &Store) -> Result<Vec<Standing>> {
    searches_where(store, "1 = 1", &[])
}

pub(super) fn search(store: &Store, id: u64) -> Result<Option<Standing>> {
    Ok(searches_where(store, "s.id = $1", params![id])?.pop())
}

pub(super) fn erase_search(store: &Store, search: &Standing) -> Result<()> {
    for sql in [
        "DELETE FROM standing_known WHERE search = $1",
        "DELETE FROM standing_notices WHERE search = $1",
        "DELETE FROM standing_searches WHERE id = $1",
    ] {
        store.sql().execute(sql, params![search.id])?;
    }
    Ok(())
}

pub(super) fn add_search(
    store: &Store,
    id: u64,
    subscriber: u64,
    surveyed: &Surveyed<'_>,
    state: State,
    (saved_on, expires_on): (&str, Option<&String>),
    confirmation: Option<&str>,
) -> Result<()> {
    let sql = "INSERT INTO standing_searches (id, subscriber, wanted, is_staff, state, saved_on, expires_on, checked_through, confirmation, reading, is_daily)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)";
    Ok(store
        .sql()
        .execute(
            sql,
            params![
                id,
                subscriber,
                &serde_json::json!(surveyed.draft.query).to_string(),
                surveyed.is_staff,
                state.name(),
                saved_on,
                expires_on,
                surveyed.through,
                confirmation,
                &surveyed.reading,
                surveyed.draft.is_daily
            ],
        )
        .map(drop)?)
}

pub(super) fn known_ids(store: &Store, search: u64, block: u64) -> Result<Option<Vec<RecordId>>> {
    let sql = "SELECT ids FROM standing_known WHERE search = $1 AND block = $2";
    Ok(store.sql().first(sql, params![search, block], |row| Ok(unpacked(row.bytes(0)?)))?)
}

pub(super) fn put_known_ids(store: &Store, search: u64, block: u64, ids: &[RecordId]) -> Result<()> {
    let sql = "INSERT INTO standing_known (search, block, ids) VALUES ($1, $2, $3)
                 ON CONFLICT (search, block) DO UPDATE SET ids = $3";
    Ok(store.sql().execute(sql, params![search, block, &packed(ids)]).map(drop)?)
}

/// The latest first.
pub fn notices(store: &Store, selection: &Selection<'_>) -> Result<Vec<Notice>> {
    let subscriber = selection.subscriber.map(|subscriber| subscriber.id);
    let limits = [
        ("subscriber =", subscriber),
        ("search =", selection.search),
        ("n.id =", selection.notice),
        ("n.id <", selection.before),
    ];
    let conditions: String = limits
        .into_iter()
        .filter_map(|(test, number)| Some(format!(" AND {test} {}", number?.cast_signed())))
        .collect();
    let sql = format!(
        "SELECT n.id, search, made_at, ids FROM standing_notices n JOIN standing_searches s ON s.id = search
         WHERE n.id > $1{conditions} ORDER BY n.id DESC LIMIT $2"
    );
    let (mut notices, mut searches) = (Vec::new(), HashMap::new());
    store.sql().each(
        &sql,
        params![selection.after, selection.limit.map_or(i64::MAX, i64::from)],
        |row| -> Result<()> {
            let search = match searches.entry(row.count(1)?) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => place.insert(get(store, row.get(1)?)?),
            };
            notices.push(Notice {
                id: row.get(0)?,
                search: search.clone(),
                made_at: row.get(2)?,
                ids: known::unpacked(row.bytes(3)?),
            });
            Ok(())
        },
    )?;
    Ok(notices)
}

pub(super) fn add_notice(store: &Store, search: u64, ids: &[RecordId], clock: Clock) -> Result<()> {
    let id = store.sql().next_number("standing_notices")?;
    store.sql().execute(
        "INSERT INTO standing_notices (id, search, made_at, records, ids) VALUES ($1, $2, $3, $4, $5)",
        params![id, search, clock.seconds(), ids.len() as u64, &known::packed(ids)],
    )?;
    Ok(())
}

pub(super) fn active_searches(store: &Store) -> Result<Vec<Standing>> {
    searches_where(store, "state = $1", params![State::Active.name()])
}

pub(super) fn has_daily_searches(store: &Store) -> Result<bool> {
    let sql = "SELECT 1 FROM standing_searches WHERE is_daily = 1 AND state = $1 LIMIT 1";
    Ok(store.sql().integer(sql, params![State::Active.name()])? > 0)
}

pub(super) fn set_daily(store: &Store, search: u64, is_daily: bool) -> Result<()> {
    let sql = "UPDATE standing_searches SET is_daily = $1 WHERE id = $2";
    Ok(store.sql().execute(sql, params![is_daily, search]).map(drop)?)
}

pub(super) fn set_language(store: &Store, subscriber: u64, language: &str) -> Result<()> {
    let sql = "UPDATE subscribers SET language = $1 WHERE id = $2";
    Ok(store.sql().execute(sql, params![language, subscriber]).map(drop)?)
}

pub(super) fn set_failure(store: &Store, search: u64, failure: &str) -> Result<()> {
    let sql = "UPDATE standing_searches SET failure = $1 WHERE id = $2";
    Ok(store.sql().execute(sql, params![failure, search]).map(drop)?)
}

pub(super) fn set_checked(store: &Store, search: u64, through: Sequence, reading: &str) -> Result<usize> {
    let sql = "UPDATE standing_searches SET checked_through = $1, failure = NULL, reading = $2 WHERE id = $3";
    Ok(store.sql().execute(sql, params![through, reading, search])?)
}

pub(super) fn close_search(store: &Store, search: u64, state: State, day: &str) -> Result<()> {
    let sql = "UPDATE standing_searches SET state = $1, closed_on = $2 WHERE id = $3";
    Ok(store.sql().execute(sql, params![state.name(), day, search]).map(drop)?)
}

pub(super) fn delete_known_ids(store: &Store, search: u64) -> Result<()> {
    let sql = "DELETE FROM standing_known WHERE search = $1";
    Ok(store.sql().execute(sql, params![search]).map(drop)?)
}

pub(super) fn searches_left_by(store: &Store, subscriber: u64) -> Result<Vec<Standing>> {
    searches_where(store, "subscriber = $1 AND is_staff = 0", params![subscriber])
}

pub(super) fn unconfirmed_before(store: &Store, day: &str) -> Result<Vec<Standing>> {
    searches_where(store, "state = $1 AND saved_on < $2", params![State::Unconfirmed.name(), day])
}

pub(super) fn search_to_confirm(store: &Store, secret: &str) -> Result<Option<Standing>> {
    Ok(searches_where(store, "confirmation = $1", params![secret])?.pop())
}

pub(super) fn confirmed_searches_of(store: &Store, subscriber: u64) -> Result<Vec<Standing>> {
    searches_where(store, "subscriber = $1 AND state <> $2", params![subscriber, State::Unconfirmed.name()])
}

pub(super) fn searches_of(store: &Store, subscriber: u64) -> Result<Vec<Standing>> {
    searches_where(store, "subscriber = $1", params![subscriber])
}

pub(super) fn delete_idle_subscribers(store: &Store, except: u64) -> Result<()> {
    let sql =
        "DELETE FROM subscribers WHERE id <> $1 AND id NOT IN (SELECT subscriber FROM standing_searches)";
    Ok(store.sql().execute(sql, params![except]).map(drop)?)
}

pub(super) fn confirm_search(store: &Store, id: u64) -> Result<()> {
    let sql = "UPDATE standing_searches SET state = $1 WHERE id = $2 AND state = $3";
    Ok(store.sql().execute(sql, params![State::Active.name(), id, State::Unconfirmed.name()]).map(drop)?)
}

pub(super) fn move_staff_searches(store: &Store, from: u64, to: u64) -> Result<()> {
    let sql = "UPDATE standing_searches SET subscriber = $1 WHERE subscriber = $2 AND is_staff = 1";
    Ok(store.sql().execute(sql, params![to, from]).map(drop)?)
}

pub(super) fn move_confirmed_searches(store: &Store, from: u64, to: u64) -> Result<()> {
    let sql = "UPDATE standing_searches SET subscriber = $1 WHERE subscriber = $2 AND state <> $3";
    Ok(store.sql().execute(sql, params![to, from, State::Unconfirmed.name()]).map(drop)?)
}

pub(super) fn delete_subscriber(store: &Store, id: u64) -> Result<()> {
    let sql = "DELETE FROM subscribers WHERE id = $1";
    Ok(store.sql().execute(sql, params![id]).map(drop)?)
}

pub(super) fn add_subscriber(store: &Store, id: u64, address: Option<&str>, secret: &str) -> Result<()> {
    let sql = "INSERT INTO subscribers (id, address, address_key, secret) VALUES ($1, $2, $3, $4)";
    Ok(store
        .sql()
        .execute(sql, params![id, address, address.map(str::to_lowercase).as_ref(), secret])
        .map(drop)?)
}

fn subscriber_where(store: &Store, column: &'static str, value: Value<'_>) -> Result<Option<Subscriber>> {
    let sql = format!("SELECT id, secret, language FROM subscribers WHERE {column} = $1");
    Ok(store.sql().first(&sql, &[value], |row| {
        Ok(Subscriber { id: row.get(0)?, secret: row.get(1)?, language: row.get(2)? })
    })?)
}

pub(super) fn subscriber(store: &Store, id: u64) -> Result<Option<Subscriber>> {
    subscriber_where(store, "id", id.into())
}

pub(super) fn subscriber_with_secret(store: &Store, secret: &str) -> Result<Option<Subscriber>> {
    subscriber_where(store, "secret", secret.into())
}

pub(super) fn subscriber_at(store: &Store, address: &str) -> Result<Option<Subscriber>> {
    subscriber_where(store, "address_key", Value::Text(&address.to_lowercase()))
}
