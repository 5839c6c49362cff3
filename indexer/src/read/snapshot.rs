//! The index as searches read it.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use carrel_config::Profile;
use carrel_record::bibliographic::headings::List;
use carrel_store::{RecordId, Sequence};
use tantivy::columnar::{self, ColumnValues, StrColumn};
use tantivy::index::SegmentId;
use tantivy::postings::TermInfo;
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, Index, InvertedIndexReader, ReloadPolicy, SegmentReader, TERMINATED, Term};

use crate::mapping::schema::{HeadingColumn, NumberField, field_at, named_field};
use crate::read::checked_directory::CheckedDirectory;
use crate::read::filing::Filing;
use crate::read::lexicon::Lexicon;
use crate::read::rows::{Rows, SharedWorks, Sketch, TitleRow};
use crate::read::segment_headings::Cache;
use crate::{EmptyShelves, FieldMask, Impact, IndexField, Result};

/// The index at one commit. It does not change, whatever is written afterwards.
#[derive(Default)]
pub struct Snapshot {
    segments: Vec<Segment>,
    /// That which it was built with.
    profile: &'static Profile,
    /// Which store and settings it is of.
    pub(crate) basis: String,
    sequence: Sequence,
    /// Of that change.
    pub(crate) mark: String,
    pub(crate) directory: Option<CheckedDirectory>,
    lexicons: [OnceLock<Lexicon>; 2],
    /// Of each lexicon: its own, or until it is built an earlier snapshot's to start from.
    filings: Mutex<[Arc<Filing>; 2]>,
    shared_works: OnceLock<SharedWorks>,
    pub(crate) empty_shelves: Mutex<Arc<EmptyShelves>>,
}

/// A part of the index with document numbers of its own.
#[derive(Clone)]
pub struct Segment {
    reader: SegmentReader,
    pub(crate) profile: &'static Profile,
    /// By slot. Each is opened when it is first read: a program that asks once reads few.
    fields: Vec<OnceLock<Arc<InvertedIndexReader>>>,
    ids: Column,
    sequences: Column,
    card_order: Column,
    first_years: Column,
    last_years: Column,
    works: Column,
    shapes: Column,
    precedences: Column,
    title_hashes: OnceLock<Option<columnar::Column<u64>>>,
    headings: [Cache; 2],
    /// Filled with the first lexicon, so that a program that asks once does not wait for it.
    rows: Arc<OnceLock<Rows>>,
    /// Whether counts of words leave deleted documents out.
    counts_exactly: bool,
    deleted: OnceLock<Vec<DocId>>,
    /// A bit for each document that is for staff only. It is empty if none is.
    staff_only: Arc<OnceLock<Vec<u64>>>,
}

type Column = Arc<dyn ColumnValues<u64>>;

impl Snapshot {
    pub(crate) fn of(index: &Index, sequence: Sequence, profile: &'static Profile) -> Result<Snapshot> {
        let searcher = index.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?.searcher();
        let segments = searcher
            .segment_readers()
            .iter()
            .map(|reader| Segment::of(reader, profile))
            .collect::<Result<_>>()?;
        Ok(Snapshot { segments, profile, sequence, ..Snapshot::default() })
    }

    /// Each machine merges its segments at its own times, and all of them must rank alike.
    pub(crate) fn count_exactly(&mut self) {
        self.segments.iter_mut().for_each(|segment| segment.counts_exactly = true);
    }

    /// Takes over the work done on segments that an earlier snapshot had too.
    pub(crate) fn after(mut self, earlier: Option<&Snapshot>) -> Snapshot {
        for segment in &mut self.segments {
            let is_same = |other: &&Segment| other.reader.segment_id() == segment.reader.segment_id();
            if let Some(same) = earlier.and_then(|earlier| earlier.segments.iter().find(is_same)) {
                segment.headings = same.headings.clone();
                segment.rows = Arc::clone(&same.rows);
                segment.staff_only = Arc::clone(&same.staff_only);
            }
        }
        if let Some(earlier) = earlier {
            self.filings = Mutex::new(earlier.filings().clone());
        }
        self
    }

    fn filings(&self) -> MutexGuard<'_, [Arc<Filing>; 2]> {
        self.filings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The lexicon that holds this list. The first call builds it.
    pub fn lexicon(&self, list: List) -> &Lexicon {
        let column = HeadingColumn::of(list);
        self.lexicons[column as usize].get_or_init(|| {
            for segment in &self.segments {
                segment.rows.get_or_init(|| Rows::of(segment));
            }
            let earlier = Arc::clone(&self.filings()[column as usize]);
            let lexicon = Lexicon::of(self.profile, &self.segments, column, &earlier);
            self.filings()[column as usize] = Arc::clone(&lexicon.filing);
            lexicon
        })
    }

    /// The first call builds it.
    pub fn shared_works(&self) -> &SharedWorks {
        self.shared_works.get_or_init(|| SharedWorks::of(&self.segments))
    }

    /// Builds now what the first pages would otherwise wait for.
    pub(crate) fn warm_up(&self) {
        self.lexicon(List::Author);
        self.shared_works();
        self.lexicon(List::Title);
    }

    /// Whether a read has failed its checksum. What has been worked out from this snapshot is then not to be trusted.
    pub fn is_damaged(&self) -> bool {
        self.directory.as_ref().is_some_and(CheckedDirectory::is_damaged)
    }

    /// In tantivy's order.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// Less the deleted ones.
    pub fn record_count(&self) -> u64 {
        self.segments.iter().map(|segment| u64::from(segment.reader.num_docs())).sum()
    }

    /// The segments with records changed after `after`, and in each those records with their last changes.
    pub fn changed_after(&self, after: Sequence) -> (Snapshot, Vec<Vec<(DocId, Sequence)>>) {
        let changed = |segment: &Segment| {
            let all = segment.living().map(|document| (document, segment.sequences.get_val(document)));
            (segment.clone(), all.filter(|&(_, sequence)| sequence > after).collect::<Vec<_>>())
        };
        let later = self.segments.iter().filter(|segment| segment.sequences.max_value() > after);
        let (segments, documents) = later.map(changed).unzip();
        (
            Snapshot { segments, profile: self.profile, sequence: self.sequence, ..Snapshot::default() },
            documents,
        )
    }

    /// The last change that it holds.
    pub fn sequence(&self) -> Sequence {
        self.sequence
    }
}

impl Segment {
    fn of(reader: &SegmentReader, profile: &'static Profile) -> Result<Segment> {
        // Every document has exactly one value, so its number is its row.
        let column = |field: NumberField| reader.fast_fields().u64(field.name()).map(|column| column.values);
        Ok(Segment {
            reader: reader.clone(),
            profile,
            fields: vec![OnceLock::new(); profile.fields.len()],
            ids: column(NumberField::Id)?,
            sequences: column(NumberField::Sequence)?,
            card_order: column(NumberField::CardOrder)?,
            first_years: column(NumberField::FirstYear)?,
            last_years: column(NumberField::LastYear)?,
            works: column(NumberField::Work)?,
            shapes: column(NumberField::Shape)?,
            precedences: column(NumberField::Precedence)?,
            title_hashes: OnceLock::new(),
            headings: Default::default(),
            rows: Arc::default(),
            counts_exactly: false,
            deleted: OnceLock::new(),
            staff_only: Arc::default(),
        })
    }

    /// The impact of one occurrence in each of these fields, at their usual lengths.
    pub fn usual_impact(&self, fields: FieldMask) -> Impact {
        Impact::usual(self.profile, fields)
    }

    /// Fails with `ResourceBusy` for a field that a new profile has, while the index is being built anew.
    #[inline]
    pub fn field(&self, field: IndexField) -> io::Result<&InvertedIndexReader> {
        let slot = self.profile.slot_of(field).ok_or(io::ErrorKind::ResourceBusy)?;
        let place = &self.fields[slot];
        if let Some(reader) = place.get() {
            return Ok(reader);
        }
        let reader = self.reader.inverted_index(field_at(slot)).map_err(io::Error::other)?;
        Ok(place.get_or_init(|| reader))
    }

    /// Where its postings are, if the segment has it.
    #[inline]
    pub fn term(&self, field: IndexField, text: &str) -> io::Result<Option<TermInfo>> {
        if self.rows.get().is_some_and(|rows| !rows.words.may_have(field, text)) {
            return Ok(None);
        }
        self.field(field)?.terms().get(text)
    }

    /// Whether a record for patrons has it. Spelling and explanations must know no other word.
    pub fn is_public_term(&self, field: &InvertedIndexReader, term: &TermInfo) -> bool {
        if !self.reader.has_deletes() && self.staff_only().is_empty() {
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

    /// Neither deleted nor for staff only.
    pub fn is_public(&self, document: DocId) -> bool {
        let bits = self.staff_only().get(document as usize / 64);
        !self.reader.is_deleted(document) && bits.is_none_or(|bits| bits >> (document % 64) & 1 == 0)
    }

    /// How many records have the term. On one machine deleted ones count too until a merge drops them, as that is quicker.
    pub fn records_with(&self, field: &InvertedIndexReader, term: &TermInfo) -> u32 {
        if !self.counts_exactly || !self.reader.has_deletes() {
            return term.doc_freq;
        }
        let Ok(mut postings) = field.read_postings_from_terminfo(term, IndexRecordOption::Basic) else {
            return term.doc_freq;
        };
        let all_deleted =
            || (0..self.document_limit()).filter(|&document| self.reader.is_deleted(document)).collect();
        let (mut deleted, mut count) = (&self.deleted.get_or_init(all_deleted)[..], term.doc_freq);
        while let [document, later @ ..] = deleted {
            let reached = if postings.doc() < *document { postings.seek(*document) } else { postings.doc() };
            count -= u32::from(reached == *document);
            deleted = &later[later.partition_point(|&other| other < reached)..];
        }
        count
    }

    /// Document numbers run from 0 to just below this, those of deleted records included.
    pub fn document_limit(&self) -> DocId {
        self.reader.max_doc()
    }

    /// Keeps only the live documents.
    pub fn drop_deleted(&self, documents: &mut Vec<DocId>) {
        if let Some(alive) = self.reader.alive_bitset() {
            documents.retain(|&document| alive.is_alive(document));
        }
    }

    /// The record that the document stands for.
    #[inline]
    pub fn id(&self, document: DocId) -> RecordId {
        self.rows.get().map_or_else(|| self.ids.get_val(document), |rows| rows.ids[document as usize].0)
    }

    /// The documents that were made of this record.
    pub fn documents_with_id(&self, id: RecordId) -> Result<Vec<DocId>> {
        let field = NumberField::Id.field();
        let postings = self
            .reader
            .inverted_index(field)?
            .read_block_postings(&Term::from_field_u64(field, id), IndexRecordOption::Basic)?;
        Ok(postings.map(|postings| postings.docs().to_vec()).unwrap_or_default())
    }

    /// An index that cannot be read has none, and fails the search that asks for them.
    fn staff_only(&self) -> &[u64] {
        self.staff_only.get_or_init(|| {
            let term = Term::from_field_text(named_field(IndexField::File), crate::STAFF_ONLY);
            let postings = self
                .field(IndexField::File)
                .and_then(|field| field.read_postings(&term, IndexRecordOption::Basic));
            let Ok(Some(mut postings)) = postings else { return Vec::new() };
            let mut bits = vec![0; self.document_limit().div_ceil(64) as usize];
            while postings.doc() != TERMINATED {
                bits[postings.doc() as usize / 64] |= 1 << (postings.doc() % 64);
                postings.advance();
            }
            bits
        })
    }

    /// No other segment of any index has it, and its documents never change.
    pub fn segment_id(&self) -> SegmentId {
        self.reader.segment_id()
    }

    /// Fills `orders` with numbers that sort the documents by card number, those without one last.
    pub fn card_orders(&self, documents: &[DocId], orders: &mut [u64]) {
        self.card_order.get_vals(documents, orders);
    }

    /// The first and last year in which the item may have been published, or two zeros.
    #[inline]
    pub fn years(&self, document: DocId) -> (u16, u16) {
        match self.rows.get() {
            Some(rows) => rows.years[document as usize],
            None => (self.first_years.get_val(document) as u16, self.last_years.get_val(document) as u16),
        }
    }

    /// Equal for the editions of one work.
    pub fn work(&self, document: DocId) -> u64 {
        self.works.get_val(document)
    }

    /// Of records that rank alike, the one with the higher number comes first.
    #[inline]
    pub fn precedence(&self, document: DocId) -> u64 {
        match self.rows.get() {
            Some(rows) => rows.ids[document as usize].1,
            None => self.precedences.get_val(document),
        }
    }

    /// What ranking reads of its title.
    #[inline]
    pub fn title(&self, document: DocId) -> TitleRow {
        if let Some(rows) = self.rows.get() {
            return rows.titles[document as usize];
        }
        let [title, subtitle, has_main_entry, ..] = self.shapes.get_val(document).to_le_bytes();
        TitleRow { lengths: [title, subtitle], has_main_entry: has_main_entry == 1, sketch: Sketch::FULL }
    }

    /// The hashes by which typed text is recognised as its title.
    pub fn each_title_hash(&self, document: DocId, visit: impl FnMut(u64)) {
        match self.rows.get() {
            Some(rows) => rows.title_hashes.of(document).iter().copied().for_each(visit),
            None => {
                let open =
                    || self.reader.fast_fields().column_opt(NumberField::TitleHashes.name()).ok().flatten();
                self.title_hashes
                    .get_or_init(open)
                    .iter()
                    .flat_map(|hashes| hashes.values_for_doc(document))
                    .for_each(visit)
            }
        }
    }

    pub(crate) fn living_count(&self) -> u32 {
        self.reader.num_docs()
    }

    /// The documents that have not been deleted.
    pub fn living(&self) -> impl Iterator<Item = DocId> {
        self.reader.doc_ids_alive()
    }

    pub(crate) fn headings(&self, column: HeadingColumn) -> &Cache {
        &self.headings[column as usize]
    }

    /// `None` if no document has a heading in it.
    pub(crate) fn heading_column(&self, column: HeadingColumn) -> Option<StrColumn> {
        self.reader.fast_fields().str(column.name()).ok().flatten()
    }

    /// Each record's id, and the change that put it here.
    pub(crate) fn versions(&self) -> impl Iterator<Item = (RecordId, Sequence)> {
        self.living().map(|document| (self.id(document), self.sequences.get_val(document)))
    }
}
