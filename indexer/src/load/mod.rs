//! Loads files into the store and makes them searchable.
//!
//! Three stages run at once: one thread reads and decodes, the caller's stores, and one follows the
//! change log into the index. The queue between the first two is bounded, and so is memory.

mod joining;
mod reading;
mod report;
mod storing;

use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, channel, sync_channel};
use std::thread;

use carrel_record::formats::read::Options;
use carrel_store::{Destination, Rules, Sequence, Stamp, Store};

use crate::sync::folder::IndexFolder;
use crate::sync::follower::{self, Follower};
use crate::{IndexError, Result};
pub use report::{Notice, Report, Reporter, Severity, Unremoved, logged_notices};

/// Chunks that may wait between reading and storing.
const QUEUE_LENGTH: usize = 4;
/// How many changes storing may be ahead of indexing. Other writers, and other machines, wait for that gap.
const LONGEST_LEAD: Sequence = 100_000;
const NAMES_IN_DESCRIPTION: usize = 4;

/// A file or stream of records, opened when it is read.
pub struct Input<'a> {
    /// What messages call it.
    pub name: String,
    /// Called when its turn comes, so that only one input is open at a time.
    pub open: Box<dyn FnOnce() -> io::Result<Box<dyn Read + 'a>> + Send + 'a>,
}

/// One run of loading: what is read, where it goes, and by which rules.
pub struct Load<'a> {
    /// Read in this order.
    pub inputs: Vec<Input<'a>>,
    /// The file and source of the records.
    pub into: Destination<'a>,
    /// For the readers.
    pub options: Options,
    /// For replacing and removing stored records.
    pub rules: Rules,
    /// Who loads, and when.
    pub stamp: Stamp,
}

/// Told of a load's progress, from several threads.
pub trait Watcher: Sync {
    /// Called for each note, warning and rejection.
    fn notice(&self, _notice: &Notice) {}
    /// Asked before a complete load removes so many of all its source's titles, if that is unusually many.
    fn agrees(&self, _titles: u64, _all_titles: u64) -> bool {
        false
    }
    /// The store has committed this many changes of the load.
    fn stored(&self, _changes: u64) {}
    /// The index has taken in this many.
    fn indexed(&self, _changes: u64) {}
}

/// Watches nothing.
impl Watcher for () {}

impl<'a> Input<'a> {
    /// An input that is in memory.
    pub fn from_bytes(name: &str, bytes: &'a [u8]) -> Input<'a> {
        Input { name: name.to_owned(), open: Box::new(move || Ok(Box::new(bytes))) }
    }
}

impl<'a> Load<'a> {
    /// With the usual options and rules.
    pub fn new(inputs: Vec<Input<'a>>, into: Destination<'a>, stamp: Stamp) -> Load<'a> {
        Load { inputs, into, options: Options::default(), rules: Rules::default(), stamp }
    }

    /// When this returns, all that was loaded is durable and can be found.
    pub fn run(self, folder: &Path, watcher: &dyn Watcher) -> Result<Report> {
        let store = Store::create(folder)?;
        let first = store.last_sequence()?;
        let ((commit_sender, commits), indexed) = (channel(), AtomicU64::new(Sequence::MAX));
        thread::scope(|scope| {
            let indexing = scope.spawn(|| follow(folder, first, commits, &indexed, watcher));
            let is_far_ahead = |sequence: Sequence| {
                !indexing.is_finished()
                    && sequence.saturating_sub(indexed.load(Ordering::Relaxed)) > LONGEST_LEAD
            };
            let stored = self.read_and_store(&store, folder, watcher, move |sequence| {
                watcher.stored(sequence - first);
                // If the follower has failed, its error is reported below, and the store is still right.
                let _ = commit_sender.send(sequence);
                while is_far_ahead(sequence) {
                    thread::sleep(follower::LOCK_POLL);
                }
            });
            // Its cache is freed before the index is written, which takes the most memory.
            drop(store);
            let indexed = indexing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            stored.and_then(|report| indexed.map(|()| report))
        })
    }

    /// Loads into a throw-away copy of the store: the counts are exact, and no other writer waits.
    pub fn rehearse(self, folder: &Path, watcher: &dyn Watcher) -> Result<Report> {
        let scratch = tempfile::tempdir().map_err(IndexError::at(std::env::temp_dir()))?;
        let store = Store::open(folder)?.copy_to(scratch.path())?;
        let first = store.last_sequence()?;
        let report = self
            .read_and_store(&store, scratch.path(), watcher, |sequence| watcher.stored(sequence - first))?;
        Ok(Report { log: None, rejects: None, originals: None, ..report })
    }

    fn read_and_store(
        self,
        store: &Store,
        folder: &Path,
        watcher: &dyn Watcher,
        committed: impl Fn(Sequence),
    ) -> Result<Report> {
        let writer = store.start_import(&self.stamp, &self.description())?;
        let reporter = Reporter::new(folder, writer.change_set(), watcher);
        writer.commit()?;
        let (chunk_sender, chunks) = sync_channel(QUEUE_LENGTH);
        let (settings, options) = (store.settings(), Options { needs_titles: true, ..self.options });
        let is_trusted = settings.source(self.into.source).is_some_and(|source| source.trust_numbers);
        let (layout, rules) = (
            settings.layout(self.into.source),
            Rules { trusts_numbers: self.rules.trusts_numbers || is_trusted, ..self.rules },
        );
        thread::scope(|scope| {
            scope.spawn(|| reading::read_all(self.inputs, &options, layout, chunk_sender));
            storing::store_all(store, (self.into, rules), chunks, reporter, committed)
        })
    }

    fn description(&self) -> String {
        let names: Vec<&str> =
            self.inputs.iter().take(NAMES_IN_DESCRIPTION).map(|input| input.name.as_str()).collect();
        let more = if self.inputs.len() > names.len() {
            format!(" and {} more", self.inputs.len() - names.len())
        } else {
            String::new()
        };
        let source = if self.into.source.is_empty() {
            String::new()
        } else {
            format!(", source {}", self.into.source)
        };
        let complete = if self.rules.is_complete { ", complete" } else { "" };
        format!("load {}{more} into {}{source}{complete}", names.join(", "), self.into.file)
    }
}

/// Indexes what the load commits, as it goes if the index is free, and otherwise once it is.
fn follow(
    data_folder: &Path,
    first: Sequence,
    commits: Receiver<Sequence>,
    indexed: &AtomicU64,
    watcher: &dyn Watcher,
) -> Result<()> {
    let store = Store::open(data_folder)?;
    let Some(folder) = IndexFolder::of(&store)? else { return Ok(()) };
    let report = |sequence: Sequence| {
        indexed.store(sequence, Ordering::Relaxed);
        watcher.indexed(sequence.saturating_sub(first));
    };
    let mut follower = None;
    let mut last = first;
    for sequence in commits.iter().filter(|&sequence| sequence > first) {
        last = sequence;
        if follower.is_none() {
            follower = folder.try_lock()?.map(|lock| Follower::resume(&folder, &store, lock)).transpose()?;
        }
        if let Some(follower) = &mut follower {
            follower.advance(&report)?;
        }
    }
    match follower {
        Some(follower) => follower.finish(&report),
        None => follower::reach(&store, last, &report),
    }
}
