//! What all requests share, and the one way in which they reach the catalogue.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use carrel_indexer::Bell;
use carrel_indexer::SearchIndex;
use carrel_query::Catalogue;
use carrel_services::accounts::{self, Account};
use carrel_services::acquisitions::Request;
use carrel_services::acquisitions::intake::{self, Suggestion};
use carrel_services::circulation::patrons::{self, Patron};
use carrel_services::circulation::sign_in;
use carrel_services::standing::{self, Draft, Saved, SignUp, Subscriber};
use carrel_services::{Actor, Clock};
use carrel_store::Settings;
use tokio::sync::Semaphore;

use crate::Failure;
use crate::json::Sessions;
use crate::operating::Metrics;
use crate::staff::Jobs;
use crate::throttle::{Client, Pace, Throttle};

/// For waiting and working together.
const TIME_LIMIT: Duration = Duration::from_secs(20);
/// Longer than a write waits for the store, so that staff are told what became of it.
const STAFF_TIME_LIMIT: Duration = Duration::from_secs(150);
const SIGN_IN_PERIOD: Duration = Duration::from_secs(15 * 60);
/// In one such period.
const FAILURES_OF_A_NAME: usize = 5;
const FAILURES_OF_A_CLIENT: usize = 20;
const SUGGESTIONS_PER_HOUR: usize = 20;
const LINKS_PER_HOUR: usize = 30;
const WORKERS_PER_CORE: usize = 2;
const MOST_WAITING_ASIDE: usize = 16;

#[derive(Clone)]
pub(crate) struct App(Arc<Shared>);

pub(crate) struct Shared {
    /// As they were at the start.
    pub settings: Settings,
    pub clock: Clock,
    pub sessions: Sessions,
    pub jobs: Jobs,
    pub mail: Bell,
    pub metrics: Metrics,
    pub pace: Pace,
    /// Of signing in.
    failures_by_client: Throttle<Client>,
    failures_by_name: Throttle<String>,
    sign_ups: Throttle<Client>,
    suggestions: Throttle<Client>,
    links: Throttle<Client>,
    folder: PathBuf,
    pub index: Arc<SearchIndex>,
    /// For patrons, and for staff.
    idle: [Mutex<Vec<Catalogue>>; 2],
    workers: Arc<Semaphore>,
    waiters: Arc<Semaphore>,
}

impl std::ops::Deref for App {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

/// None of the guarded values can be left half changed by a panic.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl App {
    pub fn new(folder: &Path, settings: Settings, clock: Clock, mail: Bell) -> App {
        let workers = WORKERS_PER_CORE * std::thread::available_parallelism().map_or(1, usize::from);
        App(Arc::new(Shared {
            settings,
            clock,
            mail,
            metrics: Metrics::default(),
            pace: Pace::default(),
            sign_ups: Throttle::new(Duration::from_secs(60 * 60)),
            suggestions: Throttle::new(Duration::from_secs(60 * 60)),
            links: Throttle::new(Duration::from_secs(60 * 60)),
            sessions: Sessions::default(),
            folder: folder.to_owned(),
            index: Arc::default(),
            idle: Default::default(),
            jobs: Jobs::default(),
            failures_by_client: Throttle::new(SIGN_IN_PERIOD),
            failures_by_name: Throttle::new(SIGN_IN_PERIOD),
            workers: Arc::new(Semaphore::new(workers)),
            waiters: Arc::new(Semaphore::new(MOST_WAITING_ASIDE)),
        }))
    }

    /// Keeps a patron's search, unless this client has kept too many.
    pub fn sign_up(
        &self,
        catalogue: &Catalogue,
        client: Client,
        draft: &Draft,
        way: SignUp<'_>,
    ) -> Result<(Saved, Option<Subscriber>), Failure> {
        if !self.sign_ups.admits(client, self.settings.standing.sign_ups_per_hour.into(), Instant::now()) {
            let reason = "too many searches have been left from here; try again in an hour";
            return Err(Failure::new(StatusCode::TOO_MANY_REQUESTS, reason));
        }
        let kept = standing::sign_up(catalogue, draft, way, self.clock)
            .inspect_err(|_| self.sign_ups.forgive(&client))?;
        self.mail.ring();
        Ok(kept)
    }

    /// Takes a patron's suggestion, unless this client has made too many.
    pub fn suggest(
        &self,
        catalogue: &Catalogue,
        client: Client,
        suggestion: &Suggestion,
        patron: Option<&Patron>,
        once: Option<String>,
    ) -> Result<Request, Failure> {
        if !self.suggestions.admits(client, SUGGESTIONS_PER_HOUR, Instant::now()) {
            return Err(Failure::new(
                StatusCode::TOO_MANY_REQUESTS,
                "too many books have been suggested from here; try again in an hour",
            ));
        }
        let actor = Actor { once, ..Actor::named("a patron", self.clock) };
        Ok(intake::suggest(catalogue, suggestion, patron, &actor)
            .inspect_err(|_| self.suggestions.forgive(&client))?)
    }

    pub fn check_password(
        &self,
        catalogue: &Catalogue,
        client: Client,
        name: &str,
        password: &str,
    ) -> Result<Account, Failure> {
        self.attempt(client, accounts::name_key(name), || {
            accounts::check_password(catalogue.store(), name, password)
        })
    }

    /// Returns the sign-in's secret.
    pub fn sign_patron_in(
        &self,
        catalogue: &Catalogue,
        client: Client,
        card: &str,
        password: &str,
    ) -> Result<String, Failure> {
        // No name of the staff's has a line break.
        let name = format!("\n{}", accounts::name_key(&patrons::card(card)));
        self.attempt(client, name, || sign_in::begin(catalogue.store(), card, password))
    }

    pub fn mail_password_link(
        &self,
        catalogue: &Catalogue,
        client: Client,
        card: &str,
    ) -> Result<(), Failure> {
        if !self.links.admits(client, LINKS_PER_HOUR, Instant::now()) {
            return Err(Failure::new(
                StatusCode::TOO_MANY_REQUESTS,
                "too many links have been asked for from here; try again in an hour",
            ));
        }
        sign_in::mail_link(catalogue, card, &Actor::named("a patron", self.clock))?;
        self.mail.ring();
        Ok(())
    }

    /// An attempt is counted before it is tried, so that many at once cannot slip through.
    fn attempt<T>(
        &self,
        client: Client,
        name: String,
        check: impl FnOnce() -> carrel_services::Result<T>,
    ) -> Result<T, Failure> {
        let now = Instant::now();
        if !self.failures_by_client.admits(client, FAILURES_OF_A_CLIENT, now)
            || !self.failures_by_name.admits(name.clone(), FAILURES_OF_A_NAME, now)
        {
            return Err(Failure::new(
                StatusCode::TOO_MANY_REQUESTS,
                "there have been too many attempts; wait a quarter of an hour",
            ));
        }
        let admitted = check().map_err(|error| {
            if error.is_fault() {
                error.into()
            } else {
                Failure::new(StatusCode::FORBIDDEN, error.to_string())
            }
        })?;
        self.failures_by_client.forgive(&client);
        self.failures_by_name.forgive(&name);
        Ok(admitted)
    }

    /// Runs `job` off the async threads, with a connection of its own.
    pub async fn work<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Catalogue) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        self.work_as(false, job).await
    }

    /// As `work`, on a catalogue that has `copy` and every field. The caller has admitted a member of staff.
    pub async fn work_for_staff<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Catalogue) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        self.work_as(true, job).await
    }

    /// For a job that waits on other servers, and so must not hold a worker that patrons need.
    pub async fn work_aside<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Catalogue) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let (app, permit) = (self.clone(), Arc::clone(&self.waiters).acquire_owned().await);
        let work = move || permit.map_err(Failure::fault).and_then(|_permit| job(&app.open_for_staff()?));
        tokio::task::spawn_blocking(work).await.map_err(Failure::fault)?
    }

    pub fn open_for_staff(&self) -> carrel_query::Result<Catalogue> {
        Catalogue::open_for_staff(&self.folder, Arc::clone(&self.index))
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// As those two, but on the caller's thread, which must be its own. Only the wait for a turn is limited.
    pub async fn work_here<T>(
        &self,
        is_staff: bool,
        job: impl FnOnce(&Catalogue) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let turn = tokio::time::timeout(TIME_LIMIT, self.workers.acquire()).await;
        let _permit =
            turn.map_err(|_| Failure::new(StatusCode::REQUEST_TIMEOUT, "the server is too busy"))?;
        self.with_catalogue(is_staff, job)
    }

    fn with_catalogue<T>(
        &self,
        is_staff: bool,
        job: impl FnOnce(&Catalogue) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let idle = &self.idle[usize::from(is_staff)];
        let open = if is_staff { Catalogue::open_for_staff } else { Catalogue::open_for_patrons };
        let ready = locked(idle).pop();
        let catalogue = ready.map_or_else(|| open(&self.folder, Arc::clone(&self.index)), Ok)?;
        let outcome = job(&catalogue);
        locked(idle).push(catalogue);
        outcome
    }

    async fn work_as<T: Send + 'static>(
        &self,
        is_staff: bool,
        job: impl FnOnce(&Catalogue) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let app = self.clone();
        let run = async move {
            let permit = Arc::clone(&app.workers).acquire_owned().await.map_err(Failure::fault)?;
            let work = move || {
                // Held until the job ends, even if nobody waits for it any more.
                let _permit = permit;
                app.with_catalogue(is_staff, job)
            };
            tokio::task::spawn_blocking(work).await.map_err(Failure::fault)?
        };
        let limit = if is_staff { STAFF_TIME_LIMIT } else { TIME_LIMIT };
        let advice = if is_staff {
            "it may yet be done, so look before you repeat it"
        } else {
            "try a narrower search"
        };
        let too_slow = |_| {
            Failure::new(
                StatusCode::REQUEST_TIMEOUT,
                format!("this took more than {} seconds; {advice}", limit.as_secs()),
            )
        };
        tokio::time::timeout(limit, run).await.map_err(too_slow)?
    }
}
