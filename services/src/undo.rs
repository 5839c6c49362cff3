//! Restores what was there before a load.

use carrel_store::{Counts, LoadId, PastLoad, Store};

use crate::{Done, Result, ServiceError, finish};

/// All or nothing: it is refused if it would throw away later work on any of the records.
pub fn undo(store: &Store, load: LoadId, now: &str) -> Result<Done> {
    let mut writer = store.start_load(now, &format!("undo load {load}"))?;
    let past = standing_load(store, load, writer.load())?;
    let in_the_way =
        |what: String, later: LoadId| ServiceError::Refused(format!("{what}; undo load {later} first"));
    let mut counts = Counts::default();
    let mut restored = Vec::new();
    for effect in store.effects_of(load)? {
        let id = effect.record_id;
        let (present, before) = (store.record(id)?, store.before(&effect)?);
        if present != store.after(&effect)? {
            return Err(in_the_way(
                format!("record #{id} has been changed since load {load}"),
                store.last_load_of(id)?,
            ));
        }
        restored.extend((present.is_none() && before.is_some()).then_some(id));
        counts.count(writer.set(id, before.as_ref())?);
    }
    for id in restored {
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
    writer.mark_undone(load)?;
    finish(store, writer, counts)
}

fn standing_load(store: &Store, load: LoadId, own: LoadId) -> Result<PastLoad> {
    match store.loads()?.into_iter().find(|past| past.id == load && load != own) {
        None => Err(ServiceError::Refused(format!("there is no load {load}; `carrel loads` lists them"))),
        Some(PastLoad { undone_by: Some(undo), .. }) => {
            Err(ServiceError::Refused(format!("load {load} has been undone already, by load {undo}")))
        }
        Some(past) => Ok(past),
    }
}
