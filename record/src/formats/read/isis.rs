//! CDS/ISIS exports: ISO 2709 cut into lines of 80, with `^` before a subfield and tags of the database's own.

use std::io::Read;

use super::emitter::Emitter;
use super::encoding::Decoder;
use super::{Builder, Options, ReadError, Repairs, lines};
use crate::formats::brief::{Brief, Element};
use crate::{FIELD_END, LEADER_LENGTH, RECORD_END, Record};

const LINE_LENGTH: usize = 80;
const ENTRY_LENGTH: usize = 12;
/// The upper half of DOS code page 850, in which ISIS mostly keeps its text.
const DOS_LATIN: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

/// Each field's tag and text.
type Fields = Vec<(u16, String)>;

pub(super) fn is_isis(head: &[u8]) -> bool {
    let head = head.trim_ascii_start();
    // Some MARC files have such a leader too, but neither of these.
    let has_signs = || {
        head.iter().take(LINE_LENGTH + 2).any(|&byte| byte == b'\n')
            || number(head, 12..17).and_then(|base| head.get(base.checked_sub(1)?)) == Some(&b'#')
    };
    starts_record(head) && has_signs()
}

/// Its leader has zeros where MARC's has letters.
fn starts_record(line: &[u8]) -> bool {
    line.get(..LEADER_LENGTH).is_some_and(|leader| {
        leader.iter().all(u8::is_ascii_digit) && leader[5..12] == *b"0000000" && leader[20..] == *b"4500"
    })
}

pub(super) fn read(
    head: &[u8],
    input: &mut dyn Read,
    options: &Options,
    emitter: &mut Emitter<'_, '_>,
) -> Result<(), ReadError> {
    let count = |range: std::ops::RangeInclusive<u8>| head.iter().filter(|byte| range.contains(byte)).count();
    // DOS has its small accented letters where Windows has punctuation.
    let is_dos = options.encoding.is_none()
        && std::str::from_utf8(head).is_err()
        && count(0x80..=0xA5) > count(0xC0..=0xFF);
    if is_dos {
        emitter.warn("the text was read as DOS code page 850; --encoding overrides this")?;
    }
    let starts = |before: &[u8], line: &[u8], _| {
        starts_record(line) && matches!(before.trim_ascii_end(), [.., b'#' | RECORD_END])
    };
    Ok(lines::each_group(input, starts, |start, bytes| {
        let joined: Vec<u8> = bytes.iter().copied().filter(|byte| !b"\r\n\x1a".contains(byte)).collect();
        let mut rest = &joined[..];
        // Some programs write no line ends at all.
        while !rest.is_empty() {
            let length = number(rest, 0..5)
                .filter(|&length| length > LEADER_LENGTH && rest.get(length..).is_some_and(starts_record));
            let record;
            (record, rest) = rest.split_at(length.unwrap_or(rest.len()));
            emitter.record(
                start,
                if record.len() == joined.len() { bytes } else { record },
                |decoder, repairs| {
                    let fields = fields_of(record, is_dos, decoder, repairs)?;
                    if fields.iter().any(|(tag, _)| *tag == 245) && options.columns.is_empty() {
                        as_marc(&fields, repairs)
                    } else {
                        as_brief(&fields, options, repairs)
                    }
                },
            )?;
        }
        Ok(())
    })?)
}

fn number(bytes: &[u8], range: std::ops::Range<usize>) -> Option<usize> {
    std::str::from_utf8(bytes.get(range)?).ok()?.parse().ok()
}

fn fields_of(
    record: &[u8],
    is_dos: bool,
    decoder: &mut Decoder,
    repairs: &mut Repairs,
) -> Result<Fields, String> {
    let base = number(record, 12..17).filter(|base| (LEADER_LENGTH + 1..=record.len()).contains(base));
    let (directory, data) = record.split_at(base.ok_or("its leader cannot be read")?);
    let (mut tags, mut texts) = (Vec::new(), Vec::new());
    for entry in directory[LEADER_LENGTH..].chunks_exact(ENTRY_LENGTH) {
        let [Some(tag), Some(length), Some(start)] = [0..3, 3..7, 7..12].map(|range| number(entry, range))
        else {
            return Err("its directory cannot be read".to_owned());
        };
        let Some([text @ .., b'#' | FIELD_END]) = data.get(start..start + length) else {
            return Err(format!("it is cut off, or its directory is wrong about field {tag}"));
        };
        tags.push(tag as u16);
        texts.push(text.to_vec());
    }
    let from_dos = |text: &Vec<u8>| {
        let letter = |&byte: &u8| {
            byte.checked_sub(0x80)
                .and_then(|place| DOS_LATIN.chars().nth(place.into()))
                .unwrap_or(byte.into())
        };
        text.iter().map(letter).collect()
    };
    let texts = if is_dos {
        texts.iter().map(from_dos).collect()
    } else {
        decoder.decode_cells(data, &texts, repairs)
    };
    Ok(tags.into_iter().zip(texts).collect())
}

/// Text before the first `^` counts as subfield a.
fn subfields(text: &str) -> impl Iterator<Item = (char, &str)> {
    let mut parts = text.split('^');
    let first = parts.next().map(|text| ('a', text));
    let coded = parts.filter_map(|part| {
        part.chars().next().map(|code| (code.to_ascii_lowercase(), &part[code.len_utf8()..]))
    });
    first
        .into_iter()
        .chain(coded)
        .filter(|(code, text)| code.is_ascii_alphanumeric() && !text.trim().is_empty())
}

/// A database that keeps MARC's tags.
fn as_marc(fields: &Fields, repairs: &mut Repairs) -> Result<Record, String> {
    let mut builder = Builder::new(repairs);
    builder.leader("00000nam a2200000   4500");
    for (tag, text) in fields.iter().filter(|(tag, _)| *tag > 0) {
        let name = format!("{tag:03}");
        match text.split_once('^') {
            _ if *tag < 10 => builder.control_field(&name, text),
            Some((indicators, _))
                if indicators.len() == 2
                    && indicators.bytes().all(|byte| b"0123456789 #".contains(&byte)) =>
            {
                builder.data_field(&name, &indicators.replace('#', " "), subfields(&text[2..]))
            }
            _ => builder.data_field(&name, "  ", subfields(text)),
        }
    }
    builder.finish()
}

/// By the tags of CDS, the database that comes with ISIS, unless they are mapped.
fn as_brief(fields: &Fields, options: &Options, repairs: &mut Repairs) -> Result<Record, String> {
    let mut brief = Brief::default();
    for (tag, text) in fields {
        let plain = subfields(text).map(|(_, text)| text.trim()).collect::<Vec<_>>().join(", ");
        let mapped = options.columns.iter().find(|map| map.heading.parse() == Ok(*tag));
        let element = match (mapped, tag) {
            (Some(map), _) => map.element.clone(),
            (None, 26) => {
                let parts = [('a', Element::Place), ('b', Element::Publisher), ('c', Element::Year)];
                for (code, text) in subfields(text) {
                    parts
                        .iter()
                        .filter(|(own, _)| *own == code)
                        .for_each(|(_, part)| brief.push(part.clone(), text.trim_start_matches('-')));
                }
                None
            }
            (None, 24) => Some(Element::Title),
            (None, 25) => Some(Element::Edition),
            (None, 30) => Some(Element::Pages),
            (None, 44) => Some(Element::Series),
            (None, 50) => Some(Element::Note),
            (None, 69) => Some(Element::Subject),
            (None, 70) => Some(Element::Name),
            (None, 71) => Some(Element::Body),
            (None, 12 | 72) => Some(Element::at(b"711", 'a')),
            (None, 74 | 76) => Some(Element::at(b"246", 'a')),
            (None, _) => Some(Element::Other(format!("field {tag}"))),
        };
        // Angle brackets mark keywords, and the article at which a title is not filed.
        match element {
            Some(Element::Subject) if plain.contains('<') => plain
                .split('<')
                .skip(1)
                .for_each(|term| brief.push(Element::Subject, term.split('>').next().unwrap_or_default())),
            Some(Element::Name) => brief.push(Element::Name, &plain),
            Some(element) => brief.push_cell(&element, &plain.replace(['<', '>'], "")),
            None => {}
        }
    }
    if !brief.has(Element::Title) {
        let longest = fields.iter().max_by_key(|(_, text)| text.len()).map_or(1, |(tag, _)| *tag);
        return Err(format!(
            "it has no title in field 24; say which tag holds it, as in --map '{longest}=title'"
        ));
    }
    brief.to_record(repairs)
}
