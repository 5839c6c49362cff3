//! Where a source has changed what staff had changed too.

use carrel_record::edit::revision::Conflict;

use crate::{ChangeSetId, RecordId, Result, Store, StoreError, StoredRecord, Writer, params};

/// A conflict that waits for review.
pub struct StoredConflict {
    /// Its number.
    pub id: u64,
    /// The record that it is in.
    pub record: RecordId,
    /// The load that met it.
    pub change_set: ChangeSetId,
    /// `None` where staff have deleted the record.
    pub field: Option<Conflict>,
}

impl Store {
    /// From this id on, the oldest first.
    pub fn conflicts(&self, first: u64, limit: u64) -> Result<Vec<StoredConflict>> {
        let sql = "SELECT id, record_id, load_id, sides FROM conflicts WHERE id >= $1 ORDER BY id LIMIT $2";
        self.connection.all(sql, params![first, limit], |row| {
            let field = row.get::<Option<String>>(3)?.map(|sides| serde_json::from_str(&sides)).transpose();
            let field =
                field.map_err(|error| StoreError::Damaged(format!("a conflict cannot be read: {error}")))?;
            Ok(StoredConflict { id: row.get(0)?, record: row.get(1)?, change_set: row.get(2)?, field })
        })
    }

    /// How many wait for review.
    pub fn conflict_count(&self) -> Result<u64> {
        Ok(self.connection.integer("SELECT count(*) FROM conflicts", &[])?.cast_unsigned())
    }

    /// The record as its source last sent it, if staff have changed it since.
    pub fn as_sent(&self, id: RecordId) -> Result<Option<StoredRecord>> {
        Ok(self.source_version(id)?.map(|version| version.sent))
    }
}

impl Writer<'_> {
    pub(crate) fn add_conflict(&self, record: RecordId, field: Option<&Conflict>) -> Result<()> {
        let (sql, layout) = (&self.store.connection, self.store.layout_of(record)?);
        let (key, sides) =
            field.map(|field| (field.key(layout), serde_json::json!(field).to_string())).unzip();
        sql.execute(
            "INSERT INTO conflicts (id, record_id, load_id, field_key, sides) VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (record_id, field_key) DO UPDATE SET load_id = $3, sides = $5",
            params![
                sql.next_number("conflicts")?,
                record,
                self.change_set,
                &key.unwrap_or_default(),
                sides.as_ref()
            ],
        )?;
        Ok(())
    }

    /// Once it is settled.
    pub fn remove_conflict(&self, id: u64) -> Result<()> {
        self.store.connection.execute("DELETE FROM conflicts WHERE id = $1", params![id]).map(drop)
    }
}
