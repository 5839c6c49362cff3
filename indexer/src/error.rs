use std::io;
use std::path::PathBuf;

use carrel_store::StoreError;

/// With an [`IndexError`], unless another is named.
pub type Result<T, E = IndexError> = std::result::Result<T, E>;

/// A fault in reading or writing the index.
#[derive(Debug, thiserror::Error)]
pub enum IndexError {
    /// The store failed.
    #[error(transparent)]
    Store(#[from] StoreError),
    /// Tantivy failed, or its files did.
    #[error("the index failed: {0}")]
    Tantivy(tantivy::TantivyError),
    /// A file beside the index cannot be written.
    #[error("cannot write {}: {cause}", path.display())]
    File {
        /// Which file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

impl IndexError {
    pub(crate) fn at(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> IndexError {
        move |cause| IndexError::File { path: path.into(), cause }
    }
}

impl From<tantivy::TantivyError> for IndexError {
    fn from(error: tantivy::TantivyError) -> IndexError {
        IndexError::Tantivy(error)
    }
}

impl From<io::Error> for IndexError {
    fn from(error: io::Error) -> IndexError {
        IndexError::Tantivy(error.into())
    }
}
