//! The SQL of staff accounts and their credentials.

use carrel_store::{Row, Store, params};

use super::{Account, Credential, digest, name_key};
use crate::Result;

fn account(row: Row<'_>) -> carrel_store::Result<Account> {
    Ok(Account {
        name: row.get(0)?,
        roles: row.text(1)?.split(' ').filter_map(|role| role.parse().ok()).collect(),
    })
}

/// Adds no row where the name is taken.
pub(super) fn add_user(store: &Store, name: &str, hash: &str, roles: &str) -> Result<usize> {
    let sql = "INSERT INTO users (name_key, name, password, roles) VALUES ($1, $2, $3, $4) ON CONFLICT (name_key) DO NOTHING";
    Ok(store.sql().execute(sql, params![&name_key(name), name, hash, roles])?)
}

pub(super) fn user(store: &Store, name: &str) -> Result<Option<Account>> {
    let sql = "SELECT name, roles FROM users WHERE name_key = $1";
    Ok(store.sql().first(sql, params![&name_key(name)], account)?)
}

pub(super) fn users(store: &Store) -> Result<Vec<Account>> {
    let sql = "SELECT name, roles FROM users ORDER BY name_key";
    Ok(store.sql().all(sql, &[], account)?)
}

pub(super) fn set_roles(store: &Store, name: &str, roles: &str) -> Result<()> {
    let sql = "UPDATE users SET roles = $1 WHERE name_key = $2";
    Ok(store.sql().execute(sql, params![roles, &name_key(name)]).map(drop)?)
}

pub(super) fn set_password_hash(store: &Store, name: &str, hash: &str) -> Result<()> {
    let sql = "UPDATE users SET password = $1 WHERE name_key = $2";
    Ok(store.sql().execute(sql, params![hash, &name_key(name)]).map(drop)?)
}

pub(super) fn password_hash(store: &Store, name: &str) -> Result<Option<String>> {
    let sql = "SELECT password FROM users WHERE name_key = $1";
    Ok(store.sql().first(sql, params![&name_key(name)], |row| row.get(0))?)
}

pub(super) fn delete_user(store: &Store, name: &str) -> Result<()> {
    let sql = "DELETE FROM users WHERE name_key = $1";
    Ok(store.sql().execute(sql, params![&name_key(name)]).map(drop)?)
}

pub(super) fn delete_credentials_of(store: &Store, name: &str) -> Result<()> {
    let sql = "DELETE FROM credentials WHERE name_key = $1";
    Ok(store.sql().execute(sql, params![&name_key(name)]).map(drop)?)
}

pub(super) fn delete_expired_credentials(store: &Store, now: i64) -> Result<()> {
    let sql = "DELETE FROM credentials WHERE expires_at < $1";
    Ok(store.sql().execute(sql, params![now]).map(drop)?)
}

pub(super) fn add_credential(store: &Store, secret: &str, name: &str, expires_at: Option<i64>) -> Result<()> {
    let sql = "INSERT INTO credentials (digest, name_key, expires_at) VALUES ($1, $2, $3)";
    Ok(store.sql().execute(sql, params![&digest(secret), &name_key(name), expires_at]).map(drop)?)
}

pub(super) fn delete_credential(store: &Store, secret: &str) -> Result<()> {
    let sql = "DELETE FROM credentials WHERE digest = $1";
    Ok(store.sql().execute(sql, params![&digest(secret)]).map(drop)?)
}

/// The account whose secret this is, while it is good.
pub fn holder_of(store: &Store, secret: &str, kind: Credential) -> Result<Option<Account>> {
    let is_valid =
        if kind == Credential::SignIn { "expires_at >= $2" } else { "expires_at IS NULL AND $2 > 0" };
    let sql = format!(
        "SELECT name, roles FROM credentials JOIN users USING (name_key) WHERE digest = $1 AND {is_valid}"
    );
    Ok(store.sql().first(&sql, params![&digest(secret), jiff::Timestamp::now().as_second()], account)?)
}
