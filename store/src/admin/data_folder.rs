//! The files of a data folder: which are Carrel's own, and whether a store that was there has gone.

use std::fs::{self, DirBuilder, File};
use std::io;
use std::path::Path;

use tempfile::TempDir;

use crate::{Result, StoreError};

pub(crate) const DATABASE_FILE: &str = "carrel.db";
/// Derived from the store that it stands beside.
pub(crate) const INDEX_FOLDER: &str = "index";
/// Shows that the folder has had a store, so that its loss does not pass for a new library.
const MARKER_FILE: &str = "carrel.id";
const DRAFT_PREFIXES: [&str; 2] = [".backup-", ".restore-"];

/// It will hold patrons' data, so a new one is closed to all but its owner and group.
pub(crate) fn make(folder: &Path) -> Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o770);
    let made = folder
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| builder.recursive(true).create(folder));
    made.map_err(|cause| StoreError::Folder { path: folder.to_owned(), cause })
}

/// `None` where there is no such file.
pub(crate) fn database_size(folder: &Path) -> Result<Option<u64>> {
    match folder.join(DATABASE_FILE).metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(StoreError::Folder { path: folder.to_owned(), cause }),
        Ok(about) => Ok(Some(about.len())),
    }
}

/// A folder from before there was a marker is known by its index.
pub(crate) fn has_had_store(folder: &Path) -> bool {
    folder.join(MARKER_FILE).exists()
        || (folder.join(INDEX_FOLDER).join("meta.json").exists() && folder.join(DATABASE_FILE).exists())
}

pub(crate) fn mark(folder: &Path, identity: impl FnOnce() -> Result<String>) -> Result<()> {
    let path = folder.join(MARKER_FILE);
    if !path.exists() {
        // On a full disk the store must still open. The next program tries again.
        let _ = fs::write(path, identity()? + "\n");
    }
    Ok(())
}

pub(crate) fn lost_store(folder: &Path) -> StoreError {
    StoreError::Damaged(format!(
        "{} has held a catalogue, but its {DATABASE_FILE} is empty or missing; to start a new one, use another folder",
        folder.display()
    ))
}

/// Whether writing there would harm a library: the store of this one or of another, its settings or its index.
pub(crate) fn is_in_use(path: &Path, folder: &Path) -> bool {
    let real = |path: &Path| {
        path.canonicalize()
            .ok()
            .or_else(|| Some(parent_of(path).canonicalize().ok()?.join(path.file_name()?)))
    };
    let (Some(path), Some(folder)) = (real(path), real(folder)) else { return false };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_database =
        ["", "-wal", "-shm", "-journal"].iter().any(|ending| name == format!("{DATABASE_FILE}{ending}"));
    let own = [carrel_config::settings::SETTINGS_FILE, MARKER_FILE, crate::db::sharing::NOTE_FILE];
    is_database
        || path.starts_with(folder.join(INDEX_FOLDER))
        || real(&folder.join(DATABASE_FILE)).as_ref() == Some(&path)
        || (path.parent() == Some(&folder) && (own.contains(&&*name) || name.ends_with(".lock")))
}

pub(crate) fn parent_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A folder for a copy of the store that only its owner may enter. It is locked while in use, so that the next
/// backup or restore can tell and remove one that a kill has left.
pub(crate) struct Scratch {
    folder: TempDir,
    _lock: File,
}

impl Scratch {
    pub(crate) fn for_backup(beside: &Path) -> io::Result<Scratch> {
        Scratch::new(DRAFT_PREFIXES[0], beside)
    }

    pub(crate) fn for_restore(beside: &Path) -> io::Result<Scratch> {
        Scratch::new(DRAFT_PREFIXES[1], beside)
    }

    fn new(prefix: &str, beside: &Path) -> io::Result<Scratch> {
        for entry in fs::read_dir(beside).into_iter().flatten().flatten() {
            let is_scratch =
                DRAFT_PREFIXES.iter().any(|own| entry.file_name().to_string_lossy().starts_with(own))
                    && entry.path().join(DATABASE_FILE).exists();
            if is_scratch && File::open(entry.path()).is_ok_and(|folder| folder.try_lock().is_ok()) {
                // It may be another user's.
                let _ = fs::remove_dir_all(entry.path());
            }
        }
        let folder = private_folder(prefix, beside)?;
        let lock = File::open(folder.path())?;
        lock.lock_shared().map(|()| Scratch { folder, _lock: lock })
    }

    pub(crate) fn path(&self) -> &Path {
        self.folder.path()
    }
}

pub(crate) fn private_folder(prefix: &str, beside: &Path) -> io::Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix(prefix).tempdir_in(beside)
}
