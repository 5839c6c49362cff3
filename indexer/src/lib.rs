//! Loads files into the store, and keeps the tantivy index level with the store's change log.

mod check;
mod checked_directory;
mod document;
mod error;
mod filing;
mod folder;
mod follower;
mod headings;
mod impact;
mod keeper;
mod lexicon;
pub mod load;
mod mapping;
mod routine;
mod rows;
mod schema;
mod search_index;
mod segment_headings;
mod shelves;
mod snapshot;
mod tokenizer;
mod word_filter;
mod writing;

pub use check::{Findings, check};
pub use document::STAFF_ONLY;
pub use error::{IndexError, Result};
pub use follower::{catch_up, rebuild};
pub use impact::{FieldMask, Impact, ranked_term};
pub use keeper::Keeper;
pub use lexicon::{Heading, Lexicon, Place};
pub use routine::{Bell, Routine};
pub use rows::{Sketch, TitleRow};
pub use schema::{EDGE, IndexField};
pub use search_index::SearchIndex;
pub use shelves::EmptyShelves;
pub use snapshot::{Segment, Snapshot};
