//! Standing searches: kept, and held against every later change to the records.

mod digest;
mod known;
mod like;
mod notices;
mod preview;
mod rereading;
mod run;
mod sql;
mod subscribers;

use carrel_query::{Catalogue, SavedQuery};
use carrel_store::{RecordFile, RecordId, Sequence, Store};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::accounts::{Account, Role};
use crate::locale::{Locale, Locales};
use crate::matching::COMPARED;
use crate::{Clock, Result, ServiceError};
pub use like::query_like;
pub use notices::{Notice, Selection, shown_notices};
pub use preview::{PREVIEW_DAYS, preview};
pub(crate) use run::reported_to_staff;
pub use run::{Failed, Reported, Run, run, run_daily, run_daily_if_due};
pub use sql::notices;
pub use subscribers::{Confirmation, SignUp, Subscriber, sign_up};

/// How long a standing search goes on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Reports every record that comes to match.
    #[default]
    Follow,
    /// Reports once and closes, or else goes out of date.
    UntilFound,
}

/// Whether a standing search is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    /// Its address has not been confirmed yet.
    Unconfirmed,
    /// It is run.
    Active,
    /// It has closed with a find.
    Found,
    /// It has closed without one.
    OutOfDate,
}

/// A standing search.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Standing {
    /// Its number.
    pub id: u64,
    /// The search, on one line.
    #[serde(rename = "request")]
    pub query_text: String,
    /// How long it goes on.
    pub kind: Kind,
    /// Whether a server runs it every day, and not only in the weekly routine.
    pub daily: bool,
    /// Whether it is run.
    pub state: State,
    /// Whether staff left it. Only then does it cover `copy`.
    pub staff: bool,
    /// Where its notices go.
    pub email: Option<String>,
    pub(crate) saved_on: String,
    /// The last day of an until-found search.
    pub expires_on: Option<String>,
    pub(crate) closed_on: Option<String>,
    /// How many records it has reported.
    pub reported: u64,
    /// Why it could not be run the last time.
    pub failure: Option<String>,
    #[serde(skip)]
    query: String,
    #[serde(skip)]
    subscriber: u64,
    #[serde(skip)]
    checked_through: Sequence,
    /// The version of the search box's reading by which its known records were found.
    #[serde(skip)]
    reading: Option<String>,
}

/// A search that has just been kept.
#[derive(Debug, Serialize, ToSchema)]
pub struct Saved {
    /// The search.
    #[serde(flatten)]
    pub search: Standing,
    /// How many records match already. They are never reported.
    pub matching_now: usize,
}

/// A search to keep.
pub struct Draft {
    /// What it looks for.
    pub query: SavedQuery,
    /// How long it goes on.
    pub kind: Kind,
    /// For an until-found search, instead of the holding period in the settings.
    pub days: Option<u16>,
    /// Whether a server runs it every day, and not only in the weekly routine.
    pub is_daily: bool,
}

/// A draft with what it matches at one place in the change log.
struct Surveyed<'a> {
    draft: &'a Draft,
    is_staff: bool,
    through: Sequence,
    reading: String,
    matching: Vec<RecordId>,
}

impl Kind {
    /// For a flag or a tick box.
    pub fn until_found_if(is_so: bool) -> Kind {
        if is_so { Kind::UntilFound } else { Kind::Follow }
    }
}

impl State {
    const ALL: [State; 4] = [State::Unconfirmed, State::Active, State::Found, State::OutOfDate];

    /// As JSON and the store spell it.
    pub fn name(self) -> &'static str {
        ["unconfirmed", "active", "found", "out-of-date"][self as usize]
    }
}

impl Standing {
    /// Staff may leave a search for a reader, so what is mailed never has hidden records.
    fn sees_hidden(&self) -> bool {
        self.staff && self.email.is_none()
    }

    /// What it is doing, in a few words.
    pub fn status(&self) -> String {
        self.status_in(&Locales::built_in().all[0])
    }

    /// The same in this language.
    pub fn status_in(&self, locale: &Locale) -> String {
        let closed_on = self.closed_on.as_deref().unwrap_or_default();
        match (self.state, &self.expires_on) {
            (State::Unconfirmed, _) => locale.text("standing-unconfirmed").to_owned(),
            (State::Active, None) => locale.with("standing-followed", "day", &self.saved_on),
            (State::Active, Some(day)) => locale.with("standing-waiting", "day", day),
            (State::Found, _) => locale.with("standing-found", "day", closed_on),
            (State::OutOfDate, _) => locale.with("standing-out-of-date", "day", closed_on),
        }
    }

    /// As `query_text`, in this language.
    pub fn description(&self, locale: &Locale) -> String {
        let query = (!locale.is_english()).then(|| self.saved_query()).flatten();
        query.map_or_else(|| self.query_text.clone(), |query| locale.describe(&query))
    }

    fn saved_query(&self) -> Option<SavedQuery> {
        serde_json::from_str(&self.query).ok()
    }
}

/// Keeps a search for staff, who vouch for the address. Without one, its notices are the library's own.
pub fn add(catalogue: &Catalogue, draft: &Draft, email: Option<&str>, clock: Clock) -> Result<Saved> {
    let (store, surveyed) = (catalogue.store(), Surveyed::of(catalogue, draft, true)?);
    let transaction = store.sql().begin_write()?;
    let subscriber =
        email.map_or_else(|| Subscriber::library(store), |email| Subscriber::at(store, email))?;
    let saved = surveyed.save(store, subscriber.id, None, clock)?;
    transaction.commit()?;
    Ok(saved)
}

/// All of them, the oldest first.
pub fn list(store: &Store) -> Result<Vec<Standing>> {
    sql::searches(store)
}

/// The search with this number.
pub fn get(store: &Store, id: u64) -> Result<Standing> {
    sql::search(store, id)?.ok_or_else(|| no_such(id))
}

/// Deletes it with its notices. Its number is not used again.
pub fn remove(store: &Store, id: u64) -> Result<Standing> {
    let transaction = store.sql().begin_write()?;
    let search = get(store, id)?;
    sql::erase_search(store, &search)?;
    transaction.commit()?;
    Ok(search)
}

/// What patrons look for is not for all staff to see.
pub fn is_open_to(search: &Standing, account: &Account) -> bool {
    search.staff || account.may_act_as(Role::Administrator)
}

/// Removes it, if this member of staff may.
pub fn remove_as(store: &Store, id: u64, account: &Account) -> Result<Standing> {
    if is_open_to(&get(store, id)?, account) { remove(store, id) } else { Err(no_such(id)) }
}

fn no_such(id: u64) -> ServiceError {
    ServiceError::NotFound(format!("standing search {id}"))
}

impl<'a> Surveyed<'a> {
    fn of(catalogue: &Catalogue, draft: &'a Draft, is_staff: bool) -> Result<Surveyed<'a>> {
        let (through, matching) = match &draft.query.like {
            None => catalogue.all_matching(&draft.query.search(catalogue.profile())?, is_staff)?,
            Some(_) if !is_staff => {
                return Err(ServiceError::Refused("only staff can wait for copy".to_owned()));
            }
            Some(like) => {
                let through = catalogue.changed_after(Sequence::MAX)?.through();
                let similar = |profile: &_| catalogue.similar(profile, RecordFile::Copy, COMPARED);
                (through, like::candidates(catalogue.store(), like, similar)?)
            }
        };
        Ok(Surveyed { draft, is_staff, through, reading: catalogue.reading_version(), matching })
    }

    /// Must be called in a write transaction.
    fn save(
        &self,
        store: &Store,
        subscriber: u64,
        confirmation: Option<&str>,
        clock: Clock,
    ) -> Result<Saved> {
        let id = store.sql().next_number("standing_searches")?;
        let state = if confirmation.is_some() { State::Unconfirmed } else { State::Active };
        let days = self.draft.days.unwrap_or(store.settings().standing.holding_days);
        let expires_on = (self.draft.kind == Kind::UntilFound).then(|| clock.day(days.into()));
        sql::add_search(
            store,
            id,
            subscriber,
            self,
            state,
            (&clock.day(0), expires_on.as_ref()),
            confirmation,
        )?;
        known::add(store, id, &self.matching)?;
        Ok(Saved { search: get(store, id)?, matching_now: self.matching.len() })
    }
}
