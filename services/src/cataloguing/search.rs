//! The search box for staff: all three files, hidden records, and the indexes that patrons lack.

use carrel_query::{Catalogue, Changes, Hit, Query, Search};
use carrel_store::RecordFile;
use serde::Serialize;
use utoipa::ToSchema;

use crate::Result;

const MOST_OF_AN_INDEX: usize = 10;

/// One page of a staff search.
#[derive(Default, Serialize, ToSchema)]
#[schema(as = StaffResults)]
pub struct Results {
    /// How many records match.
    pub total: usize,
    /// The best first, each with its items.
    pub hits: Vec<Hit>,
    /// What was searched for in place of what was typed.
    #[serde(flatten)]
    pub changes: Changes,
    /// On the first page: each of the staff's own indexes that has the words, with its first records.
    pub in_staff_indexes: Vec<IndexHits>,
}

/// The records that have the words in one of the staff's own indexes.
#[derive(Serialize, ToSchema)]
pub struct IndexHits {
    /// What pages call the index.
    pub label: String,
    /// A FIND query for all of them.
    pub query: String,
    /// How many there are.
    pub total: usize,
    /// The first ten.
    pub hits: Vec<Hit>,
}

/// Whether the text starts with the word FIND.
pub fn is_find_query(text: &str) -> bool {
    text.split_once(' ').is_some_and(|(word, _)| word.eq_ignore_ascii_case("find"))
}

/// A text that starts with FIND is an exact query, if it can be read as one.
pub fn search(
    catalogue: &Catalogue,
    text: &str,
    file: Option<RecordFile>,
    offset: usize,
    limit: usize,
) -> Result<Results> {
    if let Some(query) = is_find_query(text).then(|| catalogue.parse(text).ok()).flatten() {
        let found = catalogue.find(&query, file, offset + limit)?;
        let hits = catalogue.hits_with_items(found.ids.get(offset..).unwrap_or_default())?;
        return Ok(Results { total: found.total, hits, ..Results::default() });
    }
    let in_staff_indexes = if offset == 0 { in_staff_indexes(catalogue, text, file)? } else { Vec::new() };
    let search = Search {
        words: text.to_owned(),
        queries: file.map(Query::in_file).into_iter().collect(),
        is_as_typed: !in_staff_indexes.is_empty(),
        takes_partial_matches: in_staff_indexes.is_empty(),
        is_for_staff: true,
        offset,
        limit,
        ..Search::default()
    };
    let results = catalogue.search(&search)?;
    let hits = catalogue.ranked_hits(results.hits, false)?;
    Ok(Results { total: results.total, hits, changes: results.changes, in_staff_indexes })
}

fn in_staff_indexes(catalogue: &Catalogue, text: &str, file: Option<RecordFile>) -> Result<Vec<IndexHits>> {
    let (words, mut all) = (text.replace(['"', '“', '”', '*'], " "), Vec::new());
    let indexes = catalogue
        .profile()
        .indexes
        .iter()
        .filter(|index| index.find && (index.private || index.name == "BARCODE"));
    for index in indexes {
        let text = format!("FIND {} \"{}\"", index.name, words.trim());
        // Most of these indexes take only some values, such as a date or a stage.
        let Ok(query) = catalogue.parse(&text) else { continue };
        let found = catalogue.find(&query, file, MOST_OF_AN_INDEX)?;
        if found.total > 0 {
            let hits = catalogue.hits_with_items(&found.ids)?;
            all.push(IndexHits { label: index.label.clone(), query: text, total: found.total, hits });
        }
    }
    Ok(all)
}
