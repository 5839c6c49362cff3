//! Dated backups in one folder, of which the latest few are kept.

use std::fs;
use std::path::{Path, PathBuf};

use carrel_store::Store;
use jiff::civil::DateTime;

use crate::weekly::Timer;
use crate::{Clock, Result, ServiceError};

const NAME: &str = "carrel-%Y-%m-%d-%H%M%S";
const ENDING: &str = ".backup";
const ENDING_IF_DAMAGED: &str = ".damaged.backup";

/// A dated backup that has been made.
pub struct Dated {
    /// Where it is.
    pub file: PathBuf,
    /// Of the store. With any, no sound backup has been removed.
    pub faults: Vec<String>,
    /// The older backups that made room for it.
    pub removed: Vec<PathBuf>,
}

/// Where the settings put them.
pub fn folder_of(store: &Store) -> Result<PathBuf> {
    let data =
        store.folder().ok_or_else(|| ServiceError::Refused("there is no catalogue to back up".to_owned()))?;
    Ok(data.join(&store.settings().backup.folder))
}

/// The store's own sound ones, the oldest first.
pub fn list(store: &Store, folder: &Path) -> Result<Vec<PathBuf>> {
    Ok(with_ending(folder, &ending_of(store, ENDING)?))
}

/// It names the store, since several libraries may share a folder.
fn ending_of(store: &Store, ending: &str) -> Result<String> {
    let identity: String = store.identity()?.chars().filter(char::is_ascii_alphanumeric).take(12).collect();
    Ok(format!("-{identity}{ending}"))
}

/// Backs the store up in `folder`, and keeps its latest `keep` there.
pub fn make(store: &Store, folder: &Path, keep: u16, clock: Clock) -> Result<Dated> {
    fs::create_dir_all(folder).map_err(ServiceError::at(folder))?;
    let backup = store.prepare_backup(folder)?;
    let is_sound = backup.faults.is_empty();
    let ending = &ending_of(store, if is_sound { ENDING } else { ENDING_IF_DAMAGED })?;
    let file = folder.join(format!("{}{ending}", clock.now().strftime(NAME)));
    let faults = backup.save_as(&file)?;
    // A clock that was set back must not cost the backup that has just been made.
    let mut removed = with_ending(folder, ending);
    removed.retain(|other| *other != file);
    removed.truncate(removed.len().saturating_sub(if is_sound {
        usize::from(keep).saturating_sub(1)
    } else {
        0
    }));
    removed.iter().try_for_each(|old| fs::remove_file(old).map_err(ServiceError::at(old)))?;
    Ok(Dated { file, faults, removed })
}

/// Of all the servers that find one due, the first makes it.
pub fn make_if_due(store: &Store, clock: Clock) -> Result<Option<Dated>> {
    let settings = &store.settings().backup;
    let timer = Timer { property: "backup_run", schedule: settings.schedule };
    if !timer.is_due(store, clock)? {
        return Ok(None);
    }
    let _lock = store.lock("backup")?;
    if !timer.is_due(store, clock)? {
        return Ok(None);
    }
    let dated = make(store, &folder_of(store)?, settings.keep, clock)?;
    timer.save_run(store, clock).map(|()| Some(dated))
}

/// Only files that are named as this module names them.
fn with_ending(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let is_dated =
        |name: &str| name.strip_suffix(ending).is_some_and(|stem| DateTime::strptime(NAME, stem).is_ok());
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<PathBuf> = entries
        .filter(|entry| entry.file_name().to_str().is_some_and(is_dated))
        .map(|entry| entry.path())
        .collect();
    files.sort();
    files
}
