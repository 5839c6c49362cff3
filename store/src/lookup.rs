//! Finds the stored records that another one names or is a version of.

use std::collections::HashSet;

use carrel_record::{Record, identity};

use crate::values::listed;
use crate::{Destination, RecordFile, RecordId, Result, Store, StoredRecord, params};

/// The stored record that an incoming one is a version of.
pub(crate) struct Twin {
    pub id: RecordId,
    pub is_equal: bool,
}

impl Store {
    /// Looks only at ids above `after`.
    pub(crate) fn twin_of(
        &self,
        record: &Record,
        place: Destination<'_>,
        after: RecordId,
    ) -> Result<Option<Twin>> {
        let mut candidates = self.with_key(identity::key(record), place)?;
        candidates.retain(|&(id, _)| id > after);
        if let Some(&(id, _)) =
            candidates.iter().find(|&&(_, fingerprint)| fingerprint == record.fingerprint())
        {
            return Ok(Some(Twin { id, is_equal: true }));
        }
        let mut best = None;
        for (id, _) in candidates {
            let sameness = self.record(id)?.and_then(|stored| identity::sameness(&stored.record, record));
            best = best.max(sameness.map(|sameness| (sameness, id)));
        }
        Ok(best.map(|(_, id)| Twin { id, is_equal: false }))
    }

    /// A repository's identifier tells which record this is, even where its 001 has changed or is missing.
    pub(crate) fn harvested_twin_of(
        &self,
        record: &Record,
        harvest_id: &str,
        place: Destination<'_>,
    ) -> Result<Option<Twin>> {
        let sql = "SELECT id, fingerprint FROM records WHERE harvest_id = $1 AND file = $2 AND source = $3 AND data IS NOT NULL";
        let known =
            self.connection.first(sql, params![harvest_id, place.file.name(), place.source], |row| {
                Ok(Twin { id: row.count(0)?, is_equal: row.count(1)? == record.fingerprint() })
            })?;
        known.map_or_else(|| self.twin_of(record, place, 0), |known| Ok(Some(known)))
    }

    /// The record that came under this OAI-PMH identifier. Failing that, the only one that came by
    /// other ways and whose 001 is the identifier's last part.
    pub(crate) fn harvested_as(&self, harvest_id: &str, place: Destination<'_>) -> Result<Option<RecordId>> {
        let only = |condition: &str, value| {
            let sql = format!(
                "SELECT id FROM records WHERE {condition} AND data IS NOT NULL AND file IN ($2, 'authority', 'holdings') AND source = $3 ORDER BY id"
            );
            self.connection
                .all(&sql, &[value, place.file.name().into(), place.source.into()], |row| row.count(0))
        };
        if let Some(&id) = only("harvest_id = $1", harvest_id.into())?.first() {
            return Ok(Some(id));
        }
        for control_number in [
            harvest_id,
            harvest_id.rsplit(':').next().unwrap_or_default(),
            harvest_id.rsplit('/').next().unwrap_or_default(),
        ] {
            if let [id] = only(
                "identity_key = $1 AND harvest_id IS NULL",
                identity::key_of_control_number(control_number).into(),
            )?[..]
            {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    /// Its holdings records, and one more for the items that staff have entered.
    pub fn holdings_of(&self, stored: &StoredRecord) -> Result<Vec<Record>> {
        let (mut holdings, items) = (self.holdings_records_of(stored)?, self.owned_items_of(stored.id)?);
        holdings.extend((!items.is_empty()).then(|| crate::as_holdings(&items)));
        Ok(holdings)
    }

    /// Those of the same source whose 004 is this record's 001.
    pub fn holdings_records_of(&self, stored: &StoredRecord) -> Result<Vec<Record>> {
        if !matches!(stored.file, RecordFile::Catalog | RecordFile::InProcess) {
            return Ok(Vec::new());
        }
        let sql = "SELECT id, file, dictionary, data FROM records
                   WHERE owner_key = $1 AND source = (SELECT source FROM records WHERE id = $2) ORDER BY id";
        self.connection.all(sql, &[identity::key(&stored.record).into(), stored.id.into()], |row| {
            Ok(self.stored_record(&row)?.record)
        })
    }

    pub fn has_holdings(&self) -> Result<bool> {
        let sql = "SELECT 1 FROM records WHERE owner_key IS NOT NULL UNION ALL SELECT 1 FROM items LIMIT 1";
        Ok(self.connection.integer(sql, &[])? > 0)
    }

    pub fn source_of(&self, id: RecordId) -> Result<String> {
        let source =
            self.connection.first("SELECT source FROM records WHERE id = $1", &[id.into()], |row| {
                Ok(row.text(0)?.to_owned())
            })?;
        Ok(source.unwrap_or_default())
    }

    /// Those of these identity keys that no record has. For PostgreSQL only.
    pub(crate) fn unused_keys(&self, keys: impl Iterator<Item = u64>) -> Result<HashSet<u64>> {
        let sql = "SELECT key FROM unnest(CAST(string_to_array($1, ' ') AS BIGINT[])) AS key
                   WHERE NOT EXISTS (SELECT 1 FROM records WHERE identity_key = key)";
        Ok(self.connection.all(sql, params![&listed(keys)], |row| row.count(0))?.into_iter().collect())
    }

    /// Each with its fingerprint.
    fn with_key(&self, key: u64, place: Destination<'_>) -> Result<Vec<(RecordId, u64)>> {
        let sql = "SELECT id, fingerprint FROM records WHERE identity_key = $1 AND file = $2 AND source = $3";
        self.connection.all(sql, &[key.into(), place.file.name().into(), place.source.into()], |row| {
            Ok((row.count(0)?, row.count(1)?))
        })
    }
}
