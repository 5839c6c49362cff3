//! The people who get notices: signing up, confirming an address, and stopping.

use carrel_query::Catalogue;
use carrel_store::{Store, Value, params};

use super::{Draft, Saved, Standing, State, Surveyed, erase, no_such, searches};
use crate::outbox::{self, Letter};
use crate::{Clock, Result, ServiceError, links, secret};

const LIBRARY: u64 = 0;
const MOST_SEARCHES: usize = 100;
/// Nobody can have more mail than this sent to an address that does not answer.
const MOST_UNCONFIRMED: usize = 3;
const DAYS_TO_CONFIRM: i32 = 7;

/// Whoever has the secret may read the notices and remove the searches.
pub struct Subscriber {
    pub(super) id: u64,
    pub secret: String,
}

/// Where a patron wants notices.
pub enum SignUp<'a> {
    /// At an address, once it is confirmed.
    Email(&'a str),
    /// In a new feed only.
    Feed,
    /// With those of the subscriber who has this secret.
    Beside(&'a str),
}

/// The search that a mailed link is about.
pub struct Confirmation(pub Standing);

/// Keeps a patron's search. The subscriber is not given for an address, as anybody may have typed it.
pub fn sign_up(
    catalogue: &Catalogue,
    draft: &Draft,
    way: SignUp<'_>,
    clock: Clock,
) -> Result<(Saved, Option<Subscriber>)> {
    let (store, surveyed) = (catalogue.store(), Surveyed::of(catalogue, draft, false)?);
    let transaction = store.sql().begin_write()?;
    let (subscriber, confirmation) = match way {
        SignUp::Email(address) => (Subscriber::at(store, address)?, Some(secret()?)),
        SignUp::Feed => (Subscriber::add(store, None, None)?, None),
        SignUp::Beside(secret) => (Subscriber::with_secret(store, secret)?, None),
    };
    let own = searches(store, "subscriber = $1 AND is_staff = 0", params![subscriber.id])?;
    let count = |state: State| own.iter().filter(|search| search.state == state).count();
    if count(State::Active) >= MOST_SEARCHES {
        return Err(ServiceError::TooMany(format!(
            "one person may have {MOST_SEARCHES} searches; remove one first"
        )));
    }
    if confirmation.is_some() && count(State::Unconfirmed) >= MOST_UNCONFIRMED {
        let reason = "this address has been asked to confirm three searches already; use a link in those messages first";
        return Err(ServiceError::TooMany(reason.to_owned()));
    }
    let saved = surveyed.save(store, subscriber.id, confirmation.as_deref(), clock)?;
    if let Some(confirmation) = &confirmation {
        outbox::queue(store, &request_to_confirm(store, &saved.search, confirmation)?, clock)?;
    }
    transaction.commit()?;
    Ok((saved, confirmation.is_none().then_some(subscriber)))
}

/// It does not quote the search, or a stranger could have any text mailed in the library's name.
fn request_to_confirm(store: &Store, search: &Standing, confirmation: &str) -> Result<Letter> {
    let (library, site) = (store.settings().library_name(), links::site(store)?);
    Ok(Letter {
        topic: confirmation_topic(search),
        recipient: search.email.clone().unwrap_or_default(),
        subject: "Confirm your search".to_owned(),
        body: format!(
            "Someone asked us to write to this address about new titles that match a search.\n\
             If it was you, please confirm it within {DAYS_TO_CONFIRM} days:\n\n{site}/alerts/confirm/{confirmation}\n\n\
             If it was not, do nothing, and you will get no notices.\n\n-- \n{library}\n"
        ),
        unsubscribe: None,
    })
}

fn confirmation_topic(search: &Standing) -> String {
    format!("confirmation {}", search.id)
}

/// Also forgets each subscriber who is left without a search.
pub(super) fn forget_unconfirmed(store: &Store, clock: Clock) -> Result<()> {
    let transaction = store.sql().begin_write()?;
    for search in searches(
        store,
        "state = $1 AND saved_on < $2",
        params![State::Unconfirmed.name(), &clock.day(-DAYS_TO_CONFIRM)],
    )? {
        erase(store, &search)?;
        outbox::withdraw(store, &confirmation_topic(&search))?;
    }
    let sql =
        "DELETE FROM subscribers WHERE id <> $1 AND id NOT IN (SELECT subscriber FROM standing_searches)";
    store.sql().execute(sql, params![LIBRARY])?;
    Ok(transaction.commit()?)
}

impl Confirmation {
    pub fn with_secret(store: &Store, secret: &str) -> Result<Confirmation> {
        let search = searches(store, "confirmation = $1", params![secret])?.pop();
        search
            .map(Confirmation)
            .ok_or_else(|| ServiceError::NotFound("such search any more; please leave it again".to_owned()))
    }

    /// Doing it twice does no harm.
    pub fn confirm(self, store: &Store) -> Result<Subscriber> {
        let sql = "UPDATE standing_searches SET state = $1 WHERE id = $2 AND state = $3";
        store.sql().execute(sql, params![State::Active.name(), self.0.id, State::Unconfirmed.name()])?;
        Subscriber::numbered(store, self.0.subscriber)
    }
}

impl Subscriber {
    pub fn with_secret(store: &Store, secret: &str) -> Result<Subscriber> {
        Subscriber::with(store, "secret", secret.into())?
            .ok_or_else(|| ServiceError::NotFound("such list of searches".to_owned()))
    }

    pub(crate) fn known_at(store: &Store, address: &str) -> Result<Option<Subscriber>> {
        Subscriber::with(store, "address_key", Value::Text(&address.to_lowercase()))
    }

    /// The one who gets the notices of this search.
    pub fn of(store: &Store, search: &Standing) -> Result<Subscriber> {
        Subscriber::numbered(store, search.subscriber)
    }

    pub fn is_library(&self) -> bool {
        self.id == LIBRARY
    }

    pub fn number(&self) -> u64 {
        self.id
    }

    /// Of the page with their searches. The feed and the matched records lie below it.
    pub fn path(&self) -> String {
        format!("/alerts/{}", self.secret)
    }

    /// Less those that someone may have left in their name.
    pub fn searches(&self, store: &Store) -> Result<Vec<Standing>> {
        searches(store, "subscriber = $1 AND state <> $2", params![self.id, State::Unconfirmed.name()])
    }

    pub fn remove(&self, store: &Store, id: u64) -> Result<Standing> {
        super::get(store, id)
            .ok()
            .filter(|search| search.subscriber == self.id)
            .ok_or_else(|| no_such(id))?;
        super::remove(store, id)
    }

    /// Forgets the address and the searches. Those left by staff are library work, and pass to the library.
    pub fn stop(self, store: &Store) -> Result<()> {
        if self.is_library() {
            return Err(ServiceError::Refused(
                "the library's own searches are removed one by one".to_owned(),
            ));
        }
        let transaction = store.sql().begin_write()?;
        self.forget(store)?;
        Ok(transaction.commit()?)
    }

    /// Within a write transaction.
    pub(crate) fn forget(self, store: &Store) -> Result<()> {
        let sql = "UPDATE standing_searches SET subscriber = $1 WHERE subscriber = $2 AND is_staff = 1";
        store.sql().execute(sql, params![Subscriber::library(store)?.id, self.id])?;
        for search in searches(store, "subscriber = $1", params![self.id])? {
            erase(store, &search)?;
            outbox::withdraw(store, &confirmation_topic(&search))?;
        }
        store.sql().execute("DELETE FROM subscribers WHERE id = $1", params![self.id])?;
        outbox::withdraw(store, &self.topic())?;
        Ok(store.erase_later(&["subscribers", "standing_searches"])?)
    }

    /// The old address, and the links that were mailed to it, are forgotten. Must be called in a write transaction.
    pub(crate) fn move_to(self, store: &Store, address: &str) -> Result<()> {
        if !address.is_empty() {
            let sql = "UPDATE standing_searches SET subscriber = $1 WHERE subscriber = $2 AND state <> $3";
            store.sql().execute(
                sql,
                params![Subscriber::at(store, address)?.id, self.id, State::Unconfirmed.name()],
            )?;
        }
        self.forget(store)
    }

    pub(super) fn topic(&self) -> String {
        format!("digest {}", self.id)
    }

    pub(super) fn numbered(store: &Store, id: u64) -> Result<Subscriber> {
        Subscriber::with(store, "id", id.into())?
            .ok_or_else(|| ServiceError::NotFound("such subscriber".to_owned()))
    }

    /// This and the next two must be called in a write transaction.
    pub(super) fn library(store: &Store) -> Result<Subscriber> {
        Subscriber::with(store, "id", LIBRARY.into())?
            .map_or_else(|| Subscriber::add(store, Some(LIBRARY), None), Ok)
    }

    pub(super) fn at(store: &Store, address: &str) -> Result<Subscriber> {
        let address = outbox::checked_address(address)?;
        Subscriber::known_at(store, &address)?
            .map_or_else(|| Subscriber::add(store, None, Some(&address)), Ok)
    }

    fn add(store: &Store, id: Option<u64>, address: Option<&str>) -> Result<Subscriber> {
        let (id, secret) = (id.map_or_else(|| store.sql().next_number("subscribers"), Ok)?, secret()?);
        store.sql().execute(
            "INSERT INTO subscribers (id, address, address_key, secret) VALUES ($1, $2, $3, $4)",
            params![id, address, address.map(str::to_lowercase).as_ref(), &secret],
        )?;
        Ok(Subscriber { id, secret })
    }

    fn with(store: &Store, column: &'static str, value: Value<'_>) -> Result<Option<Subscriber>> {
        let sql = format!("SELECT id, secret FROM subscribers WHERE {column} = $1");
        Ok(store
            .sql()
            .first(&sql, &[value], |row| Ok(Subscriber { id: row.get(0)?, secret: row.get(1)? }))?)
    }
}
