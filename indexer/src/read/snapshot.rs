//! The index as searches read it.

use std::sync::{Arc, Mutex};

use carrel_config::Profile;
use carrel_record::bibliographic::headings::List;
use carrel_store::Sequence;
use tantivy::directory::{Directory, META_LOCK};
use tantivy::{DocId, Index, TantivyError};

use crate::read::checked_directory::CheckedDirectory;
use crate::{EmptyShelves, Lexicon, Result, Segment, WorkNumber};

/// The index at one commit. It does not change, whatever is written afterwards.
#[derive(Clone, Default)]
pub struct Snapshot {
    pub(crate) segments: Vec<Segment>,
    /// Which store and settings it is of.
    pub(crate) basis: String,
    sequence: Sequence,
    /// Of that change.
    pub(crate) mark: String,
    pub(crate) directory: Option<CheckedDirectory>,
    /// Shared with the snapshots before and after it.
    pub(crate) empty_shelves: Arc<Mutex<Arc<EmptyShelves>>>,
}

impl Snapshot {
    /// Opens only the files that `earlier` does not have open.
    pub(crate) fn of(
        index: &Index,
        directory: Option<&CheckedDirectory>,
        sequence: Sequence,
        profile: &'static Profile,
        earlier: Option<&Snapshot>,
    ) -> Result<Snapshot> {
        // A writer removes no file while this is held.
        let _lock = index.directory().acquire_lock(&META_LOCK).map_err(TantivyError::from)?;
        let open = |segment: &tantivy::Segment| {
            let mut known = earlier.iter().flat_map(|earlier| &earlier.segments);
            Segment::open(segment, profile, directory, known.find(|own| own.segment_id() == segment.id()))
        };
        let segments = index.searchable_segments()?.iter().map(open).collect::<Result<_>>()?;
        if let Some((directory, earlier)) =
            directory.zip(earlier.and_then(|earlier| earlier.directory.as_ref()))
        {
            directory.watch_files_of(earlier);
        }
        let empty_shelves = earlier.map(|earlier| Arc::clone(&earlier.empty_shelves)).unwrap_or_default();
        Ok(Snapshot {
            segments,
            sequence,
            directory: directory.cloned(),
            empty_shelves,
            ..Snapshot::default()
        })
    }

    /// Each machine merges its segments at its own times, and all of them must rank alike.
    pub(crate) fn count_exactly(&mut self) {
        self.segments.iter_mut().for_each(|segment| segment.counts_exactly = true);
    }

    /// The same, with hidden records and `copy` as public as the others. They have no headings, and so no facets.
    pub fn showing_all(&self) -> Snapshot {
        let mut snapshot = self.clone();
        snapshot.segments.iter_mut().for_each(|segment| segment.shows_all = true);
        snapshot
    }

    /// The headings of one list in all segments.
    pub fn lexicon(&self, list: List) -> Lexicon<'_> {
        Lexicon::of(&self.segments, list)
    }

    /// Above the number of every work.
    pub fn work_limit(&self) -> WorkNumber {
        self.segments.iter().map(|segment| segment.documents().work_limit).max().unwrap_or(0)
    }

    /// Whether a read has failed its checksum. What has been worked out from this snapshot is then not to be trusted.
    pub fn is_damaged(&self) -> bool {
        self.directory.as_ref().is_some_and(CheckedDirectory::is_damaged)
    }

    /// In tantivy's order.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// Less the deleted ones.
    pub fn record_count(&self) -> u64 {
        self.segments.iter().map(|segment| u64::from(segment.living_count())).sum()
    }

    /// The segments with records changed after `after`, and in each those records with their last changes.
    pub fn changed_after(&self, after: Sequence) -> (Snapshot, Vec<Vec<(DocId, Sequence)>>) {
        let changed = |segment: &Segment| {
            let all = (0..).zip(segment.documents().sequences.iter());
            let later = all.filter(|&(document, sequence)| sequence > after && segment.is_alive(document));
            (segment.clone(), later.collect::<Vec<_>>())
        };
        let later = self.segments.iter().filter(|segment| segment.documents().last_sequence > after);
        let (segments, documents) = later.map(changed).unzip();
        (Snapshot { segments, ..self.clone() }, documents)
    }

    /// It holds every change up to this one, and may hold some later edits.
    pub fn sequence(&self) -> Sequence {
        self.sequence
    }
}
