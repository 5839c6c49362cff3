//! Reads records and their earlier versions. Each is verified as it is read.

use carrel_record::Record;

use crate::db::connection::Row;
use crate::db::supervision;
use crate::db::values::listed;
use crate::{RecordFile, Result, Store, StoreError, Warning, params, skip_damaged};

/// Given once, and never to another record.
pub type RecordId = u64;

const RECORDS_AT_A_TIME: usize = 500;

/// A record with its place in the store.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoredRecord {
    /// Carrel's number for it.
    pub id: RecordId,
    /// The file that it is in.
    pub file: RecordFile,
    /// Its fields.
    pub record: Record,
}

impl Store {
    /// `None` for a record that was deleted or never there.
    pub fn record(&self, id: RecordId) -> Result<Option<StoredRecord>> {
        let sql = "SELECT id, file, dictionary, data FROM records WHERE id = $1";
        let lost = "SELECT 1 FROM changes WHERE record_id = $1 AND NOT EXISTS (SELECT 1 FROM records WHERE id = $1) LIMIT 1";
        match self.connection.first(sql, params![id], |row| self.unless_deleted(&row))? {
            None if self.connection.integer(lost, params![id])? > 0 => Err(StoreError::DamagedRecord(id)),
            stored => Ok(stored.flatten()),
        }
    }

    /// In the order of `ids`, without those that are not there or are damaged. A distant database is asked for many at once.
    pub fn records<'a>(&'a self, ids: &'a [RecordId]) -> impl Iterator<Item = Result<StoredRecord>> + 'a {
        ids.chunks(RECORDS_AT_A_TIME).flat_map(|ids| match self.some_records(ids) {
            Ok(records) => records.into_iter().flatten().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        })
    }

    fn some_records(&self, ids: &[RecordId]) -> Result<Vec<Option<StoredRecord>>> {
        supervision::check()?;
        if !self.is_shared() {
            return ids.iter().map(|&id| skip_damaged(self.record(id)).map(Option::flatten)).collect();
        }
        let sql = "SELECT id, file, dictionary, data FROM unnest(CAST(string_to_array($1, ' ') AS BIGINT[]))
                   WITH ORDINALITY AS wanted (id, place) JOIN records USING (id) WHERE data IS NOT NULL ORDER BY place";
        let ids = listed(ids.iter().copied());
        self.connection.all(sql, params![&ids], |row| skip_damaged(self.stored_record(&row)))
    }

    /// The ids of all records of these files, in order.
    pub fn ids_in(&self, files: &[RecordFile]) -> Result<Vec<RecordId>> {
        let files: Vec<String> = files.iter().map(|file| format!("'{}'", file.name())).collect();
        let sql = format!(
            "SELECT id FROM records WHERE file IN ({}) AND data IS NOT NULL ORDER BY id",
            files.join(", ")
        );
        self.connection.all(&sql, &[], |row| row.get(0))
    }

    /// Every record of every file that is not damaged, in the order of their ids.
    pub fn each_record<E: From<StoreError>>(
        &self,
        mut take: impl FnMut(StoredRecord) -> Result<(), E>,
    ) -> Result<(), E> {
        self.each_row(|id, row| {
            let Some(row) = row else {
                Warning::DamagedRecord(id).report();
                return Ok(());
            };
            skip_damaged(self.unless_deleted(row))?.flatten().map_or(Ok(()), &mut take)
        })
    }

    /// Ids have no gaps, since a deleted record keeps its row. So an id is given without a row where damage has lost that.
    pub(crate) fn each_row<E: From<StoreError>>(
        &self,
        mut take: impl FnMut(RecordId, Option<&Row<'_>>) -> Result<(), E>,
    ) -> Result<(), E> {
        let _snapshot = self.connection.begin_read()?;
        let last = self.connection.integer("SELECT max(record_id) FROM changes", &[])?.cast_unsigned();
        let sql = "SELECT id, file, dictionary, data, fingerprint, sequence FROM records ORDER BY id";
        let out_of_order = || StoreError::Damaged("its records are out of order".to_owned());
        if last > self.last_sequence()? {
            return Err(out_of_order().into());
        }
        let mut next = 1;
        self.connection.scan(sql, &[], |row| {
            let id = row.count(0)?;
            if !(next..=last).contains(&id) {
                return Err(out_of_order().into());
            }
            (std::mem::replace(&mut next, id + 1)..id).try_for_each(|lost| take(lost, None))?;
            take(id, Some(&row))
        })?;
        (next..=last).try_for_each(|lost| take(lost, None))
    }

    /// What the record was before each replacement or deletion, oldest first, without the versions that are damaged.
    pub fn earlier_versions(&self, id: RecordId) -> Result<Vec<StoredRecord>> {
        Ok(self.all_earlier_versions(id)?.into_iter().flatten().collect())
    }

    /// `None` stands for a damaged one.
    pub(crate) fn all_earlier_versions(&self, id: RecordId) -> Result<Vec<Option<StoredRecord>>> {
        let sql = "SELECT record_id, file, dictionary, data FROM earlier_versions WHERE record_id = $1 ORDER BY sequence";
        self.connection.all(sql, params![id], |row| self.unless_damaged(&row))
    }

    pub(crate) fn unless_damaged(&self, row: &Row<'_>) -> Result<Option<StoredRecord>> {
        match self.stored_record(row) {
            Err(StoreError::DamagedRecord(_)) => Ok(None),
            read => read.map(Some),
        }
    }

    pub(crate) fn unless_deleted(&self, row: &Row<'_>) -> Result<Option<StoredRecord>> {
        if row.is_null(2)? && row.is_null(3)? { Ok(None) } else { self.stored_record(row).map(Some) }
    }

    /// Reads a row that starts with the id, file, dictionary and data.
    pub(crate) fn stored_record(&self, row: &Row<'_>) -> Result<StoredRecord> {
        let id = row.count(0)?;
        let (Ok(file), Ok(dictionary), Ok(data)) = (file_of(row), row.integer(2), row.bytes(3)) else {
            return Err(StoreError::DamagedRecord(id));
        };
        let record = self.codec.borrow_mut().decode(&self.connection, dictionary, id, data)?;
        Ok(StoredRecord { id, file, record })
    }
}

pub(crate) fn file_of(row: &Row<'_>) -> Result<RecordFile> {
    row.text(1)?.parse().map_err(|error: crate::UnknownFile| StoreError::Damaged(error.to_string()))
}
