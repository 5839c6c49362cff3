use std::borrow::Cow;

use crate::formats::marc8;
use crate::marc::leader::{MAX_RECORD_LENGTH, with_extent};
use crate::{FIELD_END, LEADER_LENGTH, RECORD_END, Record, Tag};

const MAX_FIELD_LENGTH: usize = 9_999;

/// Why a record does not fit ISO 2709.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum TooLong {
    /// This field has so many bytes.
    #[error("field {0} has {1} bytes, and ISO 2709 allows 9,999")]
    Field(Tag, usize),
    /// The record has so many bytes.
    #[error("it has {0} bytes, and ISO 2709 allows 99,999")]
    Record(usize),
}

/// The record in ISO 2709 and UTF-8. One that came that way is given back byte for byte.
pub fn iso2709(record: &Record) -> Result<Cow<'_, [u8]>, TooLong> {
    if let Some(verbatim) = record.verbatim() {
        return Ok(Cow::Borrowed(verbatim));
    }
    let fields: Vec<(Tag, &[u8])> = record.fields().map(|field| (field.tag, field.data.as_bytes())).collect();
    assemble(record.leader(), &fields).map(Cow::Owned)
}

/// The record in ISO 2709 and MARC-8.
pub fn iso2709_in_marc8(record: &Record) -> Result<Vec<u8>, TooLong> {
    let fields: Vec<(Tag, Vec<u8>)> =
        record.fields().map(|field| (field.tag, marc8::encode(field.data))).collect();
    assemble(&format!("{} {}", &record.leader()[..9], &record.leader()[10..]), &fields)
}

fn assemble(leader: &str, fields: &[(Tag, impl AsRef<[u8]>)]) -> Result<Vec<u8>, TooLong> {
    let base = LEADER_LENGTH + 12 * fields.len() + 1;
    let length = base + fields.iter().map(|(_, data)| data.as_ref().len() + 1).sum::<usize>() + 1;
    if length > MAX_RECORD_LENGTH {
        return Err(TooLong::Record(length));
    }
    let mut bytes = Vec::with_capacity(length);
    bytes.extend_from_slice(with_extent(leader, (length, base)).as_bytes());
    let mut offset = 0;
    for (tag, data) in fields {
        let field_length = data.as_ref().len() + 1;
        if field_length > MAX_FIELD_LENGTH {
            return Err(TooLong::Field(*tag, field_length));
        }
        bytes.extend_from_slice(&tag.bytes());
        push_digits(&mut bytes, field_length, 4);
        push_digits(&mut bytes, offset, 5);
        offset += field_length;
    }
    bytes.push(FIELD_END);
    for (_, data) in fields {
        bytes.extend_from_slice(data.as_ref());
        bytes.push(FIELD_END);
    }
    bytes.push(RECORD_END);
    Ok(bytes)
}

fn push_digits(bytes: &mut Vec<u8>, number: usize, width: u32) {
    bytes.extend((0..width).rev().map(|place| b'0' + (number / 10_usize.pow(place) % 10) as u8));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn the_directory_describes_the_fields() {
        let expected = "00059nam a2200049 a 4500001000200000245000700002\x1ex\x1e10\x1faé\x1e\x1d";
        assert_eq!(iso2709(&book("=001  x\n=245  10$aé")).unwrap(), expected.as_bytes());
    }

    #[test]
    fn what_does_not_fit_is_refused() {
        let note = |length| format!("=500  \\\\$a{}\n", "x".repeat(length));
        assert!(iso2709(&book(&note(9_994))).is_ok());
        assert!(matches!(iso2709(&book(&note(9_995))), Err(TooLong::Field(_, 10_000))));
        assert!(matches!(iso2709(&book(&note(9_000).repeat(12))), Err(TooLong::Record(_))));
    }
}
