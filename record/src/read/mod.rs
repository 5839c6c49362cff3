//! Reads records from a stream whose format is told by its content.

mod encoding;
mod iso2709;
mod lines;
mod mrk;

use std::fmt;
use std::io::{self, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::Record;
pub use encoding::TextEncoding;

/// The largest record, in bytes as read. The largest real ones are near a megabyte.
pub const MAX_RECORD_BYTES: usize = 16 << 20;
/// How much of a stream is looked at to tell its format and encoding.
const HEAD_BYTES: usize = 1 << 20;
const MAX_WRAPPINGS: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Overrides what the bytes and the leader say.
    pub encoding: Option<TextEncoding>,
}

/// What a reader met, in the order of the stream.
#[derive(Debug)]
pub enum Event {
    Record {
        place: Place,
        record: Record,
        repairs: Vec<String>,
        /// The bytes as they came, where a repair could not keep all of them.
        original: Option<Vec<u8>>,
    },
    Rejected {
        place: Place,
        cause: String,
        bytes: Vec<u8>,
    },
    /// Something that holds for more than one record, with the first place where it does.
    Warning {
        place: Option<Place>,
        message: String,
    },
}

/// Where a record starts. Offsets count unpacked bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// Counted from 1, rejected records too.
    pub number: u64,
    pub offset: u64,
    pub line: Option<u64>,
}

/// Ends the reading of a stream; the events before it stand.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("{0}")]
    Refused(String),
    #[error("cannot be read to its end: {0}")]
    Io(#[from] io::Error),
}

pub type Sink<'a> = dyn FnMut(Event) -> io::Result<()> + 'a;

/// Hands every record of `input` to `sink`, in bounded memory. An error from `sink` stops it.
pub fn read(mut input: impl Read, options: &Options, sink: &mut Sink<'_>) -> Result<(), ReadError> {
    read_wrapped(&mut input, options, sink, 0)
}

fn read_wrapped(
    input: &mut dyn Read,
    options: &Options,
    sink: &mut Sink<'_>,
    depth: usize,
) -> Result<(), ReadError> {
    if depth > MAX_WRAPPINGS {
        return Err(ReadError::Refused(format!("is packed more than {MAX_WRAPPINGS} times over")));
    }
    let mut head = Vec::new();
    // A stream that fails early, as a cut-off gzip file does, still gives up what came before.
    let failure = input.take(HEAD_BYTES as u64).read_to_end(&mut head).err();
    let mut input = Cursor::new(&head).chain(FailWith(failure)).chain(input);
    if head.starts_with(b"\x1f\x8b") {
        return read_wrapped(&mut MultiGzDecoder::new(input), options, sink, depth + 1);
    }
    if let Some(utf16) = encoding::utf16_of(&head, options.encoding) {
        let options = &Options { encoding: Some(TextEncoding::Utf8) };
        let mut utf8 = DecodeReaderBytesBuilder::new().encoding(Some(utf16)).strip_bom(true).build(input);
        return read_wrapped(&mut utf8, options, sink, depth + 1);
    }
    if mrk::is_mrk(&head) {
        return Ok(mrk::read(&mut input, encoding::Decoder::for_stream(&head, options.encoding), sink)?);
    }
    if iso2709::is_iso2709(&head) {
        return Ok(iso2709::read(&mut input, encoding::Decoder::for_stream(&head, options.encoding), sink)?);
    }
    io::copy(&mut input.take(head.len() as u64 + 1), &mut io::sink())?;
    Err(ReadError::Refused(if head.trim_ascii().is_empty() {
        "is empty".to_owned()
    } else {
        "is not MARC: it holds neither ISO 2709 records nor .mrk lines".to_owned()
    }))
}

/// A reader that gives its error, if it has one, and otherwise nothing.
struct FailWith(Option<io::Error>);

impl Read for FailWith {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}

/// What had to be mended in one record.
#[derive(Default)]
pub(crate) struct Repairs {
    notes: Vec<String>,
    lost_bytes: bool,
}

impl Repairs {
    const MAX_NOTES: usize = 20;

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if self.notes.len() < Self::MAX_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Notes a repair that could not keep every byte.
    pub fn note_loss(&mut self, note: impl Into<String>) {
        self.note(note);
        self.lost_bytes = true;
    }

    fn into_event(self, place: Place, record: Record, bytes: &[u8]) -> Event {
        Event::Record {
            place,
            record,
            repairs: self.notes,
            original: self.lost_bytes.then(|| bytes.to_vec()),
        }
    }
}

fn too_large() -> String {
    format!("it is larger than the limit of {} MB", MAX_RECORD_BYTES >> 20)
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "record {}", self.number)?;
        if let Some(line) = self.line {
            write!(formatter, ", line {line}")?;
        }
        write!(formatter, ", byte {}", self.offset)
    }
}
