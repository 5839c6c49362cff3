//! Finds the documents that later changes have replaced or deleted.

use std::sync::Arc;

use carrel_store::{RecordId, Sequence};
use tantivy::query::{ConstScorer, EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::{DocId, DocSet, Score, SegmentReader, TERMINATED};

use crate::read::checked_directory::CheckedDirectory;
use crate::tables::Tables;

/// Matches each record's documents from before the change named with it.
///
/// tantivy applies a deletion to segments that are added after it, too. By id alone it would take the new version.
#[derive(Clone, Debug)]
pub(super) struct Superseded {
    pub changes: Arc<[(RecordId, Sequence)]>,
    pub directory: Option<CheckedDirectory>,
}

/// Falling, so that the last is the present one.
struct Documents(Vec<DocId>);

impl Query for Superseded {
    fn weight(&self, _: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        Ok(Box::new(self.clone()))
    }
}

impl Weight for Superseded {
    fn scorer(&self, reader: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        let (table, mut documents) = (Tables::open(reader, self.directory.as_ref())?.documents, Vec::new());
        for &(id, change) in self.changes.iter() {
            documents.extend(
                table.versions_of(id).filter(|&document| table.sequences.get(document as usize) < change),
            );
        }
        self.directory.iter().try_for_each(CheckedDirectory::unless_damaged)?;
        documents.sort_unstable_by(|one, other| other.cmp(one));
        documents.dedup();
        Ok(Box::new(ConstScorer::new(Documents(documents), boost)))
    }

    fn explain(&self, _: &SegmentReader, _: DocId) -> tantivy::Result<Explanation> {
        Err(tantivy::TantivyError::InvalidArgument("a deletion has no score".to_owned()))
    }
}

impl DocSet for Documents {
    fn advance(&mut self) -> DocId {
        self.0.pop();
        self.doc()
    }

    fn doc(&self) -> DocId {
        self.0.last().copied().unwrap_or(TERMINATED)
    }

    fn size_hint(&self) -> u32 {
        self.0.len() as u32
    }
}
