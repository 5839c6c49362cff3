//! Citations to put inside a web page, where reference managers look for them.

use crate::Record;
use crate::bibliographic::material::Material;
use crate::formats::brief::{Brief, Element};

/// Each element with its `meta` tag, and its keys in an OpenURL of a book and of an article.
const NAMES: &[(Element, [&str; 3])] = &[
    (Element::Title, ["citation_title", "rft.btitle", "rft.atitle"]),
    (Element::Name, ["citation_author", "rft.au", "rft.au"]),
    (Element::Editor, ["citation_editor", "", ""]),
    (Element::Body, ["", "rft.aucorp", "rft.aucorp"]),
    (Element::Year, ["citation_publication_date", "rft.date", "rft.date"]),
    (Element::Publisher, ["citation_publisher", "rft.pub", ""]),
    (Element::Place, ["", "rft.place", ""]),
    (Element::Edition, ["", "rft.edition", ""]),
    (Element::Series, ["", "rft.series", ""]),
    (Element::Journal, ["citation_journal_title", "", "rft.jtitle"]),
    (Element::Volume, ["citation_volume", "", "rft.volume"]),
    (Element::Issue, ["citation_issue", "", "rft.issue"]),
    (Element::Pages, ["", "", "rft.pages"]),
    (Element::Isbn, ["citation_isbn", "rft.isbn", ""]),
    (Element::Issn, ["citation_issn", "rft.issn", "rft.issn"]),
    (Element::Doi, ["citation_doi", "", ""]),
    (Element::Language, ["citation_language", "", ""]),
];

fn pairs(record: &Record, column: usize) -> Vec<(&'static str, String)> {
    let brief = Brief::of(record, &[], Default::default());
    let named = NAMES.iter().filter(|(_, names)| !names[column].is_empty());
    named
        .flat_map(|(element, names)| {
            brief.all(element.clone()).map(move |text| (names[column], text.to_owned()))
        })
        .collect()
}

/// The names and contents of `meta` tags.
pub fn page_tags(record: &Record) -> Vec<(&'static str, String)> {
    pairs(record, 0)
}

/// The keys and values of an OpenURL, for COinS.
pub fn context_object(record: &Record) -> Vec<(&'static str, String)> {
    let is_article = Material::of(&record.as_marc21()).contains(&Material::Article);
    let (format, genre) = if is_article { ("journal", "article") } else { ("book", "book") };
    let start = [
        ("ctx_ver", "Z39.88-2004".to_owned()),
        ("rft_val_fmt", format!("info:ofi/fmt:kev:mtx:{format}")),
        ("rft.genre", genre.to_owned()),
    ];
    [start.to_vec(), pairs(record, 1 + usize::from(is_article))].concat()
}
