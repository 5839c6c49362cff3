//! Which documents have no item on the shelf. That changes with every loan, so it is read from the store, by its differences.

use std::sync::{Arc, PoisonError};

use carrel_store::Store;
use tantivy::DocId;

use crate::{Result, Snapshot};

/// The documents whose items are all off the shelf.
#[derive(Clone, Default)]
pub struct EmptyShelves {
    version: u64,
    /// By segment and document. There are none until a shelf has been empty.
    marks: Vec<Vec<bool>>,
}

impl EmptyShelves {
    /// Whether there is any such document.
    pub fn any(&self) -> bool {
        !self.marks.is_empty()
    }

    /// Whether this is one.
    #[inline]
    pub fn has(&self, segment: usize, document: DocId) -> bool {
        self.marks.get(segment).is_some_and(|marks| marks[document as usize])
    }
}

impl Snapshot {
    /// True of the store now, and not only of this snapshot's moment.
    pub fn empty_shelves(&self, store: &Store) -> Result<Arc<EmptyShelves>> {
        let mut known = self.empty_shelves.lock().unwrap_or_else(PoisonError::into_inner);
        let is_new = known.version == 0;
        for (id, is_empty, version) in store.shelves_since(known.version)? {
            let shelves = Arc::make_mut(&mut known);
            if shelves.marks.is_empty() {
                shelves.marks = self
                    .segments()
                    .iter()
                    .map(|segment| vec![false; segment.document_limit() as usize])
                    .collect();
            }
            for (segment, marks) in
                self.segments().iter().zip(&mut shelves.marks).filter(|_| is_empty || !is_new)
            {
                segment
                    .documents_with_id(id)?
                    .into_iter()
                    .for_each(|document| marks[document as usize] = is_empty);
            }
            shelves.version = version;
        }
        Ok(Arc::clone(&known))
    }
}
