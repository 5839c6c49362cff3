//! The complete matches: the records that satisfy every clause.

use tantivy::DocId;

use super::postings::Lookup;
use super::table::Table;
use super::{Matches, Ranker, Wanted};
use crate::Result;
use crate::exec::{self, Candidates};
use crate::search::public;
use crate::search::reading::{Clause, Role};

/// Reading so many postings is about the work of scoring and counting one match.
const POSTINGS_PER_MATCH: usize = 2;

impl Ranker<'_> {
    /// The complete matches, not yet scored.
    pub(crate) fn matching(&self) -> Result<Matches> {
        let work = self.lookups.iter().flatten().map(Lookup::cost).sum::<usize>() / POSTINGS_PER_MATCH;
        Ok(Matches::of(self.plan.by_segment(self.segments.len(), work, |segment| self.complete_in(segment))?))
    }

    /// The complete matches, with scores for the first `hits` at least.
    pub(crate) fn complete(&self, hits: usize) -> Result<Matches> {
        let mut matches = self.matching()?;
        self.score(&mut matches, Wanted { hits, are_works: false }).map(|()| matches)
    }

    /// Documents that something else has chosen, by segment, not yet scored.
    pub(crate) fn among(&self, documents: Vec<Vec<DocId>>) -> Result<Matches> {
        let table = |(segment, documents)| {
            let mut table = Table::new(&self.segments[segment], documents, self.reading.terms.len());
            self.finish(segment, &mut table, &[]).map(|()| table)
        };
        Ok(Matches::of(documents.into_iter().enumerate().map(table).collect::<Result<_>>()?))
    }

    /// As `among`, and all are scored.
    pub(super) fn rank(&self, documents: Vec<Vec<DocId>>) -> Result<Matches> {
        let mut matches = self.among(documents)?;
        self.score(&mut matches, Wanted::ALL).map(|()| matches)
    }

    /// The complete matches without their scores, deleted and hidden ones too.
    pub(crate) fn documents(&self, segment: usize, within: Option<&[DocId]>) -> Result<Vec<DocId>> {
        self.satisfying_all(segment, &self.reading.clauses, within)
    }

    /// Whether a patron can find any record by this term.
    pub(crate) fn is_known(&self, term: usize) -> Result<bool> {
        for (segment, lookups) in self.segments.iter().zip(&self.lookups) {
            if !public(segment, lookups[term].documents()?).is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads each further term's postings once, both to narrow the records and to score them.
    fn complete_in(&self, number: usize) -> Result<Table> {
        let (segment, clauses) = (&self.segments[number], self.cheapest_first(number, &self.reading.clauses));
        let first = clauses.first().map(|clause| self.satisfying(number, clause, None)).transpose()?;
        let mut table =
            Table::new(segment, public(segment, first.unwrap_or_default()), self.reading.terms.len());
        let mut filled = Vec::new();
        for clause in clauses.into_iter().skip(1) {
            if let &Clause::Term(term) = clause {
                table.fill(segment, [(term, &self.lookups[number][term])].into_iter(), &[], None)?;
                table.retain(|_, cells| cells[term].is_there());
                filled.push(term);
            } else {
                let mut kept =
                    self.satisfying(number, clause, Some(table.documents()))?.into_iter().peekable();
                table.retain(|document, _| kept.next_if_eq(&document).is_some());
            }
        }
        self.finish(number, &mut table, &filled)?;
        Ok(table)
    }

    /// Fills the other columns, the subject headings and the titles.
    fn finish(&self, segment: usize, table: &mut Table, filled: &[usize]) -> Result<()> {
        let is_wanted = |&(term, _): &(usize, _)| {
            self.reading.terms[term].role != Role::Excluded && !filled.contains(&term)
        };
        table.fill(
            &self.segments[segment],
            self.lookups[segment].iter().enumerate().filter(is_wanted),
            self.scorer.headings(),
            Some(self.scorer.titles()),
        )
    }

    fn cheapest_first<'c>(&self, segment: usize, clauses: &'c [Clause]) -> Vec<&'c Clause> {
        let mut clauses: Vec<&Clause> = clauses.iter().collect();
        if clauses.len() > 1 {
            clauses.sort_by_cached_key(|clause| match clause {
                Clause::Term(term) => self.lookups[segment][*term].cost(),
                Clause::Not(_) => usize::MAX,
                _ => usize::MAX - 1,
            });
        }
        clauses
    }

    fn satisfying_all(
        &self,
        segment: usize,
        clauses: &[Clause],
        within: Option<&[DocId]>,
    ) -> Result<Vec<DocId>> {
        let mut documents: Option<Vec<DocId>> = None;
        for clause in self.cheapest_first(segment, clauses) {
            documents = Some(self.satisfying(segment, clause, documents.as_deref().or(within))?);
        }
        Ok(documents.unwrap_or_default())
    }

    pub(super) fn satisfying(
        &self,
        number: usize,
        clause: &Clause,
        within: Option<&[DocId]>,
    ) -> Result<Vec<DocId>> {
        let segment = &self.segments[number];
        match (clause, within) {
            (_, Some([])) => Ok(Vec::new()),
            (Clause::Term(term), None) => self.lookups[number][*term].documents(),
            (Clause::Term(term), Some(within)) => {
                let (candidates, mut has_it) =
                    (Candidates::new(within, segment.document_limit()), vec![false; within.len()]);
                self.lookups[number][*term].each_among(&candidates, |place, _| has_it[place] = true)?;
                Ok(within
                    .iter()
                    .zip(has_it)
                    .filter_map(|(&document, has_it)| has_it.then_some(document))
                    .collect())
            }
            (Clause::Phrase(node, _) | Clause::Filter(node, _), _) => exec::evaluate(segment, node, within),
            (Clause::All(clauses), _) => self.satisfying_all(number, clauses, within),
            (Clause::Any(ways), _) => ways.iter().try_fold(Vec::new(), |found, way| {
                Ok(exec::union(found, self.satisfying(number, way, within)?))
            }),
            (Clause::Not(clause), Some(within)) => {
                Ok(exec::difference(within, &self.satisfying(number, clause, Some(within))?))
            }
            (Clause::Not(_), None) => {
                self.satisfying(number, clause, Some(&Vec::from_iter(0..segment.document_limit())))
            }
        }
    }
}
