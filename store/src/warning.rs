//! Faults that work goes on in spite of. Its user is told of them beside the answer.

use std::sync::OnceLock;

use crate::db::supervision;
use crate::{RecordId, Result, StoreError};

/// A fault that did not stop the work.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
pub enum Warning {
    /// It was left out.
    #[error(
        "record #{0} is damaged in the store and was left out; `carrel check --repair` can bring it back"
    )]
    DamagedRecord(RecordId),
    /// These three have the cause.
    #[error("a backup was passed over: {0}")]
    SkippedBackup(String),
    /// A write is stored but not yet searchable, for this cause.
    #[error("the change is saved, but searches will not show it until the index can be written: {0}")]
    NotIndexed(String),
    /// A search read an older snapshot, for this cause.
    #[error("searches lack the latest changes until the index can be written: {0}")]
    StaleIndex(String),
}

static HANDLER: OnceLock<fn(&Warning)> = OnceLock::new();

impl Warning {
    /// For all threads of the program. The first handler stays.
    pub fn set_handler(handler: fn(&Warning)) {
        HANDLER.get_or_init(|| handler);
    }

    /// Tells the program's handler, and whoever supervises this thread.
    pub fn report(self) {
        HANDLER.get().inspect(|handler| handler(&self));
        supervision::supervisor().inspect(|supervisor| supervisor.warn(&self));
    }
}

/// `None`, with a warning, where a record is damaged.
pub fn skip_damaged<T>(read: Result<T>) -> Result<Option<T>> {
    match read {
        Err(StoreError::DamagedRecord(id)) => {
            Warning::DamagedRecord(id).report();
            Ok(None)
        }
        read => read.map(Some),
    }
}
