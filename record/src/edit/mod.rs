//! Changing records: field by field, or as text that a person types.

mod checks;
mod coded_date;
pub mod corrections;
pub mod global;
pub mod identity;
pub mod plain;
mod punctuation;
pub mod revision;
mod subfields;
mod templates;
mod text;

use crate::marc::record::are_paired;
use crate::systems::Layout;
use crate::{FIELD_END, Field, Record, SUBFIELD_MARK, Tag};
pub use checks::findings;
pub use coded_date::with_coded_date;
pub(crate) use subfields::Subfields;
pub use templates::{TEMPLATES, template};
pub use text::{from_text, line_of, to_text};

/// A record whose fields can be added and taken away.
pub struct Draft {
    pub(crate) leader: String,
    pub(crate) fields: Vec<(Tag, String)>,
}

impl Draft {
    /// Starts with all of the record's fields.
    pub fn of(record: &Record) -> Draft {
        Draft {
            leader: record.leader().to_owned(),
            fields: record.fields().map(|field| (field.tag, field.data.to_owned())).collect(),
        }
    }

    /// A holdings record with no fields yet.
    pub fn holdings() -> Draft {
        Draft { leader: "00000nx  a2200000   4500".to_owned(), fields: Vec::new() }
    }

    /// Drops the other fields.
    pub fn retain(&mut self, keeps: impl Fn(Field<'_>) -> bool) {
        self.fields.retain(|(tag, data)| keeps(Field { tag: *tag, data }));
    }

    /// Puts it after the last field whose tag is not higher, unless an equal one is there.
    pub fn insert(&mut self, field: Field<'_>) {
        if self.place_of(field).is_none() {
            let place =
                self.fields.iter().rposition(|(tag, _)| *tag <= field.tag).map_or(0, |place| place + 1);
            self.fields.insert(place, (field.tag, field.data.to_owned()));
        }
    }

    /// Puts them last and in their order, since item fields belong to the 852 before them.
    pub fn add_items_of(&mut self, record: &Record, layout: Layout<'_>) {
        let fields = record.fields().filter(|&field| layout.is_item_field(field));
        self.fields.extend(fields.map(|field| (field.tag, field.data.to_owned())));
    }

    pub(crate) fn place_of(&self, field: Field<'_>) -> Option<usize> {
        self.fields.iter().position(|(tag, data)| *tag == field.tag && data == field.data)
    }

    /// With blank indicators, and without empty subfields.
    pub fn add(&mut self, tag: &[u8; 3], subfields: &[(char, &str)]) {
        let mut data = "  ".to_owned();
        for (code, text) in subfields.iter().filter(|(_, text)| !text.is_empty()) {
            data.extend(
                [SUBFIELD_MARK.into(), *code]
                    .into_iter()
                    .chain(text.chars().filter(|sign| !sign.is_control())),
            );
        }
        self.insert(Field { tag: Tag::from_checked(*tag), data: &data });
    }

    /// As `insert`, for a field that has been built.
    pub(crate) fn insert_data(&mut self, tag: Tag, data: &str) {
        self.insert(Field { tag, data });
    }

    /// Gives the field at this place new data, or with `None` takes it out with its 880. Places hold until `sweep`.
    pub(crate) fn put(&mut self, place: usize, data: Option<String>) {
        let data = data.filter(|data| data.len() > 2).unwrap_or_default();
        let (tag, old) = (self.fields[place].0, std::mem::replace(&mut self.fields[place].1, data));
        if self.fields[place].1.is_empty() {
            for (own, data) in self.fields.iter_mut().filter(|(own, _)| *own == "880") {
                if are_paired(Field { tag, data: &old }, Field { tag: *own, data }) {
                    data.clear();
                }
            }
        }
    }

    /// Drops the fields that `put` has taken out.
    pub(crate) fn sweep(&mut self) {
        self.fields.retain(|(_, data)| !data.is_empty());
    }

    /// With `None`, takes the field out.
    pub fn set_control(&mut self, tag: &[u8; 3], text: Option<&str>) {
        let tag = Tag::from_checked(*tag);
        self.fields.retain(|(own, _)| *own != tag);
        if let Some(text) = text {
            self.insert(Field { tag, data: &text.replace(char::is_control, " ") });
        }
    }

    /// The record that the fields make.
    pub fn finish(self) -> Record {
        let mut packed = self.leader;
        for (tag, data) in &self.fields {
            packed.extend([tag.as_str(), data]);
            packed.push(FIELD_END.into());
        }
        Record::from_packed(packed)
    }
}

/// Whether the field is one library's own, and no part of the description that libraries share.
pub fn is_local(field: Field<'_>, layout: Layout<'_>) -> bool {
    let is_local_tag = |tag: u16| {
        tag >= 900 || (tag / 10 % 10 == 9 && tag != 490) || matches!(tag, 49 | 541 | 561..=563 | 583)
    };
    field.meaning().is_none_or(is_local_tag) || layout.is_item_field(field) || field.value('5').is_some()
}
