//! What the administration pages do: change settings, and say what needs attention.

pub mod groups;
pub mod settings;
pub mod status;

use carrel_store::Store;

use crate::Result;
use crate::accounts::{self, Account, Role};
use crate::common::input::refused;

/// What the first visitor says of the library.
pub struct FirstRun<'a> {
    /// Unless `carrel.toml` names it.
    pub library: &'a str,
    /// The first administrator's.
    pub name: &'a str,
    /// Likewise.
    pub password: &'a str,
}

/// Names the library and makes its first account. Of several who try at once, one succeeds.
pub fn set_up(store: &Store, first: &FirstRun<'_>) -> Result<Account> {
    let transaction = store.sql().begin_write()?;
    if !accounts::list(store)?.is_empty() {
        return refused("the library has been set up already");
    }
    if !store.settings().origins.file.locks("name") {
        name_library(store, first.library)?;
    }
    let account = accounts::add(store, first.name, first.password, &[Role::Administrator])?;
    transaction.commit()?;
    store.latest_settings()?;
    Ok(account)
}

fn name_library(store: &Store, name: &str) -> Result<()> {
    let name = settings::value_of(&groups::NAME, name)?;
    if name.is_none() {
        return refused("give the library a name");
    }
    store.save_settings(|saved| {
        saved.set("name", name);
        Ok(())
    })
}

/// Makes a change to the accounts, unless nobody could administer the library afterwards.
pub fn keeping_an_administrator<T>(store: &Store, change: impl FnOnce() -> Result<T>) -> Result<T> {
    let (transaction, outcome) = (store.sql().begin_write()?, change()?);
    if !accounts::list(store)?.iter().any(|account| account.may_act_as(Role::Administrator)) {
        return refused("this is the only administrator; make another first");
    }
    transaction.commit()?;
    Ok(outcome)
}
