//! The server's own work: delivering mail, the daily and weekly routines, backups, and erasing what was deleted.

use std::path::Path;
use std::time::{Duration, Instant};

use carrel_config::Settings;
use carrel_indexer::PeriodicTask;
use carrel_query::Catalogue;
use carrel_services::circulation::daily;
use carrel_services::outbox::{self, Round};
use carrel_services::{Clock, Result, backups, lists, standing, weekly};
use carrel_store::Store;

use crate::state::App;

const USUAL_PAUSE: Duration = Duration::from_secs(20);
const PAUSE_IN_COUNTING: Duration = Duration::from_secs(5);
const PAUSE_AFTER_FAULT: Duration = Duration::from_secs(15 * 60);
const SHORTEST_PAUSE_IN_ERASING: Duration = Duration::from_millis(500);
/// Erasing keeps the desk waiting, so it rests this many times as long as it works.
const REST_IN_ERASING: u32 = 200;

type Job = fn(&Catalogue, &Path, Clock) -> Result<()>;

pub(crate) fn mail(folder: &Path, clock: Clock) -> PeriodicTask {
    start(folder, clock, |catalogue, _, clock| {
        let delivery = outbox::deliver(catalogue.store(), Round::Due, clock)?;
        if delivery.written > 0 || !delivery.failures.is_empty() {
            tracing::warn!(
                written = delivery.written,
                failed = delivery.failures.len(),
                waiting = delivery.waiting,
                "mail was not sent; see `carrel outbox list` and the data folder's mail/"
            );
        }
        Ok(())
    })
}

pub(crate) fn weekly(folder: &Path, clock: Clock) -> PeriodicTask {
    start(folder, clock, |catalogue, folder, clock| {
        if let Some(summary) = weekly::run_if_due(catalogue, folder, clock)? {
            let (files, notices) = (summary.loaded.len(), summary.standing.notices.len());
            tracing::info!(files, notices, orders = %summary.orders, has_failures = summary.has_failures(), "the weekly routine has run");
            summary.acknowledge(catalogue.store(), clock)?;
        }
        Ok(())
    })
}

pub(crate) fn daily(folder: &Path, clock: Clock) -> PeriodicTask {
    start(folder, clock, |catalogue, _, clock| {
        let summary = daily::run_if_due(catalogue, clock)?;
        summary.filter(|summary| !summary.is_empty()).inspect(|summary| tracing::info!("{summary}"));
        Ok(())
    })
}

/// The next weekly run shows these notices too, so this one does not acknowledge them.
pub(crate) fn daily_searches(folder: &Path, clock: Clock) -> PeriodicTask {
    start(folder, clock, |catalogue, _, clock| {
        if let Some(run) = standing::run_daily_if_due(catalogue, clock)? {
            tracing::info!(searches = run.searches, failed = run.failed.len(), "the daily searches have run");
        }
        Ok(())
    })
}

pub(crate) fn old_lists(folder: &Path, clock: Clock) -> PeriodicTask {
    start(folder, clock, |catalogue, _, clock| lists::forget_old(catalogue.store(), clock))
}

pub(crate) fn search_counts(app: App) -> PeriodicTask {
    PeriodicTask::start(move || {
        store_search_counts(&app);
        PAUSE_IN_COUNTING
    })
}

pub(crate) fn store_search_counts(app: &App) {
    let store = || app.searches.store(&Store::open(app.folder())?);
    if let Some(Err(fault)) = (!app.searches.is_empty()).then(store) {
        tracing::error!("{fault}");
    }
}

pub(crate) fn backups(folder: &Path, clock: Clock) -> PeriodicTask {
    start(folder, clock, |catalogue, _, clock| {
        if let Some(backups::Dated { file, faults, .. }) = backups::make_if_due(catalogue.store(), clock)? {
            tracing::info!(file = %file.display(), "a backup has been made");
            faults
                .iter()
                .for_each(|fault| tracing::error!("the store is damaged ({fault}); run `carrel check`"));
        }
        Ok(())
    })
}

/// Takes in changed settings and translations, and says once what is wrong with them.
pub(crate) fn settings(app: App, store: Store) -> PeriodicTask {
    let (mut last, mut last_faults) = (None, Vec::new());
    PeriodicTask::start(move || {
        // Requests report a store that cannot be reached.
        store.latest_settings().ok();
        let faults = app.appearance.renew(app.folder());
        faults
            .iter()
            .filter(|fault| !last_faults.contains(*fault))
            .for_each(|fault| tracing::warn!("{fault}"));
        last_faults = faults;
        let mistake = Settings::read_strictly(app.folder()).err().map(|error| error.to_string());
        if let Some(mistake) = mistake.as_ref().filter(|_| mistake != last) {
            tracing::error!("{mistake}\nThe server goes on with the settings that it had.");
        }
        last = mistake;
        Duration::from_secs(1)
    })
}

pub(crate) fn erasure(store: Store) -> PeriodicTask {
    PeriodicTask::start(move || {
        let started = Instant::now();
        let outcome = store.erase_deleted().inspect_err(|fault| tracing::error!("{fault}"));
        let rest = outcome.map_or(USUAL_PAUSE, |()| started.elapsed() * REST_IN_ERASING);
        rest.clamp(SHORTEST_PAUSE_IN_ERASING, 3 * USUAL_PAUSE)
    })
}

fn start(folder: &Path, clock: Clock, job: Job) -> PeriodicTask {
    let folder = folder.to_owned();
    PeriodicTask::start(move || {
        // Opened anew, so that changed settings take effect without a restart.
        let outcome = Catalogue::open(&folder)
            .map_err(Into::into)
            .and_then(|catalogue| job(&catalogue, &folder, clock));
        let outcome = outcome.inspect_err(|fault| tracing::error!("{fault}"));
        if outcome.is_err_and(|fault| !fault.is_passing()) { PAUSE_AFTER_FAULT } else { USUAL_PAUSE }
    })
}
