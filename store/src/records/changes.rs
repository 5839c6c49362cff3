//! Reads the change log.

use std::collections::BTreeMap;

use crate::{ChangeSetId, RecordId, Result, Row, Store, StoreError, StoredRecord, skip_damaged};

/// A property. See [`Store::last_acknowledged`].
pub(crate) const ACKNOWLEDGED: &str = "acknowledged";

/// A change's place in the log, counted from 1 without gaps.
pub type Sequence = u64;

/// The latest change to one record.
#[derive(Debug)]
pub struct Change {
    /// Its number in the log.
    pub sequence: Sequence,
    /// The record that it changed.
    pub record_id: RecordId,
    /// Whether no earlier change names this record.
    pub is_first: bool,
    /// `None` after a deletion, and for a damaged record.
    pub record: Option<StoredRecord>,
}

/// The changes that an index lacks.
#[derive(Debug, Default)]
pub struct Backlog {
    /// The records of the small change sets that have ended.
    pub edited: Vec<RecordId>,
    /// Whether a large one has ended.
    pub has_bulk_work: bool,
    /// The change sets that have not ended.
    pub running: Vec<ChangeSetId>,
}

#[derive(Clone, Copy)]
pub(crate) enum ChangeKind {
    Added,
    Replaced,
    Deleted,
    /// Brought back after a deletion.
    Restored,
    /// The record is the same, but what is indexed with it is not.
    Touched,
}

impl ChangeKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            ChangeKind::Added => "added",
            ChangeKind::Replaced => "replaced",
            ChangeKind::Deleted => "deleted",
            ChangeKind::Restored => "restored",
            ChangeKind::Touched => "touched",
        }
    }
}

impl Store {
    /// The number of the latest change, or 0.
    pub fn last_sequence(&self) -> Result<Sequence> {
        Ok(self.connection.integer("SELECT max(sequence) FROM changes", &[])?.cast_unsigned())
    }

    /// The last change of work that has ended. Later ones belong to a load that runs still, or was killed.
    pub fn last_acknowledged(&self) -> Result<Sequence> {
        Ok(self.connection.property(ACKNOWLEDGED)?.and_then(|text| text.parse().ok()).unwrap_or(0))
    }

    /// The number of the record's latest change.
    pub fn sequence_of(&self, id: RecordId) -> Result<Sequence> {
        Ok(self
            .connection
            .integer("SELECT sequence FROM records WHERE id = $1", &[id.into()])?
            .cast_unsigned())
    }

    /// The changes after `after`, by their change sets. One with more than `largest` of them is bulk work.
    pub fn backlog_after(&self, after: Sequence, largest: usize) -> Result<Backlog> {
        let mut change_sets: BTreeMap<ChangeSetId, Vec<RecordId>> = BTreeMap::new();
        let sql = "SELECT load_id, record_id FROM changes WHERE sequence > $1";
        self.connection.scan(sql, &[after.into()], |row| -> Result<()> {
            let ids = change_sets.entry(row.count(0)?).or_default();
            ids.extend((ids.len() <= largest).then_some(row.count(1)?));
            Ok(())
        })?;
        let mut backlog = Backlog::default();
        for (change_set, ids) in change_sets {
            match self.has_ended(change_set)? {
                false => backlog.running.push(change_set),
                true if ids.len() > largest => backlog.has_bulk_work = true,
                true => backlog.edited.extend(ids),
            }
        }
        Ok(backlog)
    }

    /// False while the change set runs, and if it was killed.
    pub fn has_ended(&self, change_set: ChangeSetId) -> Result<bool> {
        Ok(self.connection.integer("SELECT is_finished FROM loads WHERE id = $1", &[change_set.into()])? > 0)
    }

    /// Ids rise, so every record from this one on was added after that change.
    pub fn first_added_after(&self, change: Sequence) -> Result<Option<RecordId>> {
        let sql = "SELECT record_id FROM changes WHERE sequence > $1 AND kind = $2 ORDER BY sequence LIMIT 1";
        self.connection.first(sql, &[change.into(), ChangeKind::Added.name().into()], |row| row.count(0))
    }

    /// Tells this change from another that has taken its number, after a restore or a failover.
    pub fn mark_of(&self, change: Sequence) -> Result<String> {
        let sql = "SELECT record_id, load_id, started_at FROM changes JOIN loads ON id = load_id WHERE sequence = $1";
        let mark = |row: Row<'_>| Ok(format!("{} {} {}", row.count(0)?, row.count(1)?, row.text(2)?));
        let mark = self.connection.first(sql, &[change.into()], mark)?;
        Ok(mark.into_iter().chain(self.restoration()?).collect())
    }

    /// The changes after `after`, up to and with `through`, less those that a later one has overtaken.
    pub fn each_change<E: From<StoreError>>(
        &self,
        after: Sequence,
        through: Sequence,
        mut take: impl FnMut(Change) -> Result<(), E>,
    ) -> Result<(), E> {
        let sql = "SELECT records.id, file, dictionary, CASE WHEN records.sequence = changes.sequence THEN data END,
                   changes.sequence, kind, records.sequence FROM changes LEFT JOIN records ON records.id = record_id
                   WHERE changes.sequence > $1 AND changes.sequence <= $2 ORDER BY changes.sequence";
        let _snapshot = self.connection.begin_read()?;
        let (last, mut reached) = (self.last_sequence()?, after);
        // Going on past a gap would make an index that lacks records, and says nothing.
        let broken = || StoreError::Damaged("its change log does not agree with its records".to_owned());
        self.connection.scan(sql, &[after.into(), through.into()], |row| {
            let (sequence, latest) = (row.count(4)?, row.get::<Option<Sequence>>(6)?.unwrap_or(0));
            reached += 1;
            if sequence != reached || !(sequence..=last).contains(&latest) {
                return Err(broken().into());
            }
            if latest > sequence {
                return Ok(());
            }
            take(Change {
                sequence,
                record_id: row.count(0)?,
                is_first: row.text(5)? == ChangeKind::Added.name(),
                record: skip_damaged(self.unless_deleted(&row))?.flatten(),
            })
        })?;
        if reached < through.min(last) { Err(broken().into()) } else { Ok(()) }
    }
}
