//! Shares a large search with the cores that no other search is using.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;

use carrel_store::supervision;

use super::Plan;
use crate::Result;

/// Waking another core costs about as much as so many matches.
const LEAST_WORK_TO_SHARE: usize = 6_000;
const LEAST_WORK_ASIDE: usize = 20;
/// Only a search's own thread can be paused or told that its client has gone. So it does again what takes a helper longer.
const LONGEST_HELP: Duration = Duration::from_millis(100);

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
        let (next, outcomes) = (AtomicUsize::new(0), Mutex::new(Vec::from_iter((0..segments).map(|_| None))));
        // Whether there was one left.
        let run_next = || -> Result<bool> {
            let segment = next.fetch_add(1, Relaxed);
            if segment < segments {
                supervision::check()?;
                let outcome = task(segment)?;
                outcomes.lock().unwrap_or_else(PoisonError::into_inner)[segment] = Some(outcome);
            }
            Ok(segment < segments)
        };
        // A helper gives its core up when another search needs it.
        let help = || {
            while supervision::with_time_limit(LONGEST_HELP, run_next).is_ok_and(|had_one| had_one)
                && BUSY.load(Relaxed) <= *CORES
            {}
        };
        rayon::in_place_scope(|scope| -> Result<()> {
            loop {
                // Cores may have fallen idle meanwhile.
                let left = segments.saturating_sub(next.load(Relaxed) + 1);
                for core in
                    (0..left).map_while(|_| self.idle_core(work / segments * left, LEAST_WORK_TO_SHARE))
                {
                    scope.spawn(move |_| {
                        help();
                        drop(core);
                    });
                }
                if !run_next().inspect_err(|_| next.store(segments, Relaxed))? {
                    return Ok(());
                }
            }
        })?;
        let outcomes = outcomes.into_inner().unwrap_or_else(PoisonError::into_inner);
        outcomes
            .into_iter()
            .enumerate()
            .map(|(segment, outcome)| outcome.map_or_else(|| task(segment), Ok))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_segment_that_takes_a_helper_too_long_is_done_by_the_caller() {
        let (caller, helped) = (std::thread::current().id(), AtomicUsize::new(0));
        let task = |segment: usize| {
            let is_helper = std::thread::current().id() != caller;
            helped.fetch_add(is_helper.into(), Relaxed);
            while is_helper || helped.load(Relaxed) == 0 {
                std::thread::yield_now();
                supervision::check()?;
            }
            Ok(segment)
        };
        assert_eq!(Plan::Parallel.by_segment(3, 0, task).unwrap(), [0, 1, 2]);
    }
}
