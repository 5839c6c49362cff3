use std::io;

use carrel_indexer::IndexError;
use carrel_query::{Mistake, QueryError};
use carrel_store::StoreError;

use crate::matching::Candidate;

/// With a [`ServiceError`], unless another is named.
pub type Result<T, E = ServiceError> = std::result::Result<T, E>;

/// After any but a fault, nothing has changed.
#[derive(Debug, thiserror::Error)]
pub enum ServiceError {
    /// With the reason.
    #[error("{0}")]
    Refused(String),
    /// With what was sought, as in "record 12".
    #[error("there is no {0}")]
    NotFound(String),
    /// The library's records that a query may be for, the likeliest first.
    #[error("the library seems to have this already, or to have it on order{}", first_of(.0))]
    Duplicates(Vec<Candidate>),
    /// It may be tried again later.
    #[error("{0}")]
    TooMany(String),
    /// A query that the user can mend.
    #[error(transparent)]
    Mistake(#[from] Mistake),
    /// The store or the index failed.
    #[error(transparent)]
    Fault(#[from] IndexError),
    /// Another file failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

fn first_of(candidates: &[Candidate]) -> String {
    candidates
        .first()
        .map(|Candidate { hit, .. }| format!(": #{}, {}", hit.id, hit.title))
        .unwrap_or_default()
}

impl ServiceError {
    /// Whether something failed, as against being refused.
    pub fn is_fault(&self) -> bool {
        matches!(self, ServiceError::Fault(_) | ServiceError::Io(_))
    }

    /// Whether it is only that the store cannot be reached now, or is busy.
    pub fn is_passing(&self) -> bool {
        matches!(self.store_fault(), Some(StoreError::Unreachable(_) | StoreError::Busy))
    }

    /// The store's own error, if it is the cause.
    pub fn store_fault(&self) -> Option<&StoreError> {
        if let ServiceError::Fault(IndexError::Store(fault)) = self { Some(fault) } else { None }
    }

    pub(crate) fn at(path: &std::path::Path) -> impl Fn(io::Error) -> ServiceError {
        move |cause| io::Error::new(cause.kind(), format!("cannot use {}: {cause}", path.display())).into()
    }
}

impl From<StoreError> for ServiceError {
    fn from(error: StoreError) -> ServiceError {
        match error {
            StoreError::Refused(reason) => ServiceError::Refused(reason),
            fault => ServiceError::Fault(fault.into()),
        }
    }
}

impl From<QueryError> for ServiceError {
    fn from(error: QueryError) -> ServiceError {
        match error {
            QueryError::Mistake(mistake) => mistake.into(),
            QueryError::Index(fault) => fault.into(),
        }
    }
}
