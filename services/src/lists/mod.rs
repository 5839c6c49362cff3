//! The lists of titles that patrons keep, with or without an account.

mod mail;
mod sql;

use carrel_query::Catalogue;
use carrel_record::text::display::printable;
use carrel_store::{RecordId, Store};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::accounts::digest;
use crate::circulation::patrons::Patron;
use crate::common::input::refused;
use crate::{Clock, Result, ServiceError, outbox, secret};
pub use mail::{Mailed, address_of, confirm, mail};

/// A list without an account is forgotten when it has not been changed for so long.
pub const SECONDS_KEPT: i64 = 180 * 24 * 60 * 60;
const MOST_LISTS: usize = 50;
const MOST_TITLES: usize = 1_000;
const LONGEST_NAME: usize = 100;
const WITHOUT_ACCOUNT: &str = "key ";

/// A patron, or whoever has a key.
#[derive(Clone, PartialEq, Eq)]
pub struct Owner(String);

/// Who asks. They have the lists of both.
#[derive(Default)]
pub struct Visitor {
    /// If they are signed in.
    pub patron: Option<Patron>,
    /// If they have lists without an account.
    pub key: Option<String>,
}

/// One list.
#[derive(Serialize, ToSchema)]
pub struct TitleList {
    /// Its number.
    pub id: u64,
    /// What its owner calls it.
    pub name: String,
    /// Whoever has this can read the list.
    pub share_key: Option<String>,
    /// Whether it belongs to an account, and not to a key.
    pub in_account: bool,
    /// In the order in which they were added. Some may have been hidden or deleted since.
    #[serde(skip)]
    pub records: Vec<RecordId>,
    #[serde(skip)]
    owner: Owner,
}

/// What is left out stays as it is.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[schema(as = ListChange)]
pub struct Change {
    /// Of up to 100 characters.
    pub name: Option<String>,
    /// The ids of records to put on it.
    pub add: Vec<u64>,
    /// The ids of records to take off it.
    pub remove: Vec<u64>,
    /// Sharing again after stopping gives a new key.
    pub shared: Option<bool>,
}

impl Owner {
    pub(crate) fn of_patron(patron: &Patron) -> Owner {
        Owner(format!("card {}", patron.id))
    }

    fn of_key(key: &str) -> Owner {
        Owner(format!("{WITHOUT_ACCOUNT}{}", digest(key)))
    }

    fn topic(&self) -> String {
        format!("lists {}", self.0)
    }
}

impl Visitor {
    /// A key that has no lists is dropped, so that nobody can choose their own.
    pub fn new(store: &Store, patron: Option<Patron>, key: Option<String>) -> Result<Visitor> {
        let has_lists = key.as_deref().map(|key| sql::has_lists(store, &Owner::of_key(key))).transpose()?;
        Ok(Visitor { patron, key: key.filter(|_| has_lists == Some(true)) })
    }

    /// New lists go to the first.
    fn owners(&self) -> impl Iterator<Item = Owner> {
        self.patron.iter().map(Owner::of_patron).chain(self.key.as_deref().map(Owner::of_key))
    }

    /// Whether a new list would need a new key.
    pub fn is_new(&self) -> bool {
        self.owners().next().is_none()
    }

    /// The account's first, and within each the oldest first.
    pub fn lists(&self, store: &Store) -> Result<Vec<TitleList>> {
        Ok(self
            .owners()
            .map(|owner| sql::lists_of(store, &owner))
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    }

    /// One of their own.
    pub fn list(&self, store: &Store, id: u64) -> Result<TitleList> {
        sql::list(store, id)?
            .filter(|list| self.owners().any(|owner| owner == list.owner))
            .ok_or_else(no_such)
    }

    /// Someone new is given a key.
    pub fn create(&mut self, catalogue: &Catalogue, change: &Change, clock: Clock) -> Result<TitleList> {
        let (store, added) = (catalogue.store(), visible(catalogue, &change.add)?);
        let key = self.is_new().then(secret).transpose()?;
        let owner = self.owners().chain(key.as_deref().map(Owner::of_key)).next().ok_or_else(no_such)?;
        let transaction = store.sql().begin_write()?;
        check_room(store, &owner)?;
        let id = store.sql().next_number("title_lists")?;
        let empty = TitleList {
            id,
            name: String::new(),
            share_key: None,
            in_account: self.patron.is_some(),
            records: Vec::new(),
            owner,
        };
        let list = empty.changed(change, added)?;
        sql::put(store, &list, clock.seconds())?;
        transaction.commit()?;
        self.key = self.key.take().or(key);
        Ok(list)
    }

    /// Changes one of their own.
    pub fn change(&self, catalogue: &Catalogue, id: u64, change: &Change, clock: Clock) -> Result<TitleList> {
        let (store, added) = (catalogue.store(), visible(catalogue, &change.add)?);
        let transaction = store.sql().begin_write()?;
        let list = self.list(store, id)?.changed(change, added)?;
        sql::put(store, &list, clock.seconds())?;
        transaction.commit()?;
        Ok(list)
    }

    /// Moves a list of their key into their account. Signing in does not, since a browser may be a stranger's too.
    pub fn keep_in_account(&self, store: &Store, id: u64, clock: Clock) -> Result<()> {
        let Some(owner) = self.patron.as_ref().map(Owner::of_patron) else { return refused("sign in first") };
        let transaction = store.sql().begin_write()?;
        check_room(store, &owner)?;
        sql::put(store, &TitleList { owner, ..self.list(store, id)? }, clock.seconds())?;
        Ok(transaction.commit()?)
    }

    /// With a key's last list, its address is forgotten too.
    pub fn delete(&self, store: &Store, id: u64) -> Result<()> {
        let transaction = store.sql().begin_write()?;
        self.list(store, id)?;
        sql::delete(store, id)?;
        Ok(transaction.commit()?)
    }
}

impl TitleList {
    fn changed(mut self, change: &Change, added: Vec<RecordId>) -> Result<TitleList> {
        if let Some(name) = &change.name {
            printable(name).trim().clone_into(&mut self.name);
        }
        if self.name.is_empty() || self.name.chars().count() > LONGEST_NAME {
            return refused("a list needs a name of up to 100 characters");
        }
        // Merges may have taken it past the limit.
        let most = MOST_TITLES.max(self.records.len());
        self.records.retain(|id| !change.remove.contains(id));
        for id in added {
            self.records.extend((!self.records.contains(&id)).then_some(id));
        }
        if self.records.len() > most {
            return refused(TOO_LONG);
        }
        self.share_key = match change.shared {
            Some(true) if self.share_key.is_none() => Some(secret()?),
            Some(false) => None,
            _ => self.share_key,
        };
        Ok(self)
    }
}

const TOO_LONG: &str = "a list may have 1,000 titles at most";

/// The list that has been shared under this key.
pub fn shared(store: &Store, key: &str) -> Result<TitleList> {
    sql::shared(store, key)?.ok_or_else(no_such)
}

/// Forgets the lists without an account that have lain unchanged too long, and the addresses that were never confirmed.
pub fn forget_old(store: &Store, clock: Clock) -> Result<()> {
    sql::delete_old(
        store,
        clock.seconds() - SECONDS_KEPT,
        clock.seconds() - mail::SECONDS_TO_CONFIRM,
        &clock.day(0),
    )
}

/// Within a write transaction.
pub(crate) fn forget(store: &Store, owner: &Owner) -> Result<()> {
    sql::lists_of(store, owner)?.iter().try_for_each(|list| sql::delete(store, list.id))?;
    withdraw_mail(store, owner)
}

/// At a merge, the kept record joins each list that has the other. That one stays unseen, in case the merge is undone.
pub(crate) fn pass_on(store: &Store, from: RecordId, to: RecordId) -> Result<()> {
    sql::add_beside(store, from, to)
}

pub(crate) fn withdraw_mail(store: &Store, owner: &Owner) -> Result<()> {
    outbox::withdraw(store, &owner.topic())
}

pub(crate) fn change_owner(store: &Store, old: &Owner, new: &Owner) -> Result<()> {
    sql::change_owner(store, old, new)?;
    outbox::change_topic(store, &old.topic(), &new.topic())
}

fn check_room(store: &Store, owner: &Owner) -> Result<()> {
    let is_full = sql::lists_of(store, owner)?.len() >= MOST_LISTS;
    if is_full { refused("one person may have 50 lists; delete one first") } else { Ok(()) }
}

fn visible(catalogue: &Catalogue, ids: &[RecordId]) -> Result<Vec<RecordId>> {
    if ids.len() > MOST_TITLES {
        return refused(TOO_LONG);
    }
    Ok(catalogue.hits(ids)?.into_iter().map(|hit| hit.id).collect())
}

fn no_such() -> ServiceError {
    ServiceError::NotFound("such list".to_owned())
}
