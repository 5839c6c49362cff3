//! Work that takes longer than a page may: it runs on a thread of its own, and a page shows how far it is.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::Response;
use carrel_query::Catalogue;
use carrel_services::{Clock, SheetReport};
use carrel_store::{SessionCache, Store};
use serde::{Deserialize, Serialize};
use tokio::sync::Semaphore;

use super::{Frame, Visit, go_to, text};
use crate::Failure;
use crate::pages::html;
use crate::state::{App, locked};

const MOST_RUNNING: usize = 2;
const FINDINGS_SHOWN: usize = 1_000;
const REPORT_INTERVAL: Duration = Duration::from_millis(500);
/// A job that has not reported for this long has gone with its server.
const SECONDS_OF_SILENCE: i64 = 60;
const SECONDS_KEPT: i64 = 24 * 60 * 60;

pub(crate) struct Jobs {
    places: Arc<Semaphore>,
    /// By owner and id, as only whoever started a job sees it.
    progress: SessionCache,
    /// What the last look for duplicates found.
    pub(super) duplicates: SessionCache,
    /// What the last check of headings found.
    pub(super) headings: SessionCache,
}

pub(super) struct Job {
    title: String,
    entry: String,
    progress: Mutex<Progress>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Progress {
    /// From 0 to 100, where it is known.
    percent: Option<u64>,
    text: String,
    /// Once it has ended: the page to go on to, or why it failed.
    ending: Option<Result<String, String>>,
    /// With any, the job's own page stays, to show them.
    findings: Vec<String>,
}

#[derive(Template)]
#[template(path = "staff/job.html")]
struct JobPage {
    frame: Frame,
    title: String,
    progress: Progress,
}

impl Default for Jobs {
    fn default() -> Jobs {
        Jobs {
            places: Arc::new(Semaphore::new(MOST_RUNNING)),
            progress: SessionCache::of_kind("job"),
            duplicates: SessionCache::of_kind("duplicates"),
            headings: SessionCache::of_kind("headings"),
        }
    }
}

impl Job {
    pub(super) fn report(&self, done: u64, all: Option<u64>, text: String) {
        *locked(&self.progress) =
            Progress { percent: all.map(|all| done * 100 / all.max(1)), text, ..Progress::default() };
    }

    /// What its page shows when it has ended.
    pub(super) fn tell(&self, findings: Vec<String>) {
        locked(&self.progress).findings = findings;
    }

    /// Returns `path`, for `work` to end with.
    pub(crate) fn end_with_report(&self, report: &SheetReport, path: &str) -> String {
        self.tell(
            [report.to_string()]
                .into_iter()
                .chain(report.notices.iter().take(FINDINGS_SHOWN).cloned())
                .collect(),
        );
        path.to_owned()
    }
}

impl Jobs {
    /// `work` returns the address of the page that shows its result.
    pub(super) fn start(
        Visit { app, member, .. }: &Visit,
        title: String,
        work: impl FnOnce(&Catalogue, &Job) -> Result<String, Failure> + Send + 'static,
    ) -> Result<Response, Failure> {
        let place = Arc::clone(&app.jobs.places).try_acquire_owned().map_err(|_| {
            Failure::new(
                StatusCode::TOO_MANY_REQUESTS,
                "two long jobs are running; try again when one has ended",
            )
        })?;
        let (id, app) = (carrel_services::secret()?, app.clone());
        let job = Job { title, entry: format!("{} {id}", member.account.name), progress: Mutex::default() };
        let store = tokio::task::block_in_place(|| -> Result<Store, Failure> {
            let store = Store::open(app.folder())?;
            app.jobs.progress.sweep(&store, Clock::default().seconds())?;
            job.publish(&app, &store, SECONDS_OF_SILENCE).map(|()| store)
        })?;
        thread::spawn(move || {
            let ending = job.watch(&app, &store, || work(&app.open_for_staff()?, &job));
            drop(place);
            locked(&job.progress).ending = Some(ending.map_err(|failure| failure.error));
            // A failure has been logged.
            let _ = job.publish(&app, &store, SECONDS_KEPT);
        });
        Ok(go_to(&format!("/staff/jobs/{id}")))
    }
}

impl Job {
    fn publish(&self, app: &App, store: &Store, seconds: i64) -> Result<(), Failure> {
        let entry = (&self.title, locked(&self.progress).clone());
        Ok(app.jobs.progress.put(store, &self.entry, &entry, Clock::default().seconds() + seconds)?)
    }

    /// Publishes its progress while `work` runs.
    fn watch(
        &self,
        app: &App,
        store: &Store,
        work: impl FnOnce() -> Result<String, Failure> + Send,
    ) -> Result<String, Failure> {
        let (running, ended) = channel::<()>();
        thread::scope(|scope| {
            let worker = scope.spawn(move || {
                let _running = running;
                work()
            });
            while ended.recv_timeout(REPORT_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let _ = self.publish(app, store, SECONDS_OF_SILENCE);
            }
            worker.join().unwrap_or_else(|_| Err(Failure::fault("a job has panicked")))
        })
    }
}

pub(super) async fn page(visit: Visit, Path(id): Path<String>) -> Response {
    let (app, entry) = (visit.app.clone(), format!("{} {id}", visit.member.account.name));
    visit
        .respond(move |catalogue, frame, _| {
            let (title, progress): (String, Progress) = app
                .jobs
                .progress
                .get(catalogue.store(), &entry, Clock::default().seconds())?
                .ok_or_else(|| Failure::not_found("job; the server may have been restarted"))?;
            match &progress.ending {
                Some(Ok(path)) if progress.findings.is_empty() => Ok(go_to(path)),
                _ => html(&JobPage { frame, title, progress }),
            }
        })
        .await
}
