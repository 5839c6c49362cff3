//! Which title each barcode is on. Records are kept whole, so where two have one barcode, this says whose it is.

use std::collections::HashMap;

use carrel_record::bibliographic::description;
use carrel_record::edit::identity;
use carrel_record::items::{self, Item, barcode_key};

use crate::items::holdings::Presence;
use crate::{Column, RecordFile, RecordId, Result, Row, Store, StoredRecord, Value, Writer, params};

/// A property: the layouts by which `title_copies` and the second keys were worked out.
const FILED_BY: &str = "layout";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    Holds,
    /// Another title's item has the barcode, so this one is shown without.
    Duplicate,
    /// The item has gone to another title, and this record has not been sent again.
    Moved,
}

/// What a transaction has done to items.
#[derive(Debug, Default)]
pub struct ItemChanges {
    /// How many items came.
    pub added: u64,
    /// How many went.
    pub removed: u64,
    /// The titles that have fewer than before.
    pub losses: Vec<Loss>,
}

/// A title that has fewer items than it had.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Loss {
    /// Carrel's id of the record.
    pub id: RecordId,
    /// As the record gives it.
    pub title: String,
    /// Of those removed. It is empty for an item without one.
    pub barcodes: Vec<String>,
    /// Of those that stay in the record as withdrawn.
    pub withdrawn: Vec<String>,
}

impl Column for Claim {
    fn read(row: &Row<'_>, column: usize) -> Result<Claim> {
        Ok([Claim::Holds, Claim::Duplicate].get(row.count(column)? as usize).copied().unwrap_or(Claim::Moved))
    }
}

impl From<Claim> for Value<'_> {
    fn from(claim: Claim) -> Self {
        Value::Integer(claim as i64)
    }
}

fn status_text(item: &Item) -> String {
    item.status
        .map(|status| format!("{}{}", status.name(), item.due.as_deref().unwrap_or_default()))
        .unwrap_or_default()
}

impl Store {
    /// The title whose item has it.
    pub fn holder_of(&self, barcode: &str) -> Result<Option<RecordId>> {
        let sql = "SELECT record_id FROM title_copies WHERE barcode_key = $1 AND claim = 0";
        self.connection.first(sql, params![&barcode_key(barcode)], |row| row.get(0))
    }

    /// The first 20. Records are kept whole, so a load can bring them about.
    pub fn cards_that_are_barcodes(&self) -> Result<Vec<String>> {
        let sql = "SELECT card FROM patrons WHERE EXISTS (SELECT 1 FROM title_copies WHERE barcode_key = lower(card) AND claim = 0)
                   ORDER BY card LIMIT 20";
        self.connection.all(sql, &[], |row| row.get(0))
    }

    /// Within a write transaction. The item is on the shelf until its record gives another status.
    pub fn check_in(&self, record: RecordId, barcode: &str) -> Result<()> {
        let sql = "UPDATE title_copies SET is_checked_in = 1 WHERE record_id = $1 AND barcode_key = $2 AND absence <> ''";
        if self.connection.execute(sql, params![record, &barcode_key(barcode)])? > 0 {
            self.look_at_shelf(record)
        } else {
            Ok(())
        }
    }

    /// Each barcode that shows on two titles, with their ids.
    pub fn doubled_barcodes(&self) -> Result<Vec<(String, [RecordId; 2])>> {
        let (presence, mut holders, mut doubled) = (self.presence()?, HashMap::new(), Vec::new());
        let presence = Presence { statuses: false, ..presence };
        for stored in self.records(&self.ids_in(&RecordFile::OWN)?) {
            let stored = stored?;
            let holdings = if presence.holdings { self.holdings_of(&stored)? } else { Vec::new() };
            for item in self
                .current_items_of(&stored, &holdings, presence)?
                .into_iter()
                .filter(|item| !item.barcode.is_empty())
            {
                doubled.extend(
                    holders
                        .insert(barcode_key(&item.barcode), stored.id)
                        .map(|other| (item.barcode, [other, stored.id])),
                );
            }
        }
        Ok(doubled)
    }

    /// For after the settings have changed how items are read. Any load does this too.
    pub fn follow_layouts(&self, stamp: &crate::Stamp) -> Result<()> {
        if self.folder().is_none()
            || self.connection.property(FILED_BY)? == Some(self.settings.layout_version())
        {
            return Ok(());
        }
        let writer = self.start_unlisted_change_set(stamp, "read the copies anew")?;
        writer.save_progress(Default::default(), true)?;
        writer.commit().map(drop)
    }
}

impl Writer<'_> {
    /// Works out anew all that depends on the layouts, if they have changed.
    pub(crate) fn follow_layouts(&mut self) -> Result<()> {
        let (store, version) = (self.store, self.store.settings.layout_version());
        if store.connection.property(FILED_BY)?.as_ref() == Some(&version) {
            return Ok(());
        }
        // The latest first: of records that an earlier release doubled, the last has the items.
        let ids = store.connection.all(
            "SELECT id FROM records WHERE data IS NOT NULL ORDER BY id DESC",
            &[],
            |row| row.get(0),
        )?;
        store.connection.execute("UPDATE records SET second_key = NULL WHERE second_key IS NOT NULL", &[])?;
        for stored in store.records(&ids) {
            let stored = stored?;
            if let Some(key) = identity::second_key(&stored.record, store.layout_of(stored.id)?) {
                store
                    .connection
                    .execute("UPDATE records SET second_key = $1 WHERE id = $2", params![key, stored.id])?;
            }
            if stored.file.is_own()
                && self.file_barcodes(stored.id, Some(&stored), false)?
                && self.change_set > 0
            {
                self.touch(stored.id)?;
            }
        }
        self.rekey_source_versions()?;
        self.item_changes = ItemChanges::default();
        store.connection.set_property(FILED_BY, &version)
    }

    /// Logs a change to the items that a title has from staff or holdings records.
    pub(crate) fn touch_items(&mut self, id: RecordId) -> Result<()> {
        self.presence.holdings = true;
        self.file_barcodes(id, self.store.record(id)?.as_ref(), false)?;
        self.touch(id)
    }

    /// Returns whether it has a new barcode that another title holds.
    pub(crate) fn file_barcodes(
        &mut self,
        id: RecordId,
        stored: Option<&StoredRecord>,
        is_new: bool,
    ) -> Result<bool> {
        let (store, stored) = (self.store, stored.filter(|stored| stored.file.is_own()));
        let holdings =
            stored.filter(|_| self.presence.holdings).map(|stored| store.holdings_of(stored)).transpose()?;
        let layout = store.layout_of(id)?;
        let items = stored
            .map(|stored| items::of(&stored.record, &holdings.unwrap_or_default(), layout))
            .unwrap_or_default();
        let sql = "SELECT barcode_key, barcode, claim, absence FROM title_copies WHERE record_id = $1";
        let row = |row: Row<'_>| Ok((row.get(0)?, (row.get(1)?, row.get(2)?, row.get(3)?)));
        let rows = if is_new { Vec::new() } else { store.connection.all(sql, params![id], row)? };
        let mut before: HashMap<String, (String, Claim, String)> = rows.into_iter().collect();
        let mut loss = Loss { id, title: String::new(), barcodes: Vec::new(), withdrawn: Vec::new() };
        let (mut unbarcoded, mut has_duplicate, mut is_changed) = (0.., false, false);
        for item in &items {
            let key = if item.barcode.is_empty() {
                format!(" {}", unbarcoded.next().unwrap_or(0))
            } else {
                barcode_key(&item.barcode)
            };
            let status = status_text(item);
            match before.remove(&key) {
                Some((.., known)) if known == status => continue,
                Some(_) => {
                    let sql = "UPDATE title_copies SET absence = $1, is_checked_in = 0 WHERE record_id = $2 AND barcode_key = $3";
                    store.connection.execute(sql, params![&status, id, &key])?;
                    loss.withdrawn.extend(item.is_withdrawn().then(|| item.barcode.clone()));
                }
                None => has_duplicate |= self.claim(id, &key, &item.barcode, &status)? != Claim::Holds,
            }
            is_changed = true;
        }
        for (key, (barcode, claim, _)) in before {
            store.connection.execute(
                "DELETE FROM title_copies WHERE record_id = $1 AND barcode_key = $2",
                params![id, &key],
            )?;
            if claim == Claim::Holds && !barcode.is_empty() {
                self.pass_on(&key)?;
            }
            loss.barcodes.extend((claim != Claim::Moved).then_some(barcode));
            is_changed = true;
        }
        if is_changed && (!is_new || items.iter().all(|item| item.status.is_some())) {
            store.look_at_shelf(id)?;
        }
        self.add_loss(loss).map(|()| has_duplicate)
    }

    fn claim(&mut self, id: RecordId, key: &str, barcode: &str, status: &str) -> Result<Claim> {
        let is_free =
            barcode.is_empty() || self.unused_barcodes.remove(key) || self.store.holder_of(key)?.is_none();
        let claim = if is_free { Claim::Holds } else { Claim::Duplicate };
        let sql = "INSERT INTO title_copies (record_id, barcode_key, barcode, claim, absence, is_checked_in) VALUES ($1, $2, $3, $4, $5, $6)";
        self.store.connection.insert(sql, params![id, key, barcode, claim, status, false])?;
        self.item_changes.added += 1;
        if is_free && !barcode.is_empty() {
            self.follow_loan(key, id)?;
        }
        Ok(claim)
    }

    /// A barcode that has become free goes to a title that has it too.
    fn pass_on(&mut self, key: &str) -> Result<()> {
        let sql = "SELECT record_id, claim FROM title_copies WHERE barcode_key = $1 ORDER BY claim, record_id DESC LIMIT 1";
        let Some((id, claim)) =
            self.store.connection.first(sql, params![key], |row| Ok((row.get(0)?, row.get::<Claim>(1)?)))?
        else {
            return Ok(());
        };
        // A record that the item has left is out of date, and does not get it back.
        if claim == Claim::Duplicate { self.set_claim(id, key, Claim::Holds) } else { Ok(()) }
    }

    pub(crate) fn set_claim(&mut self, id: RecordId, key: &str, claim: Claim) -> Result<()> {
        let sql = "UPDATE title_copies SET claim = $1 WHERE record_id = $2 AND barcode_key = $3";
        self.store.connection.execute(sql, params![claim, id, key])?;
        if claim == Claim::Holds {
            self.follow_loan(key, id)?;
        }
        self.store.look_at_shelf(id)?;
        self.touch(id)
    }

    /// An item's loan or hold goes with it to another title.
    fn follow_loan(&self, key: &str, id: RecordId) -> Result<()> {
        let status = if self.presence.statuses { self.store.status_of(key)? } else { None };
        let Some((before, _)) =
            status.filter(|&(record, status)| record != id && status != items::ItemStatus::Withdrawn)
        else {
            return Ok(());
        };
        for table in ["absences", "holds"] {
            self.store.connection.execute(
                &format!("UPDATE {table} SET record_id = $1 WHERE barcode_key = $2"),
                params![id, key],
            )?;
        }
        [before, id].into_iter().try_for_each(|record| self.store.look_at_shelf(record))
    }

    pub(crate) fn add_loss(&mut self, mut loss: Loss) -> Result<()> {
        if loss.barcodes.is_empty() && loss.withdrawn.is_empty() {
            return Ok(());
        }
        let last = self.store.record(loss.id)?.map_or_else(
            || self.store.earlier_versions(loss.id).map(|mut all| all.pop()),
            |own| Ok(Some(own)),
        )?;
        loss.title = last
            .filter(|stored| stored.file != RecordFile::Copy)
            .map(|stored| description::title(&stored.record))
            .unwrap_or_default();
        loss.barcodes.sort();
        self.item_changes.removed += loss.barcodes.len() as u64;
        self.item_changes.losses.push(loss);
        Ok(())
    }

    /// Since this was last asked.
    pub fn take_item_changes(&mut self) -> ItemChanges {
        std::mem::take(&mut self.item_changes)
    }
}
