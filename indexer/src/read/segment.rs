//! One segment as searches read it. All but its deletions are shared by the snapshots that have it.

use std::io;
use std::sync::{Arc, OnceLock};

use carrel_config::Profile;
use carrel_record::bibliographic::headings::List;
use carrel_store::{RecordId, Sequence};
use tantivy::directory::OwnedBytes;
use tantivy::fastfield::{AliveBitSet, intersect_alive_bitsets, write_alive_bitset};
use tantivy::index::{SegmentComponent, SegmentId};
use tantivy::postings::TermInfo;
use tantivy::schema::IndexRecordOption;
use tantivy::{BitSet, DocId, DocSet, InvertedIndexReader, SegmentReader, TERMINATED};

use crate::mapping::schema::{HeadingColumn, field_at};
use crate::read::checked_directory::CheckedDirectory;
use crate::tables::Tables;
use crate::tables::documents::{DocumentTable, title_key};
use crate::tables::term_filter::{FilterKey, TermFilter};
use crate::{Counts, FieldMask, Impact, IndexField, Result, SegmentList, TitleRow, WorkNumber};

/// A part of the index with document numbers of its own.
#[derive(Clone)]
pub struct Segment {
    files: Arc<Files>,
    pub(crate) profile: &'static Profile,
    /// `None` if no document has been deleted.
    deletions: Option<Arc<Deletions>>,
    /// Whether counts of words leave deleted documents out.
    pub(super) counts_exactly: bool,
    /// Then no document counts as for staff only.
    pub(super) shows_all: bool,
}

/// What never changes.
struct Files {
    reader: SegmentReader,
    tables: Arc<Tables>,
    /// By slot. Each is opened when it is first read: a program that asks once reads few.
    fields: Vec<OnceLock<Arc<InvertedIndexReader>>>,
    /// By slot, whether the filter of terms knows the field.
    is_filtered: Vec<bool>,
    /// A bit for each document that is for staff only. It is empty if none is.
    staff_only: OnceLock<Vec<u64>>,
}

struct Deletions {
    alive: AliveBitSet,
    /// Which file they are from.
    opstamp: Option<u64>,
    list: OnceLock<Vec<DocId>>,
}

impl Segment {
    /// `same` is the segment as an earlier snapshot has it.
    pub(crate) fn open(
        segment: &tantivy::Segment,
        profile: &'static Profile,
        directory: Option<&CheckedDirectory>,
        same: Option<&Segment>,
    ) -> Result<Segment> {
        let files = match same {
            Some(same) => Arc::clone(&same.files),
            None => {
                // tantivy takes a missing file of positions for an empty one, and fails only in a search.
                segment.open_read(SegmentComponent::Positions).map_err(tantivy::TantivyError::from)?;
                let reader = SegmentReader::open(segment)?;
                Arc::new(Files {
                    tables: Arc::new(Tables::open(&reader, directory)?),
                    reader,
                    fields: vec![OnceLock::new(); profile.fields.len()],
                    is_filtered: profile
                        .fields
                        .iter()
                        .map(|&(field, _)| TermFilter::covers(profile, field))
                        .collect(),
                    staff_only: OnceLock::new(),
                })
            }
        };
        let opstamp = segment.meta().delete_opstamp();
        let mut deletions =
            same.and_then(|same| same.deletions.clone()).filter(|known| known.opstamp == opstamp);
        if deletions.is_none() && segment.meta().has_deletes() {
            let file = segment.open_read(SegmentComponent::Delete).map_err(io::Error::other)?;
            let alive = AliveBitSet::open(file.read_bytes()?);
            deletions = Some(Arc::new(Deletions { alive, opstamp, list: OnceLock::new() }));
        }
        Ok(Segment { files, profile, deletions, counts_exactly: false, shows_all: false })
    }

    /// As if the documents of these records had been deleted too.
    pub(crate) fn without(&self, ids: &[RecordId]) -> io::Result<Segment> {
        let documents: Vec<DocId> = ids.iter().flat_map(|&id| self.documents_with_id(id)).collect();
        if documents.is_empty() {
            return Ok(self.clone());
        }
        let (mut kept, mut bytes) = (BitSet::with_max_value_and_full(self.document_limit()), Vec::new());
        documents.into_iter().for_each(|document| kept.remove(document));
        write_alive_bitset(&kept, &mut bytes)?;
        let earlier = self.deletions.iter().map(|deletions| deletions.alive.clone());
        let alive = earlier.fold(AliveBitSet::open(OwnedBytes::new(bytes)), intersect_alive_bitsets);
        let deletions = Deletions { alive, opstamp: None, list: OnceLock::new() };
        Ok(Segment { deletions: Some(Arc::new(deletions)), ..self.clone() })
    }

    pub(crate) fn tables(&self) -> &Arc<Tables> {
        &self.files.tables
    }

    #[inline]
    pub(crate) fn documents(&self) -> &DocumentTable {
        &self.files.tables.documents
    }

    /// No other segment of any index has it, and its documents never change.
    pub fn segment_id(&self) -> SegmentId {
        self.files.reader.segment_id()
    }

    /// The impact of one occurrence in each of these fields, at their usual lengths.
    pub fn usual_impact(&self, fields: FieldMask) -> Impact {
        Impact::usual(self.profile, fields)
    }

    /// Fails with `ResourceBusy` for a field that a new profile has, while the index is being built anew.
    #[inline]
    pub fn field(&self, field: IndexField) -> io::Result<&InvertedIndexReader> {
        let slot = self.profile.slot_of(field).ok_or(io::ErrorKind::ResourceBusy)?;
        let place = &self.files.fields[slot];
        if let Some(reader) = place.get() {
            return Ok(reader);
        }
        let reader = self.files.reader.inverted_index(field_at(slot)).map_err(io::Error::other)?;
        Ok(place.get_or_init(|| reader))
    }

    /// False only if the field lacks the term. For `Ranked`, ask for a stem.
    #[inline]
    pub fn may_have(&self, field: IndexField, text: &str) -> bool {
        let slot = self.profile.slot_of(field).filter(|&slot| self.files.is_filtered[slot]);
        slot.is_none_or(|slot| self.files.tables.terms.may_have(FilterKey::of(slot, text.as_bytes())))
    }

    /// Where its postings are, if the segment has it.
    #[inline]
    pub fn term(&self, field: IndexField, text: &str) -> io::Result<Option<TermInfo>> {
        if self.may_have(field, text) { self.field(field)?.terms().get(text) } else { Ok(None) }
    }

    /// Whether a record for patrons has it. Spelling and explanations must know no other word.
    pub fn is_public_term(&self, field: &InvertedIndexReader, term: &TermInfo) -> bool {
        if self.is_all_public() {
            return true;
        }
        let Ok(mut postings) = field.read_block_postings_from_terminfo(term, IndexRecordOption::Basic) else {
            return false;
        };
        while postings.block_len() > 0 && !postings.docs().iter().any(|&document| self.is_public(document)) {
            postings.advance();
        }
        postings.block_len() > 0
    }

    /// How many records have the term. On one machine deleted ones count too until a merge drops them, as that is quicker.
    pub fn records_with(&self, field: &InvertedIndexReader, term: &TermInfo) -> u32 {
        let Some(deletions) = self.deletions.as_ref().filter(|_| self.counts_exactly) else {
            return term.doc_freq;
        };
        let Ok(mut postings) = field.read_postings_from_terminfo(term, IndexRecordOption::Basic) else {
            return term.doc_freq;
        };
        let all_deleted =
            || (0..self.document_limit()).filter(|&document| !self.is_alive(document)).collect();
        let (mut deleted, mut count) = (&deletions.list.get_or_init(all_deleted)[..], term.doc_freq);
        while let [document, later @ ..] = deleted {
            let reached = if postings.doc() < *document { postings.seek(*document) } else { postings.doc() };
            count -= u32::from(reached == *document);
            deleted = &later[later.partition_point(|&other| other < reached)..];
        }
        count
    }

    /// Document numbers run from 0 to just below this, those of deleted records included.
    pub fn document_limit(&self) -> DocId {
        self.files.reader.max_doc()
    }

    pub(crate) fn has_deletions(&self) -> bool {
        self.deletions.is_some()
    }

    #[inline]
    pub(crate) fn is_alive(&self, document: DocId) -> bool {
        self.deletions.as_ref().is_none_or(|deletions| deletions.alive.is_alive(document))
    }

    pub(crate) fn living_count(&self) -> u32 {
        self.deletions
            .as_ref()
            .map_or(self.document_limit(), |deletions| deletions.alive.num_alive_docs() as u32)
    }

    /// The documents that have not been deleted.
    pub fn living(&self) -> impl Iterator<Item = DocId> {
        (0..self.document_limit()).filter(|&document| self.is_alive(document))
    }

    /// Keeps only the live documents.
    pub fn drop_deleted(&self, documents: &mut Vec<DocId>) {
        if let Some(deletions) = &self.deletions {
            documents.retain(|&document| deletions.alive.is_alive(document));
        }
    }

    fn is_all_public(&self) -> bool {
        self.deletions.is_none() && self.staff_only().is_empty()
    }

    /// Neither deleted nor for staff only.
    pub fn is_public(&self, document: DocId) -> bool {
        self.is_alive(document) && !has_bit(self.staff_only(), document)
    }

    /// Keeps only the documents that are neither deleted nor for staff only.
    pub fn keep_public(&self, documents: &mut Vec<DocId>) {
        self.drop_deleted(documents);
        let staff_only = self.staff_only();
        if !staff_only.is_empty() {
            documents.retain(|&document| !has_bit(staff_only, document));
        }
    }

    /// If they cannot be read, all documents are taken to be for staff only.
    fn staff_only(&self) -> &[u64] {
        if self.shows_all {
            return &[];
        }
        let words = self.document_limit().div_ceil(64) as usize;
        let read = || -> io::Result<Vec<u64>> {
            let Some(term) = self.term(IndexField::File, crate::STAFF_ONLY)? else { return Ok(Vec::new()) };
            let mut postings =
                self.field(IndexField::File)?.read_postings_from_terminfo(&term, IndexRecordOption::Basic)?;
            let mut bits = vec![0; words];
            while postings.doc() != TERMINATED {
                bits[postings.doc() as usize / 64] |= 1 << (postings.doc() % 64);
                postings.advance();
            }
            Ok(bits)
        };
        self.files.staff_only.get_or_init(|| read().unwrap_or_else(|_| vec![u64::MAX; words]))
    }

    /// The record that the document stands for.
    #[inline]
    pub fn id(&self, document: DocId) -> RecordId {
        self.documents().ids.get(document as usize)
    }

    /// As [`Segment::id`], but quicker for about so many documents.
    #[inline]
    pub fn ids(&self, count: usize) -> impl Fn(DocId) -> RecordId {
        let ids = self.documents().ids.view(count);
        move |document| ids.get(document as usize)
    }

    /// The documents that were made of this record, deleted ones too.
    pub fn documents_with_id(&self, id: RecordId) -> impl Iterator<Item = DocId> {
        self.documents().versions_of(id)
    }

    /// For about so many documents: a number that sorts them by card number, those without one last.
    #[inline]
    pub fn card_orders(&self, count: usize) -> impl Fn(DocId) -> u64 {
        let orders = self.documents().card_orders.view(count);
        move |document| orders.get(document as usize)
    }

    /// For about so many documents: the first and last year in which the item may have been published, or two zeros.
    #[inline]
    pub fn years(&self, count: usize) -> impl Fn(DocId) -> (u16, u16) {
        let years = self.documents().years.view(count);
        move |document| DocumentTable::unpack_years(years.get(document as usize))
    }

    /// A hash that is equal for the editions of one work, in any index.
    pub fn work(&self, document: DocId) -> u64 {
        self.documents().works.get(document as usize)
    }

    /// The documents that have this hash of a work, deleted ones too.
    pub fn editions_of(&self, work: u64) -> impl Iterator<Item = DocId> {
        self.documents().editions_of(work)
    }

    /// For about so many documents: the number of the work.
    #[inline]
    pub fn work_numbers(&self, count: usize) -> impl Fn(DocId) -> WorkNumber {
        let numbers = self.documents().work_numbers.view(count);
        move |document| numbers.get(document as usize) as WorkNumber
    }

    /// Of records that rank alike, the one with the higher number comes first.
    #[inline]
    pub fn precedence(&self, document: DocId) -> u64 {
        self.documents().precedences.get(document as usize)
    }

    /// What ranking reads of its title.
    #[inline]
    pub fn title(&self, document: DocId) -> TitleRow {
        self.documents().title(document)
    }

    /// For about so many documents: the first of the lengths that [`Segment::title`] gives.
    #[inline]
    pub fn title_lengths(&self, count: usize) -> impl Fn(DocId) -> u8 {
        let lengths = self.documents().title_lengths.view(count);
        move |document| lengths.get(document as usize) as u8
    }

    /// The documents whose title has a form with this hash, deleted ones too, in no order.
    #[inline]
    pub fn documents_with_title(&self, hash: u64) -> impl Iterator<Item = DocId> {
        self.documents().by_title.documents(title_key(hash))
    }

    /// Its headings in one list.
    pub fn list(&self, list: List) -> SegmentList<'_> {
        SegmentList::of(self, list)
    }

    /// How many of the documents, which are in order, have each heading of the facets.
    pub fn count_facets(&self, documents: &[DocId]) -> Counts {
        self.files.tables.headings[HeadingColumn::Facets as usize].count(documents)
    }

    /// Each record's id, and the change that put it here.
    pub(crate) fn versions(&self) -> impl Iterator<Item = (RecordId, Sequence)> {
        self.living().map(|document| (self.id(document), self.documents().sequences.get(document as usize)))
    }
}

#[inline]
fn has_bit(bits: &[u64], document: DocId) -> bool {
    bits.get(document as usize / 64).is_some_and(|word| word >> (document % 64) & 1 == 1)
}
