//! Parses queries into one query tree and runs it.

mod browse;
mod catalogue;
mod criteria;
mod error;
mod exec;
mod explore;
mod find;
mod headings;
pub mod protocols;
mod saved_query;
mod search;
mod series;
mod session;
mod simd;
mod tree;
pub mod wording;

pub use browse::{BrowseEntry, BrowsePage};
pub use catalogue::{Catalogue, Found, Hit, Title};
pub use criteria::form_query;
pub use error::{Mistake, QueryError, Result};
pub use explore::{ChosenTerm, Exploration, Level};
pub use find::command::{Display, Paging};
pub use find::{HELP, MAX_QUERY_CHARACTERS};
pub use headings::{CountedHeading, HeadingEntry, Relatives};
pub use saved_query::{Like, SavedQuery};
pub use search::{
    Changes, Decade, Explanation, Facet, FacetPage, FacetValue, FacetWindow, Highlighter, HitScore,
    MarkedText, Neighbour, RankedHit, Recent, Results, Role, Search, Sort, Suggestion, TextPart,
};
pub use session::{Reply, SavedSession, Session, Step};
pub use tree::Query;
