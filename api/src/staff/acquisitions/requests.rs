//! Lists of requests, and of the items that came of them.

use carrel_query::wording::{capitalised, counted};
use carrel_services::acquisitions::register::{self, Accession};
use carrel_services::acquisitions::{Action, Request, Stage, Step, take_step};

use super::super::id_in;
use super::super::screens::Next;
use super::{Scene, fund_field, shelving_fields, stage_cell, title_cell, vendor_cell, vendor_field};
use crate::Failure;
use crate::address::Address;
use crate::components::Button;
use crate::components::{Component, Field, Form, Page, Posted, Style, Table, cell, maybe, read_query};

const ACCESSIONS_ON_A_PAGE: u64 = 50;

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, address) = (Page::new("/staff/requests", "Requests"), &scene.address);
    let stages = Stage::all()
        .map(|stage| (stage.name(), capitalised(stage.label())))
        .chain([("all", "All, closed ones too".to_owned())]);
    let filters = [
        Field::line("q", "FIND").hint("REQUESTER smith AND T tides"),
        Field::choice("stage", "Stage", stages).or("Open"),
        vendor_field(scene, "vendor")?.or("Any"),
        fund_field(scene, "")?,
        Field::check("due", "Due"),
    ];
    page.add(Form::get(
        "filter",
        "Show",
        filters.map(|field| Field { value: address.text(field.name).to_owned(), ..field }),
    ));
    let found = match register::list(scene.catalogue, &read_query(address.pairs(), &[])?, scene.today)
        .map_err(Failure::from)
    {
        Ok(found) => found,
        Err(failure) => {
            page.add(Component::Alert(failure.sentence()));
            return Ok(page);
        }
    };
    let row = |request: &Request| {
        let [committed, invoiced] = request.sums();
        vec![
            cell(format!("Choose request {}", request.id))
                .style(Style::Check("requests", request.id.to_string())),
            cell(request.id),
            title_cell(request),
            stage_cell(request),
            vendor_cell(&request.vendor),
            cell(&request.requester).note(&request.fund),
            cell(request.items.len()),
            maybe((!request.orders.is_empty()).then(|| committed + invoiced)),
            maybe(request.due).warning_if(request.due.is_some_and(|due| due < scene.today)),
        ]
    };
    let table = Table::of(
        &["", "#No.", "Title", "Stage", "Vendor", "Requester, fund", "#Items", "#Cost", "#Due"],
        "There are none.",
        found.requests.iter().map(row),
    );
    let buttons = [
        ("Order those chosen", Button::Order.into()),
        ("Receive", Button::Receive.into()),
        ("Write about them", Button::Write.into()),
    ];
    page.add(Form {
        buttons: if table.rows.is_empty() { Vec::new() } else { buttons.to_vec() },
        ..Form::post("chosen", "", []).over(table)
    });
    page.links(found.next.map(|next| {
        cell("Next →").to(address.without(&["before"]).with("before", next).link("/staff/requests"))
    }));
    Ok(page)
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let ids = posted.all("requests").map(id_in).collect::<Result<Vec<_>, _>>()?;
    let action = match posted.button() {
        _ if ids.is_empty() => return Err(Failure::bad_request("choose some requests first")),
        Some(Button::Order) => Action::Order,
        Some(Button::Receive) => Action::Receive,
        _ => {
            return Ok(Next::Go(
                ids.iter()
                    .fold(Address::default(), |address, id| address.with("requests", id))
                    .link("/staff/letters"),
            ));
        }
    };
    take_step(scene.catalogue, &ids, action, &Step::default(), &scene.actor)?;
    Ok(Next::Stay(format!("{} {}.", counted(ids.len(), "request"), action.done())))
}

/// For cataloguers, who see no prices and no requesters here.
pub(super) fn arrivals(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/arrivals", "New arrivals to catalogue");
    let row = |request: &Request| {
        let (record, ready) = (
            request.record.unwrap_or(0),
            request.items.iter().filter(|item| request.is_ready_for_shelf(item)),
        );
        vec![
            cell(format!("Choose {}", request.title)).style(Style::Radio("request", request.id.to_string())),
            cell(&request.title).to(format!("/staff/records/{record}")).note(&request.author),
            cell(ready.map(|item| item.label()).collect::<Vec<_>>().join(", ")).note(if request.rush {
                "RUSH"
            } else {
                ""
            }),
            cell("Find copy").to(format!("/staff/desk?for={record}")),
        ]
    };
    let table = Table::of(
        &["", "Title", "Items", ""],
        "Nothing waits.",
        register::arrivals(scene.store)?.iter().map(row),
    );

    page.text("Each of these has come, and is invoiced or urgent. Choose one, and say where it is to stand.");
    page.add(if table.rows.is_empty() {
        Form::of_rows("shelve", table)
    } else {
        Form::post("shelve", "Catalogue it", shelving_fields(scene)?).over(table)
    });
    Ok(page)
}

pub(super) fn shelve(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let step = Step {
        location: posted.given("location"),
        call_number: posted.given("call_number"),
        barcodes: posted.given("barcodes").into_iter().collect(),
        ..Step::default()
    };
    let done = take_step(
        scene.catalogue,
        &[id_in(posted.text("request"))?],
        Action::Catalogue,
        &step,
        &scene.actor,
    )?;
    Ok(Next::Go(format!("/staff/records/{}", done[0].record.unwrap_or(0))))
}

pub(super) fn accessions(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/accessions", "Accession register");
    let last = scene.store.latest_item()?.map_or(0, |item| item.accession);
    let first = scene.address.number("first")?.unwrap_or(last.saturating_sub(ACCESSIONS_ON_A_PAGE) + 1);
    let entries = register::accessions(scene.store, first, ACCESSIONS_ON_A_PAGE as usize)?;
    let row = |Accession { item, title, request, source, fund, invoice }: &Accession| {
        vec![
            cell(item.accession),
            cell(&item.added_on),
            cell(title)
                .to(request
                    .map_or(format!("/staff/records/{}", item.record), |id| format!("/staff/requests/{id}")))
                .note(format!("{} c.{}", item.part, item.copy_number)),
            cell(&item.call_number).note(&item.barcode),
            cell(source).note(fund),
            maybe(invoice.as_ref().map(|(number, _)| number)),
            maybe(invoice.as_ref().map(|(_, cost)| cost)),
        ]
    };
    page.add(Form::get("from", "Show", [Field::line("first", "From number").value(first)]));
    page.add(Table::of(
        &["#No.", "#Date", "Title", "Call number", "Source", "Invoice", "#Cost"],
        "There are no copies from that number on.",
        entries.iter().map(row),
    ));
    let earlier = (first > 1).then(|| ("← Earlier", first.saturating_sub(ACCESSIONS_ON_A_PAGE).max(1)));
    let later = entries
        .last()
        .filter(|entry| entry.item.accession < last)
        .map(|entry| ("Later →", entry.item.accession + 1));
    page.links(
        earlier.into_iter().chain(later).map(|(text, first)| cell(text).to(format!("?first={first}"))),
    );
    Ok(page)
}
