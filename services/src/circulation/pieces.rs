//! The copies that can be lent: those with a barcode, whether staff entered them or a loaded record names them.

use carrel_query::{Catalogue, Title};
use carrel_record::bibliographic::description;
use carrel_record::bibliographic::material::Material;
use carrel_record::items::{Absence, barcode_key};
use carrel_record::text::display::printable;
use carrel_store::RecordId;
use serde::Serialize;
use utoipa::ToSchema;

use crate::common::input::refused;
use crate::{Result, ServiceError};

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Piece {
    pub barcode: String,
    pub record: u64,
    /// With its volume.
    pub title: String,
    pub volume: String,
    pub location: String,
    pub call_number: String,
    pub item_type: String,
    /// Only one that staff have entered has this.
    pub accession: Option<u64>,
    pub absence: Option<Absence>,
    /// The absence is what its record says, and not circulation.
    #[serde(skip)]
    pub is_absent_at_source: bool,
    pub not_for_loan: bool,
}

impl Piece {
    pub(super) fn has(&self, barcode: &str) -> bool {
        barcode_key(&self.barcode) == barcode_key(barcode)
    }
}

/// One that is not withdrawn.
pub fn piece(catalogue: &Catalogue, barcode: &str) -> Result<Piece> {
    let (store, key) = (catalogue.store(), barcode_key(barcode));
    if key.is_empty() {
        return refused("scan or type a barcode");
    }
    let absence = store.absence_of(barcode)?;
    if let Some((_, Absence::Withdrawn)) = absence {
        return refused(format!("the copy {} has been withdrawn", printable(barcode)));
    }
    let not_found = || ServiceError::NotFound(format!("copy with the barcode {}", printable(barcode)));
    let known =
        store.item_with_barcode(barcode)?.map(|item| item.record).or(absence.map(|(record, _)| record));
    let record =
        known.map_or_else(|| store.holder_of(barcode), |record| Ok(Some(record)))?.ok_or_else(not_found)?;
    let Some(title) = catalogue.title(record)? else {
        return refused(format!(
            "the copy {} is of record #{record}, which has been deleted; undo that first",
            printable(barcode)
        ));
    };
    if title.withdrawn.iter().any(|copy| barcode_key(&copy.barcode) == key) {
        return refused(format!("the copy {} has been withdrawn", printable(barcode)));
    }
    of_record(catalogue, record)?.into_iter().find(|piece| piece.has(barcode)).ok_or_else(not_found)
}

pub(super) fn of_record(catalogue: &Catalogue, record: RecordId) -> Result<Vec<Piece>> {
    let Some(Title { stored, copies, .. }) = catalogue.title(record)? else { return Ok(Vec::new()) };
    let (items, title) = (catalogue.store().items_of(record)?, description::title(&stored.record));
    let material = Material::of(&stored.record.as_marc21())[0].name();
    let pieces = copies.into_iter().filter(|copy| !copy.barcode.is_empty()).map(|copy| {
        let item = items.iter().find(|item| item.barcode == copy.barcode);
        Piece {
            record,
            title: format!("{title} {}", copy.volume()).trim().to_owned(),
            volume: copy.volume().to_owned(),
            item_type: Some(item.map_or(&*copy.item_type, |item| &item.item_type))
                .filter(|own| !own.is_empty())
                .unwrap_or(material)
                .to_owned(),
            accession: item.map(|item| item.accession),
            absence: copy.absence,
            is_absent_at_source: copy.is_absent_at_source,
            not_for_loan: copy.not_for_loan,
            barcode: copy.barcode,
            location: copy.location,
            call_number: copy.call_number,
        }
    });
    Ok(pieces.collect())
}
