//! Brings the index level with the change log. This is the only code that writes to the index.

use std::num::NonZero;
use std::time::{Duration, Instant};

use carrel_store::{Sequence, Store, StoreError, supervision};
use tantivy::indexer::LogMergePolicy;
use tantivy::{Index, IndexWriter};

use crate::mapping::document::DocumentBuilder;
use crate::sync::folder::{Commit, IndexFolder, WriteLock};
use crate::sync::overlay::LARGEST_EDIT;
use crate::write::SegmentMaker;
use crate::{IndexError, Result, Snapshot};

const MOST_THREADS: usize = 4;
const FEWEST_CHANGES_TO_SHARE: Sequence = 200;
/// A segment is written when it takes this much. It should be large enough to need no merge, which adds a
/// quarter to the work of a load.
const MEMORY_BUDGET: usize = 450 << 20;
/// The least that tantivy's writer accepts. It uses none: it is handed whole segments.
const WRITER_MEMORY: usize = 15_000_000;
/// Changes are read in steps, since a long read would keep the store's log file from being emptied.
pub(crate) const CHANGES_AT_A_TIME: Sequence = 2_000;
/// Ends a step of very long records early. An ordinary one has a tenth of this.
const MOST_TEXT_IN_A_STEP: usize = 32 << 20;
/// During a long load, other loads wait this long at most to see their own writes.
const COMMIT_INTERVAL: Duration = Duration::from_secs(10);
/// Larger segments are merged only to drop deleted records. So the work for a record does not grow
/// with the catalogue, and no writer waits for a merge of millions.
const LARGEST_TO_MERGE: usize = 120_000;
/// After edits, so many segments of about one size are merged. Each costs every search a little. A load lets twice as many stand.
const SEGMENTS_TO_MERGE: usize = 4;
/// Segments of up to this many records count as of one size.
const SMALLEST_TIER: u32 = 64;
const DELETED_SHARE_TO_MERGE: f32 = 0.3;
pub(crate) const LOCK_POLL: Duration = Duration::from_millis(10);

pub(crate) struct Follower<'a> {
    folder: &'a IndexFolder,
    store: &'a Store,
    writer: IndexWriter,
    maker: SegmentMaker,
    builder: DocumentBuilder<'a>,
    /// The last change handed to the maker.
    sequence: Sequence,
    /// `None` in a rebuild, which is of no use to a search until it is whole.
    last_commit: Option<Instant>,
    _lock: WriteLock,
}

/// Why a step ends before its last change.
enum Stop {
    /// With this change.
    Full(Sequence),
    Failed(IndexError),
}

impl From<StoreError> for Stop {
    fn from(error: StoreError) -> Stop {
        Stop::Failed(error.into())
    }
}

impl<'a> Follower<'a> {
    /// Takes up the index where it stopped, or starts a new one if it cannot be trusted.
    pub(crate) fn resume(folder: &'a IndexFolder, store: &'a Store, lock: WriteLock) -> Result<Follower<'a>> {
        let usable = usable_index(folder, store)?;
        let is_new = usable.is_none();
        let (index, held) = usable.map_or_else(|| folder.create(&lock), Ok)?;
        Follower::new(folder, store, lock, &index, &held, is_new)
    }

    /// With `is_new`, it starts from the first change, and `held` has no segments.
    fn new(
        folder: &'a IndexFolder,
        store: &'a Store,
        lock: WriteLock,
        index: &Index,
        held: &Snapshot,
        is_new: bool,
    ) -> Result<Follower<'a>> {
        let sequence = if is_new { 0 } else { held.sequence() };
        let is_short = store.last_sequence()?.saturating_sub(sequence) < FEWEST_CHANGES_TO_SHARE;
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
        let threads = if is_short { 1 } else { cores.min(MOST_THREADS) };
        let writer = index.writer_with_num_threads(1, WRITER_MEMORY)?;
        let mut merging = LogMergePolicy::default();
        merging.set_min_layer_size(SMALLEST_TIER);
        merging.set_level_log_size((SEGMENTS_TO_MERGE as f64).log2());
        merging.set_min_num_segments(if is_short { SEGMENTS_TO_MERGE } else { 2 * SEGMENTS_TO_MERGE });
        merging.set_max_docs_before_merge(LARGEST_TO_MERGE);
        merging.set_del_docs_ratio_before_merge(DELETED_SHARE_TO_MERGE);
        writer.set_merge_policy(Box::new(merging));
        // A writer that was killed may have left a file under a name that this one will need.
        writer.garbage_collect_files().wait()?;
        let last_commit = (!is_new).then(Instant::now);
        Ok(Follower {
            folder,
            store,
            writer,
            maker: SegmentMaker::new(folder.profile, threads, held)?,
            builder: DocumentBuilder::new(store),
            sequence,
            last_commit,
            _lock: lock,
        })
    }

    /// Takes in every change that the store has committed, and reports each step's last.
    ///
    /// A change that was overtaken is skipped, so this ends only with a step that saw no later one.
    pub(crate) fn advance(&mut self, report: &dyn Fn(Sequence)) -> Result<()> {
        loop {
            let is_level = self.store.snapshot(|| self.step())?;
            report(self.sequence);
            if self.last_commit.is_some_and(|time| time.elapsed() > COMMIT_INTERVAL) {
                self.commit()?;
            } else if self.maker.memory() > MEMORY_BUDGET {
                self.maker.flush(&self.writer)?;
            }
            if is_level {
                return Ok(());
            }
            self.store.sql().empty_cache()?;
        }
    }

    /// Within one snapshot of the store. Returns whether it got to the end of the log.
    fn step(&mut self) -> Result<bool> {
        let last = self.store.last_sequence()?;
        let through = last.clamp(self.sequence, self.sequence + CHANGES_AT_A_TIME);
        self.builder.refresh()?;
        self.sequence = self.maker.add(|batch| {
            let outcome = self.store.each_change(self.sequence, through, |change| {
                if !change.is_first {
                    batch.supersede(change.record_id, change.sequence);
                }
                if let Some(stored) = change.record.filter(|stored| stored.file.is_searched()) {
                    self.builder.build(&stored, change.sequence, batch).map_err(Stop::Failed)?;
                }
                if batch.text_bytes() > MOST_TEXT_IN_A_STEP {
                    Err(Stop::Full(change.sequence))
                } else {
                    Ok(())
                }
            });
            match outcome {
                Ok(()) => Ok(through),
                Err(Stop::Full(reached)) => Ok(reached),
                Err(Stop::Failed(error)) => Err(error),
            }
        })?;
        Ok(self.sequence >= last)
    }

    fn commit(&mut self) -> Result<()> {
        self.maker.flush(&self.writer)?;
        // A plain commit would clear the payload.
        let mut commit = self.writer.prepare_commit()?;
        commit.set_payload(&self.folder.payload(self.sequence, self.store.mark_of(self.sequence)?));
        commit.commit()?;
        self.last_commit = Some(Instant::now());
        Ok(())
    }

    /// Takes in what is left, makes it durable and frees the index for other writers.
    pub(crate) fn finish(mut self, report: &dyn Fn(Sequence)) -> Result<()> {
        self.advance(report)?;
        self.commit()?;
        Ok(self.writer.wait_merging_threads()?)
    }
}

fn usable_index(folder: &IndexFolder, store: &Store) -> Result<Option<(Index, Snapshot)>> {
    let Some(Commit { index, directory, sequence, .. }) = folder.open(store)? else { return Ok(None) };
    Ok(Snapshot::of(&index, Some(&directory), sequence, folder.profile, None).ok().map(|held| (index, held)))
}

/// Returns when the index holds every change up to `wanted`, by this program's work or another's.
pub(crate) fn reach(store: &Store, wanted: Sequence, report: &dyn Fn(Sequence)) -> Result<()> {
    let Some(folder) = IndexFolder::of(store)? else { return Ok(()) };
    while usable_index(&folder, store)?.is_none_or(|(_, held)| held.sequence() < wanted) {
        // Otherwise two programs would each build the index by their own settings, in turn.
        if let Some(store) = store.reopened_if_outdated()? {
            return reach(&store, wanted, report);
        }
        match folder.try_lock()? {
            Some(lock) => return Follower::resume(&folder, store, lock)?.finish(report),
            None => supervision::wait(LOCK_POLL)?,
        }
    }
    Ok(())
}

/// Returns when searches see a change set that has ended. `changes` is how many it has, and `last` the last of them.
pub fn catch_up(store: &Store, last: Sequence, changes: usize) -> Result<()> {
    let Some(folder) = IndexFolder::of(store)? else { return Ok(()) };
    let held = if changes <= LARGEST_EDIT && !store.is_outdated() { folder.open(store)? } else { None };
    let Some(Commit { sequence, .. }) = held else { return reach(store, last, &|_| ()) };
    // An edit does not wait for bulk work. Searches lay it over the index until a follower has reached it.
    let is_near = sequence < last && store.last_sequence()? <= sequence + CHANGES_AT_A_TIME;
    match is_near.then(|| folder.try_lock()).transpose()?.flatten() {
        Some(lock) => Follower::resume(&folder, store, lock)?.finish(&|_| ()),
        None => Ok(()),
    }
}

/// Builds the index anew from the store. A sound index goes on answering until the new one is whole.
pub fn rebuild(store: &Store, report: &dyn Fn(Sequence)) -> Result<()> {
    let Some(folder) = IndexFolder::of(store)? else { return Ok(()) };
    let lock = folder.lock()?;
    let (index, mut held) = usable_index(&folder, store)?.map_or_else(|| folder.create(&lock), Ok)?;
    held.segments.clear();
    let follower = Follower::new(&folder, store, lock, &index, &held, true)?;
    follower.writer.delete_all_documents()?;
    follower.finish(report)
}
