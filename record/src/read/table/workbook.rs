//! .xlsx workbooks, a cell at a time. Every sheet is a table of its own.

use std::fs::File;
use std::io::BufReader;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::{RawRow, Sheet, Table, TakeRow};
use crate::read::{Event, MAX_RECORD_BYTES, Place, ReadError, Sink, too_large};

/// Excel's own limit.
const MAX_COLUMNS: usize = 16_384;

pub(super) fn read(
    file: File,
    name: &str,
    table: &Table<'_>,
    sink: &mut Sink<'_>,
    take: &mut TakeRow<'_>,
) -> Result<(), ReadError> {
    let mut workbook = Xlsx::new(BufReader::new(file)).map_err(damaged)?;
    let names = workbook.sheet_names();
    let mut refusals = Vec::new();
    let mut has_table = false;
    for sheet_name in &names {
        if names.len() > 1 {
            sink(Event::Member(format!("{name} [{sheet_name}]").trim().to_owned()))?;
        }
        match read_sheet(&mut workbook, sheet_name, Sheet::new(table, sink, take)) {
            Ok(has_rows) => has_table |= has_rows,
            Err(ReadError::Refused(cause)) => refusals.push((sheet_name, cause)),
            Err(error) => return Err(error),
        }
    }
    sink(Event::Member(name.to_owned()))?;
    if !has_table {
        return Err(ReadError::Refused(
            refusals.into_iter().next().map_or("is empty".to_owned(), |(_, cause)| cause),
        ));
    }
    let warning = |(name, cause)| Event::Warning {
        place: None,
        message: format!("the sheet \"{name}\" was passed over: it {cause}"),
    };
    Ok(refusals.into_iter().map(warning).try_for_each(sink)?)
}

fn damaged(error: XlsxError) -> ReadError {
    std::io::Error::other(format!("the workbook is damaged: {error}")).into()
}

fn read_sheet(
    workbook: &mut Xlsx<BufReader<File>>,
    name: &str,
    mut sheet: Sheet<'_, '_, '_, '_>,
) -> Result<bool, ReadError> {
    let mut cells = match workbook.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(false),
        cells => cells.map_err(damaged)?,
    };
    let mut row = SheetRow::default();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (number, column) = cell.get_position();
        if number != row.number {
            sheet.push(std::mem::replace(&mut row, SheetRow { number, ..SheetRow::default() }).into_raw())?;
        }
        row.set(column as usize, cell.get_value());
    }
    sheet.push(row.into_raw())?;
    sheet.finish()
}

#[derive(Default)]
struct SheetRow {
    number: u32,
    cells: Vec<String>,
    bytes: usize,
    warnings: Vec<String>,
}

impl SheetRow {
    fn set(&mut self, column: usize, value: &DataRef<'_>) {
        let text = match value {
            _ if self.bytes > MAX_RECORD_BYTES || column >= MAX_COLUMNS => return,
            DataRef::Empty => return,
            DataRef::Error(error) => {
                return self.warnings.push(format!(
                    "the cell in column {} holds the error {error}, and was left out",
                    column + 1
                ));
            }
            DataRef::SharedString(text) => (*text).to_owned(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
            DataRef::Int(number) => number.to_string(),
            // A workbook keeps 15 digits of a number, so a longer barcode has lost its last ones.
            DataRef::Float(number) if number.abs() >= 1e15 => format!("{number:.14E}"),
            DataRef::Float(number) => number.to_string(),
            DataRef::Bool(truth) => truth.to_string(),
            DataRef::DateTime(moment) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                format!("{year:04}-{month:02}-{day:02}")
            }
        };
        self.bytes += text.len();
        self.cells.resize(self.cells.len().max(column + 1), String::new());
        self.cells[column] = text;
    }

    fn into_raw(self) -> RawRow {
        let place = Place { number: 0, offset: None, line: Some(u64::from(self.number) + 1) };
        let bytes = self.cells.join("\t").into_bytes();
        RawRow {
            place,
            cells: if self.bytes > MAX_RECORD_BYTES { Err(too_large()) } else { Ok(self.cells) },
            bytes,
            warnings: self.warnings,
        }
    }
}
