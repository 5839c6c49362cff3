//! The library's work, a module each.

pub mod deletion;
pub mod statistics;
pub mod undo;
pub mod vocabulary;

use carrel_indexer::IndexError;
use carrel_store::{Counts, LoadId, Store, StoreError, Writer};

pub type Result<T, E = ServiceError> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum ServiceError {
    /// With the reason. Nothing has changed.
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Fault(#[from] IndexError),
}

/// A piece of work that is on record as a load, and so can be undone.
#[derive(Debug, serde::Serialize)]
pub struct Done {
    pub load: LoadId,
    #[serde(flatten)]
    pub counts: Counts,
}

impl From<StoreError> for ServiceError {
    fn from(error: StoreError) -> ServiceError {
        ServiceError::Fault(error.into())
    }
}

/// Commits a load of one transaction, and returns when searches see it.
fn finish(store: &Store, writer: Writer<'_>, counts: Counts) -> Result<Done> {
    let load = writer.load();
    writer.note_progress(counts, true)?;
    carrel_indexer::catch_up(store, writer.commit()?)?;
    Ok(Done { load, counts })
}
