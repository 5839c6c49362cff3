//! The released Rust interface. It has types of its own, so that the crates behind it can change.

mod catalogue;
mod error;
mod hits;
mod loading;
mod record;

pub use catalogue::Catalogue;
pub use error::{Error, ErrorKind, Result};
pub use hits::{Hit, Hits};
pub use loading::{LoadOptions, LoadReport};
pub use record::{Field, Record, RecordFile};
