//! Writes records in the formats that other systems read.

mod citation;
mod csl;
mod embedded;
mod format;
mod iso2709;
mod mrk;
mod reference_managers;
mod spreadsheet;
mod structured;

use std::io::{self, Write};

use crate::formats::brief::{Brief, ExportId};
use crate::systems::Layout;
use crate::{Kind, Record};
use citation::Citation;
pub use csl::csl_item;
pub use embedded::{context_object, linked_data, page_tags};
pub use format::Format;
pub use iso2709::{TooLong, iso2709, iso2709_in_marc8};
pub(crate) use mrk::lines as mrk_lines;
pub use spreadsheet::as_text;
pub(crate) use structured::CHARACTER_INSTRUCTION;
pub use structured::{MARCXML_NAMESPACE, marcxml_element};

/// Writes one file of records. It is whole only after [`Writer::finish`].
pub struct Writer<W> {
    out: W,
    format: Format,
    is_first: bool,
}

/// What became of a record.
#[derive(Debug, PartialEq, Eq)]
pub enum Written {
    /// Nothing was lost.
    Whole,
    /// With U+FFFD for a subfield code that XML cannot hold.
    Altered,
    /// The format describes books, and this is an authority or holdings record.
    NotBibliographic,
    /// With the cause.
    LeftOut(String),
}

impl<W: Write> Writer<W> {
    /// Writes what comes before the first record.
    pub fn new(mut out: W, format: Format) -> io::Result<Self> {
        match format {
            Format::Marcxml => out.write_all(structured::XML_START.as_bytes())?,
            Format::Json => out.write_all(b"[")?,
            Format::Csv => out.write_all(&spreadsheet::header()?)?,
            _ => {}
        }
        Ok(Writer { out, format, is_first: true })
    }

    /// All but the record are for the brief formats.
    pub fn write(
        &mut self,
        record: &Record,
        id: u64,
        holdings: &[Record],
        layout: Layout<'_>,
    ) -> io::Result<Written> {
        if self.format.is_brief() && record.kind() != Kind::Bibliographic {
            return Ok(Written::NotBibliographic);
        }
        let citation = || Citation::of(record, holdings, layout);
        let mut written = Written::Whole;
        let bytes = match self.format {
            Format::Marc => iso2709(record).map(Into::into).map_err(|cause| cause.to_string()),
            Format::Marcxml => Ok(structured::xml(record, "<record>", &mut written).into_bytes()),
            Format::Json => structured::json(record, if self.is_first { "\n" } else { ",\n" })
                .map_err(|cause| cause.to_string()),
            Format::Mrk => mrk::lines(record).map(String::into_bytes),
            Format::Csv => {
                Ok(spreadsheet::row(&Brief::of(record, holdings, layout), ExportId::of(id, record))?)
            }
            Format::Ris => Ok(reference_managers::ris(&citation()).into_bytes()),
            Format::Bibtex => Ok(reference_managers::bibtex(&citation(), id).into_bytes()),
        };
        match bytes {
            Ok(bytes) => self.out.write_all(&bytes)?,
            Err(cause) => return Ok(Written::LeftOut(cause)),
        }
        self.is_first = false;
        Ok(written)
    }

    /// Writes what comes after the last record, and flushes.
    pub fn finish(mut self) -> io::Result<()> {
        match self.format {
            Format::Marcxml => self.out.write_all(b"</collection>\n")?,
            Format::Json => self.out.write_all(b"\n]\n")?,
            _ => {}
        }
        self.out.flush()
    }
}
