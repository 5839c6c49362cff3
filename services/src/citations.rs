//! Formatted citations, by the Citation Style Language.

use std::sync::{LazyLock, OnceLock};

use carrel_query::Catalogue;
use carrel_record::formats::write::csl_item;
use carrel_store::{RecordId, supervision};
use hayagriva::archive::{self, ArchivedStyle};
use hayagriva::citationberg::json::Item;
use hayagriva::citationberg::{self, FontStyle, IndependentStyle};
use hayagriva::{
    BibliographyDriver, BibliographyRequest, CitationItem, CitationRequest, ElemChild, Formatted,
};
use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use crate::Result;
use crate::common::input::refused;

/// These are styles of English writing, whatever the language of the page.
static TERMS: LazyLock<Vec<citationberg::Locale>> = LazyLock::new(|| {
    archive::locales()
        .into_iter()
        .filter(|own| own.lang.as_ref().is_some_and(|tag| tag.0 == "en-US"))
        .collect()
});

/// Put after a figure, it makes the whole text. It is taken out again.
const NOT_A_NUMBER: &str = "\u{FFFF} \u{FFFF}";

/// A style of citation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// The American Psychological Association's.
    Apa,
    /// The Modern Language Association's.
    Mla,
    /// The Chicago Manual's notes and bibliography.
    Chicago,
}

/// One entry of a bibliography.
#[derive(Serialize, ToSchema)]
#[schema(as = FormattedCitation)]
pub struct Citation {
    /// The record's.
    pub id: u64,
    /// All of it, without its italics.
    pub text: String,
    /// The same, in stretches.
    pub parts: Vec<Part>,
}

/// A stretch of plain text.
#[derive(Serialize, ToSchema)]
#[schema(as = CitationPart)]
pub struct Part {
    /// Its letters.
    pub text: String,
    /// Whether the style sets it in italics.
    pub italic: bool,
}

impl Style {
    /// In the order in which they are offered.
    pub const ALL: [Style; 3] = [Style::Apa, Style::Mla, Style::Chicago];

    /// Without a name, the first.
    pub fn named(name: &str) -> Result<Style> {
        let named =
            Style::ALL.into_iter().find(|style| name.is_empty() || style.name().eq_ignore_ascii_case(name));
        named.map_or_else(|| refused("\"style\" must be one of: apa, mla, chicago"), Ok)
    }

    /// As people call it. An address takes it in any case.
    pub fn name(self) -> &'static str {
        ["APA", "MLA", "Chicago"][self as usize]
    }

    fn rules(self) -> Option<&'static IndependentStyle> {
        static RULES: [OnceLock<citationberg::Style>; 3] = [const { OnceLock::new() }; 3];
        let archived = [
            ArchivedStyle::AmericanPsychologicalAssociation,
            ArchivedStyle::ModernLanguageAssociation,
            ArchivedStyle::ChicagoNotes,
        ];
        match RULES[self as usize].get_or_init(|| archived[self as usize].get()) {
            citationberg::Style::Independent(rules) => Some(rules),
            citationberg::Style::Dependent(_) => None,
        }
    }
}

/// The records that the catalogue's user may see, in alphabetical order.
pub fn bibliography(catalogue: &Catalogue, ids: &[RecordId], style: Style) -> Result<Vec<Citation>> {
    let (mut citations, rules) =
        (Vec::new(), style.rules().ok_or_else(|| std::io::Error::other("a style is missing"))?);
    for title in catalogue.titles(ids.iter().copied())? {
        // One at a time: the processor compares all pairs of those that it is given, and cannot be paused.
        supervision::check()?;
        let mut item = csl_item(&title.stored.record, title.stored.id);
        item.as_object_mut().into_iter().for_each(|item| adapt(item, style));
        let parts = entry(&serde_json::from_value(item).map_err(std::io::Error::other)?, rules);
        citations.push(Citation {
            id: title.stored.id,
            text: parts.iter().map(|part| &*part.text).collect(),
            parts,
        });
    }
    citations.sort_by_cached_key(|citation| carrel_record::text::fold::key(&citation.text));
    Ok(citations)
}

/// Steers the processor round its own faults.
fn adapt(item: &mut Map<String, Value>, style: Style) {
    // It takes "2019 edition" for a number, and adds "ed.".
    if let Some(Value::String(edition)) = item.get_mut("edition")
        && let Some(last_digit) = edition.rfind(|sign: char| sign.is_ascii_digit())
    {
        edition.insert_str(last_digit + 1, NOT_A_NUMBER);
    }
    match style {
        _ if item.contains_key("container-title") => {}
        // It writes "ed." for "Ed." with a foreign title. This style leaves the case of a title alone anyway.
        Style::Apa => drop(item.remove("language")),
        Style::Chicago if !item.contains_key("author") => put_editors_first(item),
        _ => {}
    }
}

/// The processor neither inverts nor labels the editors who stand in for an author.
fn put_editors_first(item: &mut Map<String, Value>) {
    let Some(Value::Array(mut editors)) = item.remove("editor") else { return };
    let label = if editors.len() > 1 { "eds." } else { "ed." };
    if let Some(Value::Object(last)) = editors.last_mut() {
        match last.get_mut("literal") {
            Some(Value::String(name)) => name.extend([", ", label]),
            _ => last.extend([("suffix".to_owned(), label.into()), ("comma-suffix".to_owned(), true.into())]),
        }
    }
    item.insert("author".to_owned(), editors.into());
}

fn entry(item: &Item, rules: &IndependentStyle) -> Vec<Part> {
    let (mut driver, mut parts) = (BibliographyDriver::new(), Vec::new());
    driver.citation(CitationRequest::from_items(vec![CitationItem::with_entry(item)], rules, &TERMS));
    let entries = driver
        .finish(BibliographyRequest::new(rules, None, &TERMS))
        .bibliography
        .into_iter()
        .flat_map(|own| own.items);
    entries.for_each(|entry| flatten(entry.content.0, &mut parts));
    // APA has this word only before a day of access, and a catalogue has none.
    parts
        .iter_mut()
        .for_each(|part| part.text = part.text.replace(" Retrieved http", " http").replace(NOT_A_NUMBER, ""));
    parts
}

/// The processor's own HTML does not escape the records' text.
fn flatten(children: Vec<ElemChild>, parts: &mut Vec<Part>) {
    for child in children {
        let (text, italic) = match child {
            ElemChild::Text(Formatted { text, formatting })
            | ElemChild::Link { text: Formatted { text, formatting }, .. } => {
                (text, formatting.font_style == FontStyle::Italic)
            }
            ElemChild::Markup(text) => (text, false),
            ElemChild::Elem(element) => {
                flatten(element.children.0, parts);
                continue;
            }
            ElemChild::Transparent { .. } => continue,
        };
        match parts.last_mut().filter(|last| last.italic == italic) {
            Some(last) => last.text += &text,
            None => parts.push(Part { text, italic }),
        }
    }
}
