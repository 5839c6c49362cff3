//! A title's items as one list that can be changed, whether staff entered them or a record has them in its fields.

use carrel_query::Catalogue;
use carrel_record::items::{self, Item, ItemChange, barcode_key};
use carrel_store::{Counts, EnteredItem, RecordId, Stamp, StoredRecord, Writer};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::checked;
use crate::cataloguing::{dated, own_record};
use crate::common::input::refused;
use crate::{Done, Result, ServiceError, finish};

/// What staff can change of any item.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[schema(as = CopyValues)]
pub struct ItemValues {
    /// Where it is shelved.
    pub location: String,
    /// As on its label.
    pub call_number: String,
    /// Only an item in a record's fields may be without one.
    pub barcode: String,
    /// Its volume.
    pub part: String,
    /// What the lending rules call it.
    pub item_type: String,
}

/// One of a title's items.
pub struct ListedItem {
    /// Tells it from the title's others.
    pub key: String,
    /// Set if staff entered it.
    pub entered: Option<EnteredItem>,
    /// As a form shows them.
    pub values: ItemValues,
    /// With its status.
    pub item: Item,
}

/// Withdrawn ones that are still in the record come last.
pub fn list(catalogue: &Catalogue, id: RecordId) -> Result<Vec<ListedItem>> {
    let Some(title) = catalogue.title(id)? else { return Ok(Vec::new()) };
    let all_entered = catalogue.store().owned_items_of(id)?;
    let listed = |item: Item| {
        let entered = all_entered.iter().find(|own| own.barcode == item.barcode).cloned();
        let values = match entered.clone() {
            Some(EnteredItem { location, call_number, barcode, part, item_type, .. }) => {
                ItemValues { location, call_number, barcode, part, item_type }
            }
            None => {
                let Item { location, call_number, barcode, item_type, .. } = item.clone();
                ItemValues { location, call_number, barcode, part: item.volume().to_owned(), item_type }
            }
        };
        ListedItem { key: item.key(), entered, values, item }
    };
    Ok(title.items.into_iter().chain(title.withdrawn).map(listed).collect())
}

/// Gives the title's item with this key new values, or with `None` removes it.
pub fn put(
    catalogue: &Catalogue,
    id: RecordId,
    key: &str,
    values: Option<&ItemValues>,
    stamp: &Stamp,
) -> Result<Done> {
    let description = format!("{} a copy of #{id}", if values.is_some() { "change" } else { "remove" });
    let mut writer = catalogue.store().start_change_set(stamp, &description)?;
    put_within(catalogue, &mut writer, id, key, values, stamp)?;
    finish(catalogue.store(), writer, Counts::default())
}

pub(crate) fn put_within(
    catalogue: &Catalogue,
    writer: &mut Writer<'_>,
    id: RecordId,
    key: &str,
    values: Option<&ItemValues>,
    stamp: &Stamp,
) -> Result<()> {
    let (store, stored) = (catalogue.store(), own_record(catalogue.store(), id)?);
    let gone = || ServiceError::Refused("that copy has been changed meanwhile; look at it again".to_owned());
    let listed = list(catalogue, id)?.into_iter().find(|own| own.key == key).ok_or_else(gone)?;
    let merged = |values: &ItemValues| {
        let ItemValues { location, call_number, barcode, part, item_type } = values.clone();
        EnteredItem {
            location,
            call_number,
            barcode,
            part,
            item_type,
            ..listed.entered.clone().unwrap_or_default()
        }
    };
    let keeps_barcode =
        values.is_some_and(|new| barcode_key(&new.barcode) == barcode_key(&listed.item.barcode));
    let is_unchecked =
        listed.entered.is_none() && (keeps_barcode || values.is_some_and(|new| new.barcode.is_empty()));
    let new =
        values
            .map(|values| {
                if is_unchecked { super::tidied(merged(values)) } else { checked(catalogue, merged(values)) }
            })
            .transpose()?;
    if let Some(entered) = &listed.entered {
        return Ok(writer.set_item(entered.accession, new.as_ref())?);
    }
    if let Some((_, status)) = store.status_of(&listed.item.barcode)?.filter(|_| !keeps_barcode) {
        return refused(format!(
            "the copy {} cannot be removed or get another barcode: it is {}",
            listed.item.barcode,
            status.label()
        ));
    }
    let (layout, mut is_found) = (store.layout_of(id)?, false);
    for present in store.stored_holdings_of(&stored)?.into_iter().chain([stored]) {
        let record = items::with_changes(&present.record, layout, |old| {
            // Two fields may name one barcode, but of two equal items without any only the first is meant.
            let is_meant =
                old.key() == key && (!std::mem::replace(&mut is_found, true) || !old.barcode.is_empty());
            let changed = |EnteredItem { location, call_number, barcode, part, item_type, .. }| {
                let or_old =
                    |new: String, shown: &String, old: &str| if new == *shown { old.to_owned() } else { new };
                ItemChange::Become(
                    Item {
                        location: or_old(location, &listed.values.location, &old.location),
                        call_number: or_old(call_number, &listed.values.call_number, &old.call_number),
                        part: or_old(part, &listed.values.part, &old.part),
                        item_type: or_old(item_type, &listed.values.item_type, &old.item_type),
                        barcode,
                        ..old.clone()
                    }
                    .into(),
                )
            };
            is_meant.then(|| new.clone().map_or(ItemChange::Remove, changed))
        });
        if record != present.record {
            writer.set(present.id, Some(&StoredRecord { record: dated(&record, stamp), ..present }))?;
        }
    }
    if is_found {
        Ok(())
    } else {
        refused("that copy's barcode belongs to another title; change it in the field editor")
    }
}
