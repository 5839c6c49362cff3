//! Reads `carrel.toml`. It is parsed again only when its text has changed.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::{SETTINGS_FILE, Settings};

/// By data folder.
static LAST_READ: Mutex<BTreeMap<PathBuf, LastRead>> = Mutex::new(BTreeMap::new());

struct LastRead {
    text: String,
    settings: Arc<Settings>,
    /// Whether these stand in for later ones that are wrong.
    is_fallback: bool,
}

/// Why the settings cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum SettingsError {
    /// The file may not be read.
    #[error("cannot use {}: {}", .0.display(), .1)]
    Unreadable(PathBuf, io::Error),
    /// With the cause, and the line where that is known.
    #[error("the settings in {} are wrong: {}", .0.display(), .1)]
    Wrong(PathBuf, String),
}

impl Settings {
    /// The folder's settings as they are now. Without the file, every setting has its default.
    /// While the text stays the same, so does the pointer.
    pub fn read(folder: &Path) -> Result<Arc<Settings>, SettingsError> {
        Settings::read_strictly(folder).or_else(|error| {
            let last_read = LAST_READ.lock().unwrap_or_else(PoisonError::into_inner);
            last_read
                .get(folder)
                .filter(|last| last.is_fallback)
                .map(|last| Arc::clone(&last.settings))
                .ok_or(error)
        })
    }

    /// For a server: from now on, [`Settings::read`] gives the last good settings while the file is wrong.
    pub fn keep_last_good(folder: &Path) {
        let mut last_read = LAST_READ.lock().unwrap_or_else(PoisonError::into_inner);
        last_read.get_mut(folder).into_iter().for_each(|last| last.is_fallback = true);
    }

    /// As [`Settings::read`], but a wrong file is always an error.
    pub fn read_strictly(folder: &Path) -> Result<Arc<Settings>, SettingsError> {
        let path = folder.join(SETTINGS_FILE);
        let text = match std::fs::read_to_string(&path) {
            Ok(text) => text,
            Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
            Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => {
                return Err(SettingsError::Unreadable(path, cause));
            }
            Err(cause) => return Err(SettingsError::Wrong(path, cause.to_string())),
        };
        let mut last_read = LAST_READ.lock().unwrap_or_else(PoisonError::into_inner);
        let last = last_read.get(folder);
        if let Some(last) = last.filter(|last| last.text == text) {
            return Ok(Arc::clone(&last.settings));
        }
        let settings = Arc::new(Settings::parse(&text).map_err(|cause| SettingsError::Wrong(path, cause))?);
        let is_fallback = last.is_some_and(|last| last.is_fallback);
        last_read.insert(folder.to_owned(), LastRead { text, settings: Arc::clone(&settings), is_fallback });
        Ok(settings)
    }
}
