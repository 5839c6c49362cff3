//! One running request, as it moves from its first permit to the waiters or the costly queue.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use carrel_store::Warning;
use carrel_store::supervision::{Interruption, Supervisor};
use tokio::sync::OwnedSemaphorePermit;

use super::costly::Ticket;
use super::{Audience, Pool};
use crate::request_context::RequestContext;

/// A job that runs for longer is costly, and then runs for this long at a time.
const TIME_SLICE: Duration = Duration::from_millis(25);
/// When the costly queue is full, a patron's search that has had more than this may be stopped to make room.
const PROTECTED: Duration = Duration::from_millis(150);

/// What a job and the request that waits for it know of each other.
#[derive(Default)]
pub(super) struct Progress {
    is_abandoned: AtomicBool,
    has_begun_writing: AtomicBool,
}

pub(super) struct AbandonOnDrop(Arc<Progress>);

pub(super) struct Job {
    pool: Arc<Pool>,
    pub(crate) deadline: Instant,
    progress: Arc<Progress>,
    context: Arc<RequestContext>,
    has_left: Option<Rc<dyn Fn() -> bool>>,
    /// Its first one, or a waiter's.
    permit: RefCell<Option<OwnedSemaphorePermit>>,
    is_waiter: Cell<bool>,
    ticket: Cell<Option<Ticket>>,
    slice_began: Cell<Instant>,
    used: Cell<Duration>,
}

impl Progress {
    pub(crate) fn abandon_on_drop(self: &Arc<Progress>) -> AbandonOnDrop {
        AbandonOnDrop(Arc::clone(self))
    }

    pub(crate) fn has_begun_writing(&self) -> bool {
        self.has_begun_writing.load(Relaxed)
    }
}

impl Drop for AbandonOnDrop {
    fn drop(&mut self) {
        self.0.is_abandoned.store(true, Relaxed);
    }
}

impl Job {
    pub(super) fn new(
        pool: Arc<Pool>,
        permit: OwnedSemaphorePermit,
        deadline: Instant,
        progress: Arc<Progress>,
        context: Arc<RequestContext>,
        has_left: Option<Rc<dyn Fn() -> bool>>,
    ) -> Job {
        Job {
            pool,
            deadline,
            progress,
            context,
            has_left,
            permit: RefCell::new(Some(permit)),
            is_waiter: Cell::new(false),
            ticket: Cell::new(None),
            slice_began: Cell::new(Instant::now()),
            used: Cell::default(),
        }
    }

    fn reason_to_stop(&self) -> Result<(), Interruption> {
        if self.progress.is_abandoned.load(Relaxed)
            || self.has_left.as_ref().is_some_and(|has_left| has_left())
        {
            Err(Interruption::Abandoned)
        } else if Instant::now() >= self.deadline {
            Err(Interruption::Deadline)
        } else {
            Ok(())
        }
    }

    fn take_next_slice(&self) -> Result<(), Interruption> {
        self.reason_to_stop()?;
        let (queue, used) = (&self.pool.costly, self.used.get());
        let protected = if self.pool.audience == Audience::Patrons { PROTECTED } else { Duration::MAX };
        if self.ticket.get().is_none() {
            self.ticket.set(queue.join(used, protected)?);
        }
        // Without room in the queue it keeps its permit, which slows the intake of further requests.
        let Some(ticket) = self.ticket.get() else { return Ok(()) };
        self.permit.take();
        queue.wait_for_slice(ticket, used, || self.reason_to_stop())
    }

    fn stop_running(&self) {
        self.ticket.get().inspect(|&ticket| self.pool.costly.step_aside(ticket));
    }
}

impl Supervisor for Job {
    fn check(&self) -> Result<(), Interruption> {
        let elapsed = self.slice_began.get().elapsed();
        if elapsed >= TIME_SLICE && !self.progress.has_begun_writing() {
            self.used.set(self.used.get() + elapsed);
            self.take_next_slice()?;
            self.slice_began.set(Instant::now());
        }
        Ok(())
    }

    fn will_wait(&self) {
        self.slice_began.set(Instant::now());
        self.stop_running();
        if self.ticket.get().is_none()
            && !self.is_waiter.get()
            && let Ok(permit) = Arc::clone(&self.pool.waiters).try_acquire_owned()
        {
            self.permit.replace(Some(permit));
            self.is_waiter.set(true);
        }
    }

    fn has_begun_writing(&self) {
        self.progress.has_begun_writing.store(true, Relaxed);
        self.stop_running();
    }

    fn warn(&self, warning: &Warning) {
        if let Warning::NotIndexed(cause) = warning {
            self.pool.index.set_fault(cause);
        }
        self.context.add_warning(warning);
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.ticket.get().inspect(|&ticket| self.pool.costly.leave(ticket));
    }
}
