//! Which snapshot a search gets, and how long it waits for it.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use carrel_store::{Sequence, Store};

use crate::folder::{Commit, IndexFolder, WriteLock};
use crate::follower::{self, CHANGES_AT_A_TIME, Follower, LOCK_POLL};
use crate::{Bell, Result, Snapshot};

/// Searches wait this long for another machine's changes. Then they go on with what is there until the index is level.
const PATIENCE: Duration = Duration::from_secs(5);
const UNREADABLE: &str = "it cannot be read even when it has just been written";

/// Hands out snapshots of the index, catching up with the store as needed. Threads share one.
#[derive(Default)]
pub struct SearchIndex {
    latest: Mutex<Latest>,
    /// A server has one, and leaves to it all catching up that would keep searches waiting for long.
    pub(crate) keeper: OnceLock<Bell>,
}

#[derive(Default)]
pub(crate) struct Latest {
    pub snapshot: Option<Arc<Snapshot>>,
    pub behind_since: Option<Instant>,
}

impl SearchIndex {
    /// A snapshot that holds every write that has been acknowledged, by any program.
    pub fn snapshot(&self, store: &Store) -> Result<Arc<Snapshot>> {
        let (wanted, keeper) = self.demand(store)?;
        let mut latest = self.latest();
        if let Some(snapshot) = latest.snapshot.as_ref().filter(|snapshot| snapshot.sequence() >= wanted) {
            return Ok(Arc::clone(snapshot));
        }
        let Some(folder) = IndexFolder::of(store)? else { return Ok(Arc::default()) };
        let mut has_written = false;
        loop {
            let Some(snapshot) = on_disk(&folder, store, latest.snapshot.as_ref())? else {
                if std::mem::replace(&mut has_written, true) {
                    return Err(std::io::Error::other(UNREADABLE).into());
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
                has_written = follow(&folder, store, lock, &snapshot)?;
                if has_written {
                    continue;
                }
                return Ok(snapshot);
            }
            keeper.inspect(|keeper| keeper.ring());
            // A writer on this machine acknowledges nothing before the index has it.
            if !store.is_shared() || (keeper.is_some() && latest.has_waited_enough()) {
                return Ok(snapshot);
            }
            drop(latest);
            std::thread::sleep(LOCK_POLL);
            latest = self.latest();
        }
    }

    /// The last change that a search must see, and the keeper if the later ones can be left to it.
    fn demand(&self, store: &Store) -> Result<(Sequence, Option<&Bell>)> {
        let last = store.last_sequence()?;
        if store.has_just_connected() {
            self.forget_lost_changes(store)?;
        }
        let held = self.latest().snapshot.as_ref().map(|known| known.sequence());
        let keeper = self.keeper.get().filter(|_| held.is_some());
        let may_leave_some = keeper.is_some() && held < Some(last);
        Ok((if may_leave_some { store.last_acknowledged()?.min(last) } else { last }, keeper))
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

impl Latest {
    fn has_waited_enough(&mut self) -> bool {
        self.behind_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE
    }
}

/// Returns whether the index was written. On a full disk, searches go on without the part of the load that filled it.
fn follow(folder: &IndexFolder, store: &Store, lock: WriteLock, present: &Snapshot) -> Result<bool> {
    match Follower::resume(folder, store, lock).and_then(|follower| follower.finish(&|_| ())) {
        Err(_) if (1..=present.sequence()).contains(&store.last_acknowledged()?) => Ok(false),
        outcome => outcome.map(|()| true),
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
    let Some(Commit { index, sequence, mark }) = folder.open(store)? else { return Ok(None) };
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
