use std::io;

use carrel_indexer::IndexError;
use carrel_store::StoreError;

/// With a [`QueryError`], unless another is named.
pub type Result<T, E = QueryError> = std::result::Result<T, E>;

/// Why a query has no result.
#[derive(Debug, thiserror::Error)]
pub enum QueryError {
    /// The user can mend it.
    #[error(transparent)]
    Mistake(#[from] Mistake),
    /// The index or the store failed.
    #[error(transparent)]
    Index(#[from] IndexError),
}

/// Something wrong in what the user typed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Mistake {
    /// What is wrong.
    pub message: String,
    /// How to put it right.
    pub hint: String,
    /// The byte of the line at which it stands.
    pub at: usize,
}

impl Mistake {
    /// `at` is a byte of the query's text.
    pub fn new(at: usize, message: impl Into<String>, hint: impl Into<String>) -> Mistake {
        Mistake { message: message.into(), hint: hint.into(), at }
    }
}

impl From<StoreError> for QueryError {
    fn from(error: StoreError) -> QueryError {
        QueryError::Index(error.into())
    }
}

impl From<io::Error> for QueryError {
    fn from(error: io::Error) -> QueryError {
        match error.kind() {
            io::ErrorKind::ResourceBusy => {
                Mistake::new(0, "that index is new, and is still being built", "Try again in a while.").into()
            }
            _ => QueryError::Index(error.into()),
        }
    }
}
