//! The file of a segment's tables: a header with the length and width of each column, and then the columns.
//! They have no names, and are read in the order in which they were written.

use std::io::{self, Write};
use std::sync::Arc;

use tantivy::Segment;
use tantivy::directory::{OwnedBytes, TerminatingWrite};
use tantivy::index::SegmentComponent;

use super::EXTENSION;
use super::column::{Column, OVERREAD};
use crate::read::checked_directory::CheckedFile;

const HEADER_ENTRY: usize = size_of::<u64>();

/// Columns that wait to be written.
#[derive(Default)]
pub(crate) struct ColumnWriter {
    /// Each with the bytes that one of its numbers takes.
    columns: Vec<(Vec<u8>, usize)>,
}

pub(crate) struct ColumnReader {
    bytes: OwnedBytes,
    file: Option<Arc<CheckedFile>>,
    /// For each column that is left: its length in the high bytes, and its width in the lowest.
    header: std::vec::IntoIter<u64>,
    offset: usize,
}

fn malformed() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "a segment's tables are cut short")
}

impl ColumnWriter {
    /// Each number takes as many bytes as the highest needs.
    pub(crate) fn numbers(&mut self, numbers: impl Iterator<Item = impl Into<u64>> + Clone) {
        let (count, bits) =
            numbers.clone().fold((0, 0), |(count, bits), number| (count + 1, bits | number.into()));
        let width = (u64::BITS - bits.leading_zeros()).div_ceil(8).max(1) as usize;
        let mut bytes = vec![0; count * width + size_of::<u64>()];
        for (place, number) in numbers.enumerate() {
            bytes[place * width..][..size_of::<u64>()].copy_from_slice(&number.into().to_le_bytes());
        }
        bytes.truncate(count * width);
        self.columns.push((bytes, width));
    }

    pub(crate) fn bytes(&mut self, bytes: Vec<u8>) {
        self.columns.push((bytes, 1));
    }

    /// Makes the segment's file of these parts, in this order.
    pub(crate) fn write(parts: &[ColumnWriter], segment: &Segment) -> tantivy::Result<()> {
        let mut file = segment.open_write(SegmentComponent::Custom(EXTENSION.to_owned()))?;
        ColumnWriter::write_to(parts, &mut file)?;
        Ok(file.terminate()?)
    }

    fn write_to(parts: &[ColumnWriter], file: &mut impl Write) -> io::Result<()> {
        let columns = || parts.iter().flat_map(|part| &part.columns);
        let entries = columns().map(|(bytes, width)| (bytes.len() / width) << 8 | width);
        for entry in [columns().count()].into_iter().chain(entries) {
            file.write_all(&(entry as u64).to_le_bytes())?;
        }
        columns().try_for_each(|(bytes, _)| file.write_all(bytes))?;
        file.write_all(&[0; OVERREAD])
    }

    #[cfg(test)]
    pub(crate) fn into_reader(self) -> ColumnReader {
        let mut bytes = Vec::new();
        ColumnWriter::write_to(&[self], &mut bytes).unwrap();
        ColumnReader::tested(OwnedBytes::new(bytes)).unwrap()
    }
}

impl ColumnReader {
    /// Its blocks are tested as they are read.
    pub(crate) fn mapped(file: Arc<CheckedFile>) -> io::Result<ColumnReader> {
        ColumnReader::of(file.untested_content(), Some(file))
    }

    pub(crate) fn tested(bytes: OwnedBytes) -> io::Result<ColumnReader> {
        ColumnReader::of(bytes, None)
    }

    fn of(bytes: OwnedBytes, file: Option<Arc<CheckedFile>>) -> io::Result<ColumnReader> {
        let entries = |count: usize| {
            let entries = bytes.as_chunks::<HEADER_ENTRY>().0.get(..count).ok_or_else(malformed)?;
            let is_sound = file.as_ref().is_none_or(|file| file.is_sound(0..count * HEADER_ENTRY));
            is_sound
                .then(|| Vec::from_iter(entries.iter().copied().map(u64::from_le_bytes)))
                .ok_or_else(malformed)
        };
        let count = entries(1)?[0] as usize;
        let header = entries(count.saturating_add(1))?.split_off(1).into_iter();
        Ok(ColumnReader { header, offset: (count + 1) * HEADER_ENTRY, bytes, file })
    }

    pub(crate) fn column(&mut self) -> io::Result<Column> {
        let entry = self.header.next().ok_or_else(malformed)? as usize;
        let (start, len, width) = (self.offset, entry >> 8, entry & 0xFF);
        self.offset += len * width;
        if self.offset + OVERREAD > self.bytes.len() || !(1..=size_of::<u64>()).contains(&width) {
            return Err(malformed());
        }
        let bytes = self.bytes.slice(start..self.offset + OVERREAD);
        Ok(Column::new(bytes, width, self.file.clone().map(|file| (file, start))))
    }
}
