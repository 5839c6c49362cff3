//! Reads records and their earlier versions.

use carrel_record::Record;

use crate::connection::Row;
use crate::values::listed;
use crate::{RecordFile, Result, Sequence, Store, StoreError};

/// Given once, and never to another record.
pub type RecordId = u64;

const RECORDS_AT_A_TIME: usize = 500;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoredRecord {
    pub id: RecordId,
    pub file: RecordFile,
    pub record: Record,
}

impl Store {
    /// `None` for a record that was deleted or never there.
    pub fn record(&self, id: RecordId) -> Result<Option<StoredRecord>> {
        let sql = "SELECT id, file, dictionary, data FROM records WHERE id = $1 AND data IS NOT NULL";
        self.connection.first(sql, &[id.into()], |row| self.stored_record(&row))
    }

    /// In the order of `ids`, without those that are not there. A distant database is asked for many at once.
    pub fn records<'a>(&'a self, ids: &'a [RecordId]) -> impl Iterator<Item = Result<StoredRecord>> + 'a {
        ids.chunks(RECORDS_AT_A_TIME).flat_map(|ids| match self.some_records(ids) {
            Ok(records) => records.into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        })
    }

    fn some_records(&self, ids: &[RecordId]) -> Result<Vec<StoredRecord>> {
        if !self.is_shared() {
            return ids.iter().filter_map(|&id| self.record(id).transpose()).collect();
        }
        let sql = "SELECT id, file, dictionary, data FROM unnest(CAST(string_to_array($1, ' ') AS BIGINT[]))
                   WITH ORDINALITY AS wanted (id, place) JOIN records USING (id) WHERE data IS NOT NULL ORDER BY place";
        self.connection.all(sql, &[(&listed(ids.iter().copied())).into()], |row| self.stored_record(&row))
    }

    /// Every record of every file, in the order of their ids.
    pub fn each_record<E: From<StoreError>>(
        &self,
        mut take: impl FnMut(StoredRecord) -> Result<(), E>,
    ) -> Result<(), E> {
        let sql = "SELECT id, file, dictionary, data FROM records WHERE data IS NOT NULL ORDER BY id";
        self.connection.scan(sql, &[], |row| take(self.stored_record(&row)?))
    }

    /// What the record was before each replacement or deletion, oldest first.
    pub fn earlier_versions(&self, id: RecordId) -> Result<Vec<StoredRecord>> {
        let sql = "SELECT record_id, file, dictionary, data FROM earlier_versions WHERE record_id = $1 ORDER BY sequence";
        self.connection.all(sql, &[id.into()], |row| self.stored_record(&row))
    }

    /// Gives each record's id, file and last change, and whether it unpacks to what was stored.
    pub fn audit_records(&self, mut take: impl FnMut(RecordId, RecordFile, Sequence, bool)) -> Result<()> {
        let sql = "SELECT id, file, dictionary, data, fingerprint, sequence FROM records WHERE data IS NOT NULL ORDER BY id";
        self.connection.scan(sql, &[], |row| {
            let fingerprint = row.count(4)?;
            let is_intact =
                self.stored_record(&row).is_ok_and(|stored| stored.record.fingerprint() == fingerprint);
            take(row.count(0)?, file_of(&row)?, row.count(5)?, is_intact);
            Ok(())
        })
    }

    /// Reads a row that starts with the id, file, dictionary and data.
    pub(crate) fn stored_record(&self, row: &Row<'_>) -> Result<StoredRecord> {
        let id = row.count(0)?;
        let record = self.codec.borrow_mut().decode(&self.connection, row.integer(2)?, row.bytes(3)?);
        let record = record.map_err(|error| match error {
            StoreError::Damaged(_) => StoreError::Damaged(format!("record {id} cannot be unpacked")),
            other => other,
        })?;
        Ok(StoredRecord { id, file: file_of(row)?, record })
    }
}

pub(crate) fn file_of(row: &Row<'_>) -> Result<RecordFile> {
    row.text(1)?.parse().map_err(|error: crate::UnknownFile| StoreError::Damaged(error.to_string()))
}
