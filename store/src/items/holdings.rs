//! A title's holdings and items as they stand now.

use carrel_record::Record;
use carrel_record::edit::identity;
use carrel_record::items::{self, Item, barcode_key};
use carrel_record::systems::Layout;

use crate::items::barcodes::Claim;
use crate::{RecordFile, RecordId, Result, Store, StoredRecord, params, skip_damaged};

/// What the store has any of. Most libraries lack some, and then no record need be asked about it.
#[derive(Clone, Copy, Default)]
pub struct Presence {
    /// Holdings records, or entered items.
    pub holdings: bool,
    /// Annotations by the services.
    pub annotations: bool,
    /// Items that circulation has taken off the shelf.
    pub statuses: bool,
    pub(crate) exceptions: bool,
}

impl Presence {
    /// For a caller that has not looked.
    pub const ALL: Presence =
        Presence { holdings: true, annotations: true, statuses: true, exceptions: true };
}

impl Store {
    /// Looks once, for any number of records.
    pub fn presence(&self) -> Result<Presence> {
        let sql = "SELECT (SELECT 1 FROM records WHERE owner_key IS NOT NULL LIMIT 1), (SELECT 1 FROM items LIMIT 1),
                   (SELECT 1 FROM record_notes LIMIT 1), (SELECT 1 FROM absences LIMIT 1),
                   (SELECT 1 FROM title_copies WHERE claim + is_checked_in > 0 LIMIT 1)";
        let presence = self.connection.first(sql, &[], |row| {
            let has = |column: usize| row.is_null(column).map(|is_null| !is_null);
            Ok(Presence {
                holdings: has(0)? || has(1)?,
                annotations: has(2)?,
                statuses: has(3)?,
                exceptions: has(4)?,
            })
        })?;
        Ok(presence.unwrap_or_default())
    }

    /// How the record's items and numbers are read.
    pub fn layout_of(&self, id: RecordId) -> Result<Layout<'_>> {
        Ok(self.settings.layout(&if self.settings.sources.is_empty() {
            String::new()
        } else {
            self.source_of(id)?
        }))
    }

    /// The source under which the record was loaded.
    pub fn source_of(&self, id: RecordId) -> Result<String> {
        let source =
            self.connection
                .first("SELECT source FROM records WHERE id = $1", params![id], |row| row.get(0))?;
        Ok(source.unwrap_or_default())
    }

    /// Its holdings records, and one more for the items that staff have entered.
    pub fn holdings_of(&self, stored: &StoredRecord) -> Result<Vec<Record>> {
        let (mut holdings, items) = (self.holdings_records_of(stored)?, self.owned_items_of(stored.id)?);
        holdings.extend((!items.is_empty()).then(|| crate::as_holdings(&items)));
        Ok(holdings)
    }

    /// Those of the same source whose 004 is this record's 001.
    pub fn holdings_records_of(&self, stored: &StoredRecord) -> Result<Vec<Record>> {
        Ok(self.stored_holdings_of(stored)?.into_iter().map(|holdings| holdings.record).collect())
    }

    /// The same, with their ids.
    pub fn stored_holdings_of(&self, stored: &StoredRecord) -> Result<Vec<StoredRecord>> {
        if !stored.file.is_own() {
            return Ok(Vec::new());
        }
        let sql = "SELECT id, file, dictionary, data FROM records
                   WHERE owner_key = $1 AND source = (SELECT source FROM records WHERE id = $2) ORDER BY id";
        let records = self.connection.all(sql, params![identity::key(&stored.record), stored.id], |row| {
            skip_damaged(self.stored_record(&row))
        })?;
        Ok(records.into_iter().flatten().collect())
    }

    /// Each with where it is. Withdrawn and hidden ones too, but not those that staff have withdrawn.
    pub fn current_items_of(
        &self,
        stored: &StoredRecord,
        holdings: &[Record],
        presence: Presence,
    ) -> Result<Vec<Item>> {
        let mut items = items::of(&stored.record, holdings, self.layout_of(stored.id)?);
        if presence.exceptions && !items.is_empty() {
            let sql = "SELECT barcode_key, claim FROM title_copies WHERE record_id = $1 AND claim + is_checked_in > 0";
            for (key, claim) in self
                .connection
                .all(sql, params![stored.id], |row| Ok((row.get::<String>(0)?, row.get(1)?)))?
            {
                let Some(place) = items.iter().position(|item| barcode_key(&item.barcode) == key) else {
                    continue;
                };
                let item = &mut items[place];
                match claim {
                    Claim::Holds => {
                        (item.status, item.due, item.has_status_from_source) = (None, None, false)
                    }
                    Claim::Duplicate => item.barcode.clear(),
                    Claim::Moved => drop(items.remove(place)),
                }
            }
        }
        if presence.statuses {
            self.apply_statuses(stored.id, &mut items)?;
        }
        Ok(items)
    }

    /// The titles in whose items this one is bound or contained.
    pub fn hosts_of(&self, stored: &StoredRecord) -> Result<Vec<StoredRecord>> {
        let (mut ids, source): (Vec<RecordId>, _) = (Vec::new(), self.source_of(stored.id)?);
        let mut hosts: Vec<StoredRecord> = Vec::new();
        for link in items::host_links(&stored.record) {
            let sql = "SELECT id FROM records WHERE (identity_key = $1 OR second_key = $1) AND file = 'catalog' AND source = $2";
            for id in self.connection.all(sql, params![link.key, &source], |row| row.get(0))? {
                let is_named = |host: &StoredRecord| {
                    link.agency
                        .is_none_or(|agency| host.record.control_text("003").map(str::trim) == Some(agency))
                };
                hosts.extend(self.record(id)?.filter(is_named));
            }
        }
        // Sierra attaches one item to each title in the volume.
        let sql = "SELECT DISTINCT holder.record_id FROM title_copies AS own JOIN title_copies AS holder ON holder.barcode_key = own.barcode_key
                   JOIN records ON id = holder.record_id WHERE own.record_id = $1 AND own.claim = 1 AND holder.claim = 0 AND source = $2";
        if self.layout_of(stored.id)?.number_of(&stored.record).is_some() {
            hosts.extend(
                self.records(&self.connection.all(sql, params![stored.id, &source], |row| row.get(0))?)
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        hosts.retain(|host| {
            host.id != stored.id && host.file == RecordFile::Catalog && !ids.contains(&host.id) && {
                ids.push(host.id);
                true
            }
        });
        Ok(hosts)
    }
}
