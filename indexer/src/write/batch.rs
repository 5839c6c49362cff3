//! The documents of some changes, field by field.

use carrel_config::Profile;
use carrel_record::text::fold::VALUE_BREAK;
use carrel_record::text::stem::Language;
use carrel_store::{RecordId, Sequence};
use tantivy::DocId;

use crate::IndexField;
use crate::mapping::schema::HeadingColumn;
use crate::tables::documents::{DocumentsDraft, Row, title_key};

/// Its documents are numbered from 0.
pub(crate) struct Batch {
    pub profile: &'static Profile,
    /// By slot.
    pub(super) fields: Vec<Texts>,
    pub(super) headings: [Texts; HeadingColumn::ALL.len()],
    pub(super) documents: DocumentsDraft,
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
            fields: profile.fields.iter().map(|_| Texts::default()).collect(),
            headings: Default::default(),
            documents: DocumentsDraft::default(),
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

    pub(super) fn count(&self) -> DocId {
        self.documents.rows.len() as DocId
    }

    pub(crate) fn end_document(&mut self, row: Row, title_hashes: &[u64], languages: [Language; 2]) {
        let document = self.count();
        for texts in self.fields.iter_mut().chain(&mut self.headings) {
            if texts.joined.len() > texts.ends.last().map_or(0, |&(_, end)| end) {
                texts.ends.push((document, texts.joined.len()));
            }
        }
        self.documents.rows.push(row);
        self.documents.title_keys.extend(title_hashes.iter().map(|&hash| (document, title_key(hash))));
        self.languages.push(languages);
    }

    pub(crate) fn supersede(&mut self, id: RecordId, by: Sequence) {
        self.superseded.push((id, by));
    }

    pub(crate) fn text_bytes(&self) -> usize {
        self.fields.iter().chain(&self.headings).map(|texts| texts.joined.len()).sum()
    }

    /// Keeps the buffers.
    pub(super) fn clear(&mut self) {
        for texts in self.fields.iter_mut().chain(&mut self.headings) {
            texts.joined.clear();
            texts.ends.clear();
        }
        self.documents.rows.clear();
        self.documents.title_keys.clear();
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
