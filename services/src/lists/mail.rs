//! Mails a list to its owner. Nothing that a stranger has typed goes to an address that has not been confirmed.

use carrel_query::Catalogue;
use carrel_store::Store;
use serde::Serialize;
use utoipa::ToSchema;

use super::{TitleList, Visitor, no_such, sql};
use crate::accounts::digest;
use crate::common::links;
use crate::locale::Locale;
use crate::outbox::{self, Entry, Letter, Listing, Section};
use crate::{Clock, Result, ServiceError, secret};

pub(super) const SECONDS_TO_CONFIRM: i64 = 24 * 60 * 60;
/// To one address in a day, whoever asks.
const MOST_LISTS: i64 = 10;
const MOST_REQUESTS_TO_CONFIRM: i64 = 3;

/// What has been sent.
#[derive(Clone, Copy, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Mailed {
    /// The list itself.
    List,
    /// A link by which to confirm the address. The list follows then.
    Confirmation,
}

/// Where the list would go without being confirmed first: the account's address, or one that its owner has confirmed.
pub fn address_of(store: &Store, visitor: &Visitor, list: &TitleList) -> Result<Option<String>> {
    let of_account =
        visitor.patron.as_ref().map(|patron| patron.email.clone()).filter(|address| !address.is_empty());
    of_account.map_or_else(|| sql::confirmed_address(store, &list.owner), |address| Ok(Some(address)))
}

/// Without an `address`, to the one that [`address_of`] gives.
pub fn mail(
    catalogue: &Catalogue,
    visitor: &Visitor,
    id: u64,
    address: Option<&str>,
    locale: &Locale,
    clock: Clock,
) -> Result<Mailed> {
    let store = catalogue.store();
    let transaction = store.sql().begin_write()?;
    let list = visitor.list(store, id)?;
    let known = address_of(store, visitor, &list)?;
    let address = outbox::checked_address(address.or(known.as_deref()).unwrap_or_default())?;
    let confirmed = [known, sql::confirmed_address(store, &list.owner)?];
    let mailed = if confirmed.iter().flatten().any(|own| own.eq_ignore_ascii_case(&address)) {
        send(catalogue, &list, address, locale, clock).map(|()| Mailed::List)
    } else {
        ask_to_confirm(store, &list, address, locale, clock).map(|()| Mailed::Confirmation)
    }?;
    transaction.commit()?;
    Ok(mailed)
}

/// Confirms the address whose link has this secret, and mails the list that waits for it.
pub fn confirm(catalogue: &Catalogue, secret: &str, locale: &Locale, clock: Clock) -> Result<()> {
    let store = catalogue.store();
    let transaction = store.sql().begin_write()?;
    let used = || ServiceError::Refused("this link has been used or is too old; ask for another".to_owned());
    let (address, id) =
        sql::confirm_address(store, secret, clock.seconds() - SECONDS_TO_CONFIRM)?.ok_or_else(used)?;
    send(catalogue, &sql::list(store, id)?.ok_or_else(no_such)?, address, locale, clock)?;
    Ok(transaction.commit()?)
}

fn send(
    catalogue: &Catalogue,
    list: &TitleList,
    address: String,
    locale: &Locale,
    clock: Clock,
) -> Result<()> {
    let store = catalogue.store();
    count(store, &address, Mailed::List, clock)?;
    let site = links::site(store)?;
    let entries: Vec<Entry> =
        catalogue.hits(&list.records)?.into_iter().map(|hit| Entry::of(hit, &site)).collect();
    let mut listing = Listing::new(store, locale, locale.with("list-mail-subject", "name", &list.name));
    let subheading = locale.counted("titles", entries.len());
    listing.sections.push(Section { heading: list.name.clone(), subheading, entries, ..Section::default() });
    listing.links.push((locale.text("your-lists"), format!("{site}/lists")));
    outbox::queue(store, &listing.letter(list.owner.topic(), address)?, clock)
}

fn ask_to_confirm(
    store: &Store,
    list: &TitleList,
    address: String,
    locale: &Locale,
    clock: Clock,
) -> Result<()> {
    count(store, &address, Mailed::Confirmation, clock)?;
    let (confirmation, site, library) = (secret()?, links::site(store)?, store.settings().library_name());
    sql::put_unconfirmed_address(store, list, &address, &confirmation, clock.seconds())?;
    let (request, otherwise) = (locale.text("confirm-address-request"), locale.text("mail-not-asked"));
    let letter = Letter {
        topic: list.owner.topic(),
        recipient: address,
        subject: locale.text("confirm-address").to_owned(),
        body: format!("{request}\n\n{site}/lists/confirm/{confirmation}\n\n{otherwise}\n\n-- \n{library}\n"),
        html: None,
        unsubscribe: None,
    };
    outbox::queue(store, &letter, clock)
}

fn count(store: &Store, address: &str, kind: Mailed, clock: Clock) -> Result<()> {
    let (day, most) = (clock.day(0), [MOST_LISTS, MOST_REQUESTS_TO_CONFIRM][kind as usize]);
    if sql::count_mail(store, &digest(&format!("{} {day} {}", kind as u8, address.to_lowercase())), &day)?
        > most
    {
        return Err(ServiceError::TooMany("this address has had enough mail about lists today".to_owned()));
    }
    Ok(())
}
