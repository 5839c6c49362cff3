//! CSL-JSON, as Zotero and citation processors write it.

use std::io::Read;

use memchr::memmem;
use serde_json::Value;

use super::emitter::Emitter;
use super::xml::without_markup;
use super::{ReadError, Repairs, json};
use crate::Record;
use crate::formats::brief::{Brief, Element};

pub(super) fn is_csl(text: &[u8]) -> bool {
    let has = |key: &str| memmem::find(text, format!("\"{key}\"").as_bytes()).is_some();
    let is_reference = || {
        ["issued", "family", "container-title", "ISBN", "DOI", "book", "article-journal"].into_iter().any(has)
    };
    matches!(text, [b'{' | b'[', ..])
        && !has("subfields")
        && !has("leader")
        && has("type")
        && has("title")
        && is_reference()
}

pub(super) fn read(_: &[u8], input: &mut dyn Read, emitter: &mut Emitter<'_, '_>) -> Result<(), ReadError> {
    json::read_objects(input, emitter, parse)
}

fn parse(text: &str, repairs: &mut Repairs) -> Result<Record, String> {
    let item: serde_json::Map<String, Value> =
        serde_json::from_str(text).map_err(|error| format!("it is not valid JSON: {error} of the record"))?;
    let (category, is_part) = category_of(item.get("type").and_then(Value::as_str).unwrap_or_default());
    let mut brief = Brief::default();
    for (key, value) in &item {
        let element = match key.as_str() {
            "type" => continue,
            "author" | "editor" | "translator" | "composer" | "director" | "illustrator" => {
                value.as_array().into_iter().flatten().for_each(|name| push_name(&mut brief, key, name));
                continue;
            }
            "issued" => {
                let parts = [&value["date-parts"][0][0], &value["raw"], &value["literal"], value];
                brief.push(Element::Year, &parts.into_iter().flat_map(texts).next().unwrap_or_default());
                continue;
            }
            "keyword" | "subject" => {
                texts(value)
                    .iter()
                    .flat_map(|text| text.split([',', ';']))
                    .for_each(|word| brief.push(Element::Subject, word));
                continue;
            }
            "ISBN" | "ISSN" if brief.push_standard_numbers(&texts(value).join(";")) => continue,
            "title" => Element::Title,
            "container-title" if is_part => Element::Journal,
            "container-title" | "collection-title" => Element::Series,
            "publisher" => Element::Publisher,
            "publisher-place" => Element::Place,
            "edition" => Element::Edition,
            "volume" => Element::Volume,
            "issue" => Element::Issue,
            "page" | "number-of-pages" => Element::Pages,
            "DOI" => Element::Doi,
            "URL" => Element::Url,
            "abstract" => Element::Summary,
            "language" => Element::Language,
            "call-number" => Element::CallNumber,
            other => Element::other(other),
        };
        for text in texts(value) {
            let has_markup = matches!(element, Element::Title | Element::Summary);
            brief.push(element.clone(), &if has_markup { without_markup(&text) } else { text });
        }
    }
    if !brief.has(Element::Title) {
        return Err("it has no title".to_owned());
    }
    brief.push(Element::Category, category);
    brief.to_record(repairs)
}

/// Crossref puts in a list what others give as one text.
fn texts(value: &Value) -> Vec<String> {
    match value {
        Value::String(text) => vec![text.clone()],
        Value::Number(number) => vec![number.to_string()],
        Value::Array(values) => values.iter().flat_map(texts).collect(),
        _ => Vec::new(),
    }
}

fn push_name(brief: &mut Brief, role: &str, name: &Value) {
    let part = |keys: &[&str]| keys.iter().flat_map(|key| texts(&name[key])).collect::<Vec<_>>().join(" ");
    let parts = [
        part(&["non-dropping-particle", "family"]),
        part(&["given", "dropping-particle"]),
        part(&["suffix"]),
        part(&["literal", "name"]),
    ];
    let element = match role {
        "translator" => Element::Translator,
        "editor" | "illustrator" => Element::Editor,
        _ => Element::Name,
    };
    brief.push(element, &parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", "));
}

/// The type of material, and whether it is part of a larger work.
fn category_of(kind: &str) -> (&'static str, bool) {
    match kind {
        "chapter" => ("chapter", true),
        _ if ["article", "paper", "entry", "review"].iter().any(|word| kind.contains(word)) => {
            ("article", true)
        }
        "report" => ("report", false),
        "thesis" => ("thesis", false),
        "periodical" => ("serial", false),
        "map" => ("map", false),
        "musical_score" => ("score", false),
        "song" => ("audio", false),
        "motion_picture" | "broadcast" => ("video", false),
        "graphic" | "figure" => ("image", false),
        "software" | "dataset" => ("software", false),
        "manuscript" => ("manuscript", false),
        "webpage" | "post" | "post-weblog" => ("online", false),
        _ => ("book", false),
    }
}
