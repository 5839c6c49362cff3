//! A backup is the database at one moment, with the settings inside it, in one zstd frame with a checksum.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempDir};

use crate::connection::Connection;
use crate::connection::postgres::Address;
use crate::settings::SETTINGS_FILE;
use crate::{DATABASE_FILE, Result, Store, StoreError, migrations, sharing, transfer};

/// The property that holds the text of the settings.
const SETTINGS: &str = "settings";
const COMPRESSION_LEVEL: i32 = 1;
/// Derived from the store that it stands beside.
const INDEX_FOLDER: &str = "index";

/// A backup that has been unpacked beside the store that it is to replace, and found whole.
pub struct Unpacked {
    folder: PathBuf,
    draft: TempDir,
}

fn at(path: &Path) -> impl Fn(io::Error) -> StoreError {
    move |cause| StoreError::File { path: path.to_owned(), cause }
}

impl Store {
    /// Others may write meanwhile. The file appears whole or not at all, and only its owner may read it.
    pub fn back_up(&self, path: &Path, may_replace: bool) -> Result<()> {
        let Some(folder) = &self.folder else {
            return Err(StoreError::Refused("there is no catalogue to back up".to_owned()));
        };
        if path.metadata().is_ok_and(|present| present.len() > 0) && !may_replace {
            return Err(StoreError::Refused(format!(
                "{} exists already; give another name, or --force to replace it",
                path.display()
            )));
        }
        write(&self.connection, folder, path)
    }
}

fn write(connection: &Connection, folder: &Path, path: &Path) -> Result<()> {
    let beside = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let draft = TempDir::with_prefix_in(".backup-", beside).map_err(at(path))?;
    let copy = draft.path().join(DATABASE_FILE);
    connection.copy_to(&copy)?;
    match fs::read_to_string(folder.join(SETTINGS_FILE)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        text => Connection::open(&copy)?.set_property(SETTINGS, &text.map_err(at(folder))?)?,
    }
    let pack = || -> io::Result<()> {
        let mut encoder = zstd::Encoder::new(NamedTempFile::new_in(draft.path())?, COMPRESSION_LEVEL)?;
        encoder.include_checksum(true)?;
        io::copy(&mut File::open(&copy)?, &mut encoder)?;
        let packed = encoder.finish()?;
        packed.as_file().sync_all()?;
        packed.persist(path)?;
        File::open(beside)?.sync_all()
    };
    pack().map_err(at(path))
}

impl Unpacked {
    /// Changes nothing of what `folder` holds.
    pub fn of(backup: &Path, folder: &Path) -> Result<Unpacked> {
        let unfit = |cause: String| {
            StoreError::Refused(format!("{} is not a whole backup of Carrel's: {cause}", backup.display()))
        };
        let mut packed = zstd::Decoder::new(File::open(backup).map_err(at(backup))?).map_err(at(backup))?;
        crate::make(folder)?;
        let draft = TempDir::with_prefix_in(".restore-", folder).map_err(at(folder))?;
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
            drop(connection);
            Store::create(draft.path()).map(drop)
        };
        match verify() {
            Err(StoreError::Damaged(cause)) => Err(unfit(cause)),
            outcome => outcome.map(|()| Unpacked { folder: folder.to_owned(), draft }),
        }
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
            write(&database, folder, &path).map(|()| path)
        };
        let file = Connection::open(&self.draft.path().join(DATABASE_FILE))?;
        let aside = transfer::to_database(&file, &database, set_aside)?;
        self.bring_settings().map_err(at(folder)).map(|()| aside)
    }

    /// Settings that are there belong to this machine, and may be newer.
    fn bring_settings(&self) -> io::Result<()> {
        let [new, present] = [self.draft.path(), &self.folder].map(|folder| folder.join(SETTINGS_FILE));
        if new.exists() && !present.exists() { fs::rename(new, present) } else { Ok(()) }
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
        let swap = || -> io::Result<Option<PathBuf>> {
            let aside = database
                .exists()
                .then(|| TempDir::with_prefix_in("replaced-", folder).map(TempDir::keep))
                .transpose()?;
            // Closing the last connection folds its log into the database, if that can be read at all.
            aside.iter().for_each(|_| drop(Connection::open(&database)));
            for name in ["", "-wal", "-shm"]
                .map(|ending| format!("{DATABASE_FILE}{ending}"))
                .iter()
                .filter(|name| folder.join(name).exists())
            {
                aside.as_ref().map_or_else(
                    || fs::remove_file(folder.join(name)),
                    |aside| fs::rename(folder.join(name), aside.join(name)),
                )?;
            }
            if folder.join(INDEX_FOLDER).exists() {
                fs::remove_dir_all(folder.join(INDEX_FOLDER))?;
            }
            self.bring_settings()?;
            fs::rename(self.draft.path().join(DATABASE_FILE), &database)?;
            alone.sync_all().map(|()| aside)
        };
        swap().map_err(at(folder))
    }
}
