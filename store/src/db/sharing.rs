//! Which data folders have their store in PostgreSQL. Such a folder holds one machine's index and settings.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::db::connection::Connection;
use crate::db::connection::postgres::Address;
use crate::{Result, Store, StoreError};

/// Names the database, without any secret, so that a command that is not told of it makes no second store.
pub(crate) const NOTE_FILE: &str = "shared-store";

static SHARED: Mutex<BTreeMap<PathBuf, Address>> = Mutex::new(BTreeMap::new());

impl Store {
    /// From now on, for this program, the store of `folder` is the PostgreSQL database at `url`.
    pub fn share(folder: &Path, url: &str) -> Result<()> {
        let address = Address::parse(url)?;
        SHARED.lock().unwrap_or_else(PoisonError::into_inner).insert(folder.to_owned(), address);
        Ok(())
    }

    /// Whether the folder's store is its own SQLite file.
    pub fn is_file(folder: &Path) -> bool {
        address_of(folder).is_none()
    }

    /// What a message calls the place of the folder's store.
    pub fn place_of(folder: &Path) -> String {
        address_of(folder).map_or_else(|| folder.display().to_string(), |address| address.to_string())
    }

    /// True once after each time that it has connected, when the database may no longer be as it was.
    pub fn has_just_connected(&self) -> bool {
        self.connection.postgres().is_some_and(|database| database.has_just_connected())
    }

    /// Whether other machines may write to it.
    pub fn is_shared(&self) -> bool {
        self.connection.postgres().is_some()
    }
}

pub(crate) fn address_of(folder: &Path) -> Option<Address> {
    SHARED.lock().unwrap_or_else(PoisonError::into_inner).get(folder).cloned()
}

/// The folder must exist.
pub(crate) fn open(folder: &Path, connection: Connection, address: &Address) -> Result<Store> {
    let (store, path) = (Store::migrated(connection, Some(folder.to_owned()), None)?, folder.join(NOTE_FILE));
    let note = format!("{address}\n");
    if !fs::read_to_string(&path).is_ok_and(|present| present == note) {
        fs::write(&path, note).map_err(|cause| StoreError::File { path, cause })?;
    }
    Ok(store)
}

/// A folder that has been used with a database takes no store of its own, and starts none in another database.
pub(crate) fn refuse_unless_at(folder: &Path, address: Option<&Address>) -> Result<()> {
    let path = folder.join(NOTE_FILE);
    let Ok(noted) = fs::read_to_string(&path) else { return Ok(()) };
    let advice = match address.map(Address::to_string) {
        Some(address) if address == noted.trim() => return Ok(()),
        Some(address) => format!("{address} holds no catalogue"),
        None => "give --store, or set CARREL_STORE".to_owned(),
    };
    Err(StoreError::Refused(format!(
        "the store of {} is in {}; {advice}. To part the folder from that database, remove {}",
        folder.display(),
        noted.trim(),
        path.display()
    )))
}
