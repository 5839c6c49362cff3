//! The system of record: records, their earlier versions, and the log of changes to them.

mod admin;
mod db;
mod error;
mod items;
mod records;
mod warning;

use std::cell::RefCell;
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub use admin::audit::named;
pub use admin::backup::Backup;
pub use admin::repair::Repair;
pub use admin::restore::Unpacked;
pub use carrel_config::{RecordFile, UnknownFile};
pub use db::checksum::{verified, with_checksum};
pub use db::connection::{Connection, Row, Transaction, Value};
pub use db::session_cache::SessionCache;
pub use db::supervision;
pub use db::values::Column;
pub use error::{Result, StoreError};
pub use items::barcodes::{ItemChanges, Loss};
pub use items::entered::{EnteredItem, as_exported, as_holdings};
pub use items::holdings::Presence;
pub use records::annotations::Annotation;
pub use records::change_sets::{ChangeSet, ChangeSetId, Counts, Effect, Stamp};
pub use records::changes::{Backlog, Change, Sequence};
pub use records::conflicts::StoredConflict;
pub use records::datestamps::Entry;
pub use records::history::Version;
pub use records::import::{Absent, Import, Incoming, Rules};
pub use records::reading::{RecordId, StoredRecord};
pub use records::writer::{Destination, Outcome, Writer};
pub use warning::{Warning, skip_damaged};

use admin::data_folder::{DATABASE_FILE, make};
use carrel_config::Settings;
use db::codec::Codec;
use db::connection::postgres::AdvisoryLock;

const LOCK_POLL: Duration = Duration::from_millis(10);

/// One connection to a library's store. Each thread opens its own.
pub struct Store {
    connection: Connection,
    codec: RefCell<Codec>,
    folder: Option<PathBuf>,
    settings: Arc<Settings>,
    /// A shared lock on the folder, which keeps a restore out. It is freed after the connection is closed.
    _presence: Option<File>,
}

/// Held by one thread of one program at a time. The system frees it if that program dies.
pub struct NamedLock {
    _file: Option<File>,
    _in_database: Option<AdvisoryLock>,
}

impl Store {
    /// Opens the store of `folder`, and makes both if they are not there.
    pub fn create(folder: &Path) -> Result<Store> {
        make(folder)?;
        if let Some(address) = db::sharing::address_of(folder) {
            let connection = Connection::to(address.clone());
            if !connection.has_store()? {
                db::sharing::refuse_unless_at(folder, Some(&address))?;
            }
            return db::sharing::open(folder, connection, &address);
        }
        db::sharing::refuse_unless_at(folder, None)?;
        let presence = File::open(folder).ok().filter(|file| file.lock_shared().is_ok());
        // Asked first, since another program may make the store meanwhile.
        let has_had_store = admin::data_folder::has_had_store(folder);
        // Opening an emptied database would discard its log.
        if has_had_store && admin::data_folder::database_size(folder)?.unwrap_or(0) == 0 {
            return Err(admin::data_folder::lost_store(folder));
        }
        let connection = Connection::open(&folder.join(DATABASE_FILE))?;
        if has_had_store && !connection.has_store()? {
            return Err(admin::data_folder::lost_store(folder));
        }
        let store = Store::migrated(connection, Some(folder.to_owned()), presence)?;
        admin::data_folder::mark(folder, || store.identity()).map(|()| store)
    }

    /// Opens the store of `folder`. Where there is none, gives an empty one and writes nothing.
    pub fn open(folder: &Path) -> Result<Store> {
        let address = db::sharing::address_of(folder);
        if let Some(address) = &address {
            let connection = Connection::to(address.clone());
            if connection.has_store()? {
                return make(folder).and_then(|()| db::sharing::open(folder, connection, address));
            }
        } else if admin::data_folder::database_size(folder)? > Some(0)
            || admin::data_folder::has_had_store(folder)
        {
            return Store::create(folder);
        }
        db::sharing::refuse_unless_at(folder, address.as_ref())?;
        Store::migrated(Connection::in_memory()?, None, None)
    }

    fn migrated(connection: Connection, folder: Option<PathBuf>, presence: Option<File>) -> Result<Store> {
        let settings = folder
            .as_deref()
            .map(|folder| admin::settings::read(&connection, folder))
            .transpose()?
            .unwrap_or_default();
        let store = Store { folder, settings, _presence: presence, ..Store::on(connection) };
        db::migrations::apply(&store).map(|()| store)
    }

    fn on(connection: Connection) -> Store {
        Store {
            connection,
            codec: RefCell::default(),
            folder: None,
            settings: Arc::default(),
            _presence: None,
        }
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
    pub fn lock(&self, name: &str) -> Result<NamedLock> {
        if let Some(database) = self.connection.postgres() {
            return Ok(NamedLock { _file: None, _in_database: Some(database.lock(name)?) });
        }
        let lock = |folder: &PathBuf| {
            let unusable = |cause| StoreError::Folder { path: folder.clone(), cause };
            let path = folder.join(format!("{name}.lock"));
            let file = File::options().append(true).create(true).open(path).map_err(unusable)?;
            loop {
                match file.try_lock() {
                    Ok(()) => return Ok(file),
                    Err(TryLockError::WouldBlock) => db::supervision::wait(LOCK_POLL)?,
                    Err(TryLockError::Error(cause)) => return Err(unusable(cause)),
                }
            }
        };
        Ok(NamedLock { _file: self.folder.as_ref().map(lock).transpose()?, _in_database: None })
    }

    /// As they were when the store was opened.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Another connection to the same store, if its settings have changed since this one was opened.
    pub fn reopened_if_outdated(&self) -> Result<Option<Store>> {
        self.folder().filter(|_| self.is_outdated()).map(Store::open).transpose()
    }

    /// Whether its settings have changed since it was opened, to others that can be used.
    pub fn is_outdated(&self) -> bool {
        self.folder()
            .is_some_and(|folder| Settings::read(folder).is_ok_and(|now| !Arc::ptr_eq(&now, &self.settings)))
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
}

#[cfg(test)]
mod tests;
