//! Shares a large search with the cores that no other search is using.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, PoisonError};

use carrel_store::supervision;

use super::Plan;
use crate::Result;

/// Waking another core costs about as much as so many matches.
const LEAST_WORK_TO_SHARE: usize = 6_000;
const LEAST_WORK_ASIDE: usize = 20;

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
/// Searches and their helpers.
static BUSY: AtomicUsize = AtomicUsize::new(0);

/// Counts its thread as using a core.
pub(super) struct Busy(());

impl Busy {
    pub(super) fn begin() -> Busy {
        BUSY.fetch_add(1, Relaxed);
        Busy(())
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        BUSY.fetch_sub(1, Relaxed);
    }
}

impl Plan {
    /// A core for a helper, if one is idle and there is enough work.
    fn idle_core(self, work: usize, least: usize) -> Option<Busy> {
        match self {
            Plan::Quickest if work < least => None,
            Plan::Quickest => BUSY
                .fetch_update(Relaxed, Relaxed, |busy| (busy < *CORES).then_some(busy + 1))
                .ok()
                .map(|_| Busy(())),
            #[cfg(test)]
            Plan::Plain => None,
            #[cfg(test)]
            Plan::Parallel => Some(Busy::begin()),
        }
    }

    /// Runs `here` on this thread, and `aside` on an idle core or afterwards. `here` takes longer than a core to wake, so
    /// even a little `work` is worth handing over.
    pub(super) fn join<A, B: Send>(
        self,
        work: usize,
        here: impl FnOnce() -> Result<A>,
        aside: impl FnOnce() -> Result<B> + Send,
    ) -> Result<(A, B)> {
        let Some(core) = self.idle_core(work, LEAST_WORK_ASIDE) else { return Ok((here()?, aside()?)) };
        let (mut other, time_left) = (None, supervision::time_left());
        let own = rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                other = Some(supervision::with_time_limit(time_left, aside));
                drop(core);
            });
            here()
        });
        Ok((own?, other.expect("a scope waits for its tasks")?))
    }

    /// The outcome for each segment. `work` is that of them all.
    pub(super) fn by_segment<T: Send>(
        self,
        segments: usize,
        work: usize,
        task: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        if segments < 2 || (self == Plan::Quickest && work < LEAST_WORK_TO_SHARE) {
            return (0..segments).map(task).collect();
        }
        let (next, outcomes) = (AtomicUsize::new(0), Mutex::new(Vec::with_capacity(segments)));
        let run_next = || {
            let segment = next.fetch_add(1, Relaxed);
            if segment < segments {
                let outcome = supervision::check().map_err(Into::into).and_then(|()| task(segment));
                next.fetch_max(if outcome.is_err() { segments } else { 0 }, Relaxed);
                outcomes.lock().unwrap_or_else(PoisonError::into_inner).push((segment, outcome));
            }
            segment < segments
        };
        rayon::in_place_scope(|scope| {
            loop {
                // Cores fall idle meanwhile, and a helper gives its own up when another search needs it.
                let left = segments.saturating_sub(next.load(Relaxed) + 1);
                for core in
                    (0..left).map_while(|_| self.idle_core(work / segments * left, LEAST_WORK_TO_SHARE))
                {
                    let (run_next, time_left) = (&run_next, supervision::time_left());
                    scope.spawn(move |_| {
                        supervision::with_time_limit(time_left, || {
                            while run_next() && BUSY.load(Relaxed) <= *CORES {}
                        });
                        drop(core);
                    });
                }
                if !run_next() {
                    break;
                }
            }
        });
        let mut outcomes = outcomes.into_inner().unwrap_or_else(PoisonError::into_inner);
        outcomes.sort_by_key(|&(segment, _)| segment);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }
}
