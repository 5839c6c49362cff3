//! The library's items of its titles.

mod item_string;
pub mod listed;

use std::collections::HashMap;

use carrel_query::{Catalogue, Search};
use carrel_record::bibliographic::call_number;
use carrel_record::bibliographic::headings::{self, List};
use carrel_record::items::ItemStatus;
use carrel_store::{ChangeSetId, Counts, EnteredItem, RecordId, Stamp, Store, Writer};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::cataloguing::own_record;
use crate::circulation::patrons;
use crate::{Done, Result, ServiceError, finish};
pub use item_string::ItemString;

const LONGEST_TEXT: usize = 200;
const SUBJECTS_CONSULTED: usize = 3;
const RECORDS_ON_A_SUBJECT: usize = 40;
const CLASSES_OFFERED: usize = 4;

/// What is not given is empty.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewItems {
    /// An item string; without one, a single item.
    pub items: String,
    /// The library that holds them.
    pub library: String,
    /// Where they are shelved.
    pub location: String,
    /// As on their labels.
    pub call_number: String,
    /// What the lending rules call them.
    pub item_type: String,
    /// One for each item, in order. Without any, they are made from the accession numbers.
    pub barcodes: Vec<String>,
}

/// Items that have been entered.
#[derive(Serialize, ToSchema)]
pub struct Added {
    /// The number by which it can be undone.
    #[serde(rename = "load")]
    pub change_set: u64,
    /// In the order of their accession numbers.
    pub items: Vec<EnteredItem>,
}

/// A call number that staff may choose.
#[derive(Serialize, ToSchema)]
pub struct Offer {
    /// As it would stand on the label.
    pub call_number: String,
    /// Where it comes from, in plain words.
    pub source: String,
}

/// Enters items for a record.
pub fn add(catalogue: &Catalogue, record: RecordId, new: &NewItems, stamp: &Stamp) -> Result<Added> {
    let ItemString { copies, parts } = new.items.parse().map_err(ServiceError::Refused)?;
    let (store, parts) = (
        catalogue.store(),
        parts.iter().cycle().take(parts.len() * copies as usize).map(|part| (part, None)).collect::<Vec<_>>(),
    );
    let description = format!("add {} to #{record}", carrel_query::wording::counted(parts.len(), "item"));
    let mut writer = store.start_change_set(stamp, &description)?;
    own_record(store, record)?;
    let items = enter(catalogue, &mut writer, record, &parts, new, stamp)?;
    Ok(Added { change_set: finish(store, writer, Counts::default())?.change_set, items })
}

/// Adds an item for each of `parts`, in place of those that `new` names. A part may come with its accession number.
pub(crate) fn enter(
    catalogue: &Catalogue,
    writer: &mut Writer<'_>,
    record: RecordId,
    parts: &[(&String, Option<u64>)],
    new: &NewItems,
    stamp: &Stamp,
) -> Result<Vec<EnteredItem>> {
    if !new.barcodes.is_empty() && new.barcodes.len() != parts.len() {
        return Err(ServiceError::Refused(format!(
            "that makes {} items, and there are {} barcodes",
            parts.len(),
            new.barcodes.len()
        )));
    }
    let (store, mut barcodes) = (catalogue.store(), new.barcodes.iter());
    let mut items = store.items_of(record)?;
    let present = items.len();
    for &(part, reserved) in parts {
        let accession = reserved.map_or_else(|| store.sql().next_number("accession"), Ok)?;
        let item = EnteredItem {
            accession,
            record,
            library: if new.library.trim().is_empty() { &stamp.library } else { &new.library }.clone(),
            location: new.location.clone(),
            call_number: new.call_number.clone(),
            item_type: new.item_type.clone(),
            part: part.clone(),
            copy_number: last_copy(&items, part) + 1,
            barcode: barcodes.next().cloned().map_or_else(|| made_barcode(catalogue, accession), Ok)?,
            added_on: stamp.at.split(' ').next().unwrap_or_default().to_owned(),
        };
        items.push(checked(catalogue, item)?);
        writer.set_item(accession, items.last())?;
    }
    Ok(items.split_off(present))
}

/// The highest copy number of this part, from which further items are counted on.
pub(crate) fn last_copy(items: &[EnteredItem], part: &str) -> u32 {
    items.iter().filter(|item| item.part == part).map(|item| item.copy_number).max().unwrap_or(0)
}

/// Takes the item's library, location, call number, part, type and barcode from `changed`.
pub fn change(catalogue: &Catalogue, changed: EnteredItem, stamp: &Stamp) -> Result<(EnteredItem, Done)> {
    let store = catalogue.store();
    let mut writer = store.start_change_set(stamp, &format!("change item {}", changed.accession))?;
    let EnteredItem { record, copy_number, added_on, .. } = get(store, changed.accession)?;
    let item = checked(catalogue, EnteredItem { record, copy_number, added_on, ..changed })?;
    writer.set_item(item.accession, Some(&item))?;
    Ok((item, finish(store, writer, Counts::default())?))
}

/// Its accession number is not used again.
pub fn remove(store: &Store, accession: u64, stamp: &Stamp) -> Result<(EnteredItem, Done)> {
    let mut writer = store.start_change_set(stamp, &format!("remove item {accession}"))?;
    let item = get(store, accession)?;
    writer.set_item(accession, None)?;
    Ok((item, finish(store, writer, Counts::default())?))
}

/// The item with this accession number.
pub fn get(store: &Store, accession: u64) -> Result<EnteredItem> {
    store
        .item(accession)?
        .ok_or_else(|| ServiceError::NotFound(format!("item with the accession number {accession}")))
}

/// Puts the items back as they were before a load, unless they have been changed since.
pub(crate) fn undo(store: &Store, writer: &mut Writer<'_>, change_set: ChangeSetId) -> Result<()> {
    for (accession, [before, after]) in store.item_effects_of(change_set)? {
        let holder =
            before.as_ref().map(|item| store.item_with_barcode(&item.barcode)).transpose()?.flatten();
        if store.item(accession)? != after || holder.is_some_and(|holder| holder.accession != accession) {
            return Err(ServiceError::Refused(format!(
                "item {accession} or its barcode has been changed since load {change_set}; undo that first"
            )));
        }
        writer.set_item(accession, before.as_ref())?;
    }
    Ok(())
}

/// A loaded record may have these digits as a barcode already.
fn made_barcode(catalogue: &Catalogue, accession: u64) -> Result<String> {
    let mut barcode = format!("{accession:08}");
    while holder_of(catalogue, &barcode, accession)?.is_some()
        || patrons::find(catalogue.store(), &barcode)?.is_some()
    {
        barcode.insert(0, 'C');
    }
    Ok(barcode)
}

fn tidied(mut item: EnteredItem) -> Result<EnteredItem> {
    for text in [
        &mut item.library,
        &mut item.location,
        &mut item.call_number,
        &mut item.part,
        &mut item.barcode,
        &mut item.item_type,
    ] {
        *text = carrel_record::text::display::printable(text.trim());
        if text.chars().count() > LONGEST_TEXT {
            return Err(ServiceError::Refused(format!(
                "a place, call number or part has {LONGEST_TEXT} characters at most"
            )));
        }
    }
    Ok(item)
}

fn checked(catalogue: &Catalogue, item: EnteredItem) -> Result<EnteredItem> {
    let item = tidied(item)?;
    if !(1..=40).contains(&item.barcode.len())
        || !item.barcode.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-./ ".contains(&byte))
    {
        return Err(ServiceError::Refused(
            "a barcode has 1 to 40 letters, digits, hyphens, full stops or slashes".to_owned(),
        ));
    }
    if catalogue.store().status_of(&item.barcode)?.is_some_and(|(_, status)| status == ItemStatus::Withdrawn)
    {
        return Err(ServiceError::Refused(format!(
            "the barcode {} is that of a withdrawn copy",
            item.barcode
        )));
    }
    if catalogue.store().item(item.accession)?.is_none_or(|before| before.barcode != item.barcode) {
        patrons::check_is_no_card(catalogue.store(), &item.barcode)?;
    }
    match holder_of(catalogue, &item.barcode, item.accession)? {
        Some(record) => Err(ServiceError::Refused(format!(
            "the barcode {} is on a copy of record #{record} already",
            item.barcode
        ))),
        None => Ok(item),
    }
}

/// The library's record that has this barcode on any item but the one with this number.
fn holder_of(catalogue: &Catalogue, barcode: &str, accession: u64) -> Result<Option<RecordId>> {
    if let Some(item) = catalogue.store().item_with_barcode(barcode)? {
        return Ok((item.accession != accession).then_some(item.record));
    }
    if let Some((record, _)) = catalogue.store().status_of(barcode)? {
        return Ok(Some(record));
    }
    Ok(catalogue.store().holder_of(barcode)?)
}

/// That of its present items, or else the first in the record, or else nothing.
pub fn own_call_number(catalogue: &Catalogue, id: RecordId) -> Result<String> {
    Ok(catalogue.title(id)?.map(|title| crate::printing::call_number_of(&title)).unwrap_or_default())
}

/// The number on its present items, those in the record, and the classes of the library's books on its subjects.
pub fn offers(catalogue: &Catalogue, id: RecordId) -> Result<Vec<Offer>> {
    let title = catalogue.title(id)?.ok_or_else(|| ServiceError::NotFound(format!("record #{id}")))?;
    let record = &*title.stored.record.as_marc21();
    let offer = |call_number: &str, source: &str| Offer {
        call_number: List::Shelf.shown(call_number),
        source: source.to_owned(),
    };
    let mut offers: Vec<Offer> =
        title.items.iter().map(|copy| offer(&copy.call_number, "on its other copies")).collect();
    offers.extend(call_number::classed_as(record).iter().map(|number| offer(number, "in the record")));
    let mut subjects = Vec::new();
    headings::each(record, |list, text| {
        subjects.extend(matches!(list, List::Subject | List::Topic).then(|| (list, list.shown(text))))
    });
    let mut classes: HashMap<String, Vec<RecordId>> = HashMap::new();
    for subject in subjects.into_iter().take(SUBJECTS_CONSULTED) {
        let found = catalogue.search(&Search {
            filters: vec![subject],
            limit: RECORDS_ON_A_SUBJECT,
            ..Search::default()
        })?;
        for other in catalogue.titles(found.ids().into_iter().filter(|&other| other != id))? {
            let shelved = other
                .items
                .into_iter()
                .map(|copy| copy.call_number)
                .chain(call_number::classed_as(&other.stored.record.as_marc21()));
            if let Some(class) =
                shelved.map(|number| call_number::class_of(&number)).find(|class| !class.is_empty())
            {
                let records = classes.entry(class).or_default();
                records.extend((!records.contains(&other.stored.id)).then_some(other.stored.id));
            }
        }
    }
    let mut classes: Vec<(String, Vec<RecordId>)> = classes.into_iter().collect();
    classes.sort_by(|one, other| other.1.len().cmp(&one.1.len()).then(one.0.cmp(&other.0)));
    let source = |count: usize| {
        format!("the class of {} on the same subject", carrel_query::wording::counted(count, "title"))
    };
    offers.extend(
        classes.iter().take(CLASSES_OFFERED).map(|(class, records)| offer(class, &source(records.len()))),
    );
    let mut seen = std::collections::HashSet::new();
    offers.retain(|offer| !offer.call_number.is_empty() && seen.insert(offer.call_number.clone()));
    Ok(offers)
}
