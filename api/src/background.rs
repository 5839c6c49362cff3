//! The server's own work: delivering mail, and the daily and weekly routines.

use std::path::Path;
use std::time::Duration;

use carrel_indexer::Routine;
use carrel_query::Catalogue;
use carrel_services::circulation::daily;
use carrel_services::outbox::{self, Round};
use carrel_services::{Clock, Result, weekly};

const USUAL_PAUSE: Duration = Duration::from_secs(20);
const PAUSE_AFTER_FAULT: Duration = Duration::from_secs(15 * 60);

type Job = fn(&Catalogue, &Path, Clock) -> Result<()>;

pub(crate) fn mail(folder: &Path, clock: Clock) -> Routine {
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

pub(crate) fn weekly(folder: &Path, clock: Clock) -> Routine {
    start(folder, clock, |catalogue, folder, clock| {
        if let Some(summary) = weekly::run_if_due(catalogue, folder, clock)? {
            let (files, notices) = (summary.loaded.len(), summary.standing.notices.len());
            tracing::info!(files, notices, orders = %summary.orders, has_failures = summary.has_failures(), "the weekly routine has run");
            summary.acknowledge(catalogue.store(), clock)?;
        }
        Ok(())
    })
}

pub(crate) fn daily(folder: &Path, clock: Clock) -> Routine {
    start(folder, clock, |catalogue, _, clock| {
        let summary = daily::run_if_due(catalogue, clock)?;
        summary.filter(|summary| !summary.is_empty()).inspect(|summary| tracing::info!("{summary}"));
        Ok(())
    })
}

fn start(folder: &Path, clock: Clock, job: Job) -> Routine {
    let folder = folder.to_owned();
    Routine::start(move || {
        // Opened anew, so that changed settings take effect without a restart.
        let outcome = Catalogue::open(&folder)
            .map_err(Into::into)
            .and_then(|catalogue| job(&catalogue, &folder, clock));
        let outcome = outcome.inspect_err(|fault| tracing::error!("{fault}"));
        if outcome.is_err_and(|fault| !fault.is_passing()) { PAUSE_AFTER_FAULT } else { USUAL_PAUSE }
    })
}
