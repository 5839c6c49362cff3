//! Takes a stream out of its wrappings: gzip, zip, tar and UTF-16.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;
use zip::ZipArchive;

use super::encoding::{TextEncoding, utf16_of};
use super::{Event, ReadError, Sink};

/// How much of a stream is looked at to tell its format and encoding.
const HEAD_BYTES: usize = 1 << 20;
const MAX_WRAPPINGS: usize = 4;
/// An input may unpack to this many bytes, and `MAX_RATIO` more for each of its own. MARCXML,
/// which packs best of real files, shrinks about thirty times.
const FREE_BYTES: u64 = 256 << 20;
const MAX_RATIO: u64 = 250;

/// Something that may hold records.
pub(super) struct Part<'a> {
    /// Its path inside zip files; empty outside any.
    pub name: &'a str,
    pub content: Content<'a>,
}

pub(super) enum Content<'a> {
    /// `input` starts over at the first byte of `head`.
    Stream {
        head: &'a [u8],
        input: &'a mut dyn Read,
        encoding: Option<TextEncoding>,
    },
    Workbook(File, WorkbookFormat),
}

#[derive(Clone, Copy)]
pub(super) enum WorkbookFormat {
    Xlsx,
    Xls,
    Ods,
}

type Take<'a> = dyn FnMut(Part<'_>, &mut Sink<'_>) -> Result<(), ReadError> + 'a;

/// Bytes read from the input, and bytes unpacked from those.
#[derive(Default)]
struct Budget {
    packed: Cell<u64>,
    unpacked: Cell<u64>,
}

struct Unpacker<'a, 's, 't> {
    budget: &'a Budget,
    sink: &'a mut Sink<'s>,
    take: &'a mut Take<'t>,
}

/// A member of a zip file that fails is reported to `sink`, and the others are still read.
pub(super) fn each_part(
    input: &mut dyn Read,
    encoding: Option<TextEncoding>,
    sink: &mut Sink<'_>,
    take: &mut Take<'_>,
) -> Result<(), ReadError> {
    let budget = Budget::default();
    let mut input = Counted { input, count: &budget.packed, budget: &budget };
    Unpacker { budget: &budget, sink, take }.unpack(&mut input, "", encoding, 0)
}

/// Files that systems leave in folders, and that nobody means to load.
pub fn is_litter(name: &str) -> bool {
    name.starts_with('.')
        || name.starts_with("~$")
        || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&name)
}

impl Unpacker<'_, '_, '_> {
    fn unpack(
        &mut self,
        input: &mut dyn Read,
        name: &str,
        encoding: Option<TextEncoding>,
        depth: usize,
    ) -> Result<(), ReadError> {
        if depth > MAX_WRAPPINGS {
            return Err(ReadError::Refused(format!("is packed more than {MAX_WRAPPINGS} times over")));
        }
        let mut head = Vec::new();
        // A stream that fails early, as a cut-off gzip file does, still gives up what came before.
        let failure = match input.take(HEAD_BYTES as u64).read_to_end(&mut head) {
            Err(error) if head.is_empty() => return Err(error.into()),
            read => read.err(),
        };
        let mut input = Cursor::new(&head).chain(FailWith(failure)).chain(input);
        if head.starts_with(b"\x1f\x8b") {
            let members = GzipMembers(Some(GzDecoder::new(BufReader::with_capacity(1 << 16, input))));
            return self.unpack(&mut self.budget.charge(members), name, encoding, depth + 1);
        }
        if head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06") {
            return self.unzip(&mut input, name, encoding, depth + 1);
        }
        if head.get(257..262) == Some(b"ustar") {
            return self.untar(&mut input, name, encoding, depth + 1);
        }
        if head.starts_with(b"\xd0\xcf\x11\xe0") {
            let mut file = tempfile::tempfile()?;
            io::copy(&mut input, &mut file)?;
            file.rewind()?;
            return (self.take)(
                Part { name, content: Content::Workbook(file, WorkbookFormat::Xls) },
                self.sink,
            );
        }
        if let Some(advice) = advice_on(&head) {
            return Err(ReadError::Refused(advice.to_owned()));
        }
        if let Some(utf16) = utf16_of(&head, encoding) {
            let mut utf8 = DecodeReaderBytesBuilder::new().encoding(Some(utf16)).strip_bom(true).build(input);
            return self.unpack(&mut utf8, name, Some(TextEncoding::Utf8), depth + 1);
        }
        (self.take)(
            Part { name, content: Content::Stream { head: &head, input: &mut input, encoding } },
            self.sink,
        )
    }

    fn unzip(
        &mut self,
        input: &mut dyn Read,
        name: &str,
        encoding: Option<TextEncoding>,
        depth: usize,
    ) -> Result<(), ReadError> {
        // A zip file's table of contents is at its end, so a stream of one is first written out.
        let mut file = tempfile::tempfile()?;
        io::copy(input, &mut file)?;
        let mut archive = ZipArchive::new(BufReader::new(&file))
            .map_err(|error| ReadError::Refused(format!("is a damaged zip file: {error}")))?;
        let has = |member: &str| archive.index_for_name(member).is_some();
        let is_office_document = has("[Content_Types].xml") || has("META-INF/manifest.xml");
        let is_xlsx = has("xl/workbook.xml");
        let mut media_type = String::new();
        if let Ok(member) = archive.by_name("mimetype") {
            // One that cannot be read is that of no workbook.
            let _ = member.take(100).read_to_string(&mut media_type);
        }
        if is_xlsx || media_type.contains("opendocument.spreadsheet") {
            // The workbook reader unpacks on its own, so the limit is held against the file first.
            for number in 0..archive.len() {
                io::copy(
                    &mut self.budget.charge(archive.by_index(number).map_err(io::Error::from)?),
                    &mut io::sink(),
                )?;
            }
            file.rewind()?;
            let format = if is_xlsx { WorkbookFormat::Xlsx } else { WorkbookFormat::Ods };
            return (self.take)(Part { name, content: Content::Workbook(file, format) }, self.sink);
        }
        if is_office_document {
            return Err(ReadError::Refused(
                "is an office document, but not a workbook that Carrel reads; save it as .xlsx or CSV"
                    .to_owned(),
            ));
        }
        let mut is_empty = true;
        for number in 0..archive.len() {
            let path = archive.name_for_index(number).and_then(Result::ok).unwrap_or_default().into_owned();
            let member = archive
                .by_index(number)
                .map_err(|error| ReadError::Refused(format!("cannot be unpacked: {error}")));
            let member = member.map(|member| self.budget.charge(member));
            is_empty &= !self.member(member, &path, name, encoding, depth)?;
        }
        if is_empty { Err(ReadError::Refused("is an empty zip file".to_owned())) } else { Ok(()) }
    }

    fn untar(
        &mut self,
        input: &mut dyn Read,
        name: &str,
        encoding: Option<TextEncoding>,
        depth: usize,
    ) -> Result<(), ReadError> {
        let (mut archive, mut is_empty) = (tar::Archive::new(input), true);
        for entry in archive.entries()? {
            let entry = entry?;
            if entry.header().entry_type().is_file() {
                let path = String::from_utf8_lossy(&entry.path_bytes()).chars().take(500).collect::<String>();
                is_empty &= !self.member(Ok(entry), &path, name, encoding, depth)?;
            }
        }
        if is_empty { Err(ReadError::Refused("is an empty tar archive".to_owned())) } else { Ok(()) }
    }

    /// One file of an archive. Returns whether it is one that is meant to be loaded.
    fn member(
        &mut self,
        member: Result<impl Read, ReadError>,
        path: &str,
        archive: &str,
        encoding: Option<TextEncoding>,
        depth: usize,
    ) -> Result<bool, ReadError> {
        if path.ends_with('/') || path.split('/').any(|part| part != "." && part != ".." && is_litter(part)) {
            return Ok(false);
        }
        let path = if archive.is_empty() { path.to_owned() } else { format!("{archive}/{path}") };
        (self.sink)(Event::Member(path.clone()))?;
        match member.and_then(|mut member| self.unpack(&mut member, &path, encoding, depth)) {
            Err(error) if self.budget.is_spent() => return Err(error),
            Err(error) => (self.sink)(Event::MemberFailed(error.to_string()))?,
            Ok(()) => {}
        }
        Ok(true)
    }
}

/// What to do about a file of a well-known kind that is not read.
fn advice_on(head: &[u8]) -> Option<&'static str> {
    let other_packers: [&[u8]; 5] =
        [b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd"];
    match head {
        _ if head.trim_ascii().is_empty() => Some("is empty"),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("is in UTF-32; save it as UTF-8"),
        _ if other_packers.iter().any(|start| head.starts_with(start)) => {
            Some("is packed with something other than gzip, zip or tar; unpack it, and load the folder")
        }
        _ => None,
    }
}

impl Budget {
    fn charge<R>(&self, input: R) -> Counted<'_, R> {
        Counted { input, count: &self.unpacked, budget: self }
    }

    fn is_spent(&self) -> bool {
        self.unpacked.get() > FREE_BYTES + MAX_RATIO * self.packed.get()
    }
}

struct Counted<'a, R> {
    input: R,
    count: &'a Cell<u64>,
    budget: &'a Budget,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.budget.is_spent() {
            return Err(io::Error::other(format!(
                "it unpacks to more than the limit of {} MB plus {MAX_RATIO} times its size",
                FREE_BYTES >> 20
            )));
        }
        let length = self.input.read(buffer)?;
        self.count.set(self.count.get() + length as u64);
        Ok(length)
    }
}

/// Reads gzip files that were joined, with any zeros that a tape or block device put after them.
struct GzipMembers<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            while member.get_mut().fill_buf()?.first() == Some(&0) {
                member.get_mut().consume(1);
            }
            let has_more = !member.get_mut().fill_buf()?.is_empty();
            self.0 = self.0.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// A reader that gives its error, if it has one, and otherwise nothing.
struct FailWith(Option<io::Error>);

impl Read for FailWith {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
