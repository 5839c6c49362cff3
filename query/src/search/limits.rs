//! What holds a search besides its words: exact queries, years, headings and a work.

use std::sync::Arc;

use carrel_indexer::{EmptyShelves, Snapshot};
use carrel_record::bibliographic::headings::List;
use carrel_store::Store;
use tantivy::DocId;

use super::{Search, availability, public_work};
use crate::tree::{Node, Operator};
use crate::{Result, exec};

pub(super) struct Limits<'a> {
    snapshot: &'a Snapshot,
    query_text: Option<Node>,
    /// The work whose editions are wanted, if any are. It has none once its record is gone.
    work: Option<Option<u64>>,
    /// Each with its key.
    headings: Vec<(List, String)>,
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
        let mut limits = Limits {
            snapshot,
            query_text: (!exact.is_empty()).then(|| Node::joined(Operator::And, exact)),
            work: search.editions_of.map(|id| public_work(whole, id)),
            headings: Vec::new(),
            shelves: Vec::new(),
        };
        for (list, heading) in &search.filters {
            limits.headings.push((*list, list.key(availability::indexed(*list, heading))));
            if let Some(wants_empty) = availability::wants_empty_shelf(*list, heading) {
                limits.shelves.push((snapshot.empty_shelves(store)?, wants_empty));
            }
        }
        Ok(limits)
    }

    pub(super) fn are_none(&self) -> bool {
        self.query_text.is_none() && self.work.is_none() && self.headings.is_empty()
    }

    /// Those of the documents, or with `None` of all, that are within the limits. Deleted ones may be among them.
    pub(super) fn retain(&self, segment: usize, mut within: Option<Vec<DocId>>) -> Result<Vec<DocId>> {
        let segment = &self.snapshot.segments()[segment];
        if let Some(work) = self.work {
            within =
                Some(common(within, work.into_iter().flat_map(|work| segment.editions_of(work)).collect()));
        }
        for (list, key) in &self.headings {
            let headings = segment.list(*list);
            let heading =
                within.as_ref().is_none_or(|within| !within.is_empty()).then(|| headings.find(key)).flatten();
            within = Some(match (heading, within) {
                (None, _) => Vec::new(),
                (Some(heading), Some(mut few)) if headings.is_common_beside(heading, few.len()) => {
                    few.retain(|&document| headings.headings_of(document).any(|own| own == heading));
                    few
                }
                (Some(heading), within) => common(within, headings.documents(heading)),
            });
        }
        let mut documents = match &self.query_text {
            Some(node) => exec::evaluate(segment, node, within.as_deref())?,
            None => within.unwrap_or_else(|| (0..segment.document_limit()).collect()),
        };
        for (shelves, wants_empty) in &self.shelves {
            let id = segment.ids(documents.len());
            documents.retain(|&document| shelves.has(id(document)) == *wants_empty);
        }
        Ok(documents)
    }
}

fn common(within: Option<Vec<DocId>>, documents: Vec<DocId>) -> Vec<DocId> {
    within.map(|within| exec::intersection(&within, &documents)).unwrap_or(documents)
}
