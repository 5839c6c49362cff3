//! What holds a search besides its words: exact queries, years, headings and a work.

use std::sync::Arc;

use carrel_indexer::{EmptyShelves, IndexField, Segment, Snapshot};
use carrel_record::bibliographic::headings::List;
use carrel_record::bibliographic::levels;
use carrel_store::Store;
use tantivy::DocId;

use super::{Search, availability, public_work};
use crate::tree::{Node, Operator, Pattern};
use crate::{Result, exec};

pub(super) struct Limits<'a> {
    snapshot: &'a Snapshot,
    query_text: Option<Node>,
    /// The work whose editions are wanted, if any are. It has none once its record is gone.
    work: Option<Option<u64>>,
    /// A record must pass one filter of each group.
    groups: Vec<Vec<Filter>>,
    exclusions: Vec<Filter>,
    /// A record must pass the filter of each, or match its term of the vocabulary.
    broad_filters: Vec<(Filter, Node)>,
}

struct Filter {
    list: List,
    key: String,
    /// For a filter on availability, with whether it wants the empty shelves or the others.
    shelves: Option<(Arc<EmptyShelves>, bool)>,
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
        let filter = |(list, heading): &(List, String)| -> Result<Filter> {
            let shelves =
                |wants_empty: bool| snapshot.empty_shelves(store).map(|shelves| (shelves, wants_empty));
            Ok(Filter {
                list: *list,
                key: list.key(availability::indexed(*list, heading)),
                shelves: availability::wants_empty_shelf(*list, heading).map(shelves).transpose()?,
            })
        };
        let broad_filter = |own @ (list, heading): &(List, String)| -> Result<(Filter, Node)> {
            let term = levels::search_key(list.level().unwrap_or(0), heading);
            Ok((filter(own)?, Node::key(&[IndexField::VocabularyTerm], vec![Pattern::Exact(term)])))
        };
        let mut alternatives = search.alternatives.clone();
        alternatives.sort_by_key(|&(list, _)| list);
        let groups = search.filters.chunks(1).chain(alternatives.chunk_by(|one, next| one.0 == next.0));
        Ok(Limits {
            snapshot,
            query_text: (!exact.is_empty()).then(|| Node::joined(Operator::And, exact)),
            work: search.editions_of.map(|id| public_work(whole, id)),
            groups: groups.map(|group| group.iter().map(filter).collect()).collect::<Result<_>>()?,
            broad_filters: search.broad_filters.iter().map(broad_filter).collect::<Result<_>>()?,
            exclusions: search.exclusions.iter().map(filter).collect::<Result<_>>()?,
        })
    }

    pub(super) fn are_none(&self) -> bool {
        self.query_text.is_none()
            && self.work.is_none()
            && self.groups.is_empty()
            && self.exclusions.is_empty()
            && self.broad_filters.is_empty()
    }

    /// Those of the documents, or with `None` of all, that are within the limits. Deleted ones may be among them.
    pub(super) fn retain(&self, segment: usize, mut within: Option<Vec<DocId>>) -> Result<Vec<DocId>> {
        let segment = &self.snapshot.segments()[segment];
        if let Some(work) = self.work {
            let editions = work.into_iter().flat_map(|work| segment.editions_of(work)).collect();
            within = Some(common(within.as_deref(), editions));
        }
        for group in &self.groups {
            let passing = group.iter().map(|filter| filter.passing(segment, within.as_deref()));
            within = passing.reduce(exec::union);
        }
        for (filter, term) in &self.broad_filters {
            let narrower = exec::evaluate(segment, term, within.as_deref())?;
            within = Some(exec::union(filter.passing(segment, within.as_deref()), narrower));
        }
        let mut documents = match &self.query_text {
            Some(node) => exec::evaluate(segment, node, within.as_deref())?,
            None => within.unwrap_or_else(|| (0..segment.document_limit()).collect()),
        };
        for filter in &self.exclusions {
            documents = exec::difference(&documents, &filter.passing(segment, Some(&documents)));
        }
        Ok(documents)
    }
}

impl Filter {
    fn passing(&self, segment: &Segment, within: Option<&[DocId]>) -> Vec<DocId> {
        let mut documents = with_heading(segment, self.list, &self.key, within);
        if let Some((shelves, wants_empty)) = &self.shelves {
            let id = segment.ids(documents.len());
            documents.retain(|&document| shelves.has(id(document)) == *wants_empty);
        }
        documents
    }
}

/// Those of the documents, or with `None` of all, that have the heading with this key.
pub(super) fn with_heading(segment: &Segment, list: List, key: &str, within: Option<&[DocId]>) -> Vec<DocId> {
    let headings = segment.list(list);
    match (within.is_none_or(|within| !within.is_empty()).then(|| headings.find(key)).flatten(), within) {
        (None, _) => Vec::new(),
        (Some(heading), Some(few)) if headings.is_common_beside(heading, few.len()) => {
            let has_it = |&document: &DocId| headings.headings_of(document).any(|own| own == heading);
            few.iter().copied().filter(has_it).collect()
        }
        (Some(heading), within) => common(within, headings.documents(heading)),
    }
}

fn common(within: Option<&[DocId]>, documents: Vec<DocId>) -> Vec<DocId> {
    within.map(|within| exec::intersection(within, &documents)).unwrap_or(documents)
}
