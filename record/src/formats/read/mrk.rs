//! MarcEdit's `.mrk`: a line for each field, as in `=245  10$aTitle`.

use std::io::Read;

use super::emitter::Emitter;
use super::encoding::{Decoder, report_undefined};
use super::lines::{self, first_lines, lines_of};
use super::{ReadError, Repairs, excerpt};
use crate::formats::mnemonics;
use crate::marc::packed::{self, Packed};
use crate::{Record, SUBFIELD_MARK, Tag};

pub(super) fn is_mrk(head: &[u8]) -> bool {
    let is_field =
        |line: &&[u8]| split_field(line).is_some_and(|(tag, _)| is_leader(tag) || tag.number().is_some());
    first_lines(head).next().is_some_and(|line| is_field(&line))
        || first_lines(head).filter(is_field).count() > 2
}

pub(super) fn read(_: &[u8], input: &mut dyn Read, emitter: &mut Emitter<'_, '_>) -> Result<(), ReadError> {
    let starts_record = |record: &[u8], line: &[u8], after_blank: bool| {
        let tag = split_field(line).map(|(tag, _)| tag);
        // A blank line alone does not end a record with a leader: some editors double every line end.
        tag.is_some_and(is_leader) || (after_blank && !continues(record, tag))
    };
    Ok(lines::each_group(input, starts_record, |start, bytes| {
        emitter.record(start, bytes, |decoder, repairs| parse(bytes, decoder, repairs))
    })?)
}

/// Whether a field that follows a blank line belongs to the record before it.
fn continues(record: &[u8], tag: Option<Tag>) -> bool {
    let has_leader = lines_of(record).next().and_then(split_field).is_some_and(|(tag, _)| is_leader(tag));
    let Some(tag) = tag.filter(|_| has_leader) else { return false };
    let starts_over = tag.number().is_some_and(|number| number < 10 || number == 245);
    !starts_over
        || !lines_of(record)
            .filter_map(split_field)
            .any(|(seen, _)| seen == tag && seen != "007" && seen != "006")
}

fn is_leader(tag: Tag) -> bool {
    tag == "LDR" || tag == "000"
}

/// The tag and data of a line such as `=245  10$aTitle`.
fn split_field(line: &[u8]) -> Option<(Tag, &[u8])> {
    let (tag, rest) = line.trim_ascii_start().strip_prefix(b"=")?.split_at_checked(3)?;
    let data = match rest {
        [b' ', 0xC2, 0xA0, data @ ..] | [b' ', b' ', data @ ..] | [b' ' | b'\t', data @ ..] => data,
        // Text copied from a web page has no-break spaces.
        [0xC2, 0xA0, 0xC2, 0xA0, data @ ..] | [0xC2, 0xA0, b' ', data @ ..] => data,
        [] => rest,
        _ => return None,
    };
    Some((Tag::new(tag.trim_ascii())?, data))
}

fn parse(bytes: &[u8], decoder: &mut Decoder, repairs: &mut Repairs) -> Result<Record, String> {
    let mut text = decoder.decode(pack(bytes, repairs)?, repairs);
    if text.contains('{') {
        text = Packed::from_text(text).decode_fields(|tag, data, text| {
            report_undefined(tag, &mnemonics::expand(&String::from_utf8_lossy(data), text), repairs);
        });
    }
    Ok(packed::finish(text, repairs))
}

fn pack(bytes: &[u8], repairs: &mut Repairs) -> Result<Packed, String> {
    let mut fields: Vec<(Tag, Vec<u8>)> = Vec::new();
    for line in lines_of(bytes) {
        match (split_field(line), fields.last_mut()) {
            (Some((tag, data)), _) => fields.push((tag, data.to_vec())),
            // MARCMaker wraps a long field onto lines that start with a space.
            (None, Some((_, data))) if line[0] == b' ' => data.extend_from_slice(line),
            (None, Some((tag, data))) if line[0] != b'=' && !is_leader(*tag) => {
                repairs.add(format!("the line {} has no tag and was joined to field {tag}", excerpt(line)));
                data.push(b' ');
                data.extend_from_slice(line);
            }
            (None, _) => return Err(format!("the line {} does not start like \"=245  \"", excerpt(line))),
        }
    }
    let mut packed = Packed::with_capacity(bytes.len());
    if !fields.first().is_some_and(|(tag, _)| is_leader(*tag)) {
        repairs.add("it has no leader, and was given that of a book");
    }
    for (tag, mut data) in fields {
        unescape(tag, &mut data);
        if is_leader(tag) {
            packed.set_leader(if data.len() > 24 { data.trim_ascii_end() } else { &data }, repairs);
        } else {
            packed.push_field(tag, &data, repairs);
        }
    }
    packed.require_fields()
}

/// Turns `$` into the subfield mark, and a backslash into a blank where it stands for one.
fn unescape(tag: Tag, data: &mut [u8]) {
    let first_mark = data.iter().position(|&byte| byte == b'$');
    let is_control = tag.number().is_some_and(|number| number < 10) && first_mark != Some(2);
    // A card number is padded with blanks. In other text a backslash is itself.
    let coded = if is_control || tag == "010" { data.len() } else { first_mark.unwrap_or(data.len()) };
    for (position, byte) in data.iter_mut().enumerate() {
        match *byte {
            b'\\' if position < coded => *byte = b' ',
            b'$' if !is_control => *byte = SUBFIELD_MARK,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::read::Event;
    use crate::testing::{book, events};

    const RECORD: &str =
        "=LDR  00000nam\\a2200000\\a\\4500\n=001  one\n=245  1\\$aCafé {dollar}5 a\\b /$cX.\n";

    fn records(text: &[u8]) -> Vec<crate::Record> {
        let record = |event| if let Event::Record { record, .. } = event { Some(record) } else { None };
        events(text).into_iter().filter_map(record).collect()
    }

    #[test]
    fn fields_are_read_with_their_blanks_and_mnemonics() {
        let record = records(RECORD.as_bytes()).remove(0);
        assert_eq!(record.leader(), "00000nam a2200000 a 4500");
        let title = record.field("245").unwrap();
        assert_eq!((title.indicators(), title.value('a')), (['1', ' '], Some("Café $5 a\\b /")));
    }

    #[test]
    fn the_way_a_file_was_saved_does_not_matter() {
        let two = format!("{RECORD}\n{RECORD}");
        let expected = records(two.as_bytes());
        assert_eq!(expected.len(), 2);
        let utf16: Vec<u8> = format!("\u{feff}{two}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for variant in [
            two.replace('\n', "\r\n").into_bytes(),
            two.replace('\n', "\r").into_bytes(),
            two.replace('\n', "\r\r\n").into_bytes(),
            format!("\u{feff}{RECORD}\u{feff}{}", RECORD.trim_end()).into_bytes(),
            encoding_rs::WINDOWS_1252.encode(&two).0.into_owned(),
            utf16,
        ] {
            assert_eq!(records(&variant), expected, "{}", String::from_utf8_lossy(&variant));
        }
    }

    #[test]
    fn a_wrapped_line_is_joined() {
        assert_eq!(book("=245  00$aOne\n two").field("245").unwrap().value('a'), Some("One two"));
    }

    #[test]
    fn a_bad_line_costs_its_record_only() {
        let found = events(format!("{RECORD}=24  x\n\n{RECORD}").as_bytes());
        assert!(matches!(&found[..], [Event::Rejected { cause, .. }, Event::Record { place, .. }]
            if cause.contains("=24") && place.line == Some(6)));
    }
}
