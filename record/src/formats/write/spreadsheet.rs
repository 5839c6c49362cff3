//! CSV, under headings that `load` knows.

use std::io;

use crate::formats::brief::{Brief, COLUMNS, Element, ExportId};

/// With a byte-order mark, without which Excel does not read UTF-8.
pub(super) fn header() -> io::Result<Vec<u8>> {
    line("\u{feff}".into(), COLUMNS.map(|element| element.name().to_owned()), Element::ExportId.name())
}

pub(super) fn row(brief: &Brief, id: ExportId) -> io::Result<Vec<u8>> {
    line(Vec::new(), COLUMNS.map(|element| as_text(brief.cell(element))), &id.to_string())
}

/// An apostrophe keeps a spreadsheet from running the cell as a formula.
pub fn as_text(cell: String) -> String {
    if cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) { format!("'{cell}") } else { cell }
}

fn line(start: Vec<u8>, cells: [String; COLUMNS.len()], last: &str) -> io::Result<Vec<u8>> {
    let mut builder = csv::WriterBuilder::new();
    // Where a semicolon is the separator, a spreadsheet would split an unquoted cell at it.
    let style = if start.is_empty() { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
    let mut writer =
        builder.terminator(csv::Terminator::CRLF).quote_style(style).buffer_capacity(1024).from_writer(start);
    writer.write_record(cells.iter().map(String::as_str).chain([last]))?;
    writer.into_inner().map_err(|error| error.into_error())
}
