//! The people who get notices: signing up, confirming an address, and stopping.

use carrel_query::Catalogue;
use carrel_store::Store;

use super::sql;
use super::{Draft, Saved, Standing, State, Surveyed, no_such};
use crate::circulation::patrons::{self, Patron};
use crate::common::links;
use crate::locale::Locale;
use crate::outbox::{self, Letter};
use crate::{Clock, Result, ServiceError, secret};

const LIBRARY: u64 = 0;
const MOST_SEARCHES: usize = 100;
/// Nobody can have more mail than this sent to an address that does not answer.
const MOST_UNCONFIRMED: usize = 3;
const DAYS_TO_CONFIRM: i32 = 7;

/// Whoever has the secret may read the notices and remove the searches.
pub struct Subscriber {
    pub(super) id: u64,
    /// The key in the addresses of their page and feed.
    pub secret: String,
    /// The tag of the language in which they last left or confirmed a search.
    pub(super) language: Option<String>,
}

/// Where a patron wants notices.
pub enum SignUp<'a> {
    /// At an address, once it is confirmed.
    Email(&'a str),
    /// At the address that the library has for this patron, who is signed in.
    Account(&'a Patron),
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
    locale: &Locale,
    clock: Clock,
) -> Result<(Saved, Option<Subscriber>)> {
    let (store, surveyed) = (catalogue.store(), Surveyed::of(catalogue, draft, false)?);
    let transaction = store.sql().begin_write()?;
    let (subscriber, confirmation) = match way {
        SignUp::Email(address) => (Subscriber::at(store, address)?, Some(secret()?)),
        SignUp::Account(patron) => {
            let lacking = || {
                ServiceError::Refused(
                    "the library has no e-mail address of your own; give one here".to_owned(),
                )
            };
            (Subscriber::at(store, patrons::own_address(store, patron)?.ok_or_else(lacking)?)?, None)
        }
        SignUp::Feed => (Subscriber::add(store, None, None)?, None),
        SignUp::Beside(secret) => (Subscriber::with_secret(store, secret)?, None),
    };
    let own = sql::searches_left_by(store, subscriber.id)?;
    let is_same = |search: &&Standing| {
        (search.state, search.kind) == (State::Active, draft.kind)
            && search.saved_query().as_ref() == Some(&draft.query)
    };
    // A second click must not double the notices.
    if let Some(same) = own.iter().find(is_same).filter(|_| matches!(way, SignUp::Account(_))) {
        if draft.is_daily {
            sql::set_daily(store, same.id, true)?;
        }
        let saved = Saved { search: super::get(store, same.id)?, matching_now: surveyed.matching.len() };
        transaction.commit()?;
        return Ok((saved, Some(subscriber)));
    }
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
    match &confirmation {
        Some(confirmation) => {
            outbox::queue(store, &request_to_confirm(store, &saved.search, confirmation, locale)?, clock)?
        }
        None if matches!(way, SignUp::Account(_)) => sql::set_language(store, subscriber.id, &locale.tag)?,
        None => {}
    }
    transaction.commit()?;
    Ok((saved, confirmation.is_none().then_some(subscriber)))
}

/// It does not quote the search, or a stranger could have any text mailed in the library's name.
fn request_to_confirm(
    store: &Store,
    search: &Standing,
    confirmation: &str,
    locale: &Locale,
) -> Result<Letter> {
    let (library, site) = (store.settings().library_name(), links::site(store)?);
    let (request, otherwise) =
        (locale.counted("confirm-search-request", DAYS_TO_CONFIRM), locale.text("confirm-search-otherwise"));
    Ok(Letter {
        topic: confirmation_topic(search),
        recipient: search.email.clone().unwrap_or_default(),
        subject: locale.text("confirm-search").to_owned(),
        body: format!("{request}\n\n{site}/alerts/confirm/{confirmation}\n\n{otherwise}\n\n-- \n{library}\n"),
        html: None,
        unsubscribe: None,
    })
}

fn confirmation_topic(search: &Standing) -> String {
    format!("confirmation {}", search.id)
}

/// Also forgets each subscriber who is left without a search.
pub(super) fn forget_unconfirmed(store: &Store, clock: Clock) -> Result<()> {
    let transaction = store.sql().begin_write()?;
    for search in sql::unconfirmed_before(store, &clock.day(-DAYS_TO_CONFIRM))? {
        sql::erase_search(store, &search)?;
        outbox::withdraw(store, &confirmation_topic(&search))?;
    }
    sql::delete_idle_subscribers(store, LIBRARY)?;
    Ok(transaction.commit()?)
}

impl Confirmation {
    /// Of the search whose link has this secret.
    pub fn with_secret(store: &Store, secret: &str) -> Result<Confirmation> {
        let search = sql::search_to_confirm(store, secret)?;
        search
            .map(Confirmation)
            .ok_or_else(|| ServiceError::NotFound("such search any more; please leave it again".to_owned()))
    }

    /// Doing it twice does no harm.
    pub fn confirm(self, store: &Store, locale: &Locale) -> Result<Subscriber> {
        sql::set_language(store, self.0.subscriber, &locale.tag)?;
        sql::confirm_search(store, self.0.id)?;
        Subscriber::numbered(store, self.0.subscriber)
    }
}

impl Subscriber {
    /// The subscriber whose page has this key.
    pub fn with_secret(store: &Store, secret: &str) -> Result<Subscriber> {
        sql::subscriber_with_secret(store, secret)?
            .ok_or_else(|| ServiceError::NotFound("such list of searches".to_owned()))
    }

    pub(crate) fn known_at(store: &Store, address: &str) -> Result<Option<Subscriber>> {
        sql::subscriber_at(store, address)
    }

    /// The one who gets the notices of this search.
    pub fn of(store: &Store, search: &Standing) -> Result<Subscriber> {
        Subscriber::numbered(store, search.subscriber)
    }

    /// Whether it stands for the library's own searches.
    pub fn is_library(&self) -> bool {
        self.id == LIBRARY
    }

    /// Its number in the store.
    pub fn number(&self) -> u64 {
        self.id
    }

    /// Of the page with their searches. The feed and the matched records lie below it.
    pub fn path(&self) -> String {
        format!("/alerts/{}", self.secret)
    }

    /// Less those that someone may have left in their name.
    pub fn searches(&self, store: &Store) -> Result<Vec<Standing>> {
        sql::confirmed_searches_of(store, self.id)
    }

    /// Removes one of their searches.
    pub fn remove(&self, store: &Store, id: u64) -> Result<Standing> {
        self.check_is_own(store, id)?;
        super::remove(store, id)
    }

    /// Has one of their searches run daily, or weekly.
    pub fn set_daily(&self, store: &Store, id: u64, is_daily: bool) -> Result<Standing> {
        self.check_is_own(store, id)?;
        sql::set_daily(store, id, is_daily)?;
        super::get(store, id)
    }

    fn check_is_own(&self, store: &Store, id: u64) -> Result<()> {
        sql::search(store, id)?
            .filter(|search| search.subscriber == self.id)
            .map(drop)
            .ok_or_else(|| no_such(id))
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
        sql::move_staff_searches(store, self.id, Subscriber::library(store)?.id)?;
        for search in sql::searches_of(store, self.id)? {
            sql::erase_search(store, &search)?;
            outbox::withdraw(store, &confirmation_topic(&search))?;
        }
        sql::delete_subscriber(store, self.id)?;
        outbox::withdraw(store, &self.topic())?;
        Ok(store.erase_later(&["subscribers", "standing_searches"])?)
    }

    /// The old address, and the links that were mailed to it, are forgotten. Must be called in a write transaction.
    pub(crate) fn move_to(self, store: &Store, address: &str) -> Result<()> {
        if !address.is_empty() {
            let new = Subscriber::at(store, address)?;
            sql::move_confirmed_searches(store, self.id, new.id)?;
            self.language.as_ref().map(|language| sql::set_language(store, new.id, language)).transpose()?;
        }
        self.forget(store)
    }

    pub(super) fn topic(&self) -> String {
        format!("digest {}", self.id)
    }

    pub(super) fn numbered(store: &Store, id: u64) -> Result<Subscriber> {
        sql::subscriber(store, id)?.ok_or_else(|| ServiceError::NotFound("such subscriber".to_owned()))
    }

    /// This and the next two must be called in a write transaction.
    pub(super) fn library(store: &Store) -> Result<Subscriber> {
        sql::subscriber(store, LIBRARY)?.map_or_else(|| Subscriber::add(store, Some(LIBRARY), None), Ok)
    }

    pub(super) fn at(store: &Store, address: &str) -> Result<Subscriber> {
        let address = outbox::checked_address(address)?;
        Subscriber::known_at(store, &address)?
            .map_or_else(|| Subscriber::add(store, None, Some(&address)), Ok)
    }

    fn add(store: &Store, id: Option<u64>, address: Option<&str>) -> Result<Subscriber> {
        let (id, secret) = (id.map_or_else(|| store.sql().next_number("subscribers"), Ok)?, secret()?);
        sql::add_subscriber(store, id, address, &secret)?;
        Ok(Subscriber { id, secret, language: None })
    }
}
