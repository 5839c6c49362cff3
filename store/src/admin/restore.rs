//! Makes a backup the store of a data folder.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::admin::backup::{SETTINGS, at, write_unaudited};
use crate::admin::data_folder::{self, DATABASE_FILE, INDEX_FOLDER, Scratch};
use crate::db::connection::Connection;
use crate::db::connection::postgres::Address;
use crate::db::{migrations, sharing, transfer};
use crate::{Result, Store, StoreError};
use carrel_config::settings::{LOOK_FOLDER, SETTINGS_FILE};

/// A backup that has been unpacked beside the store that it is to replace, and found whole.
pub struct Unpacked {
    folder: PathBuf,
    draft: Scratch,
}

impl Unpacked {
    /// Changes nothing of what `folder` holds.
    pub fn of(backup: &Path, folder: &Path) -> Result<Unpacked> {
        let unfit = |cause: String| {
            StoreError::Refused(format!("{} is not a whole backup of Carrel's: {cause}", backup.display()))
        };
        let mut packed = zstd::Decoder::new(File::open(backup).map_err(at(backup))?).map_err(at(backup))?;
        data_folder::make(folder)?;
        let draft = Scratch::for_restore(folder).map_err(at(folder))?;
        let mut file = File::create(draft.path().join(DATABASE_FILE)).map_err(at(folder))?;
        match io::copy(&mut packed, &mut file).and_then(|_| file.sync_all()) {
            // Only the system's errors have a number.
            Err(error) if error.raw_os_error().is_none() => return Err(unfit(error.to_string())),
            outcome => outcome.map_err(at(folder))?,
        }
        let verify = || -> Result<()> {
            let connection = Connection::open(&draft.path().join(DATABASE_FILE))?;
            let lacks_tables = (!connection.has_store()?).then(|| "it holds no catalogue".to_owned());
            if let Some(fault) = lacks_tables.or(connection.faults()?.pop()) {
                return Err(StoreError::Damaged(fault));
            }
            if let Some(text) = connection.property(SETTINGS)? {
                let mut settings = NamedTempFile::new_in(draft.path()).map_err(at(folder))?;
                io::Write::write_all(&mut settings, text.as_bytes())
                    .and_then(|()| settings.as_file().sync_all())
                    .map_err(at(folder))?;
                settings
                    .persist(draft.path().join(SETTINGS_FILE))
                    .map_err(|error| at(folder)(error.error))?;
                connection.execute("DELETE FROM properties WHERE name = $1", &[SETTINGS.into()])?;
            }
            super::look::unpack(&connection, draft.path())?;
            drop(connection);
            Store::create(draft.path()).map(drop)
        };
        match verify() {
            Err(StoreError::Damaged(cause)) => Err(unfit(cause)),
            outcome => outcome.map(|()| Unpacked { folder: folder.to_owned(), draft }),
        }
    }

    /// For reading single records.
    pub fn open(&self) -> Result<Store> {
        Store::open(self.draft.path())
    }

    /// With `may_replace`, what was there is kept inside the data folder, at the path that is returned.
    pub fn put_in_place(self, may_replace: bool) -> Result<Option<PathBuf>> {
        match sharing::address_of(&self.folder) {
            Some(address) => self.put_in_database(address, may_replace),
            None => {
                sharing::refuse_unless_at(&self.folder, None).and_then(|()| self.put_in_folder(may_replace))
            }
        }
    }

    fn put_in_database(self, address: Address, may_replace: bool) -> Result<Option<PathBuf>> {
        let (folder, database) = (&self.folder, Connection::to(address.clone()));
        let set_aside = || {
            if !may_replace {
                return Err(StoreError::Refused(format!(
                    "{address} holds a catalogue; restore into an empty database, or add --force to set that one aside"
                )));
            }
            let path = folder.join(format!("replaced-{}.backup", migrations::random_name()));
            write_unaudited(&database, folder, &path).map(|()| path)
        };
        let file = Connection::open(&self.draft.path().join(DATABASE_FILE))?;
        let aside = transfer::to_database(&file, &database, set_aside)?;
        self.bring_settings().map_err(at(folder)).map(|()| aside)
    }

    /// Settings that are there belong to this machine, and may be newer.
    fn bring_settings(&self) -> io::Result<()> {
        [SETTINGS_FILE, LOOK_FOLDER].into_iter().try_for_each(|name| {
            let [new, present] = [self.draft.path(), &self.folder].map(|folder| folder.join(name));
            if new.exists() && !present.exists() { fs::rename(new, present) } else { Ok(()) }
        })
    }

    fn put_in_folder(self, may_replace: bool) -> Result<Option<PathBuf>> {
        let (folder, refused) = (&self.folder, |reason: String| Err(StoreError::Refused(reason)));
        let database = folder.join(DATABASE_FILE);
        let alone = File::open(folder).map_err(at(folder))?;
        if alone.try_lock().is_err() {
            return refused(format!("Carrel is running on {}; stop it first", folder.display()));
        }
        if database.exists() && !may_replace {
            return refused(format!(
                "{} holds a catalogue; restore into another --data folder, or add --force to set that one aside",
                folder.display()
            ));
        }
        // One rename replaces the store, so after a kill the folder has the old one or the new.
        let swap = || -> io::Result<Option<PathBuf>> {
            let aside = set_aside(folder)?;
            if folder.join(INDEX_FOLDER).exists() {
                // Without this file there is no index, so a kill cannot leave half of one.
                fs::remove_file(folder.join(INDEX_FOLDER).join("meta.json")).ok();
                fs::remove_dir_all(folder.join(INDEX_FOLDER))?;
            }
            self.bring_settings()?;
            fs::rename(self.draft.path().join(DATABASE_FILE), &database)?;
            alone.sync_all().map(|()| aside)
        };
        swap().map_err(at(folder))
    }
}

/// Gives the folder's database a second name in a new folder, which is returned.
fn set_aside(folder: &Path) -> io::Result<Option<PathBuf>> {
    let [database, log, shared_memory] =
        ["", "-wal", "-shm"].map(|ending| format!("{DATABASE_FILE}{ending}"));
    // Closing the last connection folds its log into the database, if that can be read at all.
    if folder.join(&database).metadata().is_ok_and(|about| about.len() > 0) {
        drop(Connection::open(&folder.join(&database)));
    }
    let present: Vec<&String> =
        [&database, &log, &shared_memory].into_iter().filter(|name| folder.join(name).exists()).collect();
    if present.is_empty() {
        return Ok(None);
    }
    let aside = data_folder::private_folder("replaced-", folder)?.keep();
    for name in &present {
        // A database must not stay without its log. While it is missing, the folder's marker keeps programs out.
        if present.len() > 1 || fs::hard_link(folder.join(name), aside.join(name)).is_err() {
            fs::rename(folder.join(name), aside.join(name))?;
        }
    }
    File::open(&aside)?.sync_all().map(|()| Some(aside))
}
