//! A thread that does one job again and again.

use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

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
    /// The first round begins at once. Each says how long to pause after it.
    pub fn start(mut round: impl FnMut() -> Duration + Send + 'static) -> Routine {
        let (bell, rings) = sync_channel(1);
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
