//! Finds the documents that later changes have replaced or deleted.

use std::sync::Arc;

use carrel_store::{RecordId, Sequence};
use tantivy::query::{ConstScorer, EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, Score, SegmentReader, TERMINATED, Term};

use crate::mapping::schema::NumberField;

/// Matches each record's documents from before the change named with it.
///
/// tantivy applies a deletion to segments that are added after it, too. By id alone it would take the new version.
#[derive(Clone, Debug)]
pub(super) struct Superseded(pub Arc<[(RecordId, Sequence)]>);

/// Falling, so that the last is the present one.
struct Documents(Vec<DocId>);

impl Query for Superseded {
    fn weight(&self, _: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        Ok(Box::new(self.clone()))
    }
}

impl Weight for Superseded {
    fn scorer(&self, reader: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        let field = NumberField::Id.field();
        let (ids, sequences) =
            (reader.inverted_index(field)?, reader.fast_fields().u64(NumberField::Sequence.name())?);
        let mut documents = Vec::new();
        for &(id, change) in self.0.iter() {
            let term = Term::from_field_u64(field, id);
            let Some(mut postings) = ids.read_postings(&term, IndexRecordOption::Basic)? else { continue };
            while postings.doc() != TERMINATED {
                if sequences.first(postings.doc()).is_some_and(|own| own < change) {
                    documents.push(postings.doc());
                }
                postings.advance();
            }
        }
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
