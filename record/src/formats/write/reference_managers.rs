//! RIS and BibTeX, for reference managers.

use super::citation::Citation;
use crate::bibliographic::contributors::{Contributor, Role};
use crate::formats::brief::Element;
use crate::text::fold;

/// Each element with its RIS tag and its BibTeX field.
const FIELDS: &[(Element, &str, &str)] = &[
    (Element::Title, "TI", "title"),
    (Element::Journal, "T2", "journal"),
    (Element::Series, "T3", "series"),
    (Element::Volume, "VL", "volume"),
    (Element::Issue, "IS", "number"),
    (Element::Pages, "SP", "pages"),
    (Element::Edition, "ET", "edition"),
    (Element::Place, "CY", "address"),
    (Element::Publisher, "PB", "publisher"),
    (Element::Year, "PY", "year"),
    (Element::Isbn, "SN", "isbn"),
    (Element::Issn, "SN", "issn"),
    (Element::Doi, "DO", "doi"),
    (Element::Language, "LA", "language"),
    (Element::Subject, "KW", "keywords"),
    (Element::Summary, "AB", "abstract"),
    (Element::Url, "UR", "url"),
];

pub(super) fn ris(citation: &Citation) -> String {
    let Citation { brief, kind, .. } = citation;
    // Reference managers take a recording's AU for its composer, and its A2 for its performer.
    let roles = [(Role::Editor, "ED"), (Role::Translator, "A4"), (Role::Performer, "A2")];
    let roles = roles.into_iter().filter(|&(role, _)| role != Role::Performer || kind.ris == "SOUND");
    let others = roles.flat_map(|(role, tag)| citation.with_role(role).map(move |one| (tag, one)));
    let mut text = format!("TY  - {}\r\n", kind.ris);
    for (tag, contributor) in citation.authors().map(|author| ("AU", author)).chain(others) {
        text += &format!("{tag}  - {}\r\n", ris_name(contributor));
    }
    let levels = (1..=5).map(|level| (Element::Level(level), "KW"));
    let described = FIELDS.iter().map(|(element, tag, _)| (element.clone(), *tag));
    for (element, tag) in described.chain(levels).chain([(Element::CallNumber, "CN"), (Element::Note, "N1")])
    {
        text.extend(brief.all(element).map(|value| format!("{tag}  - {value}\r\n")));
    }
    text + "ER  - \r\n\r\n"
}

/// RIS cannot escape a comma, and Zotero splits a name at the first. A final one tells EndNote that the name is a body's.
fn ris_name(Contributor { name, is_body, .. }: &Contributor) -> String {
    if *is_body { name.split(',').map(str::trim).collect::<Vec<_>>().join(" ") + "," } else { name.clone() }
}

pub(super) fn bibtex(citation: &Citation, id: u64) -> String {
    let (brief, kind) = (&citation.brief, citation.kind.bibtex);
    // Braces keep a name from being taken apart.
    let name = |Contributor { name, is_body, .. }: &Contributor| {
        if *is_body || name.contains(" and ") || name.matches(',').count() > 2 {
            format!("{{{}}}", tex(name))
        } else {
            tex(name)
        }
    };
    let mut authors: Vec<String> = citation.authors().map(name).collect();
    if authors.is_empty() {
        authors.extend(citation.with_role(Role::Performer).map(name));
    }
    let [editors, translators] = [Role::Editor, Role::Translator]
        .map(|role| citation.with_role(role).map(name).collect::<Vec<_>>().join(" and "));
    let described = FIELDS.iter().map(|(element, _, name)| match (*name, kind) {
        ("url" | "doi", _) => (
            *name,
            brief
                .all(element.clone())
                .next()
                .unwrap_or_default()
                .replace('{', "%7B")
                .replace('}', "%7D")
                .replace('\\', "%5C"),
        ),
        ("journal", "incollection") => ("booktitle", tex(&brief.joined(element.clone(), "; "))),
        ("publisher", "techreport") => ("institution", tex(&brief.joined(element.clone(), "; "))),
        ("publisher", "phdthesis") => ("school", tex(&brief.joined(element.clone(), "; "))),
        _ => (*name, tex(&brief.joined(element.clone(), "; "))),
    });
    let fields = [("author", authors.join(" and ")), ("editor", editors), ("translator", translators)]
        .into_iter()
        .chain(described);
    let lines: String = fields
        .filter(|(_, value)| !value.is_empty())
        .map(|(name, value)| format!("  {name} = {{{value}}},\n"))
        .collect();
    let first_name = fold::key(citation.authors().next().map_or("", |author| &author.name));
    let stem: String = first_name.chars().take_while(char::is_ascii_alphabetic).collect();
    format!(
        "@{kind}{{{}{}-{id},\n{lines}}}\n\n",
        if stem.is_empty() { "record" } else { &stem },
        brief.joined(Element::Year, "")
    )
}

/// Text that TeX prints as it stands. BibTeX counts even escaped braces, so they are written as commands.
fn tex(text: &str) -> String {
    let escape = |character: char| match character {
        '&' | '%' | '$' | '#' | '_' => format!("\\{character}"),
        '\\' => "{\\textbackslash}".to_owned(),
        '{' => "{\\textbraceleft}".to_owned(),
        '}' => "{\\textbraceright}".to_owned(),
        '~' => "{\\textasciitilde}".to_owned(),
        '^' => "{\\textasciicircum}".to_owned(),
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}
