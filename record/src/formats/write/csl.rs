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
    // A site or a database that is kept up to date is one work, not a run of issues.
    let is_integrating = record.leader_byte(7) == b'i' && citation.kind.csl == "periodical";
    put("type", json!(if is_integrating { "document" } else { citation.kind.csl }));
    put("title", plain(&title));
    let is_part = citation.kind.is_chapter() || citation.kind.is_article();
    for (element, name) in
        VARIABLES.into_iter().filter(|(element, _)| is_part || *element != Element::Journal)
    {
        let is_known = |text: &&str| {
            !text.contains("not identified")
                && !["s.n", "s.l"].contains(
                    &&*text.to_lowercase().replace(['[', ']', ' '], "").trim_end_matches('.').to_owned(),
                )
        };
        citation.first(element).filter(is_known).map(|text| put(name, plain(text)));
    }
    citation.first(Element::Pages).filter(|_| is_part).map(|pages| put("page", json!(pages)));
    // "2019 edition" and "Version 3.2" do not count editions.
    let has_one_figure = |text: &str| {
        text.split(|sign: char| !sign.is_ascii_digit()).filter(|run| !run.is_empty()).count() <= 1
    };
    match work::edition_number(record)
        .filter(|&number| number < 100 && record.values("250", "a").all(has_one_figure))
    {
        Some(1) => None,
        Some(number) => put("edition", json!(number)),
        None => citation.first(Element::Edition).and_then(|text| put("edition", plain(text))),
    };
    let year = year(&citation, record);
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

/// None where the cataloguer could only guess at a span.
fn year(citation: &Citation, record: &Record) -> Option<i16> {
    let imprint = record.values("264", "c").chain(record.values("260", "c")).next().unwrap_or_default();
    if imprint.contains("between") {
        return None;
    }
    let first_in =
        |text: &str| text.split(|sign: char| !sign.is_ascii_digit()).find(|run| run.len() == 4)?.parse().ok();
    citation.first(Element::Year).and_then(first_in).or_else(|| first_in(imprint))
}

fn name(Contributor { name, is_body, .. }: &Contributor) -> Value {
    let Some((family, given)) = name.split_once(',').filter(|_| !is_body) else {
        return json!({ "literal": name });
    };
    // The processor would look for a particle itself, and take the first half of a double surname for a given name.
    match family.trim().split_once(' ') {
        Some((first, rest)) => {
            json!({ "non-dropping-particle": first, "family": rest, "given": given.trim() })
        }
        None => json!({ "family": family.trim(), "given": given.trim() }),
    }
}
