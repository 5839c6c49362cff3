//! What holds a search besides its words: exact queries, years, headings and a work.

use std::ops::Range;
use std::sync::Arc;

use carrel_indexer::{EmptyShelves, HeadingOrdinal, Lexicon, Snapshot};
use carrel_store::Store;
use tantivy::DocId;

use super::{Scored, Search, availability, documents, public_document};
use crate::tree::{Node, Operator};
use crate::{Result, exec};

pub(super) struct Limits<'a> {
    snapshot: &'a Snapshot,
    query_text: Option<Node>,
    /// The work whose editions are wanted, if any are. It has none once its record is gone.
    work: Option<Option<u64>>,
    headings: Vec<(&'a Lexicon, Range<HeadingOrdinal>)>,
    /// For each filter on availability, whether it wants the empty shelves or the others.
    shelves: Vec<(Arc<EmptyShelves>, bool)>,
}

impl<'a> Limits<'a> {
    /// `snapshot` is the one that is searched: `whole`, or a part of it.
    pub(super) fn of(
        whole: &Snapshot,
        snapshot: &'a Snapshot,
        store: &Store,
        search: &Search,
    ) -> Result<Limits<'a>> {
        let years = search.years.map(|(first, last)| Node::Years { first: first.max(1), last });
        let exact: Vec<Node> = search.queries.iter().map(|query| query.0.clone()).chain(years).collect();
        let found = search.editions_of.map(|id| public_document(whole, id)).transpose()?;
        let mut limits = Limits {
            snapshot,
            query_text: (!exact.is_empty()).then(|| Node::joined(Operator::And, exact)),
            work: found
                .map(|found| found.map(|(segment, document)| whole.segments()[segment].work(document))),
            headings: Vec::new(),
            shelves: Vec::new(),
        };
        for (list, heading) in &search.filters {
            let lexicon = snapshot.lexicon(*list);
            limits
                .headings
                .push((lexicon, lexicon.exactly(*list, &list.key(availability::indexed(*list, heading)))));
            if let Some(wants_empty) = availability::wants_empty_shelf(*list, heading) {
                limits.shelves.push((snapshot.empty_shelves(store)?, wants_empty));
            }
        }
        Ok(limits)
    }

    /// Those of the documents, or with `None` of all, that answer the exact queries.
    pub(crate) fn requested(&self, segment: usize, within: Option<Vec<DocId>>) -> Result<Vec<DocId>> {
        let segment = &self.snapshot.segments()[segment];
        match &self.query_text {
            Some(node) => exec::evaluate(segment, node, within.as_deref()),
            None => Ok(within.unwrap_or_else(|| (0..segment.document_limit()).collect())),
        }
    }

    pub(super) fn retain(&self, segment: usize, documents: Vec<DocId>) -> Result<Vec<DocId>> {
        Ok(self.filtered(segment, self.requested(segment, Some(documents))?))
    }

    /// All limits but the queries.
    pub(crate) fn filtered(&self, number: usize, mut documents: Vec<DocId>) -> Vec<DocId> {
        if let Some(work) = self.work {
            documents.retain(|&document| Some(self.snapshot.segments()[number].work(document)) == work);
        }
        for (lexicon, wanted) in &self.headings {
            documents
                .retain(|&document| lexicon.places_of(number, document).any(|place| wanted.contains(&place)));
        }
        for (shelves, wants_empty) in &self.shelves {
            documents.retain(|&document| shelves.has(number, document) == *wants_empty);
        }
        documents
    }

    pub(super) fn narrow(&self, matches: &mut [Scored]) -> Result<()> {
        if self.query_text.is_some() || self.work.is_some() || !self.headings.is_empty() {
            for (segment, scored) in matches.iter_mut().enumerate() {
                exec::retain_among(&self.retain(segment, documents(scored))?, scored);
            }
        }
        Ok(())
    }
}
