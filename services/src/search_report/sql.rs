//! The SQL of the counts of searches.

use carrel_store::{Store, params};
use xxhash_rust::xxh3::xxh3_64;

use super::{Counted, FEWEST_SEARCHES, MOST_ROWS};
use crate::Result;

pub(super) fn add(store: &Store, words: &str, [searches, without_results]: [u64; 2]) -> Result<()> {
    let digest = xxh3_64(words.as_bytes()).cast_signed();
    let sql = "INSERT INTO search_counts (digest, searches, without_results) VALUES ($1, $2, $3) ON CONFLICT (digest)
               DO UPDATE SET searches = search_counts.searches + $2, without_results = search_counts.without_results + $3";
    store.sql().execute(sql, params![digest, searches, without_results])?;
    let sql = "UPDATE search_counts SET words = $1 WHERE digest = $2 AND searches >= $3 AND words IS NULL";
    Ok(store.sql().execute(sql, params![words, digest, FEWEST_SEARCHES]).map(drop)?)
}

pub(super) fn trim(store: &Store) -> Result<()> {
    if store.sql().integer("SELECT count(*) FROM search_counts", &[])? > MOST_ROWS {
        store.sql().execute("DELETE FROM search_counts WHERE words IS NULL", &[])?;
    }
    Ok(())
}

pub(super) fn commonest(store: &Store, column: &'static str, limit: u32) -> Result<Vec<Counted>> {
    let sql = format!(
        "SELECT words, {column} FROM search_counts WHERE {column} >= $1 ORDER BY {column} DESC, words LIMIT $2"
    );
    Ok(store.sql().all(&sql, params![FEWEST_SEARCHES, u64::from(limit)], |row| {
        Ok(Counted { words: row.get(0)?, count: row.get(1)? })
    })?)
}

pub(super) fn clear(store: &Store) -> Result<()> {
    store.sql().execute("DELETE FROM search_counts", &[])?;
    Ok(store.erase_later(&["search_counts"])?)
}
