//! Keeps requests true of a patron who moves or leaves.

use carrel_store::{Store, params};

use super::letters::{self, Kind, Letter};
use super::{Request, budgets, register};
use crate::work::{Work, document, json};
use crate::{Result, outbox};

/// Those made with the card, and those made without one from an address that is the patron's alone.
pub(crate) fn forget(work: &mut Work<'_>, card: &str, own_address: Option<&str>) -> Result<()> {
    let mut requests = register::of_patron(work.store, card)?;
    if let Some(address) = own_address {
        // LIKE only narrows them, since an address may hold its wildcards.
        let like = format!("%{}%", address.to_ascii_lowercase());
        let others = register::all(work.store, "patron IS NULL AND lower(data) LIKE $1", params![&like])?;
        requests.extend(others.into_iter().filter(|request| request.email.eq_ignore_ascii_case(address)));
    }
    for before in &requests {
        let [requester, email, patron] = Default::default();
        let after = Request { requester, email, patron, ..before.clone() };
        budgets::post(work, Some(before), &after, true)?;
        letters::settle(work, after.id, Kind::Arrival)?;
        register::put(work.store, &after)?;
        after
            .record
            .into_iter()
            .try_for_each(|record| register::note_on_record(work.store, &mut work.writer, record))?;
        // The answers that are kept for repeated calls hold the whole request.
        work.sql
            .execute("DELETE FROM once_keys WHERE answer LIKE $1", params![&format!("%{}%", after.key)])?;
    }
    if requests.is_empty() {
        return Ok(());
    }
    let arrivals = work.sql.all(
        "SELECT data FROM letters WHERE data LIKE '%\"kind\":\"arrival\"%'",
        &[],
        document::<Letter>,
    )?;
    for letter in
        arrivals.into_iter().filter(|letter| requests.iter().any(|own| letter.requests.contains(&own.id)))
    {
        let [to, subject, sent_to] = Default::default();
        let blank = Letter {
            to,
            subject,
            sent_to,
            body: "This went to a patron who has been removed.".to_owned(),
            ..letter
        };
        work.sql.execute(
            "UPDATE letters SET data = $1 WHERE number = $2",
            params![&json(&blank), blank.number],
        )?;
        work.sql.execute(
            "DELETE FROM once_keys WHERE answer LIKE $1",
            params![&format!("%\"number\":{},%", blank.number)],
        )?;
        outbox::withdraw(work.store, &format!("letter {}", blank.number))?;
    }
    Ok(work.store.erase_later(&["requests", "letters", "ledger", "record_notes", "once_keys"])?)
}

/// So that the notice of an arrival does not go to the old address.
pub(crate) fn readdress(store: &Store, card: &str, old: &str, new: &str) -> Result<()> {
    let mut requests = register::of_patron(store, card)?.into_iter().filter(|request| request.email == old);
    requests.try_for_each(|request| register::put(store, &Request { email: new.to_owned(), ..request }))
}
