//! Sorts the matches, groups editions, and cuts out one page.

use std::cmp::Reverse;

use carrel_indexer::{Segment, Snapshot, WorkNumber};
use carrel_record::bibliographic::headings::List;
use carrel_store::RecordId;
use rustc_hash::FxHashSet;
use tantivy::DocId;

use super::rank::Matches;
use super::{Plan, Sort};
use crate::Result;

pub(super) struct Page {
    pub sort: Sort,
    pub groups_editions: bool,
    pub offset: usize,
    pub limit: usize,
}

/// Smaller comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Hit {
    order: u64,
    precedence: Reverse<u64>,
    pub id: RecordId,
    pub segment: usize,
    pub document: DocId,
    work: WorkNumber,
}

/// Keeps at least the first of the hits that it is offered, as far as the page's end.
struct Best<'a> {
    page: &'a Page,
    hits: Vec<Hit>,
    /// No hit that comes after this is wanted.
    last: (u64, Reverse<u64>),
}

impl Page {
    /// How many hits there are up to its end.
    pub(super) fn reach(&self) -> usize {
        self.offset.saturating_add(self.limit)
    }

    pub(super) fn of(&self, snapshot: &Snapshot, matches: &Matches, plan: Plan) -> Result<Vec<Hit>> {
        if matches.count() == 0 || self.limit == 0 {
            return Ok(Vec::new());
        }
        let segments = snapshot.segments();
        let work = if self.sort == Sort::Relevance { 0 } else { matches.count() };
        let own = plan.by_segment(segments.len(), work, |number| {
            Ok(self.first_in(&segments[number], number, matches))
        })?;
        let mut best = Best { hits: own.concat(), ..Best::new(self) };
        if let Some(list) = self.list() {
            let documents: Vec<_> = best.hits.iter().map(|hit| (hit.segment, hit.document)).collect();
            let ranks = snapshot.lexicon(list).sort_ranks(&documents);
            best.hits
                .iter_mut()
                .zip(ranks)
                .for_each(|(hit, rank)| hit.order = rank.map_or(u64::MAX, u64::from));
        }
        best.cut();
        Ok(best.hits.into_iter().skip(self.offset).collect())
    }

    fn list(&self) -> Option<List> {
        match self.sort {
            Sort::Title => Some(List::Title),
            Sort::Author => Some(List::Author),
            Sort::CallNumber => Some(List::Shelf),
            _ => None,
        }
    }

    /// What a record lacks puts it last.
    fn first_in(&self, segment: &Segment, number: usize, matches: &Matches) -> Vec<Hit> {
        let (mut best, documents) = (Best::new(self), &matches.documents[number]);
        let mut offer_all = |order: &dyn Fn(DocId) -> u64| {
            documents.iter().for_each(|&document| best.offer(order(document), segment, number, document));
        };
        match (self.sort, self.list()) {
            (_, Some(list)) => {
                let headings = segment.list(list);
                offer_all(&|document| headings.headings_of(document).next().map_or(u64::MAX, u64::from));
            }
            (Sort::Date, _) => {
                let years = segment.years(documents.len());
                offer_all(&|document| u64::MAX - u64::from(years(document).0));
            }
            (Sort::Oldest, _) => {
                let years = segment.years(documents.len());
                offer_all(&|document| years(document).0.wrapping_sub(1).into());
            }
            (Sort::Newest, _) => {
                // Ids mostly rise, so most are turned away when they come from the end.
                let id = segment.ids(documents.len());
                documents
                    .iter()
                    .rev()
                    .for_each(|&document| best.offer(u64::MAX - id(document), segment, number, document));
            }
            // Scores are not negative, so their bits are in their order.
            _ => matches.scored[number].iter().for_each(|&(document, score)| {
                best.offer((!score.to_bits()).into(), segment, number, document);
            }),
        }
        best.cut();
        best.hits
    }
}

impl<'a> Best<'a> {
    fn new(page: &'a Page) -> Best<'a> {
        Best { page, hits: Vec::new(), last: (u64::MAX, Reverse(0)) }
    }

    #[inline]
    fn offer(&mut self, order: u64, segment: &Segment, number: usize, document: DocId) {
        if order > self.last.0 {
            return;
        }
        let precedence = Reverse(segment.precedence(document));
        if (order, precedence) <= self.last {
            let work = if self.page.groups_editions { segment.work_numbers(0)(document) } else { 0 };
            self.hits.push(Hit {
                order,
                precedence,
                id: segment.id(document),
                segment: number,
                document,
                work,
            });
            if self.hits.len() > self.page.reach().saturating_mul(2).max(24) {
                self.cut();
            }
        }
    }

    /// Sorts them too.
    fn cut(&mut self) {
        self.hits.sort_unstable();
        if self.page.groups_editions {
            let mut works = FxHashSet::with_capacity_and_hasher(self.hits.len(), Default::default());
            self.hits.retain(|hit| works.insert(hit.work));
        }
        self.hits.truncate(self.page.reach());
        if let Some(last) = self.hits.last().filter(|_| self.hits.len() == self.page.reach()) {
            self.last = (last.order, last.precedence);
        }
    }
}
