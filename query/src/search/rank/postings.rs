//! Looks a term's variants up in a segment, and reads what their postings say of each record.

use std::sync::OnceLock;

use carrel_indexer::{FieldMask, Impact, IndexField, Segment};
use carrel_store::supervision;
use tantivy::postings::{BlockSegmentPostings, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, InvertedIndexReader};

use super::stems::Stems;
use crate::exec::{self, BitSet, Candidates, SKIP_RATIO};
use crate::search::reading::{Source, Term};
use crate::tree::Node;
use crate::{Result, simd};

/// What another form of a stem is worth beside the word itself.
const STEM_WORTH: f32 = 0.75;
/// Having a format or an edition counts as this many occurrences.
const ATTRIBUTE_FREQUENCY: f32 = 4.0;
/// Opening a list costs more than reading this many postings. Shorter ones are read once, together.
const SHORT_LIST: usize = 200;

/// The most postings that tantivy decodes at a time.
const BLOCK: usize = 128;

/// What one record has of one term.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Cell {
    /// BM25F's, summed over the variants. 0 if the record lacks the term.
    pub(crate) frequency: f32,
    pub fields: FieldMask,
    /// How many words of the main title it accounts for.
    pub(crate) title_words: u8,
    /// A bit for each of the lookup's forms. Past the eighth they share bits.
    pub forms: u8,
}

/// One form of a word, in one language.
struct List {
    term: TermInfo,
    worth: f32,
    /// Its place among the lookup's forms.
    form: usize,
    form_bit: u8,
}

/// One variant of a term in one segment.
struct Found<'a> {
    lists: Vec<List>,
    source: &'a Source,
    worth: f32,
    word_count: u8,
    /// Roughly how many postings it has.
    cost: usize,
}

/// One term in one segment.
pub(super) struct Lookup<'a> {
    segment: &'a Segment,
    ranked: &'a InvertedIndexReader,
    /// Those that were asked for, and those that a cell keeps.
    fields: [FieldMask; 2],
    variants: Vec<Found<'a>>,
    forms: Vec<String>,
    short_lists: OnceLock<Vec<(DocId, Cell)>>,
}

impl Cell {
    #[inline]
    pub(super) fn is_there(self) -> bool {
        self.frequency > 0.0
    }

    #[inline]
    pub(super) fn is_in(self, fields: FieldMask) -> bool {
        self.fields.intersects(fields)
    }

    #[inline]
    pub(super) fn add(&mut self, other: Cell) {
        self.frequency += other.frequency;
        self.fields |= other.fields;
        self.title_words = self.title_words.max(other.title_words);
        self.forms |= other.forms;
    }
}

impl Found<'_> {
    fn node(&self) -> Option<&Node> {
        match self.source {
            Source::Word(_) => None,
            Source::Within { node, .. } | Source::Node(node, _) | Source::Attribute(node) => Some(node),
        }
    }
}

/// In 64ths. Sums of frequencies are then exact, and so the same in any order.
fn rounded(worth: f32) -> f32 {
    (worth * 64.0).round() / 64.0
}

impl<'a> Lookup<'a> {
    /// `stems` are by variant.
    pub(super) fn of(segment: &'a Segment, term: &'a Term, stems: &[Stems]) -> Result<Lookup<'a>> {
        supervision::check()?;
        let ranked = segment.field(IndexField::Ranked)?;
        let (mut variants, mut forms): (Vec<Found<'a>>, Vec<String>) = Default::default();
        for (variant, stems) in term.variants.iter().zip(stems) {
            let mut found = Found {
                lists: Vec::new(),
                source: &variant.source,
                worth: rounded(variant.worth),
                word_count: 1,
                cost: 0,
            };
            let is_word = found.node().is_none();
            stems.each_form(segment, ranked, |form, is_exact, info| {
                // Two variants may share a stem.
                let mut earlier =
                    variants.iter().filter(|found| found.node().is_none()).flat_map(|found| &found.lists);
                if (is_exact || !term.is_fixed) && !(is_word && earlier.any(|known| known.term == *info)) {
                    let place = forms.iter().position(|known| known == form).unwrap_or(forms.len());
                    forms.extend((place == forms.len()).then(|| form.to_owned()));
                    let worth = rounded(variant.worth * if is_exact { 1.0 } else { STEM_WORTH });
                    found.lists.push(List {
                        term: info.clone(),
                        worth,
                        form: place,
                        form_bit: 1 << (place % 8),
                    });
                }
            })?;
            found.cost = match (found.source, found.node()) {
                (Source::Within { .. }, _) if found.lists.is_empty() => 0,
                (_, Some(node)) => exec::estimate(segment, node) as usize,
                (_, None) => found.lists.iter().map(|list| list.term.doc_freq as usize).sum(),
            };
            if matches!(found.source, Source::Within { node: Node::Phrase { .. }, .. }) {
                found.word_count = variant.text.split(' ').count() as u8;
            }
            variants.push(found);
        }
        let of_names =
            if term.fields.intersects(FieldMask::NAMES) { FieldMask::MAIN_AUTHOR } else { FieldMask::NONE };
        let fields = [term.fields, term.fields | of_names];
        Ok(Lookup { segment, ranked, fields, variants, forms, short_lists: OnceLock::new() })
    }

    /// Roughly how many records have the term, for its IDF. It is the same however records are divided among segments.
    pub(super) fn records(&self, has_own_forms: bool) -> usize {
        let of_lists = |found: &Found<'_>| {
            found
                .lists
                .iter()
                .map(|list| self.segment.records_with(self.ranked, &list.term) as usize)
                .sum::<usize>()
        };
        let of_variant = |(number, found): (usize, &Found<'_>)| match found.source {
            Source::Word(_) => of_lists(found),
            Source::Within { .. } if number == 0 || !has_own_forms => of_lists(found),
            Source::Node(Node::Phrase { fields, words }, _)
            | Source::Attribute(Node::Phrase { fields, words }) => {
                exec::Terms::matching(self.segment, fields, &words[0])
                    .map_or(0, |terms| terms.records(self.segment))
            }
            _ => 0,
        };
        self.variants.iter().enumerate().map(of_variant).sum()
    }

    /// Those that a record for patrons has.
    pub(crate) fn public_forms(&self) -> impl Iterator<Item = &str> {
        let lists = self.variants.iter().flat_map(|found| &found.lists);
        lists
            .filter(|list| self.segment.is_public_term(self.ranked, &list.term))
            .map(|list| self.forms[list.form].as_str())
    }

    /// False where only hidden or deleted records have it.
    pub(crate) fn may_be_public(&self) -> bool {
        self.variants.iter().any(|found| matches!(found.source, Source::Node(..) | Source::Attribute(_)))
            || self.public_forms().next().is_some()
    }

    /// A measure of the work of reading all of it.
    pub(super) fn cost(&self) -> usize {
        self.variants.iter().map(|found| found.cost).sum()
    }

    /// The forms that some record has, or with fewer bits those that some cells have.
    pub(super) fn forms(&self, bits: u8) -> impl Iterator<Item = &str> {
        self.forms
            .iter()
            .enumerate()
            .filter(move |(place, _)| bits >> (place % 8) & 1 == 1)
            .map(|(_, form)| form.as_str())
    }

    /// The documents that have the term, deleted ones too.
    pub(super) fn documents(&self) -> Result<Vec<DocId>> {
        let mut documents = BitSet::below(self.segment.document_limit());
        if !self.fields[0].contains(FieldMask::ALL) {
            self.each(|document, _| documents.insert(document))?;
            return Ok(documents.to_list());
        }
        // Any field will do, so impacts need not be decoded.
        self.short_lists()?.iter().for_each(|&(document, _)| documents.insert(document));
        for found in &self.variants {
            if let Some(node) = found.node().filter(|_| found.cost > SHORT_LIST) {
                self.each_matching(found, node, None, &mut |document, _| documents.insert(document))?;
            }
            for list in found
                .lists
                .iter()
                .filter(|list| found.node().is_none() && list.term.doc_freq as usize > SHORT_LIST)
            {
                self.each_block(
                    &list.term,
                    IndexRecordOption::Basic,
                    #[inline(always)]
                    |postings| documents.insert_all(postings.docs()),
                )?;
            }
        }
        Ok(documents.to_list())
    }

    /// A document comes once for each form that it has.
    pub(super) fn each(&self, mut take: impl FnMut(DocId, Cell)) -> Result<()> {
        self.short_lists()?.iter().for_each(|&(document, cell)| take(document, cell));
        self.each_in_lists(|cost| cost > SHORT_LIST, take)
    }

    /// As `each`, with places in `candidates`.
    pub(crate) fn each_among(
        &self,
        candidates: &Candidates<'_>,
        mut take: impl FnMut(usize, Cell),
    ) -> Result<()> {
        for &(document, cell) in self.short_lists()? {
            candidates.place_of(document).into_iter().for_each(|place| take(place, cell));
        }
        self.variants.iter().try_for_each(|found| self.each_of(found, SHORT_LIST, candidates, &mut take))
    }

    pub(crate) fn each_of_variant(
        &self,
        variant: usize,
        candidates: &Candidates<'_>,
        mut take: impl FnMut(usize, Cell),
    ) -> Result<()> {
        self.variants.get(variant).map_or(Ok(()), |found| self.each_of(found, 0, candidates, &mut take))
    }

    fn short_lists(&self) -> Result<&[(DocId, Cell)]> {
        if let Some(postings) = self.short_lists.get() {
            return Ok(postings);
        }
        let mut postings = Vec::with_capacity(SHORT_LIST);
        self.each_in_lists(
            |cost| (1..=SHORT_LIST).contains(&cost),
            |document, cell| postings.push((document, cell)),
        )?;
        Ok(self.short_lists.get_or_init(|| postings))
    }

    fn each_in_lists(&self, is_wanted: fn(usize) -> bool, mut take: impl FnMut(DocId, Cell)) -> Result<()> {
        for found in &self.variants {
            match found.node() {
                Some(node) if is_wanted(found.cost) => self.each_matching(found, node, None, &mut take)?,
                Some(_) => {}
                None => {
                    for list in found.lists.iter().filter(|list| is_wanted(list.term.doc_freq as usize)) {
                        self.each_posting(&list.term, |document, impact| {
                            self.give(found, list, impact, |cell| take(document, cell))
                        })?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Reads only what is longer than `length`.
    fn each_of(
        &self,
        found: &Found<'_>,
        length: usize,
        candidates: &Candidates<'_>,
        take: &mut impl FnMut(usize, Cell),
    ) -> Result<()> {
        match found.node() {
            _ if found.cost <= length => Ok(()),
            None => self.each_listed(found, length, candidates, take),
            Some(node) => {
                self.each_matching(found, node, Some(candidates.documents), &mut |document, cell| {
                    candidates.place_of(document).into_iter().for_each(|place| take(place, cell));
                })
            }
        }
    }

    fn each_matching(
        &self,
        found: &Found<'_>,
        node: &Node,
        within: Option<&[DocId]>,
        take: &mut dyn FnMut(DocId, Cell),
    ) -> Result<()> {
        let documents = exec::evaluate(self.segment, node, within)?;
        let mut give_all = |cell: Cell| documents.iter().for_each(|&document| take(document, cell));
        match found.source {
            _ if documents.is_empty() => {}
            Source::Node(_, fields) => {
                let list = List { term: TermInfo::default(), worth: found.worth, form: 0, form_bit: 0 };
                self.give(found, &list, self.segment.usual_impact(*fields), give_all);
            }
            Source::Attribute(_) => give_all(Cell {
                frequency: ATTRIBUTE_FREQUENCY,
                fields: FieldMask::ATTRIBUTE,
                ..Cell::default()
            }),
            _ => {
                let candidates = Candidates::new(&documents, self.segment.document_limit());
                self.each_listed(found, 0, &candidates, &mut |place, cell| take(documents[place], cell))?;
            }
        }
        Ok(())
    }

    fn each_listed(
        &self,
        found: &Found<'_>,
        length: usize,
        candidates: &Candidates<'_>,
        take: &mut impl FnMut(usize, Cell),
    ) -> Result<()> {
        for list in found.lists.iter().filter(|list| list.term.doc_freq as usize > length) {
            supervision::check()?;
            if candidates.documents.len() * SKIP_RATIO >= list.term.doc_freq as usize {
                let mut met = [(0, 0); BLOCK];
                self.each_block(
                    &list.term,
                    IndexRecordOption::WithFreqs,
                    #[inline(always)]
                    |postings| {
                        let count = candidates.meet(postings.docs(), postings.freqs(), &mut met);
                        for &(place, impact) in &met[..count] {
                            self.give(found, list, Impact(impact), |cell| take(place as usize, cell));
                        }
                    },
                )?;
                continue;
            }
            let mut postings =
                self.ranked.read_block_postings_from_terminfo(&list.term, IndexRecordOption::WithFreqs)?;
            for (place, &document) in candidates.documents.iter().enumerate() {
                let in_block = postings.seek(document);
                if postings.doc(in_block) == document {
                    self.give(found, list, Impact(postings.freq(in_block)), |cell| take(place, cell));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn each_posting(&self, term: &TermInfo, mut take: impl FnMut(DocId, Impact)) -> Result<()> {
        self.each_block(term, IndexRecordOption::WithFreqs, |postings| {
            for (&document, &impact) in postings.docs().iter().zip(postings.freqs()) {
                take(document, Impact(impact));
            }
        })
    }

    #[inline]
    fn each_block(
        &self,
        term: &TermInfo,
        detail: IndexRecordOption,
        mut take: impl FnMut(&BlockSegmentPostings),
    ) -> Result<()> {
        supervision::check()?;
        let mut postings = self.ranked.read_block_postings_from_terminfo(term, detail)?;
        simd::dispatch(
            #[inline(always)]
            || {
                while postings.block_len() > 0 {
                    take(&postings);
                    postings.advance();
                }
            },
        );
        Ok(())
    }

    /// Gives nothing if the word is only in fields that were not asked for.
    #[inline]
    fn give(&self, found: &Found<'_>, list: &List, impact: Impact, take: impl FnOnce(Cell)) {
        let [asked_for, kept] = self.fields;
        if impact.fields().intersects(asked_for) {
            let fields = impact.fields() & kept;
            let title_words = found.word_count * u8::from(fields.intersects(FieldMask::MAIN_TITLE));
            take(Cell {
                frequency: list.worth * impact.frequency(),
                fields,
                title_words,
                forms: list.form_bit,
            });
        }
    }
}
