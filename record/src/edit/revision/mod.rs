//! How versions of one record combine, so that none loses what another has.

mod patch;
pub mod rows;
mod three_way;

use std::collections::HashSet;

use crate::bibliographic::privacy;
use crate::edit::identity;
use crate::edit::{Draft, is_local};
use crate::systems::Layout;
use crate::{Field, Record, items};
pub use three_way::{Conflict, merge};

/// Whether `next` goes on from `first`: a record too long for ISO 2709 is written as several, each with some of its items.
pub fn is_next_part(first: &Record, next: &Record, layout: Layout<'_>) -> bool {
    let has_item_fields = |record: &Record| record.fields().any(|field| layout.is_item_field(field));
    first.control_number().is_some()
        && first.control_number() == next.control_number()
        && first.kind() == next.kind()
        && first.control_text("004") == next.control_text("004")
        && !(first.is_deletion() || next.is_deletion() || first == next)
        && layout.number_of(first).zip(layout.number_of(next)).is_none_or(|(this, that)| this == that)
        && first.control_text("003").zip(next.control_text("003")).is_none_or(|(this, that)| this == that)
        && (next.field("245").is_none() || identity::have_like_titles(first, next))
        && (has_item_fields(first) || next.field("245").is_none())
        && has_item_fields(next)
        && has_other_items(first, next, layout)
}

fn has_other_items(first: &Record, next: &Record, layout: Layout<'_>) -> bool {
    let [these, those] = [first, next].map(|record| items::barcodes_of(record, layout));
    if those.is_empty() {
        // Without barcodes, a later version differs from a part by repeating some of the items or by its date.
        let is_new = |field: Field<'_>| first.fields().all(|own| own != field);
        return first.control_text("005") == next.control_text("005").or(first.control_text("005"))
            && next.fields().filter(|&field| layout.is_item_field(field)).all(is_new);
    }
    these.is_disjoint(&those)
}

/// The first with the next one's items, and with those of its other fields that the first lacks.
pub fn joined(first: &Record, next: &Record, layout: Layout<'_>) -> Record {
    let mut draft = Draft::of(first);
    for field in next.fields().filter(|&field| !layout.is_item_field(field)) {
        let is_taken =
            slot_of(field).is_some_and(|slot| first.fields().any(|own| slot_of(own) == Some(slot)));
        if !is_taken {
            draft.insert(field);
        }
    }
    draft.add_items_of(next, layout);
    draft.finish()
}

/// For a field of which a record has only one: a number that is equal for the fields that take each other's place.
fn slot_of(field: Field<'_>) -> Option<u16> {
    match field.tag.number()? {
        100 | 110 | 111 => Some(100),
        tag @ (1..=5 | 8 | 10 | 40 | 130 | 240 | 245 | 250 | 942) => Some(tag),
        _ => None,
    }
}

/// The incoming record with what only the stored one can know: its items, its system's number and its local fields.
/// With `tells_items`, a record without items says that there are none.
pub fn completed(stored: &Record, incoming: &Record, tells_items: bool, layout: Layout<'_>) -> Record {
    // Our own public download.
    if incoming.size() < stored.size() && privacy::public_part(stored, layout) == *incoming && !tells_items {
        return stored.clone();
    }
    let has_item_fields = |record: &Record| record.fields().any(|field| layout.is_item_field(field));
    let has_barcodes = |record: &Record| !items::barcodes_of(record, layout).is_empty();
    let keeps_items = !tells_items
        && has_item_fields(stored)
        && (!has_item_fields(incoming) || (has_barcodes(stored) && !has_barcodes(incoming)));
    let keeps_number = layout.number_of(stored).is_some() && layout.number_of(incoming).is_none();
    if !keeps_items && !keeps_number {
        return incoming.clone();
    }
    let mut draft = Draft::of(incoming);
    let is_kept = |&field: &Field<'_>| {
        let is_lacking = is_local(field, layout)
            && !layout.is_item_field(field)
            && incoming.field(field.tag.as_str()).is_none();
        is_lacking || (field.tag != "001" && layout.is_about_the_record(stored, field))
    };
    stored.fields().filter(is_kept).for_each(|field| draft.insert(field));
    if keeps_items {
        draft.retain(|field| !layout.is_item_field(field));
        draft.add_items_of(stored, layout);
    }
    draft.finish()
}

/// The record less its item fields.
pub fn without_items(record: &Record, layout: Layout<'_>) -> Record {
    let mut draft = Draft::of(record);
    draft.retain(|field| !layout.is_item_field(field));
    draft.finish()
}

/// The record with the items of those that were merged into it. A barcode comes once.
pub fn with_items_of<'a>(
    record: &Record,
    others: impl IntoIterator<Item = &'a Record>,
    layout: Layout<'_>,
) -> Record {
    let (mut draft, mut seen): (_, HashSet<String>) = (Draft::of(record), items::barcodes_of(record, layout));
    for field in others.into_iter().flat_map(Record::fields).filter(|&field| layout.is_item_field(field)) {
        if items::barcode_in(field, layout).is_none_or(|barcode| seen.insert(barcode)) {
            draft.fields.push((field.tag, field.data.to_owned()));
        }
    }
    draft.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn a_part_has_other_items_and_a_version_the_same() {
        let record =
            |title: &str, barcode: &str| book(&format!("=001  a\n{title}=999  \\\\$aPER$i{barcode}$lSTACKS"));
        let first = record("=245  00$aGazette\n", "1");
        for (next, expected) in [
            (record("=245  00$aGazette\n", "2"), true),
            (record("", "2"), true),
            (record("=245  00$aGazette.\n", "1"), false),
            (record("=245  00$aCooking\n", "2"), false),
        ] {
            assert_eq!(is_next_part(&first, &next, Layout::default()), expected, "{next:?}");
        }
    }

    #[test]
    fn a_record_without_items_keeps_the_stored_ones_and_their_systems_fields() {
        let own = "=942  \\\\$n1\n=999  \\\\$c1$d1\n=952  \\\\$aMAIN$pB1";
        let (stored, incoming) =
            (book(&format!("=001  a\n=245  00$aTide\n{own}")), book("=001  a\n=245  00$aTides"));
        assert_eq!(
            completed(&stored, &incoming, false, Layout::default()),
            book(&format!("=001  a\n=245  00$aTides\n{own}"))
        );
    }
}
