//! What the user says that a column holds.

use std::str::FromStr;

use crate::formats::brief::Element;
use crate::formats::cells::heading_key;

/// What the column with one heading holds: `Buchtitel=title`, `Donor=541a` or `Row=ignore`.
#[derive(Clone, Debug)]
pub struct ColumnMap {
    pub(in crate::formats::read) heading: String,
    pub(in crate::formats::read) as_typed: String,
    /// `None` leaves the column out.
    pub(in crate::formats::read) element: Option<Element>,
}

impl FromStr for ColumnMap {
    type Err = String;

    fn from_str(text: &str) -> Result<ColumnMap, String> {
        let (left, right) =
            text.rsplit_once('=').ok_or("write it as HEADING=FIELD, as in 'Buchtitel=title'")?;
        let element = |name: &str| match heading_key(name).as_str() {
            "ignore" | "skip" => Some(None),
            _ => Element::from_heading(name).or_else(|| Element::from_subfield(name.trim())).map(Some),
        };
        // People write it either way round.
        let (heading, element) = element(right)
            .map(|element| (left, element))
            .or_else(|| Some((right, element(left)?)))
            .ok_or_else(|| {
                format!(
                    "\"{right}\" is not a field; give a subfield such as 590a, ignore, or one of: {}",
                    Element::names().collect::<Vec<_>>().join(", ")
                )
            })?;
        Ok(ColumnMap { heading: heading_key(heading), as_typed: text.to_owned(), element })
    }
}
