//! Lending: patrons, loans, holds, fines and reserves.

pub mod account;
mod actions;
pub mod daily;
pub mod fines;
pub mod holds;
mod items;
pub mod loans;
pub mod patrons;
mod policy;
pub mod reserves;
pub mod sign_in;
mod sql;
pub mod stock;
pub mod stocktaking;

use carrel_config::settings::Circulation;
use carrel_query::Catalogue;
use carrel_store::{Connection, Store};

use crate::common::links;
use crate::locale::Locale;
use crate::outbox::{self, Letter};
use crate::{Actor, Day, Result};
pub use actions::{ItemAction, Scan};
pub use items::{CirculatingItem, barcode_for, is_barcode, item_by_barcode};
use patrons::Patron;
pub(crate) use sql::{pass_back, pass_on};

/// One transaction of circulation. Unlike a unit of work it leaves no trace of its own, and never waits for the index.
struct Desk<'a> {
    catalogue: &'a Catalogue,
    store: &'a Store,
    sql: &'a Connection,
    policy: &'a Circulation,
    actor: &'a Actor,
    today: Day,
}

impl<'a> Desk<'a> {
    /// Within a write transaction.
    fn at(catalogue: &'a Catalogue, actor: &'a Actor) -> Desk<'a> {
        let store = catalogue.store();
        Desk {
            catalogue,
            store,
            sql: store.sql(),
            policy: &store.settings().circulation,
            actor,
            today: actor.clock.today_in(store),
        }
    }

    fn run<T>(catalogue: &Catalogue, actor: &Actor, job: impl FnOnce(&Desk<'_>) -> Result<T>) -> Result<T> {
        catalogue.store().follow_layouts(&actor.stamp)?;
        let transaction = catalogue.store().sql().begin_write()?;
        let answer = job(&Desk::at(catalogue, actor))?;
        transaction.commit()?;
        Ok(answer)
    }

    /// Whether the patron has an address to be written to. `subject` is a message's id, and `text` is asked in their language.
    fn write_to(&self, patron: &Patron, subject: &str, text: impl FnOnce(&Locale) -> String) -> Result<bool> {
        self.write_about(patron.topic(), patron, subject, text)
    }

    fn write_about(
        &self,
        topic: String,
        patron: &Patron,
        subject: &str,
        text: impl FnOnce(&Locale) -> String,
    ) -> Result<bool> {
        if !patron.email.is_empty() {
            let (library, site, locale) =
                (self.store.settings().library_name(), links::site(self.store)?, patron.locale(self.store));
            let (greeting, account) =
                (locale.with("mail-greeting", "name", &patron.name), locale.text("your-account"));
            let letter = Letter {
                topic,
                recipient: patron.email.clone(),
                subject: locale.text(subject).to_owned(),
                body: format!(
                    "{greeting}\n\n{}\n\n{account}: {site}/account\n\n-- \n{library}\n",
                    text(locale)
                ),
                html: None,
                unsubscribe: None,
            };
            outbox::queue(self.store, &letter, self.actor.clock)?;
        }
        Ok(!patron.email.is_empty())
    }
}

/// Whether the library lends through Carrel.
pub fn is_in_use(store: &Store) -> Result<bool> {
    Ok(sql::has_patrons(store)? || store.has_item_statuses()?)
}
