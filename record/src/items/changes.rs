//! Changes the items that a record has in its own fields, whichever system wrote them.

use super::fields::{TYPE_NOTE, placed, with_item};
use super::{Item, barcode_key};
use crate::edit::{Draft, Subfields};
use crate::systems::{ItemFields, Layout};
use crate::{Field, Record};

impl Item {
    /// Tells it from the title's other items, as far as they differ.
    pub fn key(&self) -> String {
        if self.barcode.is_empty() {
            format!("{}|{}|{}", self.location, self.call_number, self.part)
        } else {
            barcode_key(&self.barcode)
        }
    }
}

/// What becomes of an item.
pub enum ItemChange {
    /// It gets this one's location, call number, barcode, volume and type.
    Become(Box<Item>),
    /// It is taken out.
    Remove,
}

/// The record with each item for which `change` gives something changed.
pub fn with_changes(
    record: &Record,
    layout: Layout<'_>,
    mut change: impl FnMut(&Item) -> Option<ItemChange>,
) -> Record {
    let (mut draft, all, mut added) = (Draft::of(record), placed(record, layout), Vec::new());
    for (field, old) in &all {
        let place = record.fields().position(|own| std::ptr::eq(own.data, field.data));
        let Some(((place, codes), change)) = place.zip(layout.item_fields(*field)).zip(change(old)) else {
            continue;
        };
        // A field with several barcodes stands for as many items, and the one that changes gets its own.
        let mut rest = Subfields::of(Field { tag: field.tag, data: &draft.fields[place].1 });
        rest.all.retain(|(code, text)| {
            !codes.barcode.contains(*code) || barcode_key(text) != barcode_key(&old.barcode)
        });
        let is_shared =
            rest.all.iter().any(|(code, text)| codes.barcode.contains(*code) && !text.trim().is_empty());
        let mut own = Subfields::of(*field);
        own.all.retain(|(code, text)| {
            !codes.barcode.contains(*code) || barcode_key(text) == barcode_key(&old.barcode)
        });
        let data = match &change {
            ItemChange::Become(new) => {
                Some(rewritten(Field { tag: field.tag, data: &own.finish() }, codes, old, new))
            }
            ItemChange::Remove => None,
        };
        if is_shared {
            draft.put(place, Some(rest.finish()));
            added.extend(data.map(|data| (place, field.tag, data)));
        } else {
            draft.put(place, data);
        }
        if let ItemChange::Become(new) = &change
            && codes.call_number.is_empty()
            && new.call_number != old.call_number
        {
            set_shelf_number(&mut draft, place, *field, &new.call_number);
        }
    }
    added.into_iter().rev().for_each(|(place, tag, data)| draft.fields.insert(place + 1, (tag, data)));
    draft.sweep();
    draft.finish()
}

fn rewritten(field: Field<'_>, codes: &ItemFields, old: &Item, new: &Item) -> String {
    let mut subfields = Subfields::of(Field { tag: field.tag, data: &with_item(field, codes, old, new) });
    let emptied = [
        (&codes.location, &old.location, &new.location),
        (&codes.call_number, &old.call_number, &new.call_number),
        (&codes.barcode, &old.barcode, &new.barcode),
    ];
    for (codes, ..) in emptied.into_iter().filter(|(_, old, new)| new.is_empty() && !old.is_empty()) {
        subfields.replace(codes, []);
    }
    if new.volume() != old.volume() {
        subfields.replace(&codes.volume, codes.volume.chars().next().map(|code| (code, new.volume())));
    }
    match codes.item_type.chars().next() {
        _ if new.item_type == old.item_type => {}
        Some(code) => subfields.replace(&codes.item_type, [(code, new.item_type.as_str())]),
        None => {
            subfields.all.retain(|(code, text)| *code != 'x' || !text.starts_with(TYPE_NOTE));
            subfields
                .all
                .extend((!new.item_type.is_empty()).then(|| ('x', format!("{TYPE_NOTE}{}", new.item_type))));
        }
    }
    subfields.finish()
}

/// MARC 21's item fields take their call number from their 852, and share it with its other items.
fn set_shelf_number(draft: &mut Draft, place: usize, item: Field<'_>, call_number: &str) {
    let shelves = || (0..place).rev().filter(|&own| draft.fields[own].0 == "852");
    let field = |own: usize| Field { tag: draft.fields[own].0, data: &draft.fields[own].1 };
    let linked = shelves().find(|&own| item.value('0').is_some() && field(own).value('8') == item.value('0'));
    if let Some(shelf) = linked.or(shelves().next()) {
        let mut subfields = Subfields::of(field(shelf));
        subfields.replace("khijlm", [('h', call_number)]);
        draft.put(shelf, Some(subfields.finish()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn an_item_is_changed_in_its_own_systems_subfields() {
        for (before, after) in [
            (r"=952  \\$aA$bA$cGEN$o599$p1$yBK$xPaid", r"=952  \\$aA$bB$cREF$o600$p1$yDVD$xPaid"),
            (r"=999  \\$aQ1$wLC$i1$lGEN$mA$tBK", r"=999  \\$a600$wLC$i1$mB$lREF$tDVD"),
            ("=852  \\\\$bA$hQ1$p1$p2", "=852  \\\\$bA$hQ1$p2\n=852  \\\\$bB$cREF$h600$p1$xItem type: DVD"),
            ("=852  \\\\$bA$hQ1\n=876  \\\\$p1", "=852  \\\\$bA$h600\n=876  \\\\$p1$lB, REF$xItem type: DVD"),
        ] {
            let [location, call_number, item_type] = ["B, REF", "600", "DVD"].map(str::to_owned);
            let new = |old: &Item| Item {
                location: location.clone(),
                call_number: call_number.clone(),
                item_type: item_type.clone(),
                ..old.clone()
            };
            let changed = with_changes(&book(before), Layout::default(), |old| {
                (old.barcode == "1").then(|| ItemChange::Become(new(old).into()))
            });
            assert_eq!(changed, book(after));
            let read = crate::items::of(&changed, &[], Layout::default())
                .into_iter()
                .find(|item| item.barcode == "1")
                .unwrap();
            assert_eq!(read, new(&read));
        }
    }
}
