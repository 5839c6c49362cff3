//! Letters to vendors and requesters. Issuing numbers them, moves their requests on and keeps them, all or nothing.

mod owed;
pub mod templates;
mod wording;

use std::collections::BTreeMap;

use carrel_query::Catalogue;
use carrel_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::intake::Details;
use super::invoices::Invoice;
use super::vendors::{self, Vendor};
use super::{Action, Request, Stage, Step, register, steps};
use crate::acquisitions::sql;
use crate::common::input::{self, refused};
use crate::common::links;
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Day, Result, ServiceError, outbox};
pub(super) use owed::{forget, owe, settle};

/// Of the requests that wait for a letter, one issue takes this many.
const MOST_REQUESTS: u64 = 500;

/// What a letter is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[schema(as = LetterKind)]
pub enum Kind {
    /// Asks vendors what they can supply.
    Query,
    /// The purchase order.
    Order,
    /// A reminder of what has not come.
    Claim,
    /// Withdraws an order.
    Cancellation,
    /// Asks for the invoice of what has come.
    InvoiceClaim,
    /// Asks for quotes on the wants list.
    Quote,
    /// Your own text, over chosen requests.
    Free,
    /// Mailing labels.
    Labels,
    /// Tells the requester that the book is there.
    Arrival,
    /// The inventory slip, which comes with an invoice.
    Slip,
    /// Tells the requester that the book has come, and is being catalogued.
    Receipt,
    /// Asks a vendor to send a book on approval.
    Approval,
}

/// Which requests letters are written about, and to whom.
#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Selection {
    /// Without any, all that wait for this kind of letter.
    pub requests: Vec<u64>,
    /// Only to these; a query or a quote request goes to each of them.
    pub vendors: Vec<String>,
    /// What stands for {text} in the template.
    pub text: Option<String>,
    /// Mails each letter whose recipient has an address.
    pub send: bool,
    /// Lets a purchase order go past a budget.
    #[serde(rename = "override")]
    pub overrides: bool,
}

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Letter {
    /// Counted through all kinds.
    pub number: u64,
    /// What it is for.
    pub kind: Kind,
    /// A vendor's code, or a requester's name.
    pub to: String,
    /// Its date.
    pub issued_on: Day,
    /// The operator who issued it.
    pub by: String,
    /// The ids of those it is about.
    pub requests: Vec<u64>,
    /// Its first line.
    pub subject: String,
    /// As it is printed.
    pub body: String,
    /// Empty for one that is to be printed.
    pub sent_to: String,
    /// It was to be mailed, but for want of a mail server it was only written as a file.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub written_as_file: bool,
}

impl Kind {
    /// Every kind.
    #[rustfmt::skip]
    pub const ALL: [Kind; 12] = {
        use Kind::*;
        [Query, Order, Claim, Cancellation, InvoiceClaim, Quote, Free, Labels, Arrival, Slip, Receipt, Approval] };

    /// As commands, JSON and the store spell it.
    pub fn name(self) -> &'static str {
        [
            "query",
            "order",
            "claim",
            "cancellation",
            "invoice-claim",
            "quote",
            "free",
            "labels",
            "arrival",
            "slip",
            "receipt",
            "approval",
        ][self as usize]
    }

    /// The kind with this name.
    pub fn named(name: &str) -> Result<Kind> {
        Kind::ALL
            .into_iter()
            .find(|kind| kind.name() == name)
            .ok_or_else(|| ServiceError::NotFound(format!("kind of letter \"{name}\"")))
    }

    /// As people read it.
    pub fn label(self) -> &'static str {
        #[rustfmt::skip]
        const LABELS: [&str; 12] = [
            "query", "purchase order", "reminder", "cancellation", "invoice claim", "quote request", "free text", "mailing label",
            "arrival notice", "inventory slip",
            "receipt notice", "approval request",
        ];
        LABELS[self as usize]
    }

    /// Whether requests of this stage wait for it, and then whether only those that are due.
    pub(super) fn takes(self, stage: Stage) -> Option<bool> {
        match (self, stage) {
            (Kind::Query, Stage::Requested)
            | (Kind::Order, Stage::Confirmed)
            | (Kind::Quote, Stage::Wanted) => Some(false),
            (Kind::Claim, stage) if stage.is_with_vendor() => Some(true),
            (Kind::InvoiceClaim, Stage::Received | Stage::AwaitingInvoice) => Some(true),
            _ => None,
        }
    }

    /// Whether it goes to the requester, and not to a vendor.
    pub fn is_notice(self) -> bool {
        matches!(self, Kind::Arrival | Kind::Receipt)
    }

    pub(super) fn tally_name(self) -> String {
        format!("letter {}", self.name())
    }
}

/// What issuing would give, numbers and refusals included. Nothing is changed.
pub fn preview(
    catalogue: &Catalogue,
    kind: Kind,
    selection: &Selection,
    actor: &Actor,
) -> Result<Vec<Letter>> {
    let mut work = UnitOfWork::begin(catalogue, actor, "")?;
    write(&mut work, kind, selection).and_then(|letters| work.unless_objected(letters))
}

/// Writes and keeps the letters, and moves their requests on.
pub fn issue(catalogue: &Catalogue, kind: Kind, selection: &Selection, actor: &Actor) -> Result<Vec<Letter>> {
    UnitOfWork::run(catalogue, actor, &format!("issue letters: {}", kind.label()), |work| {
        write(work, kind, selection)
    })
}

/// An issued letter.
pub fn get(store: &Store, number: u64) -> Result<Letter> {
    let letter = sql::letter(store, number)?;
    letter.ok_or_else(|| ServiceError::NotFound(format!("letter {number}")))
}

/// The latest first.
pub fn list(store: &Store, before: Option<u64>, limit: u64) -> Result<Vec<Letter>> {
    let before = before.unwrap_or(u64::MAX).min(i64::MAX as u64);
    sql::letters_before(store, before, limit)
}

pub(super) fn write(work: &mut UnitOfWork<'_>, kind: Kind, selection: &Selection) -> Result<Vec<Letter>> {
    let named: Vec<Vendor> =
        selection.vendors.iter().map(|code| vendors::get(work.store, code)).collect::<Result<_>>()?;
    let text = input::lines(selection.text.as_deref().unwrap_or_default(), "a letter's text")?;
    match kind {
        Kind::Slip => return refused("an inventory slip comes with its invoice"),
        Kind::Free if text.is_empty() || (selection.requests.is_empty() && named.is_empty()) => {
            return refused("a free letter needs its text, and requests or vendors");
        }
        _ => {}
    }
    let mut groups: BTreeMap<String, Vec<u64>> = BTreeMap::new();
    if matches!(kind, Kind::Labels | Kind::Free) && selection.requests.is_empty() {
        let everyone = if named.is_empty() { vendors::list(work.store)? } else { named.clone() };
        groups.extend(everyone.into_iter().map(|vendor| (vendor.code, Vec::new())));
    }
    for request in waiting(work, kind, selection, &named)? {
        for recipient in recipients(work, kind, &request, &named, !selection.requests.is_empty())? {
            groups.entry(recipient).or_default().push(request.id);
        }
    }
    let mut letters = Vec::new();
    for (recipient, ids) in groups {
        let number = work.sql.next_number("letters")?;
        let requests = ids
            .iter()
            .map(|&id| advance(work, kind, id, &recipient, number, selection))
            .collect::<Result<Vec<_>>>()?;
        let vendor = if kind.is_notice() {
            wording::requester_of(&requests[0])
        } else {
            vendors::get(work.store, &recipient)?
        };
        let titles = wording::titles(kind, &requests, &vendor.code, &links::site(work.store)?);
        let blanks = [("titles", titles), ("total", wording::total(&requests)), ("text", text.clone())];
        letters.push(keep(
            work,
            (kind, number),
            &vendor,
            ids,
            &blanks,
            selection.send && kind != Kind::Labels,
        )?);
    }
    Ok(letters)
}

fn waiting(
    work: &UnitOfWork<'_>,
    kind: Kind,
    selection: &Selection,
    named: &[Vendor],
) -> Result<Vec<Request>> {
    let mut ids = selection.requests.clone();
    if ids.is_empty() {
        // Queries and quotes go to those named. Other letters are narrowed to them.
        let only: Vec<&str> = named
            .iter()
            .filter(|_| !matches!(kind, Kind::Query | Kind::Quote))
            .map(|vendor| vendor.code.as_str())
            .collect();
        for vendor in if only.is_empty() { vec![""] } else { only } {
            ids.extend(sql::requests_owed(work.store, kind, vendor, MOST_REQUESTS)?);
            for (stage, only_due) in Stage::all().filter_map(|stage| Some((stage, kind.takes(stage)?))) {
                let due = if only_due { work.today.to_string() } else { String::new() };
                ids.extend(sql::ids_in_stage(work.store, stage, vendor, &due, MOST_REQUESTS)?);
            }
        }
    }
    ids.sort_unstable();
    ids.dedup();
    ids.truncate(if selection.requests.is_empty() { MOST_REQUESTS as usize } else { ids.len() });
    ids.into_iter().map(|id| register::get(work.store, id)).collect()
}

/// A request that `is_chosen` and has nobody to be written to about is refused.
fn recipients(
    work: &UnitOfWork<'_>,
    kind: Kind,
    request: &Request,
    named: &[Vendor],
    is_chosen: bool,
) -> Result<Vec<String>> {
    let codes = |vendors: &[Vendor]| vendors.iter().map(|vendor| vendor.code.clone()).collect::<Vec<_>>();
    let mut found = match kind {
        Kind::Arrival | Kind::Receipt => {
            return Ok(vec![format!("{}\n{}", request.requester, request.email)]);
        }
        Kind::Query | Kind::Quote | Kind::Free if !named.is_empty() => codes(named),
        Kind::Query | Kind::Quote if request.vendor.is_empty() || kind == Kind::Quote => {
            vendors::list(work.store)?
                .into_iter()
                .filter(|vendor| !vendor.publisher)
                .map(|vendor| vendor.code)
                .collect()
        }
        Kind::Cancellation if !sql::vendors_owed(work.store, request.id, kind)?.is_empty() => {
            sql::vendors_owed(work.store, request.id, kind)?
        }
        Kind::InvoiceClaim if !request.vendors_to_invoice().is_empty() => {
            request.vendors_to_invoice().into_iter().map(str::to_owned).collect()
        }
        Kind::Order if !request.stage.is_with_vendor() && request.allows(Action::Order) => match named {
            [one] if is_chosen => vec![one.code.clone()],
            _ => vec![request.next_vendor().unwrap_or(&request.vendor).to_owned()],
        },
        Kind::Approval if request.allows(Action::AskApproval) && is_chosen && named.len() == 1 => {
            codes(named)
        }
        _ => vec![request.vendor.clone()],
    };
    found.retain(|code| !code.is_empty() && (named.is_empty() || codes(named).contains(code)));
    if found.is_empty() && is_chosen {
        refused(format!("request {} has no such vendor to write to", request.id))
    } else {
        Ok(found)
    }
}

/// Takes the step that the letter stands for, or else only notes the letter in the history.
fn advance(
    work: &mut UnitOfWork<'_>,
    kind: Kind,
    id: u64,
    vendor: &str,
    number: u64,
    selection: &Selection,
) -> Result<Request> {
    let (mut request, note) = (register::get(work.store, id)?, format!("letter {number}"));
    let is_owed = !sql::vendors_owed(work.store, id, kind)?.is_empty();
    let has = |test: &dyn Fn(&super::Item) -> bool| request.items.iter().any(test);
    let action = match kind {
        Kind::Query | Kind::Quote => Some(Action::Query),
        Kind::Claim => Some(Action::Claim),
        Kind::Order if !is_owed && request.stage.is_with_vendor() => {
            return refused(format!(
                "request {id} has had its purchase order; that letter can be printed again"
            ));
        }
        Kind::Order if !is_owed => Some(Action::Order),
        Kind::Cancellation if !is_owed && request.order().is_some() => Some(Action::Cancel),
        Kind::Cancellation if !is_owed => return refused(format!("request {id} is not on order")),
        Kind::InvoiceClaim if !has(&|item| request.awaits_invoice(item)) => {
            return refused(format!("request {id} awaits no invoice"));
        }
        Kind::Arrival if !has(&|item| item.accession.is_some()) => {
            return refused(format!("request {id} is not on the shelf yet"));
        }
        Kind::Receipt if !has(&|item| item.received.is_some() && !item.cancelled) => {
            return refused(format!("nothing of request {id} has come yet"));
        }
        Kind::Approval if !is_owed => Some(Action::AskApproval),
        Kind::Labels => return Ok(request),
        _ => None,
    };
    if let Some(action) = action {
        let details = Details { vendor: Some(vendor.to_owned()), note: Some(note), ..Details::default() };
        request = steps::take(
            work,
            id,
            action,
            &Step { details, overrides: selection.overrides, ..Step::default() },
        )?;
    } else {
        if kind == Kind::InvoiceClaim && kind.takes(request.stage).is_some() {
            request.due = Some(work.today.plus(work.store.settings().acquisitions.invoice_days));
        }
        register::save(work, &mut request, format!("{}: {note}", kind.label()), work.today, false)?;
    }
    forget(work, id, kind, if kind.is_notice() { "" } else { vendor })?;
    if kind == Kind::Cancellation {
        let mut told = request.clone();
        told.items
            .iter_mut()
            .filter(|item| item.cancelled)
            .for_each(|item| item.told.push(vendor.to_owned()));
        sql::put_request(work.store, &told)?;
    }
    Ok(request)
}

fn keep(
    work: &UnitOfWork<'_>,
    (kind, number): (Kind, u64),
    to: &Vendor,
    requests: Vec<u64>,
    blanks: &[(&str, String)],
    sends: bool,
) -> Result<Letter> {
    let common = [
        ("library", work.store.settings().library_name().to_owned()),
        ("number", number.to_string()),
        ("date", work.today.to_string()),
        ("name", to.name.clone()),
        ("address", to.address.clone()),
        ("agent", to.agent.clone()),
        ("terms", to.terms.clone()),
    ];
    let (subject, body) = templates::fill(&templates::get(work.store, kind)?, &[&common, blanks].concat());
    let address = if sends { to.email.clone() } else { String::new() };
    let has_server = work.store.settings().mail.host.is_some();
    let recipient = if to.code.is_empty() { &to.name } else { &to.code }.clone();
    let letter = Letter {
        number,
        kind,
        to: recipient,
        issued_on: work.today,
        by: work.actor.stamp.operator.clone(),
        requests,
        subject,
        body,
        sent_to: if has_server { address.clone() } else { String::new() },
        written_as_file: !has_server && !address.is_empty(),
    };
    sql::add_letter(work.store, &letter)?;
    if !address.is_empty() {
        let (recipient, subject, body) = (address, letter.subject.clone(), letter.body.clone());
        outbox::queue(
            work.store,
            &outbox::Letter { topic: topic(number), recipient, subject, body, html: None, unsubscribe: None },
            work.actor.clock,
        )?;
    }
    Ok(letter)
}

/// By which its mail is known in the outbox.
pub(super) fn topic(number: u64) -> String {
    format!("letter {number}")
}

/// In a sentence, how far it has gone.
pub fn delivery(store: &Store, letter: &Letter) -> Result<String> {
    Ok(match &letter.sent_to {
        _ if letter.written_as_file => {
            "It was not mailed: no mail server was set, so only a file was written. Print it to send it."
                .to_owned()
        }
        address if address.is_empty() => "Print it to send it.".to_owned(),
        address if outbox::has_topic(store, &topic(letter.number))? => {
            format!("It waits in the outbox, to be mailed to {address}.")
        }
        address => format!("It was mailed to {address}."),
    })
}

pub(super) fn tell_requester(work: &mut UnitOfWork<'_>, id: u64, kind: Kind) -> Result<Request> {
    write(work, kind, &Selection { requests: vec![id], send: true, ..Selection::default() })?;
    register::get(work.store, id)
}

/// Returns its number.
pub(super) fn slip(work: &UnitOfWork<'_>, vendor: &Vendor, invoice: &Invoice) -> Result<u64> {
    let text = format!("Invoice {} of {}", invoice.number, invoice.date);
    let blanks =
        [("titles", wording::invoiced(invoice)), ("total", invoice.cost.to_string()), ("text", text)];
    let requests = invoice.lines.iter().map(|line| line.request).collect();
    Ok(keep(work, (Kind::Slip, work.sql.next_number("letters")?), vendor, requests, &blanks, false)?.number)
}
