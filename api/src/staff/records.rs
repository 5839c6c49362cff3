//! A record as staff see it: its items, loans and orders, its fields and its history.

use askama::Template;
use axum::extract::Path;
use axum::response::{IntoResponse, Response};
use carrel_query::{Catalogue, Hit};
use carrel_record::bibliographic::description;
use carrel_services::accounts::Role;
use carrel_services::cataloguing;
use carrel_services::cataloguing::history::{self, Revision};
use carrel_services::circulation::loans::Loan;
use carrel_services::holdings::listed::{self, ItemValues, ListedItem};
use carrel_services::holdings::{self, NewItems, Offer};
use carrel_services::title_use::{self, TitleUse};
use carrel_services::{deletion, images};
use carrel_store::{EnteredItem, Stamp};

use super::locations::Locations;
use super::{Frame, Visit, go_to, id_in, record_done, text};
use crate::Failure;
use crate::address::{Address, Form, title_at};
use crate::components::Button;
use crate::pages::html;

#[derive(Template)]
#[template(path = "staff/record.html")]
struct RecordPage {
    frame: Frame,
    hit: Hit,
    is_hidden: bool,
    has_cover: bool,
    fields: Vec<(String, String)>,
    items: Vec<ListedItem>,
    uses: TitleUse,
    offers: Vec<Offer>,
    locations: Locations,
    /// What stands in the form. With an accession number or an item's key it changes that item, and otherwise adds some.
    input: Address,
    failure: Option<Failure>,
}

#[derive(Template)]
#[template(path = "staff/history.html")]
struct HistoryPage {
    frame: Frame,
    id: u64,
    revisions: Vec<Revision>,
}

impl RecordPage {
    fn of(catalogue: &Catalogue, frame: Frame, id: &str) -> Result<RecordPage, Failure> {
        let title = title_at(catalogue, id)?;
        let id = title.stored.id;
        let last = catalogue
            .store()
            .owned_items_of(id)?
            .pop()
            .or(catalogue.store().latest_item()?)
            .unwrap_or_default();
        let input = Address::default().with("library", last.library).with("location", last.location);
        Ok(RecordPage {
            frame,
            locations: Locations::of(catalogue)?,
            hit: Hit::of(&title.stored),
            has_cover: images::has(catalogue.store(), images::Subject::Cover(id))?,
            is_hidden: catalogue.store().layout_of(id)?.hides(&title.stored.record),
            fields: description::tagged(&title.stored.record),
            offers: holdings::offers(catalogue, id)?,
            input: input.with("call_number", holdings::own_call_number(catalogue, id)?),
            items: listed::list(catalogue, id)?,
            uses: title_use::of(catalogue, id)?,
            failure: None,
        })
    }

    fn loan_of(&self, item: &ListedItem) -> Option<&Loan> {
        self.uses.loans.iter().find(|loan| loan.barcode.eq_ignore_ascii_case(&item.values.barcode))
    }

    fn patron_link(&self, card: &str) -> String {
        Address::default().with("patron", card).link("/staff/circulation")
    }

    fn item_link(&self, item: &ListedItem) -> String {
        let (name, value) = item
            .entered
            .as_ref()
            .map_or(("key", item.key.clone()), |own| ("item", own.accession.to_string()));
        Address::default().with(name, value).link("") + "#holdings"
    }
}

pub(super) async fn page(visit: Visit, Path(id): Path<String>) -> Response {
    visit
        .page(move |catalogue, frame, address| {
            let mut page = RecordPage::of(catalogue, frame, &id)?;
            let is_named = |item: &&ListedItem| match &item.entered {
                Some(own) => own.accession.to_string() == address.text("item"),
                None => item.key == address.text("key"),
            };
            if let Some(ListedItem { key, entered, values, .. }) = page.items.iter().find(is_named) {
                let input = match entered {
                    Some(own) => {
                        Address::default().with("accession", own.accession).with("library", &own.library)
                    }
                    None => Address::default().with("key", key),
                };
                let ItemValues { location, call_number, barcode, part, item_type } = values;
                let texts = [
                    ("location", location),
                    ("call_number", call_number),
                    ("part", part),
                    ("item_type", item_type),
                    ("barcodes", barcode),
                ];
                page.input = texts.into_iter().fold(input, |input, (name, text)| input.with(name, text));
            }
            Ok(page)
        })
        .await
}

pub(super) async fn change_items(visit: Visit, Path(id): Path<String>, Form(input): Form) -> Response {
    visit
        .respond(move |catalogue, frame, _| match change(catalogue, id_in(&id)?, &input, &frame.stamp) {
            Ok(change_set) => Ok(record_done(id_in(&id)?, change_set)),
            Err(failure) => Ok((
                failure.status,
                html(&RecordPage {
                    input,
                    failure: Some(failure),
                    ..RecordPage::of(catalogue, frame, &id)?
                })?,
            )
                .into_response()),
        })
        .await
}

fn change(catalogue: &Catalogue, record: u64, input: &Address, stamp: &Stamp) -> Result<u64, Failure> {
    let [items, library, location, call_number, part, item_type, barcode] =
        ["items", "library", "location", "call_number", "part", "item_type", "barcodes"]
            .map(|name| input.text(name).to_owned());
    let removes = input.text("action").parse() == Ok(Button::Remove);
    Ok(match input.number("accession")? {
        None if !input.text("key").is_empty() => {
            let values = (!removes).then_some(ItemValues { location, call_number, barcode, part, item_type });
            listed::put(catalogue, record, input.text("key"), values.as_ref(), stamp)?.change_set
        }
        Some(accession) if removes => holdings::remove(catalogue.store(), accession, stamp)?.1.change_set,
        Some(accession) => {
            holdings::change(
                catalogue,
                EnteredItem {
                    accession,
                    library,
                    location,
                    call_number,
                    part,
                    item_type,
                    barcode,
                    ..EnteredItem::default()
                },
                stamp,
            )?
            .1
            .change_set
        }
        None => {
            let barcodes =
                barcode.split([' ', ',']).filter(|barcode| !barcode.is_empty()).map(str::to_owned).collect();
            holdings::add(
                catalogue,
                record,
                &NewItems { items, library, location, call_number, item_type, barcodes },
                stamp,
            )?
            .change_set
        }
    })
}

pub(super) async fn set_hidden(visit: Visit, Path(id): Path<String>, Form(input): Form) -> Response {
    visit
        .respond(move |catalogue, frame, _| {
            let is_hidden = input.text("hidden") == "true";
            let entered = cataloguing::set_hidden(catalogue.store(), id_in(&id)?, is_hidden, &frame.stamp)?;
            Ok(record_done(entered.id, entered.change_set))
        })
        .await
}

pub(super) async fn delete(visit: Visit, Path(id): Path<String>) -> Response {
    visit
        .respond(move |catalogue, frame, _| {
            let stored = cataloguing::own_record(catalogue.store(), id_in(&id)?)?;
            let description = format!("delete #{}, {}", stored.id, description::title(&stored.record));
            let done = deletion::delete(catalogue.store(), &[stored.id], &description, &frame.stamp)?;
            Ok(go_to(&format!("/staff/desk?done={}", done.change_set)))
        })
        .await
}

pub(super) async fn history(visit: Visit, Path(id): Path<String>) -> Response {
    visit
        .page(move |catalogue, frame, _| {
            Ok(HistoryPage {
                frame,
                id: id_in(&id)?,
                revisions: history::of(catalogue.store(), id_in(&id)?)?,
            })
        })
        .await
}

pub(super) async fn restore(visit: Visit, Path(id): Path<String>, Form(input): Form) -> Response {
    visit
        .respond(move |catalogue, frame, _| {
            let restored = history::restore(
                catalogue.store(),
                id_in(&id)?,
                id_in(input.text("sequence"))?,
                &frame.stamp,
            )?;
            Ok(record_done(restored.id, restored.change_set))
        })
        .await
}
