//! Staff accounts, their roles, and the secrets by which they are known.

mod sql;

use std::str::FromStr;

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use blake2::{Blake2s256, Digest};
use carrel_store::Store;
use serde::Serialize;
use utoipa::ToSchema;

pub use sql::holder_of;

use crate::{Result, ServiceError, secret};

const SHORTEST_PASSWORD: usize = 8;
const LONGEST_PASSWORD: usize = 256;
const LONGEST_NAME: usize = 64;
/// How long a sign-in lasts.
pub const SIGN_IN_SECONDS: i64 = 12 * 60 * 60;

/// What a member of staff may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Edits records and items.
    Cataloguer,
    /// Orders books and enters invoices.
    Acquisitions,
    /// Lends, and keeps the patrons.
    Circulation,
    /// May do all that the others may.
    Administrator,
}

/// A member of staff.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Account {
    /// As it was first typed.
    pub name: String,
    /// What they may do.
    pub roles: Vec<Role>,
}

/// Neither does for the other: a cookie needs protection from other sites that a token does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Credential {
    /// The secret of a browser's cookie, which expires.
    SignIn,
    /// The secret of a program, which does not.
    Token,
}

impl Role {
    /// Every role.
    pub const ALL: [Role; 4] = [Role::Cataloguer, Role::Acquisitions, Role::Circulation, Role::Administrator];

    /// As commands and JSON spell it.
    pub fn name(self) -> &'static str {
        ["cataloguer", "acquisitions", "circulation", "administrator"][self as usize]
    }
}

impl FromStr for Role {
    type Err = String;

    fn from_str(text: &str) -> Result<Role, String> {
        let text = text.to_lowercase().replace("cataloger", "cataloguer");
        let role = Role::ALL.into_iter().find(|role| text.len() >= 3 && role.name().starts_with(&text));
        role.ok_or_else(|| format!("the roles are {}", Role::ALL.map(Role::name).join(", ")))
    }
}

impl Account {
    /// Whether it has this role, or one that includes it.
    pub fn may_act_as(&self, role: Role) -> bool {
        self.roles.iter().any(|&own| own == role || own == Role::Administrator)
    }
}

/// What names that differ only in case share.
pub fn name_key(name: &str) -> String {
    name.trim().chars().take(LONGEST_NAME + 1).flat_map(char::to_lowercase).collect()
}

/// Refuses a name that is taken, in any case.
pub fn add(store: &Store, name: &str, password: &str, roles: &[Role]) -> Result<Account> {
    let name = name.trim();
    if name.is_empty() || name.chars().count() > LONGEST_NAME || name.contains(char::is_control) {
        return Err(ServiceError::Refused(format!("a name has 1 to {LONGEST_NAME} characters, on one line")));
    }
    match sql::add_user(store, name, &hashed(password)?, &joined(roles))? {
        0 => Err(ServiceError::Refused(format!("there is a user {name} already"))),
        _ => get(store, name),
    }
}

/// The account of this name, in any case.
pub fn get(store: &Store, name: &str) -> Result<Account> {
    let account = sql::user(store, name)?;
    account.ok_or_else(|| ServiceError::NotFound(format!("user {name}")))
}

/// By name.
pub fn list(store: &Store) -> Result<Vec<Account>> {
    sql::users(store)
}

/// Replaces the account's roles.
pub fn set_roles(store: &Store, name: &str, roles: &[Role]) -> Result<Account> {
    sql::set_roles(store, name, &joined(roles))?;
    get(store, name)
}

/// Also ends the user's sign-ins and tokens.
pub fn set_password(store: &Store, name: &str, password: &str) -> Result<Account> {
    let (hash, transaction) = (hashed(password)?, store.sql().begin_write()?);
    sql::set_password_hash(store, name, &hash)?;
    let account = revoke(store, name)?;
    transaction.commit()?;
    Ok(account)
}

/// The changes that the user made keep the name.
pub fn remove(store: &Store, name: &str) -> Result<Account> {
    let transaction = store.sql().begin_or_join_write()?;
    let account = revoke(store, name)?;
    sql::delete_user(store, name)?;
    transaction.commit()?;
    Ok(account)
}

/// Ends all of the user's sign-ins and tokens.
pub fn revoke(store: &Store, name: &str) -> Result<Account> {
    sql::delete_credentials_of(store, name)?;
    get(store, name)
}

/// An unknown name takes as long, and gets the same answer, as a wrong password.
pub fn check_password(store: &Store, name: &str, password: &str) -> Result<Account> {
    let hash: Option<String> = sql::password_hash(store, name)?;
    if is_password_of(hash.as_deref(), password) {
        get(store, name)
    } else {
        Err(ServiceError::Refused("the name or the password is wrong".to_owned()))
    }
}

/// Takes as long without a hash as with one.
pub(crate) fn is_password_of(hash: Option<&str>, password: &str) -> bool {
    let password = password.trim().as_bytes();
    match hash.map(PasswordHash::new) {
        Some(Ok(hash)) => Argon2::default().verify_password(password, &hash).is_ok(),
        _ => std::hint::black_box(Argon2::default().hash_password(password)).is_ok_and(|_| false),
    }
}

/// Returns the secret, which cannot be read again.
pub fn issue(store: &Store, name: &str, kind: Credential) -> Result<String> {
    let (secret, now) = (secret()?, jiff::Timestamp::now().as_second());
    sql::delete_expired_credentials(store, now)?;
    let expires_at = (kind == Credential::SignIn).then_some(now + SIGN_IN_SECONDS);
    sql::add_credential(store, &secret, &get(store, name)?.name, expires_at)?;
    Ok(secret)
}

/// Ends one sign-in or token.
pub fn withdraw(store: &Store, secret: &str) -> Result<()> {
    sql::delete_credential(store, secret)
}

/// Secrets are random, so a fast hash is enough.
pub fn digest(secret: &str) -> String {
    Blake2s256::digest(secret).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn joined(roles: &[Role]) -> String {
    Role::ALL.into_iter().filter(|role| roles.contains(role)).map(Role::name).collect::<Vec<_>>().join(" ")
}

pub(crate) fn hashed(password: &str) -> Result<String> {
    let password = password.trim();
    if !(SHORTEST_PASSWORD..=LONGEST_PASSWORD).contains(&password.chars().count())
        || password.contains(char::is_control)
    {
        return Err(ServiceError::Refused(format!(
            "a password has {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters, on one line"
        )));
    }
    Ok(Argon2::default()
        .hash_password(password.as_bytes())
        .map_err(|error| std::io::Error::other(error.to_string()))?
        .to_string())
}
