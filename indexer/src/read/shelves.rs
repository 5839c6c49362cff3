//! Which records have no item on the shelf. That changes with every loan, so it is read from the store, by its differences.

use std::sync::{Arc, PoisonError};

use carrel_store::{RecordId, Store};

use crate::{Result, Snapshot};

/// The records whose items are all off the shelf.
#[derive(Clone, Default)]
pub struct EmptyShelves {
    version: u64,
    /// A bit for each id. There are none until a shelf has been empty.
    marks: Vec<u64>,
}

impl EmptyShelves {
    /// Whether there may be any such record.
    pub fn any(&self) -> bool {
        !self.marks.is_empty()
    }

    /// Whether this is one.
    #[inline]
    pub fn has(&self, id: RecordId) -> bool {
        self.marks.get(id as usize / 64).is_some_and(|word| word >> (id % 64) & 1 == 1)
    }
}

impl Snapshot {
    /// True of the store now, and not only of this snapshot's moment.
    pub fn empty_shelves(&self, store: &Store) -> Result<Arc<EmptyShelves>> {
        let mut known = self.empty_shelves.lock().unwrap_or_else(PoisonError::into_inner);
        let changes = store.shelves_since(known.version)?;
        // The store's pages have no checksums, and a damaged id must not size the bitmap.
        let last_id = if changes.is_empty() { 0 } else { store.last_sequence()? };
        for (id, is_empty, version) in changes.into_iter().filter(|&(id, ..)| id <= last_id) {
            let (shelves, word) = (Arc::make_mut(&mut known), id as usize / 64);
            shelves.marks.resize(shelves.marks.len().max(word + 1), 0);
            shelves.marks[word] = shelves.marks[word] & !(1 << (id % 64)) | u64::from(is_empty) << (id % 64);
            shelves.version = version;
        }
        Ok(Arc::clone(&known))
    }

    /// After a failover, the database may lack loans that were known.
    pub(crate) fn forget_shelves(&self) {
        *self.empty_shelves.lock().unwrap_or_else(PoisonError::into_inner) = Arc::default();
    }
}
