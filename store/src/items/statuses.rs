//! Which items are not on the shelf. It changes with every loan, so it is kept out of the change log and the index.

use carrel_record::items::{Item, ItemStatus, barcode_key};

use crate::{Column, Presence, RecordId, Result, Row, Store, StoreError, params};

impl Column for ItemStatus {
    fn read(row: &Row<'_>, column: usize) -> Result<ItemStatus> {
        ItemStatus::named(row.text(column)?)
            .ok_or_else(|| StoreError::Damaged("a copy is absent for no known cause".to_owned()))
    }
}

impl Store {
    /// Whether circulation has any item off the shelf.
    pub fn has_item_statuses(&self) -> Result<bool> {
        Ok(self.connection.integer("SELECT 1 FROM absences LIMIT 1", &[])? > 0)
    }

    /// With its record.
    pub fn status_of(&self, barcode: &str) -> Result<Option<(RecordId, ItemStatus)>> {
        let sql = "SELECT record_id, cause FROM absences WHERE barcode_key = $1";
        self.connection.first(sql, params![&barcode_key(barcode)], |row| Ok((row.get(0)?, row.get(1)?)))
    }

    /// Says of each of the record's items where it is, and leaves out those that staff have withdrawn.
    pub(crate) fn apply_statuses(&self, record: RecordId, items: &mut Vec<Item>) -> Result<()> {
        self.connection.each(
            "SELECT barcode_key, cause, due_on FROM absences WHERE record_id = $1",
            params![record],
            |row| {
                let key = row.text(0)?;
                // A load may have taken it out of the record, and it must still be returned or picked up.
                if row.get::<ItemStatus>(1)?.is_for_a_patron()
                    && items.iter().all(|item| barcode_key(&item.barcode) != key)
                {
                    items.push(Item { barcode: key.to_uppercase(), ..Item::default() });
                }
                for item in items.iter_mut().filter(|item| barcode_key(&item.barcode) == key) {
                    (item.status, item.due, item.has_status_from_source) =
                        (Some(row.get(1)?), row.get(2)?, false);
                }
                Ok::<(), StoreError>(())
            },
        )?;
        items.retain(|item| !item.is_withdrawn() || item.has_status_from_source);
        Ok(())
    }

    /// Within a write transaction. With `None` the item is on the shelf again.
    pub fn set_item_status(
        &self,
        record: RecordId,
        barcode: &str,
        status: Option<ItemStatus>,
        due: Option<&str>,
    ) -> Result<()> {
        let key = barcode_key(barcode);
        let sql = "INSERT INTO absences (barcode_key, record_id, cause, due_on) VALUES ($1, $2, $3, $4)
                   ON CONFLICT (barcode_key) DO UPDATE SET cause = $3, due_on = $4";
        match status {
            Some(status) => self.connection.execute(sql, params![&key, record, status.name(), due]),
            None => self.connection.execute("DELETE FROM absences WHERE barcode_key = $1", params![&key]),
        }?;
        self.look_at_shelf(record)
    }

    /// Each record whose shelf has been emptied or filled since that version, with whether it is empty and its own version.
    pub fn shelves_since(&self, version: u64) -> Result<Vec<(RecordId, bool, u64)>> {
        let sql = "SELECT record_id, is_empty, turn FROM empty_shelves WHERE turn > $1 ORDER BY turn";
        self.connection.all(sql, params![version], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))
    }

    /// After any change to the record's items.
    pub(crate) fn look_at_shelf(&self, id: RecordId) -> Result<()> {
        let (sql, mut is_empty) = (&self.connection, false);
        let absent = "SELECT 1 FROM absences WHERE record_id = $1 UNION ALL SELECT 1 FROM title_copies WHERE record_id = $1 AND absence <> '' LIMIT 1";
        if let Some(stored) =
            (sql.integer(absent, params![id])? > 0).then(|| self.record(id)).transpose()?.flatten()
        {
            let items = self.current_items_of(&stored, &self.holdings_of(&stored)?, Presence::ALL)?;
            is_empty = items.iter().all(|item| item.status.is_some() || item.hidden);
        }
        if is_empty
            != (sql.integer("SELECT is_empty FROM empty_shelves WHERE record_id = $1", params![id])? > 0)
        {
            sql.execute(
                "INSERT INTO empty_shelves (record_id, is_empty, turn) VALUES ($1, $2, $3)
                 ON CONFLICT (record_id) DO UPDATE SET is_empty = $2, turn = $3",
                params![id, is_empty, sql.next_number("shelf_turns")?],
            )?;
        }
        Ok(())
    }

    /// Why a patron needs the record to stay, if one does.
    pub(crate) fn patrons_use_of(&self, id: RecordId) -> Result<Option<String>> {
        let causes =
            self.connection.all("SELECT cause FROM absences WHERE record_id = $1", params![id], |row| {
                row.get::<ItemStatus>(0)
            })?;
        Ok(causes
            .into_iter()
            .find(|cause| cause.is_for_a_patron())
            .map(|cause| format!("a copy of it is {}", cause.label())))
    }
}
