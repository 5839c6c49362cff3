//! What a search would have reported lately, had it been standing.

use carrel_query::{Catalogue, SavedQuery, Search, Sort};
use carrel_store::RecordId;

use crate::Result;

/// How far a preview looks back.
pub const PREVIEW_DAYS: u16 = 30;
const SECONDS_IN_A_DAY: i64 = 24 * 60 * 60;

/// Up to `limit` of the matches that were added in those days, the latest first.
pub fn preview(catalogue: &Catalogue, query: &SavedQuery, limit: usize) -> Result<Vec<RecordId>> {
    let search =
        Search { sort: Sort::Newest, is_as_typed: true, limit, ..query.search(catalogue.profile())? };
    // The store dates its changes by the real clock.
    let since = jiff::Timestamp::now().as_second() - i64::from(PREVIEW_DAYS) * SECONDS_IN_A_DAY;
    let mut ids = Vec::new();
    for id in catalogue.search(&search)?.ids() {
        ids.extend((catalogue.store().time_added(id)? >= since).then_some(id));
    }
    Ok(ids)
}
