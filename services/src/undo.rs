//! Restores what was there before a load.

use carrel_store::{Counts, LoadId, PastLoad, Stamp, Store};

use crate::{Done, Result, ServiceError, finish};

/// All or nothing: it is refused if it would throw away later work on any of the records.
pub fn undo(store: &Store, load: LoadId, stamp: &Stamp) -> Result<Done> {
    let mut writer = store.start_load(stamp, &format!("undo load {load}"))?;
    let past = standing_load(store, load, writer.load())?;
    let in_the_way =
        |what: String, later: LoadId| ServiceError::Refused(format!("{what}; undo load {later} first"));
    let mut counts = Counts::default();
    let (mut restored, own_items) = (Vec::new(), store.item_effects_of(load)?);
    for effect in store.effects_of(load)? {
        let id = effect.record_id;
        let (present, before) = (store.record(id)?, store.before(&effect)?);
        if present != store.after(&effect)? {
            return Err(in_the_way(
                format!("record #{id} has been changed since load {load}"),
                store.last_load_of(id)?,
            ));
        }
        if before.is_none()
            && store.items_of(id)?.iter().any(|item| own_items.iter().all(|(own, _)| *own != item.accession))
        {
            return Err(ServiceError::Refused(format!(
                "record #{id} has been given items since load {load}; remove them first"
            )));
        }
        restored.extend((present.is_none() && before.is_some()).then_some(id));
        counts.count(writer.revert(id, before.as_ref())?);
    }
    writer.revert_source_versions(load)?;
    writer.return_moved_copies(load)?;
    for id in restored {
        crate::acquisitions::register::pass_back(store, &mut writer, id)?;
        crate::circulation::pass_back(store, &mut writer, id)?;
        if let Some(twin) = writer.later_twin(id)? {
            return Err(in_the_way(
                format!("record #{id} has been loaded again, as #{twin}"),
                store.last_load_of(twin)?,
            ));
        }
    }
    if let Some((before, after)) = past.vocabulary {
        let present = store.vocabulary_version()?;
        if present != after {
            return Err(in_the_way(format!("the vocabulary has been changed since load {load}"), present));
        }
        writer.use_vocabulary(before)?;
    }
    crate::holdings::undo(store, &mut writer, load)?;
    writer.mark_undone(load)?;
    finish(store, writer, counts)
}

fn standing_load(store: &Store, load: LoadId, own: LoadId) -> Result<PastLoad> {
    match store.load(load)?.filter(|_| load != own) {
        None => Err(ServiceError::Refused(format!("there is no load {load}; `carrel loads` lists them"))),
        Some(PastLoad { undone_by: Some(undo), .. }) => {
            Err(ServiceError::Refused(format!("load {load} has been undone already, by load {undo}")))
        }
        Some(past) => Ok(past),
    }
}
