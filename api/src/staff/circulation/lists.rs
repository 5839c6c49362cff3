//! Holds to see to, overdue loans, and items that are missing, lost or withdrawn.

use carrel_query::wording::capitalised;
use carrel_services::circulation::stock::{self, Mark};
use carrel_services::circulation::{CirculatingItem, holds, loans};

use super::super::screens::{Next, Scene};
use super::super::title_cell;
use super::patron_cell;
use crate::Failure;
use crate::components::{Cell, Field, Form, Page, Posted, Table, cell, maybe};

pub(super) fn item_cells(item: &CirculatingItem, last: Cell) -> Vec<Cell> {
    vec![
        cell(&item.call_number).note(&item.location),
        title_cell(&item.title, item.record),
        cell(&item.barcode),
        last,
    ]
}

pub(super) fn holds(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, shelves) =
        (Page::new("/staff/holds", "Holds"), holds::shelves(scene.catalogue, &scene.actor)?);
    page.heading("To fetch from the shelves, and return at the desk");
    let rows = shelves.to_fetch.iter().map(|(hold, item)| item_cells(item, cell(hold.placed_on)));
    page.add(Table::of(&["Call number", "Title", "Barcode", "#Asked for"], "Nothing waits.", rows));
    page.heading("On the pick-up shelf");
    let rows = shelves.ready.iter().map(|hold| {
        vec![
            patron_cell(&hold.patron),
            title_cell(&hold.title, hold.record),
            maybe(hold.barcode.as_ref()),
            maybe(hold.kept_until),
        ]
    });
    page.add(Table::of(&["For", "Title", "Barcode", "#Until"], "It is empty.", rows));
    page.text("A copy that is on the pick-up shelf and not on this list goes back to its place.");
    Ok(page)
}

pub(super) fn overdue(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, offset) =
        (Page::new("/staff/overdue", "Overdue loans"), scene.address.number::<u32>("offset")?.unwrap_or(0));
    let all = loans::overdue(scene.store, scene.today, offset)?;
    let rows = all.iter().map(|loan| {
        vec![
            cell(loan.due),
            patron_cell(&loan.patron),
            title_cell(&loan.title, loan.record).note(&loan.barcode),
            cell(loan.fine_on(scene.store, scene.today)),
        ]
    });
    page.add(Table::of(&["#Due", "Patron", "Title", "#Fine so far"], "There are none.", rows));
    page.links(
        (all.len() == loans::PAGE as usize)
            .then(|| cell("Next →").to(format!("?offset={}", offset.saturating_add(loans::PAGE)))),
    );
    Ok(page)
}

pub(super) fn stock(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/stock", "Missing, lost and withdrawn copies");
    let marks = [("missing", "Missing"), ("lost", "Lost"), ("withdrawn", "Withdrawn, for good")];
    let fields = [
        Field::line("barcode", "Barcode").required(),
        Field::choice("mark", "Mark it as", marks).or("").required(),
        Field::line("reason", "Reason, if withdrawn"),
        Field::line("fee", "Fee, if lost on loan").hint("The usual one"),
    ];
    page.add(Form::post("mark", "Mark it", fields));
    page.heading("Missing and lost");
    let all = stock::sought(scene.catalogue)?;
    let rows =
        all.iter().map(|item| item_cells(item, maybe(item.status.map(|status| capitalised(status.label())))));
    page.add(Table::of(
        &["Call number", "Title", "Barcode", "State"],
        "There are none. One that turns up is returned at the desk.",
        rows,
    ));
    page.heading("Register of withdrawals");
    let all = stock::withdrawals(scene.store, scene.address.number("before")?)?;
    let rows = all.iter().map(|one| {
        vec![
            cell(one.id),
            cell(one.on),
            maybe(one.accession),
            cell(&one.title).note(&one.barcode),
            cell(&one.reason),
            cell(&one.by),
        ]
    });
    page.add(Table::of(&["#No.", "#Date", "#Accession", "Title", "Reason", "By"], "It is empty.", rows));
    page.link_earlier(all.last().map(|last| last.id));
    Ok(page)
}

pub(super) fn mark(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let (catalogue, barcode, actor) = (scene.catalogue, posted.text("barcode"), &scene.actor);
    Ok(Next::Stay(match posted.text("mark") {
        "withdrawn" => format!(
            "\"{}\" is withdrawn.",
            stock::withdraw(catalogue, barcode, &posted.given("reason"), actor)?.title
        ),
        mark => {
            stock::mark(
                catalogue,
                barcode,
                mark.parse().unwrap_or(Mark::Missing),
                &posted.given("fee"),
                actor,
            )?
            .message
        }
    }))
}
