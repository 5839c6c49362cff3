//! Finds the records that answer a reading, and scores them.
//!
//! Each match that could reach the page gets a first score from its postings alone. The best few are then scored again, with what costs more to
//! read: where their words stand, and what they have in common.

mod matching;
mod partial;
mod postings;
mod proximity;
mod pruning;
mod rescoring;
mod scoring;
mod similarity;
mod stems;
mod subjects;
mod table;
#[cfg(test)]
mod tests;
mod titles;

use std::sync::Arc;

use carrel_indexer::{FieldMask, Segment, Snapshot};
use tantivy::DocId;

use super::reading::Reading;
use super::{Plan, Scored};
use crate::Result;
use crate::exec::{self, Candidates};
pub(super) use partial::{added, least_of_best};
use postings::Lookup;
pub(super) use pruning::{Evidence, Wanted};
pub(super) use scoring::Score;
use scoring::Scorer;
pub(super) use scoring::Strength;
use stems::Stems;
use table::Table;

/// Above any score of words.
pub(super) const NUMBER: f32 = 10.0;

/// A reading with its terms looked up.
pub(super) struct Ranker<'a> {
    reading: &'a Reading,
    segments: &'a [Segment],
    /// By segment and term.
    lookups: Vec<Vec<Lookup<'a>>>,
    /// By term, roughly how many records have it, those of `copy` too.
    frequencies: Vec<usize>,
    scorer: Scorer<'a>,
    plan: Plan,
}

/// Records with their scores. All is by segment.
#[derive(Default)]
pub(super) struct Matches {
    /// Those that have the words, whatever the limits.
    tables: Vec<Table>,
    /// Within the limits.
    pub(crate) documents: Arc<[Vec<DocId>]>,
    /// Whether limits may have taken any out.
    is_narrowed: bool,
    /// The best of `documents`.
    pub(crate) scored: Vec<Scored>,
    pub(crate) evidence: Evidence,
    /// Those that have the text as an identifier or call number.
    by_number: Vec<Vec<DocId>>,
    /// The whole scores of those that were scored again, each with its segment.
    rescored: Vec<(usize, DocId, Score)>,
}

impl Matches {
    pub(crate) fn unranked(documents: Vec<Vec<DocId>>) -> Matches {
        Matches { documents: documents.into(), ..Matches::default() }
    }

    fn of(tables: Vec<Table>) -> Matches {
        Matches {
            documents: tables.iter().map(|table| table.documents().to_vec()).collect(),
            tables,
            ..Matches::default()
        }
    }

    /// They come before all others.
    pub(crate) fn add_by_number(&mut self, documents: Vec<Vec<DocId>>) {
        let both = self.documents.iter().zip(&documents);
        self.documents = both.map(|(own, further)| exec::union(own.clone(), further.clone())).collect();
        self.by_number = documents;
    }

    /// `keep` is given each segment's number and documents.
    pub(crate) fn narrow(
        &mut self,
        plan: Plan,
        keep: impl Fn(usize, Vec<DocId>) -> Result<Vec<DocId>> + Sync,
    ) -> Result<()> {
        let kept = plan.by_segment(self.documents.len(), self.count(), |segment| {
            keep(segment, self.documents[segment].clone())
        })?;
        (self.documents, self.is_narrowed) = (kept.into(), true);
        Ok(())
    }

    /// By segment, those that have the words.
    pub(crate) fn before_limits(&self) -> impl Iterator<Item = &[DocId]> {
        self.tables.iter().map(Table::documents)
    }

    /// Leaves out those that are not in `scored`.
    fn keep_scored(&mut self) {
        self.documents = self.scored.iter().map(super::documents).collect();
    }

    pub(crate) fn has_number(&self, segment: usize, document: DocId) -> bool {
        self.by_number.get(segment).is_some_and(|documents| documents.binary_search(&document).is_ok())
    }

    pub(super) fn count(&self) -> usize {
        self.documents.iter().map(Vec::len).sum()
    }
}

impl<'a> Ranker<'a> {
    pub(super) fn new(snapshot: &'a Snapshot, reading: &'a Reading) -> Result<Ranker<'a>> {
        let (segments, stems): (_, Vec<_>) =
            (snapshot.segments(), reading.terms.iter().map(Stems::of_variants).collect());
        let look_up = |segment: &'a Segment| {
            reading.terms.iter().zip(&stems).map(|(term, stems)| Lookup::of(segment, term, stems)).collect()
        };
        let lookups: Vec<Vec<Lookup<'a>>> = segments.iter().map(look_up).collect::<Result<_>>()?;
        let frequency = |term: usize| {
            if !lookups.iter().any(|own| own[term].may_be_public()) {
                return 0;
            }
            let records =
                |has_own_forms: bool| lookups.iter().map(|own| own[term].records(has_own_forms)).sum();
            Some(records(true)).filter(|&count| count > 0).unwrap_or_else(|| records(false))
        };
        let frequencies: Vec<usize> = (0..reading.terms.len()).map(frequency).collect();
        let scorer = Scorer::new(reading, &frequencies, snapshot.record_count());
        Ok(Ranker { reading, segments, lookups, frequencies, scorer, plan: Plan::Quickest })
    }

    pub(super) fn with(self, plan: Plan) -> Ranker<'a> {
        Ranker { plan, ..self }
    }

    pub(super) fn plan(&self) -> Plan {
        self.plan
    }

    pub(crate) fn frequency(&self, term: usize) -> usize {
        self.frequencies[term]
    }

    /// Its part of the score of a record that has every term.
    pub(super) fn share(&self, term: usize) -> f32 {
        self.scorer.share(term)
    }

    /// The forms of the term that records for patrons have, in order.
    pub(super) fn forms(&self, term: usize) -> Vec<&str> {
        let mut forms: Vec<&str> =
            self.lookups.iter().flat_map(|lookups| lookups[term].public_forms()).collect();
        forms.sort_unstable();
        forms.dedup();
        forms
    }

    /// Those of any record, some more than once.
    pub(super) fn all_forms(&self, term: usize) -> impl Iterator<Item = &str> {
        self.lookups.iter().flat_map(move |lookups| lookups[term].forms(u8::MAX))
    }

    /// The fields in which some of the documents have one variant of a term.
    pub(crate) fn fields_with(
        &self,
        term: usize,
        variant: usize,
        segment: usize,
        documents: &[DocId],
    ) -> Result<FieldMask> {
        let candidates = Candidates::new(documents, self.segments[segment].document_limit());
        let mut fields = FieldMask::NONE;
        self.lookups[segment][term].each_of_variant(variant, &candidates, |_, cell| fields |= cell.fields)?;
        Ok(fields)
    }

    /// Whether some match has a title that takes in one of these terms, or is the whole text.
    pub(crate) fn has_title_with(&self, matches: &Matches, terms: &[usize]) -> bool {
        matches.tables.iter().flat_map(Table::titles).any(|title| title.takes_in(terms))
    }

    /// The parts of a match's score, and for each term its part of `text` and the fields that have it.
    pub(super) fn explain(
        &self,
        matches: &Matches,
        segment: usize,
        document: DocId,
    ) -> (Score, Vec<(f32, FieldMask)>) {
        let Some(row) = matches.tables.get(segment).and_then(|table| table.row_of(document)) else {
            return Default::default();
        };
        let rescored = matches.rescored.iter().find(|&&(own, known, _)| (own, known) == (segment, document));
        let score = rescored.map_or_else(|| self.first_score(segment, row).0, |&(.., score)| score);
        let term =
            |(term, cell): (usize, &postings::Cell)| (self.scorer.of_term(term, cell.frequency), cell.fields);
        (score, row.cells.iter().enumerate().take(self.reading.terms.len()).map(term).collect())
    }

    fn first_score(&self, segment: usize, row: table::Row<'_>) -> (Score, Strength) {
        self.scorer.score(&self.segments[segment], row)
    }
}
