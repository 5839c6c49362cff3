//! Changes records. Each change takes the next sequence number and keeps the version it ends.

use carrel_record::{Record, identity};

use crate::changes::ChangeKind;
use crate::codec::Encoder;
use crate::connection::{Transaction, Value};
use crate::{LoadId, RecordFile, RecordId, Result, Sequence, Store};

/// One transaction. Nothing of it is kept unless it is committed.
pub struct Writer<'a> {
    pub(crate) store: &'a Store,
    pub(crate) load: LoadId,
    transaction: Transaction<'a>,
    encoder: Encoder,
    last_id: RecordId,
    last_sequence: Sequence,
}

/// What became of an incoming record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Added,
    Replaced,
    Unchanged,
    Deleted,
    NothingToDelete,
}

/// The stored record that an incoming one is a version of.
struct Twin {
    id: RecordId,
    is_equal: bool,
}

impl Store {
    /// Waits for any other writer to finish.
    pub fn writer(&self, load: LoadId) -> Result<Writer<'_>> {
        let transaction = self.connection.begin_write()?;
        Ok(Writer {
            store: self,
            load,
            transaction,
            encoder: Encoder::with_latest_dictionary(&self.connection)?,
            last_id: self.connection.integer("SELECT max(id) FROM records", &[])?.cast_unsigned(),
            last_sequence: self.last_sequence()?,
        })
    }
}

impl Writer<'_> {
    /// Shows the store records that are about to be put, so that it can learn to compress them.
    pub fn learn_from<'r>(&mut self, records: impl Iterator<Item = &'r Record>) -> Result<()> {
        self.encoder.learn_from(&self.store.connection, records)
    }

    /// Adds the record, or replaces or deletes its stored version in the same file and source.
    pub fn put(&mut self, record: &Record, file: RecordFile, source: &str) -> Result<Outcome> {
        let file = file.for_record(record);
        match (self.twin_of(record, file, source)?, record.is_deletion()) {
            (None, true) => Ok(Outcome::NothingToDelete),
            (None, false) => self.add(record, file, source).map(|()| Outcome::Added),
            (Some(Twin { id, .. }), true) => self.delete(id).map(|()| Outcome::Deleted),
            (Some(Twin { is_equal: true, .. }), false) => Ok(Outcome::Unchanged),
            (Some(Twin { id, .. }), false) => self.replace(id, record, file).map(|()| Outcome::Replaced),
        }
    }

    /// Makes the changes durable, and returns the last sequence number.
    pub fn commit(self) -> Result<Sequence> {
        self.transaction.commit()?;
        Ok(self.last_sequence)
    }

    fn twin_of(&self, record: &Record, file: RecordFile, source: &str) -> Result<Option<Twin>> {
        let candidates = self.store.connection.all(
            "SELECT id, fingerprint FROM records WHERE identity_key = $1 AND file = $2 AND source = $3",
            &[identity::key(record).into(), file.name().into(), source.into()],
            |row| Ok((row.integer(0)?.cast_unsigned(), row.integer(1)?.cast_unsigned())),
        )?;
        if let Some(&(id, _)) =
            candidates.iter().find(|&&(_, fingerprint)| fingerprint == record.fingerprint())
        {
            return Ok(Some(Twin { id, is_equal: true }));
        }
        let mut best = None;
        for (id, _) in candidates {
            let sameness =
                self.store.record(id)?.and_then(|stored| identity::sameness(&stored.record, record));
            best = best.max(sameness.map(|sameness| (sameness, id)));
        }
        Ok(best.map(|(_, id)| Twin { id, is_equal: false }))
    }

    fn add(&mut self, record: &Record, file: RecordFile, source: &str) -> Result<()> {
        self.last_id += 1;
        self.log(self.last_id, ChangeKind::Added)?;
        let sql =
            "INSERT INTO records (file, sequence, identity_key, fingerprint, dictionary, data, id, source)
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8)";
        self.write_row(sql, self.last_id, record, file, Some(source))
    }

    fn replace(&mut self, id: RecordId, record: &Record, file: RecordFile) -> Result<()> {
        self.log(id, ChangeKind::Replaced)?;
        self.keep_version(id)?;
        let sql = "UPDATE records SET file = $1, sequence = $2, identity_key = $3, fingerprint = $4, dictionary = $5,
                   data = $6 WHERE id = $7";
        self.write_row(sql, id, record, file, None)
    }

    fn delete(&mut self, id: RecordId) -> Result<()> {
        self.log(id, ChangeKind::Deleted)?;
        self.keep_version(id)?;
        self.store.connection.execute(
            "UPDATE records SET sequence = $1, identity_key = NULL, fingerprint = NULL, dictionary = NULL, data = NULL
             WHERE id = $2",
            &[self.last_sequence.into(), id.into()],
        )?;
        Ok(())
    }

    fn write_row(
        &mut self,
        sql: &str,
        id: RecordId,
        record: &Record,
        file: RecordFile,
        source: Option<&str>,
    ) -> Result<()> {
        let values = [
            file.name().into(),
            self.last_sequence.into(),
            identity::key(record).into(),
            record.fingerprint().into(),
            self.encoder.dictionary.into(),
            Value::Bytes(self.encoder.encode(record)?),
            id.into(),
            source.unwrap_or_default().into(),
        ];
        self.store.connection.execute(sql, &values[..values.len() - usize::from(source.is_none())])?;
        Ok(())
    }

    fn log(&mut self, id: RecordId, kind: ChangeKind) -> Result<()> {
        self.last_sequence += 1;
        self.store.connection.execute(
            "INSERT INTO changes (sequence, record_id, kind, load_id) VALUES ($1, $2, $3, $4)",
            &[self.last_sequence.into(), id.into(), kind.name().into(), self.load.into()],
        )?;
        Ok(())
    }

    fn keep_version(&self, id: RecordId) -> Result<()> {
        self.store.connection.execute(
            "INSERT INTO earlier_versions (sequence, record_id, file, dictionary, data)
             SELECT $1, id, file, dictionary, data FROM records WHERE id = $2 AND data IS NOT NULL",
            &[self.last_sequence.into(), id.into()],
        )?;
        Ok(())
    }
}
