//! The plain form's boxes, and its rows of items.

use carrel_query::Catalogue;
use carrel_record::edit::plain::PlainForm;
use carrel_record::edit::{from_text, to_text};
use carrel_services::cataloguing::editor::ItemEdit;
use carrel_services::holdings::listed::{self, ItemValues};

use super::{EditorPage, Pairs, all};
use crate::Failure;

/// A longer list, as of a serial's volumes, is changed on the record's page.
const MOST_ITEMS: usize = 50;

/// One item. The other faces carry it along unseen.
#[derive(Clone, Default)]
pub(super) struct ItemRow {
    /// The item's key and its values when the edit began, as JSON. It is empty for a new one.
    pub before: String,
    pub values: ItemValues,
    pub is_removed: bool,
}

impl ItemRow {
    pub(super) fn edit(&self) -> Option<ItemEdit> {
        match serde_json::from_str::<(String, ItemValues)>(&self.before) {
            Ok((key, _)) if self.is_removed => Some(ItemEdit::Put(key, None)),
            Ok((key, before)) => {
                (before != self.values).then(|| ItemEdit::Put(key, Some(self.values.clone())))
            }
            Err(_) => (self.values != ItemValues::default()).then(|| ItemEdit::Add(self.values.clone())),
        }
    }

    /// Each one's name, label and value.
    pub(super) fn boxes(&self) -> [(&'static str, &'static str, &str); 5] {
        let ItemValues { location, call_number, barcode, part, item_type } = &self.values;
        [
            ("location", "Location", location),
            ("call_number", "Call number", call_number),
            ("barcode", "Barcode", barcode),
            ("part", "Volume", part),
            ("item_type", "Type", item_type),
        ]
    }
}

impl EditorPage {
    /// With an empty one last.
    pub(super) fn item_rows(&self) -> Vec<ItemRow> {
        self.items.iter().cloned().chain([ItemRow::default()]).collect()
    }

    /// Each list's name, label, hint and boxes, with an empty one last.
    pub(super) fn lists(&self) -> [(&'static str, &'static str, &'static str, Vec<&str>); 3] {
        let PlainForm { people, isbns, subjects, .. } = &self.boxes;
        [
            ("person", "Author or editor", "Surname, Forename", people),
            ("isbn", "ISBN", "", isbns),
            ("subject", "Subject", "Tides -- Pacific Ocean", subjects),
        ]
        .map(|(name, label, hint, texts)| {
            (name, label, hint, texts.iter().map(String::as_str).chain([""]).collect())
        })
    }
}

pub(super) fn rows_of(catalogue: &Catalogue, id: Option<u64>) -> Result<Vec<ItemRow>, Failure> {
    let items = id.map(|id| listed::list(catalogue, id)).transpose()?.unwrap_or_default();
    let row = |item: listed::ListedItem| ItemRow {
        before: serde_json::json!((item.key, &item.values)).to_string(),
        values: item.values,
        is_removed: false,
    };
    Ok(items.into_iter().filter(|own| !own.item.is_withdrawn()).take(MOST_ITEMS).map(row).collect())
}

/// Each `item` starts a row.
pub(super) fn rows_in(pairs: &Pairs) -> Vec<ItemRow> {
    let mut rows: Vec<ItemRow> = Vec::new();
    for (name, value) in pairs {
        rows.extend((name == "item").then(|| ItemRow { before: value.clone(), ..ItemRow::default() }));
        let Some(ItemRow { values, is_removed, .. }) = rows.last_mut() else { continue };
        *is_removed |= name == "removed";
        let own = match name.as_str() {
            "location" => &mut values.location,
            "call_number" => &mut values.call_number,
            "barcode" => &mut values.barcode,
            "part" => &mut values.part,
            "item_type" => &mut values.item_type,
            _ => continue,
        };
        value.trim().clone_into(own);
    }
    rows.retain(|row| !row.before.is_empty() || row.values != ItemValues::default());
    rows
}

pub(super) fn boxes_in(pairs: &Pairs) -> PlainForm {
    let mut boxes = PlainForm::default();
    PlainForm::names().for_each(|name| boxes.set(name, all(pairs, name).next().unwrap_or_default()));
    all(pairs, "language").next().unwrap_or_default().trim().clone_into(&mut boxes.language);
    [boxes.people, boxes.isbns, boxes.subjects] = ["person", "isbn", "subject"]
        .map(|name| all(pairs, name).map(|text| text.trim().to_owned()).collect());
    boxes
}

/// The text stays as it is, with a template's empty subfields, unless the boxes change something.
pub(super) fn applied(boxes: &PlainForm, text: &str) -> Result<String, String> {
    let record = from_text(text).map_err(|faults| faults.join("; "))?;
    let changed = boxes.applied_to(&record)?;
    if changed == record { Ok(text.to_owned()) } else { to_text(&changed) }
}
