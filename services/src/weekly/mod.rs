//! The weekly routine. Each step takes up where it stopped, so it may be repeated or killed at any point.

mod inbox;
mod purge;
mod schedule;
mod sql;

use std::fmt;
use std::path::{Path, PathBuf};

use carrel_indexer::load::Watcher;
use carrel_query::Catalogue;
use carrel_query::wording::{changes, counted};
use carrel_record::text::display::printable;
use carrel_store::{NamedLock, Store};
use serde::Serialize;

use crate::acquisitions::{Claimed, claim_due};
use crate::outbox::{self, Delivery, Round};
use crate::remote::harvest::{self, Harvested};
use crate::{Actor, Clock, Done, Result, standing};
pub use inbox::Loaded;
pub(crate) use schedule::Timer;
pub(crate) use schedule::is_due;

/// Who the routine's changes are recorded as made by.
const OPERATOR: &str = "the weekly routine";
const LOCK: &str = "weekly";
const LAST_FAILURES: &str = "weekly_failures";

/// What a weekly run has done.
#[derive(Serialize)]
pub struct Summary {
    /// Each repository that was asked.
    pub harvests: Vec<Harvested>,
    pub(crate) inbox: PathBuf,
    /// The new files of the inbox.
    pub loaded: Vec<Loaded>,
    /// What the standing searches found.
    #[serde(flatten)]
    pub standing: standing::Run,
    /// The deletion, if any copy was old enough.
    pub purged: Option<Done>,
    /// What was claimed or cancelled.
    pub orders: Claimed,
    /// What was sent.
    pub mail: Delivery,
    /// What could not be read in the inbox.
    pub faults: Vec<String>,
    #[serde(skip)]
    _lock: NamedLock,
}

/// The caller shows the summary, and then acknowledges it.
pub fn run(folder: &Path, clock: Clock, watcher: &dyn Watcher) -> Result<Summary> {
    Store::create(folder)?;
    let catalogue = Catalogue::open(folder)?;
    run_in(catalogue.store().lock(LOCK)?, &catalogue, folder, clock, watcher)
}

/// Of all the servers that find it due, the first runs it.
pub fn run_if_due(catalogue: &Catalogue, folder: &Path, clock: Clock) -> Result<Option<Summary>> {
    let store = catalogue.store();
    if !is_due(store, clock)? {
        return Ok(None);
    }
    let lock = store.lock(LOCK)?;
    is_due(store, clock)?.then(|| run_in(lock, catalogue, folder, clock, &())).transpose()
}

/// What the last run could not do, besides loads and mail.
pub(crate) fn last_failures(store: &Store) -> Result<Option<String>> {
    Ok(store.sql().property(LAST_FAILURES)?.filter(|text| !text.is_empty()))
}

fn run_in(
    lock: NamedLock,
    catalogue: &Catalogue,
    folder: &Path,
    clock: Clock,
    watcher: &dyn Watcher,
) -> Result<Summary> {
    let store = catalogue.store();
    let inbox = folder.join(store.settings().weekly.inbox.as_deref().unwrap_or(Path::new("inbox")));
    let sources = store.settings().harvests.iter().filter(|source| source.weekly);
    let harvests =
        sources.map(|source| harvest::run(folder, source, false, &clock.stamp_of(OPERATOR), watcher));
    let harvests = harvests.collect::<Result<_>>()?;
    let (loaded, faults) = inbox::load_new(store, folder, &inbox, clock, watcher)?;
    let standing = standing::run(catalogue, clock)?;
    let purged = purge::old_copy(store, clock)?;
    let orders = claim_due(catalogue, &Actor::named(OPERATOR, clock))?;
    let mail = outbox::deliver(store, Round::Waiting, clock)?;
    Ok(Summary { harvests, inbox, loaded, standing, purged, orders, mail, faults, _lock: lock })
}

impl Summary {
    /// Once it has been shown: marks its notices as seen, and the run as made.
    pub fn acknowledge(&self, store: &Store, clock: Clock) -> Result<()> {
        self.standing.acknowledge(store)?;
        let harvests = self.harvests.iter().filter(|own| own.has_failed()).map(ToString::to_string);
        let searches = (!self.standing.failed.is_empty())
            .then(|| format!("{} failed.", counted(self.standing.failed.len(), "standing search")));
        let failures: Vec<String> = harvests.chain(self.faults.iter().cloned()).chain(searches).collect();
        store.sql().set_property(LAST_FAILURES, &printable(&failures.join(" ")))?;
        Timer::weekly(store).save_run(store, clock)
    }

    /// Whether any step needs attention.
    pub fn has_failures(&self) -> bool {
        self.loaded
            .iter()
            .any(|loaded| loaded.refused || loaded.unremoved > 0 || loaded.done.counts.rejected > 0)
            || self.harvests.iter().any(Harvested::has_failed)
            || !(self.faults.is_empty() && self.standing.failed.is_empty() && self.mail.failures.is_empty())
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.harvests.iter().try_for_each(|harvested| writeln!(formatter, "{harvested}"))?;
        writeln!(
            formatter,
            "Inbox: {} in {}.",
            counted(self.loaded.len(), "new file"),
            self.inbox.display()
        )?;
        for Loaded { file, refused, unremoved, done: Done { change_set, counts } } in &self.loaded {
            let trouble = match (refused, counts.rejected) {
                (false, 0) if *unremoved > 0 => format!(
                    " It lacks {}; the staff page Import can remove them.",
                    counted(*unremoved, "title")
                ),
                (false, 0) => String::new(),
                _ => format!(" Not all of it was taken; `carrel loads {change_set}` says why."),
            };
            writeln!(formatter, "  Load {change_set}, {}: {}.{trouble}", printable(file), changes(*counts))?;
        }
        self.faults
            .iter()
            .try_for_each(|fault| writeln!(formatter, "  Left for the next run: {}", printable(fault)))?;
        writeln!(formatter, "{}", self.standing)?;
        if let Some(Done { change_set, counts }) = &self.purged {
            writeln!(
                formatter,
                "Purged {} from copy. To restore: `carrel undo {change_set}`.",
                counted(counts.deleted, "record")
            )?;
        }
        if !self.orders.is_empty() {
            writeln!(formatter, "{}", self.orders)?;
        }
        self.mail.fmt(formatter)
    }
}
