//! The headings under which a record is counted in facets and filed in browse lists.

use serde::de::value::StrDeserializer;
use serde::{Deserialize, Serialize};

use crate::bibliographic::{call_number, levels};
use crate::marc::record::are_paired;
use crate::text::display::{clean, printable};
use crate::text::fold::{self, Style};
use crate::{Field, Record, Symbol};

/// In a title as it is indexed, marks where filing starts.
const FILING_START: char = '\x01';
/// Relator terms and codes of those who had or have an item, and took no part in the work.
const OWNERS: &str = "former owner|fmo|owner|own|current owner|donor|dnr|depositor|dpt|repository|rps|associated name|asn|\
    inscriber|ins|autographer|ato|signer|sgn|binder|bnd|holding institution|digitizing agency";
/// A longer heading is cut: the rest does not tell it from others.
const LONGEST_HEADING: usize = 240;
/// The availability of a title that the library owns.
pub const IN_THE_LIBRARY: &str = "In the library";

/// One list of headings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum List {
    /// Whether and how the title can be had.
    Availability,
    /// Of material.
    Type,
    /// By their codes.
    Language,
    /// Persons and bodies.
    Author,
    /// Subject level 3.
    Topic,
    /// Subject level 1.
    Place,
    /// Subject level 2.
    Studied,
    /// Subject level 4.
    Aspect,
    /// Subject level 5.
    Form,
    /// Of the items.
    Location,
    /// Whole subject headings.
    Subject,
    /// Titles proper.
    Title,
    /// Call numbers.
    Shelf,
    /// The values of an index of the profile, by the list's name.
    #[serde(skip)]
    Plain(Symbol),
}

impl List {
    /// The five subject levels, from level 1.
    pub const LEVELS: [List; 5] = [List::Place, List::Studied, List::Topic, List::Aspect, List::Form];

    /// From 1 to 5, if it is one of the subject levels.
    pub fn level(self) -> Option<u8> {
        List::LEVELS.into_iter().zip(1..).find(|&(list, _)| list == self).map(|(_, level)| level)
    }

    /// What addresses and JSON call it.
    pub fn name(self) -> &'static str {
        match self {
            List::Availability => "availability",
            List::Type => "type",
            List::Language => "language",
            List::Author => "author",
            List::Topic => "topic",
            List::Place => "place",
            List::Studied => "studied",
            List::Aspect => "aspect",
            List::Form => "form",
            List::Location => "location",
            List::Subject => "subject",
            List::Title => "title",
            List::Shelf => "shelf",
            List::Plain(name) => name.as_str(),
        }
    }

    /// The list with this name.
    pub fn named(name: &str) -> Option<List> {
        let built_in = List::deserialize(StrDeserializer::<serde::de::value::Error>::new(name)).ok();
        built_in.or_else(|| {
            Symbol::existing(name).filter(|_| !name.contains(char::is_uppercase)).map(List::Plain)
        })
    }

    /// Whether it can be a facet. The others are too large to count for each search.
    pub fn can_be_counted(self) -> bool {
        !matches!(self, List::Subject | List::Title | List::Shelf)
    }

    /// Equal for headings that are the same to a reader, and ordered as the list is filed.
    pub fn key(self, heading: &str) -> String {
        match self {
            List::Shelf => call_number::shelf_key(heading),
            List::Author | List::Studied => {
                fold::key_in(Style { separate_initials: true, wildcards: false }, heading)
            }
            // These are not browsed, so "Bio-bibliography" can be "Biobibliography".
            List::Topic | List::Place | List::Aspect | List::Form => without_spaces(&fold::key(heading)),
            _ => fold::key(heading.split_once(FILING_START).map_or(heading, |(_, filed)| filed)),
        }
    }

    /// A heading as it was indexed, made fit to show.
    pub fn shown(self, heading: &str) -> String {
        match self {
            List::Shelf => printable(heading.trim_end_matches(':')),
            _ => clean(&heading.replace(". -- ", " -- ")),
        }
    }
}

/// A space stays between two numbers.
fn without_spaces(key: &str) -> String {
    key.split(' ').fold(String::with_capacity(key.len()), |mut joined, word| {
        if joined.ends_with(char::is_numeric) && word.starts_with(char::is_numeric) {
            joined.push(' ');
        }
        joined + word
    })
}

/// Gives the record's names, subjects and titles, with their punctuation still on. The first name
/// and the first title are those it is sorted by.
pub fn each(record: &Record, mut take: impl FnMut(List, &str)) {
    each_with_script(record, |list, text, _| take(list, text));
}

/// Tells too whether the heading is from an 880 that repeats another field.
pub fn each_with_script(record: &Record, mut take: impl FnMut(List, &str, bool)) {
    let mut text = String::new();
    for field in record.fields() {
        let Some(tag @ (100..=245 | 600..=711)) = field.meaning() else { continue };
        let paired = paired_field(record, field);
        if tag >= 700 && is_owner(record, paired.unwrap_or(field)) {
            continue;
        }
        let mut give = |list: List, text: &str| {
            take(list, &text[..text.floor_char_boundary(LONGEST_HEADING)], paired.is_some());
        };
        if let Some(list) = heading_of(field, tag, &mut text) {
            give(list, &text);
        }
        if tag / 100 != 6 || levels::level_of(field).is_some() {
            continue;
        }
        if matches!(tag, 600 | 610 | 611) {
            name_of(field, tag, &mut text);
            give(List::Studied, &text);
        }
        for subfield in field.subfields() {
            match (tag, subfield.code) {
                (651, 'a') | (_, 'z') => give(List::Place, subfield.text),
                (650, 'a') => give(List::Topic, subfield.text),
                (_, 'x') => give(List::Aspect, subfield.text),
                (655, 'a') | (_, 'v') => give(List::Form, subfield.text),
                _ => {}
            }
        }
    }
}

/// The list in which the whole field is filed, with its heading in `text`.
pub fn heading_of(field: Field<'_>, tag: u16, text: &mut String) -> Option<List> {
    let list = match tag {
        100 | 110 | 111 | 700 | 710 | 711 if has_name(field) => {
            name_of(field, tag, text);
            List::Author
        }
        245 => {
            title_of(field, text);
            List::Title
        }
        600..=699 if tag != 653 && levels::level_of(field).is_none() => {
            subject_of(field, text);
            List::Subject
        }
        _ => return None,
    };
    (!text.is_empty()).then_some(list)
}

/// The field that an 880 gives in another script.
fn paired_field<'a>(record: &'a Record, field: Field<'_>) -> Option<Field<'a>> {
    if field.tag != "880" {
        return None;
    }
    record.fields().find(|&other| are_paired(other, field))
}

/// The main entry, or else the first added one that is not an owner's.
pub fn byline(record: &Record) -> Option<Field<'_>> {
    let fields =
        ["100", "110", "111", "700", "710", "711"].into_iter().flat_map(|tag| record.fields_tagged(tag));
    fields.filter(|&field| has_name(field)).find(|&field| !is_owner(record, field))
}

/// Whether a name is that of a holding library, a named collection or a former owner.
pub(crate) fn is_owner(record: &Record, field: Field<'_>) -> bool {
    if field.value('5').is_some() {
        return true;
    }
    let mut relators = field.values("e4").peekable();
    if relators.peek().is_some() {
        return relators.all(|relator| {
            let term = relator.rsplit('/').next().unwrap_or_default().trim_matches([' ', '.', ',']);
            OWNERS.split('|').any(|owner| owner.eq_ignore_ascii_case(term))
        });
    }
    // Without a relator, a library is an author only where the item names one.
    let is_library =
        |text: &str| text.contains("ibrar") || text.contains("ibliot") || text.contains("Collection");
    let is_named = || {
        let statements =
            record.fields().filter(|field| matches!(field.tag.number(), Some(245 | 260 | 264 | 490)));
        statements.flat_map(|field| field.values("abc")).any(is_library)
    };
    field.meaning() == Some(710) && field.values("ab").last().is_some_and(is_library) && !is_named()
}

/// A damaged field may have only dates left.
fn has_name(field: Field<'_>) -> bool {
    field.value('a').is_some_and(|name| name.contains(char::is_alphanumeric))
}

/// Whether an 856 leads to the item itself, and not only to something about it.
pub fn has_online_version(record: &Record) -> bool {
    record.fields_tagged("856").any(|field| {
        matches!(field.indicators()[1], '0' | '1')
            && field.value('3').is_none_or(|part| !part.to_lowercase().contains("contents"))
    })
}

/// For the 1XX and 4XX of an authority record too.
pub(crate) fn name_of(field: Field<'_>, tag: u16, text: &mut String) {
    let codes = if tag % 100 == 11 { "acdenq" } else { "abcdgnq" };
    let own = field.subfields().take_while(|subfield| subfield.code != 't');
    join(own.filter(|subfield| codes.contains(subfield.code)).map(|subfield| (" ", subfield.text)), text);
}

pub(crate) fn subject_of(field: Field<'_>, text: &mut String) {
    let parts = field.subfields().filter(|subfield| {
        subfield.code.is_ascii_lowercase() && !matches!(subfield.code, 'e' | 'i' | 'w' | 'u')
    });
    join(parts.map(|subfield| (if subfield.code >= 'v' { " -- " } else { " " }, subfield.text)), text);
}

fn title_of(field: Field<'_>, text: &mut String) {
    join(field.values("anp").map(|part| (" ", part)), text);
    let start = filing_start(field, text);
    if start > 0 {
        text.insert(start, FILING_START);
    }
}

/// Where a title starts without its initial article.
pub(crate) fn filing_start(field: Field<'_>, title: &str) -> usize {
    for (start, end) in [("<<", ">>"), ("\u{98}", "\u{9c}")] {
        if let Some(place) = title.starts_with(start).then(|| title.find(end)).flatten() {
            return place + end.len();
        }
    }
    let skipped = field.indicators()[1].to_digit(10).unwrap_or(0) as usize;
    // The count may be of composed or of decomposed characters, or plain wrong: an article ends at a break.
    let ends_word = |&start: &usize| {
        title[..start].ends_with(|character: char| !character.is_alphanumeric())
            || title[..start].ends_with(['ل', 'ה'])
    };
    let starts = title.char_indices().map(|(start, _)| start);
    if skipped == 0 { 0 } else { starts.take(skipped + 1).filter(ends_word).last().unwrap_or(0) }
}

fn join<'a>(parts: impl Iterator<Item = (&'a str, &'a str)>, text: &mut String) {
    text.clear();
    for (separator, part) in parts {
        text.extend([if text.is_empty() { "" } else { separator }, part.trim()]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    fn filed(fields: &str) -> Vec<String> {
        let mut found = Vec::new();
        each(&book(fields), |list, text| {
            found.push(format!("{}: {} [{}]", list.name(), list.shown(text), list.key(text)))
        });
        found
    }

    #[test]
    fn a_title_is_filed_without_its_article_but_never_inside_a_word() {
        assert_eq!(filed("=245  14$aThe tides :$bagain"), ["title: The tides [tides]"]);
        assert_eq!(filed("=245  12$aL'homme"), ["title: L'homme [homme]"]);
        assert_eq!(filed("=245  14$aTheory"), ["title: Theory [theory]"]);
        assert_eq!(filed("=245  14$aA tide"), ["title: A tide [tide]"]);
    }

    #[test]
    fn neither_a_holding_library_nor_bare_dates_make_a_byline() {
        let name = |fields: &str| crate::bibliographic::description::author(&book(fields));
        assert_eq!(
            name("=100  1\\$a $d1900-\n=710  2\\$aTown Library.\n=711  2\\$aTide Congress").unwrap(),
            "Tide Congress"
        );
        assert_eq!(
            name("=245  00$aTides /$cby the Library.\n=710  2\\$aTown Library.").unwrap(),
            "Town Library"
        );
    }

    #[test]
    fn owners_are_no_authors_in_any_script() {
        let fields = "=700  1\\$6880-01$aOwner, An,$eformer owner.\n=700  1\\$aGiver, A.$4dnr\n=700  1\\$aBoth, B.,$eeditor,$edonor\n\
            =710  2\\$aTown University.$bLibraries.\n=710  2\\$aLaw Library,$eissuing body.\n=880  1\\$6700-01$aمالك";
        assert_eq!(filed(fields), ["author: Both, B. [both b]", "author: Law Library [law library]"]);
    }

    #[test]
    fn only_a_paired_880_repeats_a_heading() {
        let mut repeats = Vec::new();
        let record = book("=100  1\\$6880-01$aLin\n=880  1\\$6100-01$a林\n=880  1\\$6700-00$a王");
        each_with_script(&record, |_, _, is_repeat| repeats.push(is_repeat));
        assert_eq!(repeats, [false, true, false]);
        assert_eq!(List::Form.key("Bio-bibliography."), List::Form.key("Biobibliography"));
    }

    #[test]
    fn a_subject_is_filed_whole_and_counted_in_parts() {
        let expected = [
            "subject: Tides -- India -- Maps [tides india maps]",
            "topic: Tides [tides]",
            "place: India [india]",
            "form: Maps [maps]",
        ];
        assert_eq!(filed("=650  \\0$aTides$zIndia$vMaps.$0x"), expected);
    }
}
