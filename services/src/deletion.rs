//! Deletes records. Their last versions are kept, so a deletion can be undone.

use carrel_store::{Counts, RecordId, Stamp, Store};

use crate::{Done, Result, finish};

/// Takes ids and not a query, so that exactly the records that the user agreed to are deleted.
pub fn delete(store: &Store, ids: &[RecordId], description: &str, stamp: &Stamp) -> Result<Done> {
    let mut writer = store.start_change_set(stamp, description)?;
    let mut counts = Counts::default();
    for &id in ids {
        counts.count(writer.set(id, None)?);
    }
    finish(store, writer, counts)
}
