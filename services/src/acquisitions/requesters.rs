//! Keeps requests true of a patron who moves or leaves.

use carrel_store::Store;

use super::letters::{self, Kind, Letter};
use super::sql;
use super::{Request, budgets, register};
use crate::common::idempotency;
use crate::common::unit_of_work::UnitOfWork;
use crate::{Result, outbox};

/// Those made with the card, and those made without one from an address that is the patron's alone.
pub(crate) fn forget(work: &mut UnitOfWork<'_>, card: &str, own_address: Option<&str>) -> Result<()> {
    let mut requests = sql::requests_of_patron(work.store, card, i64::MAX)?;
    if let Some(address) = own_address {
        let others = sql::cardless_requests_mentioning(work.store, address)?;
        requests.extend(others.into_iter().filter(|request| request.email.eq_ignore_ascii_case(address)));
    }
    for before in &requests {
        let [requester, email, patron] = Default::default();
        let after = Request { requester, email, patron, ..before.clone() };
        budgets::post(work, Some(before), &after, true)?;
        letters::settle(work, after.id, Kind::Arrival)?;
        sql::put_request(work.store, &after)?;
        after
            .record
            .into_iter()
            .try_for_each(|record| register::annotate_record(work.store, &mut work.writer, record))?;
        // The answers that are kept for repeated calls hold the whole request.
        idempotency::forget_answers_with(work.store, &after.key)?;
    }
    if requests.is_empty() {
        return Ok(());
    }
    let arrivals = sql::letters_to_requesters(work.store)?;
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
        sql::replace_letter(work.store, &blank)?;
        idempotency::forget_answers_with(work.store, &format!("\"number\":{},", blank.number))?;
        outbox::withdraw(work.store, &letters::topic(blank.number))?;
    }
    Ok(work.store.erase_later(&["requests", "letters", "ledger", "record_notes", "once_keys"])?)
}

/// So that the notice of an arrival does not go to the old address.
pub(crate) fn readdress(store: &Store, card: &str, old: &str, new: &str) -> Result<()> {
    let mut requests =
        sql::requests_of_patron(store, card, i64::MAX)?.into_iter().filter(|request| request.email == old);
    requests.try_for_each(|request| sql::put_request(store, &Request { email: new.to_owned(), ..request }))
}

pub(crate) fn change_card(store: &Store, old: &str, new: &str) -> Result<()> {
    let mut requests = sql::requests_of_patron(store, old, i64::MAX)?.into_iter();
    requests.try_for_each(|request| sql::put_request(store, &Request { patron: new.to_owned(), ..request }))
}
