//! Finds the stored record that an incoming one is a version of.

use std::collections::HashSet;

use carrel_record::Record;
use carrel_record::bibliographic::description;
use carrel_record::edit::identity::{self, Sameness};
use carrel_record::edit::revision::rows;
use carrel_record::items::barcodes_of;

use super::{Import, named};
use crate::db::values::listed;
use crate::{Destination, RecordId, Result, Store, StoredRecord, Writer, params};

/// A property: the last change before rows were read as they are now.
pub(crate) const EARLIER_ROWS: &str = "earlier rows";
/// Of the rows that have one title.
const MOST_COMPARED: usize = 200;

/// The greater is the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Twin {
    pub(crate) sameness: Sameness,
    /// It was compared as its source sent it, and not as staff have made it.
    is_as_sent: bool,
    is_present: bool,
    pub id: RecordId,
    /// Staff have changed, merged or deleted it.
    pub(crate) is_edited: bool,
}

#[derive(PartialEq)]
struct Candidate {
    id: RecordId,
    fingerprint: u64,
    /// It is a row of `source_versions`.
    is_version: bool,
}

impl Writer<'_> {
    pub(super) fn twin_of(
        &self,
        record: &Record,
        harvest_id: Option<&str>,
        into: Destination<'_>,
        import: &mut Import,
    ) -> Result<Option<Twin>> {
        let (store, layout) = (self.store, self.store.settings.layout(into.source));
        let twin = |id: RecordId, sameness: Sameness| Twin {
            sameness,
            is_as_sent: true,
            is_present: true,
            id,
            is_edited: false,
        };
        // A repository's identifier tells which record this is, even where its 001 has changed or is missing.
        let sql =
            "SELECT id FROM records WHERE harvest_id = $1 AND file = $2 AND source = $3 AND data IS NOT NULL";
        let harvested = harvest_id.map(|own| {
            store.connection.first(sql, params![own, into.file.name(), into.source], |row| row.get(0))
        });
        if let Some(id) = harvested.transpose()?.flatten() {
            return Ok(Some(twin(id, Sameness::SystemNumber)));
        }
        let mut candidates = self.candidates(record, into)?;
        let is_row = rows::is_brief(record);
        if candidates.is_empty() && !is_row {
            return Ok(None);
        }
        let versions: Vec<RecordId> =
            candidates.iter().filter(|own| own.is_version).map(|own| own.id).collect();
        if candidates.iter().any(|own| own.fingerprint == record.fingerprint()) {
            candidates.retain(|own| own.fingerprint == record.fingerprint());
        } else if is_row && record.control_number().is_none() {
            candidates.retain(|own| !import.seen_in_input.contains(own.id));
        }
        let (mut best, mut namesake) = (None, None);
        for Candidate { id, fingerprint, is_version } in candidates.into_iter().rev().take(MOST_COMPARED) {
            let is_present = !is_version || store.record(id)?.is_some();
            let is_as_sent = is_version
                || !(versions.contains(&id) || (self.has_source_versions && store.as_sent(id)?.is_some()));
            let found =
                |sameness| Some(Twin { is_as_sent, is_present, is_edited: is_version, ..twin(id, sameness) });
            if fingerprint == record.fingerprint() {
                best = best.max(found(Sameness::Content));
                continue;
            }
            let Some(stored) = (if is_version { store.as_sent(id) } else { store.record(id) })? else {
                continue;
            };
            let sameness = match identity::sameness(&stored.record, record, layout) {
                // Only the status differs, which is still a change.
                Some(Sameness::Content) => Some(Sameness::SystemNumber),
                None if is_row && record.control_number().is_none() => {
                    self.sameness_of_rows(&stored, record, into)?
                }
                sameness => sameness,
            };
            let has_other_items = || {
                let [these, those] = [&stored.record, record].map(|record| barcodes_of(record, layout));
                !these.is_empty() && !those.is_empty() && these.is_disjoint(&those)
            };
            match sameness {
                Some(Sameness::NumberAlone) if !import.rules.trusts_numbers => {
                    namesake = namesake.or(Some(stored).filter(|_| is_present))
                }
                // One file does not have two versions of a record with no item in common.
                Some(sameness)
                    if sameness < Sameness::SystemNumber
                        && import.seen_in_input.contains(id)
                        && has_other_items() =>
                {
                    namesake = Some(stored)
                }
                sameness => best = best.max(sameness.and_then(found)),
            }
        }
        if best.is_none() && is_row && into.file.is_own() {
            best = self.row_with_barcode(record, into, import)?.map(|id| twin(id, Sameness::Barcode));
        }
        if let Some(other) = namesake.filter(|_| best.is_none() && !record.is_deletion()) {
            import.warnings.push(format!(
                "\"{}\" has the same control number as {}, and nothing shows that it replaces that, so both are kept; \
                 --trust-numbers lets the number decide",
                description::title(record),
                named(&other)
            ));
        }
        Ok(best)
    }

    fn candidates(&self, record: &Record, into: Destination<'_>) -> Result<Vec<Candidate>> {
        const SQL: [[&str; 2]; 2] = [
            [
                "SELECT id, fingerprint FROM records WHERE identity_key = $1 AND file = $2 AND source = $3",
                "SELECT id, fingerprint FROM records WHERE second_key = $1 AND file = $2 AND source = $3",
            ],
            [
                "SELECT record_id, fingerprint FROM source_versions WHERE identity_key = $1 AND is_current = 1 AND file = $2 AND source = $3",
                "SELECT record_id, fingerprint FROM source_versions WHERE second_key = $1 AND is_current = 1 AND file = $2 AND source = $3",
            ],
        ];
        let keys = [
            Some(identity::key(record)),
            identity::second_key(record, self.store.settings.layout(into.source)),
        ];
        let mut candidates = Vec::new();
        for (is_version, sql) in [false, true]
            .into_iter()
            .zip(SQL)
            .filter(|(is_version, _)| !is_version || self.has_source_versions)
        {
            for (key, sql) in keys
                .into_iter()
                .zip(sql)
                .filter_map(|(key, sql)| Some((key.filter(|key| !self.unused_keys.contains(key))?, sql)))
            {
                let candidate = |row: crate::Row<'_>| {
                    Ok(Candidate { id: row.count(0)?, fingerprint: row.count(1)?, is_version })
                };
                candidates.extend(self.store.connection.all(
                    sql,
                    params![key, into.file.name(), into.source],
                    candidate,
                )?);
            }
        }
        candidates.sort_by_key(|own| (own.id, own.is_version));
        candidates.dedup();
        Ok(candidates)
    }

    /// Of two rows that have one title and no control number.
    fn sameness_of_rows(
        &self,
        stored: &StoredRecord,
        row: &Record,
        into: Destination<'_>,
    ) -> Result<Option<Sameness>> {
        let [these, those] =
            [&stored.record, row].map(|record| barcodes_of(record, self.store.settings.layout(into.source)));
        if !these.is_disjoint(&those) {
            return Ok(Some(Sameness::Barcode));
        }
        if !these.is_empty()
            && !those.is_empty()
            && rows::description_key(&stored.record) == rows::description_key(row)
        {
            return Ok(Some(Sameness::StandardNumber));
        }
        let sql = "SELECT 1 FROM changes, properties WHERE record_id = $1 AND name = $2 AND sequence <= CAST(value AS BIGINT) LIMIT 1";
        let is_earlier =
            those.is_empty() && self.store.connection.integer(sql, params![stored.id, EARLIER_ROWS])? > 0;
        Ok((is_earlier && rows::may_be_one_row(&stored.record, row)).then_some(Sameness::Title))
    }

    fn row_with_barcode(
        &self,
        row: &Record,
        into: Destination<'_>,
        import: &Import,
    ) -> Result<Option<RecordId>> {
        let (store, layout) = (self.store, self.store.settings.layout(into.source));
        let mut keys: Vec<String> =
            barcodes_of(row, layout).into_iter().filter(|key| !self.unused_barcodes.contains(key)).collect();
        keys.sort();
        for key in keys {
            let Some(holder) = store.holder_of(&key)? else { continue };
            let merged = store
                .merged_into(holder)?
                .into_iter()
                .find(|sent| barcodes_of(&sent.record, layout).contains(&key));
            let Some(sent) = merged.map_or_else(|| self.as_sent(holder), |sent| Ok(Some(sent)))? else {
                continue;
            };
            let is_vouched = import.rules.trusts_numbers || rows::may_be_one_book(&sent.record, row);
            if is_vouched
                && !import.seen_in_input.contains(sent.id)
                && sent.file == into.file
                && store.source_of(sent.id)? == into.source
            {
                return Ok(Some(sent.id));
            }
        }
        Ok(None)
    }

    /// A present record with an id above `after` that a load would take for this one.
    pub(crate) fn present_twin(
        &self,
        record: &Record,
        into: Destination<'_>,
        after: RecordId,
    ) -> Result<Option<RecordId>> {
        let layout = self.store.settings.layout(into.source);
        for Candidate { id, .. } in
            self.candidates(record, into)?.into_iter().filter(|own| own.id > after && !own.is_version)
        {
            if self
                .store
                .record(id)?
                .and_then(|stored| identity::sameness(&stored.record, record, layout))
                .is_some()
            {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    /// A distant database is asked about many records at once, which spares asking about each new one.
    pub(crate) fn find_unused(&mut self, records: &[&Record], source: &str) -> Result<()> {
        let (sql, layout) = (&self.store.connection, self.store.settings.layout(source));
        let keys = records
            .iter()
            .flat_map(|record| [Some(identity::key(record)), identity::second_key(record, layout)])
            .flatten();
        let unused = "SELECT key FROM unnest(CAST(string_to_array($1, ' ') AS BIGINT[])) AS key
                      WHERE NOT EXISTS (SELECT 1 FROM records WHERE identity_key = key) AND NOT EXISTS (SELECT 1 FROM records WHERE second_key = key)
                      AND NOT EXISTS (SELECT 1 FROM source_versions WHERE identity_key = key AND is_current = 1)
                      AND NOT EXISTS (SELECT 1 FROM source_versions WHERE second_key = key AND is_current = 1)";
        self.unused_keys = sql.all(unused, params![&listed(keys)], |row| row.count(0))?.into_iter().collect();
        let barcodes: Vec<String> = records.iter().flat_map(|record| barcodes_of(record, layout)).collect();
        let unused = "SELECT key FROM unnest(string_to_array($1, ' ')) AS key WHERE NOT EXISTS (SELECT 1 FROM title_copies WHERE barcode_key = key)";
        self.unused_barcodes = sql
            .all(unused, params![&barcodes.join(" ")], |row| row.get(0))?
            .into_iter()
            .collect::<HashSet<_>>();
        Ok(())
    }
}

impl Store {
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
}
