//! Change sets: each run of a writing command or staff action, with who did it. Their table is `loads`.

use serde::Serialize;

use crate::db::connection::Row;
use crate::records::changes::{ACKNOWLEDGED, ChangeKind};
use crate::{Outcome, RecordId, Result, Sequence, Store, StoredRecord, Writer, params};

/// The number of a change set.
pub type ChangeSetId = u64;

/// What became of the records and items of one change set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Counts {
    /// New records.
    pub added: u64,
    /// Records that replaced an earlier version.
    pub replaced: u64,
    /// Records that equal the stored ones.
    pub unchanged: u64,
    /// Records that were deleted.
    pub deleted: u64,
    /// Records that could not be read.
    pub rejected: u64,
    /// How many warnings there were.
    pub warnings: u64,
    /// New items.
    #[serde(rename = "copies_added")]
    pub items_added: u64,
    /// Items that are no longer listed.
    #[serde(rename = "copies_removed")]
    pub items_removed: u64,
}

/// One run of a writing command, or one staff action.
#[derive(Clone, Debug, Serialize)]
pub struct ChangeSet {
    /// The number by which it is undone.
    pub id: ChangeSetId,
    /// When it began.
    pub started_at: String,
    /// What was done.
    pub description: String,
    /// These three are as in [`Stamp`].
    pub operator: String,
    /// As in [`Stamp`].
    pub library: String,
    /// As in [`Stamp`].
    pub function: String,
    /// Whether it was a step of acquisitions or other work that has its own ways of being taken back.
    #[serde(skip)]
    pub is_unlisted: bool,
    /// False while it runs, and after an interruption.
    pub finished: bool,
    /// The change set that undid it.
    pub undone_by: Option<ChangeSetId>,
    /// What became of its records.
    #[serde(flatten)]
    pub counts: Counts,
    /// The vocabulary in force before and after, if the change set changed it.
    #[serde(skip)]
    pub vocabulary: Option<(ChangeSetId, ChangeSetId)>,
}

/// Who makes a change, and when. What is not known is empty.
#[derive(Clone, Debug, Default)]
pub struct Stamp {
    /// The local date and time.
    pub at: String,
    /// The member of staff, or the system's user.
    pub operator: String,
    /// The library that the shell's SET names.
    pub library: String,
    /// The function that the shell's SET names.
    pub function: String,
}

const CHANGE_SETS: &str = "SELECT id, started_at, description, is_finished, undone_by, vocabulary_before, vocabulary_after,
                     added, replaced, unchanged, deleted, rejected, warnings, operator, library, duty, copies_added, copies_removed, is_act FROM loads";

/// What one change set did to one record.
pub struct Effect {
    /// Which record.
    pub record_id: RecordId,
    first_change: Sequence,
    last_change: Sequence,
}

impl Counts {
    /// Adds one record to its count.
    pub fn count(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Added => self.added += 1,
            Outcome::Replaced => self.replaced += 1,
            Outcome::Unchanged | Outcome::NothingToDelete => self.unchanged += 1,
            Outcome::Deleted => self.deleted += 1,
        }
    }
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, more: Counts) {
        self.added += more.added;
        self.replaced += more.replaced;
        self.unchanged += more.unchanged;
        self.deleted += more.deleted;
        self.rejected += more.rejected;
        self.warnings += more.warnings;
        self.items_added += more.items_added;
        self.items_removed += more.items_removed;
    }
}

impl Store {
    /// Oldest first.
    pub fn change_sets(&self) -> Result<Vec<ChangeSet>> {
        self.connection.all(&format!("{CHANGE_SETS} WHERE is_act = 0 ORDER BY id"), &[], read)
    }

    /// The latest first.
    pub fn latest_change_sets(&self, limit: u64) -> Result<Vec<ChangeSet>> {
        self.connection.all(
            &format!("{CHANGE_SETS} WHERE is_act = 0 ORDER BY id DESC LIMIT $1"),
            params![limit],
            read,
        )
    }

    /// `None` for one that is not listed.
    pub fn change_set(&self, id: ChangeSetId) -> Result<Option<ChangeSet>> {
        self.connection.first(&format!("{CHANGE_SETS} WHERE is_act = 0 AND id = $1"), params![id], read)
    }

    pub(crate) fn any_change_set(&self, id: ChangeSetId) -> Result<Option<ChangeSet>> {
        self.connection.first(&format!("{CHANGE_SETS} WHERE id = $1"), params![id], read)
    }

    /// One for each record that it added, replaced or deleted.
    pub fn effects_of(&self, change_set: ChangeSetId) -> Result<Vec<Effect>> {
        let sql =
            "SELECT record_id, min(sequence), max(sequence) FROM changes WHERE load_id = $1 AND kind <> $2
                   GROUP BY record_id ORDER BY record_id";
        self.connection.all(sql, &[change_set.into(), ChangeKind::Touched.name().into()], |row| {
            Ok(Effect { record_id: row.count(0)?, first_change: row.count(1)?, last_change: row.count(2)? })
        })
    }

    /// The record as the change set found it, or `None` if it was not there.
    pub fn before(&self, effect: &Effect) -> Result<Option<StoredRecord>> {
        let sql = "SELECT record_id, file, dictionary, data FROM earlier_versions WHERE sequence = $1";
        self.connection.first(sql, &[effect.first_change.into()], |row| self.stored_record(&row))
    }

    /// The record as the change set left it, or `None` if it deleted it.
    pub fn after(&self, effect: &Effect) -> Result<Option<StoredRecord>> {
        let sql = "SELECT count(*) FROM changes WHERE sequence = $1 AND kind = $2";
        if self.connection.integer(sql, &[effect.last_change.into(), ChangeKind::Deleted.name().into()])? > 0
        {
            return Ok(None);
        }
        let sql = "SELECT record_id, file, dictionary, data FROM earlier_versions WHERE record_id = $1 AND sequence > $2
                   ORDER BY sequence LIMIT 1";
        let ended =
            self.connection.first(sql, &[effect.record_id.into(), effect.last_change.into()], |row| {
                self.stored_record(&row)
            })?;
        ended.map_or_else(|| self.record(effect.record_id), |ended| Ok(Some(ended)))
    }

    /// The latest change set that added, replaced or deleted the record, and neither is undone nor undoes another.
    pub fn last_change_set_of(&self, id: RecordId) -> Result<ChangeSetId> {
        let sql = "SELECT load_id FROM changes JOIN loads ON loads.id = load_id WHERE record_id = $1 AND kind <> $2
                   AND undone_by IS NULL AND load_id NOT IN (SELECT undone_by FROM loads WHERE undone_by IS NOT NULL)
                   ORDER BY sequence DESC LIMIT 1";
        Ok(self.connection.integer(sql, &[id.into(), ChangeKind::Touched.name().into()])?.cast_unsigned())
    }
}

fn read(row: Row<'_>) -> Result<ChangeSet> {
    let optional = |column: usize| row.get::<Option<u64>>(column);
    Ok(ChangeSet {
        id: row.count(0)?,
        started_at: row.text(1)?.to_owned(),
        description: row.text(2)?.to_owned(),
        operator: row.get(13)?,
        library: row.get(14)?,
        function: row.get(15)?,
        is_unlisted: row.get(18)?,
        finished: row.integer(3)? != 0,
        undone_by: optional(4)?,
        vocabulary: optional(5)?.zip(optional(6)?),
        counts: Counts {
            added: row.count(7)?,
            replaced: row.count(8)?,
            unchanged: row.count(9)?,
            deleted: row.count(10)?,
            rejected: row.count(11)?,
            warnings: row.count(12)?,
            items_added: row.count(16)?,
            items_removed: row.count(17)?,
        },
    })
}

impl Store {
    /// Starts a change set, in its first transaction. Unless that is committed, the change set leaves no trace.
    pub fn start_change_set(&self, stamp: &Stamp, description: &str) -> Result<Writer<'_>> {
        let mut writer = self.writer(0)?;
        writer.change_set = self.connection.integer("SELECT max(id) FROM loads", &[])?.cast_unsigned() + 1;
        let sql = "INSERT INTO loads (id, started_at, description, operator, library, duty) VALUES ($1, $2, $3, $4, $5, $6)";
        let Stamp { at, operator, library, function } = stamp;
        self.connection
            .execute(sql, params![writer.change_set, at, description, operator, library, function])?;
        writer.follow_layouts()?;
        Ok(writer)
    }

    /// As a change set, for records that come from a source and not from staff.
    pub fn start_import(&self, stamp: &Stamp, description: &str) -> Result<Writer<'_>> {
        let writer = self.start_change_set(stamp, description)?;
        self.connection
            .execute("UPDATE loads SET is_import = 1 WHERE id = $1", params![writer.change_set])?;
        Ok(writer)
    }

    /// For work that has its own ways of being taken back. It is not listed, and cannot be undone.
    pub fn start_unlisted_change_set(&self, stamp: &Stamp, description: &str) -> Result<Writer<'_>> {
        let writer = self.start_change_set(stamp, description)?;
        self.connection.execute("UPDATE loads SET is_act = 1 WHERE id = $1", params![writer.change_set])?;
        Ok(writer)
    }
}

impl Writer<'_> {
    /// The one that its changes belong to.
    pub fn change_set(&self) -> ChangeSetId {
        self.change_set
    }

    /// Keeps the change set's counts true of what is committed, so that they hold after a crash too.
    pub fn save_progress(&self, counts: Counts, is_finished: bool) -> Result<()> {
        let Counts { added, replaced, unchanged, deleted, rejected, warnings, items_added, items_removed } =
            counts;
        let values = [
            added,
            replaced,
            unchanged,
            deleted,
            rejected,
            warnings,
            is_finished.into(),
            items_added,
            items_removed,
            self.change_set,
        ];
        self.store.connection.execute(
            "UPDATE loads SET added = $1, replaced = $2, unchanged = $3, deleted = $4, rejected = $5, warnings = $6,
             is_finished = $7, copies_added = $8, copies_removed = $9 WHERE id = $10",
            &values.map(Into::into),
        )?;
        if is_finished && (self.has_changes() || added + replaced + deleted > 0) {
            self.store.connection.set_property(ACKNOWLEDGED, &self.last_sequence.to_string())?;
        }
        Ok(())
    }

    /// If `change_set` was itself an undo, the change set that it undid stands again.
    pub fn mark_undone(&self, change_set: ChangeSetId) -> Result<()> {
        self.store
            .connection
            .execute("UPDATE loads SET undone_by = NULL WHERE undone_by = $1", &[change_set.into()])?;
        self.store.connection.execute(
            "UPDATE loads SET undone_by = $1 WHERE id = $2",
            &[self.change_set.into(), change_set.into()],
        )?;
        Ok(())
    }
}
