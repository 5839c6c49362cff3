//! When a new version or a new synonym makes a kept search match more, the old records that it gains are not news.

use carrel_query::{Recent, Search};
use carrel_store::{RecordId, Store};

use super::Standing;
use crate::Result;

/// The sorted ids to count as known without reporting them. A record that was added since the last run is reported as
/// ever, and so is an older one that has come to have the words as they were typed.
pub(super) fn gained(
    store: &Store,
    standing: &Standing,
    search: Search,
    recent: &Recent<'_>,
) -> Result<Vec<RecordId>> {
    let has_headings =
        [&search.filters, &search.alternatives, &search.exclusions].iter().any(|own| !own.is_empty());
    if search.words.is_empty() && !has_headings && search.editions_of.is_none() {
        return Ok(Vec::new());
    }
    let first_new = store.first_added_after(standing.checked_through)?.unwrap_or(RecordId::MAX);
    let mut ids = recent.all_matching(&search, standing.staff)?;
    let plain = recent.matching_plainly(search, standing.staff, standing.checked_through)?;
    ids.retain(|id| *id < first_new && plain.binary_search(id).is_err());
    Ok(ids)
}
