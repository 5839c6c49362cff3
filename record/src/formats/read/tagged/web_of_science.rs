//! The plain text of Web of Science: `TI Title`, with further lines indented.

use std::io::Read;

use super::Values;
use crate::Record;
use crate::formats::brief::{Brief, Element};
use crate::formats::read::emitter::Emitter;
use crate::formats::read::lines::first_lines;
use crate::formats::read::{ReadError, Repairs};

pub(in crate::formats::read) fn is_web_of_science(head: &[u8]) -> bool {
    first_lines(head).take(4).any(is_start)
}

pub(in crate::formats::read) fn read(
    _: &[u8],
    input: &mut dyn Read,
    emitter: &mut Emitter<'_, '_>,
) -> Result<(), ReadError> {
    super::read(input, emitter, is_start, split, parse)
}

fn is_start(line: &[u8]) -> bool {
    matches!(line.trim_ascii_end(), [b'P', b'T', b' ', b'A'..=b'Z'])
}

fn split(line: &[u8]) -> Option<(&[u8], &[u8])> {
    matches!(line, [b'A'..=b'Z', b'A'..=b'Z' | b'0'..=b'9'] | [b'A'..=b'Z', b'A'..=b'Z' | b'0'..=b'9', b' ', ..]).then(|| line.split_at(2))
}

fn parse(values: &Values, repairs: &mut Repairs) -> Result<Record, String> {
    let mut brief = Brief::default();
    for (tag, lines) in &values.0 {
        let text = lines.join(" ");
        let element = match tag.as_str() {
            // Cited references run to pages, and describe other works.
            "PT" | "ER" | "EF" | "FN" | "VR" | "EP" | "CR" => continue,
            "AU" if values.has("AF") => continue,
            "AU" | "AF" | "BA" | "BE" | "CA" | "GP" => {
                let role = match tag.as_str() {
                    "BE" => Element::Editor,
                    "CA" | "GP" => Element::Body,
                    _ => Element::Name,
                };
                lines.iter().for_each(|name| brief.push(role.clone(), name));
                continue;
            }
            "BP" => {
                brief.push(
                    Element::Pages,
                    &[Some(text), values.first("EP")].into_iter().flatten().collect::<Vec<_>>().join("-"),
                );
                continue;
            }
            "SN" | "EI" | "BN" if brief.push_standard_numbers(&text) => continue,
            "UT" => Element::ControlNumber,
            "TI" => Element::Title,
            "SO" if values.first("TI").is_some_and(|title| title.eq_ignore_ascii_case(&text)) => continue,
            "SO" => Element::Journal,
            "SE" => Element::Series,
            "PY" => Element::Year,
            "VL" => Element::Volume,
            "IS" => Element::Issue,
            "DI" => Element::Doi,
            "AB" => Element::Summary,
            "DE" | "ID" => Element::Subject,
            "PU" => Element::Publisher,
            "PI" => Element::Place,
            "LA" => Element::Language,
            other => Element::Other(other.to_lowercase()),
        };
        brief.push_cell(&element, &text);
    }
    if !brief.has(Element::Title) {
        return Err("it has no title".to_owned());
    }
    if !values.has("ER") {
        repairs.add("it has no ER line, and may be cut off");
    }
    brief.push(Element::Agency, "WoS");
    brief.to_record(repairs)
}
