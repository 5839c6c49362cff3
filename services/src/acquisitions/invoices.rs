//! Checks an invoice against its orders, and moves its sum from committed to invoiced.

use std::collections::BTreeSet;

use carrel_query::Catalogue;
use carrel_query::wording::counted;
use carrel_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rates::Price;
use super::sql;
use super::{Request, Stage, letters, register, vendors};
use crate::common::input::{self, given, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Amount, Day, Result, ServiceError};

/// An invoice as staff enter it.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewInvoice {
    /// The vendor's code.
    pub vendor: String,
    /// The vendor's own.
    pub number: String,
    /// Without one, today.
    pub date: Option<String>,
    /// One for each request that it bills.
    pub lines: Vec<NewLine>,
    /// Postage and tax, which the first item bears. On an invoice in a foreign currency they need their own, or a `total`.
    pub charges: Option<String>,
    /// If given, the lines and charges must add up to it.
    pub total: Option<String>,
    /// Takes prices that differ from the orders', and goes past a budget.
    #[serde(rename = "override")]
    pub overrides: bool,
    /// Only takes prices that differ from the orders'.
    pub override_price: bool,
    /// Only goes past budgets.
    pub override_budget: bool,
}

/// What an invoice says of one request.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewLine {
    /// The request's id.
    pub request: u64,
    /// How many items; without it, all that have come and are not invoiced.
    pub copies: Option<usize>,
    /// Of each, after the discount; without it, the order's.
    pub price: Option<String>,
}

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Invoice {
    /// Carrel's number for it.
    pub id: u64,
    /// The vendor's code.
    pub vendor: String,
    /// The vendor's number for it.
    pub number: String,
    /// As printed on it.
    pub date: Day,
    /// What it bills.
    pub lines: Vec<Line>,
    /// In the library's currency, at the orders' rates.
    pub cost: Amount,
    /// Postage and the like.
    pub charges: Option<Price>,
    /// It has been taken back, and counts for nothing.
    pub void: bool,
    /// The number of its inventory slip among the letters.
    pub slip: u64,
}

/// What an invoice bills for one request.
#[derive(Serialize, Deserialize, ToSchema)]
#[schema(as = InvoiceLine)]
pub struct Line {
    /// The request's id.
    pub request: u64,
    /// Of the book.
    pub title: String,
    /// The code of the fund that pays.
    pub fund: String,
    /// The label of each item.
    pub items: Vec<String>,
    /// As billed.
    pub price: Price,
    /// In the library's own currency.
    pub cost: Amount,
    /// The price in the library's own currency.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub converted_price: Option<Amount>,
    /// The accession number of each item.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub accessions: Vec<u64>,
}

/// Checks it against its orders, and enters it.
pub fn add(catalogue: &Catalogue, new: &NewInvoice, actor: &Actor) -> Result<Invoice> {
    let number = input::line(&Some(new.number.clone()), "an invoice's number")?;
    let key = number_key(&number);
    if key.is_empty() || new.lines.is_empty() {
        return refused("an invoice needs its number, and at least one order");
    }
    UnitOfWork::run(catalogue, actor, &format!("enter invoice {number}"), |work| {
        let vendor = vendors::get(work.store, &new.vendor)?;
        if let Some(earlier) = find(work.store, &vendor.code, &number)? {
            return refused(format!(
                "invoice {} of {}, dated {}, has been entered already",
                earlier.number, vendor.code, earlier.date
            ));
        }
        let date = given(&new.date).map_or(Ok(work.today), str::parse)?;
        if date > work.today {
            return refused(format!("{date} is after today"));
        }
        let (mut lines, mut charges) = (Vec::new(), None);
        for line in &new.lines {
            let mut request = register::get(work.store, line.request)?;
            let mut charged =
                charge(work, &mut request, line, &vendor.code, &number, new.overrides || new.override_price)?;
            if let Some(typed) = given(&new.charges).filter(|_| lines.is_empty()) {
                charges = Some(add_charges(
                    work.store,
                    &mut request,
                    &mut charged[0],
                    (&vendor.code, &number),
                    typed,
                    given(&new.total).is_some(),
                )?);
            }
            let what = format!(
                "invoice {number} for {}",
                counted(charged.iter().map(|line| line.items.len()).sum::<usize>(), "item")
            );
            if request.stage == Stage::AdvanceWanted {
                (request.stage, request.due) = (Stage::Ordered, Some(work.today.plus(vendor.first_reminder)));
            }
            register::save(work, &mut request, what, work.today, new.overrides || new.override_budget)?;
            lines.extend(charged);
        }
        given(&new.total)
            .into_iter()
            .try_for_each(|total| check_total(work.store, &lines, charges.as_ref(), total))?;
        let cost = lines.iter().map(|line| line.cost).sum();
        let mut invoice = Invoice {
            id: work.sql.next_number("invoices")?,
            vendor: vendor.code.clone(),
            number: number.clone(),
            date,
            lines,
            cost,
            charges,
            void: false,
            slip: 0,
        };
        invoice.slip = letters::slip(work, &vendor, &invoice)?;
        sql::add_invoice(work.store, &invoice, &key)?;
        Ok(invoice)
    })
}

/// Gives a line for each order that the items are on.
fn charge(
    work: &UnitOfWork<'_>,
    request: &mut Request,
    line: &NewLine,
    vendor: &str,
    number: &str,
    overrides: bool,
) -> Result<Vec<Line>> {
    let (store, id) = (work.store, request.id);
    if request.orders.iter().all(|order| order.vendor != vendor) {
        return refused(format!("request {id} has not been ordered from {vendor}"));
    }
    let is_open = |item: &super::Item| request.can_be_invoiced(item) && request.is_from(item, vendor);
    let open: Vec<usize> = (0..request.items.len()).filter(|&place| is_open(&request.items[place])).collect();
    let Some(chosen) = open.get(..line.copies.unwrap_or(open.len())).filter(|chosen| !chosen.is_empty())
    else {
        return refused(format!(
            "request {id} has {} received and not yet invoiced",
            counted(open.len(), "item")
        ));
    };
    let (mut lines, orders): (Vec<Line>, Vec<_>) =
        (Vec::new(), chosen.iter().map(|&place| (request.items[place].order.unwrap_or(0), place)).collect());
    for alike in orders.chunk_by(|one, next| one.0 == next.0) {
        let order = &request.orders[alike[0].0];
        let price = given(&line.price)
            .map_or(Ok(order.price.clone()), |price| Price::read(store, price, &order.price.currency))?;
        // An order without a price learns it here.
        let is_estimate = order.price.amount == Amount::ZERO;
        if is_estimate && request.price.is_none() && given(&line.price).is_none() {
            return refused(format!(
                "request {id} was ordered without a price; give the invoice's, or 0 if it is free"
            ));
        }
        if price != order.price && !is_estimate && !overrides {
            work.objections
                .borrow_mut()
                .push(format!("request {id} was ordered at {} each, not {price}", order.price));
        }
        let cost = price.amount.times(if price.currency == order.price.currency {
            order.rate
        } else {
            price.rate(store)?
        });
        if cost.is_too_large() {
            return refused(format!("{price} is too large a sum"));
        }
        let mut accessions = Vec::new();
        for &(_, place) in alike {
            let item = &mut request.items[place];
            let accession = item
                .accession
                .or(item.reserved_accession)
                .map_or_else(|| work.sql.next_number("accession"), Ok)?;
            (item.invoice, item.reserved_accession) = (Some((number.to_owned(), cost)), Some(accession));
            accessions.push(accession);
        }
        let items = alike.iter().map(|&(_, place)| request.items[place].label()).collect();
        lines.push(Line {
            request: id,
            title: request.title.clone(),
            fund: request.fund.clone(),
            items,
            converted_price: Some(cost),
            accessions,
            price,
            cost: cost.times(alike.len()),
        });
    }
    Ok(lines)
}

fn add_charges(
    store: &Store,
    request: &mut Request,
    line: &mut Line,
    (vendor, number): (&str, &str),
    typed: &str,
    has_total: bool,
) -> Result<Price> {
    let (charges, foreign) = (Price::read(store, typed, &line.price.currency)?, &line.price.currency);
    // A total that adds up shows which currency was meant.
    if charges != Price::read(store, typed, "")? && charges.amount > Amount::ZERO && !has_total {
        let (amount, own) =
            (charges.amount, store.settings().acquisitions.currency.as_deref().unwrap_or("own"));
        let converted = amount.times(charges.rate(store)?);
        return refused(format!(
            "in which currency are the charges? Write \"{amount} {foreign}\", which costs {converted}, or \"{amount} {own}\""
        ));
    }
    let cost = charges.amount.times(charges.rate(store)?);
    if cost.is_too_large() {
        return refused(format!("{charges} is too large a sum"));
    }
    let first = billed(request, vendor, number).into_iter().next();
    if let Some((_, own)) = first.and_then(|place| request.items[place].invoice.as_mut()) {
        (*own, line.cost) = (*own + cost, line.cost + cost);
    }
    Ok(charges)
}

/// The places of the items that are on this invoice.
fn billed(request: &Request, vendor: &str, number: &str) -> Vec<usize> {
    let is_on_it = |item: &super::Item| {
        request.is_from(item, vendor) && item.invoice.as_ref().is_some_and(|(own, _)| own == number)
    };
    (0..request.items.len()).filter(|&place| is_on_it(&request.items[place])).collect()
}

fn number_key(number: &str) -> String {
    number.to_lowercase().chars().filter(|sign| sign.is_alphanumeric()).collect()
}

fn find(store: &Store, vendor: &str, number: &str) -> Result<Option<Invoice>> {
    sql::invoice(store, vendor, &number_key(number))
}

/// For a mistake or a refund. Its sums are committed again, except for what is cancelled, and its number is free.
pub fn void(catalogue: &Catalogue, vendor: &str, number: &str, actor: &Actor) -> Result<Invoice> {
    UnitOfWork::run(catalogue, actor, "void an invoice", |work| {
        let vendor = vendors::get(work.store, vendor)?.code;
        let invoice = Invoice {
            void: true,
            ..find(work.store, &vendor, number)?
                .ok_or_else(|| ServiceError::NotFound(format!("such invoice of {vendor}")))?
        };
        for id in invoice.lines.iter().map(|line| line.request).collect::<BTreeSet<_>>() {
            let mut request = register::get(work.store, id)?;
            billed(&request, &vendor, &invoice.number)
                .into_iter()
                .for_each(|place| request.items[place].invoice = None);
            register::save(
                work,
                &mut request,
                format!("invoice {} made void", invoice.number),
                work.today,
                true,
            )?;
        }
        sql::put_void_invoice(work.store, &invoice)?;
        Ok(invoice)
    })
}

fn check_total(store: &Store, lines: &[Line], charges: Option<&Price>, typed: &str) -> Result<()> {
    let total = Price::read(store, typed, &lines[0].price.currency)?;
    let sum = match () {
        () if lines
            .iter()
            .map(|line| &line.price)
            .chain(charges)
            .all(|price| price.currency == total.currency) =>
        {
            lines
                .iter()
                .map(|line| line.price.amount.times(line.items.len()))
                .chain(charges.map(|charges| charges.amount))
                .sum()
        }
        () if total.currency.is_empty() => lines.iter().map(|line| line.cost).sum(),
        () => return refused(format!("not all of these orders and charges are in {}", total.currency)),
    };
    if total.amount == sum {
        Ok(())
    } else {
        refused(format!("the lines add up to {}, not {total}", Price { amount: sum, ..total.clone() }))
    }
}

/// The latest first.
pub fn list(store: &Store, before: Option<u64>, limit: u64) -> Result<Vec<Invoice>> {
    let before = before.unwrap_or(u64::MAX).min(i64::MAX as u64);
    sql::invoices_before(store, before, limit)
}

/// The vendor's requests that an invoice can be for, the oldest first.
pub fn awaited(store: &Store, vendor: &str) -> Result<Vec<Request>> {
    sql::requests_to_invoice(store, &input::code_key(vendor))
}
