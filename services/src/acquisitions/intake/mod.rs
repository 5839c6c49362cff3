//! How requests come in: from staff, from patrons and from spreadsheets.

mod sources;
mod spreadsheet;

use carrel_query::Catalogue;
use carrel_record::bibliographic::identifiers;
use carrel_store::{RecordFile, Store};
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

use super::rates::Price;
use super::register::save;
use super::{Item, Kind, Request, Stage, budgets, vendors};
use crate::circulation::patrons::{self, Patron};
use crate::common::input::{self, given, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::holdings::ItemString;
use crate::remote::Targets;
use crate::{Actor, Result, ServiceError, secret};

use sources::{Source, described, held, refuse_duplicates};
pub(super) use sources::{attach, describe_from_record, source_of};
pub use spreadsheet::load;

/// What can be changed later too.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Details {
    /// Which copies and parts, as in '2c (v. 1-3)'; without it, one copy.
    pub items: Option<String>,
    /// The list price of each item, as in '5 USD'.
    pub price: Option<String>,
    /// The code of the vendor to order from.
    pub vendor: Option<String>,
    /// The code of the fund that pays.
    pub fund: Option<String>,
    /// Who asked for it.
    pub requester: Option<String>,
    /// The requester's card, whose account then shows the request.
    pub patron: Option<String>,
    /// The requester's, for the notice of arrival.
    pub email: Option<String>,
    /// The requester's department.
    pub department: Option<String>,
    /// The library that it is for.
    pub library: Option<String>,
    /// The edition that is wanted.
    pub edition: Option<String>,
    /// The binding that is wanted.
    pub binding: Option<String>,
    /// Marks it as urgent, and lets it be catalogued before its invoice.
    #[serde(deserialize_with = "flag")]
    pub rush: Option<bool>,
    /// For staff.
    pub note: Option<String>,
}

/// A title that the library should get.
#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewRequest {
    /// Several are separated by semicolons.
    pub author: Option<String>,
    /// As on the book.
    pub title: Option<String>,
    /// In any usual spelling.
    pub isbn: Option<String>,
    /// Who publishes it.
    pub publisher: Option<String>,
    /// Of publication.
    pub year: Option<String>,
    /// Instead of a description: the id of one of the library's records, or of one in copy.
    pub record: Option<u64>,
    /// A gift, an exchange or a book on approval is entered when it has come.
    pub kind: Kind,
    /// Takes it even if the library seems to have it or to have it on order.
    pub force: bool,
    /// Who wants it, and how it is to be bought.
    #[serde(flatten)]
    pub details: Details,
}

/// What a patron can say.
#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[schema(as = BookSuggestion)]
pub struct Suggestion {
    /// Who wrote it.
    pub author: Option<String>,
    /// As on the book.
    pub title: Option<String>,
    /// In any usual spelling.
    pub isbn: Option<String>,
    /// Of publication.
    pub year: Option<String>,
    /// The name of whoever suggests it.
    pub requester: Option<String>,
    /// For the notice of arrival.
    pub email: Option<String>,
    /// The requester's.
    pub department: Option<String>,
    /// For staff.
    pub note: Option<String>,
    /// Suggests it even if the library seems to have it.
    pub force: bool,
}

/// A form gives it as text, which serde does not convert in a flattened struct.
fn flag<'de, D: Deserializer<'de>>(input: D) -> Result<Option<bool>, D::Error> {
    match Option::<serde_json::Value>::deserialize(input)? {
        Some(serde_json::Value::String(text)) => text.parse().map(Some).map_err(serde::de::Error::custom),
        value => value
            .map(|value| value.as_bool().ok_or_else(|| serde::de::Error::custom("rush is true or false")))
            .transpose(),
    }
}

impl Kind {
    /// As commands and JSON spell it.
    pub fn name(self) -> &'static str {
        ["purchase", "gift", "exchange", "approval", "standing"][self as usize]
    }
}

/// Makes its record too. A likely duplicate is refused unless it is forced.
pub fn add(catalogue: &Catalogue, new: &NewRequest, actor: &Actor) -> Result<Request> {
    // Other libraries are asked before the transaction, which must not wait for them.
    let request = drafted(catalogue.store(), new, actor)?;
    if request.title.is_empty() && new.record.is_none() {
        Targets::new(catalogue, actor.stamp.clone()).matches(&described(&request)?, RecordFile::Copy)?;
    }
    UnitOfWork::run(catalogue, actor, "add a request", |work| add_within(work, new))
}

pub(crate) fn add_within(work: &mut UnitOfWork<'_>, new: &NewRequest) -> Result<Request> {
    let mut request = drafted(work.store, new, work.actor)?;
    let source = source_of(work.catalogue, &request, new.record, new.force)?;
    enter(work, &mut request, source).map(|()| request)
}

/// A patron's suggestion is in no file until staff accept it, so that nobody can write in the catalogue.
pub fn suggest(
    catalogue: &Catalogue,
    suggestion: &Suggestion,
    patron: Option<&Patron>,
    actor: &Actor,
) -> Result<Request> {
    let Suggestion { author, title, isbn, year, requester, email, department, note, force } =
        suggestion.clone();
    let details = Details {
        requester,
        email,
        department,
        note,
        patron: patron.map(|own| own.id.clone()),
        ..Details::default()
    };
    let own = NewRequest { author, title, isbn, year, details, ..NewRequest::default() };
    UnitOfWork::run(catalogue, actor, "take a suggestion", |work| {
        let mut request = Request { stage: Stage::Suggested, ..drafted(work.store, &own, actor)? };
        if request.title.is_empty() {
            return refused("a request needs an author and a title");
        }
        if !force {
            refuse_duplicates(held(catalogue, &described(&request)?)?)?;
        }
        request.id = work.sql.next_number("requests")?;
        save(work, &mut request, "suggested".to_owned(), work.today, false).map(|()| request)
    })
}

/// Checked, but with no number and no record yet.
fn drafted(store: &Store, new: &NewRequest, actor: &Actor) -> Result<Request> {
    let mut request = Request {
        kind: new.kind,
        title: input::line(&new.title, "a title")?,
        author: input::line(&new.author, "an author")?,
        isbn: input::line(&new.isbn, "an ISBN")?,
        publisher: input::line(&new.publisher, "a publisher")?,
        year: input::line(&new.year, "a year")?,
        library: actor.stamp.library.clone(),
        items: items_in("", &[])?,
        key: secret()?,
        ..Request::default()
    };
    let has_words = |text: &str| text.contains(char::is_alphanumeric);
    match () {
        () if new.record.is_none()
            && request.isbn.is_empty()
            && !(has_words(&request.title) && has_words(&request.author)) =>
        {
            refused("a request needs an author and a title, or an ISBN")
        }
        () if !request.isbn.is_empty() && !identifiers::is_valid_isbn(&request.isbn) => {
            refused(format!("\"{}\" is no ISBN; check its digits", request.isbn))
        }
        () => apply(store, &mut request, &new.details),
    }?;
    if request.kind == Kind::Approval && request.vendor.is_empty() {
        return refused("a book on approval needs its vendor");
    }
    Ok(request)
}

/// What is left out stays as it is.
pub(super) fn apply(store: &Store, request: &mut Request, details: &Details) -> Result<()> {
    for (own, new, what) in [
        (&mut request.requester, &details.requester, "a name"),
        (&mut request.department, &details.department, "a department"),
        (&mut request.library, &details.library, "a library"),
        (&mut request.edition, &details.edition, "an edition"),
        (&mut request.binding, &details.binding, "a binding"),
        (&mut request.note, &details.note, "a note"),
    ] {
        if new.is_some() {
            *own = input::line(new, what)?;
        }
    }
    request.rush = details.rush.unwrap_or(request.rush);
    if details.email.is_some() {
        request.email = input::email(&details.email)?;
    }
    if let Some(Patron { id, name, email, department, .. }) =
        given(&details.patron).map(|id| patrons::get(store, id)).transpose()?
    {
        let known = [
            (&mut request.requester, name),
            (&mut request.email, email),
            (&mut request.department, department),
        ];
        known.into_iter().filter(|(own, _)| own.is_empty()).for_each(|(own, text)| *own = text);
        request.patron = id;
    }
    if let Some(fund) = details.fund.as_deref().filter(|fund| input::code_key(fund) != request.fund) {
        request.fund = budgets::fund(store, fund)?;
    }
    if let Some(price) = given(&details.price) {
        request.price = Some(Price::read(store, price, "")?);
    }
    if let Some(vendor) = given(&details.vendor) {
        request.vendor = vendors::get(store, vendor)?.code;
    }
    if let Some(items) = given(&details.items) {
        request.items = items_in(items, &[])?;
    }
    Ok(())
}

/// Copies are counted on from those of `present`.
pub(super) fn items_in(text: &str, present: &[Item]) -> Result<Vec<Item>> {
    let ItemString { copies, parts } = text.parse().map_err(ServiceError::Refused)?;
    let last = |part: &String| {
        present.iter().filter(|item| item.part == *part).map(|item| item.copy).max().unwrap_or(0)
    };
    Ok(parts
        .iter()
        .flat_map(|part| {
            (1..=copies).map(move |copy| Item {
                part: part.clone(),
                copy: copy + last(part),
                ..Item::default()
            })
        })
        .collect())
}

fn enter(work: &mut UnitOfWork<'_>, request: &mut Request, source: Source) -> Result<()> {
    request.id = work.sql.next_number("requests")?;
    let mut what = attach(work, request, source)?;
    if matches!(request.kind, Kind::Gift | Kind::Exchange | Kind::Approval) {
        request.items.iter_mut().for_each(|item| item.received = Some(work.today));
        what = what.replace("requested", &format!("came as {}", request.kind.name()));
    }
    save(work, request, what, work.today, false)
}
