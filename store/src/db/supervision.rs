//! The deadline of the work on this thread, and who decides when it may run.
//!
//! They are kept with the thread because SQLite's busy handler takes no argument.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::{Result, StoreError, Warning};

/// Why work was stopped. It had changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Interruption {
    /// Its time is up.
    #[error("the search took too long")]
    Deadline,
    /// Its client has gone.
    #[error("the client has gone")]
    Abandoned,
    /// Too much other costly work is running.
    #[error("too many costly searches are running")]
    Overloaded,
}

/// A server's scheduler, as one request sees it.
pub trait Supervisor {
    /// Called often by query work. It may block until that work has its turn.
    fn check(&self) -> Result<(), Interruption>;
    /// The work is about to wait for a lock or another machine.
    fn will_wait(&self);
    /// From now on the work is neither paused nor stopped, so that its answer can say what was changed.
    fn has_begun_writing(&self);
    /// Passes a warning on to whoever waits for the answer.
    fn warn(&self, warning: &Warning);
}

thread_local! {
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
    static SUPERVISOR: RefCell<Option<Rc<dyn Supervisor>>> = const { RefCell::new(None) };
}

/// Puts back what the thread had before, after a panic too.
struct Scope(Option<Instant>, Option<Rc<dyn Supervisor>>);

impl Drop for Scope {
    fn drop(&mut self) {
        DEADLINE.set(self.0);
        SUPERVISOR.set(self.1.take());
    }
}

/// Runs `work` on this thread, under the supervisor and the deadline.
pub fn supervise<T>(supervisor: Rc<dyn Supervisor>, deadline: Instant, work: impl FnOnce() -> T) -> T {
    let _outer = Scope(DEADLINE.replace(Some(deadline)), SUPERVISOR.replace(Some(supervisor)));
    work()
}

/// An earlier deadline still holds.
pub fn with_time_limit<T>(limit: Duration, work: impl FnOnce() -> T) -> T {
    let deadline = DEADLINE.get().into_iter().chain(Instant::now().checked_add(limit)).min();
    let _outer = Scope(DEADLINE.replace(deadline), supervisor());
    work()
}

/// Every loop of query work that a request can make long calls this.
#[inline]
pub fn check() -> Result<()> {
    if DEADLINE.get().is_none() {
        return Ok(());
    }
    if time_left().is_zero() {
        return Err(StoreError::Interrupted(Interruption::Deadline));
    }
    supervisor().map_or(Ok(()), |supervisor| supervisor.check().map_err(StoreError::Interrupted))
}

/// Sleeps between two attempts to get a lock.
pub fn wait(pause: Duration) -> Result<()> {
    will_wait();
    std::thread::sleep(pause);
    if time_left().is_zero() { Err(StoreError::Busy) } else { Ok(()) }
}

/// Tells the supervisor that the work is about to block.
pub fn will_wait() {
    supervisor().inspect(|supervisor| supervisor.will_wait());
}

/// Until the deadline of the work on this thread.
pub fn time_left() -> Duration {
    DEADLINE.get().map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()))
}

pub(crate) fn mark_written() {
    if DEADLINE.take().is_some() {
        supervisor().inspect(|supervisor| supervisor.has_begun_writing());
    }
}

pub(crate) fn supervisor() -> Option<Rc<dyn Supervisor>> {
    SUPERVISOR.with_borrow(Clone::clone)
}
