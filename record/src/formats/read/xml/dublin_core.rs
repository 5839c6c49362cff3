//! Dublin Core, which every OAI-PMH repository offers.

use super::tree::Node;
use super::without_markup;
use crate::Record;
use crate::bibliographic::identifiers;
use crate::bibliographic::material::Material;
use crate::formats::brief::{Brief, Element};
use crate::formats::read::Repairs;

pub(super) fn parse(description: &Node, repairs: &mut Repairs) -> Result<Record, String> {
    let mut brief = Brief::default();
    // A repository lists the days on which it took the item in too, and those are later.
    let dates = description
        .all("issued")
        .chain(description.all("date created"))
        .map(|date| (!date.is("issued"), date.text().contains('T'), date.text()));
    brief.push(Element::Year, &dates.filter(|(.., text)| !text.is_empty()).min().unwrap_or_default().2);
    for node in &description.children {
        let text = node.text();
        let (element, text) = match node.name.to_lowercase().as_str() {
            "date" | "issued" | "created" => continue,
            "title" => (Element::Title, text),
            "alternative" => (Element::at(b"246", 'a'), text),
            "creator" => (Element::Name, text),
            "contributor" => (Element::Editor, text),
            "subject" | "coverage" | "spatial" => {
                brief.push_cell(&Element::Subject, &text);
                continue;
            }
            "description" | "abstract" => (Element::Summary, without_markup(&text)),
            "tableofcontents" => (Element::at(b"505", 'a'), text),
            "publisher" => (Element::Publisher, text),
            "language" => (Element::Language, text),
            "rights" | "license" => (Element::at(b"540", 'a'), text),
            "type" => kind(&text, &brief),
            "identifier" => identifier(text),
            other => (Element::other(other), text),
        };
        brief.push_new(element, &text);
    }
    if brief.has(Element::Title) { brief.to_record(repairs) } else { Err("it has no title".to_owned()) }
}

/// Such as "Article" or "info:eu-repo/semantics/doctoralThesis".
fn kind(text: &str, brief: &Brief) -> (Element, String) {
    let name = text.rsplit('/').next().unwrap_or_default().to_lowercase();
    let known = Material::named(&name)
        .map(Material::name)
        .or(["thesis", "article", "image"].into_iter().find(|word| name.contains(word)));
    match known.filter(|_| !brief.has(Element::Category)) {
        Some(name) => (Element::Category, name.to_owned()),
        None => (Element::other("type"), text.to_owned()),
    }
}

fn identifier(text: String) -> (Element, String) {
    let lower = text.to_lowercase();
    let number = lower
        .trim_start_matches("urn:")
        .trim_start_matches("isbn")
        .trim_start_matches("issn")
        .trim_start_matches([':', ' ']);
    let doi = text
        .find("10.")
        .filter(|&start| (start == 0 || lower.contains("doi")) && text[start..].contains('/'));
    match doi {
        Some(start) => (Element::Doi, text[start..].to_owned()),
        None if lower.starts_with("http") => (Element::Url, text),
        None if identifiers::is_valid_isbn(number) => (Element::Isbn, number.to_uppercase()),
        None if identifiers::issn(number).is_some() && lower.contains(['-', ':']) && number.len() < 10 => {
            (Element::Issn, number.to_uppercase())
        }
        None => (Element::at(b"024", 'a'), text),
    }
}
