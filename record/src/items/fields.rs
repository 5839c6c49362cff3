//! Reads and changes the item fields of one record.

use super::{Item, ItemStatus, barcode_key, statements};
use crate::edit::Subfields;
use crate::systems::{Condition, ItemFields, Layout};
use crate::text::display::printable;
use crate::{Field, Record};

/// Starts the nonpublic note that holds the type, in an item field that has no subfield for it.
pub(super) const TYPE_NOTE: &str = "Item type: ";

/// An 852, to which item fields may belong.
struct Shelf<'a> {
    /// Its $8, which they name in $0.
    link: Option<&'a str>,
    item: Item,
    /// Of the item that it stands for until an item field takes its place.
    stand_in: Option<usize>,
}

/// Each item with the field that gives it.
pub(crate) fn placed<'a>(record: &'a Record, layout: Layout<'_>) -> Vec<(Field<'a>, Item)> {
    let (mut items, mut shelves): (Vec<Option<(Field<'_>, Item)>>, Vec<Shelf<'_>>) = (Vec::new(), Vec::new());
    for field in record.fields() {
        let Some(codes) = layout.item_fields(field) else { continue };
        let mut item = item_in(field, codes);
        let mut barcodes: Vec<String> =
            field.values(&codes.barcode).map(|barcode| printable(barcode.trim())).collect();
        barcodes.retain(|barcode| !barcode.is_empty());
        if field.tag == "852" && barcodes.is_empty() && record.is_unimarc() {
            barcodes.extend(field.value('m').map(printable));
            item.call_number = printable(&field.joined("j"));
        }
        if matches!(field.tag.number(), Some(863 | 876..=878)) {
            let link = field.value('0').map(str::trim);
            let linked = shelves.iter().rposition(|shelf| link.is_some() && shelf.link == link);
            if let Some(shelf) = linked.or(shelves.len().checked_sub(1)).map(|place| &mut shelves[place]) {
                shelf.stand_in.take().into_iter().for_each(|place| items[place] = None);
                item = shelved(item, &shelf.item);
            }
            if item.volume().is_empty() {
                item.part =
                    format!("{} {}", statements::enumeration_of(record, field), item.part).trim().to_owned();
            }
        }
        let says_something = [&item.location, &item.call_number, &item.part, &item.item_type]
            .iter()
            .any(|text| !text.is_empty());
        let stands_alone = barcodes.is_empty() && says_something;
        if field.tag == "852" {
            let (link, stand_in) = (field.value('8').map(str::trim), stands_alone.then_some(items.len()));
            shelves.push(Shelf { link, item: item.clone(), stand_in });
        }
        barcodes.extend(stands_alone.then(String::new));
        items.extend(barcodes.into_iter().map(|barcode| Some((field, Item { barcode, ..item.clone() }))));
    }
    items.into_iter().flatten().collect()
}

/// The key of the field's first barcode.
pub(crate) fn barcode_in(field: Field<'_>, layout: Layout<'_>) -> Option<String> {
    field.values(&layout.item_fields(field)?.barcode).map(barcode_key).find(|key| !key.is_empty())
}

/// The data of an item field, with those parts of `new` that are given and differ from `old`.
pub(crate) fn with_item(field: Field<'_>, codes: &ItemFields, old: &Item, new: &Item) -> String {
    let mut subfields = Subfields::of(field);
    let is_changed = |old: &str, new: &str| !new.is_empty() && old != new;
    if is_changed(&old.location, &new.location) {
        let codes =
            chosen(field, &codes.location).unwrap_or(codes.location.split('|').next().unwrap_or_default());
        subfields.replace(codes, codes.chars().zip(new.location.splitn(codes.len(), ", ")));
    }
    if is_changed(&old.call_number, &new.call_number) {
        let used = codes.call_number.chars().find(|&code| field.value(code).is_some());
        let code =
            used.or(codes.call_number.contains('h').then_some('h')).or(codes.call_number.chars().next());
        subfields.replace(&codes.call_number, code.map(|code| (code, new.call_number.as_str())));
    }
    if is_changed(&old.barcode, &new.barcode) {
        subfields
            .replace(&codes.barcode, codes.barcode.chars().next().map(|code| (code, new.barcode.as_str())));
    }
    subfields.finish()
}

fn shelved(item: Item, shelf: &Item) -> Item {
    let or = |own: String, other: &String| if own.is_empty() { other.clone() } else { own };
    Item {
        location: or(item.location, &shelf.location),
        call_number: or(item.call_number, &shelf.call_number),
        part: or(item.part, &shelf.part),
        note: or(item.note, &shelf.note),
        hidden: item.hidden || shelf.hidden,
        ..item
    }
}

/// Without its barcode.
fn item_in(field: Field<'_>, codes: &ItemFields) -> Item {
    let holds = |conditions: &[Condition]| conditions.iter().any(|condition| condition.holds(field));
    let states = [
        (&codes.withdrawn, ItemStatus::Withdrawn),
        (&codes.lost, ItemStatus::Lost),
        (&codes.missing, ItemStatus::Missing),
        (&codes.on_loan, ItemStatus::OnLoan),
        (&codes.unavailable, ItemStatus::Unavailable),
    ];
    let status = states.into_iter().find(|(conditions, _)| holds(conditions)).map(|(_, status)| status);
    let number = text_of(field, &codes.copy_number, " ").parse::<u32>().ok().filter(|&number| number > 1);
    let number = number.map(|number| format!(" c.{number}")).unwrap_or_default();
    let notes = field.values(&codes.note).filter_map(|note| note.trim().strip_prefix(&codes.note_prefix));
    Item {
        location_name: None,
        type_name: None,
        location: text_of(field, &codes.location, ", "),
        call_number: text_of(field, &codes.call_number, " "),
        barcode: String::new(),
        part: format!("{}{number}", text_of(field, &codes.volume, " ")).trim().to_owned(),
        note: printable(notes.map(str::trim).collect::<Vec<_>>().join(" ").trim()),
        item_type: if codes.item_type.is_empty() {
            printable(field.values("x").find_map(|note| note.strip_prefix(TYPE_NOTE)).unwrap_or_default())
        } else {
            text_of(field, &codes.item_type, " ")
        },
        status,
        due: field.values(&codes.due).find_map(day_in).filter(|_| status == Some(ItemStatus::OnLoan)),
        has_status_from_source: status.is_some(),
        source_tells_loans: !codes.due.is_empty()
            || (!codes.on_loan.is_empty() && field.tag.number() != Some(876)),
        not_for_loan: holds(&codes.not_for_loan),
        hidden: holds(&codes.hidden),
    }
}

/// Of alternatives, the first whose first subfield the field has.
fn chosen<'c>(field: Field<'_>, alternatives: &'c str) -> Option<&'c str> {
    alternatives.split('|').find(|codes| codes.chars().next().is_some_and(|code| field.value(code).is_some()))
}

fn text_of(field: Field<'_>, alternatives: &str, between: &str) -> String {
    let codes = chosen(field, alternatives).or(alternatives.split('|').next()).unwrap_or_default();
    let subfields =
        codes.chars().flat_map(|code| field.subfields().filter(move |subfield| subfield.code == code));
    let mut parts: Vec<_> = subfields.map(|subfield| (subfield.code, subfield.text.trim())).collect();
    // Evergreen names the owning and the lending library, which are mostly one.
    parts.dedup();
    printable(
        &parts
            .into_iter()
            .map(|(_, text)| text)
            .filter(|text| !text.is_empty())
            .collect::<Vec<_>>()
            .join(between),
    )
}

/// From "2027-01-15 23:59" or "20270115".
fn day_in(text: &str) -> Option<String> {
    let digits: String =
        text.trim().chars().filter(|&sign| sign != '-').take_while(char::is_ascii_digit).collect();
    let starts_with_year =
        text.trim().get(..4).is_some_and(|year| year.bytes().all(|byte| byte.is_ascii_digit()));
    (digits.len() >= 8 && starts_with_year)
        .then(|| format!("{}-{}-{}", &digits[..4], &digits[4..6], &digits[6..8]))
}
