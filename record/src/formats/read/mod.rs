//! Reads records from a stream whose format is told by its content.

mod aleph;
mod bibtex;
mod csl;
mod emitter;
mod encoding;
mod isis;
mod iso2709;
mod json;
mod lines;
mod mrk;
mod spreadsheet;
pub mod table;
mod tagged;
mod unpack;
mod window;
mod xml;

use std::fmt;
use std::io::{self, Read};

use crate::marc::builder::Builder;
use crate::marc::repairs::{Repairs, excerpt};
use crate::{ExportId, Record};
use emitter::Emitter;
pub use encoding::TextEncoding;
use encoding::{Decoder, UTF8_BOM};
pub use spreadsheet::ColumnMap;
pub use unpack::is_litter;
use unpack::{Content, Part};

/// The largest record, in bytes as read. The largest real ones are near a megabyte.
pub const MAX_RECORD_BYTES: usize = 16 << 20;
/// How deep the elements or braces of one record may be nested.
const MAX_NESTING: usize = 64;

/// What a reader is told beyond its bytes.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Overrides what the bytes and the leader say.
    pub encoding: Option<TextEncoding>,
    /// What spreadsheet columns with unusual headings hold.
    pub columns: Vec<ColumnMap>,
    /// Refuses a sheet whose titles are in no known column.
    pub needs_titles: bool,
}

/// What a reader met, in the order of the stream.
#[derive(Debug)]
pub enum Event {
    /// A record that could be read.
    Record {
        /// Where it starts.
        place: InputPosition,
        /// In Unicode.
        record: Record,
        /// What had to be mended.
        repairs: Vec<String>,
        /// The bytes as they came, where a repair could not keep all of them.
        original: Option<Vec<u8>>,
        /// What an OAI-PMH repository calls the record.
        harvest_id: Option<String>,
        /// Of a row of our own CSV.
        export_id: Option<ExportId>,
    },
    /// An OAI-PMH repository has deleted the record that it calls so.
    Deletion {
        /// Where the deletion stands.
        place: InputPosition,
        /// The repository's identifier.
        harvest_id: String,
    },
    /// A record that could not be read.
    Rejected {
        /// Where it starts.
        place: InputPosition,
        /// Why it could not.
        cause: String,
        /// As they came.
        bytes: Vec<u8>,
    },
    /// Something that holds for more than one record, with the first place where it does.
    Warning {
        /// Of the first record that it is about.
        place: Option<InputPosition>,
        /// What is the matter.
        message: String,
    },
    /// The events after this are of the named file of a zip, or sheet of a workbook.
    Member(String),
    /// The present member was not read, or not to its end.
    MemberFailed(String),
}

/// Where a record starts. Offsets count unpacked bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct InputPosition {
    /// Counted from 1, rejected records too.
    pub number: u64,
    /// `None` in a workbook.
    pub offset: Option<u64>,
    /// In a workbook, the row.
    pub line: Option<u64>,
}

/// Ends the reading of a stream; the events before it stand.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// The input is in no known format, or breaks a limit.
    #[error("{0}")]
    Refused(String),
    /// Reading failed.
    #[error("cannot be read to its end: {0}")]
    Io(#[from] io::Error),
}

/// Takes a reader's events.
pub type Sink<'a> = dyn FnMut(Event) -> io::Result<()> + 'a;

/// Hands every record of `input` to `sink`, in bounded memory. An error from `sink` stops it.
pub fn read(mut input: impl Read, options: &Options, sink: &mut Sink<'_>) -> Result<(), ReadError> {
    unpack::each_part(&mut input, options.encoding, sink, &mut |part, sink| read_part(part, options, sink))
}

fn read_part(part: Part<'_>, options: &Options, sink: &mut Sink<'_>) -> Result<(), ReadError> {
    let Content::Stream { head, input, encoding } = part.content else {
        return spreadsheet::read(part, options, sink);
    };
    let text = head.strip_prefix(UTF8_BOM).unwrap_or(head).trim_ascii_start();
    if isis::is_isis(head) {
        return isis::read(
            head,
            input,
            options,
            &mut Emitter::new(Decoder::for_stream(head, encoding), sink),
        );
    }
    let read = match () {
        () if mrk::is_mrk(head) => mrk::read,
        () if xml::is_xml(text) => xml::read,
        () if iso2709::is_iso2709(head) => iso2709::read,
        () if csl::is_csl(text) => csl::read,
        () if json::is_marc_json(text) => json::read,
        () if aleph::is_aleph(head) => aleph::read,
        () if tagged::ris::is_ris(head) => tagged::ris::read,
        () if tagged::medline::is_medline(head) => tagged::medline::read,
        () if tagged::web_of_science::is_web_of_science(head) => tagged::web_of_science::read,
        () if tagged::endnote::is_endnote(head) => tagged::endnote::read,
        () if bibtex::is_bibtex(head) => bibtex::read,
        () => {
            return spreadsheet::read(
                Part { content: Content::Stream { head, input, encoding }, ..part },
                options,
                sink,
            );
        }
    };
    read(head, input, &mut Emitter::new(Decoder::for_stream(head, encoding), sink))
}

fn too_large() -> String {
    format!("it is larger than the limit of {} MB", MAX_RECORD_BYTES >> 20)
}

fn too_deep() -> String {
    format!("it is nested deeper than the limit of {MAX_NESTING}")
}

impl fmt::Display for InputPosition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "record {}", self.number)?;
        match (self.line, self.offset) {
            (Some(line), Some(offset)) => write!(formatter, ", line {line}, byte {offset}"),
            (None, Some(offset)) => write!(formatter, ", byte {offset}"),
            (Some(row), None) => write!(formatter, ", row {row}"),
            (None, None) => Ok(()),
        }
    }
}
