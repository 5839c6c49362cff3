//! Lending: patrons, loans, holds, fines and reserves.

pub mod account;
pub mod daily;
pub mod fines;
pub mod holds;
pub mod loans;
pub mod patrons;
mod pieces;
mod policy;
pub mod reserves;
pub mod sign_in;
pub mod stock;

use carrel_config::settings::Circulation;
use carrel_query::Catalogue;
use carrel_store::{Connection, RecordId, Store, Writer, params};

use crate::outbox::{self, Letter};
use crate::{Actor, Day, Result, links};
use patrons::Patron;
pub use pieces::{Piece, piece};
pub use policy::today;

const TABLES_OF_RECORDS: [&str; 3] = ["absences", "holds", "readings"];

/// One transaction of circulation. Unlike an act it leaves no trace of its own, and never waits for the index.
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
            today: today(store, actor.clock),
        }
    }

    fn run<T>(catalogue: &Catalogue, actor: &Actor, job: impl FnOnce(&Desk<'_>) -> Result<T>) -> Result<T> {
        catalogue.store().follow_layouts(&actor.stamp)?;
        let transaction = catalogue.store().sql().begin_write()?;
        let answer = job(&Desk::at(catalogue, actor))?;
        transaction.commit()?;
        Ok(answer)
    }

    /// Whether the patron has an address to be written to.
    fn write_to(&self, patron: &Patron, subject: &str, text: &str) -> Result<bool> {
        self.write_about(patron.topic(), patron, subject, text)
    }

    fn write_about(&self, topic: String, patron: &Patron, subject: &str, text: &str) -> Result<bool> {
        if !patron.email.is_empty() {
            let (library, site) = (self.store.settings().library_name(), links::site(self.store)?);
            let body = format!(
                "Dear {},\n\n{text}\n\nYour account: {site}/account\n\n-- \n{library}\n",
                patron.name
            );
            let letter = Letter {
                topic,
                recipient: patron.email.clone(),
                subject: subject.to_owned(),
                body,
                unsubscribe: None,
            };
            outbox::queue(self.store, &letter, self.actor.clock)?;
        }
        Ok(!patron.email.is_empty())
    }
}

/// For a merge: the loans, holds and readings of one record pass to another.
pub(crate) fn pass_on(store: &Store, from: RecordId, to: RecordId) -> Result<()> {
    store.sql().execute("DELETE FROM readings WHERE record_id = $1 AND course IN (SELECT course FROM readings WHERE record_id = $2)", params![from, to])?;
    for table in TABLES_OF_RECORDS {
        let sql = format!(
            "UPDATE {table} SET merged_from = coalesce(merged_from, $1), record_id = $2 WHERE record_id = $1"
        );
        store.sql().execute(&sql, params![from, to])?;
    }
    // Whoever stood in both queues keeps the better place.
    let sql = "DELETE FROM holds WHERE record_id = $1 AND barcode_key IS NULL AND EXISTS (SELECT 1 FROM holds AS other WHERE other.record_id = $1
               AND other.card = holds.card AND other.volume = holds.volume AND (other.id < holds.id OR other.barcode_key IS NOT NULL))";
    Ok(store.sql().execute(sql, params![to]).map(drop)?)
}

/// For a record that an undo has restored: what a merge took from it comes back.
pub(crate) fn pass_back(store: &Store, writer: &mut Writer<'_>, to: RecordId) -> Result<()> {
    for table in TABLES_OF_RECORDS {
        for holder in store.sql().all(
            &format!("SELECT DISTINCT record_id FROM {table} WHERE merged_from = $1"),
            params![to],
            |row| row.get(0),
        )? {
            store
                .sql()
                .execute(&format!("UPDATE {table} SET record_id = $1 WHERE merged_from = $1"), params![to])?;
            [holder, to].into_iter().try_for_each(|record| writer.touch(record))?;
        }
    }
    Ok(())
}
