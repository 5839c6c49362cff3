//! The second stage of a load: puts the records in the store, a transaction at a time.

use std::path::Path;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use carrel_record::read::Event;
use carrel_store::{LoadId, Outcome, RecordFile, Sequence, Store, Writer};

use super::reading::Chunk;
use super::report::Reporter;
use super::{Report, Severity, Watcher};
use crate::Result;

/// A transaction lasts as long as the load has so far, within these bounds: the first is short so
/// that indexing starts early, and none keeps other writers waiting for long.
const SHORTEST_TRANSACTION: Duration = Duration::from_millis(50);
const LONGEST_TRANSACTION: Duration = Duration::from_millis(500);
/// Lets a waiting writer in between two transactions.
const PAUSE: Duration = Duration::from_millis(3);

pub(super) struct Storing<'a> {
    store: &'a Store,
    load: LoadId,
    into: RecordFile,
    source: &'a str,
    reporter: Reporter<'a>,
}

impl<'a> Storing<'a> {
    pub fn new(
        store: &'a Store,
        folder: &Path,
        load: LoadId,
        into: RecordFile,
        source: &'a str,
        watcher: &'a dyn Watcher,
    ) -> Self {
        Storing { store, load, into, source, reporter: Reporter::new(folder, load, watcher) }
    }

    pub fn run(mut self, chunks: Receiver<Chunk>, committed: impl Fn(Sequence)) -> Result<Report> {
        let started = Instant::now();
        while let Ok(first) = chunks.recv() {
            let mut writer = self.store.writer(self.load)?;
            let deadline =
                Instant::now() + started.elapsed().clamp(SHORTEST_TRANSACTION, LONGEST_TRANSACTION);
            let mut next = Some(first);
            while let Some(chunk) = next {
                self.put_chunk(&mut writer, chunk)?;
                next = deadline
                    .checked_duration_since(Instant::now())
                    .and_then(|left| chunks.recv_timeout(left).ok());
            }
            writer.note_progress(self.reporter.report.counts, false)?;
            committed(writer.commit()?);
            std::thread::sleep(PAUSE);
        }
        let report = self.reporter.finish()?;
        let writer = self.store.writer(self.load)?;
        writer.note_progress(report.counts, true)?;
        writer.commit()?;
        Ok(report)
    }

    fn put_chunk(&mut self, writer: &mut Writer<'_>, Chunk { input, events, failure }: Chunk) -> Result<()> {
        writer.learn_from(events.iter().filter_map(|event| match event {
            Event::Record { record, .. } => Some(record),
            _ => None,
        }))?;
        let reporter = &mut self.reporter;
        for event in events {
            match event {
                Event::Record { place, record, mut repairs, original } => {
                    let outcome = writer.put(&record, self.into, self.source)?;
                    reporter.count(outcome, self.into.for_record(&record));
                    if outcome == Outcome::NothingToDelete {
                        repairs.push("it is marked as deleted, and no stored record matches it".to_owned());
                    }
                    for repair in repairs {
                        reporter.notice(Severity::Warning, &input, Some(place), repair)?;
                    }
                    original.map_or(Ok(()), |bytes| reporter.keep_original(&bytes))?;
                }
                Event::Rejected { place, cause, bytes } => {
                    reporter.notice(Severity::Rejected, &input, Some(place), cause)?;
                    reporter.keep_rejected(&bytes)?;
                }
                Event::Warning { place, message } => {
                    reporter.notice(Severity::Warning, &input, place, message)?
                }
            }
        }
        failure.map_or(Ok(()), |cause| reporter.notice(Severity::Refused, &input, None, cause))
    }
}
