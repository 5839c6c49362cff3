//! Scan a shelf, and see what is missing, misplaced or recorded as away.

use carrel_query::wording::{capitalised, counted};
use carrel_services::circulation::CirculatingItem;
use carrel_services::circulation::stock;
use carrel_services::circulation::stocktaking::{self, ShelfScan, Stocktake};

use super::super::locations::Locations;
use super::super::screens::{Next, Scene};
use super::lists::item_cells;
use crate::Failure;
use crate::components::{Component, Field, Form, FormId, Input, Page, Posted, Style, Table, cell, maybe};

/// A longer list means that the wrong location was chosen.
const MOST_SHOWN: usize = 1_000;

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    with_form(scene, &ShelfScan::default())
}

fn with_form(scene: &Scene<'_>, scan: &ShelfScan) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/stocktaking", "Stocktaking");
    let fields = [
        Field::of(Input::Area(6), "barcodes", "Scan a shelf's barcodes from left to right")
            .value(&scan.barcodes)
            .required()
            .focused(),
        Locations::of(scene.catalogue)?.field("location").hint("That of most of them").value(&scan.location),
        Field::check("whole", "This is the whole location, in any order").value(scan.whole),
    ];
    page.add(Form::post("shelf", "Check the shelf", fields));
    Ok(page)
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    if posted.form() == Some(FormId::Missing) {
        let mark = |barcode| stock::mark_missing_from_shelf(scene.catalogue, barcode, &scene.actor).err();
        let refusals: Vec<String> = posted
            .all("barcode")
            .filter_map(mark)
            .map(|cause| format!(" {}.", capitalised(cause.to_string())))
            .collect();
        let marked = posted.all("barcode").count() - refusals.len();
        return Ok(Next::Stay(format!(
            "Marked {} as missing.{}",
            counted(marked, "item"),
            refusals.concat()
        )));
    }
    let scan: ShelfScan = posted.read()?;
    let mut page = with_form(scene, &scan)?;
    add_findings(&mut page, &stocktaking::check(scene.catalogue, &scan)?);
    Ok(Next::Show(page))
}

fn add_findings(page: &mut Page, found: &Stocktake) {
    let range =
        found.range.as_ref().map(|(first, last)| format!(", from {first} to {last}")).unwrap_or_default();
    let place = if found.location.is_empty() { String::new() } else { format!(" at {}", found.location) };
    page.add(Component::Done(format!("{} scanned{place}{range}.", counted(found.scanned, "barcode"))));
    found.unknown.iter().take(MOST_SHOWN).for_each(|cause| page.add(Component::Alert(capitalised(cause))));
    page.heading(format!("Missing: {}", found.missing.len()));
    let ticked = |item: &CirculatingItem| {
        item_cells(
            item,
            cell(format!("Mark {}", item.barcode)).style(Style::Check("barcode", item.barcode.clone())),
        )
    };
    if !found.missing.is_empty() {
        let table = Table::of(
            &["Call number", "Title", "Barcode", "Mark"],
            "",
            found.missing.iter().take(MOST_SHOWN).map(ticked),
        );
        page.add(Form::post(FormId::Missing, "Mark the ticked ones as missing", []).over(table).quiet());
    }
    for (heading, items) in [
        ("Belong in another location", &found.misplaced),
        ("Out of order", &found.out_of_order),
        ("Here, but recorded as away; return them at the desk", &found.recorded_as_away),
    ] {
        page.heading(format!("{heading}: {}", items.len()));
        let row = |item| item_cells(item, maybe(item.status.map(|status| capitalised(status.label()))));
        page.add(Table::of(
            &["Call number", "Title", "Barcode", "State"],
            "",
            items.iter().take(MOST_SHOWN).map(row),
        ));
    }
}
