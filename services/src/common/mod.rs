//! What all the services use.

pub(crate) mod clock;
pub(crate) mod error;
pub(crate) mod idempotency;
pub(crate) mod input;
pub mod links;
pub(crate) mod sheet;
pub(crate) mod unit_of_work;

/// With a byte-order mark for Excel, and no cell that a spreadsheet would take for a formula.
pub(crate) fn csv_file(
    heads: &[&str],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> crate::Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer("\u{FEFF}".as_bytes().to_vec());
    let cell = |text: String| {
        if text.parse::<f64>().is_ok() { text } else { carrel_record::formats::write::as_text(text) }
    };
    table.write_record(heads).map_err(std::io::Error::from)?;
    for row in rows {
        table.write_record(row.into_iter().map(cell)).map_err(std::io::Error::from)?;
    }
    Ok(table.into_inner().map_err(|error| error.into_error())?)
}
