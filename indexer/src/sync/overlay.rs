//! Lets searches see edits that the index lacks, while a load or a rebuild keeps it locked.
//!
//! The edited records are indexed in memory, and their documents on disk are passed over. So an edit waits for no
//! other program's indexing.

use std::sync::Arc;

use carrel_store::{Backlog, ChangeSetId, RecordId, Sequence, Store, skip_damaged};
use tantivy::directory::RamDirectory;

use crate::mapping::document::DocumentBuilder;
use crate::write::{SegmentMaker, TablesPlugin};
use crate::{Result, Segment, Snapshot};

/// A change set of more changes is bulk work, and waits for the index.
pub(crate) const LARGEST_EDIT: usize = 200;

#[derive(Clone)]
pub(crate) struct Overlay {
    base: Arc<Snapshot>,
    /// `base` with the edits.
    pub snapshot: Arc<Snapshot>,
    /// The last change that was looked at.
    through: Sequence,
    running: Vec<ChangeSetId>,
    /// Whether bulk work has ended that `base` lacks.
    pub lacks_bulk_work: bool,
}

impl Overlay {
    pub(crate) fn of(base: &Arc<Snapshot>, store: &Store) -> Result<Overlay> {
        store.snapshot(|| {
            let through = store.last_sequence()?;
            let Backlog { edited: mut ids, has_bulk_work, running } =
                store.backlog_after(base.sequence(), LARGEST_EDIT)?;
            ids.sort_unstable();
            ids.dedup();
            let snapshot =
                if ids.is_empty() { Arc::clone(base) } else { Arc::new(with_records(base, store, &ids)?) };
            Ok(Overlay { base: Arc::clone(base), snapshot, through, running, lacks_bulk_work: has_bulk_work })
        })
    }

    /// Whether it knows of all work that has ended, of which the last change is `wanted`.
    pub(crate) fn is_current(&self, wanted: Sequence, store: &Store) -> Result<bool> {
        let mut is_current = self.through >= wanted;
        for &change_set in &self.running {
            is_current = is_current && !store.has_ended(change_set)?;
        }
        Ok(is_current)
    }

    pub(crate) fn is_over(&self, base: &Arc<Snapshot>) -> bool {
        Arc::ptr_eq(&self.base, base)
    }
}

/// `base`, with these records as they are now.
fn with_records(base: &Snapshot, store: &Store, ids: &[RecordId]) -> Result<Snapshot> {
    let (profile, mut builder) = (store.settings().profile, DocumentBuilder::new(store));
    let mut maker = SegmentMaker::new(profile, 1, base)?;
    builder.refresh()?;
    maker.add(|batch| {
        for &id in ids {
            if let Some(stored) =
                skip_damaged(store.record(id))?.flatten().filter(|own| own.file.is_searched())
            {
                builder.build(&stored, store.sequence_of(id)?, batch)?;
            }
        }
        Ok(())
    })?;
    let mut segments =
        base.segments.iter().map(|segment| segment.without(ids)).collect::<Result<Vec<_>, _>>()?;
    if let Some(segment) = maker.write(&TablesPlugin::new_index(profile, RamDirectory::create())?)? {
        segments.push(Segment::open(&segment, profile, None, None)?);
    }
    let mut snapshot = base.clone();
    snapshot.segments = segments;
    Ok(snapshot)
}
