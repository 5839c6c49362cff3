//! Entering an invoice, and the list of those entered.

use carrel_services::acquisitions::invoices::{self, Invoice, NewInvoice, NewLine};
use carrel_services::acquisitions::{Item, Request};

use super::super::screens::Next;
use super::{Scene, title_cell, vendor_cell, vendor_field};
use crate::Failure;
use crate::components::FormId;
use crate::components::{Field, Form, Page, Posted, Style, Table, cell, maybe};

const LISTED: u64 = 25;

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, vendor) = (Page::new("/staff/invoices", "Invoices"), scene.address.text("vendor"));
    page.add(
        Form::get("whose", "Show what awaits its invoice", [vendor_field(scene, "vendor")?.value(vendor)])
            .quiet(),
    );
    let awaited = invoices::awaited(scene.store, vendor)?;
    if awaited.is_empty() && !vendor.is_empty() {
        page.text(format!("Nothing from {vendor} has been received and awaits its invoice."));
    } else if !awaited.is_empty() {
        let row = |request: &Request| {
            let (id, open): (_, Vec<&Item>) = (
                request.id,
                request
                    .items
                    .iter()
                    .filter(|item| {
                        request.can_be_invoiced(item) && request.is_from(item, &vendor.to_uppercase())
                    })
                    .collect(),
            );
            let price = maybe(
                open.first()
                    .and_then(|item| request.order_of(item))
                    .map(|order| &order.price)
                    .filter(|price| request.price.is_some() || price.amount > Default::default()),
            )
            .text;
            vec![
                cell(id),
                title_cell(request),
                cell(format!("Items of request {id}"))
                    .style(Style::Box(format!("copies-{id}"), open.len().to_string())),
                cell(format!("Price of request {id}")).style(Style::Box(format!("price-{id}"), price)),
            ]
        };
        let fields = [
            Field::line("number", "Invoice number").required(),
            Field::line("date", "Date").hint("Today"),
            Field::line("charges", "Postage and tax").hint("With its currency"),
            Field::line("total", "Total").hint("To check the lines"),
            Field::check("override_price", "Take other prices than were ordered"),
            Field::check("override_budget", "Go past the budgets that the warning names"),
        ];
        let table = Table::of(
            &["#No.", "Title", "Items; 0 if it is not on the invoice", "Price of each, after discount"],
            "",
            awaited.iter().map(row),
        );
        page.add(
            awaited
                .iter()
                .fold(Form::post("invoice", "Enter the invoice", fields).over(table), |form, request| {
                    form.hiding("requests", request.id)
                }),
        );
    }
    let entered = invoices::list(scene.store, scene.address.number("before")?, LISTED)?;
    let row = |invoice: &Invoice| {
        let slip = cell("Inventory slip").to(format!("/staff/letters/{}", invoice.slip));
        vec![
            cell(invoice.date),
            vendor_cell(&invoice.vendor),
            cell(&invoice.number).note(if invoice.void { "void" } else { "" }),
            cell(invoice.lines.len()),
            cell(invoice.cost),
            slip,
        ]
    };
    let fields = [
        vendor_field(scene, "vendor")?.or("").required(),
        Field::line("number", "Invoice number").required(),
    ];
    page.add(
        Form::post(FormId::Void, "Make it void", fields)
            .folded("Take an invoice back, for a mistake or a refund"),
    );
    page.heading("Entered");
    page.add(Table::of(
        &["#Date", "Vendor", "Number", "#Lines", "#Cost", ""],
        "None has been entered.",
        entered.iter().map(row),
    ));
    page.link_earlier(entered.last().map(|last| last.id));
    Ok(page)
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    if posted.form() == Some(FormId::Void) {
        let invoice =
            invoices::void(scene.catalogue, posted.text("vendor"), posted.text("number"), &scene.actor)?;
        return Ok(Next::Stay(format!("Invoice {} is void.", invoice.number)));
    }
    let mut lines = Vec::new();
    for id in posted.all("requests") {
        let copies = posted.given(&format!("copies-{id}")).map_or(Ok(0), |copies| copies.parse());
        let copies = copies
            .map_err(|_| Failure::bad_request(format!("the items of request {id} must be a whole number")))?;
        let line = NewLine {
            request: super::super::id_in(id)?,
            copies: Some(copies),
            price: posted.given(&format!("price-{id}")),
        };
        lines.extend((copies > 0).then_some(line));
    }
    let new = NewInvoice {
        vendor: scene.address.text("vendor").to_owned(),
        number: posted.text("number").to_owned(),
        date: posted.given("date"),
        charges: posted.given("charges"),
        total: posted.given("total"),
        overrides: posted.text("override") == "true",
        override_price: posted.text("override_price") == "true",
        override_budget: posted.text("override_budget") == "true",
        lines,
    };
    Ok(Next::Go(format!("/staff/letters/{}", invoices::add(scene.catalogue, &new, &scene.actor)?.slip)))
}
