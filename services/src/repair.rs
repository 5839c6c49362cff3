//! Mends what `check` has found, as far as the store and its backups allow.

use std::path::Path;

use carrel_indexer::Findings;
use carrel_store::{Counts, RecordId, Repair, Stamp, Store, Unpacked, Warning};
use serde::Serialize;

use crate::{Result, ServiceError, backups, finish};

/// A damaged record that has been replaced.
#[derive(Serialize)]
pub struct Repaired {
    /// Carrel's id of it.
    pub id: RecordId,
    /// What took its place.
    pub outcome: Repair,
}

/// Without a backup's name, it takes the latest dated one that is whole, if there is any.
pub fn run(
    store: &Store,
    findings: &Findings,
    backup: Option<&Path>,
    takes_placeholders: bool,
    stamp: &Stamp,
) -> Result<Vec<Repaired>> {
    let mut repaired = Vec::new();
    if let Some(folder) = store.folder().filter(|_| !findings.damaged.is_empty()) {
        let unpacked = match backup {
            Some(file) => Some(Unpacked::of(file, folder)?),
            None => latest_whole_backup(store, folder)?,
        };
        let other = unpacked.as_ref().map(Unpacked::open).transpose()?;
        if other
            .as_ref()
            .map(Store::identity)
            .transpose()?
            .is_some_and(|other| store.identity().ok() != Some(other))
        {
            return Err(ServiceError::Refused(
                "that backup is of another library; name one with --from".to_owned(),
            ));
        }
        let mut writer = store.start_unlisted_change_set(stamp, "repair damaged records")?;
        for &id in &findings.damaged {
            let outcome = writer.repair(id, other.as_ref(), takes_placeholders)?;
            repaired.extend(outcome.map(|outcome| Repaired { id, outcome }));
        }
        finish(store, writer, Counts::default())?;
    }
    if findings.needs_reindex {
        carrel_indexer::rebuild(store, &|_| ())?;
    }
    Ok(repaired)
}

fn latest_whole_backup(store: &Store, data_folder: &Path) -> Result<Option<Unpacked>> {
    let unpack = |file: &Path| {
        Unpacked::of(file, data_folder)
            .map_err(|error| Warning::SkippedBackup(error.to_string()).report())
            .ok()
    };
    Ok(backups::list(store, &backups::folder_of(store)?)?.iter().rev().find_map(|file| unpack(file)))
}
