//! Makes a record of each row of a spreadsheet.

mod cells;
mod column_map;
mod columns;
mod programs;

use super::table::{Judge, Row, Table};
use super::unpack::Part;
use super::{Event, Options, ReadError, Repairs, Sink};
use crate::ExportId;
use crate::bibliographic::identifiers;
use crate::formats::brief::{Brief, Element, LOCAL_TAG};
use crate::formats::cells::heading_key;
pub(super) use cells::inverted_by_initials;
pub use column_map::ColumnMap;
use columns::Columns;

const ADVICE: &str =
    "say what its columns hold, as in --map 'HEADING=title', or without a header --map 'column 1=title'";
/// A column whose cells have this many letters on average may hold titles.
const FEWEST_LETTERS_OF_TITLES: usize = 5;

pub(super) fn read(part: Part<'_>, options: &Options, sink: &mut Sink<'_>) -> Result<(), ReadError> {
    let weight = |heading: &str| {
        let mapped = options
            .columns
            .iter()
            .find(|map| map.heading == heading_key(heading))
            .map(|map| map.element.clone());
        match mapped.or_else(|| Element::from_heading(heading).map(Some)) {
            Some(Some(Element::Title)) => 2,
            known => usize::from(known.is_some() || programs::is_sign(heading)),
        }
    };
    let mut columns = Columns::default();
    Table::new(&weight, ADVICE).judged_by(options).read_part(part, sink, &mut |row: Row<'_>, sink: &mut Sink<'_>| {
        let mut warn = |place, message| sink(Event::Warning { place, message });
        if row.is_first || row.headings.len() > columns.all.len() {
            let reported = if row.is_first { Vec::new() } else { columns.all.iter().map(|column| column.is_unknown).collect() };
            columns = Columns::of(row.headings, row.sample, options);
            columns.all.iter_mut().zip(reported).for_each(|(column, is_unknown)| column.is_unknown = is_unknown);
        }
        if row.is_first {
            header_warnings(&row, &columns, options).into_iter().try_for_each(|message| warn(None, message))?;
        }
        if cells::is_total(&columns, row.cells) {
            return warn(Some(row.place), "the row of totals was passed over".to_owned());
        }
        for (column, _) in columns.all.iter_mut().zip(row.cells).filter(|(_, cell)| !cell.is_empty()) {
            if std::mem::take(&mut column.is_unknown) {
                let heading = &column.heading;
                warn(None, format!("the column \"{heading}\" is not known, and is kept in field {LOCAL_TAG}; --map '{heading}=FIELD' says what it holds"))?;
            }
        }
        let mut repairs = Repairs::default();
        let brief = cells::described(&columns, row.cells, &mut repairs);
        let parsed = if brief.is_empty() { Err("it has text only in columns that are ignored".to_owned()) } else { brief.to_record(&mut repairs) };
        let mut event = repairs.into_event(row.place, parsed, row.bytes);
        if let Event::Record { export_id, .. } = &mut event {
            *export_id = export_id_in(&brief);
        }
        sink(event)
    })
}

fn export_id_in(brief: &Brief) -> Option<ExportId> {
    brief.all(Element::ExportId).find_map(ExportId::read)
}

fn header_warnings(row: &Row<'_>, columns: &Columns, options: &Options) -> Vec<String> {
    let is_used = |map: &&ColumnMap| {
        row.headings.iter().any(|heading| heading_key(heading) == map.heading)
            || map.heading.starts_with("column")
    };
    let unused = options.columns.iter().filter(|map| !is_used(map)).map(|map| {
        format!("--map '{}' is not used: it must name a heading of this sheet and a field", map.as_typed)
    });
    let lacks_titles = !columns.has_title() && columns.all.iter().any(|column| column.is_unknown);
    unused.chain(lacks_titles.then(|| format!("no column holds the title; {ADVICE}"))).collect()
}

impl Judge for Options {
    fn implied_headings(&self, rows: &[Vec<String>], has_header: bool) -> Option<Vec<String>> {
        let width = rows.iter().map(Vec::len).max()?;
        let is_isbn = |row: &&Vec<String>| {
            let mut cells = row.iter().filter(|cell| !cell.is_empty());
            cells.next().is_some_and(|cell| cell.len() < 25 && identifiers::isbn(cell).is_some())
                && cells.next().is_none()
        };
        if !has_header && self.columns.iter().any(|map| map.heading.starts_with("column")) {
            return Some(vec![String::new(); width]);
        }
        if is_isbn(&&rows[0]) && 2 * rows.iter().filter(is_isbn).count() > rows.len() {
            return Some(vec![Element::Isbn.name().to_owned(); width]);
        }
        programs::slims_headings(rows)
    }

    fn fault(&self, headings: &[String], rows: &[Vec<String>]) -> Option<String> {
        let columns = Columns::of(headings, rows, self);
        if !self.needs_titles || columns.has_title() {
            return None;
        }
        let letters = |number: usize| {
            rows.iter()
                .filter_map(|row| row.get(number))
                .map(|cell| cell.matches(char::is_alphabetic).count())
                .sum::<usize>()
        };
        let unknown = columns.all.iter().enumerate().filter(|(_, column)| column.is_unknown);
        let likeliest = unknown
            .rev()
            .max_by_key(|&(number, column)| (heading_key(&column.heading).contains("tit"), letters(number)));
        let likeliest =
            likeliest.filter(|&(number, _)| letters(number) >= FEWEST_LETTERS_OF_TITLES * rows.len());
        let has_numbers = [Element::Isbn, Element::Issn, Element::CardNumber, Element::Oclc]
            .iter()
            .any(|number| columns.has(number));
        match likeliest {
            Some((_, column)) => Some(format!(
                "has no column for the title; name it, as in --map '{0}=title', or if it has none --map '{0}=ignore'",
                column.heading
            )),
            None => (!has_numbers).then(|| format!("has no column for the title; {ADVICE}")),
        }
    }
}
