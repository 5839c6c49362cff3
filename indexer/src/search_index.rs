//! Which snapshot a search gets, and how long it waits for it.

use std::sync::mpsc::SyncSender;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use carrel_store::Store;

use crate::folder::IndexFolder;
use crate::follower::{self, CHANGES_AT_A_TIME, Follower, LOCK_POLL};
use crate::keeper::Ring;
use crate::{Result, Snapshot};

/// Searches wait this long for another machine's changes. Then they go on with what is there until the index is level.
const PATIENCE: Duration = Duration::from_secs(5);

/// Hands out snapshots of the index, catching up with the store as needed. Threads share one.
#[derive(Default)]
pub struct SearchIndex {
    latest: Mutex<Latest>,
    /// A server has one, and leaves to it all catching up that would keep searches waiting for long.
    pub(crate) keeper: OnceLock<SyncSender<Ring>>,
}

#[derive(Default)]
pub(crate) struct Latest {
    pub snapshot: Option<Arc<Snapshot>>,
    pub behind_since: Option<Instant>,
}

impl SearchIndex {
    /// A snapshot that holds every write that has been acknowledged, by any program.
    pub fn snapshot(&self, store: &Store) -> Result<Arc<Snapshot>> {
        let last = store.last_sequence()?;
        if store.has_just_connected() {
            self.forget_lost_changes(store)?;
        }
        let known = self.latest().snapshot.clone();
        let keeper = self.keeper.get().filter(|_| known.is_some());
        let is_behind = known.is_some_and(|known| known.sequence() < last);
        let wanted = if is_behind && keeper.is_some() { store.last_acknowledged()?.min(last) } else { last };
        let mut latest = self.latest();
        if let Some(snapshot) = latest.snapshot.as_ref().filter(|snapshot| snapshot.sequence() >= wanted) {
            return Ok(Arc::clone(snapshot));
        }
        let Some(folder) = IndexFolder::of(store)? else { return Ok(Arc::default()) };
        let mut has_written = false;
        loop {
            let Some(snapshot) = on_disk(&folder, store, latest.snapshot.as_ref())? else {
                if std::mem::replace(&mut has_written, true) {
                    return Err(std::io::Error::other(
                        "it cannot be read even when it has just been written",
                    )
                    .into());
                }
                follower::reach(&folder, store, wanted, &|_| ())?;
                continue;
            };
            latest.snapshot = Some(Arc::clone(&snapshot));
            if snapshot.sequence() >= wanted || has_written {
                latest.behind_since = None;
                return Ok(snapshot);
            }
            let is_short = keeper.is_none() || is_near(&snapshot, store)?;
            if let Some(lock) = is_short.then(|| folder.try_lock()).transpose()?.flatten() {
                let outcome =
                    Follower::resume(&folder, store, lock).and_then(|follower| follower.finish(&|_| ()));
                // On a full disk, searches go on without the part of the load that filled it.
                if outcome.is_err() && (1..=snapshot.sequence()).contains(&store.last_acknowledged()?) {
                    return Ok(snapshot);
                }
                has_written = outcome.map(|()| true)?;
                continue;
            }
            // If it has been rung already, that will do.
            let _ = keeper.map(|keeper| keeper.try_send(Ring::Work));
            // A writer on this machine acknowledges nothing before the index has it.
            let has_waited =
                keeper.is_some() && latest.behind_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE;
            if !store.is_shared() || has_waited {
                return Ok(snapshot);
            }
            drop(latest);
            std::thread::sleep(LOCK_POLL);
            latest = self.latest();
        }
    }

    /// After a failover or a restore, the database may lack changes that the latest snapshot has.
    pub(crate) fn forget_lost_changes(&self, store: &Store) -> Result<()> {
        let Some(known) = self.latest().snapshot.clone() else { return Ok(()) };
        if known.mark != store.mark_of(known.sequence())? {
            self.latest().snapshot.take_if(|latest| Arc::ptr_eq(latest, &known));
        }
        Ok(())
    }

    pub(crate) fn latest(&self) -> MutexGuard<'_, Latest> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn is_near(snapshot: &Snapshot, store: &Store) -> Result<bool> {
    Ok(store.last_sequence()? <= snapshot.sequence() + CHANGES_AT_A_TIME)
}

/// The last commit, with the work that has been done on `known`. `None` if the index cannot be used.
pub(crate) fn on_disk(
    folder: &IndexFolder,
    store: &Store,
    known: Option<&Arc<Snapshot>>,
) -> Result<Option<Arc<Snapshot>>> {
    let Some((index, sequence)) = folder.open(store)? else { return Ok(None) };
    let mark = store.mark_of(sequence)?;
    if let Some(known) = known.filter(|known| known.sequence() == sequence && known.mark == mark) {
        return Ok(Some(Arc::clone(known)));
    }
    let Ok(mut snapshot) = Snapshot::of(&index, sequence) else { return Ok(None) };
    snapshot.mark = mark;
    if store.is_shared() {
        snapshot.count_exactly();
    }
    Ok(Some(Arc::new(snapshot.after(known.map(Arc::as_ref)))))
}
