//! What can be decided only when a load has been read to its end.

use super::{Import, named};
use crate::items::barcodes::{Claim, Loss};
use crate::{ChangeSetId, Destination, RecordId, Result, Store, StoreError, Writer, params};

/// The records of a source that a complete load lacks.
pub struct Absent {
    /// With its holdings records, and those that staff have merged or deleted.
    pub ids: Vec<RecordId>,
    /// How many titles those are, and how many the source had.
    pub titles: u64,
    /// How many titles the source had.
    pub all_titles: u64,
}

impl Store {
    /// Records that staff have made are of no source.
    pub fn absent_from(
        &self,
        import: &Import,
        change_set: ChangeSetId,
        from: Destination<'_>,
    ) -> Result<Absent> {
        let sql = "SELECT records.id, file, load_id FROM changes JOIN records ON records.id = record_id JOIN loads ON loads.id = load_id
                   WHERE kind = 'added' AND is_import = 1 AND file IN ($1, 'holdings') AND source = $2 AND data IS NOT NULL
                   AND NOT EXISTS (SELECT 1 FROM source_versions WHERE record_id = records.id AND is_current = 1 AND file <> $1)";
        let mut absent = Absent { ids: Vec::new(), titles: 0, all_titles: 0 };
        self.connection.scan(sql, params![from.file.name(), from.source], |row| {
            let (id, is_title) = (row.count(0)?, row.text(1)? != "holdings");
            // Another load may be running.
            let is_absent =
                row.count(2)? < change_set && !import.seen.contains(id) && (is_title || import.has_holdings);
            absent.all_titles += u64::from(is_title && row.count(2)? < change_set);
            absent.titles += u64::from(is_title && is_absent);
            absent.ids.extend(is_absent.then_some(id));
            Ok::<(), StoreError>(())
        })?;
        let sql = "SELECT record_id FROM source_versions WHERE is_current = 1 AND merged_into IS NOT NULL AND file = $1 AND source = $2";
        let merged: Vec<RecordId> =
            self.connection.all(sql, params![from.file.name(), from.source], |row| row.get(0))?;
        for id in merged.into_iter().filter(|&id| !import.seen.contains(id)) {
            if self.was_imported(id)? {
                absent.ids.insert(0, id);
            }
        }
        Ok(absent)
    }

    /// Each load that waits for its removals to be agreed to, with how many they are.
    pub fn pending_removals(&self) -> Result<Vec<(ChangeSetId, u64)>> {
        let sql = "SELECT load_id, count(*) FROM pending_removals GROUP BY load_id ORDER BY load_id";
        self.connection.all(sql, &[], |row| Ok((row.get(0)?, row.get(1)?)))
    }
}

impl Writer<'_> {
    /// Any later load of the source takes the place of those that wait.
    pub fn set_pending_removals(&self, ids: &[RecordId], of: Destination<'_>) -> Result<()> {
        let sql = "DELETE FROM pending_removals WHERE EXISTS (SELECT 1 FROM records WHERE id = record_id AND source = $1 AND file IN ($2, 'holdings'))";
        self.store.connection.execute(sql, params![of.source, of.file.name()])?;
        let sql = "INSERT INTO pending_removals (record_id, load_id) VALUES ($1, $2) ON CONFLICT (record_id) DO NOTHING";
        ids.iter()
            .try_for_each(|&id| self.store.connection.execute(sql, params![id, self.change_set]).map(drop))
    }

    /// The records that a complete load did not dare to remove. They are then forgotten.
    pub fn take_pending_removals(&self, change_set: ChangeSetId) -> Result<Vec<RecordId>> {
        let sql = "SELECT record_id FROM pending_removals WHERE load_id = $1 ORDER BY record_id";
        let ids = self.store.connection.all(sql, params![change_set], |row| row.get(0))?;
        self.store
            .connection
            .execute("DELETE FROM pending_removals WHERE load_id = $1", params![change_set])
            .map(|_| ids)
    }

    /// Of the load's barcodes that another title has: each has moved from that title, or else is reported.
    pub fn settle_barcodes(&mut self, import: &mut Import) -> Result<()> {
        let store = self.store;
        let sql = "SELECT record_id, barcode_key, barcode, claim FROM title_copies WHERE claim + is_checked_in > 0 AND claim > 0 ORDER BY record_id, barcode_key";
        let rows = store.connection.all(sql, &[], |row| {
            Ok((row.count(0)?, row.get::<String>(1)?, row.get::<String>(2)?, row.get::<Claim>(3)?))
        })?;
        for (id, key, barcode, claim) in
            rows.into_iter().filter(|row| import.seen.contains(row.0)).collect::<Vec<_>>()
        {
            let (Some(own), holder) = (
                store.record(id)?,
                store.holder_of(&key)?.map(|holder| store.record(holder)).transpose()?.flatten(),
            ) else {
                continue;
            };
            if let Some(holder) = &holder {
                // A library system gives a barcode to one item only, so its later word stands.
                let layout = store.layout_of(id)?;
                let [this, that] =
                    [&own, holder].map(|stored| layout.system_of(&stored.record).map(|system| &system.name));
                let is_same_system =
                    this.is_some() && this == that && store.source_of(id)? == store.source_of(holder.id)?;
                let is_as_sent = store.item_with_barcode(&key)?.is_none()
                    && store.merged_into(holder.id)?.iter().all(|own| !import.seen.contains(own.id));
                if !is_same_system || !is_as_sent || import.seen.contains(holder.id) {
                    import.warnings.push(format!(
                        "the barcode {barcode} is on a copy of {}, so the copy of {} is shown without it",
                        named(holder),
                        named(&own)
                    ));
                    if claim == Claim::Moved {
                        self.item_changes.added += 1;
                        self.set_claim(id, &key, Claim::Duplicate)?;
                    }
                    continue;
                }
                self.set_claim(holder.id, &key, Claim::Moved)?;
                self.add_loss(Loss {
                    id: holder.id,
                    title: String::new(),
                    barcodes: vec![barcode],
                    withdrawn: Vec::new(),
                })?;
            }
            self.item_changes.added += u64::from(claim == Claim::Moved);
            self.set_claim(id, &key, Claim::Holds)?;
        }
        Ok(())
    }

    /// For an undo: an item that had moved to a title which no longer has it is its old title's again.
    pub fn return_moved_items(&mut self, change_set: ChangeSetId) -> Result<()> {
        let sql =
            "SELECT record_id, barcode_key FROM title_copies WHERE claim + is_checked_in > 0 AND claim = 2
                   AND record_id IN (SELECT record_id FROM changes WHERE load_id = $1)";
        for (id, key) in self
            .store
            .connection
            .all(sql, params![change_set], |row| Ok((row.count(0)?, row.get::<String>(1)?)))?
        {
            if self.store.holder_of(&key)?.is_none() {
                self.set_claim(id, &key, Claim::Holds)?;
            }
        }
        Ok(())
    }
}
