//! One box takes cards and books. With a patron at the desk a book is lent, and without one it is returned.
//!
//! A scanner runs ahead of whoever reads the screen. So a doubtful code or a hold stops the desk, and the address says
//! why: no book is taken until somebody has looked.

use carrel_services::Amount;
use carrel_services::circulation::loans::Scanned;
use carrel_services::circulation::patrons::{self, Filter};
use carrel_services::circulation::{ItemAction, Scan, barcode_for, holds, is_barcode, item_by_barcode};

use super::super::screens::{Next, Scene};
use super::desk::{self, PATH};
use super::for_patron;
use crate::Failure;
use crate::address::Address;
use crate::components::{Button, Component, Field, Form, FormId, Input, Page, Posted, Table, cell};

pub(super) fn form(address: &Address) -> Form {
    let day = |name, label| Field::of(Input::Date, name, label).value(address.text(name));
    let (fields, buttons) = match address.text("patron") {
        _ if is_stopped(address) => {
            (vec![Field::line("code", "Stopped; Enter alone goes on").focused()], vec![("Go on", "")])
        }
        "" => (
            vec![
                Field::line("code", "Scan a card or type a name to lend; scan a book to return it").focused(),
                day("on", "Came back on, if not today"),
            ],
            vec![("Enter", ""), ("Renew", Button::Renew.into())],
        ),
        _ => (
            vec![
                Field::line("code", "Scan a book, or type #accession; Enter alone ends").focused(),
                day("due", "Due, if not by the rules"),
                Field::check("override", "Lend despite expiry, fines or limit"),
            ],
            vec![("Lend", ""), ("Renew", Button::Renew.into()), ("Return", Button::Return.into())],
        ),
    };
    Form { buttons, ..Form::post(FormId::Scan, "", fields) }
        .hiding("for", address.text("patron"))
        .hiding("day", address.all("due").chain(address.all("on")).next().unwrap_or_default())
}

fn is_stopped(address: &Address) -> bool {
    ["unknown", "hold"].iter().any(|name| !address.text(name).is_empty())
}

fn resumed(address: &Address) -> Address {
    address.without(&["unknown", "hold", "fine", "fined", "find"])
}

/// Says why the desk is stopped, if it is.
pub(super) fn add_stop(scene: &Scene<'_>, address: &Address, page: &mut Page) -> Result<(), Failure> {
    let (code, store) = (address.text("unknown"), scene.store);
    let hold = address.number("hold")?.map(|id| holds::find(store, id)).transpose()?.flatten();
    if let Some(hold) = &hold {
        let head = format!("Hold for {}", patrons::get(store, &hold.patron)?.name);
        page.add(Component::Hold(
            head,
            format!(
                "\"{}\" is returned. Put it on the pick-up shelf with its slip; it is {}.",
                hold.title,
                hold.state()
            ),
        ));
    }
    if let Ok(fine) = address.text("fine").parse::<Amount>() {
        page.add(Component::Alert(format!(
            "A fine of {fine} is charged to the card {}, which had it.",
            address.text("fined")
        )));
    }
    let mut found = Vec::new();
    if !code.is_empty() {
        found = patrons::list(store, &Filter { q: Some(code.to_owned()), ..Filter::default() })
            .unwrap_or_default();
        let is_both = is_barcode(store, code)?;
        page.add(Component::Alert(match () {
            () if is_both => format!("{code} is both a card and a barcode. Say which is meant, and give one of them a new number."),
            () if patrons::is_replaced(store, code)? => format!("The card {code} was lost, and has been replaced. Keep it, and ask for the new one."),
            () if code.starts_with('#') => format!("No copy has been catalogued under the accession number {code}."),
            () if found.is_empty() => format!("There is no such card, name or barcode as {code}. No book is lent or returned until you scan a card, or go on."),
            () => "Choose the patron below, or scan a card.".to_owned(),
        }));
        if is_both {
            page.add(Form::post("book", "It is the book", []).hiding("code", code).quiet());
        }
    }
    page.add(form(address));
    page.components.extend(
        hold.map(|hold| holds::slip(store, &hold)).transpose()?.map(|slip| Component::Sheet("slip", slip)),
    );
    let row = |one: &patrons::Patron| {
        vec![
            cell(&one.name).to(for_patron(PATH, &one.id)),
            cell(&one.id),
            cell(&one.department).note(&one.address),
        ]
    };
    page.add(Table::of(&["Lend to", "Card", "Department"], "", found.iter().map(row)));
    Ok(())
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let (store, patron, code) = (scene.store, scene.address.text("patron"), posted.text("code"));
    // A quick scan may still carry the boxes of the patron before.
    let own = |name: &str| posted.given(name).filter(|_| posted.all("for").all(|card| card == patron));
    let mut next = resumed(&scene.address);
    for name in ["due", "on"].into_iter().filter(|name| posted.all(name).next().is_some()) {
        next = own(name).into_iter().fold(next.without(&[name]), |next, day| next.with(name, day));
    }
    if code.is_empty() {
        // Enter in the box of a date or a tick is not meant to end the turn.
        let is_setting = own("due").or(own("on")).is_some_and(|day| day != posted.text("day"))
            || own("override").is_some();
        return Ok(Next::Go(if is_stopped(&scene.address) || is_setting {
            next.link(PATH)
        } else {
            PATH.to_owned()
        }));
    }
    let (is_meant_as_book, has_hold) =
        (posted.text("form") == "book", !scene.address.text("hold").is_empty());
    let barcode = barcode_for(store, code).unwrap_or_else(|_| code.to_owned());
    let is_out = || item_by_barcode(scene.catalogue, &barcode).is_ok_and(|item| item.status.is_some());
    match (patrons::find(store, code)?, is_barcode(store, &barcode)?) {
        _ if is_meant_as_book => {}
        (Some(card), false) if !has_hold => return Ok(Next::Go(for_patron(PATH, &card.id))),
        (_, is_book) if has_hold || (is_book && is_stopped(&scene.address)) => {
            return Err(Failure::new(
                axum::http::StatusCode::CONFLICT,
                format!("nothing was done with {code}, as the desk is stopped; go on, and scan it again"),
            ));
        }
        (None, true) => {}
        (Some(_), true) if patron.is_empty() && is_out() => {}
        _ => return Ok(Next::Go(next.with("unknown", code).link(PATH))),
    }
    let action = match posted.button() {
        Some(Button::Renew) => ItemAction::Renew,
        None if !patron.is_empty() => ItemAction::Issue,
        _ => ItemAction::Return,
    };
    let [due, on] = ["due", "on"].map(|name| next.all(name).next().map(str::to_owned));
    let scan = Scan {
        patron: Some(patron.to_owned()),
        overrides: own("override").is_some_and(|own| own == "true"),
        due,
        on,
        ..Scan::of(code)
    };
    let Scanned { patron: borrower, fine, hold, mut message, .. } =
        action.perform(scene.catalogue, &scan, &scene.actor)?;
    let fined = borrower.filter(|_| fine > Amount::default());
    if let Some(hold) = hold.filter(|_| matches!(action, ItemAction::Return)) {
        let stop = fined
            .into_iter()
            .fold(next.with("hold", hold.id), |stop, card| stop.with("fine", fine).with("fined", card));
        return Ok(Next::Go(stop.link(PATH)));
    }
    // A fine is settled on its patron's page.
    message.extend(
        fined.filter(|card| card != patron).map(|card| format!(" It is charged to the card {card}.")),
    );
    if is_meant_as_book {
        return Ok(Next::Go(next.link(PATH)));
    }
    let mut page = desk::page_at(scene, &next)?;
    page.components.insert(0, Component::Done(message));
    Ok(Next::Show(page))
}
