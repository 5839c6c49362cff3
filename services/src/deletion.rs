//! Deletes records. Their last versions are kept, so a deletion can be undone.

use carrel_store::{Counts, RecordId, Store};

use crate::{Done, Result, finish};

/// Takes ids and not a request, so that exactly the records that the user agreed to are deleted.
pub fn delete(store: &Store, ids: &[RecordId], description: &str, now: &str) -> Result<Done> {
    let mut writer = store.start_load(now, description)?;
    let mut counts = Counts::default();
    for &id in ids {
        counts.count(writer.set(id, None)?);
    }
    finish(store, writer, counts)
}
