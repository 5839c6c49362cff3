//! Inverts one field, and has tantivy encode it.

use std::io;
use std::sync::{Mutex, PoisonError};

use carrel_record::fold::Words;
use tantivy::directory::{CompositeWrite, WritePtr};
use tantivy::index::SegmentComponent;
use tantivy::postings::FieldSerializer;
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::tokenizer::MAX_TOKEN_LEN;
use tantivy::{DocId, Segment};

use super::batch::Texts;
use super::dictionary::Dictionary;
use super::occurrences::Occurrences;
use crate::schema::{NumberField, Terms};
use crate::{IndexField, Result, tokenizer};

/// With the room that lists keep to grow in.
const BYTES_PER_OCCURRENCE: usize = 4;

pub(super) struct Inverter {
    field: Field,
    detail: IndexRecordOption,
    dictionary: Dictionary,
    /// By the numbers of the dictionary.
    terms: Vec<Occurrences>,
    occurrence_count: u64,
}

/// A segment's files of terms, postings and positions. Fields are written to them in any order.
pub(super) struct PostingsFiles(Mutex<[CompositeWrite<WritePtr>; 3]>);

impl Inverter {
    pub fn of_text(field: IndexField) -> Inverter {
        Inverter::new(field.field(), field.terms().detail())
    }

    pub fn of_ids() -> Inverter {
        Inverter::new(NumberField::Id.field(), IndexRecordOption::Basic)
    }

    fn new(field: Field, detail: IndexRecordOption) -> Inverter {
        let (dictionary, terms, occurrence_count) = Default::default();
        Inverter { field, detail, dictionary, terms, occurrence_count }
    }

    /// `first` is the number that the batch's first document has in the segment.
    pub fn add_texts(&mut self, terms: Terms, texts: &Texts, first: DocId) {
        let (mut words, has_positions) = (Words::default(), self.detail.has_positions());
        for (document, text) in texts.iter() {
            tokenizer::each_term(terms, text, &mut words, |term, position| {
                if term.len() <= MAX_TOKEN_LEN {
                    self.add(term.as_bytes(), first + document, has_positions.then_some(position));
                }
            });
        }
    }

    pub fn add_numbers(&mut self, numbers: &[(DocId, u64)], first: DocId) {
        numbers
            .iter()
            .for_each(|&(document, number)| self.add(&number.to_be_bytes(), first + document, None));
    }

    #[inline]
    fn add(&mut self, term: &[u8], document: DocId, position: Option<u32>) {
        let number = self.dictionary.number_of(term) as usize;
        if number == self.terms.len() {
            self.terms.push(Occurrences::default());
        }
        self.terms[number].push(document, position);
        self.occurrence_count += 1;
    }

    /// An estimate, in bytes.
    pub fn memory(&self) -> usize {
        self.dictionary.memory()
            + size_of_val(&self.terms[..])
            + self.occurrence_count as usize * BYTES_PER_OCCURRENCE
    }

    pub fn write(self, files: &PostingsFiles) -> io::Result<()> {
        if self.terms.is_empty() {
            return Ok(());
        }
        // Encoded in memory, so that other threads wait only for the copying.
        let mut buffers: [Vec<u8>; 3] = Default::default();
        let [mut terms, mut postings, mut positions] = buffers.each_mut().map(CompositeWrite::wrap);
        let mut serializer = FieldSerializer::create(
            self.detail,
            self.occurrence_count,
            terms.for_field(self.field),
            postings.for_field(self.field),
            positions.for_field(self.field),
            None,
        )?;
        let (mut gaps, has_positions) = (Vec::new(), self.detail.has_positions());
        for entry in self.dictionary.into_sorted() {
            // The count of documents is asked for only to weigh by field norms, which are not used.
            serializer.new_term(entry.term(&mut Default::default()), 0, has_positions)?;
            self.terms[entry.number as usize].each(&mut gaps, |document, gaps| {
                serializer.write_doc(document, gaps.len() as u32, gaps);
            });
            serializer.close_term()?;
        }
        serializer.close()?;
        files.append(self.field, &buffers)
    }
}

impl PostingsFiles {
    pub fn create(segment: &Segment) -> Result<PostingsFiles> {
        use SegmentComponent::{Positions, Postings, Terms};
        let open =
            |part| segment.open_write(part).map(CompositeWrite::wrap).map_err(tantivy::TantivyError::from);
        Ok(PostingsFiles(Mutex::new([open(Terms)?, open(Postings)?, open(Positions)?])))
    }

    fn append(&self, field: Field, buffers: &[Vec<u8>; 3]) -> io::Result<()> {
        let mut files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        files
            .iter_mut()
            .zip(buffers)
            .try_for_each(|(file, bytes)| io::Write::write_all(file.for_field(field), bytes))
    }

    pub fn close(self) -> io::Result<()> {
        self.0
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .into_iter()
            .try_for_each(CompositeWrite::close)
    }
}
