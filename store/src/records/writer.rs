//! Changes records. Each change takes the next sequence number and keeps the version it ends.

use std::collections::HashSet;

use carrel_record::Record;
use carrel_record::edit::identity;

use crate::db::codec::Encoder;
use crate::db::connection::{Transaction, Value};
use crate::records::changes::ChangeKind;
use crate::records::datestamps;
use crate::{
    ChangeSetId, ItemChanges, Presence, RecordFile, RecordId, Result, Sequence, Store, StoreError,
    StoredRecord,
};

/// One transaction. Nothing of it is kept unless it is committed.
pub struct Writer<'a> {
    pub(crate) store: &'a Store,
    pub(crate) change_set: ChangeSetId,
    transaction: Transaction<'a>,
    pub(crate) encoder: Encoder,
    last_id: RecordId,
    /// When it began.
    pub(crate) presence: Presence,
    pub(crate) has_source_versions: bool,
    pub(crate) item_changes: ItemChanges,
    /// The last change before this transaction.
    first_sequence: Sequence,
    pub(crate) last_sequence: Sequence,
    /// Identity keys that no stored record has, and barcodes that no item has.
    pub(crate) unused_keys: HashSet<u64>,
    pub(crate) unused_barcodes: HashSet<String>,
}

/// Where incoming records go. Only records of the same file and source replace each other.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    /// The file of records.
    pub file: RecordFile,
    /// Only records of one source replace each other.
    pub source: &'a str,
}

/// What became of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It was new.
    Added,
    /// It took the place of an earlier version.
    Replaced,
    /// It equals the stored one.
    Unchanged,
    /// It deleted the stored one.
    Deleted,
    /// It was a deletion of a record that is not there.
    NothingToDelete,
}

impl Store {
    /// Starts a further transaction of a change set. Waits for any other writer to finish.
    pub fn writer(&self, change_set: ChangeSetId) -> Result<Writer<'_>> {
        self.writer_in(self.connection.begin_write()?, change_set)
    }

    pub(crate) fn writer_in<'a>(
        &'a self,
        transaction: Transaction<'a>,
        change_set: ChangeSetId,
    ) -> Result<Writer<'a>> {
        let last_sequence = self.last_sequence()?;
        Ok(Writer {
            store: self,
            change_set,
            transaction,
            encoder: Encoder::with_latest_dictionary(&self.connection)?,
            last_id: self.connection.integer("SELECT max(id) FROM records", &[])?.cast_unsigned(),
            presence: self.presence()?,
            has_source_versions: self.connection.integer("SELECT 1 FROM source_versions LIMIT 1", &[])? > 0,
            item_changes: ItemChanges::default(),
            unused_barcodes: HashSet::new(),
            first_sequence: last_sequence,
            last_sequence,
            unused_keys: HashSet::new(),
        })
    }
}

impl Writer<'_> {
    /// Shows the store records that are about to be put, so that it can learn to compress them,
    /// and can ask a distant database about all of them at once.
    pub fn learn_from<'r>(&mut self, records: impl Iterator<Item = &'r Record>, source: &str) -> Result<()> {
        let records: Vec<&Record> = records.collect();
        if self.store.is_shared() {
            self.find_unused(&records, source)?;
        }
        self.encoder.learn_from(&self.store.connection, records.into_iter())
    }

    /// Staff's work: makes a record that is or was stored into `version`, or with `None` deletes it.
    pub fn set(&mut self, id: RecordId, version: Option<&StoredRecord>) -> Result<Outcome> {
        if let Some(present) = self.store.record(id)?.filter(|present| Some(present) != version) {
            self.keep_source_version(&present, version.is_none())?;
        }
        self.write(id, version)
    }

    /// As `set`, for bulk work: `present` has been read in this transaction, and `record` differs from it.
    pub fn replace(&mut self, present: StoredRecord, record: Record) -> Result<()> {
        let (id, file) = (present.id, present.file);
        if file.is_own() {
            self.keep_stored_as_source_version(id)?;
        }
        self.end_version(id, ChangeKind::Replaced)?;
        self.overwrite(id, Some(present), Some(&StoredRecord { id, file, record }))
    }

    /// Logs the change, and keeps the version that it ends.
    fn end_version(&mut self, id: RecordId, kind: ChangeKind) -> Result<()> {
        self.log(id, kind)?;
        let sql = "INSERT INTO earlier_versions (sequence, record_id, file, dictionary, data)
                   SELECT $1, id, file, dictionary, data FROM records WHERE id = $2 AND data IS NOT NULL";
        self.store.connection.execute(sql, &[self.last_sequence.into(), id.into()]).map(drop)
    }

    pub(crate) fn write(&mut self, id: RecordId, version: Option<&StoredRecord>) -> Result<Outcome> {
        let present = self.store.record(id)?;
        let (kind, outcome) = match (&present, version) {
            _ if present.as_ref() == version => return Ok(Outcome::Unchanged),
            (None, _) => (ChangeKind::Restored, Outcome::Added),
            (_, None) => (ChangeKind::Deleted, Outcome::Deleted),
            _ => (ChangeKind::Replaced, Outcome::Replaced),
        };
        if version.is_none() {
            self.refuse_if_in_use(id)?;
        }
        self.end_version(id, kind)?;
        self.overwrite(id, present, version).map(|()| outcome)
    }

    /// After the change has been logged. Also mends all that is derived from the record.
    pub(crate) fn overwrite(
        &mut self,
        id: RecordId,
        present: Option<StoredRecord>,
        version: Option<&StoredRecord>,
    ) -> Result<()> {
        let sql = "UPDATE records SET sequence = $1, identity_key = $2, owner_key = $3, fingerprint = $4, dictionary = $5,
                   data = $6, second_key = $7, file = $8 WHERE id = $9";
        let source = self.store.source_of(id)?;
        let file = version.or(present.as_ref()).map_or(RecordFile::Catalog, |stored| stored.file);
        self.store.connection.execute(
            sql,
            &self.row(
                id,
                version.map(|stored| &stored.record),
                Destination { file, source: &source },
                &[],
            )?,
        )?;
        self.update_references(id, file, version.map(|stored| &stored.record))?;
        if present.iter().chain(version).any(|stored| stored.file.is_own()) {
            self.file_barcodes(id, version, false)?;
            self.look_at_shelf(id)?;
        }
        if file == RecordFile::Holdings && self.has_source_versions {
            self.follow_merged_holdings(
                id,
                [present.as_ref(), version].map(|stored| stored.map(|stored| &stored.record)),
            )?;
        }
        present
            .iter()
            .chain(version)
            .try_for_each(|stored| self.touch_owners(id, stored.file, &stored.record))
    }

    pub(crate) fn refuse_if_in_use(&self, id: RecordId) -> Result<()> {
        self.store.use_of(id)?.map_or(Ok(()), |reason| {
            Err(StoreError::Refused(format!("record #{id} cannot be deleted: {reason}")))
        })
    }

    /// Another stored record that a load would take for this one, and that was added after it.
    pub fn later_twin(&self, id: RecordId) -> Result<Option<RecordId>> {
        let Some(StoredRecord { file, record, .. }) = self.store.record(id)? else { return Ok(None) };
        let source = self.store.source_of(id)?;
        let twin = self.present_twin(&record, Destination { file, source: &source }, id)?;
        let sql = "SELECT count(*) FROM records JOIN changes ON changes.sequence = records.sequence WHERE id = $1 AND load_id = $2";
        let is_restored_too =
            self.store.connection.integer(sql, &[twin.unwrap_or(0).into(), self.change_set.into()])? > 0;
        Ok(twin.filter(|_| !is_restored_too))
    }

    /// Whether it has changed any record.
    pub fn has_changes(&self) -> bool {
        self.change_count() > 0
    }

    /// How many changes it has logged.
    pub fn change_count(&self) -> usize {
        (self.last_sequence - self.first_sequence) as usize
    }

    /// Makes the changes durable, and returns the last sequence number.
    pub fn commit(self) -> Result<Sequence> {
        let time = datestamps::now();
        self.store.save_commit_time(self.last_sequence, time)?;
        self.transaction.commit()?;
        if self.last_sequence > self.first_sequence && datestamps::now() > time {
            // The changes are durable by now, so this failing must not be reported as their failure.
            let _ = self.store.postdate_commit(self.last_sequence, datestamps::now());
        }
        Ok(self.last_sequence)
    }

    /// Whether a load could take the record for a version of a stored one.
    pub fn would_replace(&self, record: &Record, into: Destination<'_>) -> Result<bool> {
        Ok(self.present_twin(record, into, 0)?.is_some())
    }

    /// Adds the record, whatever is stored.
    pub fn add(&mut self, record: &Record, file: RecordFile, source: &str) -> Result<RecordId> {
        self.last_id += 1;
        let id = self.last_id;
        self.log(id, ChangeKind::Added)?;
        let sql = "INSERT INTO records (sequence, identity_key, owner_key, fingerprint, dictionary, data, second_key, file, id, source)
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)";
        self.store
            .connection
            .insert(sql, &self.row(id, Some(record), Destination { file, source }, &[source.into()])?)?;
        self.update_references(id, file, Some(record))?;
        let layout = self.store.settings.layout(source);
        if file.is_own()
            && (self.presence.holdings || record.fields().any(|field| layout.item_fields(field).is_some()))
        {
            self.file_barcodes(id, Some(&StoredRecord { id, file, record: record.clone() }), true)?;
        }
        if file == RecordFile::Holdings && self.has_source_versions {
            self.follow_merged_holdings(id, [None, Some(record)])?;
        }
        self.touch_owners(id, file, record)?;
        Ok(id)
    }

    /// The eight columns that depend on the version, the id, and then `further`.
    fn row<'v>(
        &'v mut self,
        id: RecordId,
        record: Option<&Record>,
        Destination { file, source }: Destination<'_>,
        further: &[Value<'v>],
    ) -> Result<Vec<Value<'v>>> {
        let content = match record {
            None => [Value::Null; 6],
            Some(record) => {
                let key = identity::key(record);
                let second_key = identity::second_key(record, self.store.settings.layout(source));
                [Some(key), second_key].iter().flatten().for_each(|key| _ = self.unused_keys.remove(key));
                [
                    key.into(),
                    owner_key(file, record).map_or(Value::Null, Into::into),
                    record.fingerprint().into(),
                    self.encoder.dictionary.into(),
                    Value::Bytes(self.encoder.encode(id, record)?),
                    second_key.into(),
                ]
            }
        };
        Ok([&[self.last_sequence.into()], &content[..], &[file.name().into(), id.into()], further].concat())
    }

    /// A holdings record is indexed with the titles that it belongs to.
    fn touch_owners(&mut self, id: RecordId, file: RecordFile, record: &Record) -> Result<()> {
        let Some(key) = owner_key(file, record) else { return Ok(()) };
        self.presence.holdings = true;
        let sql = "SELECT id FROM records WHERE identity_key = $1 AND file IN ('catalog', 'in-process') AND source = $2";
        let owners = self.store.connection.all(
            sql,
            &[key.into(), self.store.source_of(id)?.as_str().into()],
            |row| row.count(0),
        )?;
        owners.into_iter().try_for_each(|owner| self.touch_items(owner))
    }

    /// Logs a change to what is indexed with a record.
    pub fn touch(&mut self, id: RecordId) -> Result<()> {
        self.look_at_shelf(id)?;
        self.log(id, ChangeKind::Touched)?;
        self.store
            .connection
            .execute(
                "UPDATE records SET sequence = $1 WHERE id = $2",
                &[self.last_sequence.into(), id.into()],
            )
            .map(drop)
    }

    fn look_at_shelf(&self, id: RecordId) -> Result<()> {
        if self.presence.statuses || self.store.has_item_statuses()? {
            self.store.look_at_shelf(id)
        } else {
            Ok(())
        }
    }

    pub(crate) fn log(&mut self, id: RecordId, kind: ChangeKind) -> Result<()> {
        self.last_sequence += 1;
        let sql = "INSERT INTO changes (sequence, record_id, kind, load_id) VALUES ($1, $2, $3, $4)";
        self.store
            .connection
            .insert(sql, &[self.last_sequence.into(), id.into(), kind.name().into(), self.change_set.into()])
    }
}

/// The identity key of the title that a holdings record names in its 004.
fn owner_key(file: RecordFile, record: &Record) -> Option<u64> {
    (file == RecordFile::Holdings).then(|| record.control_text("004").map(identity::key_of_control_number))?
}
