//! A thread that does one job again and again.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const PAUSE_AFTER_PANIC: Duration = Duration::from_secs(5);

/// Dropping it waits for a round that has begun.
pub struct PeriodicTask {
    trigger: Trigger,
    thread: Option<JoinHandle<()>>,
}

/// Has a periodic task's next round begin now.
#[derive(Clone)]
pub struct Trigger(SyncSender<Signal>);

#[derive(PartialEq, Eq)]
enum Signal {
    Work,
    Stop,
}

impl PeriodicTask {
    /// The first round begins at once. Each says how long to pause after it. A panic ends only its round.
    pub fn start(mut round: impl FnMut() -> Duration + Send + 'static) -> PeriodicTask {
        let (trigger, signals) = sync_channel(1);
        let mut round = move || catch_unwind(AssertUnwindSafe(&mut round)).unwrap_or(PAUSE_AFTER_PANIC);
        let thread = thread::spawn(move || while signals.recv_timeout(round()) != Ok(Signal::Stop) {});
        PeriodicTask { trigger: Trigger(trigger), thread: Some(thread) }
    }

    /// For starting a round early.
    pub fn trigger(&self) -> Trigger {
        self.trigger.clone()
    }
}

impl Trigger {
    /// Ends the present pause.
    pub fn fire(&self) {
        // If it has fired already, that will do.
        let _ = self.0.try_send(Signal::Work);
    }
}

impl Drop for PeriodicTask {
    fn drop(&mut self) {
        // Both fail only if the thread has ended already.
        let _ = self.trigger.0.send(Signal::Stop);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_follows_one_that_panicked() {
        let (sender, rounds) = std::sync::mpsc::channel();
        let mut count = 0;
        let task = PeriodicTask::start(move || {
            count += 1;
            sender.send(count).unwrap();
            assert!(count > 1, "the first round fails");
            Duration::from_secs(60)
        });
        task.trigger().fire();
        assert_eq!(rounds.iter().take(2).collect::<Vec<_>>(), [1, 2]);
    }
}
