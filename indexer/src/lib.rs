//! Loads files into the store, and keeps the tantivy index level with the store's change log.

mod error;
pub mod load;
mod mapping;
mod read;
mod sync;
mod tables;
mod varint;
mod write;

pub use carrel_config::IndexField;
pub use error::{IndexError, Result};
pub use mapping::document::STAFF_ONLY;
pub use mapping::explain::{IndexedAs, explain};
pub use mapping::impact::{FieldMask, Impact, ranked_term};
pub use mapping::schema::EDGE;
pub use read::lexicon::{Heading, Lexicon, commonest_text};
pub use read::segment::Segment;
pub use read::segment_list::{KeyReader, SegmentList};
pub use read::shelves::EmptyShelves;
pub use read::snapshot::Snapshot;
pub use sync::check::{Findings, check};
pub use sync::follower::{catch_up, rebuild};
pub use sync::periodic_task::{PeriodicTask, Trigger};
pub use sync::refresher::IndexRefresher;
pub use sync::search_index::SearchIndex;
pub use tables::counting::Counts;
pub use tables::documents::{TitleRow, WorkNumber};
pub use tables::headings::HeadingNumber;
