//! The circulation desk, with the account of the patron who stands at it.

use carrel_services::cataloguing::search;
use carrel_services::circulation::account::{self, PatronAccount};
use carrel_services::circulation::fines::{self, FineAction};
use carrel_services::circulation::{ItemAction, Scan, holds, is_barcode, item_by_barcode, loans};

use super::super::screens::{Next, Scene};
use super::super::{id_in, title_cell};
use super::{for_patron, scan};
use crate::Failure;
use crate::address::Address;
use crate::components::account::{add_fines, add_holds, add_loans};
use crate::components::{Button, Component, Field, Form, FormId, Page, Posted, Style, Table, cell, maybe};

pub(super) const PATH: &str = "/staff/circulation";
const TITLES_TO_HOLD: usize = 10;

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    page_at(scene, &scene.address)
}

pub(super) fn page_at(scene: &Scene<'_>, address: &Address) -> Result<Page, Failure> {
    let own = address.all("patron").last().map(|id| account::of(scene.store, id)).transpose()?;
    let mut page = Page::new(
        PATH,
        own.as_ref().map_or("Circulation desk".to_owned(), |own| format!("Lending to {}", own.patron.name)),
    );
    scan::add_stop(scene, address, &mut page)?;
    let Some(own) = own else { return Ok(page) };
    if !own.patron.note.is_empty() {
        page.add(Component::Alert(format!("Note: {}", own.patron.note)));
    }
    if let Some(words) = address.all("find").next() {
        page.heading("Which title is to be held?");
        page.add(
            Form::of_rows(FormId::Titles, titles_to_hold(scene, words)?).to(for_patron(PATH, &own.patron.id)),
        );
    }
    page.add(Component::Left);
    add_loans(&mut page, scene.store, &own, scene.today, true);
    page.links(
        (!own.loans.is_empty())
            .then(|| cell("Print a loan slip").to(for_patron("/staff/loan-slip", &own.patron.id))),
    );
    add_holds(&mut page, &own);
    page.add(Component::Right);
    describe(scene, &own, &mut page);
    page.add(Component::Whole);
    Ok(page)
}

/// A row for each title, or for each volume of one that has several.
fn titles_to_hold(scene: &Scene<'_>, words: &str) -> Result<Table, Failure> {
    let (mut hits, mut rows) = (Vec::new(), Vec::new());
    for file in [carrel_store::RecordFile::Catalog, carrel_store::RecordFile::InProcess] {
        hits.extend(search::search(scene.catalogue, words, Some(file), 0, TITLES_TO_HOLD)?.hits);
    }
    for hit in hits {
        let volumes = Some(holds::volumes(scene.catalogue, hit.id)?).filter(|all| !all.is_empty());
        for volume in volumes.unwrap_or_else(|| vec![String::new()]) {
            let title =
                title_cell(&format!("{} {volume}", hit.title), hit.id).note(maybe(hit.author.as_ref()).text);
            rows.push(vec![
                title,
                maybe(hit.date.as_ref()),
                cell("Hold").style(Style::Button("record", format!("{}/{volume}", hit.id))),
            ]);
        }
    }
    Ok(Table::of(&["Title", "#Date", ""], "No title has these words.", rows))
}

pub(super) fn loan_slip(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, card) = (Page::new(PATH, "Loan slip"), scene.address.text("patron"));
    page.add(Component::Sheet("slip", loans::slip(scene.store, card, scene.today)?));
    page.links([cell("Back to the desk").to(for_patron(PATH, card))]);
    Ok(page)
}

fn describe(scene: &Scene<'_>, own: &PatronAccount, page: &mut Page) {
    let patron = &own.patron;
    page.heading("Card");
    page.facts([
        ("Number", cell(&patron.id).to(for_patron("/staff/patron", &patron.id))),
        ("Category", cell(&patron.category)),
        ("Department", cell(&patron.department)),
        ("Phone", cell(&patron.phone)),
        ("Address", cell(&patron.address)),
        ("Good until", maybe(patron.expires).warning_if(patron.has_expired(scene.today))),
    ]);
    add_fines(page, own);
    if !own.fines.is_empty() {
        let which = Field::choice(
            "fine",
            "Of",
            own.fines.iter().map(|fine| (fine.id, format!("{}: {}", fine.open, fine.title))),
        )
        .or("The oldest first");
        let fields = [Field::line("amount", "Amount; empty pays all"), which, Field::line("note", "Note")];
        page.add(Form {
            buttons: vec![("Take payment", ""), ("Waive", Button::Waive.into())],
            ..Form::post(FormId::Settle, "", fields)
        });
        page.links([cell("Print the bill").to(for_patron("/staff/bill", &patron.id))]);
    }
    let fields = [
        Field::line("title", "Words of the title, a barcode, or # and the record's id").required(),
        Field::line("volume", "Volume, with an id"),
    ];
    page.add(Form::post(FormId::Hold, "Place it", fields).folded("Place a hold"));
    let amount = || Field::line("amount", "Amount").required();
    page.add(
        Form::post(FormId::Charge, "Charge it", [amount(), Field::line("reason", "For").required()])
            .folded("Add a charge"),
    );
    page.add(
        Form::post(FormId::Refund, "Pay it back", [amount(), Field::line("note", "Note")])
            .folded("Refund a payment; it is not owed again"),
    );
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let (catalogue, actor, patron) = (scene.catalogue, &scene.actor, scene.address.text("patron"));
    Ok(Next::Stay(match posted.form() {
        Some(FormId::Loans) => match posted.given("recall") {
            Some(barcode) => ItemAction::Recall.perform(catalogue, &Scan::of(barcode), actor)?.message,
            None => ItemAction::Renew.perform(catalogue, &Scan::of(posted.text("renew")), actor)?.message,
        },
        Some(FormId::Holds) => holds::cancel(catalogue, id_in(posted.text("cancel"))?, None, actor)
            .map(|(hold, next)| hold.cancelled(next.as_ref()))?,
        Some(FormId::Hold) => {
            let (record, volume) = match posted.text("title") {
                id if id.starts_with('#') => (id_in(id)?, posted.text("volume").to_owned()),
                words if !is_barcode(scene.store, words)? => {
                    return Ok(Next::Go(
                        Address::default().with("patron", patron).with("find", words).link(PATH),
                    ));
                }
                barcode => item_by_barcode(catalogue, barcode).map(|item| (item.record, item.volume))?,
            };
            holds::place(catalogue, patron, record, &volume, actor)?.placed()
        }
        Some(FormId::Settle) => {
            if posted.button() == Some(Button::Waive)
                && posted.given("amount").or(posted.given("fine")).is_none()
            {
                return Err(Failure::bad_request("to waive, type the amount or choose the fine"));
            }
            let action =
                if posted.button() == Some(Button::Waive) { FineAction::Waive } else { FineAction::Pay };
            fines::settle(catalogue, patron, &posted.read()?, action, actor)?.to_string()
        }
        Some(FormId::Titles) => {
            let (record, volume) = posted.text("record").split_once('/').unwrap_or_default();
            holds::place(catalogue, patron, id_in(record)?, volume, actor)?.placed()
        }
        Some(FormId::Charge) => fines::add_charge(catalogue, patron, &posted.read()?, actor)
            .map(|fine| format!("Charged {} for {}.", fine.amount, fine.title))?,
        Some(FormId::Refund) => {
            fines::settle(catalogue, patron, &posted.read()?, FineAction::Refund, actor)?.to_string()
        }
        _ => return scan::perform(scene, posted),
    }))
}
