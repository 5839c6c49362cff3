//! Makes a record of each row of a spreadsheet.

use std::cell::Cell;
use std::collections::HashSet;
use std::str::FromStr;

use super::table::{Row, Table, heading_key};
use super::unpack::Part;
use super::{Event, Options, ReadError, Repairs, Sink};
use crate::brief::{Brief, Element, LOCAL_TAG};
use crate::identity;

const ADVICE: &str = "say what its columns hold, as in --map 'HEADING=title'";

/// What the column with one heading holds: `Buchtitel=title`, `Donor=541a` or `Row=ignore`.
#[derive(Clone, Debug)]
pub struct ColumnMap {
    heading: String,
    as_typed: String,
    /// `None` leaves the column out.
    element: Option<Element>,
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

pub(super) fn read(part: Part<'_>, options: &Options, sink: &mut Sink<'_>) -> Result<(), ReadError> {
    let mapped = |heading: &str| {
        options.columns.iter().find(|map| map.heading == heading_key(heading)).map(|map| map.element.clone())
    };
    let known = |heading: &str| mapped(heading).or_else(|| Element::from_heading(heading).map(Some));
    let weight = |heading: &str| {
        known(heading).map_or(0, |element| if element == Some(Element::Title) { 2 } else { 1 })
    };
    let table = Table { heading_weight: &weight, advice: ADVICE };
    let mut control_numbers = HashSet::new();
    // For each column, and whether it is still to be reported as unknown.
    let mut columns: Vec<(Option<Element>, Cell<bool>)> = Vec::new();
    table.read_part(part, sink, &mut |row: Row<'_>, sink: &mut Sink<'_>| {
        if row.is_first {
            columns.clear();
        }
        for (number, heading) in row.headings.iter().enumerate().skip(columns.len()) {
            let name = if heading.is_empty() { format!("column {}", number + 1) } else { heading.replace('_', " ").to_lowercase() };
            let known = known(heading).or_else(|| mapped(&name));
            columns.push((known.clone().unwrap_or(Some(Element::Other(name))), Cell::new(known.is_none())));
        }
        if row.is_first {
            header_warnings(&row, &columns, options).into_iter().try_for_each(|message| sink(Event::Warning { place: None, message }))?;
        }
        let mut brief = Brief::default();
        for (((element, is_unreported), cell), heading) in columns.iter().zip(row.cells).zip(row.headings) {
            let Some(element) = element.as_ref().filter(|_| !cell.is_empty()) else { continue };
            if let (Element::Other(name), true) = (element, is_unreported.replace(false)) {
                let heading = if heading.is_empty() { name } else { heading };
                let message = format!("the column \"{heading}\" is not known, and is kept in field {LOCAL_TAG}; --map '{heading}=FIELD' says what it holds");
                sink(Event::Warning { place: None, message })?;
            }
            brief.push_cell(element, cell);
        }
        let mut repairs = Repairs::default();
        let control_number = brief.joined(Element::ControlNumber, " ");
        if !control_number.is_empty() && !control_numbers.insert(identity::key_of_control_number(&control_number)) {
            repairs.note("an earlier row has the same control number, and this one replaces it; list a title's barcodes in one cell");
        }
        let parsed = if brief.is_empty() { Err("it has text only in columns that are ignored".to_owned()) } else { brief.to_record(&mut repairs) };
        sink(repairs.into_event(row.place, parsed, row.bytes))
    })
}

fn header_warnings(
    row: &Row<'_>,
    columns: &[(Option<Element>, Cell<bool>)],
    options: &Options,
) -> Vec<String> {
    let is_used = |map: &&ColumnMap| {
        row.headings.iter().any(|heading| heading_key(heading) == map.heading)
            || map.heading.starts_with("column")
    };
    let unused = options.columns.iter().filter(|map| !is_used(map)).map(|map| {
        format!("--map '{}' is not used: it must name a heading of this sheet and a field", map.as_typed)
    });
    let has_title =
        columns.iter().any(|(element, _)| matches!(element, Some(Element::Title | Element::Subfield(..))));
    unused.chain((!has_title).then(|| format!("no column holds the title; {ADVICE}"))).collect()
}
