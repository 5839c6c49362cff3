//! A result that stays as it was found, and its order.

use std::sync::Arc;

use carrel_indexer::{Segment, Snapshot};
use carrel_record::bibliographic::headings::List;
use carrel_store::{RecordFile, RecordId, Sequence};
use tantivy::DocId;

use super::access::{Access, TITLE};
use super::{Problem, ProtocolError, ProtocolQuery};
use crate::criteria::Index;
use crate::tree::Node;
use crate::{Catalogue, Query, Result, Search, exec};

const MAX_SORT_KEYS: usize = 4;
/// Beyond these, records follow in the order of their ids.
const MOST_RANKED: usize = 1_000;

/// The ids that a query found, in their order.
#[derive(Clone, Default)]
pub struct ResultSet {
    /// Sorted.
    members: Arc<[RecordId]>,
    /// Where it is another than by id.
    order: Option<Arc<[RecordId]>>,
    sequence: Sequence,
}

/// What a result can be sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortField {
    /// The record's heading in this list.
    Filed(List),
    /// The year of publication.
    Date,
    /// Carrel's id.
    Id,
}

/// One key of a sort, with its direction.
#[derive(Clone, Copy, Debug)]
pub struct SortKey {
    /// What is compared.
    pub field: SortField,
    pub(crate) is_descending: bool,
    pub(crate) has_missing_first: bool,
}

impl ResultSet {
    /// In the set's order.
    pub fn ids(&self) -> &[RecordId] {
        self.order.as_ref().unwrap_or(&self.members)
    }

    /// The last change that the search saw, or 0 for a union.
    pub fn sequence(&self) -> Sequence {
        self.sequence
    }

    /// The records that are in any of the sets.
    pub fn union<'a>(sets: impl IntoIterator<Item = &'a ResultSet>) -> ResultSet {
        let mut ids = Vec::new();
        for set in sets {
            ids.extend_from_slice(&set.members);
            ids.sort();
            ids.dedup();
        }
        ResultSet { members: ids.into(), ..ResultSet::default() }
    }

    pub(super) fn node(&self) -> Node {
        Node::Ids(Arc::clone(&self.members))
    }

    /// These, and then the other members.
    fn starting_with(self, mut first: Vec<RecordId>) -> ResultSet {
        let mut placed = first.clone();
        placed.sort_unstable();
        first.extend(self.members.iter().filter(|id| placed.binary_search(id).is_err()));
        ResultSet { order: Some(first.into()), ..self }
    }
}

impl SortField {
    pub(super) fn of(access: Access) -> Option<SortField> {
        let Access::Find(index) = access else { return None };
        match index {
            _ if index == TITLE => Some(SortField::Filed(List::Title)),
            Index::Author | Index::PersonalName => Some(SortField::Filed(List::Author)),
            Index::CallNumber => Some(SortField::Filed(List::Shelf)),
            Index::Date => Some(SortField::Date),
            Index::Id => Some(SortField::Id),
            _ => None,
        }
    }
}

impl Catalogue {
    /// Every record that a query finds, in one file or in all that may be searched.
    pub fn every_hit(&self, query: &Query, file: Option<RecordFile>) -> Result<ResultSet> {
        let node = self.limited(query.0.clone(), file);
        self.with_snapshot(|snapshot| {
            let mut ids = Vec::new();
            for segment in snapshot.segments() {
                let documents = living(segment, &node)?;
                ids.extend(documents.iter().copied().map(segment.ids(documents.len())));
            }
            // Each segment's are mostly in order already, which this sort makes use of.
            ids.sort();
            Ok(ResultSet { members: ids.into(), order: None, sequence: snapshot.sequence() })
        })
    }

    /// Runs the query, and sorts as it asks.
    pub fn result_set(
        &self,
        query: ProtocolQuery,
        file: Option<RecordFile>,
    ) -> Result<ResultSet, ProtocolError> {
        let set = self.every_hit(&Query(query.node), file)?;
        if !query.order.is_empty() {
            return self.sorted(set, &query.order, file);
        }
        if query.ranked_by.is_empty() || file == Some(RecordFile::Copy) {
            return Ok(set);
        }
        let ranked_by = query.ranked_by.into_iter().map(|words| ("ANY".to_owned(), words)).collect();
        let search =
            Search { ranked_by, queries: vec![Query(set.node())], limit: MOST_RANKED, ..Search::default() };
        Ok(set.starting_with(self.search(&search)?.ids()))
    }

    /// `file` is the one that the set was found in. Records deleted since then come last.
    pub fn sorted(
        &self,
        set: ResultSet,
        keys: &[SortKey],
        file: Option<RecordFile>,
    ) -> Result<ResultSet, ProtocolError> {
        if keys.len() > MAX_SORT_KEYS {
            return Err(Problem::TOO_MANY_SORT_KEYS.with(MAX_SORT_KEYS).into());
        }
        if file == Some(RecordFile::Copy) && keys.iter().any(|key| matches!(key.field, SortField::Filed(_))) {
            return Err(Problem::SORT_INDEX.with("copy is sorted only by date or id").into());
        }
        let mut rows = self.with_snapshot(|snapshot| -> Result<_> {
            let mut documents = Vec::new();
            for (number, segment) in snapshot.segments().iter().enumerate() {
                documents
                    .extend(living(segment, &set.node())?.into_iter().map(|document| (number, document)));
            }
            let row = |&(segment, document): &(usize, DocId)| {
                ([0; MAX_SORT_KEYS], snapshot.segments()[segment].id(document))
            };
            let mut rows: Vec<_> = documents.iter().map(row).collect();
            for (place, key) in keys.iter().enumerate() {
                rows.iter_mut()
                    .zip(key.ranks(snapshot, &documents))
                    .for_each(|((ranks, _), rank)| ranks[place] = rank);
            }
            Ok(rows)
        })?;
        rows.sort_unstable();
        Ok(set.starting_with(rows.into_iter().map(|(_, id)| id).collect()))
    }
}

pub(super) fn living(segment: &Segment, node: &Node) -> Result<Vec<DocId>> {
    let mut documents = exec::evaluate(segment, node, None)?;
    segment.drop_deleted(&mut documents);
    Ok(documents)
}

impl SortKey {
    /// Each document comes with its segment.
    fn ranks(&self, snapshot: &Snapshot, documents: &[(usize, DocId)]) -> impl Iterator<Item = i64> {
        let (segments, all) = (snapshot.segments(), documents.iter());
        let values: Vec<Option<i64>> = match self.field {
            SortField::Filed(list) => snapshot
                .lexicon(list)
                .sort_ranks(documents)
                .into_iter()
                .map(|rank| rank.map(i64::from))
                .collect(),
            SortField::Date => all
                .map(|&(segment, document)| {
                    Some(segments[segment].years(0)(document).0.into()).filter(|&year| year > 0)
                })
                .collect(),
            SortField::Id => {
                all.map(|&(segment, document)| Some(segments[segment].id(document).cast_signed())).collect()
            }
        };
        let missing = if self.has_missing_first { i64::MIN } else { i64::MAX };
        values
            .into_iter()
            .map(move |value| value.map_or(missing, |value| if self.is_descending { -value } else { value }))
    }
}
