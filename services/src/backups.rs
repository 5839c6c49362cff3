//! Dated backups in one folder, of which the latest few are kept.

use std::fs;
use std::path::{Path, PathBuf};

use carrel_config::Settings;
use carrel_store::Store;
use jiff::civil::DateTime;

use crate::weekly::Timer;
use crate::{Clock, Result, ServiceError};

const NAME: &str = "carrel-%Y-%m-%d-%H%M%S";
/// In seconds since 1970.
const LAST_MADE: &str = "backed_up_at";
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

/// Refuses settings whose folder of backups cannot be written.
pub(crate) fn check_folder(store: &Store, settings: &Settings) -> Result<()> {
    let folder = store.folder().unwrap_or(Path::new(".")).join(&settings.backup.folder);
    let trial = fs::create_dir_all(&folder).and_then(|()| tempfile::tempfile_in(&folder));
    trial
        .map(drop)
        .map_err(|cause| ServiceError::Refused(format!("cannot write in {}: {cause}", folder.display())))
}

/// For the status page. A backup is good even where the store cannot be written, so that is no fault here.
pub fn note_made(store: &Store, faults: &[String], clock: Clock) {
    if faults.is_empty() {
        store.sql().set_property(LAST_MADE, &clock.seconds().to_string()).ok();
    }
}

/// When the last sound one was made, in seconds since 1970.
pub(crate) fn last_made(store: &Store) -> Result<Option<i64>> {
    let noted = store.sql().property(LAST_MADE)?.and_then(|text| text.parse().ok());
    // Those from before an upgrade were not noted.
    let latest =
        list(store, &folder_of(store)?)?.pop().and_then(|file| file.metadata().ok()?.modified().ok());
    Ok(noted.or_else(|| Some(jiff::Timestamp::try_from(latest?).ok()?.as_second())))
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
    note_made(store, &faults, clock);
    // A clock that was set back must not cost the backup that has just been made.
    let mut removed = with_ending(folder, ending);
    // Nor may the default stand in for a saved `keep` that cannot be read.
    removed.retain(|other| *other != file && store.settings().origins.fault.is_none());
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
