//! RIS, the format of reference managers: `TI  - Title`.

use std::io::Read;

use crate::Record;
use crate::bibliographic::identifiers;
use crate::formats::brief::{Brief, Element};
use crate::formats::read::emitter::Emitter;
use crate::formats::read::lines::{self, first_lines, lines_of};
use crate::formats::read::{ReadError, Repairs, excerpt};

pub(in crate::formats::read) fn is_ris(head: &[u8]) -> bool {
    first_lines(head).any(is_start)
}

pub(in crate::formats::read) fn read(
    _: &[u8],
    input: &mut dyn Read,
    emitter: &mut Emitter<'_, '_>,
) -> Result<(), ReadError> {
    let (mut has_ended, mut has_warned) = (false, false);
    let starts_record = |_: &[u8], line: &[u8], _: bool| {
        std::mem::replace(&mut has_ended, split(line).is_some_and(|(tag, _)| tag == b"ER")) || is_start(line)
    };
    Ok(lines::each_group(input, starts_record, |start, bytes| {
        // Databases put their name, a number or a tag of their own between references.
        let is_of_a_reference =
            |(tag, _): (&[u8], _)| matches!(tag, b"TY" | b"TI" | b"T1" | b"AU" | b"A1" | b"ER");
        if !lines_of(bytes).filter_map(split).any(is_of_a_reference) {
            if std::mem::replace(&mut has_warned, true) {
                return Ok(());
            }
            return emitter.warn(format!(
                "the text {} outside any reference was passed over, as is any more like it",
                excerpt(bytes.trim_ascii())
            ));
        }
        emitter.record(start, bytes, |decoder, repairs| parse(&decoder.decode_text(bytes, repairs), repairs))
    })?)
}

fn is_start(line: &[u8]) -> bool {
    split(line).is_some_and(|(tag, _)| tag == b"TY")
}

fn split(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let [b'A'..=b'Z', b'A'..=b'Z' | b'0'..=b'9', rest @ ..] = line else { return None };
    // A word processor or a web page may have changed the spaces and the dash.
    let gap = rest.iter().take_while(|byte| b" \t\xc2\xa0".contains(byte)).count();
    let value = ["-", "–", "—"]
        .into_iter()
        .find_map(|dash| rest[gap..].strip_prefix(dash.as_bytes()))
        .filter(|_| gap > 0)?;
    value
        .first()
        .is_none_or(|&next| next.is_ascii_whitespace() || next == 0xC2)
        .then(|| (&line[..2], value.trim_ascii()))
}

fn parse(text: &str, repairs: &mut Repairs) -> Result<Record, String> {
    let mut values: Vec<(&[u8], String)> = Vec::new();
    for line in lines_of(text.as_bytes()) {
        let as_text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
        match (split(line), values.last_mut()) {
            (Some((tag, value)), _) => values.push((tag, as_text(value))),
            // EndNote puts further keywords and addresses on lines of their own.
            (None, Some((tag @ (b"KW" | b"UR"), _))) => {
                let tag = *tag;
                values.push((tag, as_text(line)));
            }
            (None, Some((_, value))) => *value = format!("{value} {}", as_text(line)),
            (None, None) => {
                repairs.add_loss(format!("the line {} has no tag, and was left out", excerpt(line)))
            }
        }
    }
    let value_of =
        |wanted: &[u8]| values.iter().find(|(tag, _)| *tag == wanted).map(|(_, value)| value.as_str());
    if value_of(b"ER").is_none() {
        repairs.add("it has no ER line, and may be cut off");
    }
    let kind = value_of(b"TY").unwrap_or_default().to_ascii_uppercase();
    let (category, is_part) = category_of(&kind);
    let mut brief = Brief::default();
    for (tag, value) in &values {
        let element = match *tag {
            b"TY" | b"ER" | b"EP" => continue,
            b"SP" => {
                brief.push(
                    Element::Pages,
                    &[Some(value.as_str()), value_of(b"EP")]
                        .into_iter()
                        .flatten()
                        .collect::<Vec<_>>()
                        .join("-"),
                );
                continue;
            }
            b"AU" | b"A1" if value.ends_with(',') && value.matches(',').count() == 1 => {
                brief.push(Element::Body, value.trim_end_matches(','));
                continue;
            }
            b"AU" | b"A1" => Element::Name,
            b"A2" | b"A3" | b"ED" => Element::Editor,
            b"A4" => Element::Translator,
            b"TI" | b"T1" | b"CT" => Element::Title,
            b"BT" if !is_part && value_of(b"TI").or(value_of(b"T1")).is_none() => Element::Title,
            b"T2" | b"BT" if !is_part => Element::Series,
            b"T2" | b"BT" | b"JO" | b"JF" | b"JA" | b"J2" => Element::Journal,
            b"T3" => Element::Series,
            b"PY" | b"Y1" => Element::Year,
            b"DA" if value_of(b"PY").or(value_of(b"Y1")).is_none() => Element::Year,
            b"SN" if value.contains([';', '(']) && brief.push_standard_numbers(value) => continue,
            b"SN" if identifiers::isbn(value).is_none() && identifiers::issn(value).is_some() => {
                Element::Issn
            }
            b"SN" if kind != "RPRT" || identifiers::isbn(value).is_some() => Element::Isbn,
            b"PB" => Element::Publisher,
            b"CY" | b"PP" => Element::Place,
            b"ET" => Element::Edition,
            b"VL" => Element::Volume,
            b"IS" => Element::Issue,
            b"DO" => {
                brief.push_new(Element::Doi, value.split_once("doi.org/").map_or(value, |(_, doi)| doi));
                continue;
            }
            b"UR" => Element::Url,
            b"KW" => Element::Subject,
            b"AB" | b"N2" => Element::Summary,
            b"N1" => Element::Note,
            b"CN" => Element::CallNumber,
            b"LA" => Element::Language,
            other => Element::Other(String::from_utf8_lossy(other).to_lowercase()),
        };
        brief.push(element, value);
    }
    if brief.is_empty() {
        return Err("it says nothing but its type".to_owned());
    }
    brief.push(Element::Category, category);
    brief.to_record(repairs)
}

/// The type of material, and whether it is part of a larger work.
fn category_of(kind: &str) -> (&'static str, bool) {
    match kind {
        "JOUR" | "EJOUR" | "MGZN" | "NEWS" | "CPAPER" | "CONF" | "ENCYC" | "INPR" => ("article", true),
        "CHAP" | "ECHAP" => ("chapter", true),
        "RPRT" => ("report", false),
        "EBOOK" => ("online", false),
        "THES" => ("thesis", false),
        "JFULL" | "SER" => ("serial", false),
        "MAP" => ("map", false),
        "MUSIC" => ("score", false),
        "SOUND" => ("audio", false),
        "VIDEO" | "MPCT" => ("video", false),
        "ART" | "FIGURE" => ("image", false),
        "COMP" | "DATA" => ("software", false),
        "MANSCPT" | "UNPB" => ("manuscript", false),
        _ => ("book", false),
    }
}
