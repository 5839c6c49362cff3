//! A brief description: the named values that spreadsheets and reference managers have instead of MARC.

mod element;
mod export_id;
mod from_record;
mod imprint;
mod to_record;

use crate::Record;
use crate::bibliographic::identifiers;
use crate::bibliographic::material::Material;
use crate::marc::repairs::Repairs;
pub(crate) use element::Element;
pub use export_id::ExportId;
pub(crate) use to_record::is_body;

/// The columns of an exported spreadsheet.
#[rustfmt::skip]
pub(crate) const COLUMNS: [Element; 27] = {
    use Element::*;
    [
        Category, Title, Name, Body, Editor, Edition, Place, Publisher, Year, Series, Reference, Isbn, Issn, CardNumber,
        Language, Subject, Level(1), Level(2), Level(3), Level(4), Level(5), CallNumber, Location, Barcode, Note, Url,
        ControlNumber,
    ]
};

/// Keeps what has no place in MARC, with its heading in $a and its text in $b. It is not searched.
pub(crate) const LOCAL_TAG: &str = "989";

#[derive(Default)]
pub(crate) struct Brief {
    values: Vec<(Element, String)>,
}

impl Brief {
    /// Adds one value, on one line. An empty one is left out.
    pub(crate) fn push(&mut self, element: Element, text: &str) {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        match element {
            Element::Imprint => return self.push_imprint(&text),
            Element::Format if Material::named(&text).is_some() => {
                return self.push(Element::Category, &text);
            }
            Element::Format => return self.push(Element::other("format"), &text),
            _ => {}
        }
        // Reference managers list several numbers with only a space between them.
        let number: fn(&str) -> Option<String> =
            if element == Element::Isbn { identifiers::isbn } else { identifiers::issn };
        let numbers = || text.split(' ').filter(|part| number(part).is_some());
        if matches!(element, Element::Isbn | Element::Issn) && numbers().count() > 1 {
            self.values.extend(
                numbers().map(|part| (element.clone(), part.trim_end_matches([',', ';']).to_owned())),
            );
        } else if !text.is_empty() {
            self.values.push((element, text));
        }
    }

    /// Adds the values of a cell, which may list several.
    pub(crate) fn push_cell(&mut self, element: &Element, cell: &str) {
        let is_list_of_codes =
            || cell.split(',').all(|part| part.contains(|character: char| character.is_ascii_digit()));
        let separators: &[char] = match element {
            Element::Isbn | Element::Issn | Element::Barcode if !to_record::is_scientific(cell) => {
                &[';', '|', '\n', ',']
            }
            Element::Level(_) if is_list_of_codes() => &[';', '|', '\n', ','],
            Element::Language => &[';', '|', '\n', ',', '/'],
            Element::Name | Element::Editor | Element::Body | Element::Subject | Element::Level(_) => {
                &[';', '|', '\n']
            }
            _ => &[],
        };
        for value in cell.split(separators) {
            let are_people = matches!(element, Element::Name | Element::Editor) && !to_record::is_body(value);
            let value = if are_people { with_semicolons(value) } else { value.to_owned() };
            value
                .split(|character| are_people && character == ';')
                .for_each(|value| self.push(element.clone(), value));
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub(crate) fn all(&self, element: Element) -> impl Iterator<Item = &str> {
        self.values.iter().filter(move |(own, _)| *own == element).map(|(_, text)| text.as_str())
    }

    pub(crate) fn has(&self, element: Element) -> bool {
        self.all(element).next().is_some()
    }

    /// For a value that a format gives in several places.
    pub(crate) fn push_new(&mut self, element: Element, text: &str) {
        if !self.all(element.clone()).any(|own| own == text.trim()) {
            self.push(element, text);
        }
    }

    /// ISBNs and ISSNs in one text, as in "03029743 (ISSN); 9780306406157 (ISBN)". Returns whether it has any.
    pub(crate) fn push_standard_numbers(&mut self, text: &str) -> bool {
        let before = self.values.len();
        for part in text.split([';', ',', '\n']) {
            match part.split(['(', '[']).next().unwrap_or_default().trim() {
                number if identifiers::isbn(number).is_some() => self.push(Element::Isbn, number),
                number if identifiers::issn(number).is_some() => self.push(Element::Issn, number),
                _ => {}
            }
        }
        self.values.len() > before
    }

    /// As our own CSV has it, which has no column for translators.
    pub(crate) fn cell(&self, element: Element) -> String {
        let translators = self.all(Element::Translator).filter(|_| element == Element::Editor);
        self.all(element.clone()).chain(translators).collect::<Vec<_>>().join("; ")
    }

    pub(crate) fn joined(&self, element: Element, between: &str) -> String {
        self.all(element).collect::<Vec<_>>().join(between)
    }
}

/// A brief record from an ISBN, or from "authors / title / year" of which only the title is needed.
pub fn from_description(text: &str) -> Option<Record> {
    let is_isbn =
        |part: &str| part.matches(char::is_alphabetic).count() <= 5 && identifiers::isbn(part).is_some();
    let (mut brief, mut parts): (_, Vec<&str>) =
        (Brief::default(), text.split(" / ").map(str::trim).collect());
    if let Some(place) = parts.iter().position(|part| is_isbn(part)) {
        brief.push(Element::Isbn, parts.remove(place));
    }
    if let [_, .., year] = parts[..]
        && year.len() == 4
        && parts.len() > 2
        && year.parse::<u16>().is_ok()
    {
        brief.push(Element::Year, year);
        parts.pop();
    }
    if parts.len() > 1 {
        brief.push_cell(&Element::Name, parts.remove(0));
    }
    brief.push(Element::Title, &parts.join(" / "));
    text.contains(char::is_alphanumeric).then(|| brief.to_record(&mut Repairs::default()).ok())?
}

/// A brief record from cells under the headings that a spreadsheet may have.
pub fn from_cells(cells: &[(&str, &str)]) -> Result<Record, String> {
    let mut brief = Brief::default();
    for (heading, cell) in cells {
        brief.push_cell(&Element::from_heading(heading).ok_or(format!("\"{heading}\" is no field"))?, cell);
    }
    brief.to_record(&mut Repairs::default())
}

/// The record that a description's row in our own CSV gives.
pub(crate) fn exported_row(described: &Brief) -> Result<Record, String> {
    let mut brief = Brief::default();
    COLUMNS.iter().for_each(|element| brief.push_cell(element, &described.cell(element.clone())));
    brief.to_record(&mut Repairs::default())
}

/// Separates the names of "Smith, J., Jones, K. & Lee, M."
fn with_semicolons(names: &str) -> String {
    let names = names.replace(", and ", ";").replace(", & ", ";").replace(" and ", ";").replace(" & ", ";");
    let starts_name = |rest: &str| rest.split(';').next().is_some_and(|name| name.contains(','));
    let mut parts = names.split("., ");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |names, rest| names + if starts_name(rest) { ".;" } else { "., " } + rest)
}
