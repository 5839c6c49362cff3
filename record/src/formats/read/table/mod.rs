//! Reads a table from CSV, TSV or a workbook: finds its header, and gives the rows under it.

mod delimited;
mod number_format;
mod workbook;

use std::io::{self, Read};

use super::unpack::{self, Content, Part};
use super::{Event, InputPosition, ReadError, Repairs, Sink, TextEncoding, excerpt};

/// The header is the row with most known headings among this many.
const ROWS_TO_SEARCH: usize = 30;

/// One row under a header. No cell has space at its ends, and at least one has text.
pub struct Row<'a> {
    /// Where it stands in the input.
    pub place: InputPosition,
    /// Of the table's columns, as they were typed.
    pub headings: &'a [String],
    /// As many as there are headings.
    pub cells: &'a [String],
    /// For a file of rejects.
    pub bytes: &'a [u8],
    /// Whether this is the first row under its header.
    pub is_first: bool,
    /// The first rows under the header, for what only several can show.
    pub sample: &'a [Vec<String>],
}

/// The kind of table that is expected.
pub struct Table<'a> {
    /// How strongly a cell says that its row is the header; 0 for one that is no known heading.
    heading_weight: &'a dyn Fn(&str) -> usize,
    /// Ends the message about a table in which no heading is known.
    advice: &'a str,
    judge: Option<&'a dyn Judge>,
}

/// Looks at the first rows of a sheet before any is taken.
pub(super) trait Judge {
    /// For a sheet without a header, if its columns can be told all the same.
    fn implied_headings(&self, rows: &[Vec<String>], has_header: bool) -> Option<Vec<String>>;
    /// Why the sheet is refused, if it is.
    fn fault(&self, headings: &[String], rows: &[Vec<String>]) -> Option<String>;
}

/// Takes a table's rows.
pub type TakeRow<'a> = dyn FnMut(Row<'_>, &mut Sink<'_>) -> io::Result<()> + 'a;

/// A row as it was read, or the cause for which it could not be.
struct RawRow {
    place: InputPosition,
    cells: Result<Vec<String>, String>,
    bytes: Vec<u8>,
    warnings: Vec<String>,
}

impl<'a> Table<'a> {
    /// `heading_weight` says how well a cell would do as a heading, and `advice` ends the error for a table without any.
    pub fn new(heading_weight: &'a dyn Fn(&str) -> usize, advice: &'a str) -> Table<'a> {
        Table { heading_weight, advice, judge: None }
    }

    pub(super) fn judged_by(self, judge: &'a dyn Judge) -> Table<'a> {
        Table { judge: Some(judge), ..self }
    }

    fn implied_headings(&self, rows: &[Vec<String>]) -> Option<Vec<String>> {
        let has_header = self.score(rows.first()?) > 0 || rows.iter().any(|row| self.score(row) > 1);
        self.judge?.implied_headings(rows, has_header)
    }

    /// Rows go to `take`; rejected rows and warnings go to `sink`.
    pub fn read(
        &self,
        mut input: impl Read,
        encoding: Option<TextEncoding>,
        sink: &mut Sink<'_>,
        take: &mut TakeRow<'_>,
    ) -> Result<(), ReadError> {
        unpack::each_part(&mut input, encoding, sink, &mut |part, sink| self.read_part(part, sink, take))
    }

    pub(super) fn read_part(
        &self,
        part: Part<'_>,
        sink: &mut Sink<'_>,
        take: &mut TakeRow<'_>,
    ) -> Result<(), ReadError> {
        match part.content {
            Content::Workbook(file, format) => workbook::read(file, format, part.name, self, sink, take),
            Content::Stream { head, input, encoding } => {
                delimited::read(head, input, encoding, self, sink, take)
            }
        }
    }

    fn score(&self, cells: &[String]) -> usize {
        cells.iter().filter(|cell| cell.len() < 200).map(|cell| (self.heading_weight)(cell)).sum()
    }

    fn no_header(&self, first_row: &[String]) -> String {
        let shown: Vec<String> = first_row
            .iter()
            .filter(|cell| !cell.is_empty())
            .take(8)
            .map(|cell| excerpt(cell.as_bytes()))
            .collect();
        format!("has no heading that Carrel knows (its first row has {}); {}", shown.join(", "), self.advice)
    }
}

/// Takes the rows of one sheet, holding the first ones back until it has found the header.
struct Sheet<'a, 't, 's, 'r> {
    table: &'a Table<'t>,
    sink: &'a mut Sink<'s>,
    take: &'a mut TakeRow<'r>,
    held: Vec<RawRow>,
    headings: Option<Vec<String>>,
    sample: Vec<Vec<String>>,
    count: u64,
    has_taken: bool,
}

impl<'a, 't, 's, 'r> Sheet<'a, 't, 's, 'r> {
    fn new(table: &'a Table<'t>, sink: &'a mut Sink<'s>, take: &'a mut TakeRow<'r>) -> Self {
        Sheet {
            table,
            sink,
            take,
            held: Vec::new(),
            headings: None,
            sample: Vec::new(),
            count: 0,
            has_taken: false,
        }
    }

    fn push(&mut self, mut row: RawRow) -> Result<(), ReadError> {
        if let Ok(cells) = &mut row.cells {
            cells.iter_mut().for_each(|cell| *cell = tidy(cell));
            if cells.iter().all(String::is_empty) {
                return Ok(());
            }
        }
        if self.headings.is_some() {
            return Ok(self.pass_on(row)?);
        }
        self.held.push(row);
        if self.held.len() == ROWS_TO_SEARCH { self.find_header() } else { Ok(()) }
    }

    /// Returns whether the sheet had anything in it.
    fn finish(mut self) -> Result<bool, ReadError> {
        if !self.held.is_empty() {
            self.find_header()?;
        }
        if self.headings.is_some() && self.count == 0 {
            (self.sink)(Event::Warning { place: None, message: "it has a header, but no rows".to_owned() })?;
        }
        Ok(self.headings.is_some())
    }

    fn find_header(&mut self) -> Result<(), ReadError> {
        let mut rows: Vec<Vec<String>> =
            self.held.iter().map(|row| row.cells.clone().unwrap_or_default()).collect();
        let scores = rows.iter().map(|row| self.table.score(row)).enumerate();
        let best = scores.rev().max_by_key(|&(_, score)| score).filter(|&(_, score)| score > 0);
        let (headings, first) = match (self.table.implied_headings(&rows), best) {
            (Some(headings), _) => (headings, 0),
            (None, Some((header, _))) => (rows[header].clone(), header + 1),
            (None, None) => return Err(ReadError::Refused(self.table.no_header(&rows[0]))),
        };
        self.sample = rows.split_off(first);
        if let Some(fault) = self.table.judge.and_then(|judge| judge.fault(&headings, &self.sample)) {
            return Err(ReadError::Refused(fault));
        }
        self.headings = Some(headings);
        let mut rows = std::mem::take(&mut self.held).into_iter();
        for (number, row) in rows.by_ref().take(first).enumerate() {
            let skipped = (number + 1 < first).then(|| {
                format!("the row {} above the header was passed over", excerpt(row.bytes.trim_ascii()))
            });
            for message in row.warnings.into_iter().chain(skipped) {
                (self.sink)(Event::Warning { place: None, message })?;
            }
        }
        Ok(rows.try_for_each(|row| self.pass_on(row))?)
    }

    fn pass_on(&mut self, RawRow { place, cells, bytes, warnings }: RawRow) -> io::Result<()> {
        let headings = self.headings.as_deref().unwrap_or_default();
        // Joined files and printed lists repeat the header, and so do its merged cells.
        let is_header = |cells: &Vec<String>| {
            let repeated = cells
                .iter()
                .zip(headings)
                .filter(|(cell, heading)| !cell.is_empty() && cell == heading)
                .count();
            cells == headings
                || (repeated > 1 && 2 * repeated >= cells.iter().filter(|cell| !cell.is_empty()).count())
        };
        if cells.as_ref().is_ok_and(is_header) {
            return Ok(());
        }
        self.count += 1;
        let place = InputPosition { number: self.count, ..place };
        warnings
            .into_iter()
            .try_for_each(|message| (self.sink)(Event::Warning { place: Some(place), message }))?;
        let cells = cells.and_then(|mut cells| {
            let used = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
            cells.resize(used.max(headings.len()), String::new());
            if used <= headings.len() || place.offset.is_none() {
                return Ok(cells);
            }
            Err(format!(
                "it has {used} cells under {} headings; a cell with the separator in it needs quotes",
                headings.len()
            ))
        });
        match cells {
            Ok(cells) => {
                // In a workbook, cells beyond the header are just columns without a heading.
                let mut wider = Vec::new();
                if cells.len() > headings.len() {
                    wider = headings.to_vec();
                    wider.resize(cells.len(), String::new());
                }
                let headings = if wider.is_empty() { headings } else { &wider };
                let is_first = !std::mem::replace(&mut self.has_taken, true);
                (self.take)(
                    Row { place, headings, cells: &cells, bytes: &bytes, is_first, sample: &self.sample },
                    self.sink,
                )
            }
            Err(cause) => (self.sink)(Repairs::default().into_event(place, Err(cause), &bytes)),
        }
    }
}

/// Takes off space, and the guards that keep a spreadsheet from reading text as a number or formula.
fn tidy(cell: &str) -> String {
    let cell = cell.trim_matches(|character: char| {
        character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
    });
    let unguarded =
        cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|inner| !inner.contains('"'));
    let unmarked = || {
        cell.strip_prefix('\'').filter(|rest| {
            rest.starts_with(['=', '+', '-', '@']) || rest.bytes().all(|byte| byte.is_ascii_digit())
        })
    };
    unguarded
        .or_else(unmarked)
        .unwrap_or(cell)
        .replace("\r\n", "\n")
        .replace(['\r'], "\n")
        .replace('\u{a0}', " ")
}
