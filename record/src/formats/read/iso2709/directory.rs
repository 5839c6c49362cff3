//! Takes the fields out of one framed record: by its directory, or else by its terminators.

use super::decimal;
use crate::formats::read::Repairs;
use crate::marc::packed::Packed;
use crate::{FIELD_END, LEADER_LENGTH, RECORD_END, Tag};

const ENTRY_LENGTH: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// The fields lie one after another, in the directory's order.
    Regular,
    /// Sound, with fields out of order or gaps between them.
    Irregular,
    Repaired,
}

pub(super) fn unpack(bytes: &[u8], repairs: &mut Repairs) -> Result<(Packed, Layout), String> {
    if !bytes[0].is_ascii_digit() && !bytes.contains(&FIELD_END) {
        return Err(format!("these {} bytes are not a record", bytes.len()));
    }
    if bytes.len() <= LEADER_LENGTH {
        return Err(format!("it is cut off after {} bytes, within the leader", bytes.len()));
    }
    let mut packed = Packed::with_capacity(bytes.len());
    packed.set_leader(&bytes[..LEADER_LENGTH], repairs);
    if matches!(bytes[10], b'0' | b'1' | b'3'..=b'9') {
        repairs.add("by leader/10 it is not MARC 21: its fields are kept, but may be searched wrongly");
    }
    if let Some(record) = well_formed(bytes) {
        for field in record.fields() {
            packed.push_field(tag_of(&field.get_tag().0)?, field.get_data::<[u8]>(), repairs);
        }
        return Ok((packed.require_fields()?, Layout::Regular));
    }
    let (fields, layout) = match by_directory(bytes) {
        Ok(fields) => (
            fields.into_iter().map(|(tag, data)| Ok((tag_of(tag)?, data))).collect::<Result<_, String>>()?,
            Layout::Irregular,
        ),
        Err(fault) => {
            let fields = by_terminators(bytes).map_err(|cause| format!("{cause} ({fault})"))?;
            repairs.add(format!("{fault}; the fields were found by their terminators"));
            (fields, Layout::Repaired)
        }
    };
    for (tag, data) in fields {
        packed.push_field(tag, data, repairs);
    }
    Ok((packed.require_fields()?, layout))
}

/// The record as the `marc` crate reads it, if its fields are terminated and follow one another to its end.
fn well_formed(bytes: &[u8]) -> Option<marc::Record<'_>> {
    // The crate panics on a number that points outside the record.
    let base = decimal(&bytes[12..17]).filter(|_| decimal(&bytes[..5]) == Some(bytes.len()))?;
    let (entries, mut rest) = (bytes.get(LEADER_LENGTH..base)?.strip_suffix(&[FIELD_END])?, &bytes[base..]);
    let is_inside = |entry: &[u8]| {
        extent_of(entry).is_some_and(|(start, length)| length > 0 && start + length < rest.len())
    };
    let record = entries.chunks(ENTRY_LENGTH).all(is_inside).then(|| marc::Record::parse(bytes))?.ok()?;
    for field in record.fields() {
        let data = field.get_data::<[u8]>();
        rest =
            rest.get(data.len()..).filter(|_| data.as_ptr() == rest.as_ptr())?.strip_prefix(&[FIELD_END])?;
    }
    (rest == [RECORD_END]).then_some(record)
}

/// Where a directory entry says that its field starts, and how long it is.
fn extent_of(entry: &[u8]) -> Option<(usize, usize)> {
    decimal(entry.get(7..ENTRY_LENGTH)?).zip(decimal(&entry[3..7]))
}

/// A field's tag and its data.
type RawField<'a> = (&'a [u8], &'a [u8]);

/// Reads fields that are out of order, or says which number of the leader or the directory is wrong.
fn by_directory(bytes: &[u8]) -> Result<Vec<RawField<'_>>, String> {
    let shown = |digits: &[u8]| digits.escape_ascii().to_string();
    if decimal(&bytes[..5]) != Some(bytes.len()) {
        return Err(format!(
            "the leader gives a length of \"{}\" to {} bytes",
            shown(&bytes[..5]),
            bytes.len()
        ));
    }
    let Some((&RECORD_END, content)) = bytes.split_last() else {
        return Err("the record terminator is missing".to_owned());
    };
    let directory = decimal(&bytes[12..17]).and_then(|base| content.get(LEADER_LENGTH..base));
    let Some([entries @ .., FIELD_END]) = directory else {
        return Err(format!(
            "the base address \"{}\" is not the end of the directory",
            shown(&bytes[12..17])
        ));
    };
    if entries.len() % ENTRY_LENGTH != 0 {
        return Err("the directory is not made of 12-byte entries".to_owned());
    }
    let data = &content[LEADER_LENGTH + entries.len() + 1..];
    let (mut fields, mut covered) = (Vec::new(), 0);
    for entry in entries.chunks_exact(ENTRY_LENGTH) {
        let is_field = |&(start, length): &(usize, usize)| {
            data.get(start..start + length).is_some_and(|field| field.last() == Some(&FIELD_END))
                && (start == 0 || data[start - 1] == FIELD_END)
        };
        let Some((start, length)) = extent_of(entry).filter(is_field) else {
            return Err(format!("the directory entry \"{}\" does not point at a field", shown(entry)));
        };
        fields.push((&entry[..3], &data[start..start + length - 1]));
        covered += length;
    }
    if covered != data.len() {
        return Err(format!("the directory accounts for {covered} of {} bytes of data", data.len()));
    }
    Ok(fields)
}

/// Pairs the directory's tags with the terminated fields, where there is one for each.
fn by_terminators(bytes: &[u8]) -> Result<Vec<(Tag, &[u8])>, String> {
    let is_terminated = bytes.last() == Some(&RECORD_END);
    let content = if is_terminated { &bytes[..bytes.len() - 1] } else { bytes.trim_ascii_end() };
    let mut fields: Vec<&[u8]> =
        content.get(LEADER_LENGTH..).unwrap_or_default().split(|&byte| byte == FIELD_END).collect();
    let directory = fields.remove(0);
    if fields.last().is_some_and(|last| last.is_empty()) {
        fields.pop();
    } else if !is_terminated {
        return Err("it is cut off".to_owned());
    }
    if directory.len() == fields.len() * ENTRY_LENGTH {
        return in_directory_order(directory, &fields);
    }
    // A short leader pulls the directory forward; wide numbers, past 99,999 bytes, stretch it.
    let pulled = &content[LEADER_LENGTH - 1..LEADER_LENGTH + directory.len()];
    if let Some(tags) = tags_by_lengths(directory, &fields).or_else(|| tags_by_lengths(pulled, &fields)) {
        return Ok(tags.into_iter().zip(fields).collect());
    }
    Err(match directory.len() / ENTRY_LENGTH {
        _ if !directory.len().is_multiple_of(ENTRY_LENGTH) => "its directory cannot be read".to_owned(),
        listed if listed > fields.len() => format!("it is cut off after {} of {listed} fields", fields.len()),
        listed => format!("its directory lists {listed} fields, but it has {}", fields.len()),
    })
}

fn in_directory_order<'a>(directory: &[u8], fields: &[&'a [u8]]) -> Result<Vec<(Tag, &'a [u8])>, String> {
    let entries: Vec<&[u8]> = directory.chunks_exact(ENTRY_LENGTH).collect();
    let fitting = |order: &[usize]| {
        let fits =
            |(&entry, field): (&usize, &&[u8])| decimal(&entries[entry][3..7]) == Some(field.len() + 1);
        order.iter().zip(fields).filter(|&pair| fits(pair)).count()
    };
    // Fields may lie in the order of their offsets. The lengths tell which order is the true one.
    let as_listed: Vec<usize> = (0..entries.len()).collect();
    let mut by_offset = as_listed.clone();
    by_offset.sort_by_key(|&entry| &entries[entry][7..]);
    let order = if fitting(&by_offset) > fitting(&as_listed) { by_offset } else { as_listed };
    let mut paired: Vec<(usize, &[u8])> = order.into_iter().zip(fields.iter().copied()).collect();
    paired.sort_by_key(|&(entry, _)| entry);
    paired.into_iter().map(|(entry, field)| Ok((tag_of(&entries[entry][..3])?, field))).collect()
}

/// Reads a directory whose numbers take as many digits as they need.
fn tags_by_lengths(mut directory: &[u8], fields: &[&[u8]]) -> Option<Vec<Tag>> {
    let mut offset = 0;
    let mut tags = Vec::new();
    for field in fields {
        let (tag, rest) = directory.split_at_checked(3)?;
        tags.push(Tag::new(tag)?);
        directory = rest.strip_prefix(format!("{:04}{offset:05}", field.len() + 1).as_bytes())?;
        offset += field.len() + 1;
    }
    directory.is_empty().then_some(tags)
}

fn tag_of(bytes: &[u8]) -> Result<Tag, String> {
    Tag::new(bytes)
        .ok_or_else(|| format!("the tag \"{}\" in its directory cannot be read", bytes.escape_ascii()))
}
