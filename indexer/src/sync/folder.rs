//! The index on disk: whether it can be trusted, how far it has got, and who may write to it.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use carrel_config::Profile;
use carrel_store::{Sequence, Store};
use serde::{Deserialize, Serialize};
use tantivy::{Index, IndexMeta};

use crate::mapping::schema::{INDEX_FORMAT, schema};
use crate::read::checked_directory::CheckedDirectory;
use crate::write::TablesPlugin;
use crate::{IndexError, Result, Snapshot};

pub(crate) const META_FILE: &str = "meta.json";

pub(crate) struct IndexFolder {
    path: PathBuf,
    /// All that the index depends on besides the change log: which store, its settings for items, and its profile.
    pub(crate) basis: String,
    pub profile: &'static Profile,
}

/// Held by the one program that writes to the index. The system frees it if that program dies.
pub(crate) struct WriteLock(#[expect(dead_code, reason = "closing the file frees the lock")] File);

/// The index, with the last change that it holds.
pub(crate) struct Commit {
    pub index: Index,
    pub directory: CheckedDirectory,
    pub sequence: Sequence,
    pub mark: String,
}

/// What each commit of the index says about itself.
#[derive(Serialize, Deserialize)]
struct Payload {
    format: u32,
    basis: String,
    sequence: Sequence,
    /// Of that change. An index from before there were marks has none, and was made from a SQLite store.
    mark: Option<String>,
}

impl IndexFolder {
    /// `None` for a store that is not on disk.
    pub(crate) fn of(store: &Store) -> Result<Option<IndexFolder>> {
        let Some(folder) = store.folder() else { return Ok(None) };
        let profile = store.settings().profile;
        let basis = format!(
            "{} {} {:x}",
            store.identity()?,
            store.settings().layout_version(),
            profile.index_version
        );
        Ok(Some(IndexFolder { path: folder.join("index"), basis, profile }))
    }

    pub(crate) fn try_lock(&self) -> Result<Option<WriteLock>> {
        let (file, path) = self.lock_file()?;
        match file.try_lock() {
            Ok(()) => Ok(Some(WriteLock(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(cause)) => Err(IndexError::File { path, cause }),
        }
    }

    pub(crate) fn lock(&self) -> Result<WriteLock> {
        let (file, path) = self.lock_file()?;
        file.lock().map_err(IndexError::at(path))?;
        Ok(WriteLock(file))
    }

    /// Lies beside the folder, which a rebuild removes.
    fn lock_file(&self) -> Result<(File, PathBuf)> {
        let path = self.path.with_extension("lock");
        let file = File::options().append(true).create(true).open(&path).map_err(IndexError::at(&path))?;
        Ok((file, path))
    }

    /// `None` if the index is missing, damaged, outdated or another store's.
    pub(crate) fn open(&self, store: &Store) -> Result<Option<Commit>> {
        let Ok(directory) = CheckedDirectory::open(&self.path) else { return Ok(None) };
        let Ok(mut index) = Index::open(directory.clone()) else { return Ok(None) };
        index.register_plugin(TablesPlugin::of(self.profile));
        let Ok(meta) = index.load_metas() else { return Ok(None) };
        let payload =
            meta.payload.as_deref().and_then(|payload| serde_json::from_str::<Payload>(payload).ok());
        let Some(Payload { format: INDEX_FORMAT, basis, sequence, mark }) = payload else {
            return Ok(None);
        };
        let is_ours =
            basis == self.basis && sequence <= store.last_sequence()? && meta.schema == schema(self.profile);
        let present_mark = store.mark_of(sequence)?;
        if !is_ours
            || mark.map_or(store.is_shared(), |mark| mark != present_mark)
            || !self.is_intact(&index, &meta)
        {
            return Ok(None);
        }
        Ok(Some(Commit { index, directory, sequence, mark: present_mark }))
    }

    /// Reads every file when one is younger than the commit that lists it. Other damage shows when a search meets it.
    fn is_intact(&self, index: &Index, meta: &IndexMeta) -> bool {
        let modified = |name: &Path| fs::metadata(self.path.join(name)).and_then(|file| file.modified()).ok();
        let committed = modified(Path::new(META_FILE));
        let segments: Vec<String> = meta.segments.iter().map(|segment| segment.id().uuid_string()).collect();
        let names = fs::read_dir(&self.path).into_iter().flatten().flatten().map(|entry| entry.file_name());
        let mut listed =
            names.filter(|name| segments.iter().any(|id| name.to_string_lossy().starts_with(id)));
        if listed.all(|name| modified(Path::new(&name)) <= committed) {
            return true;
        }
        let is_intact = index.validate_checksum().is_ok_and(|damaged| damaged.is_empty());
        if is_intact {
            // The folder was copied. If the time cannot be set, the next start only checks again.
            let meta_file = File::options().write(true).open(self.path.join(META_FILE));
            let _ = meta_file.and_then(|file| file.set_modified(SystemTime::now()));
        }
        is_intact
    }

    /// Replaces whatever is there with an empty index, which nobody trusts until its first commit.
    pub(crate) fn create(&self, _: &WriteLock) -> Result<(Index, Snapshot)> {
        // Without this file there is no index, so a kill cannot leave half of one.
        fs::remove_file(self.path.join("meta.json")).ok();
        match fs::remove_dir_all(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotADirectory => fs::remove_file(&self.path),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed,
        }
        .and_then(|()| fs::create_dir(&self.path))
        .map_err(IndexError::at(&self.path))?;
        let directory = CheckedDirectory::open(&self.path)?;
        let index = TablesPlugin::new_index(self.profile, directory.clone())?;
        Snapshot::of(&index, Some(&directory), 0, self.profile, None).map(|snapshot| (index, snapshot))
    }

    pub(crate) fn payload(&self, sequence: Sequence, mark: String) -> String {
        let payload = Payload { format: INDEX_FORMAT, basis: self.basis.clone(), sequence, mark: Some(mark) };
        serde_json::json!(payload).to_string()
    }
}
