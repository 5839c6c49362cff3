//! Citations to put inside a web page, where reference managers and search engines look for them.

use serde_json::{Value, json};

use super::citation::Citation;
use crate::Record;
use crate::bibliographic::contributors::{Contributor, Role};
use crate::bibliographic::languages;
use crate::formats::brief::Element;

/// Each element with its `meta` tag, and its keys in an OpenURL of a book, of an article and of a chapter.
const NAMES: &[(Element, [&str; 4])] = &[
    (Element::Title, ["citation_title", "rft.btitle", "rft.atitle", "rft.atitle"]),
    (Element::Year, ["citation_publication_date", "rft.date", "rft.date", "rft.date"]),
    (Element::Publisher, ["citation_publisher", "rft.pub", "", "rft.pub"]),
    (Element::Place, ["", "rft.place", "", "rft.place"]),
    (Element::Edition, ["", "rft.edition", "", "rft.edition"]),
    (Element::Series, ["", "rft.series", "", "rft.series"]),
    (Element::Journal, [JOURNAL_TAG, "", "rft.jtitle", "rft.btitle"]),
    (Element::Volume, ["citation_volume", "", "rft.volume", ""]),
    (Element::Issue, ["citation_issue", "", "rft.issue", ""]),
    (Element::Pages, ["", "", "rft.pages", "rft.pages"]),
    (Element::Isbn, ["citation_isbn", "rft.isbn", "", "rft.isbn"]),
    (Element::Issn, ["citation_issn", "rft.issn", "rft.issn", "rft.issn"]),
    (Element::Doi, ["citation_doi", "", "", ""]),
    (Element::Language, ["citation_language", "", "", ""]),
];
const JOURNAL_TAG: &str = "citation_journal_title";

type Pairs = Vec<(&'static str, String)>;

/// The title, the names that are given, and the rest.
fn pairs<'a>(
    citation: &Citation,
    column: usize,
    names: impl Iterator<Item = (&'static str, &'a Contributor)>,
) -> Pairs {
    let named = NAMES.iter().filter(|(_, names)| !names[column].is_empty());
    let mut pairs: Pairs = named
        .flat_map(|(element, names)| {
            citation.brief.all(element.clone()).map(|text| (names[column], text.to_owned()))
        })
        .collect();
    let after_title = pairs.len().min(1);
    pairs.splice(after_title..after_title, names.map(|(key, contributor)| (key, contributor.name.clone())));
    pairs
}

/// The names and contents of `meta` tags. They cannot mark a body's name, so bodies are left out.
pub fn page_tags(record: &Record) -> Pairs {
    let citation = Citation::of(record, &[], Default::default());
    let authors = citation.authors().map(|author| ("citation_author", author));
    let editors = citation.with_role(Role::Editor).map(|editor| ("citation_editor", editor));
    let mut tags =
        pairs(&citation, 0, authors.chain(editors).filter(|(_, contributor)| !contributor.is_body));
    for (name, _) in tags.iter_mut().filter(|(name, _)| *name == JOURNAL_TAG && citation.kind.is_chapter()) {
        *name = "citation_inbook_title";
    }
    tags
}

/// The keys and values of an OpenURL, for COinS.
pub fn context_object(record: &Record) -> Pairs {
    let citation = Citation::of(record, &[], Default::default());
    let (column, format, genre) = match &citation.kind {
        kind if kind.is_article() => (2, "journal", "article"),
        kind if kind.is_chapter() => (3, "book", "bookitem"),
        _ => (1, "book", "book"),
    };
    let start = [
        ("ctx_ver", "Z39.88-2004".to_owned()),
        ("rft_val_fmt", format!("info:ofi/fmt:kev:mtx:{format}")),
        ("rft.genre", genre.to_owned()),
    ];
    let authors =
        citation.authors().map(|author| (if author.is_body { "rft.aucorp" } else { "rft.au" }, author));
    [start.to_vec(), pairs(&citation, column, authors)].concat()
}

/// The record in schema.org's terms, as JSON-LD. `url` is that of its page.
pub fn linked_data(record: &Record, url: &str) -> Value {
    let citation = Citation::of(record, &[], Default::default());
    let agent = |Contributor { name, is_body, .. }: &Contributor| json!({ "@type": if *is_body { "Organization" } else { "Person" }, "name": name });
    let agents =
        |roles: &[Role]| Value::from_iter(roles.iter().flat_map(|&role| citation.with_role(role)).map(agent));
    let named = |kind: &str, element: Element| {
        Value::from_iter(citation.brief.all(element).map(|name| json!({ "@type": kind, "name": name })))
    };
    let if_kind =
        |kind: &str, element: Element| citation.first(element).filter(|_| citation.kind.schema_org == kind);
    let host = if citation.kind.is_chapter() { "Book" } else { "Periodical" };
    let language = |code: &str| languages::tag_for(code, "").replace("-Latn", "");
    let mut data = json!({
        "@context": "https://schema.org",
        "@type": citation.kind.schema_org,
        "@id": url,
        "url": url,
        "name": citation.first(Element::Title),
        "author": agents(&[Role::Creator, Role::Issuer]),
        "editor": agents(&[Role::Editor]),
        "translator": agents(&[Role::Translator]),
        "contributor": agents(&[Role::Performer, Role::Illustrator]),
        "publisher": named("Organization", Element::Publisher),
        "datePublished": citation.first(Element::Year),
        "bookEdition": if_kind("Book", Element::Edition),
        "isbn": if_kind("Book", Element::Isbn),
        "issn": if_kind("Periodical", Element::Issn),
        "inLanguage": Value::from_iter(citation.brief.all(Element::Language).map(language).filter(|tag| !tag.is_empty())),
        "description": citation.first(Element::Summary),
        "about": named("Thing", Element::Subject),
        "isPartOf": if citation.brief.has(Element::Journal) { named(host, Element::Journal) } else { named("CreativeWorkSeries", Element::Series) },
    });
    if let Value::Object(properties) = &mut data {
        properties
            .retain(|_, value| !value.is_null() && value.as_array().is_none_or(|values| !values.is_empty()));
    }
    data
}
