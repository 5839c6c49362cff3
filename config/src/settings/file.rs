//! Reads `carrel.toml`. It is parsed again only when its text, or that of the saved settings, has changed.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use super::{SETTINGS_FILE, Settings};

/// By data folder.
static LAST_READ: Mutex<BTreeMap<PathBuf, LastRead>> = Mutex::new(BTreeMap::new());

struct LastRead {
    text: String,
    /// The saved settings, and when the store was asked for them.
    saved: Option<(String, Instant)>,
    settings: Arc<Settings>,
    /// Whether these stand in for later ones that are wrong.
    is_fallback: bool,
    /// The file's time and length before it was read, if it had stood unchanged for a while by then.
    stamp: Option<(SystemTime, u64)>,
}

/// Some file systems keep times so coarsely that two writes within this may get the same.
const TIME_TO_SETTLE: Duration = Duration::from_secs(2);

fn stamp_of(folder: &Path) -> Option<(SystemTime, u64)> {
    let file = folder.join(SETTINGS_FILE).metadata().ok()?;
    Some((file.modified().ok()?, file.len()))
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
        // A server asks at each request.
        if let Some(stamp) = stamp_of(folder) {
            let last_read = LAST_READ.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(last) = last_read.get(folder).filter(|last| last.stamp == Some(stamp)) {
                return Ok(Arc::clone(&last.settings));
            }
        }
        Settings::read_strictly(folder).or_else(|error| {
            let last_read = LAST_READ.lock().unwrap_or_else(PoisonError::into_inner);
            last_read
                .get(folder)
                .filter(|last| last.is_fallback)
                .map(|last| Arc::clone(&last.settings))
                .ok_or(error)
        })
    }

    /// As [`Settings::read`], which from now on takes these saved settings too. `asked_at` is from before the store was
    /// asked for them, so that a slow thread cannot bring old ones back.
    pub fn read_with(
        folder: &Path,
        saved: String,
        asked_at: Instant,
    ) -> Result<Arc<Settings>, SettingsError> {
        let settings = Settings::read(folder)?;
        let mut last_read = LAST_READ.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(last) = last_read.get_mut(folder) else { return Ok(settings) };
        if last.saved.as_ref().is_none_or(|(_, time)| *time <= asked_at) {
            if last.saved.as_ref().map_or("", |(text, _)| text) != saved {
                let wrong = |cause| SettingsError::Wrong(folder.join(SETTINGS_FILE), cause);
                last.settings = Arc::new(Settings::of(&last.text, &saved).map_err(wrong)?);
            }
            last.saved = Some((saved, asked_at));
        }
        Ok(Arc::clone(&last.settings))
    }

    /// For a server: from now on, [`Settings::read`] gives the last good settings while the file is wrong.
    pub fn keep_last_good(folder: &Path) {
        let mut last_read = LAST_READ.lock().unwrap_or_else(PoisonError::into_inner);
        last_read.get_mut(folder).into_iter().for_each(|last| last.is_fallback = true);
    }

    /// As [`Settings::read`], but a wrong file is always an error.
    pub fn read_strictly(folder: &Path) -> Result<Arc<Settings>, SettingsError> {
        let path = folder.join(SETTINGS_FILE);
        let stamp = stamp_of(folder).filter(|(time, _)| time.elapsed().is_ok_and(|age| age > TIME_TO_SETTLE));
        let text = match std::fs::read_to_string(&path) {
            Ok(text) => text,
            Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
            Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => {
                return Err(SettingsError::Unreadable(path, cause));
            }
            Err(cause) => return Err(SettingsError::Wrong(path, cause.to_string())),
        };
        let mut last_read = LAST_READ.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(last) = last_read.get_mut(folder).filter(|last| last.text == text) {
            last.stamp = stamp;
            return Ok(Arc::clone(&last.settings));
        }
        let saved = last_read.get(folder).and_then(|last| last.saved.clone());
        let settings = Settings::of(&text, saved.as_ref().map_or("", |(text, _)| text));
        let settings = Arc::new(settings.map_err(|cause| SettingsError::Wrong(path, cause))?);
        let is_fallback = last_read.get(folder).is_some_and(|last| last.is_fallback);
        last_read.insert(
            folder.to_owned(),
            LastRead { text, saved, settings: Arc::clone(&settings), is_fallback, stamp },
        );
        Ok(settings)
    }
}
