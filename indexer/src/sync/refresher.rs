//! Keeps a server's index level in the background, so that its searches need not.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use carrel_store::Store;

use crate::sync::folder::IndexFolder;
use crate::sync::follower::Follower;
use crate::sync::search_index::{Latest, on_disk};
use crate::{IndexError, PeriodicTask, Result, SearchIndex};

const USUAL_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);

/// Dropping it waits for a round that has begun.
pub struct IndexRefresher {
    _task: PeriodicTask,
}

struct Rounds {
    index: Arc<SearchIndex>,
    store: Store,
    was_behind: bool,
    /// Whether the settings had changed at the last round already. An editor may write the file in steps.
    was_outdated: bool,
}

impl IndexRefresher {
    /// Opens its own connection to the store in `folder`. Faults go to `report`.
    pub fn start(
        index: Arc<SearchIndex>,
        folder: PathBuf,
        report: fn(&IndexError),
    ) -> Result<IndexRefresher> {
        let mut rounds = Rounds {
            index: Arc::clone(&index),
            store: Store::open(&folder)?,
            was_behind: false,
            was_outdated: false,
        };
        let task = PeriodicTask::start(move || {
            let started = Instant::now();
            // Under a stream of writes it rests as long as it works.
            let pause = rounds.next().inspect_err(report).map_or(LONGEST_PAUSE, |()| started.elapsed());
            pause.clamp(USUAL_PAUSE, LONGEST_PAUSE)
        });
        index.refresher.get_or_init(|| task.trigger());
        Ok(IndexRefresher { _task: task })
    }
}

impl Rounds {
    fn next(&mut self) -> Result<()> {
        let Rounds { index, store, was_behind, was_outdated } = self;
        if std::mem::replace(was_outdated, store.is_outdated())
            && let Some(reopened) = store.reopened_if_outdated()?
        {
            (*store, *was_outdated) = (reopened, false);
        }
        if *was_outdated {
            return Ok(());
        }
        index.forget_lost_changes(store)?;
        if index.known().is_some_and(|known| known.directory.iter().any(|files| files.has_changed())) {
            index.latest().snapshot = None;
        }
        let Some(known) = index.known() else {
            return index.snapshot(store).map(drop);
        };
        let last = store.last_sequence()?;
        let mut newest = known;
        let Some(folder) = IndexFolder::of(store)? else { return Ok(()) };
        if newest.sequence() < last || newest.basis != folder.basis {
            let mut written = on_disk(&folder, store, Some(&newest))?;
            // A writer on this machine gets the time of one pause to index its own changes.
            if (*was_behind || store.is_shared())
                && written.as_ref().is_none_or(|written| written.sequence() < last)
                && let Some(lock) = folder.try_lock()?
            {
                Follower::resume(&folder, store, lock)
                    .and_then(|follower| follower.finish(&|_| ()))
                    .inspect_err(|fault| {
                        if !matches!(fault, IndexError::Store(_)) {
                            index.set_fault(&fault.to_string());
                        }
                    })?;
                written = on_disk(&folder, store, Some(&newest))?;
            }
            newest = written.unwrap_or(newest);
        }
        let (is_behind, mut latest) =
            (newest.sequence() < last || newest.basis != folder.basis, index.latest());
        latest.behind_since.take_if(|_| !is_behind);
        latest.fault.take_if(|_| !is_behind);
        if let Some(older) = latest.snapshot.as_mut().filter(|other| {
            other.sequence() < newest.sequence()
                || (other.basis != folder.basis && newest.basis == folder.basis)
        }) {
            *older = newest;
        }
        let Latest { snapshot, overlay, .. } = &mut *latest;
        overlay.take_if(|overlay| snapshot.as_ref().is_none_or(|base| !overlay.is_over(base)));
        *was_behind = is_behind;
        Ok(())
    }
}
