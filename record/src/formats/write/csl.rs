//! CSL-JSON, which a citation processor formats.

use serde_json::{Map, Value, json};

use super::citation::Citation;
use crate::Record;
use crate::bibliographic::contributors::{Contributor, Role};
use crate::bibliographic::material::Material;
use crate::bibliographic::{description, languages, work};
use crate::formats::brief::Element;
use crate::systems::Layout;

const VARIABLES: [(Element, &str); 6] = [
    (Element::Journal, "container-title"),
    (Element::Volume, "volume"),
    (Element::Issue, "issue"),
    (Element::Place, "publisher-place"),
    (Element::Publisher, "publisher"),
    (Element::Doi, "DOI"),
];

/// The record as one item of CSL-JSON.
pub fn csl_item(record: &Record, id: u64) -> Value {
    let (citation, record) = (Citation::of(record, &[], Layout::default()), &*record.as_marc21());
    let mut item = Map::new();
    let mut put = |name: &str, value: Value| item.insert(name.to_owned(), value);
    // Styles have neither the spaces of ISBD nor a cataloguer's brackets.
    let plain = |text: &str| json!(text.replace(" : ", ": ").replace(" ; ", "; ").replace(['[', ']'], ""));
    let title = description::title(record);
    put("id", json!(id.to_string()));
    put("type", json!(citation.kind.csl));
    put("title", plain(&title));
    for (element, name) in VARIABLES {
        let is_known = |text: &&str| {
            !text.contains("not identified")
                && !["s.n", "s.l"].contains(
                    &&*text.to_lowercase().replace(['[', ']', ' '], "").trim_end_matches('.').to_owned(),
                )
        };
        citation.first(element).filter(is_known).map(|text| put(name, plain(text)));
    }
    let is_part = citation.kind.is_chapter() || citation.kind.is_article();
    citation.first(Element::Pages).filter(|_| is_part).map(|pages| put("page", json!(pages)));
    match work::edition_number(record) {
        Some(1) => None,
        Some(number) => put("edition", json!(number)),
        None => citation.first(Element::Edition).and_then(|text| put("edition", plain(text))),
    };
    let year = citation.first(Element::Year).and_then(|text| text.get(..4)?.parse::<i16>().ok());
    year.map(|year| put("issued", json!({ "date-parts": [[year]] })));
    let is_online = Material::of(record).contains(&Material::Online);
    citation.first(Element::Url).filter(|_| is_online).map(|url| put("URL", json!(url)));
    let language = languages::codes_of(record).first().map(|code| languages::tag_for(code, &title));
    language.filter(|tag| !tag.is_empty()).map(|tag| put("language", json!(tag)));

    let names = |role: Role| citation.with_role(role).map(name).collect::<Vec<_>>();
    // An issuing body stands in only where nobody is named as having made or edited the work.
    let authors = [Role::Creator, Role::Performer, Role::Editor, Role::Issuer]
        .into_iter()
        .find(|&role| !names(role).is_empty());
    let authors = authors.filter(|&role| role != Role::Editor).map(names).unwrap_or_default();
    for (variable, names) in
        [("author", authors), ("editor", names(Role::Editor)), ("translator", names(Role::Translator))]
    {
        (!names.is_empty()).then(|| put(variable, names.into()));
    }
    item.into()
}

fn name(Contributor { name, is_body, .. }: &Contributor) -> Value {
    match name.split_once(',').filter(|_| !is_body) {
        Some((family, given)) => json!({ "family": family.trim(), "given": given.trim() }),
        None => json!({ "literal": name }),
    }
}
