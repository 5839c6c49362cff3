//! Parses requests into one query tree and runs it.

mod catalogue;
mod criteria;
mod error;
mod find;
mod run;
mod session;
mod tree;

pub use catalogue::{Catalogue, Found, Hit};
pub use error::{Mistake, QueryError, Result};
pub use find::command::{Display, Paging};
pub use find::{MAX_REQUEST_CHARACTERS, parse_request};
pub use session::{Reply, Session, Step};
pub use tree::Query;
