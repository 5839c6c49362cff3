//! The server's own work: delivering mail, and the daily and weekly routines.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use carrel_query::Catalogue;
use carrel_services::circulation::daily;
use carrel_services::outbox::{self, Round};
use carrel_services::{Clock, Result, weekly};

const USUAL_PAUSE: Duration = Duration::from_secs(20);
const PAUSE_AFTER_FAULT: Duration = Duration::from_secs(15 * 60);

/// Does one job at once, then again and again. Dropping it waits for a round that has begun.
pub(crate) struct Chore {
    bell: SyncSender<Ring>,
    thread: Option<JoinHandle<()>>,
}

/// Has a chore done now.
#[derive(Clone)]
pub(crate) struct Bell(SyncSender<Ring>);

enum Ring {
    Work,
    Stop,
}

type Job = fn(&Catalogue, &Path, Clock) -> Result<()>;

impl Chore {
    pub fn mail(folder: &Path, clock: Clock) -> Chore {
        Chore::start(folder.to_owned(), clock, |catalogue, _, clock| {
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

    pub fn weekly(folder: &Path, clock: Clock) -> Chore {
        Chore::start(folder.to_owned(), clock, |catalogue, folder, clock| {
            if let Some(summary) = weekly::run_if_due(catalogue, folder, clock)? {
                let (files, notices) = (summary.loaded.len(), summary.standing.notices.len());
                tracing::info!(files, notices, orders = %summary.orders, has_failures = summary.has_failures(), "the weekly routine has run");
                summary.acknowledge(catalogue.store(), clock)?;
            }
            Ok(())
        })
    }

    pub fn daily(folder: &Path, clock: Clock) -> Chore {
        Chore::start(folder.to_owned(), clock, |catalogue, _, clock| {
            let summary = daily::run_if_due(catalogue, clock)?;
            summary.filter(|summary| !summary.is_empty()).inspect(|summary| tracing::info!("{summary}"));
            Ok(())
        })
    }

    pub fn bell(&self) -> Bell {
        Bell(self.bell.clone())
    }

    fn start(folder: PathBuf, clock: Clock, job: Job) -> Chore {
        let (bell, rings) = sync_channel(1);
        Chore { bell, thread: Some(thread::spawn(move || repeat(&folder, clock, job, &rings))) }
    }
}

fn repeat(folder: &Path, clock: Clock, job: Job, rings: &Receiver<Ring>) {
    loop {
        // Opened anew, so that changed settings take effect without a restart.
        let outcome =
            Catalogue::open(folder).map_err(Into::into).and_then(|catalogue| job(&catalogue, folder, clock));
        let outcome = outcome.inspect_err(|fault| tracing::error!("{fault}"));
        let is_lasting = outcome.is_err_and(|fault| !fault.is_passing());
        match rings.recv_timeout(if is_lasting { PAUSE_AFTER_FAULT } else { USUAL_PAUSE }) {
            Ok(Ring::Work) | Err(RecvTimeoutError::Timeout) => {}
            Ok(Ring::Stop) | Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

impl Bell {
    pub fn ring(&self) {
        // If it has been rung already, that will do.
        let _ = self.0.try_send(Ring::Work);
    }
}

impl Drop for Chore {
    fn drop(&mut self) {
        // Both fail only if the thread has ended already.
        let _ = self.bell.send(Ring::Stop);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
