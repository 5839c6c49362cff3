use std::fmt;
use std::str::FromStr;

use carrel_record::{Kind, Record};

/// A file of records. The first three hold bibliographic records and are searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RecordFile {
    /// What the library holds.
    Catalog,
    /// What is requested, on order or being catalogued.
    InProcess,
    /// MARC from outside, for cataloguers. Patrons never see it.
    Copy,
    /// Authority records, which are not searched.
    Authority,
    /// Holdings records, which are indexed with their titles.
    Holdings,
}

/// A name that no file has.
#[derive(Debug, thiserror::Error)]
#[error("there is no file \"{0}\"; the files are catalog, in-process and copy")]
pub struct UnknownFile(String);

impl RecordFile {
    /// The library's own.
    pub const OWN: [RecordFile; 2] = [RecordFile::Catalog, RecordFile::InProcess];

    /// The searched files first.
    pub const ALL: [RecordFile; 5] = [
        RecordFile::Catalog,
        RecordFile::InProcess,
        RecordFile::Copy,
        RecordFile::Authority,
        RecordFile::Holdings,
    ];

    /// As commands and JSON spell it.
    pub fn name(self) -> &'static str {
        match self {
            RecordFile::Catalog => "catalog",
            RecordFile::InProcess => "in-process",
            RecordFile::Copy => "copy",
            RecordFile::Authority => "authority",
            RecordFile::Holdings => "holdings",
        }
    }

    /// Whether its records are in the index.
    pub fn is_searched(self) -> bool {
        self <= RecordFile::Copy
    }

    /// Whether it holds the library's own titles.
    pub fn is_own(self) -> bool {
        self <= RecordFile::InProcess
    }

    /// Where a record goes that is loaded into this file.
    pub fn for_record(self, record: &Record) -> RecordFile {
        match record.kind() {
            Kind::Bibliographic => self,
            Kind::Authority => RecordFile::Authority,
            Kind::Holdings => RecordFile::Holdings,
        }
    }

    /// Like `parse`, for the three files that are searched.
    pub fn searched(name: &str) -> Result<RecordFile, UnknownFile> {
        name.parse()
            .ok()
            .filter(|file: &RecordFile| file.is_searched())
            .ok_or_else(|| UnknownFile(name.to_owned()))
    }
}

impl FromStr for RecordFile {
    type Err = UnknownFile;

    fn from_str(name: &str) -> Result<RecordFile, UnknownFile> {
        let named = |name: &str| RecordFile::ALL.into_iter().find(|file| file.name() == name);
        let as_typed =
            || named(&name.to_lowercase().replace([' ', '_'], "-").replace("catalogue", "catalog"));
        named(name).or_else(as_typed).ok_or_else(|| UnknownFile(name.to_owned()))
    }
}

impl fmt::Display for RecordFile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
