//! A store with its index, ready to answer.

use std::path::Path;
use std::sync::Arc;

use carrel_indexer::{IndexField, SearchIndex};
use carrel_record::copies::{self, Copy};
use carrel_record::dates::Years;
use carrel_record::description;
use carrel_store::{RecordFile, RecordId, Store, StoredRecord};
use serde::Serialize;

use crate::tree::{Node, Operator, Pattern};
use crate::{Query, Result, run};

pub struct Catalogue {
    store: Store,
    index: Arc<SearchIndex>,
}

#[derive(Debug, Default)]
pub struct Found {
    pub total: usize,
    /// As many as were asked for, in card-number order.
    pub ids: Vec<RecordId>,
}

/// A record in brief, as the JSON of every search gives it.
#[derive(Debug, Serialize)]
pub struct Hit {
    pub id: RecordId,
    pub file: &'static str,
    pub control_number: Option<String>,
    pub title: String,
    pub author: Option<String>,
    pub date: Option<String>,
    /// Only where they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub copies: Option<Vec<Copy>>,
}

impl Catalogue {
    /// A folder without a store gives an empty catalogue, and is left as it is.
    pub fn open(folder: &Path) -> Result<Catalogue> {
        Ok(Catalogue { store: Store::open(folder)?, index: Arc::default() })
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The number of records that can be found, in all three files.
    pub fn size(&self) -> Result<u64> {
        Ok(self.index.snapshot(&self.store)?.record_count())
    }

    /// Searches one file, or with `None` all three.
    pub fn find(&self, query: &Query, file: Option<RecordFile>, limit: usize) -> Result<Found> {
        self.find_chain(vec![&(Operator::And, query.0.clone())], file, limit)
    }

    pub(crate) fn find_chain(
        &self,
        links: Vec<&(Operator, Node)>,
        file: Option<RecordFile>,
        limit: usize,
    ) -> Result<Found> {
        let in_file = file.map(|file| {
            (Operator::And, Node::key(&[IndexField::File], vec![Pattern::Exact(file.name().to_owned())]))
        });
        let links: Vec<&(Operator, Node)> = links.into_iter().chain(&in_file).collect();
        let (total, ids) = run::count_and_first(&*self.index.snapshot(&self.store)?, &links, limit)?;
        Ok(Found { total, ids })
    }

    /// Leaves out a record that has been deleted since it was found.
    pub fn hits(&self, ids: &[RecordId]) -> Result<Vec<Hit>> {
        self.each_stored(ids, |stored| Ok(Hit::of(stored)))
    }

    pub fn hits_with_copies(&self, ids: &[RecordId]) -> Result<Vec<Hit>> {
        self.each_stored(ids, |stored| Ok(Hit { copies: Some(self.copies(stored)?), ..Hit::of(stored) }))
    }

    /// The record's labelled entry, with its terms on the subject levels and its copies.
    pub fn entry(&self, stored: &StoredRecord) -> Result<Vec<(String, String)>> {
        let described =
            description::entry(&stored.record).into_iter().map(|(label, text)| (label.to_owned(), text));
        let subjects =
            self.store.vocabulary(self.store.vocabulary_version()?)?.subjects_of(&stored.record.as_marc21());
        let levels = subjects
            .keywords
            .into_iter()
            .map(|(level, keyword)| (format!("Level {level}"), description::printable(&keyword)));
        let copy_line = |Copy { location, call_number, barcode }| {
            let parts: Vec<String> =
                [location, call_number, barcode].into_iter().filter(|part| !part.is_empty()).collect();
            ("Copy".to_owned(), parts.join(" | "))
        };
        Ok(described.chain(levels).chain(self.copies(stored)?.into_iter().map(copy_line)).collect())
    }

    fn copies(&self, stored: &StoredRecord) -> Result<Vec<Copy>> {
        Ok(copies::of(
            &stored.record.as_marc21(),
            &self.store.holdings_of(stored)?,
            &self.store.settings().copies,
        ))
    }

    fn each_stored(&self, ids: &[RecordId], hit: impl Fn(&StoredRecord) -> Result<Hit>) -> Result<Vec<Hit>> {
        self.store.snapshot(|| {
            ids.iter()
                .filter_map(|&id| self.store.record(id).transpose())
                .map(|stored| hit(&stored?))
                .collect()
        })
    }
}

impl Hit {
    fn of(StoredRecord { id, file, record }: &StoredRecord) -> Hit {
        Hit {
            id: *id,
            file: file.name(),
            control_number: record.control_number().map(str::to_owned),
            title: description::title(record),
            author: description::author(record),
            date: Years::of(&record.as_marc21()).map(|years| years.to_string()),
            copies: None,
        }
    }
}
