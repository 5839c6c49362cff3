//! Standing searches: kept, and held against every later change to the records.

mod digest;
mod known;
mod like;
mod notices;
mod rereading;
mod run;
mod subscribers;

use carrel_query::{Catalogue, Wanted};
use carrel_store::{RecordFile, RecordId, Row, Sequence, Store, StoreError, Value, params};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::accounts::{Account, Role};
use crate::matching::COMPARED;
use crate::{Clock, Result, ServiceError};
pub use like::wanted_like;
pub use notices::{Notice, Selection, notices, shown_notices};
pub(crate) use run::reported_to_staff;
pub use run::{Failed, Reported, Run, run};
pub use subscribers::{Confirmation, SignUp, Subscriber, sign_up};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Reports every record that comes to match.
    #[default]
    Follow,
    /// Reports once and closes, or else goes out of date.
    UntilFound,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    /// Its address has not been confirmed yet.
    Unconfirmed,
    Active,
    Found,
    OutOfDate,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Standing {
    pub id: u64,
    /// The search, on one line.
    pub request: String,
    pub kind: Kind,
    pub state: State,
    /// Whether staff left it. Only then does it cover `copy`.
    pub staff: bool,
    pub email: Option<String>,
    pub saved_on: String,
    /// The last day of an until-found search.
    pub expires_on: Option<String>,
    pub closed_on: Option<String>,
    /// How many records it has reported.
    pub reported: u64,
    /// Why it could not be run the last time.
    pub failure: Option<String>,
    #[serde(skip)]
    wanted: String,
    #[serde(skip)]
    subscriber: u64,
    #[serde(skip)]
    checked_through: Sequence,
    /// The version of the search box's reading by which its known records were found.
    #[serde(skip)]
    reading: Option<String>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Saved {
    #[serde(flatten)]
    pub search: Standing,
    /// How many records match already. They are never reported.
    pub matching_now: usize,
}

/// A search to keep.
pub struct Draft {
    pub wanted: Wanted,
    pub kind: Kind,
    /// For an until-found search, instead of the holding period in the settings.
    pub days: Option<u16>,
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
    pub fn until_found_if(is_so: bool) -> Kind {
        if is_so { Kind::UntilFound } else { Kind::Follow }
    }
}

impl State {
    const ALL: [State; 4] = [State::Unconfirmed, State::Active, State::Found, State::OutOfDate];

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
        let closed_on = self.closed_on.as_deref().unwrap_or_default();
        match (self.state, &self.expires_on) {
            (State::Unconfirmed, _) => "waiting for its address to be confirmed".to_owned(),
            (State::Active, None) => format!("followed since {}", self.saved_on),
            (State::Active, Some(day)) => format!("waiting until {day}"),
            (State::Found, _) => format!("found on {closed_on}"),
            (State::OutOfDate, _) => format!("out of date since {closed_on}"),
        }
    }

    fn read(row: Row<'_>) -> Result<Standing, StoreError> {
        let (wanted, expires_on, state): (String, Option<String>, _) =
            (row.get(1)?, row.get(2)?, row.text(3)?);
        let described = serde_json::from_str(&wanted).map(|wanted: Wanted| wanted.description());
        Ok(Standing {
            id: row.get(0)?,
            request: described.unwrap_or_else(|_| "(cannot be read)".to_owned()),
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
            expires_on,
            wanted,
        })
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

pub fn list(store: &Store) -> Result<Vec<Standing>> {
    searches(store, "1 = 1", &[])
}

pub fn get(store: &Store, id: u64) -> Result<Standing> {
    searches(store, "s.id = $1", params![id])?.pop().ok_or_else(|| no_such(id))
}

/// Deletes it with its notices. Its number is not used again.
pub fn remove(store: &Store, id: u64) -> Result<Standing> {
    let transaction = store.sql().begin_write()?;
    let search = get(store, id)?;
    erase(store, &search)?;
    transaction.commit()?;
    Ok(search)
}

/// What patrons look for is not for all staff to see.
pub fn is_open_to(search: &Standing, account: &Account) -> bool {
    search.staff || account.may_act_as(Role::Administrator)
}

pub fn remove_as(store: &Store, id: u64, account: &Account) -> Result<Standing> {
    if is_open_to(&get(store, id)?, account) { remove(store, id) } else { Err(no_such(id)) }
}

fn no_such(id: u64) -> ServiceError {
    ServiceError::NotFound(format!("standing search {id}"))
}

fn erase(store: &Store, search: &Standing) -> Result<()> {
    for sql in [
        "DELETE FROM standing_known WHERE search = $1",
        "DELETE FROM standing_notices WHERE search = $1",
        "DELETE FROM standing_searches WHERE id = $1",
    ] {
        store.sql().execute(sql, params![search.id])?;
    }
    Ok(())
}

/// `condition` may name the search as `s`.
fn searches(store: &Store, condition: &str, parameters: &[Value<'_>]) -> Result<Vec<Standing>> {
    let sql = format!(
        "SELECT s.id, wanted, expires_on, state, is_staff, address, saved_on, closed_on, failure, subscriber, checked_through,
                (SELECT CAST(coalesce(sum(records), 0) AS BIGINT) FROM standing_notices WHERE search = s.id), reading
         FROM standing_searches s JOIN subscribers ON subscribers.id = subscriber WHERE {condition} ORDER BY s.id"
    );
    Ok(store.sql().all(&sql, parameters, Standing::read)?)
}

impl<'a> Surveyed<'a> {
    fn of(catalogue: &Catalogue, draft: &'a Draft, is_staff: bool) -> Result<Surveyed<'a>> {
        let (through, matching) = match &draft.wanted.like {
            None => catalogue.all_matching(&draft.wanted.search(catalogue.profile())?, is_staff)?,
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
        let wanted = serde_json::json!(self.draft.wanted).to_string();
        store.sql().execute(
            "INSERT INTO standing_searches (id, subscriber, wanted, is_staff, state, saved_on, expires_on, checked_through, confirmation, reading)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)",
            params![id, subscriber, &wanted, self.is_staff, state.name(), &clock.day(0), expires_on.as_ref(), self.through, confirmation, &self.reading],
        )?;
        known::add(store, id, &self.matching)?;
        Ok(Saved { search: get(store, id)?, matching_now: self.matching.len() })
    }
}
