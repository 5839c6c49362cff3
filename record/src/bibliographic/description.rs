//! A record as people read it.

use serde::{Deserialize, Serialize};

use crate::bibliographic::headings::{self, List};
use crate::bibliographic::material::Material;
use crate::bibliographic::{languages, levels};
use crate::marc::record::are_paired;
use crate::marc::selector::{Selector, Selectors};
use crate::text::display::{clean, printable};
use crate::text::fold;
use crate::{Field, Record};

const ALSO_BY: &str = "Also by";
/// Also for an added entry that names a holding library or a former owner.
const PROVENANCE: &str = "Provenance";

/// The labels of a 780 and of a 785, by the second indicator.
#[rustfmt::skip]
const EARLIER_TITLES: [&str; 8] = [
    "Continues", "Continues in part", "Supersedes", "Supersedes in part", "Formed by the union of", "Absorbed",
    "Absorbed in part", "Separated from",
];
#[rustfmt::skip]
const LATER_TITLES: [&str; 9] = [
    "Continued by", "Continued in part by", "Superseded by", "Superseded in part by", "Absorbed by", "Absorbed in part by",
    "Split into", "Merged with", "Changed back to",
];
const RESULT_OF_MERGER: &str = "Merged to form";

/// Which fields a record's entry shows under one label.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct LineDefinition {
    /// What stands before the text.
    pub label: String,
    /// A tag without codes gives its usual subfields.
    pub fields: Selectors,
}

/// The title with its subtitle and parts, without the statement of responsibility.
pub fn title(record: &Record) -> String {
    let record = record.as_marc21();
    let has_text = |title: &String| !title.is_empty();
    let from = |tag: &str| record.field(tag).map(|field| title_in(field, "abfgknps")).filter(has_text);
    clean(&["245", "246", "240", "130", "222", "740"].into_iter().find_map(from).unwrap_or_default())
}

/// The sign that leads to a subtitle stands at the end of $h, which is left out.
fn title_in(field: Field<'_>, codes: &str) -> String {
    let (mut title, mut sign) = (String::new(), None);
    for subfield in field.subfields().filter(|subfield| !subfield.text.trim().is_empty()) {
        let text = subfield.text.trim();
        if subfield.code == 'h' {
            sign = text.chars().last().filter(|sign| ":;=".contains(*sign));
        } else if codes.contains(subfield.code) {
            if let Some(sign) = sign.take().filter(|&sign| !title.ends_with(sign) && !text.starts_with(sign))
            {
                title.extend([' ', sign]);
            }
            title.extend([if title.is_empty() { "" } else { " " }, text]);
        }
    }
    title
}

/// The name of the main entry, or else of the first added one.
pub fn author(record: &Record) -> Option<String> {
    let record = record.as_marc21();
    headings::byline(&record).map(|field| clean(&field.joined("ab")))
}

/// One line of a record's entry.
#[derive(Debug, PartialEq, Eq)]
pub struct Line {
    /// What stands before the text.
    pub label: &'static str,
    /// On one line.
    pub text: String,
    /// The same in the item's own script.
    pub original: Option<String>,
    /// The heading under which other records share this line.
    pub heading: Option<(List, String)>,
}

/// The record as labelled lines.
pub fn entry(record: &Record, definitions: &'static [LineDefinition]) -> Vec<Line> {
    let record = &*record.as_marc21();
    let originals: Vec<Field<'_>> = record.fields_tagged("880").collect();
    let is_paired = |original: Field<'_>| record.fields().any(|field| are_paired(field, original));
    let shown = record
        .fields()
        .filter(|&field| levels::level_of(field).is_none() && (field.tag != "880" || !is_paired(field)));
    let shown: Vec<(u16, Field<'_>)> = shown.filter_map(|field| Some((field.meaning()?, field))).collect();
    let mut lines: Vec<Line> = Vec::new();
    let mut heading = String::new();
    for LineDefinition { label, fields } in definitions {
        for &(tag, field) in &shown {
            let Some(selector) = fields.iter().find(|selector| selector.has_tag(tag)) else { continue };
            let (label, text) = (label.as_str(), selected_text(field, tag, selector));
            let label = label_for(record, field, label);
            let is_same = |line: &Line| {
                line.label == label
                    && (line.text == text || (tag >= 600 && fold::key(&line.text) == fold::key(&text)))
            };
            if !text.is_empty() && !lines.iter().any(is_same) {
                let original = originals
                    .iter()
                    .find(|&&original| are_paired(field, original))
                    .map(|&original| selected_text(original, tag, selector));
                let heading = headings::heading_of(field, tag, &mut heading)
                    .filter(|_| label != PROVENANCE)
                    .map(|list| (list, list.shown(&heading)));
                lines.push(Line { label, text, original, heading });
            }
        }
    }
    lines.sort_by_key(|line| line.label == PROVENANCE);
    let plain = |label: &'static str, text: String| Line { label, text, original: None, heading: None };
    let names: Vec<&str> =
        languages::codes_of(record).iter().filter_map(|code| languages::name_of(code)).collect();
    lines.extend((!names.is_empty()).then(|| plain("Language", names.join("; "))));
    lines.push(plain(
        "Type",
        Material::of(record).into_iter().map(Material::name).collect::<Vec<_>>().join(", "),
    ));
    lines
}

/// A label that the library has changed stays as it is.
fn label_for(record: &Record, field: Field<'_>, label: &'static str) -> &'static str {
    let kind = field.indicators()[1].to_digit(10).unwrap_or(0) as usize;
    let ends_merger = || {
        let merged: Vec<_> = record.fields_tagged("785").filter(|own| own.indicators()[1] == '7').collect();
        matches!(merged[..], [_, .., last] if last.data == field.data)
    };
    match field.meaning() {
        _ if label == ALSO_BY && headings::is_owner(record, field) => PROVENANCE,
        Some(780) if label == EARLIER_TITLES[0] => EARLIER_TITLES.get(kind).unwrap_or(&label),
        Some(785) if label == LATER_TITLES[0] && ends_merger() => RESULT_OF_MERGER,
        Some(785) if label == LATER_TITLES[0] => LATER_TITLES.get(kind).unwrap_or(&label),
        _ => label,
    }
}

/// The title in the item's own script, where the record has it beside a romanisation.
pub fn original_title(record: &Record) -> Option<String> {
    record
        .fields_tagged("880")
        .find(|field| field.meaning() == Some(245))
        .map(|field| clean(&title_in(field, "abnp")))
}

/// Each online version's address and what to call it. Only web addresses are given.
pub fn links(record: &Record) -> Vec<(String, String)> {
    let mut links: Vec<(String, String)> = Vec::new();
    for field in record.fields_tagged("856") {
        for address in web_addresses(field) {
            let usual = if field.indicators()[1] == '2' { "Related resource" } else { "Read online" };
            let label = ['y', '3', 'z']
                .into_iter()
                .find_map(|code| field.value(code))
                .map(clean)
                .filter(|label| !label.is_empty());
            links.extend(
                (!links.iter().any(|(known, _)| *known == address))
                    .then(|| (address, label.unwrap_or(usual.to_owned()))),
            );
        }
    }
    links
}

/// The addresses of those 856s that are pictures of the cover.
pub fn covers(record: &Record) -> impl Iterator<Item = String> {
    let is_cover = |field: &Field<'_>| {
        let key = fold::key(&field.joined("3yz"));
        let is_named = key.split(' ').any(|word| {
            ["cover", "jacket", "thumbnail", "couverture", "cubierta", "portada"].contains(&word)
        });
        is_named || (field.indicators()[1] == '2' && field.values("q").any(|kind| kind.starts_with("image/")))
    };
    record.fields_tagged("856").filter(is_cover).flat_map(web_addresses)
}

fn web_addresses(field: Field<'_>) -> impl Iterator<Item = String> {
    let is_web = |address: &&str| {
        ["http://", "https://"]
            .iter()
            .any(|scheme| address.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme)))
    };
    field.values("u").map(str::trim).filter(is_web).map(printable)
}

/// The record as tagged MARC: each field's tag with its indicators, and its text.
pub fn tagged(record: &Record) -> Vec<(String, String)> {
    std::iter::once(("LDR".to_owned(), crate::marc::leader::leader(record)))
        .chain(record.fields().map(tagged_field))
        .collect()
}

pub(crate) fn tagged_field(field: Field<'_>) -> (String, String) {
    match field.control_text() {
        Some(text) => (field.tag.to_string(), printable(text)),
        None => {
            let [first, second] =
                field.indicators().map(|indicator| if indicator == ' ' { '_' } else { indicator });
            let subfields: Vec<String> =
                field.subfields().map(|subfield| format!("${} {}", subfield.code, subfield.text)).collect();
            (format!("{} {first}{second}", field.tag), printable(&subfields.join(" ")))
        }
    }
}

fn selected_text(field: Field<'_>, tag: u16, selector: &Selector) -> String {
    if selector.has_codes {
        text_of(field, tag, |code| selector.codes.contains(code))
    } else {
        field_text(field, tag)
    }
}

/// Of its usual subfields.
pub(crate) fn field_text(field: Field<'_>, tag: u16) -> String {
    text_of(field, tag, |code: char| match tag {
        10 | 22 => code == 'a',
        20 => matches!(code, 'a' | 'q'),
        50..=99 => matches!(code, 'a' | 'b'),
        856 => code == 'u',
        506 | 540 => code.is_ascii_lowercase() || code == '3',
        361 => matches!(code, 'a' | 'f' | 'l' | 'o' | 'z' | '3'),
        760..=787 => matches!(code, 'a' | 't' | 'b' | 'd' | 'g'),
        _ => code.is_ascii_lowercase() && code != 'w',
    })
}

fn text_of(field: Field<'_>, tag: u16, shown: impl Fn(char) -> bool) -> String {
    let mut text = String::new();
    for subfield in field.subfields().filter(|subfield| shown(subfield.code)) {
        let is_subdivision = tag / 100 == 6 && (matches!(subfield.code, 'v' | 'x' | 'y' | 'z') || tag == 653);
        if !text.is_empty() {
            text.push_str(if is_subdivision { " -- " } else { " " });
        }
        text.push_str(subfield.text.trim());
    }
    if matches!(tag, 300..=599 | 856) { printable(&text) } else { clean(&text) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{book, lines};

    #[test]
    fn a_title_loses_its_closing_punctuation_only() {
        for (field, expected) in [
            ("$aIt /$cStephen King.", "It"),
            ("$aEmma :$ba novel.", "Emma : a novel"),
            ("$aMade in the U.S.A.", "Made in the U.S.A."),
            ("$aWhose body?$h[sound recording]", "Whose body?"),
            ("$aTides$h[electronic resource] :$ba guide /$cby A. Roe.", "Tides : a guide"),
            ("$aBru\u{308}cke\u{9b}", "Brücke"),
        ] {
            assert_eq!(title(&book(&format!("=245  00{field}"))), expected);
        }
    }

    #[test]
    fn earlier_and_later_titles_are_labelled_by_their_indicators() {
        let record = book("=780  05$tA\n=785  07$tB\n=785  07$tC");
        let entry = entry(&record, lines(&[("Continues", "780"), ("Continued by", "785")]));
        let labels: Vec<&str> = entry.iter().map(|line| line.label).collect();
        assert_eq!(labels, ["Absorbed", "Merged with", "Merged to form", "Type"]);
    }

    #[test]
    fn an_entry_puts_original_script_with_its_field() {
        let record =
            book("=245  00$6880-01$aReka.\n=650  \\0$aRivers$zRussia.$0x\n=880  00$6245-01/(N$aРека.");
        let lines: Vec<String> = entry(&record, lines(&[("Title", "245"), ("Subject", "650")]))
            .iter()
            .map(|line| format!("{}: {} {:?}", line.label, line.text, line.original))
            .collect();
        assert_eq!(
            lines,
            ["Title: Reka Some(\"Река\")", "Subject: Rivers -- Russia None", "Type: book None"]
        );
    }
}
