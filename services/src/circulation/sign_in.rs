//! How patrons prove who they are. None of it is good for anything of the staff's.

use carrel_query::Catalogue;
use carrel_store::Store;

use super::Desk;
use super::patrons::{self, Patron};
use super::sql;
use crate::accounts::{hashed, is_password_of};
use crate::common::input::refused;
use crate::common::links;
use crate::locale::Locale;
use crate::{Actor, Result, outbox, secret};

/// Of a sign-in, which is often made at a shared screen, and of a mailed link.
pub const SECONDS: i64 = 60 * 60;
/// An address that is changed this soon after a link to it was used may have been somebody else's.
const SECONDS_A_USED_LINK_IS_KEPT: i64 = 30 * 24 * 60 * 60;

/// As the column `is_link` has it.
#[derive(Clone, Copy)]
pub(super) enum Secret {
    SignIn,
    Link,
    /// It opens nothing, and only shows how the password was chosen.
    UsedLink,
}

/// Also ends the patron's sign-ins and links.
pub fn set_password(store: &Store, id: &str, password: &str) -> Result<Patron> {
    let (patron, hash) = (patrons::get(store, id)?, hashed(password)?);
    let transaction = store.sql().begin_write()?;
    sql::set_password_hash(store, &patron.id, Some(&hash))?;
    sql::delete_secrets_of(store, &patron.id)?;
    transaction.commit()?;
    Ok(patron)
}

/// Returns the sign-in's secret. An unknown card takes as long, and gets the same answer, as a wrong password.
pub fn begin(store: &Store, id: &str, password: &str) -> Result<String> {
    let card = patrons::card(id);
    let hash: Option<Option<String>> = sql::password_hash(store, &card)?;
    if is_password_of(hash.flatten().as_deref(), password) {
        issue(store, &card, Secret::SignIn)
    } else {
        refused("the card or the password is wrong")
    }
}

/// Ends one sign-in.
pub fn end(store: &Store, secret: &str) -> Result<()> {
    sql::delete_secret(store, secret)
}

/// The patron who is signed in with this secret.
pub fn holder_of(store: &Store, secret: &str) -> Result<Option<Patron>> {
    owner_of(store, secret, Secret::SignIn)
}

/// Mails a link to choose a password, unless one is still good. The caller is not told whether there is such a card.
pub fn mail_link(catalogue: &Catalogue, id: &str, locale: &Locale, actor: &Actor) -> Result<()> {
    Desk::run(catalogue, actor, |desk| {
        let Some(patron) = patrons::find(desk.store, id)?.filter(|patron| !patron.email.is_empty()) else {
            return Ok(());
        };
        if sql::has_secret(desk.store, &patron.id, Secret::Link, now())? {
            return Ok(());
        }
        let link = format!(
            "{}/account/password/{}",
            links::site(desk.store)?,
            issue(desk.store, &patron.id, Secret::Link)?
        );
        let patron = Patron { language: patron.language.clone().or(Some(locale.tag.clone())), ..patron };
        let text = |locale: &Locale| {
            format!("{}\n\n{link}\n\n{}", locale.text("password-link-text"), locale.text("mail-not-asked"))
        };
        desk.write_about(patron.link_topic(), &patron, "password-link", text).map(drop)
    })
}

/// Sets the password, and returns the secret of a sign-in.
pub fn use_link(store: &Store, link: &str, password: &str) -> Result<String> {
    let Some(patron) = owner_of(store, link, Secret::Link)? else {
        return refused("this link has been used or is too old; ask for another");
    };
    set_password(store, &patron.id, password)?;
    issue(store, &patron.id, Secret::UsedLink)?;
    issue(store, &patron.id, Secret::SignIn)
}

/// For when the patron's address changes: whoever reads the old one's mail gets no further with it.
pub(super) fn distrust_address(store: &Store, patron: &Patron) -> Result<()> {
    let card = &patron.id;
    if sql::has_secret(store, card, Secret::UsedLink, now())? {
        sql::set_password_hash(store, card, None)?;
    }
    sql::delete_secrets_of(store, card)?;
    outbox::withdraw(store, &patron.link_topic())
}

fn owner_of(store: &Store, secret: &str, kind: Secret) -> Result<Option<Patron>> {
    sql::owner_of_secret(store, secret, kind, now())
}

fn issue(store: &Store, card: &str, kind: Secret) -> Result<String> {
    let secret = secret()?;
    sql::delete_expired_secrets(store, now())?;
    let seconds = if matches!(kind, Secret::UsedLink) { SECONDS_A_USED_LINK_IS_KEPT } else { SECONDS };
    sql::add_secret(store, &secret, card, kind, now() + seconds)?;
    Ok(secret)
}

fn now() -> i64 {
    jiff::Timestamp::now().as_second()
}
