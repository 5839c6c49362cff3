use std::io;
use std::path::PathBuf;

use crate::RecordId;
use crate::db::supervision::Interruption;

pub type Result<T, E = StoreError> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot use the data folder {}: {cause}", path.display())]
    Folder { path: PathBuf, cause: io::Error },
    #[error("cannot use {}: {cause}", path.display())]
    File { path: PathBuf, cause: io::Error },
    #[error(transparent)]
    Settings(#[from] carrel_config::SettingsError),
    #[error("the store was written by a newer Carrel (format {found}; this one knows up to {known})")]
    TooNew { found: i64, known: i64 },
    #[error("the address of the store is wrong: {0}")]
    Address(String),
    /// It may answer again later.
    #[error("cannot reach the store: {0}")]
    Unreachable(String),
    /// After these three, too.
    #[error("the store is busy with other work, and this was not done; try again in a while")]
    Busy,
    #[error(transparent)]
    Interrupted(Interruption),
    #[error("the disk that holds the store is full, and the last change was not saved")]
    Full,
    /// No fault: nothing has been changed.
    #[error("{0}")]
    Refused(String),
    #[error("the store is damaged: {0}; `carrel restore FILE --force` brings a backup back")]
    Damaged(String),
    #[error("record #{0} is damaged in the store; `carrel check --repair` can bring it back")]
    DamagedRecord(RecordId),
    #[error("the store failed: {0}")]
    Database(String),
    #[error("cannot compress a record: {0}")]
    Compression(io::Error),
}
