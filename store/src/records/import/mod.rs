//! Takes in a source's records, so that no item and no staff edit is lost in silence.

mod ending;
mod own_exports;
mod twins;

use std::collections::HashSet;

use carrel_record::bibliographic::description;
use carrel_record::edit::identity::{self, Sameness};
use carrel_record::edit::revision;
use carrel_record::edit::revision::rows::{self, Listing};
use carrel_record::items::barcodes_of;
use carrel_record::systems::Layout;
use carrel_record::{ExportId, Record};

use crate::records::source_versions::SourceVersion;
use crate::{Destination, Outcome, RecordFile, RecordId, Result, StoredRecord, Writer, params};
pub use ending::Absent;
pub(crate) use twins::EARLIER_ROWS;

/// What the user has said of one load.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    /// An equal number is enough for a record to replace another.
    pub trusts_numbers: bool,
    /// The source's versions take the place of staff's edits and deletions.
    pub overwrites: bool,
    /// The load is the whole of its source.
    pub is_complete: bool,
}

/// One load, over all its transactions.
#[derive(Default)]
pub struct Import {
    rules: Rules,
    /// The records that the load has had, and those that its present input has.
    seen: IdSet,
    seen_in_input: IdSet,
    /// The barcodes of the present input's rows.
    listed: HashSet<String>,
    /// The systems whose records in the present input have barcodes. An empty name stands for any other.
    systems_with_items: HashSet<String>,
    has_holdings: bool,
    /// To be reported with the last record.
    pub warnings: Vec<String>,
    /// For the report too, though nothing is wrong.
    pub notes: Vec<String>,
    /// Records that differ from the source's because of staff's work.
    pub kept_edits: u64,
    /// Records that stay deleted, although the source sent them.
    pub kept_deletions: u64,
    /// Fields that both the source and staff have changed.
    pub conflicts: u64,
    /// Titles that went because corrected rows took all their items.
    pub emptied: u64,
}

/// A record that is being loaded.
pub struct Incoming<'a> {
    /// As it was read.
    pub record: &'a Record,
    /// What an OAI-PMH repository calls it.
    pub harvest_id: Option<&'a str>,
    /// Of a row of our own CSV.
    pub export_id: Option<ExportId>,
}

#[derive(Default)]
struct IdSet(Vec<u64>);

impl IdSet {
    fn insert(&mut self, id: RecordId) {
        let word = (id / 64) as usize;
        self.0.resize(self.0.len().max(word + 1), 0);
        self.0[word] |= 1 << (id % 64);
    }

    fn contains(&self, id: RecordId) -> bool {
        self.0.get((id / 64) as usize).is_some_and(|word| word >> (id % 64) & 1 == 1)
    }
}

impl Import {
    /// For one load.
    pub fn new(rules: Rules) -> Import {
        Import { rules, ..Import::default() }
    }

    /// In a later file, a record with other items is a later version.
    pub fn start_input(&mut self) {
        (self.seen_in_input, self.listed, self.systems_with_items) = Default::default();
    }

    /// Of a record of the present input that has barcodes.
    pub fn mark_items_from(&mut self, system: &str) {
        if !self.systems_with_items.contains(system) {
            self.systems_with_items.insert(system.to_owned());
        }
    }

    fn see(&mut self, id: RecordId) {
        self.seen.insert(id);
        self.seen_in_input.insert(id);
    }

    /// Whether the record comes from the system that gave the stored one its items.
    fn tells_items(&self, stored: &Record, incoming: &Record, layout: Layout<'_>) -> bool {
        let [own, other] =
            [incoming, stored].map(|record| layout.system_of(record).map(|system| system.name.as_str()));
        // A number in the 001 is in our own public download too.
        let is_numbered = layout.number_of(incoming).is_some_and(|number| number.tag != "001");
        let has_items_elsewhere = own.is_some_and(|name| self.systems_with_items.contains(name));
        let is_whole = self.rules.is_complete && !self.systems_with_items.is_empty();
        if own == other { is_numbered || has_items_elsewhere || is_whole } else { own.is_none() && is_whole }
    }
}

fn named(stored: &StoredRecord) -> String {
    format!("#{} \"{}\"", stored.id, description::title(&stored.record))
}

impl Writer<'_> {
    /// Adds the record, or replaces or deletes its stored version.
    pub fn put(&mut self, record: &Record, into: Destination<'_>) -> Result<Outcome> {
        self.import(Incoming { record, harvest_id: None, export_id: None }, into, &mut Import::default())
    }

    /// Adds the record, or replaces or deletes its stored version.
    pub fn import(
        &mut self,
        incoming: Incoming<'_>,
        into: Destination<'_>,
        import: &mut Import,
    ) -> Result<Outcome> {
        let Incoming { record, harvest_id, export_id } = incoming;
        let into = Destination { file: into.file.for_record(record), ..into };
        import.has_holdings |= into.file == RecordFile::Holdings;
        if let Some(outcome) =
            export_id.map(|id| self.take_own_row(record, id, import)).transpose()?.flatten()
        {
            return Ok(outcome);
        }
        let (id, outcome) = match (self.twin_of(record, harvest_id, into, import)?, record.is_deletion()) {
            (None, true) => return Ok(Outcome::NothingToDelete),
            (Some(twin), true) => {
                self.refuse_if_in_use(twin.id)?;
                return self.remove(twin.id, import);
            }
            (None, false) => (self.add(record, into.file, into.source)?, Outcome::Added),
            (Some(twin), false)
                if twin.sameness == Sameness::Content && !(twin.is_edited && import.rules.overwrites) =>
            {
                self.count_kept(twin.id, twin.is_edited, import)?;
                (twin.id, Outcome::Unchanged)
            }
            (Some(twin), false) => (twin.id, self.update(twin.id, record, into, import)?),
        };
        import.see(id);
        if into.file.is_own() && rows::is_brief(record) {
            self.take_barcodes(id, record, into, import)?;
        }
        if let Some(harvest_id) = harvest_id {
            self.store
                .connection
                .execute("UPDATE records SET harvest_id = $1 WHERE id = $2", params![harvest_id, id])?;
        }
        Ok(outcome)
    }

    /// Deletes the record that an OAI-PMH repository calls `harvest_id`.
    pub fn delete_harvested(
        &mut self,
        harvest_id: &str,
        from: Destination<'_>,
        import: &mut Import,
    ) -> Result<Outcome> {
        self.store
            .harvested_as(harvest_id, from)?
            .map_or(Ok(Outcome::NothingToDelete), |id| self.remove(id, import))
    }

    fn count_kept(&self, id: RecordId, is_edited: bool, import: &mut Import) -> Result<()> {
        if is_edited {
            *if self.store.successor(id)?.is_some() {
                &mut import.kept_edits
            } else {
                &mut import.kept_deletions
            } += 1;
        }
        Ok(())
    }

    /// As its source last sent it.
    fn as_sent(&self, id: RecordId) -> Result<Option<StoredRecord>> {
        let version = if self.has_source_versions { self.store.as_sent(id)? } else { None };
        version.map_or_else(|| self.store.record(id), |sent| Ok(Some(sent)))
    }

    fn update(
        &mut self,
        id: RecordId,
        record: &Record,
        into: Destination<'_>,
        import: &mut Import,
    ) -> Result<Outcome> {
        let (store, layout) = (self.store, self.store.settings.layout(into.source));
        let Some(sent) = self.as_sent(id)?.filter(|_| into.file.is_own()) else {
            return self.write(id, Some(&StoredRecord { id, file: into.file, record: record.clone() }));
        };
        let (record, has_changed_items) = self.take_own_items(id, record, import)?;
        let outcome = if let Some(outcome) = self.take_own_record(&sent, &record, import)? {
            outcome
        } else if rows::is_brief(&record) {
            let holdings = store
                .successor(id)?
                .map(|stored| store.holdings_of(&stored))
                .transpose()?
                .unwrap_or_default();
            let listing = if import.rules.is_complete { Listing::All } else { Listing::Some };
            let revised = rows::revised(&sent.record, &holdings, &record, listing, layout);
            if revised.unlisted > 0 && revised.record != sent.record {
                import.notes.push(format!(
                    "{} keeps the copies that its rows do not list; --complete removes them",
                    named(&sent)
                ));
            }
            self.revise(StoredRecord { record: revised.record, file: into.file, id }, import)?
        } else {
            if layout.number_of(&record).is_some()
                && identity::likeness(&sent.record, &record, layout).is_none()
            {
                let title = description::title(&record);
                import.warnings.push(format!(
                    "\"{title}\" replaces {}, with which it shares only the record number",
                    named(&sent)
                ));
            }
            let record = revision::completed(
                &sent.record,
                &record,
                import.tells_items(&sent.record, &record, layout),
                layout,
            );
            self.revise(StoredRecord { record, file: into.file, id }, import)?
        };
        Ok(if has_changed_items && outcome == Outcome::Unchanged { Outcome::Replaced } else { outcome })
    }

    /// Takes a new version from the source, and merges it with what staff have done.
    fn revise(&mut self, new: StoredRecord, import: &mut Import) -> Result<Outcome> {
        let (store, id) = (self.store, new.id);
        let version = if self.has_source_versions { store.source_version(id)? } else { None };
        let Some(SourceVersion { sent, merged_into }) = version else { return self.write(id, Some(&new)) };
        let (layout, overwrites) = (store.layout_of(id)?, import.rules.overwrites);
        if sent.record == new.record && !overwrites {
            return self.count_kept(id, true, import).map(|()| Outcome::Unchanged);
        }
        let Some(present) = store.successor(id)? else {
            if overwrites {
                return self.set_source_version(id, None).and_then(|()| self.write(id, Some(&new)));
            }
            // A loan in the other system is no reason to look at it again.
            let [before, after] = [&sent.record, &new.record].map(|record| {
                (
                    description::entry(record, &carrel_config::Profile::built_in().lines),
                    barcodes_of(record, layout),
                )
            });
            if before.0 != after.0 || !after.1.is_subset(&before.1) {
                self.conflict(&new, None, import)?;
            }
            self.set_source_version(id, Some(&SourceVersion { sent: new, merged_into }))?;
            return self.count_kept(id, true, import).map(|()| Outcome::Unchanged);
        };
        let before = self.with_merged_items(&present)?;
        self.set_source_version(id, Some(&SourceVersion { sent: new, merged_into }))?;
        let after = self.with_merged_items(&present)?;
        let record = if overwrites && present.id == id {
            after
        } else {
            self.merged(&before, &present, &after, import)?
        };
        import.kept_edits += u64::from(!overwrites);
        self.write(present.id, Some(&StoredRecord { record, ..present }))
    }

    /// What the sources say of a record and of those merged into it.
    fn with_merged_items(&self, present: &StoredRecord) -> Result<Record> {
        let (own, merged) = (
            self.as_sent(present.id)?.unwrap_or_else(|| present.clone()),
            self.store.merged_into(present.id)?,
        );
        Ok(revision::with_items_of(
            &own.record,
            merged.iter().map(|sent| &sent.record),
            self.store.layout_of(present.id)?,
        ))
    }

    fn merged(
        &self,
        base: &Record,
        present: &StoredRecord,
        new: &Record,
        import: &mut Import,
    ) -> Result<Record> {
        let (record, conflicts) =
            revision::merge(base, &present.record, new, self.store.layout_of(present.id)?);
        conflicts
            .iter()
            .try_for_each(|conflict| self.conflict(present, Some(conflict), import))
            .map(|()| record)
    }

    fn conflict(
        &self,
        stored: &StoredRecord,
        field: Option<&revision::Conflict>,
        import: &mut Import,
    ) -> Result<()> {
        let tag = field
            .and_then(|field| field.lines().into_iter().flatten().next())
            .map(|line| line.chars().take(3).collect::<String>());
        import.conflicts += 1;
        import.warnings.push(match tag {
            Some(tag) => format!(
                "staff have changed field {tag} of {} too, and theirs stays; `carrel conflicts` shows both",
                named(stored)
            ),
            None => format!(
                "{} has changed, but staff have deleted it; `carrel conflicts` can bring it back",
                named(stored)
            ),
        });
        self.add_conflict(stored.id, field)
    }

    /// The source no longer has the record. A title that has loans, orders or other items loses only the source's.
    pub fn remove(&mut self, id: RecordId, import: &mut Import) -> Result<Outcome> {
        let (store, layout) = (self.store, self.store.layout_of(id)?);
        let Some(sent) = self.as_sent(id)? else { return Ok(Outcome::NothingToDelete) };
        let bare = || StoredRecord { record: revision::without_items(&sent.record, layout), ..sent.clone() };
        let present = store.successor(id)?;
        let has_merged = || {
            store.merged_into(id).map(|merged| {
                merged.iter().any(|own| own.record != revision::without_items(&own.record, layout))
            })
        };
        match present {
            Some(present) if present.id != id => self.revise(bare(), import),
            Some(present)
                if has_merged()? || !store.owned_items_of(id)?.is_empty() || store.use_of(id)?.is_some() =>
            {
                import.warnings.push(format!(
                    "{} has gone from its source, but stays for its loans, orders or other copies",
                    named(&present)
                ));
                self.revise(bare(), import)
            }
            Some(_) => {
                self.write(id, None).and_then(|outcome| self.set_source_version(id, None).map(|()| outcome))
            }
            None => self.set_source_version(id, None).map(|()| Outcome::Unchanged),
        }
    }

    /// A corrected row takes its barcode from the row that it corrects, which goes if it has no other.
    fn take_barcodes(
        &mut self,
        id: RecordId,
        row: &Record,
        into: Destination<'_>,
        import: &mut Import,
    ) -> Result<()> {
        let (store, layout) = (self.store, self.store.settings.layout(into.source));
        for key in barcodes_of(row, layout) {
            let holder = if import.listed.insert(key.clone()) { store.holder_of(&key)? } else { None };
            let Some(sent) = holder
                .filter(|&holder| holder != id)
                .map(|holder| self.as_sent(holder))
                .transpose()?
                .flatten()
            else {
                continue;
            };
            let is_corrected = rows::is_brief(&sent.record)
                && (import.rules.trusts_numbers || rows::may_be_one_book(&sent.record, row));
            let record = rows::without_barcodes(&sent.record, &[key], layout);
            let is_merged_in = store.successor(id)?.is_none_or(|present| present.id == sent.id);
            if !is_corrected
                || is_merged_in
                || record == sent.record
                || store.source_of(sent.id)? != into.source
            {
                continue;
            }
            let (is_empty, holder) = (record == revision::without_items(&record, layout), sent.id);
            self.revise(StoredRecord { record, ..sent }, import)?;
            if is_empty && store.use_of(holder)?.is_none() && store.as_sent(holder)?.is_none() {
                import.emptied += u64::from(self.remove(holder, import)? == Outcome::Deleted);
            }
        }
        Ok(())
    }

    /// A merge wrote the items of a holdings record into the kept title, so its changes follow them there.
    pub(crate) fn follow_merged_holdings(
        &mut self,
        id: RecordId,
        versions: [Option<&Record>; 2],
    ) -> Result<()> {
        let (store, source) = (self.store, self.store.source_of(id)?);
        let owner = |record: &Record| record.control_text("004").map(identity::key_of_control_number);
        let mut keys: Vec<u64> = versions.into_iter().flatten().filter_map(owner).collect();
        keys.dedup();
        for key in keys {
            for SourceVersion { sent, .. } in store.source_versions("identity_key", key)? {
                let present = store
                    .successor(sent.id)?
                    .filter(|present| present.id != sent.id && identity::key(&present.record) != key);
                let Some(present) =
                    present.filter(|_| store.source_of(sent.id).is_ok_and(|own| own == source))
                else {
                    continue;
                };
                let (layout, bare) = (
                    store.layout_of(present.id)?,
                    revision::without_items(&present.record, store.layout_of(present.id)?),
                );
                let [before, after] = versions.map(|version| {
                    revision::with_items_of(
                        &bare,
                        version.filter(|record| owner(record) == Some(key)),
                        layout,
                    )
                });
                let record = self.merged(&before, &present, &after, &mut Import::default())?;
                self.write(present.id, Some(&StoredRecord { record, ..present }))?;
            }
        }
        Ok(())
    }
}
