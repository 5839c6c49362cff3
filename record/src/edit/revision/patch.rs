//! Carries the cells that differ in a row into a full record, and leaves the rest of each field alone.

use crate::edit::{Draft, Subfields};
use crate::formats::brief::{Brief, Element};
use crate::marc::repairs::Repairs;
use crate::systems::Layout;
use crate::text::fold;
use crate::{Field, Record};

/// The share of letter pairs by which a value is taken for a correction of another.
const LEAST_LIKENESS: f64 = 0.7;

/// Each element with the tags that a row gives it, the subfields that hold it, and whether a record has only one.
#[rustfmt::skip]
const PLACES: &[(Element, &[u16], &str, bool)] = &[
    (Element::Title, &[245], "abfgknps", true),
    (Element::Name, &[100, 110, 700, 710], "ab", false),
    (Element::Body, &[100, 110, 700, 710], "ab", false),
    (Element::Edition, &[250], "a", true),
    (Element::Place, &[264], "a", true),
    (Element::Publisher, &[264], "b", true),
    (Element::Series, &[490], "a", false),
    (Element::Reference, &[773], "tg", false),
    (Element::Isbn, &[20], "az", false),
    (Element::Issn, &[22], "a", false),
    (Element::CardNumber, &[10], "a", true),
    (Element::Doi, &[24], "a", false),
    (Element::Subject, &[650], "abcdfklnpqtvxyz", false),
    (Element::Level(1), &[690], "a", false),
    (Element::Level(2), &[690], "a", false),
    (Element::Level(3), &[690], "a", false),
    (Element::Level(4), &[690], "a", false),
    (Element::Level(5), &[690], "a", false),
    (Element::Note, &[500], "a", false),
    (Element::Summary, &[520], "a", true),
    (Element::Url, &[856], "u", false),
];

/// One item of a cell.
#[derive(Clone, PartialEq)]
struct Value {
    text: String,
    words: Vec<String>,
}

/// So that "Wren, Ann" is "Ann Wren".
pub(super) fn sorted_words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = fold::key(text).split(' ').map(str::to_owned).collect();
    words.sort();
    words
}

/// `unedited` is the row that the stored record gives. Unless the row `is_an_edit` of that, it removes and shortens nothing.
pub(super) fn describe(draft: &mut Draft, unedited: &Record, row: &Record, is_an_edit: bool) {
    let [before, after] = [unedited, row].map(|record| Brief::of(record, &[], Layout::default()));
    for place @ (element, .., is_single) in PLACES {
        let [old, new] = [&before, &after].map(|brief| values(brief, element, *is_single));
        let is_same = |one: &Value, other: &Value| {
            if is_an_edit {
                one.text == other.text
            } else {
                other.words.iter().all(|word| one.words.contains(word))
            }
        };
        let mut gone: Vec<&Value> =
            old.iter().filter(|old| !new.is_empty() && !new.iter().any(|new| is_same(old, new))).collect();
        for added in new.iter().filter(|new| !old.iter().any(|old| is_same(old, new))) {
            let likeness = |old: &Value| strsim::sorensen_dice(&old.words.join(" "), &added.words.join(" "));
            let best =
                (0..gone.len()).max_by(|&one, &other| likeness(gone[one]).total_cmp(&likeness(gone[other])));
            let corrected = best
                .filter(|&best| *is_single || likeness(gone[best]) >= LEAST_LIKENESS)
                .map(|best| gone.remove(best));
            set(draft, place, corrected, added);
        }
        for old in gone.into_iter().filter(|_| is_an_edit) {
            field_with(draft, element, *is_single, old)
                .into_iter()
                .for_each(|number| drop(draft.fields.remove(number)));
        }
    }
    let is_changed = |element: Element| {
        let [old, new] = [&before, &after].map(|brief| brief.joined(element.clone(), " "));
        !new.is_empty() && old != new
    };
    if is_changed(Element::Year) {
        set_fixed_data(draft, row, 6..11);
        let year = after.joined(Element::Year, "");
        set_imprint(draft, 'c', &year);
    }
    if is_changed(Element::Language) && (is_an_edit || before.all(Element::Language).next().is_none()) {
        set_fixed_data(draft, row, 35..38);
        draft.retain(|field| field.tag != "041" || field.value('h').is_some());
        row.fields_tagged("041").for_each(|field| draft.insert(field));
    }
    if is_changed(Element::Category) && is_an_edit {
        draft.leader.replace_range(6..8, &row.leader()[6..8]);
    }
}

fn values(brief: &Brief, element: &Element, is_single: bool) -> Vec<Value> {
    // A row's editors come back as added entries without a role.
    let cell = match element {
        Element::Name => [Element::Name, Element::Editor].map(|role| brief.cell(role)).join("; "),
        _ => brief.cell(element.clone()),
    };
    let texts = if is_single { vec![cell.as_str()] } else { cell.split("; ").collect() };
    let texts = texts.into_iter().filter(|text| !text.is_empty());
    texts.map(|text| Value { text: text.to_owned(), words: sorted_words(text) }).collect()
}

/// The number of the field that gives the value.
fn field_with(draft: &Draft, element: &Element, is_single: bool, value: &Value) -> Option<usize> {
    draft.fields.iter().position(|field| {
        let brief = Brief::of(
            &Draft { leader: draft.leader.clone(), fields: vec![field.clone()] }.finish(),
            &[],
            Layout::default(),
        );
        let kinds = match element {
            Element::Name | Element::Body => vec![Element::Name, Element::Body],
            Element::Title if field.0 != "245" => Vec::new(),
            _ => vec![element.clone()],
        };
        let is_value =
            |own: &Value| own.words == value.words || (is_single && value.text.starts_with(&own.text));
        kinds.iter().any(|kind| matches!(&values(&brief, kind, is_single)[..], [own] if is_value(own)))
    })
}

fn set(
    draft: &mut Draft,
    (element, tags, codes, is_single): &(Element, &[u16], &str, bool),
    old: Option<&Value>,
    new: &Value,
) {
    match element {
        Element::Place => return set_imprint(draft, 'a', &new.text),
        Element::Publisher => return set_imprint(draft, 'b', &new.text),
        _ => {}
    }
    let mut brief = Brief::default();
    let is_name = matches!(element, Element::Name | Element::Body);
    let number = old.and_then(|old| field_with(draft, element, *is_single, old));
    if is_name && draft.fields.iter().any(|(tag, _)| matches!(tag.number(), Some(100 | 110 | 111))) {
        // It takes the main entry, so that the new name becomes an added one.
        brief.push(Element::Name, "-");
    }
    brief.push(element.clone(), &new.text);
    let Ok(made) = brief.to_record(&mut Repairs::default()) else { return };
    let Some(field) =
        made.fields().filter(|field| field.tag.number().is_some_and(|tag| tags.contains(&tag))).last()
    else {
        return;
    };
    let Some(number) = number else { return draft.insert(field) };
    let (tag, data) = &draft.fields[number];
    let own = Field { tag: *tag, data };
    let mut parts: Vec<(char, String)> = field
        .subfields()
        .filter(|subfield| codes.contains(subfield.code))
        .map(|subfield| (subfield.code, subfield.text.to_owned()))
        .collect();
    let old_codes: Vec<char> =
        own.subfields().map(|subfield| subfield.code).filter(|&code| codes.contains(code)).collect();
    if *element == Element::Subject && old_codes.len() == parts.len() {
        parts.iter_mut().zip(old_codes).for_each(|(part, code)| part.0 = code);
    }
    let mut data = rewritten(own, codes, parts);
    if *element == Element::Title {
        data.replace_range(1..2, &field.data[1..2]);
    }
    draft.fields[number].1 = data;
}

/// The punctuation that leads to the next subfield stays.
fn rewritten(field: Field<'_>, codes: &str, mut parts: Vec<(char, String)>) -> String {
    let last = field.values(codes).last().unwrap_or_default();
    let ending = &last[last.trim_end_matches([' ', '/', ':', ';', ',']).len()..];
    parts.last_mut().into_iter().for_each(|(_, text)| text.push_str(ending));
    let mut subfields = Subfields::of(field);
    subfields.replace(codes, parts.iter().map(|(code, text)| (*code, text.as_str())));
    subfields.finish()
}

fn set_imprint(draft: &mut Draft, code: char, text: &str) {
    let is_imprint =
        |field: Field<'_>| field.tag == "260" || (field.tag == "264" && field.indicators()[1] != '4');
    let Some((tag, data)) = draft.fields.iter_mut().find(|(tag, data)| is_imprint(Field { tag: *tag, data }))
    else {
        return draft
            .insert(Field { tag: crate::Tag::from_checked(*b"264"), data: &format!(" 1\x1f{code}{text}") });
    };
    let field = Field { tag: *tag, data };
    *data = if field.value(code).is_some() {
        rewritten(field, &code.to_string(), vec![(code, text.to_owned())])
    } else {
        let mut subfields = Subfields::of(field);
        let place = subfields.all.iter().position(|&(own, _)| own > code).unwrap_or(subfields.all.len());
        subfields.all.insert(place, (code, text.to_owned()));
        subfields.finish()
    };
}

fn set_fixed_data(draft: &mut Draft, row: &Record, positions: std::ops::Range<usize>) {
    let own = draft.fields.iter().find(|(tag, _)| *tag == "008").map(|(_, data)| data.as_str());
    let mut text = format!("{:40}", own.filter(|text| text.is_ascii()).unwrap_or_default());
    if let Some(new) = row.fixed_data(positions.clone()) {
        text.replace_range(positions, new);
        draft.set_control(b"008", Some(&text));
    }
}
