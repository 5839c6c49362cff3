//! Parses requests into one query tree and runs it.

mod browse;
mod catalogue;
mod criteria;
mod error;
mod find;
pub mod protocols;
mod run;
mod search;
mod session;
mod tree;
mod wanted;
pub mod wording;

pub use browse::{BrowseEntry, BrowsePage};
pub use catalogue::{Catalogue, Found, Hit, Title};
pub use criteria::form_request;
pub use error::{Mistake, QueryError, Result};
pub use find::command::{Display, Paging};
pub use find::{HELP, MAX_REQUEST_CHARACTERS, parse_request};
pub use search::{
    Changes, Decade, Explanation, Facet, FacetValue, HitScore, RankedHit, Recent, Results, Role, Search,
    Sort, Suggestion,
};
pub use session::{Reply, SavedSession, Session, Step};
pub use tree::Query;
pub use wanted::{Like, Wanted};
