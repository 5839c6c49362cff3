//! Inverts one field, and has tantivy encode it.

use std::io;
use std::sync::{Mutex, PoisonError};

use carrel_config::Profile;
use carrel_record::text::fold::Words;
use tantivy::directory::{CompositeWrite, WritePtr};
use tantivy::index::SegmentComponent;
use tantivy::postings::FieldSerializer;
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::tokenizer::MAX_TOKEN_LEN;
use tantivy::{DocId, Segment};

use super::batch::Texts;
use super::dictionary::{Dictionary, Entry, Head, TermNumber};
use super::occurrences::Occurrences;
use crate::Result;
use crate::mapping::schema::{Terms, field_at};
use crate::mapping::tokenizer;
use crate::tables::term_filter::FilterKey;

/// With the room that lists keep to grow in.
const BYTES_PER_OCCURRENCE: usize = 4;
const TOKENS_AT_A_TIME: usize = 512;

pub(super) struct Inverter {
    field: Field,
    detail: IndexRecordOption,
    dictionary: Dictionary,
    /// By the numbers of the dictionary.
    terms: Vec<Occurrences>,
    occurrence_count: u64,
    /// By document, how many terms it has. Only of the fields that ranking reads.
    lengths: Option<Vec<u16>>,
}

/// An occurrence of a short term, which waits to be looked up.
struct Token {
    head: Head,
    number: TermNumber,
    document: DocId,
    position: Option<u32>,
}

/// A whole field, with its terms in order.
pub(super) struct Inverted {
    field: Field,
    detail: IndexRecordOption,
    pub entries: Vec<Entry>,
    /// By the numbers of the entries.
    pub terms: Vec<Occurrences>,
    occurrence_count: u64,
    /// It ends with the last document that has the field.
    pub lengths: Vec<u16>,
}

/// A segment's files of terms, postings and positions. Fields are written to them in any order.
pub(super) struct PostingsFiles(Mutex<[CompositeWrite<WritePtr>; 3]>);

impl Inverter {
    pub(crate) fn new(profile: &Profile, slot: usize) -> Inverter {
        let (field, normalization) = profile.fields[slot];
        let lengths = profile.index_of(field).and_then(|index| index.weight).map(|_| Vec::new());
        let (detail, (dictionary, terms, occurrence_count)) =
            (Terms::of(field, normalization).detail(), Default::default());
        Inverter { field: field_at(slot), detail, dictionary, terms, occurrence_count, lengths }
    }

    /// `first` is the number that the batch's first document has in the segment.
    pub(crate) fn add_texts(&mut self, terms: Terms, texts: &Texts, first: DocId) {
        // Ranking counts a word's positions, also where they are not written.
        let (mut words, has_positions) =
            (Words::default(), self.detail.has_positions() || self.lengths.is_some());
        let mut tokens = Vec::with_capacity(2 * TOKENS_AT_A_TIME);
        for (document, text) in texts.iter() {
            let before = self.occurrence_count;
            tokenizer::each_term(terms, text, &mut words, |term, position| {
                let (document, position) = (first + document, has_positions.then_some(position));
                match Head::of_short(term.as_bytes()) {
                    Some(head) => tokens.push(Token { head, number: 0, document, position }),
                    None if term.len() <= MAX_TOKEN_LEN => self.add_long(term.as_bytes(), document, position),
                    None => return,
                }
                self.occurrence_count += 1;
            });
            if tokens.len() >= TOKENS_AT_A_TIME {
                self.add_short(&mut tokens);
            }
            if let Some(lengths) = &mut self.lengths {
                lengths.resize((first + document) as usize, 0);
                lengths.push((self.occurrence_count - before).try_into().unwrap_or(u16::MAX));
            }
        }
        self.add_short(&mut tokens);
    }

    /// In separate passes, so that cache misses overlap. Empties `tokens`.
    fn add_short(&mut self, tokens: &mut Vec<Token>) {
        tokens.iter_mut().for_each(|token| token.number = self.dictionary.number_of_short(token.head));
        self.terms.resize_with(self.dictionary.len(), Occurrences::default);
        for Token { number, document, position, .. } in tokens.drain(..) {
            self.terms[number as usize].push(document, position);
        }
    }

    fn add_long(&mut self, term: &[u8], document: DocId, position: Option<u32>) {
        let number = self.dictionary.number_of_long(term) as usize;
        self.terms.resize_with(self.dictionary.len(), Occurrences::default);
        self.terms[number].push(document, position);
    }

    /// An estimate, in bytes.
    pub(super) fn memory(&self) -> usize {
        self.dictionary.memory()
            + size_of_val(&self.terms[..])
            + self.occurrence_count as usize * BYTES_PER_OCCURRENCE
    }

    pub(super) fn sorted(self) -> Inverted {
        let Inverter { field, detail, dictionary, terms, occurrence_count, lengths } = self;
        let (entries, lengths) = (dictionary.into_sorted(), lengths.unwrap_or_default());
        Inverted { field, detail, entries, terms, occurrence_count, lengths }
    }
}

impl Inverted {
    pub(super) fn filter_keys(&self) -> impl Iterator<Item = FilterKey> {
        let slot = self.field.field_id() as usize;
        self.entries.iter().map(move |entry| FilterKey::of(slot, entry.term(&mut Default::default())))
    }

    /// A measure of the work of writing it.
    pub(super) fn size(&self) -> u64 {
        self.occurrence_count + 16 * self.entries.len() as u64
    }

    pub(super) fn write(&self, files: &PostingsFiles) -> io::Result<()> {
        if self.terms.is_empty() {
            return Ok(());
        }
        files.write(self.field, self.detail, self.occurrence_count, |serializer| {
            let (mut gaps, has_positions) = (Vec::new(), self.detail.has_positions());
            for entry in &self.entries {
                // The count of documents is asked for only to weigh by field norms, which are not used.
                serializer.new_term(entry.term(&mut Default::default()), 0, has_positions)?;
                self.terms[entry.number as usize].each(&mut gaps, |document, gaps| {
                    serializer.write_doc(document, gaps.len() as u32, gaps);
                });
                serializer.close_term()?;
            }
            Ok(())
        })
    }
}

impl PostingsFiles {
    pub(super) fn create(segment: &Segment) -> Result<PostingsFiles> {
        use SegmentComponent::{Positions, Postings, Terms};
        let open =
            |part| segment.open_write(part).map(CompositeWrite::wrap).map_err(tantivy::TantivyError::from);
        Ok(PostingsFiles(Mutex::new([open(Terms)?, open(Postings)?, open(Positions)?])))
    }

    /// `fill` gives the field's terms in order, each with its postings.
    pub(super) fn write(
        &self,
        field: Field,
        detail: IndexRecordOption,
        occurrence_count: u64,
        fill: impl FnOnce(&mut FieldSerializer<'_, &mut Vec<u8>>) -> io::Result<()>,
    ) -> io::Result<()> {
        // Encoded in memory, so that other threads wait only for the copying.
        let mut buffers: [Vec<u8>; 3] = Default::default();
        let [mut terms, mut postings, mut positions] = buffers.each_mut().map(CompositeWrite::wrap);
        let mut serializer = FieldSerializer::create(
            detail,
            occurrence_count,
            terms.for_field(field),
            postings.for_field(field),
            positions.for_field(field),
            None,
        )?;
        fill(&mut serializer)?;
        serializer.close()?;
        let mut files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        files
            .iter_mut()
            .zip(&buffers)
            .try_for_each(|(file, bytes)| io::Write::write_all(file.for_field(field), bytes))
    }

    pub(super) fn close(self) -> io::Result<()> {
        self.0
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .into_iter()
            .try_for_each(CompositeWrite::close)
    }
}
