//! A record as boxes that need no knowledge of MARC. Only what has been changed in them is written back.

mod headings;
#[cfg(test)]
mod tests;

use super::checks::{article_length, articles_of};
use super::punctuation::bare;
use super::{Draft, Subfields};
use crate::bibliographic::{identifiers, languages};
use crate::text::display::printable;
use crate::{Field, Record, Tag};

/// The subfields of a field in their order, each with the punctuation before it.
type Order = &'static [(char, &'static str)];

const TITLE: Order = &[('a', ""), ('n', "."), ('p', "."), ('h', ""), ('b', " :"), ('c', " /")];
const IMPRINT: Order = &[('a', ""), ('b', " :"), ('c', ",")];
const FIRST_ONLY: Order = &[('a', ""), ('b', " :"), ('c', " ;")];

/// Each box that stands for one subfield, with its tag, code and field's order.
const ELEMENTS: [(&str, &[u8; 3], char, Order); 8] = [
    ("title", b"245", 'a', TITLE),
    ("subtitle", b"245", 'b', TITLE),
    ("edition", b"250", 'a', &[('a', ""), ('b', " /")]),
    ("place", b"264", 'a', IMPRINT),
    ("publisher", b"264", 'b', IMPRINT),
    ("year", b"264", 'c', IMPRINT),
    ("pages", b"300", 'a', FIRST_ONLY),
    ("summary", b"520", 'a', &[('a', "")]),
];

/// What the boxes hold. In a list, a box stands for the field at its place: emptied, it removes that field, and one
/// past the end adds a field.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PlainForm {
    /// In the order of [`PlainForm::names`].
    texts: [String; ELEMENTS.len()],
    /// Its English name, or its code.
    pub language: String,
    /// Authors, editors and bodies.
    pub people: Vec<String>,
    /// As the record has them.
    pub isbns: Vec<String>,
    /// With ` -- ` between their parts.
    pub subjects: Vec<String>,
}

/// A box as it is shown: on one line, and without the punctuation that leads to the next.
fn shown(text: &str) -> String {
    printable(bare(text).trim())
}

fn place_of(record: &Record, tag: &[u8; 3]) -> Option<usize> {
    record.fields().position(|field| match tag {
        b"264" => field.tag == "260" || (field.tag == "264" && field.indicators()[1] == '1'),
        _ => field.tag.bytes() == *tag,
    })
}

fn isbn_fields(record: &Record) -> Vec<(usize, Field<'_>)> {
    record
        .fields()
        .enumerate()
        .filter(|(_, field)| field.tag == "020" && field.value('a').is_some())
        .collect()
}

/// Each box of a list that differs from the one it was shown as, with its field, or with none if it is new.
fn changed<'a, 'r>(
    fields: &'a [(usize, Field<'r>)],
    before: &'a [String],
    after: &'a [String],
) -> impl Iterator<Item = (Option<(usize, Field<'r>)>, &'a str)> {
    let boxes = after.iter().enumerate().map(|(place, text)| (place, text.trim()));
    boxes
        .filter(|&(place, text)| before.get(place).map_or("", String::as_str) != text)
        .map(|(place, text)| (fields.get(place).copied(), text))
}

impl PlainForm {
    /// Those of the boxes that hold one value of a field.
    pub fn names() -> impl Iterator<Item = &'static str> {
        ELEMENTS.iter().map(|&(name, ..)| name)
    }

    /// What the box of this name holds.
    pub fn text(&self, name: &str) -> &str {
        PlainForm::names().position(|own| own == name).map_or("", |place| &self.texts[place])
    }

    /// Fills the box of this name.
    pub fn set(&mut self, name: &str, text: &str) {
        if let Some(place) = PlainForm::names().position(|own| own == name) {
            self.texts[place] = printable(text.trim());
        }
    }

    /// The boxes of a record in MARC 21.
    pub fn of(record: &Record) -> PlainForm {
        let text = |tag: &[u8; 3], code: char| {
            let text = record.fields().nth(place_of(record, tag)?)?.value(code)?;
            Some(if tag == b"520" { printable(text.trim()) } else { shown(text) })
        };
        let code = record.fixed_data(35..38).unwrap_or_default();
        PlainForm {
            texts: ELEMENTS.map(|(_, tag, code, _)| text(tag, code).unwrap_or_default()),
            language: languages::name_of(code).unwrap_or(code.trim_matches([' ', '|'])).to_owned(),
            people: headings::people(record).into_iter().map(|(_, field)| headings::name(field)).collect(),
            isbns: isbn_fields(record)
                .iter()
                .map(|(_, field)| shown(field.value('a').unwrap_or_default()))
                .collect(),
            subjects: headings::subjects(record)
                .into_iter()
                .map(|(_, field)| headings::subject(field))
                .collect(),
        }
    }

    /// The record with what differs from its own boxes. The error says which box is wrong.
    pub fn applied_to(&self, record: &Record) -> Result<Record, String> {
        let before = PlainForm::of(record);
        let mut record = self.with_lists(record, &before)?;
        if self.language != before.language {
            record = with_language(&record, &self.language)?;
        }
        for (place, element) in ELEMENTS.iter().enumerate() {
            if self.texts[place] != before.texts[place] {
                record = with_element(&record, element, &self.texts[place]);
            }
        }
        let is_retitled = self.text("title") != before.text("title");
        Ok(with_title_indicators(&record, self.people != before.people, is_retitled))
    }

    fn with_lists(&self, record: &Record, before: &PlainForm) -> Result<Record, String> {
        let (mut draft, mut added) = (Draft::of(record), Vec::new());
        for (field, text) in changed(&isbn_fields(record), &before.isbns, &self.isbns) {
            if !text.is_empty() && !identifiers::is_valid_isbn(text) {
                return Err(format!("\"{text}\" is no ISBN; check its digits"));
            }
            let mut subfields = field.map_or(Subfields::new([' '; 2]), |(_, field)| Subfields::of(field));
            let has_hyphens_only = text.chars().all(|sign| sign.is_ascii_digit() || "-xX ".contains(sign));
            let number =
                if has_hyphens_only { text.replace(['-', ' '], "").to_uppercase() } else { printable(text) };
            subfields.set_element('a', &number, &[('a', ""), ('q', ""), ('c', " :")]);
            let is_kept = !text.is_empty() || subfields.all.iter().any(|(code, _)| *code == 'z');
            match field {
                Some((place, _)) => draft.put(place, is_kept.then(|| subfields.finish())),
                None => added.push((Tag::from_checked(*b"020"), subfields.finish())),
            }
        }
        let mut has_names = before.people.iter().zip(&self.people).any(|(_, text)| !text.trim().is_empty())
            || before.people.len() > self.people.len()
            || record.field("130").is_some();
        for (field, text) in changed(&headings::people(record), &before.people, &self.people) {
            match field {
                Some((place, _)) if text.is_empty() => draft.put(place, None),
                Some((place, field)) => draft.fields[place] = headings::renamed(field, &printable(text)),
                None => {
                    added.push(headings::new_name(&printable(text), !std::mem::replace(&mut has_names, true)))
                }
            }
        }
        for (field, text) in changed(&headings::subjects(record), &before.subjects, &self.subjects) {
            let new = headings::subject_field(field.map(|(_, field)| field), &printable(text));
            match (field, new) {
                (Some((place, _)), None) => draft.put(place, None),
                (Some((place, _)), Some(new)) => draft.fields[place] = new,
                (None, new) => added.extend(new),
            }
        }
        draft.sweep();
        added.iter().for_each(|(tag, data)| draft.insert_data(*tag, data));
        Ok(draft.finish())
    }
}

fn with_language(record: &Record, name: &str) -> Result<Record, String> {
    let codes = if name.is_empty() { vec!["   "] } else { languages::codes_for(name) };
    let code = codes.first().ok_or(format!("\"{name}\" is not a known language; give its English name"))?;
    let mut fixed: Vec<char> = record.control_text("008").unwrap_or_default().chars().collect();
    fixed.resize(fixed.len().max(40), ' ');
    fixed.splice(35..38, code.chars());
    let mut draft = Draft::of(record);
    draft.set_control(b"008", Some(&String::from_iter(fixed)));
    Ok(draft.finish())
}

fn with_element(
    record: &Record,
    &(_, tag, code, order): &(&str, &[u8; 3], char, Order),
    text: &str,
) -> Record {
    let (mut draft, place) = (Draft::of(record), place_of(record, tag));
    let indicators = match tag {
        b"245" => ['0', '0'],
        b"264" => [' ', '1'],
        _ => [' '; 2],
    };
    let field = place.and_then(|place| record.fields().nth(place));
    let mut subfields = field.map_or(Subfields::new(indicators), Subfields::of);
    let is_number = tag == b"300" && !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let text = if is_number { format!("{text} pages") } else { text.to_owned() };
    match subfields.all.iter_mut().find(|(own, _)| *own == code).filter(|_| tag == b"520" && !text.is_empty())
    {
        Some((_, own)) => *own = text,
        None => subfields.set_element(code, &text, order),
    }
    let has_text = subfields.all.iter().any(|(code, _)| code.is_alphabetic());
    match place {
        Some(place) => draft.put(place, has_text.then(|| subfields.finish())),
        None => draft.insert_data(Tag::from_checked(*tag), &subfields.finish()),
    }
    draft.sweep();
    draft.finish()
}

/// They say whether there is a main entry, and how long an initial article is.
fn with_title_indicators(record: &Record, has_new_names: bool, is_retitled: bool) -> Record {
    let Some((place, field)) = record.fields().enumerate().find(|(_, field)| field.tag == "245") else {
        return record.clone();
    };
    let (mut draft, mut subfields) = (Draft::of(record), Subfields::of(field));
    if has_new_names || is_retitled {
        let has_main_entry = record.fields().any(|field| matches!(field.tag.number(), Some(100..=130)));
        subfields.indicators[0] = if has_main_entry { '1' } else { '0' };
    }
    if is_retitled {
        let title = field.value('a').unwrap_or_default();
        let known = field.indicators()[1].to_digit(10).unwrap_or(0) as usize;
        // Articles are known for a few languages only, so a count that still ends at a break stays.
        let has_article = |known: &usize| {
            articles_of(record).is_empty()
                && *known > 0
                && title.chars().nth(known - 1).is_some_and(|last| !last.is_alphanumeric())
        };
        let length = article_length(record, title).or(Some(known).filter(has_article)).unwrap_or(0);
        subfields.indicators[1] = char::from_digit(length as u32, 10).unwrap_or('0');
    }
    if subfields.indicators != field.indicators() {
        draft.put(place, Some(subfields.finish()));
    }
    draft.finish()
}
