//! The items that can be lent: those with a barcode, whether staff entered them or a loaded record names them.

use carrel_query::{Catalogue, Title};
use carrel_record::bibliographic::description;
use carrel_record::bibliographic::material::Material;
use carrel_record::items::{ItemStatus, barcode_key};
use carrel_record::text::display::printable;
use carrel_store::{RecordId, Store};
use serde::Serialize;
use utoipa::ToSchema;

use crate::common::input::refused;
use crate::{Result, ServiceError};

/// An item as the desk knows it.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = Piece)]
pub struct CirculatingItem {
    /// As on its label.
    pub barcode: String,
    /// Its title's id.
    pub record: u64,
    /// With its volume.
    pub title: String,
    /// Such as "v.3", or nothing.
    pub volume: String,
    /// Where it belongs.
    pub location: String,
    /// As on its label.
    pub call_number: String,
    /// What the lending rules call it.
    pub item_type: String,
    /// Only one that staff have entered has this.
    pub accession: Option<u64>,
    /// Why it is not on the shelf.
    #[serde(rename = "absence")]
    pub status: Option<ItemStatus>,
    /// The status is what its record says, and not circulation.
    #[serde(skip)]
    pub(crate) has_status_from_source: bool,
    /// It is for use in the library.
    pub not_for_loan: bool,
}

impl CirculatingItem {
    pub(super) fn has(&self, barcode: &str) -> bool {
        barcode_key(&self.barcode) == barcode_key(barcode)
    }
}

/// What was typed; or for `#` and an accession number, that item's barcode.
pub fn barcode_for(store: &Store, typed: &str) -> Result<String> {
    match typed.trim().strip_prefix('#').and_then(|number| number.trim().parse::<u32>().ok()) {
        Some(accession) if !is_barcode(store, typed)? => {
            Ok(crate::holdings::get(store, accession.into())?.barcode)
        }
        _ => Ok(typed.to_owned()),
    }
}

/// Whether an item has it, or a withdrawn one had.
pub fn is_barcode(store: &Store, code: &str) -> Result<bool> {
    Ok(store.holder_of(code)?.is_some()
        || store.status_of(code)?.is_some()
        || store.item_with_barcode(code)?.is_some())
}

/// One that is not withdrawn.
pub fn item_by_barcode(catalogue: &Catalogue, barcode: &str) -> Result<CirculatingItem> {
    let (store, key) = (catalogue.store(), barcode_key(barcode));
    if key.is_empty() {
        return refused("scan or type a barcode");
    }
    let status = store.status_of(barcode)?;
    if let Some((_, ItemStatus::Withdrawn)) = status {
        return refused(format!("the copy {} has been withdrawn", printable(barcode)));
    }
    let not_found = || ServiceError::NotFound(format!("copy with the barcode {}", printable(barcode)));
    let known =
        store.item_with_barcode(barcode)?.map(|item| item.record).or(status.map(|(record, _)| record));
    let record =
        known.map_or_else(|| store.holder_of(barcode), |record| Ok(Some(record)))?.ok_or_else(not_found)?;
    let Some(title) = catalogue.title(record)? else {
        return refused(format!(
            "the copy {} is of record #{record}, which has been deleted; undo that first",
            printable(barcode)
        ));
    };
    if title.withdrawn.iter().any(|item| barcode_key(&item.barcode) == key) {
        return refused(format!("the copy {} has been withdrawn", printable(barcode)));
    }
    of_record(catalogue, record)?.into_iter().find(|item| item.has(barcode)).ok_or_else(not_found)
}

pub(super) fn of_record(catalogue: &Catalogue, record: RecordId) -> Result<Vec<CirculatingItem>> {
    catalogue.title(record)?.map_or(Ok(Vec::new()), |title| of_title(catalogue, title))
}

pub(super) fn of_title(
    catalogue: &Catalogue,
    Title { stored, items, .. }: Title,
) -> Result<Vec<CirculatingItem>> {
    let record = stored.id;
    let (all_entered, title) = (catalogue.store().items_of(record)?, description::title(&stored.record));
    let material = Material::of(&stored.record.as_marc21())[0].name();
    let lendable = items.into_iter().filter(|item| !item.barcode.is_empty()).map(|item| {
        let entered = all_entered.iter().find(|own| own.barcode == item.barcode);
        CirculatingItem {
            record,
            title: format!("{title} {}", item.volume()).trim().to_owned(),
            volume: item.volume().to_owned(),
            item_type: Some(entered.map_or(&*item.item_type, |own| &own.item_type))
                .filter(|own| !own.is_empty())
                .unwrap_or(material)
                .to_owned(),
            accession: entered.map(|own| own.accession),
            status: item.status,
            has_status_from_source: item.has_status_from_source,
            not_for_loan: item.not_for_loan,
            barcode: item.barcode,
            location: item.location,
            call_number: item.call_number,
        }
    });
    Ok(lendable.collect())
}
