//! Workbooks: .xlsx a cell at a time, and .xls and .ods a sheet at a time. Every sheet is a table of its own.

use std::fmt::Display;
use std::fs::File;
use std::io::BufReader;

use calamine::{
    Data, Dimensions, Ods, Range, Reader, SheetVisible, Sheets, Xls, XlsOptions, Xlsx, XlsxError,
};

use super::{RawRow, Sheet, Table, TakeRow, number_format};
use crate::formats::read::unpack::WorkbookFormat;
use crate::formats::read::{Event, InputPosition, MAX_RECORD_BYTES, ReadError, Sink, too_large};

/// Excel's own limit.
const MAX_COLUMNS: usize = 16_384;
/// A full .xls sheet has this many.
const MAX_XLS_CELLS: usize = 65_536 * 256;

type Workbook = Sheets<BufReader<File>>;

pub(super) fn read(
    file: File,
    format: WorkbookFormat,
    name: &str,
    table: &Table<'_>,
    sink: &mut Sink<'_>,
    take: &mut TakeRow<'_>,
) -> Result<(), ReadError> {
    let mut workbook = open(BufReader::new(file), format)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let (mut refusals, mut has_table) = (Vec::new(), false);
    for sheet in &sheets {
        if sheet.visible != SheetVisible::Visible {
            refusals.push((&sheet.name, "is hidden".to_owned()));
            continue;
        }
        if sheets.len() > 1 {
            sink(Event::Member(format!("{name} [{}]", sheet.name).trim().to_owned()))?;
        }
        match read_sheet(&mut workbook, &sheet.name, Sheet::new(table, sink, take)) {
            Ok(has_rows) => has_table |= has_rows,
            Err(ReadError::Refused(cause)) => refusals.push((&sheet.name, cause)),
            Err(error) => return Err(error),
        }
    }
    sink(Event::Member(name.to_owned()))?;
    if !has_table {
        let cause = refusals.into_iter().map(|(_, cause)| cause).find(|cause| cause != "is hidden");
        return Err(ReadError::Refused(cause.unwrap_or("is empty".to_owned())));
    }
    let warning = |(name, cause)| Event::Warning {
        place: None,
        message: format!("the sheet \"{name}\" was passed over: it {cause}"),
    };
    Ok(refusals.into_iter().map(warning).try_for_each(sink)?)
}

fn open(file: BufReader<File>, format: WorkbookFormat) -> Result<Workbook, ReadError> {
    let mut options = XlsOptions::default();
    options.max_cells = MAX_XLS_CELLS;
    let not_xls = |error| {
        ReadError::Refused(format!(
            "is an encrypted Office file, or not a sound workbook ({error}); save it as .xlsx or CSV"
        ))
    };
    match format {
        WorkbookFormat::Xlsx => Xlsx::new(file).map(Sheets::Xlsx).map_err(damaged),
        WorkbookFormat::Xls => Xls::new_with_options(file, options).map(Sheets::Xls).map_err(not_xls),
        WorkbookFormat::Ods => Ods::new(file).map(Sheets::Ods).map_err(damaged),
    }
}

fn damaged(error: impl Display) -> ReadError {
    std::io::Error::other(format!("the workbook is damaged: {error}")).into()
}

fn read_sheet(workbook: &mut Workbook, name: &str, sheet: Sheet<'_, '_, '_, '_>) -> Result<bool, ReadError> {
    let merged = match workbook {
        Sheets::Xlsx(xlsx) => xlsx.merge_cells_by_sheet_name(name).unwrap_or_default(),
        Sheets::Xls(xls) => xls.merge_cells_by_sheet_name(name).unwrap_or_default(),
        _ => Vec::new(),
    };
    let mut rows = Rows::new(sheet, merged);
    let Sheets::Xlsx(xlsx) = workbook else {
        let range: Range<Data> = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            rows.set((top + row as u32, left + column as u32), value, None)?;
        }
        return rows.finish();
    };
    let mut cells = match xlsx.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(false),
        cells => cells.map_err(damaged)?,
    };
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        rows.set(
            cell.get_position(),
            &cell.get_value().clone().into(),
            format.map(|format| format.format_code.as_str()),
        )?;
    }
    rows.finish()
}

/// Gathers cells, which come in order, into the rows of a sheet.
struct Rows<'a, 't, 's, 'r> {
    sheet: Sheet<'a, 't, 's, 'r>,
    row: SheetRow,
    /// The merged regions of several rows that have not begun, the first last.
    merged: Vec<Dimensions>,
    /// Those that have, each with its text.
    spanning: Vec<(Dimensions, String)>,
}

impl<'a, 't, 's, 'r> Rows<'a, 't, 's, 'r> {
    fn new(sheet: Sheet<'a, 't, 's, 'r>, mut merged: Vec<Dimensions>) -> Self {
        merged.retain(|region| region.end.0 > region.start.0);
        merged.sort_by_key(|region| std::cmp::Reverse(region.start.0));
        Rows { sheet, row: SheetRow::default(), merged, spanning: Vec::new() }
    }

    fn set(
        &mut self,
        (number, column): (u32, u32),
        value: &Data,
        format: Option<&str>,
    ) -> Result<(), ReadError> {
        if number != self.row.number {
            self.end_row(number)?;
        }
        self.row.set(column as usize, value, format);
        Ok(())
    }

    /// A merged cell stands for each of its rows, as a title does for its copies.
    fn end_row(&mut self, next: u32) -> Result<(), ReadError> {
        let mut row = std::mem::replace(&mut self.row, SheetRow { number: next, ..SheetRow::default() });
        self.spanning.retain(|(region, _)| region.end.0 >= row.number);
        for (region, text) in self.spanning.iter().filter(|_| row.bytes > 0).collect::<Vec<_>>() {
            row.set(region.start.1 as usize, &Data::String(text.clone()), None);
        }
        while let Some(region) = self.merged.pop_if(|region| region.start.0 <= row.number) {
            let text = row
                .cells
                .get(region.start.1 as usize)
                .filter(|text| region.start.0 == row.number && !text.is_empty());
            self.spanning.extend(
                text.filter(|_| self.spanning.len() < MAX_COLUMNS).map(|text| (region, text.clone())),
            );
        }
        self.sheet.push(row.into_raw())
    }

    fn finish(mut self) -> Result<bool, ReadError> {
        self.end_row(0)?;
        self.sheet.finish()
    }
}

#[derive(Default)]
struct SheetRow {
    number: u32,
    cells: Vec<String>,
    bytes: usize,
    warnings: Vec<String>,
}

impl SheetRow {
    fn set(&mut self, column: usize, value: &Data, format: Option<&str>) {
        let shown = |number: f64| format.and_then(|format| number_format::shown(number, format));
        let text = match value {
            _ if self.bytes > MAX_RECORD_BYTES || column >= MAX_COLUMNS => return,
            Data::Empty => return,
            Data::Error(error) => {
                return self.warnings.push(format!(
                    "the cell in column {} holds the error {error}, and was left out",
                    column + 1
                ));
            }
            Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text.clone(),
            Data::Int(number) => shown(*number as f64).unwrap_or_else(|| number.to_string()),
            // A workbook keeps 15 digits of a number, so a longer barcode has lost its last ones.
            Data::Float(number) if number.abs() >= 1e15 => format!("{number:.14E}"),
            Data::Float(number) => shown(*number).unwrap_or_else(|| number.to_string()),
            Data::Bool(truth) => truth.to_string(),
            Data::DateTime(moment) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                format!("{year:04}-{month:02}-{day:02}")
            }
        };
        self.bytes += text.len();
        self.cells.resize(self.cells.len().max(column + 1), String::new());
        self.cells[column] = text;
    }

    fn into_raw(self) -> RawRow {
        let place = InputPosition { number: 0, offset: None, line: Some(u64::from(self.number) + 1) };
        let bytes = self.cells.join("\t").into_bytes();
        RawRow {
            place,
            cells: if self.bytes > MAX_RECORD_BYTES { Err(too_large()) } else { Ok(self.cells) },
            bytes,
            warnings: self.warnings,
        }
    }
}
