//! A thread that does one job again and again.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const PAUSE_AFTER_PANIC: Duration = Duration::from_secs(5);

/// Dropping it waits for a round that has begun.
pub struct Routine {
    bell: Bell,
    thread: Option<JoinHandle<()>>,
}

/// Has a routine's next round begin now.
#[derive(Clone)]
pub struct Bell(SyncSender<Ring>);

#[derive(PartialEq, Eq)]
enum Ring {
    Work,
    Stop,
}

impl Routine {
    /// The first round begins at once. Each says how long to pause after it. A panic ends only its round.
    pub fn start(mut round: impl FnMut() -> Duration + Send + 'static) -> Routine {
        let (bell, rings) = sync_channel(1);
        let mut round = move || catch_unwind(AssertUnwindSafe(&mut round)).unwrap_or(PAUSE_AFTER_PANIC);
        let thread = thread::spawn(move || while rings.recv_timeout(round()) != Ok(Ring::Stop) {});
        Routine { bell: Bell(bell), thread: Some(thread) }
    }

    pub fn bell(&self) -> Bell {
        self.bell.clone()
    }
}

impl Bell {
    pub fn ring(&self) {
        // If it has been rung already, that will do.
        let _ = self.0.try_send(Ring::Work);
    }
}

impl Drop for Routine {
    fn drop(&mut self) {
        // Both fail only if the thread has ended already.
        let _ = self.bell.0.send(Ring::Stop);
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
        let routine = Routine::start(move || {
            count += 1;
            sender.send(count).unwrap();
            assert!(count > 1, "the first round fails");
            Duration::from_secs(60)
        });
        routine.bell().ring();
        assert_eq!(rounds.iter().take(2).collect::<Vec<_>>(), [1, 2]);
    }
}
