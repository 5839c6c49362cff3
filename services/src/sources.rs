//! What loads leave for staff to decide: conflicts with their edits, and the removal of many titles.

use carrel_record::bibliographic::description;
use carrel_store::{ChangeSetId, Counts, Import, Outcome, Stamp, Store, StoredConflict, StoredRecord};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Done, Result, ServiceError, finish};

/// How many conflicts a page has.
pub const PAGE: u64 = 200;

/// A field that both a source and staff have changed.
#[derive(Serialize, ToSchema)]
pub struct Conflict {
    /// Its number.
    pub id: u64,
    /// Carrel's id of the record.
    pub record: u64,
    /// Of that record.
    pub title: String,
    /// The load that brought the source's change.
    #[serde(rename = "load")]
    pub change_set: u64,
    /// Staff have deleted the whole record. The next two are then `null`.
    pub deleted: bool,
    /// Each side's field, or `null` where it has removed it.
    pub staff: Option<String>,
    /// The source's field, or `null` where it has removed it.
    pub source: Option<String>,
}

/// Whose version of a field is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The edited one.
    Staff,
    /// The loaded one.
    Source,
}

/// From this id on, the oldest first.
pub fn conflicts(store: &Store, first: u64, limit: u64) -> Result<Vec<Conflict>> {
    let described = |StoredConflict { id, record, change_set, field }| {
        let stored =
            store.record(record)?.map_or_else(|| store.as_sent(record), |stored| Ok(Some(stored)))?;
        let title = stored.map(|stored| description::title(&stored.record)).unwrap_or_default();
        let [staff, source] = field.as_ref().map(|field| field.lines()).unwrap_or_default();
        Ok(Conflict { id, record, title, change_set, deleted: field.is_none(), staff, source })
    };
    store.conflicts(first.min(i64::MAX as u64), limit)?.into_iter().map(described).collect()
}

/// Keeps one side's field, and forgets the conflict.
pub fn resolve(store: &Store, id: u64, side: Side, stamp: &Stamp) -> Result<Done> {
    let whose = if side == Side::Staff { "staff's" } else { "source's" };
    let mut writer = store.start_change_set(stamp, &format!("keep the {whose} side of conflict {id}"))?;
    let conflict = store.conflicts(id.min(i64::MAX as u64), 1)?.pop().filter(|conflict| conflict.id == id);
    let StoredConflict { record, field, .. } =
        conflict.ok_or_else(|| ServiceError::NotFound(format!("conflict {id}")))?;
    let mut counts = Counts::default();
    if side == Side::Source {
        let layout = store.layout_of(record)?;
        let version = match (store.record(record)?, field) {
            (Some(present), Some(field)) => {
                field.taken(&present.record, layout).map(|record| StoredRecord { record, ..present })
            }
            (None, None) => store.as_sent(record)?,
            _ => None,
        };
        let changed = || {
            ServiceError::Refused(format!(
                "record #{record} has been changed since; edit it, and keep the staff's side"
            ))
        };
        counts.count(writer.set(record, Some(&version.ok_or_else(changed)?))?);
    }
    writer.remove_conflict(id)?;
    finish(store, writer, counts)
}

/// Removes the titles that a complete load lacked and stopped at. It is a load of its own.
pub fn remove_absent(store: &Store, change_set: ChangeSetId, stamp: &Stamp) -> Result<Done> {
    let mut writer =
        store.start_change_set(stamp, &format!("remove the titles that load {change_set} lacks"))?;
    let (ids, mut import, mut counts) =
        (writer.take_pending_removals(change_set)?, Import::default(), Counts::default());
    if ids.is_empty() {
        return Err(ServiceError::Refused(format!(
            "load {change_set} has no titles that wait to be removed"
        )));
    }
    for id in ids {
        counts.count(match writer.remove(id, &mut import)? {
            Outcome::NothingToDelete => Outcome::Unchanged,
            outcome => outcome,
        });
    }
    finish(store, writer, counts)
}
