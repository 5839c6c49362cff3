//! Restores what was there before a change set.

use carrel_store::{ChangeSet, ChangeSetId, Counts, Stamp, Store};

use crate::{Done, Result, ServiceError, finish};

/// All or nothing: it is refused if it would throw away later work on any of the records.
pub fn undo(store: &Store, change_set: ChangeSetId, stamp: &Stamp) -> Result<Done> {
    let mut writer = store.start_change_set(stamp, &format!("undo load {change_set}"))?;
    let past = standing_change_set(store, change_set, writer.change_set())?;
    let in_the_way =
        |what: String, later: ChangeSetId| ServiceError::Refused(format!("{what}; undo load {later} first"));
    let mut counts = Counts::default();
    let (mut restored, own_items) = (Vec::new(), store.item_effects_of(change_set)?);
    for effect in store.effects_of(change_set)? {
        let id = effect.record_id;
        let (present, before) = (store.record(id)?, store.before(&effect)?);
        if present != store.after(&effect)? {
            return Err(in_the_way(
                format!("record #{id} has been changed since load {change_set}"),
                store.last_change_set_of(id)?,
            ));
        }
        if before.is_none()
            && store.items_of(id)?.iter().any(|item| own_items.iter().all(|(own, _)| *own != item.accession))
        {
            return Err(ServiceError::Refused(format!(
                "record #{id} has been given items since load {change_set}; remove them first"
            )));
        }
        restored.extend((present.is_none() && before.is_some()).then_some(id));
        counts.count(writer.revert(id, before.as_ref())?);
    }
    writer.revert_source_versions(change_set)?;
    writer.return_moved_items(change_set)?;
    for id in restored {
        crate::acquisitions::register::pass_back(store, &mut writer, id)?;
        crate::circulation::pass_back(store, &mut writer, id)?;
        if let Some(twin) = writer.later_twin(id)? {
            return Err(in_the_way(
                format!("record #{id} has been loaded again, as #{twin}"),
                store.last_change_set_of(twin)?,
            ));
        }
    }
    if let Some((before, after)) = past.vocabulary {
        let present = store.vocabulary_version()?;
        if present != after {
            return Err(in_the_way(
                format!("the vocabulary has been changed since load {change_set}"),
                present,
            ));
        }
        writer.use_vocabulary(before)?;
    }
    crate::holdings::undo(store, &mut writer, change_set)?;
    writer.mark_undone(change_set)?;
    finish(store, writer, counts)
}

fn standing_change_set(store: &Store, change_set: ChangeSetId, own: ChangeSetId) -> Result<ChangeSet> {
    match store.change_set(change_set)?.filter(|_| change_set != own) {
        None => {
            Err(ServiceError::Refused(format!("there is no load {change_set}; `carrel loads` lists them")))
        }
        Some(ChangeSet { undone_by: Some(undo), .. }) => {
            Err(ServiceError::Refused(format!("load {change_set} has been undone already, by load {undo}")))
        }
        Some(past) => Ok(past),
    }
}
