//! One box takes cards and books. With a patron at the desk a book is lent, and without one it is returned.

use carrel_services::circulation::account::{self, PatronAccount};
use carrel_services::circulation::fines::{self, FineAction};
use carrel_services::circulation::{ItemAction, Scan, holds, item_by_barcode, patrons};

use super::super::id_in;
use super::super::screens::{Next, Scene};
use super::for_patron;
use crate::Failure;
use crate::address::Address;
use crate::components::account::{add_fines, add_holds, add_loans};
use crate::components::{Button, FormId};
use crate::components::{Component, Field, Form, Page, Posted, cell};

const PATH: &str = "/staff/circulation";

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let own = scene.address.all("patron").last().map(|id| account::of(scene.store, id)).transpose()?;
    let mut page = Page::new(
        PATH,
        own.as_ref().map_or("Circulation desk".to_owned(), |own| format!("Lending to {}", own.patron.name)),
    );
    let Some(own) = own else {
        let unknown = scene.address.all("unknown").map(|code| {
            Component::Alert(format!(
                "There is no such card or barcode as {code}. To lend, scan the card again."
            ))
        });
        page.components.extend(unknown);
        let scan = Field::line("code", "Scan a card to lend, or a book to return it").focused();
        page.add(Form {
            buttons: vec![("Enter", ""), ("Renew", Button::Renew.into())],
            ..Form::post(FormId::Scan, "", [scan])
        });
        return Ok(page);
    };
    let fields = [
        Field::line("code", "Scan a book; Enter alone ends this patron's turn").focused(),
        Field::check("override", "Lend despite expiry, fines or limit"),
    ];
    page.add(Form {
        buttons: vec![("Lend", ""), ("Renew", Button::Renew.into()), ("Return", Button::Return.into())],
        ..Form::post(FormId::Scan, "", fields)
    });
    page.add(Component::Left);
    add_loans(&mut page, scene.store, &own, scene.today, true);
    add_holds(&mut page, &own);
    page.add(Component::Right);
    describe(scene, &own, &mut page);
    page.add(Component::Whole);
    Ok(page)
}

fn describe(scene: &Scene<'_>, own: &PatronAccount, page: &mut Page) {
    let patron = &own.patron;
    page.heading("Card");
    page.facts([
        ("Number", cell(&patron.id).to(for_patron("/staff/patron", &patron.id))),
        ("Category", cell(&patron.category)),
        ("Department", cell(&patron.department)),
        ("Good until", crate::components::maybe(patron.expires).warning_if(patron.has_expired(scene.today))),
    ]);
    add_fines(page, own);
    if !own.fines.is_empty() {
        let which = Field::choice(
            "fine",
            "Of",
            own.fines.iter().map(|fine| (fine.id, format!("{}: {}", fine.open, fine.title))),
        )
        .or("The oldest first");
        let fields = [Field::line("amount", "Amount").hint("All"), which, Field::line("note", "Note")];
        page.add(Form {
            buttons: vec![("Take payment", ""), ("Waive", Button::Waive.into())],
            ..Form::post(FormId::Settle, "", fields)
        });
        page.links([cell("Print the bill").to(for_patron("/staff/bill", &patron.id))]);
    }
    let fields = [
        Field::line("title", "A copy's barcode, or # and the record's id").required(),
        Field::line("volume", "Volume, with an id"),
    ];
    page.add(Form::post(FormId::Hold, "Place it", fields).folded("Place a hold"));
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
                barcode => item_by_barcode(catalogue, barcode).map(|item| (item.record, item.volume))?,
            };
            holds::place(catalogue, patron, record, &volume, actor)?.placed()
        }
        Some(FormId::Settle) => {
            let action =
                if posted.button() == Some(Button::Waive) { FineAction::Waive } else { FineAction::Pay };
            fines::settle(catalogue, patron, &posted.read()?, action, actor)?.to_string()
        }
        _ => return scan(scene, posted),
    }))
}

fn scan(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let (catalogue, actor, patron, code) =
        (scene.catalogue, &scene.actor, scene.address.text("patron"), posted.text("code"));
    if code.is_empty() {
        return Ok(Next::Go(PATH.to_owned()));
    }
    let item = item_by_barcode(catalogue, code);
    // A code that is both is taken for the book wherever something can be done with that.
    let is_book = item.as_ref().is_ok_and(|item| !patron.is_empty() || item.status.is_some());
    match (patrons::find(scene.store, code)?, item) {
        (Some(card), _) if !is_book => return Ok(Next::Go(for_patron(PATH, &card.id))),
        (None, Err(carrel_services::ServiceError::NotFound(_))) if scene.store.status_of(code)?.is_none() => {
            // It may have been the next patron's card, whose books must not go on this one.
            return Ok(Next::Go(Address::default().with("unknown", code).link(PATH)));
        }
        _ => {}
    }
    let action = match posted.button() {
        Some(Button::Renew) => ItemAction::Renew,
        None if !patron.is_empty() => ItemAction::Issue,
        _ => ItemAction::Return,
    };
    let scan = Scan {
        patron: Some(patron.to_owned()),
        overrides: posted.text("override") == "true",
        ..Scan::of(code)
    };
    let scanned = action.perform(catalogue, &scan, actor)?;
    // A fine is settled on its patron's page.
    let owing = scanned
        .patron
        .filter(|id| scanned.fine > Default::default() && id != patron)
        .map(|id| format!(" It is charged to the card {id}."));
    Ok(Next::Stay(scanned.message + &owing.unwrap_or_default()))
}
