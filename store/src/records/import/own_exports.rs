//! Our own exports, edited and loaded again. What differs in them is staff's work.

use carrel_record::edit::Draft;
use carrel_record::edit::revision::{self, rows};
use carrel_record::items::{Item, barcode_key};
use carrel_record::{ExportId, Field, Record};

use super::{Import, named};
use crate::items::entered::ACCESSION_MARK;
use crate::{EnteredItem, Outcome, RecordId, Result, StoredRecord, Writer};

impl Writer<'_> {
    /// The present version first.
    fn versions(&self, id: RecordId) -> Result<impl Iterator<Item = StoredRecord> + use<>> {
        Ok(self.store.record(id)?.into_iter().chain(self.store.earlier_versions(id)?.into_iter().rev()))
    }

    /// `None` for a row of another library's CSV.
    pub(super) fn take_own_row(
        &mut self,
        row: &Record,
        id: ExportId,
        import: &mut Import,
    ) -> Result<Option<Outcome>> {
        let store = self.store;
        let Some(exported) =
            self.versions(id.record)?.find(|version| ExportId::of(id.record, &version.record) == id)
        else {
            return Ok(None);
        };
        import.see(id.record);
        let Some(present) = store.record(id.record)? else {
            import.warnings.push(format!(
                "{} has been deleted or merged since the row was exported, so the row is passed over",
                named(&exported)
            ));
            return Ok(Some(Outcome::Unchanged));
        };
        let revised =
            rows::edited(&exported.record, &store.holdings_of(&present)?, row, store.layout_of(present.id)?);
        let revised = revised.map_err(crate::StoreError::Refused)?;
        let mut has_changed_items = false;
        for (old, new) in revised.other_items {
            let Some(item) = store.item_with_barcode(&old.barcode)? else {
                import.warnings.push(format!(
                    "the copy {} of {} is in a holdings record, which a row cannot change",
                    old.barcode,
                    named(&present)
                ));
                continue;
            };
            has_changed_items |= self.change_item(&item, from_row(&item, &old, new), import)?;
        }
        let record = self.merged(&exported.record, &present, &revised.record, import)?;
        let outcome = self.set(present.id, Some(&StoredRecord { record, ..present }))?;
        Ok(Some(if has_changed_items { Outcome::Replaced } else { outcome }))
    }

    /// Staff's changes date a record, so one with such a date descends from our export and not from the source's.
    pub(super) fn take_own_record(
        &mut self,
        sent: &StoredRecord,
        record: &Record,
        import: &mut Import,
    ) -> Result<Option<Outcome>> {
        let date = record.control_text("005").filter(|&date| sent.record.control_text("005") != Some(date));
        let is_edited = date.is_some() && self.has_source_versions && self.store.as_sent(sent.id)?.is_some();
        let Some(present) = is_edited.then(|| self.store.record(sent.id)).transpose()?.flatten() else {
            return Ok(None);
        };
        let Some(exported) =
            self.versions(sent.id)?.find(|version| version.record.control_text("005") == date)
        else {
            return Ok(None);
        };
        let edited = revision::completed(&exported.record, record, false, self.store.layout_of(sent.id)?);
        let record = self.merged(&exported.record, &present, &edited, import)?;
        self.set(sent.id, Some(&StoredRecord { record, ..present })).map(Some)
    }

    /// An export has staff's items as 852 fields. Gives the record without them, and whether any item has changed.
    pub(super) fn take_own_items(
        &mut self,
        id: RecordId,
        record: &Record,
        import: &mut Import,
    ) -> Result<(Record, bool)> {
        let may_have_items = self.presence.holdings && record.field("852").is_some();
        let holder = may_have_items.then(|| self.store.successor(id)).transpose()?.flatten();
        let items = holder.map(|holder| self.store.items_of(holder.id)).transpose()?.unwrap_or_default();
        let item_of = |field: Field<'_>| {
            let accession = field
                .value('x')
                .and_then(|note| note.strip_prefix(ACCESSION_MARK)?.trim().parse::<u64>().ok());
            let is_ours = field.tag == "852"
                && field.value('t').is_some()
                && field.subfields().all(|own| "bch3tpx".contains(own.code));
            let has_barcode = |item: &&EnteredItem| {
                field.value('p').is_some_and(|own| barcode_key(own) == barcode_key(&item.barcode))
            };
            let by_number = items.iter().find(|item| field.tag == "852" && Some(item.accession) == accession);
            by_number.or(items.iter().find(has_barcode).filter(|_| is_ours))
        };
        let mut has_changed = false;
        for (field, item) in record.fields().filter_map(|field| Some((field, item_of(field)?))) {
            let [library, location, call_number, part, barcode] =
                ["b", "c", "hi", "3", "p"].map(|codes| field.joined(codes));
            let copy_number = field.joined("t").parse().unwrap_or(item.copy_number);
            has_changed |= self.change_item(
                item,
                EnteredItem { library, location, call_number, part, barcode, copy_number, ..item.clone() },
                import,
            )?;
        }
        let mut draft = Draft::of(record);
        draft.retain(|field| item_of(field).is_none());
        let rest = draft.finish();
        // Only the record itself has the bytes as they came.
        Ok((if rest == *record { record.clone() } else { rest }, has_changed))
    }

    fn change_item(&mut self, old: &EnteredItem, mut new: EnteredItem, import: &mut Import) -> Result<bool> {
        let is_renamed = barcode_key(&new.barcode) != barcode_key(&old.barcode);
        let is_taken = || {
            Ok::<_, crate::StoreError>(
                self.store.holder_of(&new.barcode)?.is_some()
                    || self.store.item_with_barcode(&new.barcode)?.is_some(),
            )
        };
        if is_renamed && (new.barcode.is_empty() || is_taken()?) {
            import.warnings.push(format!(
                "item {} keeps its barcode {}, as \"{}\" is empty or in use",
                old.accession, old.barcode, new.barcode
            ));
            new.barcode.clone_from(&old.barcode);
        }
        if new == *old { Ok(false) } else { self.set_item(old.accession, Some(&new)).map(|()| true) }
    }
}

/// A row has the library and the location in one cell.
fn from_row(item: &EnteredItem, old: &Item, new: Item) -> EnteredItem {
    let mut item = item.clone();
    if !new.location.is_empty() && new.location != old.location {
        let unsplit = if item.location.is_empty() && !item.library.is_empty() {
            (&*new.location, "")
        } else {
            ("", &*new.location)
        };
        let (library, location) = new.location.split_once(", ").unwrap_or(unsplit);
        (item.library, item.location) = (library.to_owned(), location.to_owned());
    }
    EnteredItem {
        call_number: if new.call_number.is_empty() { item.call_number.clone() } else { new.call_number },
        barcode: new.barcode,
        ..item
    }
}
