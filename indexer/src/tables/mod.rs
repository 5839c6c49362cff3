//! What a search reads of a segment besides its postings. It is one file, written and merged with the segment.
//!
//! The file is mapped, and nothing of it is read ahead. A block that fails its checksum reads as zeros or as nothing,
//! and marks the snapshot as damaged.

pub(crate) mod column;
pub(crate) mod counting;
pub(crate) mod documents;
pub(crate) mod file;
pub(crate) mod hash_index;
pub(crate) mod headings;
pub(crate) mod runs;
pub(crate) mod term_filter;
pub(crate) mod texts;

use std::io;

use tantivy::SegmentReader;
use tantivy::index::SegmentComponent;

use crate::read::checked_directory::CheckedDirectory;
use documents::DocumentTable;
use file::ColumnReader;
use headings::HeadingTable;
use term_filter::TermFilter;

pub(crate) const EXTENSION: &str = "tables";

/// In the order of the file.
pub(crate) struct Tables {
    pub documents: DocumentTable,
    /// By [`HeadingColumn`](crate::mapping::schema::HeadingColumn).
    pub headings: [HeadingTable; 2],
    pub terms: TermFilter,
}

impl Tables {
    /// Without a directory, the whole file is tested now.
    pub(crate) fn open(segment: &SegmentReader, directory: Option<&CheckedDirectory>) -> io::Result<Tables> {
        let mut columns = match directory {
            Some(directory) => {
                let name = format!("{}.{EXTENSION}", segment.segment_id().uuid_string());
                ColumnReader::mapped(directory.checked_file(name.as_ref()).map_err(io::Error::other)?)?
            }
            None => {
                let file = segment.open_read(SegmentComponent::Custom(EXTENSION.to_owned()));
                ColumnReader::tested(file.map_err(io::Error::other)?.read_bytes()?)?
            }
        };
        Ok(Tables {
            documents: DocumentTable::read(&mut columns)?,
            headings: [HeadingTable::read(&mut columns)?, HeadingTable::read(&mut columns)?],
            terms: TermFilter::read(&mut columns)?,
        })
    }
}
