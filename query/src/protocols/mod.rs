//! The languages of Z39.50 and SRU, and the result sets, scans and sorts that they ask for.

mod access;
mod clause;
pub mod cql;
mod outline;
mod pqf;
mod refusal;
mod results;
mod scan;
pub mod type1;

use crate::tree::Node;
pub use pqf::parse_pqf;
pub use refusal::{Problem, ProtocolError, Refusal};
pub use results::{ResultSet, SortField, SortKey};
pub use scan::{ScanStart, Scanned};

/// A query in any of these languages.
#[derive(Debug)]
pub struct ProtocolQuery {
    node: Node,
    /// The terms for which relevance was asked.
    ranked_by: Vec<String>,
    /// The first key counts most.
    pub order: Vec<SortKey>,
}
