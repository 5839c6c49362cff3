//! Every version that one record has had.

use crate::records::changes::ChangeKind;
use crate::{ChangeSet, RecordId, Result, Sequence, Store, StoreError, StoredRecord, params};

/// What one change set made of a record.
pub struct Version {
    /// The change that made it.
    pub sequence: Sequence,
    /// Which one.
    pub change_set: ChangeSet,
    /// `None` where that change deleted the record.
    pub stored: Option<StoredRecord>,
}

impl Store {
    /// The earliest first, without those that are damaged.
    pub fn history(&self, id: RecordId) -> Result<Vec<Version>> {
        self.snapshot(|| {
            let sql = "SELECT sequence, load_id, kind FROM changes WHERE record_id = $1 AND kind <> $2 ORDER BY sequence";
            let changes = self.connection.all(sql, params![id, ChangeKind::Touched.name()], |row| {
                Ok((row.count(0)?, row.count(1)?, row.text(2)? == ChangeKind::Deleted.name()))
            })?;
            // Each change but a deletion made the next of these.
            let mut records = self.all_earlier_versions(id)?.into_iter().chain([self.record(id)?]);
            let mut versions = Vec::new();
            for (sequence, change_set, is_deletion) in changes {
                let change_set = self.any_change_set(change_set)?.ok_or_else(|| StoreError::Damaged(format!("load {change_set} is missing")))?;
                let stored = if is_deletion { None } else { records.next().flatten() };
                versions.extend((is_deletion || stored.is_some()).then_some(Version { sequence, change_set, stored }));
            }
            Ok(versions)
        })
    }
}
