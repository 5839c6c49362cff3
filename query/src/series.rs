//! The titles of a series, in its own order.

use carrel_indexer::IndexField;
use carrel_record::bibliographic::dates::Years;
use carrel_record::bibliographic::series::{self, Series};
use carrel_store::RecordId;

use crate::criteria::{self, Index, Piece};
use crate::tree::{Edges, Node, Operator};
use crate::{Catalogue, Mistake, Query, Result, Title};

impl Query {
    /// The records that have the series' whole title as one of theirs, and its name if it has one.
    pub(crate) fn in_series(Series { title, name }: &Series) -> Result<Query, Mistake> {
        let [title, name] = [title, name].map(|text| text.replace('*', " "));
        let words = criteria::spellings(Piece { text: &title, is_quoted: true, at: 0 }, false)?;
        let by_name =
            criteria::criterion(Index::Author, &[Piece { text: &name, is_quoted: false, at: 0 }]).ok();
        let by_title = Node::Anchored { field: IndexField::Title, words, edges: Edges::BOTH };
        Ok(Query(Node::joined(Operator::And, [by_title].into_iter().chain(by_name))))
    }
}

impl Catalogue {
    /// Each with its numbering, by that and then by date. Every record must be read for this, so past `most` there is no answer.
    pub fn series_in_order(&self, wanted: &Series, most: usize) -> Result<Option<Vec<(RecordId, String)>>> {
        let found = self.find(&Query::in_series(wanted)?, None, most)?;
        if found.total > most {
            return Ok(None);
        }
        let mut members = Vec::new();
        for Title { stored, .. } in self.titles(found.ids)? {
            let record = &*stored.record.as_marc21();
            if let Some((_, numbering)) = series::of(record).into_iter().find(|(own, _)| own.is(wanted)) {
                members.push((stored.id, numbering, Years::of(record).map(|years| years.first)));
            }
        }
        members.sort_by_cached_key(|(id, numbering, year)| (series::order_of(numbering), *year, *id));
        Ok(Some(members.into_iter().map(|(id, numbering, _)| (id, numbering)).collect()))
    }
}
