//! What a value of a brief description can be, and the headings under which it is found.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::Tag;
use crate::formats::cells::heading_key;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    ControlNumber,
    /// Whose number that is.
    Agency,
    /// With any text, the record asks for its deletion.
    Deletion,
    /// Which version of which record a row of our own CSV was made of.
    ExportId,
    Category,
    /// A category if it is a known one, and otherwise a binding or the like.
    Format,
    /// An author: a person, unless the name is plainly a body's.
    Name,
    Body,
    Editor,
    Translator,
    Title,
    Subtitle,
    Edition,
    Place,
    Publisher,
    Year,
    /// Place, publisher and year in one text.
    Imprint,
    Pages,
    Series,
    /// Where an article or reprint appeared, as one text.
    Reference,
    Journal,
    Volume,
    Issue,
    Isbn,
    Issn,
    CardNumber,
    Oclc,
    Doi,
    Language,
    Subject,
    Level(u8),
    Summary,
    Note,
    Url,
    CallNumber,
    Location,
    Barcode,
    Subfield(Tag, char),
    /// A value with no place in MARC, under its heading.
    Other(String),
}

/// Each element's own name, then other headings for it as [`heading_key`] gives them. Plurals in -s need no entry.
#[rustfmt::skip]
const HEADINGS: &[(Element, &str, &str)] = &[
    (Element::Title, "title", "booktitle maintitle itemtitle titleofbook titleofthebook nameofbook bookname documenttitle articletitle titre titel titulo titolo"),
    (Element::Subtitle, "subtitle", "untertitel soustitre subtitulo sottotitolo"),
    (Element::Name, "author", "authorname authorsname nameofauthor nameoftheauthor creator writer mainauthor primaryauthor additionalauthor secondaryauthor coauthor auteur autor autore autori verfasser"),
    (Element::Body, "corporate author", "corporatename corporatebody"),
    (Element::Editor, "editor", "editedby contributor translator illustrator"),
    (Element::Publisher, "publisher", "publishername publishedby editeur verlag editorial editore"),
    (Element::Imprint, "imprint", "placeandpublisher placepublisher publicationinformation publicationinfo publicationdetail pubinfo"),
    (Element::Place, "place", "placeofpublication publicationplace pubplace city"),
    (Element::Year, "year", "date publicationyear yearofpublication yearpublished pubyear publicationdate dateofpublication datepublished pubdate publishdate published copyrightyear annee jahr erscheinungsjahr ano anno"),
    (Element::Edition, "edition", "ed auflage edicion edizione"),
    (Element::Pages, "pages", "pagination extent numberofpage noofpage pagecount numpage"),
    (Element::Series, "series", "seriestitle"),
    (Element::Isbn, "ISBN", "isbnno isbnnumber ean isbnissn"),
    (Element::Issn, "ISSN", "issnno issnnumber"),
    (Element::CardNumber, "card number", "cardno lccn crd lccardnumber lccardno lccontrolnumber libraryofcongresscardnumber libraryofcongresscontrolnumber"),
    (Element::Oclc, "OCLC", "oclcnumber oclcno"),
    (Element::Doi, "DOI", ""),
    (Element::ControlNumber, "control number", "controlno"),
    (Element::ExportId, "Carrel id", ""),
    (Element::CallNumber, "call number", "callno callnum call shelfmark classmark classnumber classno classification dewey deweydecimal deweyno deweynumber lcclassification ddc lcc cote signatur"),
    (Element::Location, "location", "shelvinglocation shelflocation shelf"),
    (Element::Barcode, "barcode", "barcodenumber barcodeno itembarcode accessionno accessionnumber accno"),
    (Element::Reference, "reference", "ref citation bibliographicreference"),
    (Element::Journal, "journal", "journaltitle journalname publicationtitle periodical"),
    (Element::Volume, "volume", "vol"),
    (Element::Issue, "issue", ""),
    (Element::Category, "category", "categorie type itemtype documenttype materialtype format medium"),
    (Element::Language, "language", "lang langue sprache idioma lingua"),
    (Element::Subject, "subjects", "subjectheading keyword topic tag manualtag automatictag sujet schlagwort materia soggetto"),
    (Element::Level(1), "level 1", "s1 subjectlevel1 leveli"),
    (Element::Level(2), "level 2", "s2 subjectlevel2 levelii taxon"),
    (Element::Level(3), "level 3", "s3 subjectlevel3 leveliii"),
    (Element::Level(4), "level 4", "s4 subjectlevel4 leveliv"),
    (Element::Level(5), "level 5", "s5 subjectlevel5 levelv"),
    (Element::Summary, "summary", "abstract abstractnote description"),
    (Element::Note, "note", "remark comment generalnote"),
    (Element::Url, "URL", "link"),
];

static BY_HEADING: LazyLock<HashMap<String, &Element>> = LazyLock::new(|| {
    let mut by_heading = HashMap::new();
    for (element, name, others) in HEADINGS {
        let own = name.replace(' ', "").to_lowercase();
        by_heading.extend(
            others.split_whitespace().chain([own.as_str()]).map(|key| (singular(key).to_owned(), element)),
        );
    }
    by_heading
});

fn singular(key: &str) -> &str {
    key.strip_suffix('s').unwrap_or(key)
}

impl Element {
    pub(crate) fn from_heading(heading: &str) -> Option<Element> {
        let key = heading_key(heading);
        let named = |key: &str| BY_HEADING.get(singular(key)).map(|&element| element.clone());
        // "Author 2" and "ISBN-13"
        let numbered = || named(key.trim_end_matches(|character: char| character.is_ascii_digit()));
        let is_repeatable = |element: &Element| {
            matches!(
                element,
                Element::Name
                    | Element::Editor
                    | Element::Subject
                    | Element::Isbn
                    | Element::Note
                    | Element::Barcode
            )
        };
        named(&key).or_else(|| numbered().filter(is_repeatable))
    }

    /// "590a" or "590$a"
    pub(crate) fn from_subfield(text: &str) -> Option<Element> {
        let (tag, code) = text.split_at_checked(3)?;
        let tag = Tag::new(tag.as_bytes()).filter(|tag| tag.number() >= Some(10))?;
        match code.trim_start_matches([' ', '$']).as_bytes() {
            [] => Some(Element::Subfield(tag, 'a')),
            [code @ (b'a'..=b'z' | b'0'..=b'9')] => Some(Element::Subfield(tag, char::from(*code))),
            _ => None,
        }
    }

    pub(crate) const fn at(tag: &[u8; 3], code: char) -> Element {
        Element::Subfield(Tag::from_checked(*tag), code)
    }

    pub(crate) fn other(name: &str) -> Element {
        Element::Other(name.to_owned())
    }

    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        HEADINGS.iter().filter(|(element, ..)| *element != Element::ExportId).map(|(_, name, _)| *name)
    }

    pub(crate) fn name(&self) -> &'static str {
        HEADINGS.iter().find(|(element, ..)| element == self).map_or("", |(_, name, _)| name)
    }
}
