//! All that the library has of one patron, and what patrons can do for themselves.

use carrel_query::Catalogue;
use carrel_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Desk;
use super::fines::{self, Fine, Receipt};
use super::holds::{self, Hold};
use super::loans::{self, Loan, Scanned};
use super::patrons::{self, Patron};
use super::sql;
use crate::acquisitions::{Progress, Request, register};
use crate::common::input::refused;
use crate::locale::Argument::Text;
use crate::locale::Locale;
use crate::standing::{Standing, Subscriber};
use crate::{Actor, Amount, Clock, Result};

/// What staff see too.
#[derive(Serialize, ToSchema)]
pub struct PatronAccount {
    /// Whose it is.
    #[serde(flatten)]
    pub patron: Patron,
    /// The soonest due first.
    pub loans: Vec<Loan>,
    /// The oldest first.
    pub holds: Vec<Hold>,
    /// Those that are open.
    pub fines: Vec<Fine>,
    /// Their sum.
    pub owed: Amount,
    /// The latest first.
    pub receipts: Vec<Receipt>,
}

/// An account as its own patron sees it.
#[derive(Serialize, ToSchema)]
pub struct OwnAccount {
    /// What staff see of it too.
    #[serde(flatten)]
    pub account: PatronAccount,
    /// The latest 200 loans, if the patron has chosen to keep them.
    pub history: Vec<Loan>,
    /// The books that they have suggested or requested.
    pub requests: Vec<Progress>,
    /// The standing searches of the patron's e-mail address, and the path of their page.
    pub searches: Vec<Standing>,
    /// The page of their standing searches, if they have any.
    pub searches_path: Option<String>,
}

/// What patrons can do for themselves.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Wish {
    /// These two take a barcode.
    Borrow(String),
    /// Renews the loan of this barcode.
    Renew(String),
    /// Places a hold.
    Hold {
        /// The title's id.
        record: u64,
        /// Needed where the title has several.
        #[serde(default)]
        volume: String,
    },
    /// Cancels the hold with this id.
    CancelHold(u64),
    /// Saying no forgets what has been kept.
    KeepHistory(bool),
}

/// The account of this card.
pub fn of(store: &Store, id: &str) -> Result<PatronAccount> {
    store.snapshot(|| {
        let patron = patrons::get(store, id)?;
        let (id, fines) = (&patron.id, fines::of_patron(store, &patron.id)?);
        let (loans, holds, receipts) =
            (loans::of_patron(store, id)?, holds::of_patron(store, id)?, fines::receipts_of(store, id)?);
        Ok(PatronAccount {
            owed: fines.iter().map(|fine| fine.open).sum(),
            patron,
            loans,
            holds,
            fines,
            receipts,
        })
    })
}

/// With what only the patron is shown.
pub fn own(store: &Store, patron: &Patron) -> Result<OwnAccount> {
    let subscriber = patrons::subscriber_of(store, patron)?;
    let mut account = of(store, &patron.id)?;
    account.patron.note.clear();
    Ok(OwnAccount {
        account,
        history: sql::past_loans(store, &patron.id)?,
        requests: register::of_patron(store, &patron.id)?.iter().map(Request::progress).collect(),
        searches: subscriber.as_ref().map_or(Ok(Vec::new()), |subscriber| subscriber.searches(store))?,
        searches_path: subscriber.as_ref().map(Subscriber::path),
    })
}

/// Says what has been done, in words that name nobody else.
pub fn grant(
    catalogue: &Catalogue,
    Patron { id, .. }: &Patron,
    wish: &Wish,
    locale: &Locale,
    clock: Clock,
) -> Result<String> {
    let actor = &Actor::named("the patron", clock);
    // The desk's own message says more, such as a fine, but only in English.
    let lent = |scan: Scanned| match scan.due.filter(|_| !locale.is_english()) {
        Some(due) => locale.format("lent-until", &[("title", Text(&scan.title)), ("day", Text(&due))]),
        None => scan.message,
    };
    Ok(match wish {
        Wish::Borrow(_) if !catalogue.store().settings().circulation.self_service => {
            return refused("books are lent at the desk here");
        }
        Wish::Borrow(barcode) => lent(loans::issue(catalogue, id, barcode, None, false, actor)?),
        Wish::Renew(barcode) => lent(loans::renew(catalogue, barcode, Some(id), None, actor)?),
        Wish::Hold { record, volume } => {
            let hold = holds::place(catalogue, id, *record, volume, actor)?;
            locale.format("hold-placed", &[("title", Text(&hold.title)), ("number", Text(&hold.place))])
        }
        Wish::CancelHold(hold) => {
            locale.with("hold-cancelled", "title", holds::cancel(catalogue, *hold, Some(id), actor)?.0.title)
        }
        &Wish::KeepHistory(keeps_history) => Desk::run(catalogue, actor, |desk| {
            patrons::put(desk.store, Patron { keeps_history, ..patrons::get(desk.store, id)? })?;
            if keeps_history {
                return Ok(locale.text("history-kept").to_owned());
            }
            sql::delete_past_loans(desk.store, id)?;
            desk.store.erase_later(&["past_loans"])?;
            Ok(locale.text("history-forgotten").to_owned())
        })?,
    })
}
