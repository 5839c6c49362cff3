//! EndNote's tagged form: `%T Title`.

use std::io::Read;

use super::Values;
use crate::Record;
use crate::formats::brief::{Brief, Element};
use crate::formats::read::emitter::Emitter;
use crate::formats::read::lines::first_lines;
use crate::formats::read::{ReadError, Repairs};

pub(in crate::formats::read) fn is_endnote(head: &[u8]) -> bool {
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
    line.starts_with(b"%0 ")
}

fn split(line: &[u8]) -> Option<(&[u8], &[u8])> {
    matches!(line, [b'%', b'!'..=b'~'] | [b'%', b'!'..=b'~', b' ', ..]).then(|| (&line[1..2], &line[2..]))
}

fn parse(values: &Values, repairs: &mut Repairs) -> Result<Record, String> {
    let kind = values.first("0").unwrap_or_default().to_lowercase();
    let is_part = ["article", "section", "conference"].iter().any(|word| kind.contains(word));
    let mut brief = Brief::default();
    for (tag, lines) in &values.0 {
        let text = lines.join(" ");
        let element = match tag.as_str() {
            "0" => continue,
            "K" => {
                lines.iter().for_each(|line| brief.push_cell(&Element::Subject, line));
                continue;
            }
            "@" if brief.push_standard_numbers(&lines.join(";")) => continue,
            "T" => Element::Title,
            "A" => Element::Name,
            "E" | "Y" => Element::Editor,
            "?" => Element::Translator,
            "J" => Element::Journal,
            "B" if is_part => Element::Journal,
            "B" | "S" => Element::Series,
            "D" => Element::Year,
            "V" => Element::Volume,
            "N" => Element::Issue,
            "P" => Element::Pages,
            "I" => Element::Publisher,
            "C" => Element::Place,
            "7" if !is_part => Element::Edition,
            "R" => Element::Doi,
            "U" => Element::Url,
            "X" => Element::Summary,
            "G" => Element::Language,
            "L" => Element::CallNumber,
            "Z" => Element::Note,
            other => Element::Other(format!("%{other}")),
        };
        brief.push(element, &text);
    }
    if brief.is_empty() {
        return Err("it says nothing but its type".to_owned());
    }
    brief.push(
        if is_part { Element::Category } else { Element::Format },
        if is_part { "article" } else { &kind },
    );
    brief.to_record(repairs)
}
