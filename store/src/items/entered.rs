//! The items that staff have entered.

use carrel_record::Record;
use carrel_record::edit::Draft;
use carrel_record::items::barcode_key;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::db::connection::Row;
use crate::{ChangeSetId, Column, RecordId, Result, Store, StoreError, Writer, params};

/// In an export, before an item's accession number.
pub(crate) const ACCESSION_MARK: &str = "Carrel item ";

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
#[schema(as = Item)]
pub struct EnteredItem {
    /// Given once, and never to another item.
    pub accession: u64,
    /// Its title's id.
    #[schema(value_type = u64)]
    pub record: RecordId,
    /// The library that holds it.
    pub library: String,
    /// Where it is shelved.
    pub location: String,
    /// As on its label.
    pub call_number: String,
    /// Such as "v.3 pt.A", or nothing.
    pub part: String,
    /// Counted from 1 for each part of a title.
    #[serde(rename = "copy")]
    pub copy_number: u32,
    /// No other item has it.
    pub barcode: String,
    /// As YYYY-MM-DD.
    pub added_on: String,
    /// What the lending rules call it. Without it, the record's type of material.
    pub item_type: String,
}

impl Column for EnteredItem {
    fn read(row: &Row<'_>, column: usize) -> Result<EnteredItem> {
        serde_json::from_str(crate::verified(row.text(column)?)?)
            .map_err(|error| StoreError::Damaged(format!("an item cannot be read: {error}")))
    }
}

/// A holdings record with an 852 for each, which is how they are indexed and shown.
pub fn as_holdings(items: &[EnteredItem]) -> Record {
    with_notes(items, |_| String::new())
}

/// Likewise, with what tells a later load which item each field stands for.
pub fn as_exported(items: &[EnteredItem]) -> Record {
    with_notes(items, |item| format!("{ACCESSION_MARK}{}", item.accession))
}

fn with_notes(items: &[EnteredItem], note: fn(&EnteredItem) -> String) -> Record {
    let mut holdings = Draft::holdings();
    for item @ EnteredItem { library, location, call_number, part, copy_number, barcode, .. } in items {
        let (number, note) = (copy_number.to_string(), note(item));
        holdings.add(
            b"852",
            &[
                ('b', library),
                ('c', location),
                ('h', call_number),
                ('3', part),
                ('t', &number),
                ('p', barcode),
                ('x', &note),
            ],
        );
    }
    holdings.finish()
}

impl Store {
    /// Those that staff have entered for the record.
    pub fn items_of(&self, record: RecordId) -> Result<Vec<EnteredItem>> {
        self.connection.all(
            "SELECT item FROM items WHERE record_id = $1 ORDER BY accession",
            params![record],
            |row| row.get(0),
        )
    }

    /// Without those that have been withdrawn.
    pub fn owned_items_of(&self, record: RecordId) -> Result<Vec<EnteredItem>> {
        let sql = "SELECT item FROM items WHERE record_id = $1 AND NOT EXISTS
                   (SELECT 1 FROM absences WHERE absences.barcode_key = items.barcode_key AND cause = 'withdrawn') ORDER BY accession";
        self.connection.all(sql, params![record], |row| row.get(0))
    }

    /// By their accession numbers, both included.
    pub fn items_between(&self, first: u64, last: u64, limit: u64) -> Result<Vec<EnteredItem>> {
        let sql =
            "SELECT item FROM items WHERE accession >= $1 AND accession <= $2 ORDER BY accession LIMIT $3";
        self.connection.all(sql, params![first, last, limit], |row| row.get(0))
    }

    /// The one with this accession number.
    pub fn item(&self, accession: u64) -> Result<Option<EnteredItem>> {
        Ok(self.items_between(accession, accession, 1)?.pop())
    }

    /// The one that was entered last.
    pub fn latest_item(&self) -> Result<Option<EnteredItem>> {
        self.connection.first("SELECT item FROM items ORDER BY accession DESC LIMIT 1", &[], |row| row.get(0))
    }

    /// In any spelling of the barcode.
    pub fn item_with_barcode(&self, barcode: &str) -> Result<Option<EnteredItem>> {
        self.connection.first(
            "SELECT item FROM items WHERE barcode_key = $1",
            params![&barcode_key(barcode)],
            |row| row.get(0),
        )
    }

    /// Each item's accession number, and what the change set found and left of it.
    pub fn item_effects_of(&self, change_set: ChangeSetId) -> Result<Vec<(u64, [Option<EnteredItem>; 2])>> {
        let sql = "SELECT accession, item_before, item_after FROM item_changes WHERE load_id = $1 ORDER BY accession";
        self.connection.all(sql, params![change_set], |row| Ok((row.get(0)?, [row.get(1)?, row.get(2)?])))
    }
}

impl Writer<'_> {
    /// An absent item may pass to another record, but keeps its barcode and stays in the store.
    fn follow_status(&self, before: &EnteredItem, after: Option<&EnteredItem>) -> Result<()> {
        let Some((_, status)) = self.store.status_of(&before.barcode)? else { return Ok(()) };
        let key = barcode_key(&before.barcode);
        let Some(after) = after.filter(|after| barcode_key(&after.barcode) == key) else {
            return Err(StoreError::Refused(format!(
                "item {} cannot be removed or get another barcode: it is {}",
                before.accession,
                status.label()
            )));
        };
        for table in ["absences", "holds"] {
            self.store.connection.execute(
                &format!("UPDATE {table} SET record_id = $1 WHERE barcode_key = $2"),
                params![after.record, &key],
            )?;
        }
        Ok(())
    }

    /// Adds or changes the item with this number, or with `None` removes it.
    pub fn set_item(&mut self, accession: u64, item: Option<&EnteredItem>) -> Result<()> {
        let (sql, before) = (&self.store.connection, self.store.item(accession)?);
        before.iter().try_for_each(|before| self.follow_status(before, item))?;
        let [old, new] = [before.as_ref(), item]
            .map(|item| item.map(|item| crate::with_checksum(&serde_json::json!(item).to_string())));
        sql.execute("DELETE FROM items WHERE accession = $1", params![accession])?;
        if let Some(item) = item {
            sql.execute(
                "INSERT INTO items (accession, record_id, barcode_key, item) VALUES ($1, $2, $3, $4)",
                params![accession, item.record, &barcode_key(&item.barcode), new.as_ref()],
            )?;
        }
        sql.execute(
            "INSERT INTO item_changes (load_id, accession, item_before, item_after) VALUES ($1, $2, $3, $4)
             ON CONFLICT (load_id, accession) DO UPDATE SET item_after = $4",
            params![self.change_set, accession, old.as_ref(), new.as_ref()],
        )?;
        before.iter().chain(item).try_for_each(|item| self.touch_items(item.record))
    }
}
