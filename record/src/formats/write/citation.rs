//! RIS and BibTeX, for reference managers.

use crate::formats::brief::{Brief, Element};
use crate::text::fold;

/// Each type of material, as RIS and as BibTeX call it.
const TYPES: &[(&str, &str, &str)] = &[
    ("book", "BOOK", "book"),
    ("article", "JOUR", "article"),
    ("reprint", "JOUR", "article"),
    ("report", "RPRT", "techreport"),
    ("thesis", "THES", "phdthesis"),
    ("serial", "JFULL", "misc"),
    ("map", "MAP", "misc"),
    ("score", "MUSIC", "misc"),
    ("audio", "SOUND", "misc"),
    ("video", "VIDEO", "misc"),
    ("image", "ART", "misc"),
    ("software", "COMP", "misc"),
    ("manuscript", "MANSCPT", "unpublished"),
];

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

fn types(brief: &Brief) -> (&'static str, &'static str) {
    let category = brief.joined(Element::Category, "");
    TYPES
        .iter()
        .find(|(name, ..)| *name == category)
        .map_or(("GEN", "misc"), |&(_, ris, bibtex)| (ris, bibtex))
}

pub(super) fn ris(brief: &Brief) -> String {
    let names = [(Element::Editor, "ED"), (Element::Translator, "A4")];
    let levels = (1..=5).map(|level| (Element::Level(level), "KW"));
    let described = FIELDS.iter().map(|(element, tag, _)| (element.clone(), *tag));
    let mut text = format!("TY  - {}\r\n", types(brief).0);
    text.extend(brief.authors().map(|(name, _)| format!("AU  - {name}\r\n")));
    for (element, tag) in names
        .into_iter()
        .chain(described)
        .chain(levels)
        .chain([(Element::CallNumber, "CN"), (Element::Note, "N1")])
    {
        text.extend(brief.all(element).map(|value| format!("{tag}  - {value}\r\n")));
    }
    text + "ER  - \r\n\r\n"
}

pub(super) fn bibtex(brief: &Brief, id: u64) -> String {
    let kind = types(brief).1;
    // Braces keep a name from being taken apart.
    let person = |name: &str| {
        if name.contains(" and ") || name.matches(',').count() > 2 {
            format!("{{{}}}", tex(name))
        } else {
            tex(name)
        }
    };
    let author =
        |(name, is_body): (&str, bool)| if is_body { format!("{{{}}}", tex(name)) } else { person(name) };
    let authors: Vec<String> = brief.authors().map(author).collect();
    let [editors, translators] = [Element::Editor, Element::Translator]
        .map(|role| brief.all(role).map(person).collect::<Vec<_>>().join(" and "));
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
    let first_name = fold::key(brief.authors().next().unwrap_or_default().0);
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
