use std::fmt;

use carrel_query::QueryError;

/// With an [`Error`], unless another is named.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something was not done. Its text names the cause.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// Who can put an [`Error`] right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The query has a mistake. The text ends with a hint for whoever typed it.
    Query,
    /// The caller asked for what cannot be done, such as to load a file that is not there.
    Refused,
    /// The settings, the store or the index cannot be used.
    Fault,
}

impl Error {
    /// Who can put it right.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, message: message.into() }
    }

    pub(super) fn fault(cause: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Fault, cause.to_string())
    }

    pub(super) fn of_query(error: QueryError) -> Error {
        match error {
            QueryError::Mistake(mistake) => {
                Error::new(ErrorKind::Query, format!("{}. {}", mistake.message, mistake.hint))
            }
            fault => Error::fault(fault),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
