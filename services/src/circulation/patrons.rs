//! The people who may borrow.

use std::collections::HashMap;
use std::io::Read;

use carrel_query::Catalogue;
use carrel_query::wording::counted;
use carrel_record::formats::cells::without_decimals;
use carrel_record::formats::read::TextEncoding;
use carrel_record::text::display::printable;
use carrel_record::text::fold;
use carrel_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::sql;
use super::{Desk, fines, holds, is_barcode, loans, sign_in};
use crate::acquisitions::requesters;
use crate::common::input::{self, given, refused};
use crate::common::sheet::{self, Columns, SheetReport, SheetRow};
use crate::common::unit_of_work::UnitOfWork;
use crate::locale::{Locale, Locales};
use crate::standing::Subscriber;
use crate::{Actor, Amount, Day, Result, ServiceError, lists, outbox};

const MOST_ROWS: usize = 200_000;
/// Rows in one transaction, so that the desk gets its turn.
const ROWS_AT_ONCE: usize = 2_000;
const LONGEST_CARD: usize = 64;
/// How many patrons a page has.
pub const PAGE: usize = 50;

#[rustfmt::skip]
const COLUMNS: Columns = &[
    ("card", "cardnumber cardno barcode"), ("id", "patron patronid studentid studentnumber rollno rollnumber memberid userid"),
    ("name", "fullname patronname studentname"), ("first name", "forename givenname"), ("last name", "surname familyname"),
    ("email", "emailaddress mail"), ("category", "type patrontype group"), ("department", "dept"),
    ("phone", "telephone phonenumber tel mobile cell"), ("address", "postaladdress streetaddress homeaddress"), ("note", "notes comment comments"),
    ("expires", "expiry expirydate expiration expirationdate dateexpiry validuntil"),
];

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Patron {
    /// As on the card, in capitals and without spaces.
    pub id: String,
    /// As on notices.
    pub name: String,
    /// Where notices go.
    pub email: String,
    /// As the lending rules name it.
    pub category: String,
    /// Where they work or study.
    pub department: String,
    /// The last day on which the card is good.
    pub expires: Option<Day>,
    /// The patron's own choice.
    pub keeps_history: bool,
    /// The tag of the language in which they last used their account. Their mail is in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub language: Option<String>,
    /// As it is dialled.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub phone: String,
    /// For the post.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub address: String,
    /// For staff. The patron is not shown it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub note: String,
}

/// What is left out stays as it is.
#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct PatronDetails {
    /// The number on the card.
    pub id: String,
    /// As on notices.
    pub name: Option<String>,
    /// Where notices go.
    pub email: Option<String>,
    /// As the rules in the settings name it, such as student.
    pub category: Option<String>,
    /// Where they work or study.
    pub department: Option<String>,
    /// The last day on which the card is good, or `never`.
    pub expires: Option<String>,
    /// As it is dialled.
    pub phone: Option<String>,
    /// For the post.
    pub address: Option<String>,
    /// For staff. The patron is not shown it.
    pub note: Option<String>,
    /// For a change: the number of a card that replaces a lost one.
    pub new_card: Option<String>,
}

/// Which patrons are listed.
#[derive(Default, Deserialize, utoipa::IntoParams)]
#[serde(default, deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Filter {
    /// A card, or words of the name.
    pub q: Option<String>,
    /// Only those of this department.
    pub department: Option<String>,
    /// How many to pass over, to get the next 50.
    pub offset: u32,
}

impl Patron {
    /// Whether the card's last day has passed.
    pub fn has_expired(&self, today: Day) -> bool {
        self.expires.is_some_and(|last| last < today)
    }

    pub(crate) fn locale(&self, store: &Store) -> &'static Locale {
        Locales::for_mail(store, self.language.as_deref())
    }

    pub(super) fn topic(&self) -> String {
        format!("patron {}", self.id)
    }

    pub(super) fn link_topic(&self) -> String {
        format!("password {}", self.id)
    }
}

/// The one spelling of a card's number.
pub fn card(typed: &str) -> String {
    printable(typed).split_whitespace().collect::<String>().to_uppercase()
}

/// The patron with this card, if there is one.
pub fn find(store: &Store, id: &str) -> Result<Option<Patron>> {
    sql::patron(store, &card(id))
}

/// The patron with this card, or an error that names it.
pub fn get(store: &Store, id: &str) -> Result<Patron> {
    find(store, id)?.ok_or_else(|| ServiceError::NotFound(format!("patron {}", card(id))))
}

/// By name.
pub fn list(store: &Store, filter: &Filter) -> Result<Vec<Patron>> {
    let typed = given(&filter.q).unwrap_or_default();
    if let Some(patron) = find(store, typed)? {
        return Ok(vec![patron]);
    }
    let department = given(&filter.department).map(|name| department_key(store, name)).transpose()?;
    sql::patrons_named(store, &fold::key(typed), department, PAGE as u64, filter.offset.into())
}

fn department_key(store: &Store, name: &str) -> Result<String> {
    let key = fold::key(name);
    let is_known = !key.is_empty() && sql::has_department(store, &key)?;
    if is_known { Ok(key) } else { Err(ServiceError::NotFound(format!("department {}", printable(name)))) }
}

/// Refuses a card that is taken.
pub fn add(catalogue: &Catalogue, details: &PatronDetails, actor: &Actor) -> Result<Patron> {
    Desk::run(catalogue, actor, |desk| {
        if given(&details.new_card).is_some() {
            return refused("a new patron has only one card");
        }
        let patron = applied(Patron::default(), details)?;
        check_unused(desk.store, &patron.id).and_then(|()| put(desk.store, patron))
    })
}

/// A long remark in a spreadsheet is no reason to refuse its patron.
fn shortened(text: String) -> String {
    text.char_indices()
        .nth(input::LONGEST_LINE - 1)
        .map(|(end, _)| format!("{}…", &text[..end]))
        .unwrap_or(text)
}

/// Whether this is a lost card, whose patron has another.
pub fn is_replaced(store: &Store, typed: &str) -> Result<bool> {
    Ok(sql::successor_of(store, &card(typed))?.is_some())
}

/// A spreadsheet that still has a lost card must not bring it back to life.
fn check_unused(store: &Store, card: &str) -> Result<()> {
    if is_replaced(store, card)? {
        return refused(format!("the card {card} was lost, and has been replaced"));
    }
    check_free(store, card)
}

fn check_free(store: &Store, card: &str) -> Result<()> {
    match find(store, card)? {
        Some(_) => refused(format!("there is a patron {card} already")),
        None if is_barcode(store, card)? => {
            refused(format!("{card} is a copy's barcode, and cannot be a card too"))
        }
        None => Ok(()),
    }
}

/// For a new barcode.
pub(crate) fn check_is_no_card(store: &Store, barcode: &str) -> Result<()> {
    find(store, barcode)?.map_or(Ok(()), |patron| {
        refused(format!("{} is a patron's card, and cannot be a barcode too", patron.id))
    })
}

/// The patron must be there. With a new card, all that they have goes with them.
pub fn change(catalogue: &Catalogue, details: &PatronDetails, actor: &Actor) -> Result<Patron> {
    Desk::run(catalogue, actor, |Desk { store, .. }| {
        let old = put(store, applied(get(store, &details.id)?, details)?)?;
        let Some(id) = given(&details.new_card).filter(|new| card(new) != old.id) else { return Ok(old) };
        let new = applied(old.clone(), &PatronDetails { id: id.to_owned(), ..PatronDetails::default() })?;
        let is_found_again = sql::successor_of(store, &new.id)? == Some(crate::accounts::digest(&old.id));
        if is_found_again {
            check_free(store, &new.id)?
        } else {
            check_unused(store, &new.id)?
        }
        sql::change_card(store, &old.id, &new.id)?;
        sql::put_patron(store, &new)?;
        lists::change_owner(store, &lists::Owner::of_patron(&old), &lists::Owner::of_patron(&new))?;
        requesters::change_card(store, &old.id, &new.id)?;
        outbox::withdraw(store, &old.link_topic())?;
        outbox::change_topic(store, &old.topic(), &new.topic()).map(|()| new)
    })
}

/// Notes the language in which the patron uses their account.
pub fn set_language(store: &Store, patron: &Patron, locale: &Locale) -> Result<()> {
    if patron.locale(store).tag == locale.tag {
        return Ok(());
    }
    let transaction = store.sql().begin_write()?;
    sql::put_patron(store, &Patron { language: Some(locale.tag.clone()), ..get(store, &patron.id)? })?;
    Ok(transaction.commit()?)
}

fn applied(mut patron: Patron, details: &PatronDetails) -> Result<Patron> {
    patron.id = card(&details.id);
    let is_plain = patron.id.chars().all(|sign| sign.is_alphanumeric() || "-_./@".contains(sign));
    if !is_plain || !patron.id.contains(char::is_alphanumeric) || patron.id.chars().count() > LONGEST_CARD {
        return refused(format!(
            "\"{}\" is no id; a patron needs one, of up to {LONGEST_CARD} letters, digits, hyphens, full stops or slashes",
            patron.id.chars().take(LONGEST_CARD).collect::<String>()
        ));
    }
    for (own, new, what) in [
        (&mut patron.name, &details.name, "a name"),
        (&mut patron.category, &details.category, "a category"),
        (&mut patron.department, &details.department, "a department"),
        (&mut patron.phone, &details.phone, "a phone number"),
        (&mut patron.address, &details.address, "an address"),
        (&mut patron.note, &details.note, "a note"),
    ] {
        if new.is_some() {
            *own = input::line(new, what)?;
        }
    }
    if details.email.is_some() {
        patron.email = input::email(&details.email)?;
    }
    if details.expires.is_some() {
        patron.expires = given(&details.expires)
            .filter(|day| !day.eq_ignore_ascii_case("never"))
            .map(str::parse)
            .transpose()?;
    }
    if patron.name.is_empty() { refused("a patron needs a name") } else { Ok(patron) }
}

pub(super) fn put(store: &Store, patron: Patron) -> Result<Patron> {
    if let Some(before) =
        find(store, &patron.id)?.filter(|before| !before.email.eq_ignore_ascii_case(&patron.email))
    {
        sign_in::distrust_address(store, &before)?;
        subscriber_of(store, &before)?
            .map(|subscriber| subscriber.move_to(store, &patron.email))
            .transpose()?;
        lists::withdraw_mail(store, &lists::Owner::of_patron(&patron))?;
        outbox::readdress(store, &patron.topic(), &patron.email)?;
        requesters::readdress(store, &patron.id, &before.email, &patron.email)?;
    }
    sql::put_patron(store, &patron)?;
    Ok(patron)
}

/// Adds or updates a patron for each good row; an empty cell changes nothing.
/// With a department, only its rows are taken, or all as its own where the sheet names no department.
pub fn load(
    catalogue: &Catalogue,
    input: impl Read,
    encoding: Option<TextEncoding>,
    department: Option<&str>,
    actor: &Actor,
) -> Result<SheetReport> {
    let (mut rows, mut report) = sheet::read(input, encoding, COLUMNS, MOST_ROWS)?;
    sheet::settle_days(&mut rows, "expires");
    if let Some(department) = department.filter(|_| rows.iter().any(|row| row.get("department").is_some())) {
        rows.retain(|row| row.get("department").is_some_and(|own| fold::key(&own) == fold::key(department)));
        if rows.is_empty() {
            return Err(ServiceError::NotFound(format!("department {} in the file", printable(department))));
        }
    }
    let mut seen = HashMap::new();
    for rows in rows.chunks(ROWS_AT_ONCE) {
        Desk::run(catalogue, actor, |desk| {
            for row in rows {
                let mut details = from_row(row, department);
                let before = find(desk.store, &details.id)?;
                // Half a name does not replace a whole one.
                details.name.take_if(|_| {
                    before.is_some()
                        && row.get("name").is_none()
                        && row.get("first name").zip(row.get("last name")).is_none()
                });
                let outcome = applied(before.clone().unwrap_or_default(), &details).and_then(|patron| {
                    match seen.get(&patron.id) {
                        Some(earlier) => refused(format!("{earlier} has the id {} too", patron.id)),
                        None if before.is_none() => check_unused(desk.store, &patron.id).map(|()| patron),
                        None => Ok(patron),
                    }
                });
                let Some(patron) = report.unless_refused(&row.place, outcome)? else { continue };
                seen.insert(patron.id.clone(), &row.place);
                *match before {
                    None => &mut report.added,
                    Some(before) if before == patron => &mut report.unchanged,
                    Some(_) => &mut report.replaced,
                } += 1;
                put(desk.store, patron)?;
            }
            Ok(())
        })?;
    }
    Ok(report)
}

fn from_row(row: &SheetRow, department: Option<&str>) -> PatronDetails {
    let parts: Vec<String> =
        ["first name", "last name"].into_iter().filter_map(|column| row.get(column)).collect();
    PatronDetails {
        id: row.get("card").or(row.get("id")).map(|id| without_decimals(&id).to_owned()).unwrap_or_default(),
        name: row.get("name").or((!parts.is_empty()).then(|| parts.join(" "))),
        email: row.get("email"),
        category: row.get("category"),
        department: row.get("department").or(department.map(str::to_owned)),
        expires: row.get("expires"),
        phone: row.get("phone").map(|phone| shortened(without_decimals(&phone).to_owned())),
        address: row.get("address").map(shortened),
        note: row.get("note").map(shortened),
        new_card: None,
    }
}

/// Forgets the patron, unless they have loans or owe something.
pub fn remove(catalogue: &Catalogue, id: &str, actor: &Actor) -> Result<Patron> {
    UnitOfWork::run(catalogue, &actor.without_key(), "remove a patron", |work| {
        let (desk, patron) = (&Desk::at(catalogue, actor), get(work.store, id)?);
        obstacle(desk, &patron)?.map_or_else(|| erase(desk, work, &patron), refused).map(|()| patron)
    })
}

/// Gives how many were removed, and why each of the others stays.
pub fn remove_department(catalogue: &Catalogue, name: &str, actor: &Actor) -> Result<(usize, Vec<String>)> {
    UnitOfWork::run(catalogue, &actor.without_key(), "remove patrons", |work| {
        let desk = &Desk::at(catalogue, actor);
        let key = department_key(desk.store, name)?;
        let (all, mut kept): (Vec<Patron>, _) = (sql::patrons_of_department(desk.store, &key)?, Vec::new());
        for patron in &all {
            match obstacle(desk, patron)? {
                Some(reason) => kept.push(reason),
                None => erase(desk, work, patron)?,
            }
        }
        Ok((all.len() - kept.len(), kept))
    })
}

fn obstacle(desk: &Desk<'_>, Patron { id, .. }: &Patron) -> Result<Option<String>> {
    Ok(match (loans::of_patron(desk.store, id)?.len(), fines::owed_by(desk.store, id)?) {
        (0, owed) if owed == Amount::ZERO => None,
        (0, owed) => Some(format!("{id} cannot be removed while owing {owed}")),
        (count, _) => Some(format!("{id} cannot be removed while having {}", counted(count, "loan"))),
    })
}

/// `None` where cards share the address, as it is then not known whose its searches and requests are.
pub fn own_address<'a>(store: &Store, patron: &'a Patron) -> Result<Option<&'a str>> {
    let is_own = !patron.email.is_empty() && sql::count_cards_at(store, &patron.email)? == 1;
    Ok(is_own.then_some(&patron.email))
}

pub(super) fn subscriber_of(store: &Store, patron: &Patron) -> Result<Option<Subscriber>> {
    own_address(store, patron)?.map_or(Ok(None), |address| Subscriber::known_at(store, address))
}

/// Whoever gets the id next finds nothing of this patron's.
fn erase(desk: &Desk<'_>, work: &mut UnitOfWork<'_>, patron: &Patron) -> Result<()> {
    requesters::forget(work, &patron.id, own_address(desk.store, patron)?)?;
    subscriber_of(desk.store, patron)?.map(|subscriber| subscriber.forget(desk.store)).transpose()?;
    holds::of_patron(desk.store, &patron.id)?.iter().try_for_each(|hold| holds::end(desk, hold).map(drop))?;
    lists::forget(desk.store, &lists::Owner::of_patron(patron))?;
    sql::erase_patron(desk.store, &patron.id)?;
    outbox::withdraw(desk.store, &patron.link_topic())?;
    outbox::withdraw(desk.store, &patron.topic())
}
