//! Makes one record of two that describe the same edition.

use carrel_record::bibliographic::description;
use carrel_record::edit::Draft;
use carrel_record::items;
use carrel_store::{EnteredItem, RecordId, Stamp, Store, StoredRecord};

use super::taking::keep_local;
use super::{Entered, dated, entered, keep_number_of, own_record};
use crate::holdings::last_copy;
use crate::matching::{self, Judgement};
use crate::{Result, ServiceError};

/// The kept record gains the other's items, local fields, links and standard numbers. The other is deleted.
/// Unless `is_forced`, two that seem to be different books are refused.
pub fn merge(
    store: &Store,
    keep: RecordId,
    drop: RecordId,
    is_forced: bool,
    stamp: &Stamp,
) -> Result<Entered> {
    if keep == drop {
        return Err(ServiceError::Refused("a record cannot be merged with itself".to_owned()));
    }
    let mut writer = store.start_change_set(stamp, &format!("merge #{drop} into #{keep}"))?;
    let (kept, dropped) = (own_record(store, keep)?, own_record(store, drop)?);
    let judgement = matching::compare(store, &kept.record, &dropped.record)?;
    if !is_forced && !judgement.as_ref().is_some_and(Judgement::allows_merging) {
        let [this, that] = [&kept, &dropped].map(|stored| description::title(&stored.record));
        let reason = judgement
            .and_then(|judgement| judgement.reasons.into_iter().next())
            .unwrap_or("they have little in common".to_owned());
        return Err(ServiceError::Refused(format!(
            "\"{this}\" and \"{that}\" seem to be different books: {reason}; force it if they are one"
        )));
    }
    let mut draft = Draft::of(&kept.record.as_marc21());
    let (layout, mut shared) = (store.layout_of(drop)?, Draft::of(&dropped.record));
    shared.retain(|field| field.tag == "001" || !layout.is_about_the_record(&dropped.record, field));
    keep_local(layout, &shared.finish(), &mut draft);
    let numbers = dropped.record.as_marc21();
    numbers
        .fields()
        .filter(|field| matches!(field.tag.number(), Some(20 | 22 | 35)))
        .for_each(|field| draft.insert(field));
    keep_number_of(&dropped.record, &mut draft);
    // Holdings records name the dropped record's 001, so their items are written into the kept one.
    let own_holdings = store.holdings_records_of(&kept)?;
    for holdings in
        store.holdings_records_of(&dropped)?.iter().filter(|holdings| !own_holdings.contains(holdings))
    {
        draft.add_items_of(holdings, layout);
    }
    let (record, own_layout) = (draft.finish(), store.layout_of(keep)?);
    let (mut draft, known) = (Draft::of(&record), items::barcodes_of(&record, own_layout));
    // The other's source may have item fields that only its own settings explain.
    for copy in items::of(&dropped.record, &[], layout)
        .iter()
        .filter(|copy| copy.is_public() && !copy.barcode.is_empty())
    {
        if !known.contains(&items::barcode_key(&copy.barcode)) {
            draft.add(
                b"852",
                &[('b', &copy.location), ('h', &copy.call_number), ('3', &copy.part), ('p', &copy.barcode)],
            );
        }
    }
    let present = store.items_of(keep)?;
    for item in store.items_of(drop)? {
        let copy_number = item.copy_number + last_copy(&present, &item.part);
        writer.set_item(item.accession, Some(&EnteredItem { record: keep, copy_number, ..item }))?;
    }
    crate::acquisitions::register::pass_on(store, &mut writer, drop, keep)?;
    crate::circulation::pass_on(store, drop, keep)?;
    crate::lists::pass_on(store, drop, keep)?;
    crate::images::pass_on(store, drop, keep)?;
    let merged =
        StoredRecord { id: keep, file: kept.file.min(dropped.file), record: dated(&draft.finish(), stamp) };
    writer.save_merge(&dropped, keep)?;
    let outcomes = [writer.set(keep, Some(&merged))?, writer.set(drop, None)?];
    entered(store, writer, keep, &outcomes)
}
