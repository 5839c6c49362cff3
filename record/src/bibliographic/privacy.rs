//! What of a record patrons may see. The index, the pages and the protocols all take it from here.

use crate::edit::Draft;
use crate::marc::record::are_paired;
use crate::systems::Layout;
use crate::{FIELD_END, Field, Record, SUBFIELD_MARK, Tag};

/// A local field by which staff hide a record, whatever system it came from.
const HIDDEN_MARK: Field<'static> =
    Field { tag: Tag::from_checked(*b"978"), data: "  \u{1F}aHidden from patrons\u{1F}2carrel" };

#[derive(Clone, Copy)]
enum Visibility {
    /// But for these subfields.
    Public(&'static str),
    PrivateNote,
    /// Prices, orders and the library's own data.
    Private,
}

/// The record without prices, requesters, donors and staff notes. Lettered fields go, and 9XX unless the profile
/// publishes them, since that is where systems keep orders; the items in them are shown on their own.
pub fn public_part(record: &Record, layout: Layout<'_>) -> Record {
    split(record, layout, |_| ())
}

/// Returns the public part, and gives the text of each note that is for staff only.
pub fn split(record: &Record, layout: Layout<'_>, mut take_note: impl FnMut(&str)) -> Record {
    let is_unimarc = record.is_unimarc();
    let mut packed = String::with_capacity(record.size());
    packed.push_str(record.leader());
    for field in record.fields() {
        let Some(tag) = field.meaning() else { continue };
        let (start, nonpublic) = (packed.len(), if is_unimarc && tag == 318 { 'p' } else { 'x' });
        if is_local(tag)
            && (tag >= 850 || !is_unimarc)
            && layout.published.iter().any(|selector| selector.has_tag(tag))
            && !is_of_hidden_item(field, layout)
        {
            push_published(field, tag, layout, &mut packed);
        }
        match visibility(record, field, tag, layout, is_unimarc) {
            Visibility::Public(hidden) => {
                packed.push_str(field.tag.as_str());
                let has_hidden =
                    || tag == 20 || field.subfields().any(|subfield| hidden.contains(subfield.code));
                if hidden.is_empty() || field.is_control() || !has_hidden() {
                    packed.push_str(field.data);
                } else {
                    push_without(field, tag, hidden, &mut packed);
                    let is_note = |subfield: &crate::Subfield<'_>| {
                        subfield.code == nonpublic && hidden.contains(nonpublic)
                    };
                    field.subfields().filter(is_note).for_each(|note| take_note(note.text));
                }
                if packed.len() > start + 5 || field.is_control() {
                    packed.push(FIELD_END.into());
                } else {
                    packed.truncate(start);
                }
            }
            Visibility::PrivateNote => field
                .subfields()
                .filter(|subfield| subfield.code.is_alphabetic())
                .for_each(|note| take_note(note.text)),
            Visibility::Private if (852..900).contains(&tag) => field.values("x").for_each(&mut take_note),
            Visibility::Private => {}
        }
    }
    Record::from_packed(packed)
}

fn push_without(field: Field<'_>, tag: u16, hidden: &str, packed: &mut String) {
    packed.extend(field.indicators());
    for subfield in field.subfields().filter(|subfield| !hidden.contains(subfield.code)) {
        // Older records have the price after the ISBN, in the same subfield.
        let text = match subfield.text.split_once(':') {
            Some((number, _)) if tag == 20 => number.trim_end(),
            _ => subfield.text,
        };
        if !text.is_empty() {
            packed.extend([SUBFIELD_MARK.into(), subfield.code]);
            packed.push_str(text);
        }
    }
}

/// Whether the field is one that patrons see only if the library's profile names it in a public index or a line.
pub fn is_local(tag: u16) -> bool {
    matches!(tag, 37 | 265 | 350 | 365 | 366 | 591..=599 | 850 | 851 | 853..=855 | 857..=879 | 881..)
}

fn is_of_hidden_item(field: Field<'_>, layout: Layout<'_>) -> bool {
    layout.item_fields(field).is_some_and(|codes| !codes.is_public(field))
}

fn push_published(field: Field<'_>, tag: u16, layout: Layout<'_>, packed: &mut String) {
    // A tag alone, as in a line, must not give away a nonpublic note.
    let is_named = |code: char| {
        let mut selectors = layout.published.iter().filter(|selector| selector.has_tag(tag));
        selectors.any(|selector| selector.codes.contains(code) && (selector.has_codes || code != 'x'))
    };
    if field.subfields().any(|subfield| is_named(subfield.code)) {
        packed.push_str(field.tag.as_str());
        packed.extend(field.indicators());
        for subfield in field.subfields().filter(|subfield| subfield.code == '6' || is_named(subfield.code)) {
            packed.extend([SUBFIELD_MARK.into(), subfield.code]);
            packed.push_str(subfield.text);
        }
        packed.push(FIELD_END.into());
    }
}

fn visibility(
    record: &Record,
    field: Field<'_>,
    tag: u16,
    layout: Layout<'_>,
    is_unimarc: bool,
) -> Visibility {
    use Visibility::{Private, PrivateNote, Public};
    match (tag, is_unimarc) {
        (852, _) if is_of_hidden_item(field, layout) => Private,
        (852, _) => Public("xyg"),
        (856, _) => Public("xkl"),
        (880, _) => Public(""),
        (850.., _) => Private,
        (10..=19, true) => Public("d"),
        (318, true) => Public("p"),
        (345 | 830, true) => PrivateNote,
        (_, true) => Public(""),
        (20 | 24, _) => Public("c"),
        (37 | 265 | 350 | 365 | 366, _) => Private,
        (361 | 541 | 542 | 561 | 583, _) if is_marked_private(record, field) != Some(false) => PrivateNote,
        (590, _) if is_marked_private(record, field) == Some(true) => PrivateNote,
        (591..=599, _) => PrivateNote,
        (541, _) => Public("h"),
        (361 | 363 | 526 | 583 | 588 | 754, _) => Public("x"),
        _ => Public(""),
    }
}

/// By the first indicator. A field and its 880 are one note, and private if either says so.
pub(crate) fn is_marked_private(record: &Record, field: Field<'_>) -> Option<bool> {
    let partners = record.fields().filter(|&other| are_paired(field, other) || are_paired(other, field));
    let marks = partners.chain([field]).filter_map(|own| match own.indicators()[0] {
        '0' => Some(true),
        '1' => Some(false),
        _ => None,
    });
    marks.max()
}

pub(crate) fn is_hidden_mark(field: Field<'_>) -> bool {
    field == HIDDEN_MARK
}

pub(crate) fn has_hidden_mark(record: &Record) -> bool {
    record.fields_where(|tag| tag == HIDDEN_MARK.tag).any(is_hidden_mark)
}

/// The record with or without the field by which staff hide it.
pub fn with_hidden_mark(record: &Record, is_hidden: bool) -> Record {
    let mut draft = Draft::of(record);
    if is_hidden {
        draft.insert(HIDDEN_MARK);
    } else {
        draft.retain(|field| !is_hidden_mark(field));
    }
    draft.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn prices_and_requesters_are_taken_out() {
        let whole = book(
            "=001  a\n=020  \\\\$a0306406152 : {dollar}5$c9.99\n=245  00$aTides\n=541  \\\\$aDonor\n=852  \\\\$bMain$xPaid 9\n=989  \\\\$arequester$bPatron One\n=CAT  \\\\$aStaff",
        );
        assert_eq!(
            public_part(&whole, Layout::default()),
            book("=001  a\n=020  \\\\$a0306406152\n=245  00$aTides\n=852  \\\\$bMain")
        );
    }

    #[test]
    fn a_note_and_its_880_are_private_together() {
        let whole = book(
            "=561  1\\$6880-01$aShown\n=583  1\\$aMended$xCheaply\n=590  0\\$6880-02$aOne\n=590  \\\\$6880-03$aTwo\n\
             =880  \\\\$6561-01$aAlso\n=880  \\\\$6590-02$aThree\n=880  0\\$6590-03$aFour",
        );
        let mut notes = Vec::new();
        assert_eq!(
            split(&whole, Layout::default(), |note| notes.push(note.to_owned())),
            book("=561  1\\$6880-01$aShown\n=583  1\\$aMended\n=880  \\\\$6561-01$aAlso")
        );
        assert_eq!(notes, ["Cheaply", "One", "Two", "Three", "Four"]);
    }
}
