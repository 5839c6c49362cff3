//! What patrons search for most, and in vain. Only counts are kept: no address, time or session.

mod sql;

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use carrel_record::text::display::printable;
use carrel_store::Store;
use serde::Serialize;
use utoipa::ToSchema;

use crate::Result;

/// Words that are rarer than this may point to one person. The store has only their hash.
const FEWEST_SEARCHES: u64 = 3;
const LONGEST_WORDS: usize = 200;
const MOST_WAITING: usize = 10_000;
/// With more rows, the counts that are too low to report start again.
const MOST_ROWS: i64 = 500_000;

/// The counts that a server has not stored yet. So no search waits for a write.
#[derive(Default)]
pub struct Tally(Mutex<HashMap<String, [u64; 2]>>);

/// The report.
#[derive(Serialize, ToSchema)]
#[schema(as = SearchReport)]
pub struct Report {
    /// Whether searches are being counted.
    pub enabled: bool,
    /// The commonest first.
    pub commonest: Vec<Counted>,
    /// Those that had no complete match, the commonest first.
    pub found_nothing: Vec<Counted>,
}

/// One search of the report.
#[derive(Serialize, ToSchema)]
#[schema(as = CountedSearch)]
pub struct Counted {
    /// In small letters.
    pub words: String,
    /// How often.
    pub count: u64,
}

impl Tally {
    /// Counts one search, if the library has turned the report on.
    pub fn add(&self, store: &Store, typed: &str, has_found: bool) {
        // An e-mail address is somebody's, however often it is typed in the wrong box.
        if !store.settings().search.report || typed.contains('@') || typed.len() > LONGEST_WORDS {
            return;
        }
        let words = printable(typed).to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
        let mut waiting = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !words.is_empty() && waiting.len() < MOST_WAITING {
            let [searches, without_results] = waiting.entry(words).or_default();
            *searches += 1;
            *without_results += u64::from(!has_found);
        }
    }

    /// Whether there is nothing to store.
    pub fn is_empty(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).is_empty()
    }

    /// Adds the counts to the store's.
    pub fn store(&self, store: &Store) -> Result<()> {
        let transaction = store.sql().begin_write()?;
        let waiting = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        waiting.iter().try_for_each(|(words, &counts)| sql::add(store, words, counts))?;
        sql::trim(store)?;
        Ok(transaction.commit()?)
    }
}

/// Up to `limit` searches of each kind.
pub fn report(store: &Store, limit: u32) -> Result<Report> {
    Ok(Report {
        enabled: store.settings().search.report,
        commonest: sql::commonest(store, "searches", limit)?,
        found_nothing: sql::commonest(store, "without_results", limit)?,
    })
}

/// Starts the counts again.
pub fn clear(store: &Store) -> Result<()> {
    let transaction = store.sql().begin_write()?;
    sql::clear(store)?;
    Ok(transaction.commit()?)
}
