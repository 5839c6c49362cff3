//! Names and subjects in the plain form.

use super::shown;
use crate::bibliographic::headings::is_owner;
use crate::edit::Subfields;
use crate::edit::punctuation::{bare, ended, ending};
use crate::formats::brief::is_body;
use crate::text::fold;
use crate::{Field, Record, Tag};

/// A text that is at least so like the old one corrects it. Any other names someone or something else.
const LEAST_LIKENESS: f64 = 0.7;
const MOST_WORDS_OF_A_NAME: usize = 4;

fn is_correction(old: &str, new: &str) -> bool {
    let (old, new) = (fold::key(old), fold::key(new));
    strsim::normalized_damerau_levenshtein(&old, &new) >= LEAST_LIKENESS
        || (old.contains(' ') && new.starts_with(&old))
}

/// Not former owners, nor the names of other works.
pub(super) fn people(record: &Record) -> Vec<(usize, Field<'_>)> {
    let is_shown = |(_, field): &(usize, Field<'_>)| {
        matches!(field.tag.number(), Some(100 | 110 | 111 | 700 | 710 | 711))
            && field.value('a').is_some()
            && field.value('t').is_none()
            && !(field.tag.number() >= Some(700) && is_owner(record, *field))
    };
    record.fields().enumerate().filter(is_shown).collect()
}

/// A body comes with its subordinate units.
fn name_codes(field: Field<'_>) -> &'static str {
    if field.tag.as_str().ends_with("10") { "ab" } else { "a" }
}

pub(super) fn name(field: Field<'_>) -> String {
    shown(&field.joined(name_codes(field)))
}

fn inverted(name: &str) -> String {
    let is_direct = !name.contains(',') && !is_body(name) && name.split(' ').count() <= MOST_WORDS_OF_A_NAME;
    match name.rsplit_once(' ').filter(|_| is_direct) {
        Some((forenames, surname)) => format!("{surname}, {forenames}"),
        None => name.to_owned(),
    }
}

pub(super) fn new_name(typed: &str, is_main: bool) -> (Tag, String) {
    let name = inverted(typed);
    let is_body = is_body(&name) || (!name.contains(',') && name.contains(' '));
    let first = if is_body {
        '2'
    } else if name.contains(',') {
        '1'
    } else {
        '0'
    };
    let subfields = Subfields { indicators: [first, ' '], all: vec![('a', name)] };
    (
        Tag::from_checked([if is_main { b'1' } else { b'7' }, if is_body { b'1' } else { b'0' }, b'0']),
        subfields.finish(),
    )
}

/// A correction keeps the dates and the rest. Another person keeps only the role.
pub(super) fn renamed(field: Field<'_>, typed: &str) -> (Tag, String) {
    let (old, codes, mut subfields) = (name(field), name_codes(field), Subfields::of(field));
    let new = if old.contains(',') && field.tag.as_str().ends_with("00") {
        inverted(typed)
    } else {
        typed.to_owned()
    };
    if is_correction(&old, &new) {
        let last = field.values(codes).last().unwrap_or_default();
        let text = ended(&new, ending(last));
        let is_divided = field.values(codes).count() > 1;
        let parts = text.split_inclusive(". ").filter(|_| is_divided).map(str::trim);
        let mut parts: Vec<(char, &str)> =
            std::iter::once('a').chain(std::iter::repeat('b')).zip(parts).collect();
        parts.extend(parts.is_empty().then_some(('a', text.as_str())));
        subfields.replace(codes, parts);
        return (field.tag, subfields.finish());
    }
    let (tag, data) = new_name(typed, field.tag.number() < Some(700));
    let mut other = Subfields::of(Field { tag, data: &data });
    other.all.extend(subfields.all.into_iter().filter(|(code, _)| "e4".contains(*code)));
    if other.all.get(1).is_some_and(|(code, _)| *code == 'e') {
        other.all[0].1.push(',');
    }
    (tag, other.finish())
}

pub(super) fn subjects(record: &Record) -> Vec<(usize, Field<'_>)> {
    let is_shown = |(_, field): &(usize, Field<'_>)| {
        matches!(field.tag.number(), Some(600..=655 | 690)) && field.value('a').is_some()
    };
    record.fields().enumerate().filter(is_shown).collect()
}

/// The heading proper, then each subdivision.
fn parts(field: Field<'_>) -> Vec<Vec<(char, String)>> {
    let mut parts: Vec<Vec<(char, String)>> = Vec::new();
    for (code, text) in Subfields::of(field).all.into_iter().filter(|(code, _)| is_in_heading(*code)) {
        match parts.last_mut().filter(|_| code < 'v') {
            Some(part) => part.push((code, text)),
            None => parts.push(vec![(code, text)]),
        }
    }
    parts
}

fn is_in_heading(code: char) -> bool {
    code.is_ascii_lowercase() && code != 'e'
}

fn text_of(part: &[(char, String)]) -> String {
    shown(&part.iter().map(|(_, text)| text.trim()).collect::<Vec<_>>().join(" "))
}

pub(super) fn subject(field: Field<'_>) -> String {
    parts(field).iter().map(|part| text_of(part)).collect::<Vec<_>>().join(" -- ")
}

/// Parts that have not been changed keep their subfields. `None` if nothing is typed.
pub(super) fn subject_field(old: Option<Field<'_>>, typed: &str) -> Option<(Tag, String)> {
    let texts: Vec<&str> = typed.split("--").map(str::trim).filter(|text| !text.is_empty()).collect();
    let (first, known) = (texts.first()?, old.map(parts).unwrap_or_default());
    let is_same = known.first().is_some_and(|part| is_correction(&text_of(part), first));
    let old = old.filter(|old| is_same || old.tag == "690");
    let mut new: Vec<(char, String)> = Vec::new();
    for (place, &text) in texts.iter().enumerate() {
        let mut alike =
            known.iter().enumerate().filter(|&(own, _)| (own == 0) == (place == 0) && old.is_some());
        match alike.find(|(_, part)| text_of(part) == text) {
            Some((_, part)) => new.extend(part.iter().cloned()),
            None if place == 0 => new.push(('a', text.to_owned())),
            None => {
                let was = known.get(place).filter(|part| texts.iter().all(|text| *text != text_of(part)));
                new.push((was.map_or('x', |part| part[0].0), text.to_owned()));
            }
        }
        new.last_mut().into_iter().for_each(|(_, text)| *text = bare(text).to_owned());
    }
    let last = known.last().and_then(|part| part.last()).map_or("", |(_, text)| ending(text));
    new.last_mut().into_iter().for_each(|(_, text)| *text = ended(text, last));
    let mut subfields = old.map_or(Subfields::new([' ', '4']), Subfields::of);
    // They identify the heading as it was.
    subfields.all.retain(|(code, _)| !"01".contains(*code));
    let codes: String = ('a'..='z').filter(|&code| is_in_heading(code)).collect();
    subfields.replace(&codes, new.iter().map(|(code, text)| (*code, text.as_str())));
    Some((old.map_or(Tag::from_checked(*b"650"), |old| old.tag), subfields.finish()))
}
