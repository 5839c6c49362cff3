//! A backup is the database at one moment, with the settings inside it, in one zstd frame with a checksum.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use tempfile::NamedTempFile;

use crate::admin::data_folder::{self, DATABASE_FILE, Scratch};
use crate::db::connection::Connection;
use crate::{Result, Store, StoreError};
use carrel_config::settings::SETTINGS_FILE;

/// The property that holds the text of the settings.
pub(crate) const SETTINGS: &str = "settings";
const COMPRESSION_LEVEL: i32 = 1;

/// A backup that has been made and audited, and has no name yet.
pub struct Backup {
    file: NamedTempFile,
    /// Those of the store that it was made from.
    pub faults: Vec<String>,
    _scratch: Scratch,
}

pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> StoreError {
    move |cause| StoreError::File { path: path.to_owned(), cause }
}

impl Store {
    /// Others may write meanwhile. Returns the store's faults; a backup with any replaces no file.
    pub fn back_up(&self, path: &Path, may_replace: bool) -> Result<Vec<String>> {
        let refused = |reason: &str| Err(StoreError::Refused(format!("{} {reason}", path.display())));
        if self.folder().is_some_and(|folder| data_folder::is_in_use(path, folder)) {
            return refused("is a file that a library runs on; give the backup another name");
        }
        let exists = || path.metadata().is_ok_and(|present| present.len() > 0);
        if exists() && !may_replace {
            return refused("exists already; give another name, or --force to replace it");
        }
        let backup = self.prepare_backup(data_folder::parent_of(path))?;
        match backup.faults.first() {
            Some(fault) if exists() => refused(&format!(
                "was left as it is, because the store is damaged ({fault}); run `carrel check`, or give the backup another name"
            )),
            _ => backup.save_as(path),
        }
    }

    /// `place` is the folder in which it will be saved.
    pub fn prepare_backup(&self, place: &Path) -> Result<Backup> {
        let folder = self
            .folder()
            .ok_or_else(|| StoreError::Refused("there is no catalogue to back up".to_owned()))?;
        Backup::of(&self.connection, folder, place, |copy| Store::on(Connection::open(copy)?).faults())
    }
}

/// For a store that may be of an earlier format, and is about to be migrated or replaced.
pub(crate) fn write_unaudited(connection: &Connection, folder: &Path, path: &Path) -> Result<()> {
    Backup::of(connection, folder, data_folder::parent_of(path), |_| Ok(Vec::new()))?.save_as(path).map(drop)
}

impl Backup {
    fn of(
        connection: &Connection,
        folder: &Path,
        place: &Path,
        audit: impl FnOnce(&Path) -> Result<Vec<String>>,
    ) -> Result<Backup> {
        let scratch = Scratch::for_backup(place).map_err(at(place))?;
        let copy = scratch.path().join(DATABASE_FILE);
        connection.copy_to(&copy)?;
        match fs::read_to_string(folder.join(SETTINGS_FILE)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            text => Connection::open(&copy)?.set_property(SETTINGS, &text.map_err(at(folder))?)?,
        }
        super::look::pack(folder, &copy)?;
        let faults = audit(&copy)?;
        let pack = || -> io::Result<NamedTempFile> {
            let mut encoder = zstd::Encoder::new(NamedTempFile::new_in(scratch.path())?, COMPRESSION_LEVEL)?;
            encoder.include_checksum(true)?;
            io::copy(&mut File::open(&copy)?, &mut encoder)?;
            let packed = encoder.finish()?;
            packed.as_file().sync_all()?;
            // Reading it back tests the checksum.
            zstd::stream::copy_decode(packed.reopen()?, io::sink()).map(|()| packed)
        };
        Ok(Backup { file: pack().map_err(at(place))?, faults, _scratch: scratch })
    }

    /// The file appears whole or not at all, and only its owner may read it. Returns the faults.
    pub fn save_as(self, path: &Path) -> Result<Vec<String>> {
        self.file.persist(path).map_err(|error| at(path)(error.error))?;
        File::open(data_folder::parent_of(path)).and_then(|place| place.sync_all()).map_err(at(path))?;
        Ok(self.faults)
    }
}
