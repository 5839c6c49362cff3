//! A record in the fifteen elements of Dublin Core.

use crate::Record;
use crate::bibliographic::description;
use crate::bibliographic::material::Material;
use crate::formats::brief::{Brief, Element};

/// Each element with what gives it, and what is put before the value.
const SOURCES: &[(&str, Element, &str)] = &[
    ("creator", Element::Name, ""),
    ("creator", Element::Body, ""),
    ("contributor", Element::Editor, ""),
    ("contributor", Element::Translator, ""),
    ("subject", Element::Subject, ""),
    ("description", Element::Summary, ""),
    ("description", Element::Edition, ""),
    ("description", Element::Note, ""),
    ("publisher", Element::Publisher, ""),
    ("date", Element::Year, ""),
    ("language", Element::Language, ""),
    ("relation", Element::Series, ""),
    ("source", Element::Reference, ""),
    ("identifier", Element::Isbn, "urn:isbn:"),
    ("identifier", Element::Issn, "urn:issn:"),
    ("identifier", Element::CardNumber, "info:lccn/"),
    ("identifier", Element::Doi, "info:doi/"),
    ("identifier", Element::Url, ""),
];

/// Each element's name and text.
pub fn elements(record: &Record) -> Vec<(&'static str, String)> {
    let record = &*record.as_marc21();
    let brief = Brief::of(record, &[], Default::default());
    let titles = brief.all(Element::Title).map(str::to_owned).chain(description::original_title(record));
    let mut elements: Vec<_> = titles.map(|title| ("title", title)).collect();
    for (name, element, prefix) in SOURCES {
        elements.extend(brief.all(element.clone()).map(|text| (*name, format!("{prefix}{text}"))));
    }
    let keywords = (1..=5).flat_map(|level| brief.all(Element::Level(level)));
    elements.extend(keywords.map(|keyword| ("subject", keyword.to_owned())));
    for (name, tag, codes) in [("format", "300", "abc"), ("rights", "540", "a")] {
        let texts =
            record.fields_tagged(tag).map(|field| crate::text::display::printable(&field.joined(codes)));
        elements.extend(texts.filter(|text| !text.is_empty()).map(|text| (name, text)));
    }
    elements.push(("type", type_of(Material::of(record)[0]).to_owned()));
    elements
}

/// In the DCMI Type Vocabulary.
fn type_of(material: Material) -> &'static str {
    match material {
        Material::Map | Material::Image => "StillImage",
        Material::Audio => "Sound",
        Material::Video => "MovingImage",
        Material::Software => "Software",
        Material::Archive => "Collection",
        Material::Object => "PhysicalObject",
        _ => "Text",
    }
}
