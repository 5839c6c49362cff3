//! What each column of a sheet holds, by its heading and by the others.

use super::cells::{self, Syntax};
use super::programs::{self, Program};
use crate::formats::brief::Element;
use crate::formats::cells::heading_key;
use crate::formats::read::Options;

#[derive(Default)]
pub(super) struct Columns {
    pub all: Vec<Column>,
    pub program: Option<&'static Program>,
}

pub(super) struct Column {
    /// As written, or "column 3".
    pub heading: String,
    /// `None` leaves it out.
    pub element: Option<Element>,
    pub syntax: Syntax,
    /// It counts only in a row that has nothing else for its element. Otherwise it is kept as this.
    pub(crate) otherwise: Option<Element>,
    /// It goes here too.
    pub(crate) also: Option<Element>,
    /// And has not been reported as such.
    pub(crate) is_unknown: bool,
    is_mapped: bool,
}

impl Columns {
    pub(super) fn of(headings: &[String], rows: &[Vec<String>], options: &Options) -> Columns {
        let keys: Vec<String> = headings.iter().map(|heading| heading_key(heading)).collect();
        let program = programs::recognised(&keys);
        // Our own cells are read just as they were written, so that an edit can be told.
        let is_own = keys.iter().any(|key| Element::from_heading(key) == Some(Element::ExportId));
        let column = |(number, (heading, key)): (usize, (&String, &String))| {
            let numbered = format!("column {}", number + 1);
            let heading = if heading.is_empty() { numbered.clone() } else { heading.clone() };
            let mapped = options
                .columns
                .iter()
                .find(|map| map.heading == *key || map.heading == heading_key(&numbered));
            let own = program.and_then(|program| program.column(key)).filter(|_| mapped.is_none());
            let by_heading = || {
                Element::from_heading(&heading)
                    .filter(|_| program.is_none_or(|program| program.has_usual_headings))
            };
            let known = mapped
                .map(|map| map.element.clone())
                .or_else(|| own.clone().map(|(element, _)| element))
                .or_else(|| by_heading().map(Some));
            let is_unknown = known.is_none() && program.is_none();
            let element = match known {
                None | Some(Some(Element::Other(_))) => Some(kept(&heading)),
                Some(element) => element,
            };
            let sample = rows.iter().filter_map(|row| row.get(number)).map(String::as_str);
            let syntax = match (&own, &element) {
                (Some((_, syntax)), _) => *syntax,
                (_, Some(element)) if !is_own => cells::syntax_of(element, key, sample),
                _ => Syntax::Plain,
            };
            Column {
                heading,
                element,
                syntax,
                otherwise: None,
                also: None,
                is_unknown,
                is_mapped: mapped.is_some(),
            }
        };
        let mut columns =
            Columns { all: headings.iter().zip(&keys).enumerate().map(column).collect(), program };
        columns.rank(&keys);
        columns
    }

    pub(super) fn has(&self, element: &Element) -> bool {
        self.all.iter().any(|column| column.element.as_ref() == Some(element))
    }

    pub(super) fn has_title(&self) -> bool {
        self.has(&Element::Title) || self.has(&Element::at(b"245", 'a'))
    }

    /// Among columns for one element, says which give way to the others.
    fn rank(&mut self, keys: &[String]) {
        let count = |element: Element| {
            self.all.iter().filter(|column| column.element.as_ref() == Some(&element)).count()
        };
        let (dates, barcodes, call_numbers) = (
            count(Element::Year) + count(Element::Imprint),
            count(Element::Barcode),
            count(Element::CallNumber),
        );
        let has_barcodes = keys.iter().any(|key| key.contains("barcode"));
        for (column, key) in self.all.iter_mut().zip(keys).filter(|(column, _)| !column.is_mapped) {
            match column.element {
                // Beside a year, it is the day of accession.
                Some(Element::Year) if dates > 1 && key == "date" => {
                    column.element = Some(kept(&column.heading))
                }
                Some(Element::Barcode) if barcodes > 1 && has_barcodes && key.starts_with("acc") => {
                    column.otherwise = Some(kept(&column.heading))
                }
                Some(Element::CallNumber) if call_numbers > 1 => {
                    let class = match key.as_str() {
                        "lcc" | "lcclassification" => Some(Element::at(b"050", 'a')),
                        _ if key.starts_with("dewey") || key == "ddc" => Some(Element::at(b"082", 'a')),
                        _ if key.starts_with("class") => Some(Element::at(b"099", 'a')),
                        _ => None,
                    };
                    column.otherwise = Some(class.clone().unwrap_or(Element::at(b"099", 'a')));
                    column.also = class;
                }
                _ => {}
            }
        }
    }
}

fn kept(heading: &str) -> Element {
    Element::Other(heading.replace('_', " ").to_lowercase())
}
