//! What all requests share, and the one way in which they reach the catalogue.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use axum::http::StatusCode;
use carrel_config::{Profile, Settings};
use carrel_indexer::SearchIndex;
use carrel_indexer::Trigger;
use carrel_query::Catalogue;
use carrel_services::accounts::{self, Account};
use carrel_services::acquisitions::Request;
use carrel_services::acquisitions::intake::{self, Suggestion};
use carrel_services::circulation::patrons::{self, Patron};
use carrel_services::circulation::sign_in;
use carrel_services::lists::{self, Change, Mailed, TitleList, Visitor};
use carrel_services::locale::Locale;
use carrel_services::search_report::Tally;
use carrel_services::standing::{self, Draft, Saved, SignUp, Subscriber};
use carrel_services::{Actor, Clock};
use carrel_store::Store;
use tokio::sync::Semaphore;

use crate::Failure;
use crate::appearance::LatestAppearance;
use crate::json::Sessions;
use crate::operating::Metrics;
use crate::rate_limiter::{Client, RateLimiter};
use crate::sign_in_limits::SignInLimits;
use crate::staff::{Answers, Jobs};
use crate::workers::{Audience, Pool};

const USUAL_SEARCH_SECONDS: u16 = 20;
const PROBE_TIME_LIMIT: Duration = Duration::from_secs(4);
/// Longer than a write waits for the store, so that staff are told what became of it.
const STAFF_TIME_LIMIT: Duration = Duration::from_secs(150);
const HOUR: Duration = Duration::from_secs(60 * 60);
const SUGGESTIONS_PER_HOUR: u32 = 20;
const NEW_LIST_KEYS_PER_HOUR: u32 = 60;
const LIST_MAILS_PER_HOUR: u32 = 10;
const LINKS_PER_HOUR: u32 = 30;
const USUAL_REQUESTS_PER_MINUTE: u32 = 1_200;
const MOST_WAITING_ASIDE: usize = 16;

#[derive(Clone)]
pub(crate) struct App(Arc<Shared>);

pub(crate) struct Shared {
    /// As they were at the start.
    pub settings: Settings,
    pub appearance: LatestAppearance,
    /// The secret in the address of the first run, until that has been used.
    pub setup_key: Mutex<Option<String>>,
    pub searches: Tally,
    pub clock: Clock,
    pub(crate) sessions: Sessions,
    pub(crate) jobs: Jobs,
    pub mail: Trigger,
    pub metrics: Metrics,
    pub answers: Answers,
    /// `None` where requests are not limited.
    pub(crate) request_limiter: Option<RateLimiter<Client>>,
    staff_sign_ins: SignInLimits,
    patron_sign_ins: SignInLimits,
    sign_ups: RateLimiter<Client>,
    suggestions: RateLimiter<Client>,
    links: RateLimiter<Client>,
    list_keys: RateLimiter<Client>,
    list_mails: RateLimiter<Client>,
    folder: PathBuf,
    pub index: Arc<SearchIndex>,
    pub patrons: Arc<Pool>,
    pub staff: Arc<Pool>,
    pub probe: Arc<Pool>,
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
    pub(crate) fn new(
        folder: &Path,
        appearance: LatestAppearance,
        settings: Settings,
        clock: Clock,
        mail: Trigger,
    ) -> App {
        let (index, per_minute) =
            (Arc::default(), settings.requests_per_minute.unwrap_or(USUAL_REQUESTS_PER_MINUTE));
        let time_limit =
            Duration::from_secs(settings.search_seconds.map_or(USUAL_SEARCH_SECONDS, u16::from).into());
        App(Arc::new(Shared {
            appearance,
            setup_key: Mutex::default(),
            searches: Tally::default(),
            list_keys: RateLimiter::new(NEW_LIST_KEYS_PER_HOUR, HOUR),
            list_mails: RateLimiter::new(LIST_MAILS_PER_HOUR, HOUR),
            clock,
            mail,
            metrics: Metrics::default(),
            answers: Answers::default(),
            request_limiter: (per_minute > 0).then(|| RateLimiter::new(per_minute, Duration::from_secs(60))),
            sign_ups: RateLimiter::new(settings.standing.sign_ups_per_hour.into(), HOUR),
            suggestions: RateLimiter::new(SUGGESTIONS_PER_HOUR, HOUR),
            links: RateLimiter::new(LINKS_PER_HOUR, HOUR),
            settings,
            sessions: Sessions::default(),
            folder: folder.to_owned(),
            jobs: Jobs::default(),
            staff_sign_ins: SignInLimits::default(),
            patron_sign_ins: SignInLimits::default(),
            patrons: Pool::new(Audience::Patrons, folder, &index, time_limit),
            staff: Pool::new(Audience::Staff, folder, &index, STAFF_TIME_LIMIT),
            probe: Pool::new(Audience::Probe, folder, &index, PROBE_TIME_LIMIT),
            index,
            waiters: Arc::new(Semaphore::new(MOST_WAITING_ASIDE)),
        }))
    }

    /// Keeps a patron's search, unless this client has kept too many.
    pub(crate) fn sign_up(
        &self,
        catalogue: &Catalogue,
        client: Client,
        draft: &Draft,
        way: SignUp<'_>,
        locale: &Locale,
    ) -> Result<(Saved, Option<Subscriber>), Failure> {
        // A patron is known, and has a limit on their searches instead.
        let is_limited = !matches!(way, SignUp::Account(_));
        if is_limited && !self.sign_ups.admits(&client) {
            let reason = "too many searches have been left from here; try again in an hour";
            return Err(Failure::new(StatusCode::TOO_MANY_REQUESTS, reason));
        }
        let kept = standing::sign_up(catalogue, draft, way, locale, self.clock);
        if is_limited && kept.is_err() {
            self.sign_ups.forgive(&client);
        }
        self.mail.fire();
        Ok(kept?)
    }

    /// Unless this client has been given too many keys.
    pub(crate) fn create_list(
        &self,
        catalogue: &Catalogue,
        client: Client,
        visitor: &mut Visitor,
        change: &Change,
    ) -> Result<TitleList, Failure> {
        if visitor.is_new() && !self.list_keys.admits(&client) {
            let reason = "too many lists have been started from here; try again in an hour";
            return Err(Failure::new(StatusCode::TOO_MANY_REQUESTS, reason));
        }
        Ok(visitor.create(catalogue, change, self.clock)?)
    }

    /// Unless this client has mailed too many.
    pub(crate) fn mail_list(
        &self,
        catalogue: &Catalogue,
        client: Client,
        visitor: &Visitor,
        id: u64,
        address: Option<&str>,
        locale: &Locale,
    ) -> Result<Mailed, Failure> {
        if !self.list_mails.admits(&client) {
            let reason = "too many lists have been mailed from here; try again in an hour";
            return Err(Failure::new(StatusCode::TOO_MANY_REQUESTS, reason));
        }
        let mailed = lists::mail(catalogue, visitor, id, address, locale, self.clock)
            .inspect_err(|_| self.list_mails.forgive(&client))?;
        self.mail.fire();
        Ok(mailed)
    }

    /// Takes a patron's suggestion, unless this client has made too many.
    pub(crate) fn suggest(
        &self,
        catalogue: &Catalogue,
        client: Client,
        suggestion: &Suggestion,
        patron: Option<&Patron>,
        idempotency_key: Option<String>,
    ) -> Result<Request, Failure> {
        if !self.suggestions.admits(&client) {
            return Err(Failure::new(
                StatusCode::TOO_MANY_REQUESTS,
                "too many books have been suggested from here; try again in an hour",
            ));
        }
        let actor = Actor { idempotency_key, ..Actor::named("a patron", self.clock) };
        Ok(intake::suggest(catalogue, suggestion, patron, &actor)
            .inspect_err(|_| self.suggestions.forgive(&client))?)
    }

    pub(crate) fn check_password(
        &self,
        catalogue: &Catalogue,
        client: Client,
        name: &str,
        password: &str,
    ) -> Result<Account, Failure> {
        self.staff_sign_ins.attempt(client, &accounts::name_key(name), || {
            accounts::check_password(catalogue.store(), name, password)
        })
    }

    /// Returns the sign-in's secret.
    pub(crate) fn sign_patron_in(
        &self,
        catalogue: &Catalogue,
        client: Client,
        card: &str,
        password: &str,
    ) -> Result<String, Failure> {
        self.patron_sign_ins
            .attempt(client, &patrons::card(card), || sign_in::begin(catalogue.store(), card, password))
    }

    pub(crate) fn mail_password_link(
        &self,
        catalogue: &Catalogue,
        client: Client,
        card: &str,
        locale: &Locale,
    ) -> Result<(), Failure> {
        if !self.links.admits(&client) {
            return Err(Failure::new(
                StatusCode::TOO_MANY_REQUESTS,
                "too many links have been asked for from here; try again in an hour",
            ));
        }
        sign_in::mail_link(catalogue, card, locale, &Actor::named("a patron", self.clock))?;
        self.mail.fire();
        Ok(())
    }

    /// Runs `job` off the async threads, with a connection of its own.
    pub(crate) async fn work<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Catalogue) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        self.patrons.run(job).await
    }

    /// As `work`, on a catalogue that has `copy` and every field. The caller has admitted a member of staff.
    pub(crate) async fn work_for_staff<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Catalogue) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        self.staff.run(job).await
    }

    /// For a job that waits on other servers, and so must not hold a worker that patrons need.
    pub(crate) async fn work_aside<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Catalogue) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let (app, permit) = (self.clone(), Arc::clone(&self.waiters).acquire_owned().await);
        let work = move || permit.map_err(Failure::fault).and_then(|_permit| job(&app.open_for_staff()?));
        tokio::task::spawn_blocking(work).await.map_err(Failure::fault)?
    }

    pub(crate) fn open_for_staff(&self) -> carrel_query::Result<Catalogue> {
        Catalogue::open_for_staff(&self.folder, Arc::clone(&self.index))
    }

    /// Sends the mail that a form may have caused. If it has changed the settings, gives a catalogue that has them.
    pub(crate) fn after_change(&self, catalogue: &Catalogue) -> Result<Option<Catalogue>, Failure> {
        self.mail.fire();
        if !catalogue.store().is_outdated() {
            return Ok(None);
        }
        self.appearance.renew(&self.folder);
        Ok(Some(self.open_for_staff()?))
    }

    /// Takes in the settings that another node has saved.
    pub(crate) fn renew_settings(&self, store: &Store) -> Result<(), Failure> {
        if !Arc::ptr_eq(&store.latest_settings()?, &self.latest_settings()) {
            self.appearance.renew(&self.folder);
        }
        Ok(())
    }

    pub(crate) fn latest_settings(&self) -> Arc<Settings> {
        Arc::clone(&self.appearance.get().settings)
    }

    /// As it is now.
    pub(crate) fn profile(&self) -> &'static Profile {
        Settings::read(&self.folder).map_or(self.settings.profile, |settings| settings.profile)
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }
}
