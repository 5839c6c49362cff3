//! Decides which requests run when. Patrons, staff and the readiness probe each have a pool, so none starves another.
//!
//! A job starts on a permit for readers or for writers. It gives that back when it has to wait for a lock, or turns out
//! to be costly, so those permits are always on their way to the next cheap request.

mod costly;
mod job;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use carrel_indexer::SearchIndex;
use carrel_query::Catalogue;
use carrel_store::supervision;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout_at;

use crate::Failure;
use crate::request_context::RequestContext;
use crate::state::locked;
use costly::CostlyQueue;
use job::{Job, Progress};

const READERS_PER_CORE: usize = 2;
/// Lets a job that has met its deadline say why.
const GRACE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Audience {
    Patrons,
    /// Their catalogue has `copy` and every field. The caller has admitted a member of staff, or is doing so.
    Staff,
    Probe,
}

pub(crate) struct Pool {
    audience: Audience,
    folder: PathBuf,
    index: Arc<SearchIndex>,
    /// For waiting and working together.
    time_limit: Duration,
    readers: Arc<Semaphore>,
    writers: Arc<Semaphore>,
    waiters: Arc<Semaphore>,
    costly: CostlyQueue,
    idle: Mutex<Vec<Catalogue>>,
    most_idle: usize,
}

impl Pool {
    pub(crate) fn new(
        audience: Audience,
        folder: &Path,
        index: &Arc<SearchIndex>,
        time_limit: Duration,
    ) -> Arc<Pool> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        // Each job has a connection to the store, so these also bound those.
        let (readers, writers, waiters, costly) = match audience {
            Audience::Patrons => (READERS_PER_CORE * cores, 4, 8, 10 + cores),
            Audience::Staff => (READERS_PER_CORE * cores, 4, 16, 2 + cores),
            Audience::Probe => (2, 0, 0, 0),
        };
        let [most_idle, permits] = [readers + writers, (cores - 1).max(1)];
        let [readers, writers, waiters] =
            [readers, writers, waiters].map(|count| Arc::new(Semaphore::new(count)));
        Arc::new(Pool {
            audience,
            folder: folder.to_owned(),
            index: Arc::clone(index),
            time_limit,
            readers,
            writers,
            waiters,
            costly: CostlyQueue::new(permits, costly),
            idle: Mutex::default(),
            most_idle,
        })
    }

    /// Runs `work` where it holds up no other task. A costly search stops when its client has gone.
    pub(crate) async fn run<T: Send + 'static>(
        self: &Arc<Pool>,
        work: impl FnOnce(&Catalogue) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let (context, deadline) = (RequestContext::current(), Instant::now() + self.time_limit);
        let permit = self.permit(context.may_write, deadline).await?;
        if let Some(peer) =
            context.peer.clone().filter(|_| self.audience == Audience::Patrons && !context.may_write)
        {
            // Waking one thread for the search and another for its answer would add to every page's time.
            // The runtime gives its other tasks to another thread meanwhile.
            return tokio::task::block_in_place(|| {
                let has_left = Rc::new(move || peer.has_left());
                let job =
                    Job::new(Arc::clone(self), permit, deadline, Arc::default(), context, Some(has_left));
                catch_unwind(AssertUnwindSafe(|| self.supervised(job, work)))
                    .unwrap_or_else(|_| Err(Failure::fault("a request has panicked")))
            });
        }
        let progress = Arc::new(Progress::default());
        // What staff have sent is saved even if they do not wait for the answer.
        let _abandon =
            (self.audience != Audience::Staff || !context.may_write).then(|| progress.abandon_on_drop());
        let (pool, shared) = (Arc::clone(self), Arc::clone(&progress));
        let running = tokio::task::spawn_blocking(move || {
            pool.supervised(Job::new(Arc::clone(&pool), permit, deadline, shared, context, None), work)
        });
        let too_slow = |_| match progress.has_begun_writing() {
            true => self.too_slow("it may yet be done, so look before you repeat it"),
            false => self.too_slow("try again in a while"),
        };
        timeout_at((deadline + GRACE).into(), running).await.map_err(too_slow)?.map_err(Failure::fault)?
    }

    /// As `run`, but on the caller's thread, which must be its own. `has_left` says whether the client has gone.
    pub(crate) async fn run_here<T>(
        self: &Arc<Pool>,
        has_left: Rc<dyn Fn() -> bool>,
        work: impl FnOnce(&Catalogue) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let deadline = Instant::now() + self.time_limit;
        let permit = self.permit(false, deadline).await?;
        self.supervised(
            Job::new(Arc::clone(self), permit, deadline, Arc::default(), Arc::default(), Some(has_left)),
            work,
        )
    }

    async fn permit(&self, may_write: bool, deadline: Instant) -> Result<OwnedSemaphorePermit, Failure> {
        let permits = Arc::clone(if may_write { &self.writers } else { &self.readers });
        let reason = "the server is too busy, or its database does not answer; nothing was done, so try again in a while";
        let permit = timeout_at(deadline.into(), permits.acquire_owned()).await;
        permit.map_err(|_| Failure::new(StatusCode::SERVICE_UNAVAILABLE, reason))?.map_err(Failure::fault)
    }

    fn supervised<T>(
        &self,
        job: Job,
        work: impl FnOnce(&Catalogue) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let deadline = job.deadline;
        supervision::supervise(Rc::new(job), deadline, || {
            let is_staff = self.audience == Audience::Staff;
            let open = if is_staff { Catalogue::open_for_staff } else { Catalogue::open_for_patrons };
            let ready = locked(&self.idle).pop();
            let ready = ready.filter(|catalogue| !catalogue.store().is_outdated());
            let catalogue = ready.map_or_else(|| open(&self.folder, Arc::clone(&self.index)), Ok)?;
            let outcome = work(&catalogue);
            let mut idle = locked(&self.idle);
            if idle.len() < self.most_idle {
                idle.push(catalogue);
            }
            outcome
        })
    }

    fn too_slow(&self, advice: &str) -> Failure {
        let reason = format!("this took more than {} seconds; {advice}", self.time_limit.as_secs());
        Failure::new(StatusCode::SERVICE_UNAVAILABLE, reason)
    }
}
