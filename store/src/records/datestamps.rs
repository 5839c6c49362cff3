//! When each record last changed, by the real clock, for those who harvest the store.

use std::ops::ControlFlow;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::db::connection::Row;
use crate::records::reading::file_of;
use crate::{RecordFile, RecordId, Result, Sequence, Store, params};

/// Up to this many changes, reading them is quicker than passing over all records.
const FEW_CHANGES: u64 = 20_000;
const ENTRIES: &str = "SELECT id, file, sequence, data IS NULL FROM records";

/// A record that is or was stored.
#[derive(Clone, Copy)]
pub struct Entry {
    /// Carrel's id of the record.
    pub id: RecordId,
    /// The file that it is or was in.
    pub file: RecordFile,
    /// Its last change.
    pub sequence: Sequence,
    /// Whether it has been deleted.
    pub is_deleted: bool,
}

pub(crate) fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs().cast_signed())
}

impl Store {
    /// Within the transaction. Changes that have a time keep it.
    pub(crate) fn save_commit_time(&self, last: Sequence, time: i64) -> Result<()> {
        let time = time.max(self.connection.integer("SELECT max(made_at) FROM commits", &[])?);
        let sql = "INSERT INTO commits (sequence, made_at) VALUES ($1, $2) ON CONFLICT (sequence) DO NOTHING";
        self.connection.execute(sql, params![last, time]).map(drop)
    }

    /// A harvester that asked while a commit was under way did not see it, and will next ask for later times.
    pub(crate) fn postdate_commit(&self, last: Sequence, time: i64) -> Result<()> {
        let sql = "UPDATE commits SET made_at = $1 WHERE sequence >= $2 AND made_at < $1";
        self.connection.execute(sql, params![time, last]).map(drop)
    }

    /// In seconds since 1970.
    pub fn time_of(&self, change: Sequence) -> Result<i64> {
        let sql = "SELECT made_at FROM commits WHERE sequence >= $1 ORDER BY sequence LIMIT 1";
        self.connection.integer(sql, params![change])
    }

    /// When the record first came, likewise.
    pub fn time_added(&self, id: RecordId) -> Result<i64> {
        let sql = "SELECT min(sequence) FROM changes WHERE record_id = $1";
        self.time_of(self.connection.integer(sql, params![id])?.cast_unsigned())
    }

    /// The last change that was made before this time.
    pub fn last_change_before(&self, time: i64) -> Result<Sequence> {
        let sql =
            "SELECT sequence FROM commits WHERE made_at < $1 ORDER BY made_at DESC, sequence DESC LIMIT 1";
        self.connection.integer(sql, params![time]).map(i64::cast_unsigned)
    }

    /// `None` for an id that has never been used.
    pub fn entry(&self, id: RecordId) -> Result<Option<Entry>> {
        self.connection.first(&format!("{ENTRIES} WHERE id = $1"), params![id], |row| entry(&row))
    }

    /// By id from above `after_id`: the records whose last change is above `after` and at most `through`.
    pub fn each_entry(
        &self,
        after_id: RecordId,
        (after, through): (Sequence, Sequence),
        mut take: impl FnMut(Entry) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let narrowed = if through.saturating_sub(after) <= FEW_CHANGES {
            "AND id IN (SELECT record_id FROM changes WHERE changes.sequence > $2 AND changes.sequence <= $3)"
        } else {
            ""
        };
        let sql =
            format!("{ENTRIES} WHERE id > $1 AND sequence > $2 AND sequence <= $3 {narrowed} ORDER BY id");
        self.connection.each_while(&sql, params![after_id, after, through], |row| take(entry(&row)?))
    }
}

fn entry(row: &Row<'_>) -> Result<Entry> {
    Ok(Entry { id: row.get(0)?, file: file_of(row)?, sequence: row.get(2)?, is_deleted: row.get(3)? })
}
