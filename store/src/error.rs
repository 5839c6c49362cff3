use std::io;
use std::path::PathBuf;

use crate::RecordId;
use crate::db::supervision::Interruption;

/// With a [`StoreError`], unless another is named.
pub type Result<T, E = StoreError> = std::result::Result<T, E>;

/// Why the store did not do what it was asked.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    /// The data folder cannot be made, read or locked.
    #[error("cannot use the data folder {}: {cause}", path.display())]
    Folder {
        /// Which folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file cannot be read or written.
    #[error("cannot use {}: {cause}", path.display())]
    File {
        /// Which file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// `carrel.toml` has a mistake.
    #[error(transparent)]
    Settings(#[from] carrel_config::SettingsError),
    /// A later release has migrated it.
    #[error("the store was written by a newer Carrel (format {found}; this one knows up to {known})")]
    TooNew {
        /// The store's format.
        found: i64,
        /// The latest that this program knows.
        known: i64,
    },
    /// The PostgreSQL address cannot be read.
    #[error("the address of the store is wrong: {0}")]
    Address(String),
    /// It may answer again later.
    #[error("cannot reach the store: {0}")]
    Unreachable(String),
    /// After these three, too.
    #[error("the store is busy with other work, and this was not done; try again in a while")]
    Busy,
    /// The work was stopped.
    #[error(transparent)]
    Interrupted(Interruption),
    /// The disk has no room.
    #[error("the disk that holds the store is full, and the last change was not saved")]
    Full,
    /// No fault: nothing has been changed.
    #[error("{0}")]
    Refused(String),
    /// With what is wrong.
    #[error("the store is damaged: {0}; `carrel restore FILE --force` brings a backup back")]
    Damaged(String),
    /// It fails its checksum, or cannot be unpacked.
    #[error("record #{0} is damaged in the store; `carrel check --repair` can bring it back")]
    DamagedRecord(RecordId),
    /// Any other fault of the database.
    #[error("the store failed: {0}")]
    Database(String),
    /// zstd failed.
    #[error("cannot compress a record: {0}")]
    Compression(io::Error),
}
