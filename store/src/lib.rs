//! The system of record: records, their earlier versions, and the log of changes to them.

mod absences;
mod backup;
mod barcodes;
mod changes;
mod codec;
mod conflicts;
mod connection;
mod datestamps;
mod error;
mod file;
mod history;
mod holdings;
mod import;
mod items;
mod loads;
mod memos;
mod migrations;
mod notes;
mod records;
mod references;
pub mod settings;
mod sharing;
mod source_versions;
mod transfer;
mod values;
mod vocabulary;
mod writer;

use std::cell::RefCell;
use std::fs::{self, DirBuilder, File};
use std::path::{Path, PathBuf};

pub use backup::Unpacked;
pub use barcodes::{CopyChanges, Loss};
pub use changes::{Change, Sequence};
pub use conflicts::StoredConflict;
pub use connection::{Connection, Row, Transaction, Value};
pub use datestamps::Entry;
pub use error::{Result, StoreError};
pub use file::{RecordFile, UnknownFile};
pub use history::Version;
pub use holdings::Presence;
pub use import::{Absent, Import, Incoming, Rules};
pub use items::{Item, as_exported, as_holdings};
pub use loads::{Counts, Effect, LoadId, PastLoad, Stamp};
pub use memos::Memos;
pub use notes::Note;
pub use records::{RecordId, StoredRecord};
pub use settings::Settings;
pub use values::Column;
pub use writer::{Destination, Outcome, Writer};

use codec::Codec;
use connection::postgres::HeldTurn;

const DATABASE_FILE: &str = "carrel.db";

/// One connection to a library's store. Each thread opens its own.
pub struct Store {
    connection: Connection,
    codec: RefCell<Codec>,
    folder: Option<PathBuf>,
    settings: Settings,
    /// A shared lock on the folder, which keeps a restore out. It is freed after the connection is closed.
    _presence: Option<File>,
}

/// Held by one thread of one program at a time. The system frees it if that program dies.
pub struct Turn {
    _file: Option<File>,
    _in_database: Option<HeldTurn>,
}

impl Store {
    /// Opens the store of `folder`, and makes both if they are not there.
    pub fn create(folder: &Path) -> Result<Store> {
        make(folder)?;
        if let Some(address) = sharing::address_of(folder) {
            let connection = Connection::to(address.clone());
            if !connection.has_store()? {
                sharing::refuse_unless_at(folder, Some(&address))?;
            }
            return sharing::open(folder, connection, &address);
        }
        sharing::refuse_unless_at(folder, None)?;
        let presence = File::open(folder).ok().filter(|file| file.lock_shared().is_ok());
        Store::migrated(Connection::open(&folder.join(DATABASE_FILE))?, Some(folder.to_owned()), presence)
    }

    /// Opens the store of `folder`. Where there is none, gives an empty one and writes nothing.
    pub fn open(folder: &Path) -> Result<Store> {
        let unusable = |cause| StoreError::Folder { path: folder.to_owned(), cause };
        let address = sharing::address_of(folder);
        if let Some(address) = &address {
            let connection = Connection::to(address.clone());
            if connection.has_store()? {
                return make(folder).and_then(|()| sharing::open(folder, connection, address));
            }
        } else if folder.join(DATABASE_FILE).try_exists().map_err(unusable)? {
            return Store::create(folder);
        }
        sharing::refuse_unless_at(folder, address.as_ref())?;
        Store::migrated(Connection::in_memory()?, None, None)
    }

    fn migrated(connection: Connection, folder: Option<PathBuf>, presence: Option<File>) -> Result<Store> {
        let settings = folder.as_deref().map(Settings::read).transpose()?.unwrap_or_default();
        let store = Store { connection, codec: RefCell::default(), folder, settings, _presence: presence };
        migrations::apply(&store).map(|()| store)
    }

    /// `None` for the empty store that stands in for a missing one.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// For the tables of the services. Records are changed only through a [`Writer`].
    pub fn sql(&self) -> &Connection {
        &self.connection
    }

    /// Waits until nobody else does the work of this name, on any machine. Do it through this store.
    pub fn take_turn(&self, name: &str) -> Result<Turn> {
        if let Some(database) = self.connection.postgres() {
            return Ok(Turn { _file: None, _in_database: Some(database.take_turn(name)?) });
        }
        let lock = |folder: &PathBuf| {
            let file = File::options().append(true).create(true).open(folder.join(format!("{name}.lock")));
            file.and_then(|file| file.lock().map(|()| file))
                .map_err(|cause| StoreError::Folder { path: folder.clone(), cause })
        };
        Ok(Turn { _file: self.folder.as_ref().map(lock).transpose()?, _in_database: None })
    }

    /// As they were when the store was opened.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Makes a store in an empty folder that holds what this one does now.
    pub fn copy_to(&self, folder: &Path) -> Result<Store> {
        self.connection.copy_to(&folder.join(DATABASE_FILE))?;
        Store::create(folder)
    }

    /// Tells this store from any other, so that an index is never paired with the wrong one.
    pub fn identity(&self) -> Result<String> {
        let identity = self.connection.property("identity")?;
        identity.ok_or_else(|| StoreError::Damaged("its identity is missing".to_owned()))
    }

    /// Runs `read` on one unchanging view of the store.
    pub fn snapshot<T, E: From<StoreError>>(&self, read: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let _transaction = self.connection.begin_read()?;
        read()
    }

    /// What the database's own check finds wrong with its file.
    pub fn file_faults(&self) -> Result<Vec<String>> {
        self.connection.faults()
    }
}

/// It will hold patrons' data, so a new one is closed to all but its owner and group.
fn make(folder: &Path) -> Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o770);
    let made = folder
        .parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| builder.recursive(true).create(folder));
    made.map_err(|cause| StoreError::Folder { path: folder.to_owned(), cause })
}

#[cfg(test)]
mod tests;
