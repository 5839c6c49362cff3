//! MEDLINE, as PubMed saves it: `TI  - Title`.

use std::io::Read;

use super::Values;
use crate::Record;
use crate::formats::brief::{Brief, Element};
use crate::formats::read::emitter::Emitter;
use crate::formats::read::lines::first_lines;
use crate::formats::read::spreadsheet::inverted_by_initials;
use crate::formats::read::{ReadError, Repairs};

pub(in crate::formats::read) fn is_medline(head: &[u8]) -> bool {
    first_lines(head).any(is_start)
}

pub(in crate::formats::read) fn read(
    _: &[u8],
    input: &mut dyn Read,
    emitter: &mut Emitter<'_, '_>,
) -> Result<(), ReadError> {
    super::read(input, emitter, is_start, split, parse)
}

fn is_start(line: &[u8]) -> bool {
    line.starts_with(b"PMID-")
}

fn split(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (tag, [b'-', value @ ..]) = line.split_at_checked(4)? else { return None };
    let tag = tag.trim_ascii_end();
    (tag.len() > 1 && tag.iter().all(u8::is_ascii_uppercase)).then_some((tag, value))
}

fn parse(values: &Values, repairs: &mut Repairs) -> Result<Record, String> {
    let (mut brief, is_article) = (Brief::default(), values.has("TI"));
    for (tag, lines) in &values.0 {
        let text = lines.join(" ");
        let (element, text) = match tag.as_str() {
            "PMID" => (Element::ControlNumber, text),
            "TI" => (Element::Title, text),
            "BTI" => (if is_article { Element::Journal } else { Element::Title }, text),
            "TT" => (Element::at(b"246", 'a'), text),
            "FAU" => (Element::Name, text),
            "AU" if values.has("FAU") => continue,
            "AU" => (Element::Name, inverted_by_initials(&text, true).unwrap_or(text)),
            "FED" => (Element::Editor, text),
            "CN" => (Element::Body, text),
            "JT" => (Element::Journal, text),
            "TA" if !values.has("JT") => (Element::Journal, text),
            "DP" => (Element::Year, text),
            "VI" => (Element::Volume, text),
            "IP" => (Element::Issue, text),
            "PG" => (Element::Pages, text),
            "PB" => (Element::Publisher, text),
            "AB" => (Element::Summary, text),
            "LA" => (Element::Language, text),
            "IS" => (Element::Issn, text.split(' ').next().unwrap_or_default().to_owned()),
            "ISBN" => (Element::Isbn, text),
            "LID" | "AID" if text.ends_with("[doi]") => (Element::Doi, text.replace("[doi]", "")),
            // A star marks a main topic.
            "MH" => (Element::Subject, text.replace('*', "").replace('/', " -- ")),
            "OT" => (Element::Subject, text.replace('*', "")),
            other => (Element::Other(other.to_lowercase()), text),
        };
        if matches!(element, Element::Issn | Element::Doi) {
            brief.push_new(element, &text)
        } else {
            brief.push(element, &text)
        }
    }
    if !brief.has(Element::Title) {
        return Err("it has no title".to_owned());
    }
    brief.push(Element::Agency, "PubMed");
    brief.push(Element::Category, if is_article { "article" } else { "book" });
    brief.to_record(repairs)
}
