//! Brief records, such as the rows of a sheet: which are of one title, and what one changes in a stored record.

use super::{patch, slot_of};
use crate::bibliographic::dates::Years;
use crate::bibliographic::description;
use crate::edit::Draft;
use crate::edit::identity;
use crate::formats::brief::{self, Brief};
use crate::items::{self, Item, barcode_key};
use crate::systems::{ItemFields, Layout};
use crate::text::fold;
use crate::{Field, Record, Tag};

/// Where a barcode or an author is the same too, this share of two titles' letters must agree.
const TITLE_LIKENESS: f64 = 0.6;

/// What a row has to say of the title's items.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    /// It adds or corrects some.
    Some,
    /// It has them all.
    All,
}

/// A stored record after a row.
pub struct Revised {
    /// The record with the row's values.
    pub record: Record,
    /// Changes to items that are not in the record's own fields, each as it was and as it should be.
    pub other_items: Vec<(Item, Item)>,
    /// How many items stay that the row does not list.
    pub unlisted: usize,
}

/// Whether Carrel made the record of a row or a reference.
pub fn is_brief(record: &Record) -> bool {
    &record.leader()[17..20] == "3  "
        && record.fixed_data(0..6) == Some("      ")
        && record.fixed_data(15..18) == Some("xx ")
}

/// Equal for the rows of one title's items. Prices, dates and notes may differ from item to item.
pub fn description_key(row: &Record) -> u64 {
    let describes = |field: &Field<'_>| match field.tag.number() {
        Some(500) => {
            field.value('a').is_some_and(|note| note.starts_with("vol. ") || note.starts_with("no. "))
        }
        tag => matches!(tag, Some(20 | 22 | 100 | 110 | 245 | 250 | 264 | 490 | 773)),
    };
    let texts: Vec<String> =
        row.fields().filter(describes).map(|field| fold::key(&field.joined("abcgtz"))).collect();
    xxhash_rust::xxh3::xxh3_64(format!("{}{}", &row.leader()[6..8], texts.join("\n")).as_bytes())
}

/// Whether one could be a correction of the other, given that they share a barcode.
pub fn may_be_one_book(one: &Record, other: &Record) -> bool {
    let (one, other) = (&*one.as_marc21(), &*other.as_marc21());
    let [this, that]: [String; 2] =
        [one, other].map(|record| fold::key(&description::title(record)).chars().take(300).collect());
    let author = |record: &Record| description::author(record).map(|name| patch::sorted_words(&name));
    this.starts_with(&that)
        || that.starts_with(&this)
        || strsim::normalized_levenshtein(&this, &that) >= TITLE_LIKENESS
        || identity::share_a_standard_number(one, other)
        || (author(one).is_some() && author(one) == author(other) && Years::of(one) == Years::of(other))
}

/// Whether two rows with one title could be the same row, read by two releases.
pub fn may_be_one_row(one: &Record, other: &Record) -> bool {
    let agree = |part: &dyn Fn(&Record) -> Option<Vec<String>>| {
        part(one).zip(part(other)).is_none_or(|(these, those)| these.iter().any(|word| those.contains(word)))
    };
    let dates = |record: &Record| {
        let texts = record.values("264", "bc").chain(record.values("989", "b"));
        Years::of(record).map(|_| texts.filter_map(Years::in_text).map(|years| years.to_string()).collect())
    };
    agree(&|record| description::author(record).map(|name| patch::sorted_words(&name)))
        && agree(&|record| {
            record.field("020").map(|_| record.values("020", "az").map(str::to_owned).collect())
        })
        && agree(&|record| record.field("250").map(|field| vec![field.joined("a")]))
        && agree(&dates)
}

/// Whether two rows with one control number are of one title.
pub fn are_of_one_title(one: &Record, other: &Record) -> bool {
    other.field("245").is_none() || identity::have_like_titles(one, other)
}

/// One record of two rows. Where only one value has room, the later row's is taken.
pub fn joined(earlier: &Record, later: &Record, layout: Layout<'_>) -> Record {
    let is_single =
        |field: Field<'_>| slot_of(field).or(field.tag.number().filter(|tag| matches!(tag, 264 | 300)));
    let mut draft = Draft::of(earlier);
    let says_more = |&field: &Field<'_>| {
        !layout.is_item_field(field) && (field.tag != "008" || Years::of(later).is_some())
    };
    for field in later.fields().filter(says_more) {
        draft.retain(|own| own == field || is_single(own).is_none() || is_single(own) != is_single(field));
        draft.insert(field);
    }
    let barcodes = items::barcodes_of(earlier, layout);
    for field in later.fields().filter(|&field| layout.is_item_field(field)) {
        if let Some(barcode) = items::barcode_in(field, layout).filter(|barcode| barcodes.contains(barcode)) {
            draft.retain(|own| items::barcode_in(own, layout).as_ref() != Some(&barcode));
        }
        add_item(&mut draft, field);
    }
    draft.finish()
}

/// The record without the items that have these barcodes.
pub fn without_barcodes(record: &Record, keys: &[String], layout: Layout<'_>) -> Record {
    let mut draft = Draft::of(record);
    draft.retain(|field| items::barcode_in(field, layout).is_none_or(|key| !keys.contains(&key)));
    draft.finish()
}

/// A row from outside. It corrects a brief record, and adds to a full one. What it does not say stays.
pub fn revised(
    stored: &Record,
    holdings: &[Record],
    row: &Record,
    listing: Listing,
    layout: Layout<'_>,
) -> Revised {
    let mut draft = Draft::of(stored);
    if is_brief(stored) {
        replace_description(&mut draft, stored, row, layout);
    } else if !stored.is_unimarc() {
        patch::describe(&mut draft, &as_exported(stored, holdings, layout), row, false);
    }
    let (known, listed) = (items::of(stored, holdings, layout), items::placed(row, layout));
    // A call number alone is often the class number, and says nothing of a full record's items.
    let listed = listed
        .into_iter()
        .filter(|(_, item)| is_brief(stored) || !item.barcode.is_empty() || known.is_empty());
    let mut pairs = paired(&known, listed.collect(), |old, _| old.barcode.is_empty());
    let is_unlisted = |(_, new): &Pair<'_>| new.is_none();
    let lists_any = !pairs.iter().all(is_unlisted);
    let unlisted = if lists_any && listing == Listing::Some {
        pairs.iter().filter(|pair| is_unlisted(pair)).count()
    } else {
        0
    };
    pairs.retain(|pair| !is_unlisted(pair) || (lists_any && listing == Listing::All));
    change_item_fields(&mut draft, stored, pairs, layout);
    Revised { record: draft.finish(), other_items: Vec::new(), unlisted }
}

/// A row of our own CSV, with `exported` the version that it was made of. Only the cells that were edited count.
pub fn edited(
    exported: &Record,
    holdings: &[Record],
    row: &Record,
    layout: Layout<'_>,
) -> Result<Revised, String> {
    let (mut draft, unedited) = (Draft::of(exported), as_exported(exported, holdings, layout));
    let mut other_items = Vec::new();
    patch::describe(&mut draft, &unedited, row, true);
    if exported.is_unimarc() && Draft::of(exported).fields != draft.fields {
        return Err("a row cannot change the description of a UNIMARC record".to_owned());
    }
    let [before, after] = [&unedited, row].map(|record| items::placed(record, Layout::default()));
    if before != after && !after.is_empty() {
        let known = items::of(exported, holdings, layout);
        let mut pairs = paired(&known, after, |_, _| true);
        // An item whose cells read as they were written is left alone.
        pairs.retain(|(old, new)| old.is_none() || new.as_ref().is_none_or(|new| !before.contains(new)));
        other_items = change_item_fields(&mut draft, exported, pairs, layout);
    }
    Ok(Revised { record: draft.finish(), other_items, unlisted: 0 })
}

/// What the record's row in our own CSV gives when it is loaded.
fn as_exported(record: &Record, holdings: &[Record], layout: Layout<'_>) -> Record {
    brief::exported_row(&Brief::of(record, holdings, layout)).unwrap_or_else(|_| record.clone())
}

/// The row's fields take the place of those of their kind.
fn replace_description(draft: &mut Draft, stored: &Record, row: &Record, layout: Layout<'_>) {
    let kind = |field: Field<'_>| match field.tag.number() {
        Some(100 | 110 | 700 | 710) => Tag::from_checked(*b"100"),
        _ => field.tag,
    };
    let keeps_date = Years::of(row).is_none() && Years::of(stored).is_some();
    let is_new = |&field: &Field<'_>| {
        !layout.is_item_field(field)
            && !(keeps_date
                && (field.tag == "008" || (field.tag == "264" && field.values("ab").next().is_none())))
    };
    let new: Vec<Field<'_>> = row.fields().filter(is_new).collect();
    draft.retain(|own| new.iter().all(|&field| kind(field) != kind(own)));
    new.into_iter().for_each(|field| draft.insert(field));
    if row.leader()[6..8] != *"am" {
        row.leader().clone_into(&mut draft.leader);
    }
}

/// A stored item and the row's, with its field. One that is added or left out has only one side.
type Pair<'a> = (Option<Item>, Option<(Field<'a>, Item)>);

/// By barcode, and then in order where `may_pair` allows it.
fn paired<'a>(
    known: &[Item],
    listed: Vec<(Field<'a>, Item)>,
    may_pair: fn(&Item, &Item) -> bool,
) -> Vec<Pair<'a>> {
    let mut pairs: Vec<Pair<'_>> = known.iter().map(|item| (Some(item.clone()), None)).collect();
    let mut places: std::collections::HashMap<String, usize> =
        known.iter().enumerate().map(|(place, item)| (barcode_key(&item.barcode), place)).collect();
    places.remove("");
    let mut others = Vec::new();
    for new in listed {
        match places.remove(&barcode_key(&new.1.barcode)) {
            Some(place) => pairs[place].1 = Some(new),
            None => others.push(new),
        }
    }
    for new in others {
        let is_open = |pair: &&mut Pair<'_>| matches!(pair, (Some(old), None) if may_pair(old, &new.1));
        match pairs.iter_mut().find(is_open) {
            Some(pair) => pair.1 = Some(new),
            None => pairs.push((None, Some(new))),
        }
    }
    pairs
}

/// Returns the changes that the record's own fields cannot take.
fn change_item_fields(
    draft: &mut Draft,
    stored: &Record,
    pairs: Vec<Pair<'_>>,
    layout: Layout<'_>,
) -> Vec<(Item, Item)> {
    let (mut own, mut others) = (items::placed(stored, layout), Vec::new());
    for (old, new) in pairs {
        let Some(old) = old else {
            new.into_iter().for_each(|(field, _)| add_item(draft, field));
            continue;
        };
        let field = own.iter().position(|(_, item)| *item == old).map(|place| own.remove(place).0);
        let found = field.and_then(|field| Some((field, draft.place_of(field)?, layout.item_fields(field)?)));
        // A field with several barcodes cannot be changed for one of them.
        let is_whole = |field: Field<'_>, codes: &ItemFields| field.values(&codes.barcode).count() < 2;
        match (found.filter(|&(field, _, codes)| is_whole(field, codes)), new) {
            (Some((field, place, codes)), Some((_, new))) => {
                draft.fields[place].1 = items::with_item(field, codes, &old, &new)
            }
            (Some((_, place, _)), None) => drop(draft.fields.remove(place)),
            (None, Some((_, new))) => others.push((old, new)),
            (None, None) => {}
        }
    }
    others
}

/// After the last of its kind. Equal ones are two items.
fn add_item(draft: &mut Draft, field: Field<'_>) {
    let is_earlier = |tag: Tag| tag <= field.tag || matches!(tag.number(), Some(863..=868 | 876..=878));
    let place = draft.fields.iter().rposition(|&(tag, _)| is_earlier(tag)).map_or(0, |place| place + 1);
    draft.fields.insert(place, (field.tag, field.data.to_owned()));
}
