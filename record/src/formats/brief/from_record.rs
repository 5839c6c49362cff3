//! The brief description of a record.

use super::{Brief, Element};
use crate::bibliographic::dates::Years;
use crate::bibliographic::description;
use crate::bibliographic::material::Material;
use crate::bibliographic::{headings, identifiers, languages, levels};
use crate::items::{self, Item};
use crate::systems::Layout;
use crate::text::display::{clean, printable};
use crate::{Field, Record};

/// Each element with the tags and subfields that give it.
const SOURCES: &[(Element, &[&str], &str)] = &[
    (Element::Body, &["110", "111", "710", "711"], "ab"),
    (Element::Edition, &["250"], "a"),
    (Element::Series, &["440", "490"], "a"),
    (Element::Journal, &["773"], "t"),
    (Element::Reference, &["773"], "tg"),
];

type PartOfItem = fn(&Item) -> &str;

impl Brief {
    /// `holdings` are the holdings records that name this one.
    pub(crate) fn of(record: &Record, holdings: &[Record], layout: Layout<'_>) -> Brief {
        let items = items::of(record, holdings, layout);
        let record = &*record.as_marc21();
        let mut brief = Brief::default();
        let mut add = |element: Element, text: &str| {
            let text = printable(text);
            if !brief.all(element.clone()).any(|earlier| earlier == text) {
                brief.push(element, &text);
            }
        };
        add(Element::ControlNumber, record.control_number().unwrap_or_default());
        add(Element::Title, &description::title(record));
        let materials = Material::of(record);
        add(
            Element::Category,
            if materials.contains(&Material::Thesis) { Material::Thesis } else { materials[0] }.name(),
        );
        let is_owner =
            |field| matches!(Field::meaning(&field), Some(700 | 710)) && headings::is_owner(record, field);
        for field in record.fields().filter(|&field| !is_owner(field)) {
            let subfield = |code: char| field.value(code).unwrap_or_default();
            for (element, _, codes) in
                SOURCES.iter().filter(|(_, tags, _)| tags.iter().any(|tag| field.tag == *tag))
            {
                add(element.clone(), &clean(&field.joined(codes)));
            }
            let role = || match () {
                () if field.values("e4").any(|role| role.starts_with("aut")) => Element::Name,
                () if field.values("e4").any(|role| role.starts_with("ed")) => Element::Editor,
                () if field
                    .values("e4")
                    .any(|role| ["tr", "tr.", "trl"].contains(&role) || role.starts_with("transl")) =>
                {
                    Element::Translator
                }
                () => Element::Name,
            };
            match field.tag.number().unwrap_or(0) {
                100 | 700 if field.value('t').is_none() || field.tag == "100" => {
                    add(role(), &clean(&field.joined("ab")))
                }
                260 | 264 if field.indicators()[1] != '4' => {
                    add(Element::Place, &clean(subfield('a')));
                    add(Element::Publisher, &clean(subfield('b')));
                }
                20 => add(Element::Isbn, &identifiers::printed_isbn(subfield('a')).unwrap_or_default()),
                22 => add(Element::Issn, subfield('a')),
                24 if subfield('2') == "doi" => add(Element::Doi, subfield('a')),
                500 => add(Element::Note, subfield('a')),
                520 => add(Element::Summary, subfield('a')),
                773 => labelled_parts(subfield('g')).for_each(|(element, text)| add(element, text)),
                856 if field.indicators()[1] != '2' => add(Element::Url, subfield('u')),
                tag @ 600..=699 => add(
                    levels::level_of(field).map_or(Element::Subject, Element::Level),
                    &description::field_text(field, tag),
                ),
                _ => {}
            }
        }
        let year = Years::of(record).filter(|years| years.first == years.last);
        add(Element::Year, &year.map(|years| years.first.to_string()).unwrap_or_default());
        add(Element::CardNumber, &identifiers::card_number_of(record).unwrap_or_default());
        languages::codes_of(record).iter().for_each(|code| add(Element::Language, code));
        let classed = ["050", "090", "086", "082", "099"]
            .into_iter()
            .find_map(|tag| record.field(tag))
            .map(|field| field.joined("ab"));
        let parts: [(Element, PartOfItem); 3] = [
            (Element::CallNumber, |item| &item.call_number),
            (Element::Location, |item| &item.location),
            (Element::Barcode, |item| &item.barcode),
        ];
        for (element, part) in parts {
            // A value for each item, unless all have the same.
            let is_shared = items.iter().all(|item| part(item) == part(&items[0]));
            for text in items.iter().map(part).take(if is_shared { 1 } else { items.len() }) {
                brief.push(element.clone(), if text.is_empty() && !is_shared { "-" } else { text });
            }
        }
        if brief.all(Element::CallNumber).next().is_none() {
            brief.push(Element::CallNumber, &printable(&classed.unwrap_or_default()));
        }
        brief
    }
}

/// The parts of "vol. 3, no. 2, p. 10-19".
fn labelled_parts(text: &str) -> impl Iterator<Item = (Element, &str)> {
    text.split(',').filter_map(|part| {
        let (label, value) = part.trim().split_once(". ")?;
        match label.to_ascii_lowercase().as_str() {
            "vol" | "v" => Some((Element::Volume, value)),
            "no" => Some((Element::Issue, value)),
            "p" | "pp" => Some((Element::Pages, value)),
            _ => None,
        }
    })
}
