//! Merges what a source has changed in a record with what staff have.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::slot_of;
use crate::bibliographic::description;
use crate::edit::{Draft, Subfields};
use crate::systems::Layout;
use crate::{FIELD_END, Field, RECORD_END, Record, Tag, items};

/// The share of letter pairs by which a field is taken for a changed form of another.
const LEAST_LIKENESS: f64 = 0.5;
/// With more pairs of fields than this, none are compared.
const MOST_COMPARISONS: usize = 10_000;

/// A field that both have changed. Each side is its tag and data, or `None` where it was removed.
/// Stores keep this as JSON, so its fields are never renamed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conflict {
    staff: Option<String>,
    source: Option<String>,
}

/// A field before and after. An addition has no before, and a removal no after.
type Change<'a> = (Option<Field<'a>>, Option<Field<'a>>);

/// `base` is what both sides started from. Where both changed a field, the staff's stays.
pub fn merge(base: &Record, staff: &Record, source: &Record, layout: Layout<'_>) -> (Record, Vec<Conflict>) {
    let (mut draft, mut conflicts) = (Draft::of(staff), Vec::new());
    if staff.leader() == base.leader() {
        source.leader().clone_into(&mut draft.leader);
    }
    // Staff may correct a barcode. In a source, another barcode is another item.
    let edits = changes(base, staff, layout, true);
    let mut edited: HashMap<_, Vec<_>> = HashMap::new();
    edits
        .iter()
        .filter_map(|&(old, new)| Some((old?, new)))
        .for_each(|(old, new)| edited.entry((old.tag, old.data)).or_default().push(new));
    for (old, new) in changes(base, source, layout, false) {
        let is_rival =
            |own: &Field<'_>| new.is_some_and(|new| *own == new || takes_place_of(*own, new, layout));
        let edit = match old {
            Some(old) => edited.get_mut(&(old.tag, old.data)).and_then(Vec::pop),
            None => edits.iter().filter_map(|&(_, own)| own).find(is_rival).map(Some),
        };
        match (edit, new) {
            (None, _) => apply(&mut draft, (old, new), source, layout),
            (Some(own), _) if own == new || own.or(new).is_some_and(|field| field.tag == "005") => {}
            (Some(Some(own)), Some(new)) if layout.is_item_field(own) && own.tag == new.tag => {
                let [kept, taken] =
                    [false, true].map(|prefers_source| merged_subfields(old, own, new, prefers_source));
                let [kept, taken] = [&kept, &taken].map(|data| Field { tag: own.tag, data });
                conflicts.extend((kept != taken).then(|| Conflict::of(Some(kept), Some(taken))));
                apply(&mut draft, (Some(own), Some(kept)), source, layout);
            }
            (Some(own), _) => conflicts.push(Conflict::of(own, new)),
        }
    }
    (draft.finish(), conflicts)
}

fn apply(draft: &mut Draft, (old, new): Change<'_>, source: &Record, layout: Layout<'_>) {
    match (old.and_then(|old| draft.place_of(old)), new) {
        (Some(place), Some(new)) => draft.fields[place] = (new.tag, new.data.to_owned()),
        (Some(place), None) => drop(draft.fields.remove(place)),
        (None, Some(new)) if layout.is_item_field(new) => {
            // An item field belongs to the 852 before it.
            let before = source
                .fields()
                .take_while(|&field| field != new)
                .last()
                .filter(|&field| layout.is_item_field(field));
            let place =
                before.and_then(|field| draft.place_of(field)).map_or(draft.fields.len(), |place| place + 1);
            draft.fields.insert(place, (new.tag, new.data.to_owned()));
        }
        (None, Some(new)) => draft.insert(new),
        (None, None) => {}
    }
}

fn takes_place_of(one: Field<'_>, other: Field<'_>, layout: Layout<'_>) -> bool {
    let barcode = items::barcode_in(one, layout);
    (slot_of(one).is_some() && slot_of(one) == slot_of(other))
        || (barcode.is_some() && barcode == items::barcode_in(other, layout))
}

/// The fields of `one` that `other` lacks, counting repeats.
fn difference<'a>(one: &'a Record, other: &Record) -> Vec<Field<'a>> {
    let mut counts: HashMap<(Tag, &str), usize> = HashMap::new();
    other.fields().for_each(|field| *counts.entry((field.tag, field.data)).or_default() += 1);
    let mut lacking = Vec::new();
    for field in one.fields() {
        match counts.get_mut(&(field.tag, field.data)) {
            Some(count @ 1..) => *count -= 1,
            _ => lacking.push(field),
        }
    }
    lacking
}

fn changes<'a>(
    before: &'a Record,
    after: &'a Record,
    layout: Layout<'_>,
    may_change_barcodes: bool,
) -> Vec<Change<'a>> {
    let (mut gone, came) = (difference(before, after), difference(after, before));
    let place = |field: Field<'_>| (slot_of(field), items::barcode_in(field, layout));
    let mut changes: Vec<Change<'_>> = came.iter().map(|&new| (None, Some(new))).collect();
    let mut by_place: HashMap<_, usize> =
        came.iter().enumerate().map(|(number, &new)| (place(new), number)).collect();
    by_place.remove(&(None, None));
    gone.retain(|&old| by_place.remove(&place(old)).map(|number| changes[number].0 = Some(old)).is_none());
    let is_free = |field: Field<'_>| may_change_barcodes || items::barcode_in(field, layout).is_none();
    let is_cheap = gone.len() * came.len() <= MOST_COMPARISONS;
    for &old in &gone {
        let open =
            changes.iter().enumerate().filter(|_| is_cheap && is_free(old)).filter_map(|(number, change)| {
                match *change {
                    (None, Some(new)) if new.tag == old.tag && is_free(new) => {
                        Some((number, strsim::sorensen_dice(old.data, new.data)))
                    }
                    _ => None,
                }
            });
        let open: Vec<(usize, f64)> = open.collect();
        let is_only = |record: &Record| record.fields_tagged(old.tag.as_str()).count() == 1;
        let best = open.into_iter().max_by(|one, other| one.1.total_cmp(&other.1));
        match best.filter(|&(_, likeness)| likeness >= LEAST_LIKENESS || (is_only(before) && is_only(after)))
        {
            Some((number, _)) => changes[number].0 = Some(old),
            None => changes.push((Some(old), None)),
        }
    }
    changes
}

/// So that a new call number from staff and a loan from the source both stand.
fn merged_subfields(
    base: Option<Field<'_>>,
    staff: Field<'_>,
    source: Field<'_>,
    prefers_source: bool,
) -> String {
    let mut merged = Subfields::of(staff);
    for code in [base, Some(source)]
        .into_iter()
        .flatten()
        .flat_map(|field| field.subfields())
        .map(|subfield| subfield.code)
    {
        let codes = &code.to_string();
        let [old, own, new] = [base, Some(staff), Some(source)]
            .map(|field| field.into_iter().flat_map(|field| field.values(codes)).collect::<Vec<_>>());
        if new != old && (own == old || prefers_source) {
            merged.replace(codes, new.into_iter().map(|text| (code, text)));
        }
    }
    merged.finish()
}

impl Conflict {
    fn of(staff: Option<Field<'_>>, source: Option<Field<'_>>) -> Conflict {
        let [staff, source] =
            [staff, source].map(|side| side.map(|field| format!("{}{}", field.tag, field.data)));
        Conflict { staff, source }
    }

    fn sides(&self) -> [Option<Field<'_>>; 2] {
        [&self.staff, &self.source].map(|side| {
            let (tag, data) = side.as_ref()?.split_at_checked(3)?;
            let is_sound = !data.contains([char::from(FIELD_END), char::from(RECORD_END)]);
            Some(Field { tag: Tag::new(tag.as_bytes()).filter(|_| is_sound)?, data })
        })
    }

    /// Equal for a later conflict about the same field, which takes this one's place.
    pub fn key(&self, layout: Layout<'_>) -> String {
        let [staff, source] = self.sides();
        let key = |field: Field<'_>| {
            format!("{} {}", field.tag, items::barcode_in(field, layout).as_deref().unwrap_or(field.data))
        };
        format!(
            "{:016x}",
            xxhash_rust::xxh3::xxh3_64(staff.or(source).map(key).unwrap_or_default().as_bytes())
        )
    }

    /// The staff's field and the source's, as people read them.
    pub fn lines(&self) -> [Option<String>; 2] {
        self.sides()
            .map(|side| side.map(description::tagged_field).map(|(tag, text)| format!("{tag} {text}")))
    }

    /// The record with the source's field in place of the staff's. `None` if it no longer has that.
    pub fn taken(&self, record: &Record, layout: Layout<'_>) -> Option<Record> {
        let (mut draft, [staff, source]) = (Draft::of(record), self.sides());
        let is_there = staff.is_none_or(|field| draft.place_of(field).is_some());
        apply(&mut draft, (staff, source), record, layout);
        is_there.then(|| draft.finish())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn each_sides_changes_stand_and_the_staffs_win() {
        let record =
            |fields: &str| book(&format!("={}", fields.replace('|', "\n=").replace("  $", "  \\\\$")));
        for [base, staff, source, merged, conflicts] in [
            [
                "245  $aTide|500  $aOld",
                "245  $aTides|500  $aOld",
                "245  $aTide|500  $aNew|650  $aSea",
                "245  $aTides|500  $aNew|650  $aSea",
                "",
            ],
            ["245  $aTide", "245  $aTides", "245  $aEbb", "245  $aTides", "245"],
            ["245  $aTide", "100  $aA|245  $aTide", "110  $aB|245  $aTide", "100  $aA|245  $aTide", "100"],
            ["005  1|650  $aSea|650  $aMoon", "005  2|650  $aMoon", "005  3|650  $aSea", "005  2", ""],
            [
                "952  $o1$pA$l0",
                "952  $o2$pA$l0",
                "952  $o1$pA$l1$q2027-01-01",
                "952  $o2$pA$l1$q2027-01-01",
                "",
            ],
            ["952  $o1$pA$l0", "952  $o2$pA$l0", "952  $o3$pA$l1", "952  $o2$pA$l1", "952"],
            ["245  $aT|952  $o1$pA", "245  $aT", "245  $aT|952  $o1$pB", "245  $aT|952  $o1$pB", ""],
        ] {
            let (outcome, found) = merge(&record(base), &record(staff), &record(source), Layout::default());
            assert_eq!(outcome, record(merged), "{source}");
            let tags: Vec<String> =
                found.iter().map(|conflict| conflict.staff.as_ref().unwrap()[..3].to_owned()).collect();
            assert_eq!(tags.concat(), conflicts, "{source}");
        }
    }
}
