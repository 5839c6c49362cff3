//! The lists of titles in letters.

use std::collections::BTreeMap;

use carrel_query::wording::counted;

use super::super::invoices::{Invoice, Line};
use super::super::rates::Price;
use super::super::vendors::Vendor;
use super::super::{Item, Kind as Purchase, Request};
use super::Kind;
use crate::Amount;

const WIDTH: usize = 76;

/// The requester, as one whom a letter can be addressed to.
pub(super) fn requester_of(request: &Request) -> Vendor {
    let name = if request.requester.is_empty() { "reader" } else { &request.requester }.to_owned();
    Vendor { name, address: request.department.clone(), email: request.email.clone(), ..Vendor::default() }
}

/// Each entry names only the items that its letter is about. Vendors are not told who asked for a book.
pub(super) fn titles(kind: Kind, requests: &[Request], vendor: &str, site: &str) -> String {
    let entry = |request: &Request| {
        let goes_on = request.order().is_some_and(|order| order.vendor == vendor);
        let is_meant = |item: &&Item| match kind {
            Kind::Cancellation if item.told.iter().any(|own| own == vendor) => false,
            Kind::Cancellation if goes_on || request.kind == Purchase::Approval => item.cancelled,
            Kind::Cancellation => item.received.is_none(),
            Kind::InvoiceClaim => request.can_be_invoiced(item) && request.is_from(item, vendor),
            Kind::Arrival => item.accession.is_some(),
            Kind::Receipt => item.received.is_some() && !item.cancelled,
            Kind::Order => is_on_order(request, item),
            Kind::Free => !item.cancelled,
            _ => item.is_awaited(),
        };
        let Request { id, author, title, edition, publisher, year, binding, .. } = request;
        let isbn = if request.isbn.is_empty() { String::new() } else { format!("ISBN {}", request.isbn) };
        let book: Vec<&str> = [author, title, edition, publisher, year, &isbn, binding]
            .into_iter()
            .map(|part| part.trim_end_matches('.'))
            .filter(|part| !part.is_empty())
            .collect();
        let order = request.orders.iter().rfind(|order| order.vendor == vendor);
        let terms = match (kind, order) {
            (Kind::Arrival | Kind::Receipt, _) => format!("\n{site}/record/{}", request.record.unwrap_or(0)),
            (Kind::Order, Some(order)) if order.price.amount > Amount::ZERO => {
                format!(", at {} each", order.price)
            }
            (Kind::Claim | Kind::Cancellation | Kind::InvoiceClaim, Some(order)) => {
                format!(", ordered on {}", order.on)
            }
            _ => String::new(),
        };
        let marks = match kind {
            Kind::Query | Kind::Order | Kind::Claim | Kind::Approval if request.rush => ". RUSH",
            _ => "",
        };
        let earlier =
            request.orders.iter().rev().nth(1).filter(|earlier| earlier.vendor == vendor && !earlier.stands);
        let standing = match (kind, request.kind, earlier) {
            (Kind::Order, Purchase::Approval, _) => {
                ". We have it on approval and are keeping it, so please send only the invoice".to_owned()
            }
            (Kind::Order, Purchase::Standing, _) => ", and further parts as they appear".to_owned(),
            (Kind::Order, _, Some(earlier)) => format!(", in place of our order of {}", earlier.on),
            (Kind::Cancellation, Purchase::Approval, _) => {
                ". It came on approval, and we are sending it back".to_owned()
            }
            (Kind::Cancellation, Purchase::Standing, _) if !goes_on => {
                ". This ends the standing order".to_owned()
            }
            _ => String::new(),
        };
        indented(
            *id,
            &format!(
                "{}.\n{}{terms}{standing}{marks}",
                book.join(". "),
                listed(request.items.iter().filter(is_meant))
            ),
        )
    };
    requests.iter().map(entry).collect::<Vec<_>>().join("\n\n")
}

/// Such as "2 copies", or "v.1 (2 copies), v.3 (1 copy)".
fn listed<'a>(items: impl Iterator<Item = &'a Item>) -> String {
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for item in items {
        match counts.iter_mut().find(|(part, _)| *part == item.part) {
            Some((_, count)) => *count += 1,
            None => counts.push((&item.part, 1)),
        }
    }
    let entry = |(part, count): (&str, usize)| {
        let copies = format!("{count} {}", if count == 1 { "copy" } else { "copies" });
        if part.is_empty() { copies } else { format!("{part} ({copies})") }
    };
    if counts.is_empty() {
        "All further parts".to_owned()
    } else {
        counts.into_iter().map(entry).collect::<Vec<_>>().join(", ")
    }
}

fn indented(number: u64, text: &str) -> String {
    let first = format!("No. {number}  ");
    let rest = " ".repeat(first.len());
    let options =
        textwrap::Options::new(WIDTH).initial_indent(&first).subsequent_indent(&rest).break_words(false);
    textwrap::fill(text, options.word_splitter(textwrap::WordSplitter::NoHyphenation))
}

fn is_on_order(request: &Request, item: &Item) -> bool {
    let is_kept = request.kind == Purchase::Approval && !item.cancelled;
    (item.is_awaited() || is_kept) && item.order.is_some()
}

/// Of what is on order, in each of its currencies.
pub(super) fn total(requests: &[Request]) -> String {
    let (mut sums, mut lacks_prices): (BTreeMap<&str, Amount>, bool) = Default::default();
    for request in requests {
        for Price { amount, currency } in request
            .items
            .iter()
            .filter(|item| is_on_order(request, item))
            .filter_map(|item| Some(&request.order_of(item)?.price))
        {
            let sum = sums.entry(currency).or_default();
            (*sum, lacks_prices) = (*sum + *amount, lacks_prices || request.price.is_none());
        }
    }
    let priced = sums.into_iter().filter(|&(_, amount)| amount > Amount::ZERO);
    let total = priced
        .map(|(currency, amount)| Price { amount, currency: currency.to_owned() }.to_string())
        .collect::<Vec<_>>()
        .join(" and ");
    if lacks_prices && !total.is_empty() { total + ", and the titles that have no price here" } else { total }
}

pub(super) fn invoiced(invoice: &Invoice) -> String {
    let entry = |Line { request, title, fund, items, price, cost, converted_price, accessions }: &Line| {
        let fund = if fund.is_empty() { String::new() } else { format!(", fund {fund}") };
        let converted = converted_price
            .filter(|_| !price.currency.is_empty())
            .map(|own| format!(" = {own} each"))
            .unwrap_or_default();
        let numbered =
            items.iter().zip(accessions).map(|(item, number)| format!("{item}: accession no. {number}"));
        let count = counted(items.len(), "item");
        indented(
            *request,
            &format!(
                "{title}\n{count} at {price}{converted}: {cost}{fund}\n{}",
                numbered.collect::<Vec<_>>().join("\n")
            ),
        )
    };
    let of_items = |line: &Line| line.converted_price.unwrap_or_default().times(line.items.len());
    let charges = invoice.charges.iter().map(|charges| {
        let converted = invoice.cost - invoice.lines.iter().map(of_items).sum();
        let converted = if charges.currency.is_empty() { String::new() } else { format!(" = {converted}") };
        format!("The first line includes charges of {charges}{converted}.")
    });
    invoice.lines.iter().map(entry).chain(charges).collect::<Vec<_>>().join("\n\n")
}
