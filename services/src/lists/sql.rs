//! The SQL of patrons' lists, and of the addresses that they are mailed to.

use carrel_store::{Store, Value, params};

use super::{Owner, TitleList, WITHOUT_ACCOUNT};
use crate::Result;

fn lists_where(store: &Store, column: &'static str, value: Value<'_>) -> Result<Vec<TitleList>> {
    let sql = format!(
        "SELECT id, owner, name, records, share_key FROM title_lists WHERE {column} = $1 ORDER BY id"
    );
    Ok(store.sql().all(&sql, &[value], |row| {
        Ok(TitleList {
            id: row.get(0)?,
            in_account: !row.text(1)?.starts_with(WITHOUT_ACCOUNT),
            owner: Owner(row.get(1)?),
            name: row.get(2)?,
            records: row.text(3)?.split(' ').filter_map(|id| id.parse().ok()).collect(),
            share_key: row.get(4)?,
        })
    })?)
}

pub(super) fn list(store: &Store, id: u64) -> Result<Option<TitleList>> {
    Ok(lists_where(store, "id", id.into())?.pop())
}

pub(super) fn shared(store: &Store, key: &str) -> Result<Option<TitleList>> {
    Ok(lists_where(store, "share_key", key.into())?.pop())
}

pub(super) fn lists_of(store: &Store, owner: &Owner) -> Result<Vec<TitleList>> {
    lists_where(store, "owner", (&owner.0).into())
}

pub(super) fn has_lists(store: &Store, owner: &Owner) -> Result<bool> {
    Ok(store.sql().integer("SELECT 1 FROM title_lists WHERE owner = $1 LIMIT 1", params![&owner.0])? > 0)
}

pub(super) fn put(store: &Store, list: &TitleList, now: i64) -> Result<()> {
    let sql = "INSERT INTO title_lists (id, owner, name, records, share_key, changed_at) VALUES ($1, $2, $3, $4, $5, $6)
               ON CONFLICT (id) DO UPDATE SET owner = $2, name = $3, records = $4, share_key = $5, changed_at = $6";
    let records = list.records.iter().map(u64::to_string).collect::<Vec<_>>().join(" ");
    Ok(store
        .sql()
        .execute(sql, params![list.id, &list.owner.0, &list.name, &records, list.share_key.as_ref(), now])
        .map(drop)?)
}

/// Puts `added` after `present` in each list that has the one and not the other.
pub(super) fn add_beside(store: &Store, present: u64, added: u64) -> Result<()> {
    let sql = "UPDATE title_lists SET records = trim(replace(' ' || records || ' ', $1, $2))
               WHERE ' ' || records || ' ' LIKE $3 AND ' ' || records || ' ' NOT LIKE $4";
    let (old, new) = (format!(" {present} "), format!(" {present} {added} "));
    Ok(store
        .sql()
        .execute(sql, params![&old, &new, &format!("%{old}%"), &format!("% {added} %")])
        .map(drop)?)
}

pub(super) fn delete(store: &Store, id: u64) -> Result<()> {
    store.sql().execute("DELETE FROM title_lists WHERE id = $1", params![id])?;
    store
        .sql()
        .execute("DELETE FROM list_addresses WHERE owner NOT IN (SELECT owner FROM title_lists)", &[])?;
    Ok(store.erase_later(&["title_lists", "list_addresses"])?)
}

pub(super) fn delete_old(store: &Store, changed_before: i64, asked_before: i64, today: &str) -> Result<()> {
    let without_account = format!("{WITHOUT_ACCOUNT}%");
    let kinds: [(&str, &str, &[Value<'_>]); 3] = [
        ("title_lists", "changed_at < $1 AND owner LIKE $2", params![changed_before, &without_account]),
        (
            "list_addresses",
            "(confirmation IS NOT NULL AND asked_at < $1) OR owner NOT IN (SELECT owner FROM title_lists)",
            params![asked_before],
        ),
        ("list_mail_counts", "day < $1", params![today]),
    ];
    for (table, condition, parameters) in kinds {
        // Asked first, so that a server with nothing to forget writes nothing.
        if store.sql().integer(&format!("SELECT 1 FROM {table} WHERE {condition} LIMIT 1"), parameters)? > 0 {
            let transaction = store.sql().begin_write()?;
            store.sql().execute(&format!("DELETE FROM {table} WHERE {condition}"), parameters)?;
            store.erase_later(&[table])?;
            transaction.commit()?;
        }
    }
    Ok(())
}

pub(super) fn confirmed_address(store: &Store, owner: &Owner) -> Result<Option<String>> {
    let sql = "SELECT address FROM list_addresses WHERE owner = $1 AND confirmation IS NULL";
    Ok(store.sql().first(sql, params![&owner.0], |row| row.get(0))?)
}

pub(super) fn put_unconfirmed_address(
    store: &Store,
    list: &TitleList,
    address: &str,
    confirmation: &str,
    now: i64,
) -> Result<()> {
    let sql = "INSERT INTO list_addresses (owner, address, confirmation, list, asked_at) VALUES ($1, $2, $3, $4, $5)
               ON CONFLICT (owner) DO UPDATE SET address = $2, confirmation = $3, list = $4, asked_at = $5";
    Ok(store.sql().execute(sql, params![&list.owner.0, address, confirmation, list.id, now]).map(drop)?)
}

/// Returns the address, and the list that waits for it.
pub(super) fn confirm_address(
    store: &Store,
    confirmation: &str,
    asked_since: i64,
) -> Result<Option<(String, u64)>> {
    let sql = "SELECT address, list FROM list_addresses WHERE confirmation = $1 AND asked_at >= $2";
    let waiting =
        store.sql().first(sql, params![confirmation, asked_since], |row| Ok((row.get(0)?, row.get(1)?)))?;
    let sql = "UPDATE list_addresses SET confirmation = NULL, list = NULL WHERE confirmation = $1 AND asked_at >= $2";
    store.sql().execute(sql, params![confirmation, asked_since])?;
    Ok(waiting)
}

/// Counts one more message, and returns how many that makes.
pub(super) fn count_mail(store: &Store, digest: &str, day: &str) -> Result<i64> {
    let sql = "INSERT INTO list_mail_counts (digest, day, messages) VALUES ($1, $2, 1)
               ON CONFLICT (digest) DO UPDATE SET messages = list_mail_counts.messages + 1";
    store.sql().execute(sql, params![digest, day])?;
    Ok(store.sql().integer("SELECT messages FROM list_mail_counts WHERE digest = $1", params![digest])?)
}

pub(super) fn change_owner(store: &Store, old: &Owner, new: &Owner) -> Result<()> {
    Ok(store
        .sql()
        .execute("UPDATE title_lists SET owner = $1 WHERE owner = $2", params![&new.0, &old.0])
        .map(drop)?)
}
