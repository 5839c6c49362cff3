//! Which snapshot a search gets, and how long it waits for it.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, TryLockError};
use std::time::{Duration, Instant};

use carrel_store::{Sequence, Store, Warning, supervision};

use crate::sync::folder::{Commit, IndexFolder};
use crate::sync::follower::{self, CHANGES_AT_A_TIME, Follower, LOCK_POLL};
use crate::sync::overlay::Overlay;
use crate::{IndexError, Result, Snapshot, Trigger};

/// Searches wait this long for another machine's changes. Then they go on with what is there until the index is level.
const PATIENCE: Duration = Duration::from_secs(5);
const UPDATE_POLL: Duration = Duration::from_micros(250);
const UNREADABLE: &str = "it cannot be read even when it has just been written";

/// Hands out snapshots of the index, catching up with the store as needed. Threads share one.
#[derive(Default)]
pub struct SearchIndex {
    latest: Mutex<Latest>,
    /// Held by the one search that opens or writes the index. That may take long, so no other blocks on it.
    updating: Mutex<()>,
    /// A server has one, and leaves to it all catching up that would keep searches waiting for long.
    pub(crate) refresher: OnceLock<Trigger>,
}

#[derive(Default)]
pub(crate) struct Latest {
    pub snapshot: Option<Arc<Snapshot>>,
    /// The edits that it lacks, while another program writes the index.
    pub overlay: Option<Overlay>,
    pub(crate) behind_since: Option<Instant>,
    /// Why the index could not be written, until it is level again.
    pub fault: Option<String>,
}

impl SearchIndex {
    /// A snapshot that holds every write that has been acknowledged, by any program. While the index cannot be
    /// written, as on a full disk, it is the last one, with a warning.
    pub fn snapshot(&self, store: &Store) -> Result<Arc<Snapshot>> {
        let (wanted, refresher) = self.demand(store)?;
        loop {
            if let Some(snapshot) = self.known().filter(|snapshot| snapshot.sequence() >= wanted) {
                return Ok(snapshot);
            }
            // A server leaves the rest of a running load to its refresher.
            if refresher.is_some()
                && let Some(overlay) = self.overlay(wanted, store)?.filter(|own| !own.lacks_bulk_work)
            {
                return Ok(overlay.snapshot);
            }
            let updating = self.updating.try_lock();
            if matches!(updating, Err(TryLockError::WouldBlock)) {
                supervision::wait(UPDATE_POLL)?;
                continue;
            }
            let snapshot = self.update(store, wanted, refresher)?;
            drop(updating);
            match snapshot {
                Some(snapshot) => return Ok(snapshot),
                None => supervision::wait(LOCK_POLL)?,
            }
        }
    }

    /// `None` where it is worth waiting for another writer of the index.
    fn update(
        &self,
        store: &Store,
        wanted: Sequence,
        refresher: Option<&Trigger>,
    ) -> Result<Option<Arc<Snapshot>>> {
        let reopened = store.reopened_if_outdated()?;
        let store = reopened.as_ref().unwrap_or(store);
        let Some(folder) = IndexFolder::of(store)? else { return Ok(Some(Arc::default())) };
        let mut has_written = false;
        loop {
            let Some(snapshot) = on_disk(&folder, store, self.known().as_ref())? else {
                // The settings have changed. The refresher builds the new index, and the old one answers meanwhile.
                if let Some((refresher, known)) =
                    refresher.zip(self.known().filter(|known| known.basis != folder.basis))
                {
                    refresher.fire();
                    return Ok(Some(known));
                }
                if std::mem::replace(&mut has_written, true) {
                    return Err(std::io::Error::other(UNREADABLE).into());
                }
                supervision::will_wait();
                follower::reach(store, wanted, &|_| ())?;
                continue;
            };
            self.latest().snapshot = Some(Arc::clone(&snapshot));
            if snapshot.sequence() >= wanted || has_written {
                self.latest().forget_delay();
                return Ok(Some(snapshot));
            }
            // After a fault, it is the refresher that tries again.
            let mut fault = refresher.and_then(|_| self.fault());
            let is_short = fault.is_none() && (refresher.is_none() || is_near(&snapshot, store)?);
            if let Some(lock) = is_short.then(|| folder.try_lock()).transpose()?.flatten() {
                match Follower::resume(&folder, store, lock).and_then(|follower| follower.finish(&|_| ())) {
                    Err(error @ IndexError::Store(_)) => return Err(error),
                    Err(error) => fault = Some(error.to_string()),
                    Ok(()) => {
                        has_written = true;
                        continue;
                    }
                }
            }
            if let Some(cause) = fault {
                self.set_fault(&cause);
                if store.last_acknowledged()? > snapshot.sequence() {
                    Warning::StaleIndex(cause).report();
                }
                return Ok(Some(snapshot));
            }
            refresher.inspect(|refresher| refresher.fire());
            let overlay = self.overlay(wanted, store)?.map_or_else(|| Overlay::of(&snapshot, store), Ok)?;
            self.latest().overlay = Some(overlay.clone());
            // Bulk work on this machine does not return before the index has it.
            let will_do = !overlay.lacks_bulk_work
                || !store.is_shared()
                || (refresher.is_some() && self.latest().has_waited_enough());
            return Ok(will_do.then_some(overlay.snapshot));
        }
    }

    /// That of the latest snapshot, if it is still current.
    fn overlay(&self, wanted: Sequence, store: &Store) -> Result<Option<Overlay>> {
        let known = self.known();
        let overlay = self
            .latest()
            .overlay
            .clone()
            .filter(|overlay| known.is_some_and(|known| overlay.is_over(&known)));
        let Some(overlay) = overlay else { return Ok(None) };
        Ok(overlay.is_current(wanted, store)?.then_some(overlay))
    }

    /// Why the index cannot be written, if it is behind for that reason.
    pub fn fault(&self) -> Option<String> {
        self.latest().fault.clone()
    }

    /// Says why the index cannot be written. It is forgotten once the index is level.
    pub fn set_fault(&self, cause: &str) {
        self.latest().fault = Some(cause.to_owned());
    }

    /// The latest snapshot, unless it has turned out to be damaged.
    pub(crate) fn known(&self) -> Option<Arc<Snapshot>> {
        let mut latest = self.latest();
        latest.snapshot.take_if(|snapshot| snapshot.is_damaged());
        latest.snapshot.clone()
    }

    /// The last change that a search must see, and the refresher if the later ones can be left to it.
    fn demand(&self, store: &Store) -> Result<(Sequence, Option<&Trigger>)> {
        let last = store.last_sequence()?;
        if store.has_just_connected() {
            // What went wrong without the database is no reason to answer from an old snapshot now.
            self.latest().forget_delay();
            self.latest().overlay = None;
            self.known().inspect(|known| known.forget_shelves());
            self.forget_lost_changes(store)?;
        }
        let held = self.known().map(|known| known.sequence());
        let refresher = self.refresher.get().filter(|_| held.is_some());
        let may_leave_some = refresher.is_some() && held < Some(last);
        Ok((if may_leave_some { store.last_acknowledged()?.min(last) } else { last }, refresher))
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
    fn forget_delay(&mut self) {
        (self.behind_since, self.fault) = (None, None);
    }

    fn has_waited_enough(&mut self) -> bool {
        self.behind_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE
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
    let Some(Commit { index, directory, sequence, mark }) = folder.open(store)? else { return Ok(None) };
    if let Some(known) = known
        .filter(|known| known.sequence() == sequence && known.mark == mark && known.basis == folder.basis)
    {
        return Ok(Some(Arc::clone(known)));
    }
    let earlier = known.map(Arc::as_ref).filter(|known| known.basis == folder.basis);
    let Ok(mut snapshot) = Snapshot::of(&index, Some(&directory), sequence, folder.profile, earlier) else {
        return Ok(None);
    };
    (snapshot.mark, snapshot.basis) = (mark, folder.basis.clone());
    if store.is_shared() {
        snapshot.count_exactly();
    }
    Ok(Some(Arc::new(snapshot)))
}
