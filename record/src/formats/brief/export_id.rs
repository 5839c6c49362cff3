//! What ties a row of our own CSV to the version of the record that it was made of.

use std::fmt;

use crate::Record;

/// Written as `r12-3fa8d8f0`, which no spreadsheet takes for a number or a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExportId {
    /// Carrel's id of the record.
    pub record: u64,
    /// Part of the fingerprint. Another library's record with this id has another.
    version: u32,
}

impl ExportId {
    /// For this version of the record.
    pub fn of(id: u64, record: &Record) -> ExportId {
        ExportId { record: id, version: record.fingerprint() as u32 }
    }

    pub(crate) fn read(text: &str) -> Option<ExportId> {
        let (record, version) = text.strip_prefix(['r', 'R'])?.split_once('-')?;
        Some(ExportId { record: record.parse().ok()?, version: u32::from_str_radix(version, 16).ok()? })
    }
}

impl fmt::Display for ExportId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "r{}-{:08x}", self.record, self.version)
    }
}
