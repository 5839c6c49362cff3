//! The two numbers of a leader that ISO 2709 derives from the record.

use crate::{LEADER_LENGTH, Record};

pub(crate) const MAX_RECORD_LENGTH: usize = 99_999;

/// The leader with the length and base address of the record in ISO 2709, or zeros if it is too long.
pub(crate) fn leader(record: &Record) -> String {
    let extent = Some(extent(record)).filter(|&(length, _)| length <= MAX_RECORD_LENGTH);
    with_extent(record.leader(), extent.unwrap_or_default())
}

pub(crate) fn with_extent(leader: &str, (length, base): (usize, usize)) -> String {
    format!("{length:05}{}{base:05}{}", &leader[5..12], &leader[17..])
}

/// The record's length and base address in ISO 2709.
pub(crate) fn extent(record: &Record) -> (usize, usize) {
    let fields = record.fields().len();
    // The packed form has the tags already, and lacks nine digits a field and two terminators.
    (record.size() + 9 * fields + 2, LEADER_LENGTH + 12 * fields + 1)
}
