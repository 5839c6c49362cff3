//! The documents of some changes, field by field.

use carrel_config::Profile;
use carrel_record::text::fold::VALUE_BREAK;
use carrel_record::text::stem::Language;
use carrel_store::{RecordId, Sequence};
use tantivy::DocId;

use crate::IndexField;
use crate::mapping::schema::{HeadingColumn, NumberField};

/// Its documents are numbered from 0.
pub(crate) struct Batch {
    pub profile: &'static Profile,
    pub(super) count: DocId,
    /// By slot.
    pub(super) fields: Vec<Texts>,
    pub(super) headings: [Texts; HeadingColumn::ALL.len()],
    pub(super) numbers: [Vec<(DocId, u64)>; NumberField::ALL.len()],
    /// By document: of its titles, and of its cataloguing.
    pub(super) languages: Vec<[Language; 2]>,
    /// Records whose documents from before that change are to go.
    pub(super) superseded: Vec<(RecordId, Sequence)>,
}

/// One field's text in each document that has any.
#[derive(Default)]
pub(super) struct Texts {
    joined: String,
    ends: Vec<(DocId, usize)>,
}

impl Batch {
    pub(crate) fn new(profile: &'static Profile) -> Batch {
        Batch {
            profile,
            count: 0,
            fields: profile.fields.iter().map(|_| Texts::default()).collect(),
            headings: Default::default(),
            numbers: Default::default(),
            languages: Vec::new(),
            superseded: Vec::new(),
        }
    }

    /// Where the present document's values are appended, each with a [`VALUE_BREAK`] after it. The field must be the profile's.
    #[inline]
    pub(crate) fn text(&mut self, field: IndexField) -> &mut String {
        &mut self.fields[self.profile.slot_of(field).expect("the field is of this profile")].joined
    }

    /// Likewise.
    pub(crate) fn headings(&mut self, column: HeadingColumn) -> &mut String {
        &mut self.headings[column as usize].joined
    }

    pub(crate) fn push_number(&mut self, field: NumberField, number: u64) {
        self.numbers[field as usize].push((self.count, number));
    }

    pub(crate) fn push_languages(&mut self, languages: [Language; 2]) {
        self.languages.push(languages);
    }

    pub(crate) fn end_document(&mut self) {
        for texts in self.fields.iter_mut().chain(&mut self.headings) {
            if texts.joined.len() > texts.ends.last().map_or(0, |&(_, end)| end) {
                texts.ends.push((self.count, texts.joined.len()));
            }
        }
        self.count += 1;
        self.languages.resize(self.count as usize, Default::default());
    }

    pub(crate) fn supersede(&mut self, id: RecordId, by: Sequence) {
        self.superseded.push((id, by));
    }

    pub(crate) fn text_bytes(&self) -> usize {
        self.fields.iter().chain(&self.headings).map(|texts| texts.joined.len()).sum()
    }

    /// Keeps the buffers.
    pub(super) fn clear(&mut self) {
        self.count = 0;
        for texts in self.fields.iter_mut().chain(&mut self.headings) {
            texts.joined.clear();
            texts.ends.clear();
        }
        self.numbers.iter_mut().for_each(Vec::clear);
        self.languages.clear();
        self.superseded.clear();
    }
}

impl Texts {
    pub(super) fn iter(&self) -> impl Iterator<Item = (DocId, &str)> {
        self.ends.iter().scan(0, |start, &(document, end)| {
            Some((document, self.joined[std::mem::replace(start, end)..end].trim_end_matches(VALUE_BREAK)))
        })
    }
}
