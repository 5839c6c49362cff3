//! The second stage of a load: puts the records in the store, a transaction at a time.

use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use carrel_record::formats::read::{Event, InputPosition};
use carrel_record::items;
use carrel_store::{Destination, Import, Incoming, Outcome, Rules, Sequence, Store, StoreError, Writer};

use super::reading::Chunk;
use super::{Report, Reporter, Severity, Unremoved};
use crate::Result;

/// A transaction lasts as long as the load has so far, within these bounds: the first is short so
/// that indexing starts early, and none keeps other writers waiting for long.
const SHORTEST_TRANSACTION: Duration = Duration::from_millis(50);
const LONGEST_TRANSACTION: Duration = Duration::from_millis(500);
/// Lets a waiting writer in between two transactions.
const PAUSE: Duration = Duration::from_millis(3);
const REMOVALS_AT_ONCE: usize = 2_000;
/// A complete load asks before it removes more than one title in this many.
const USUAL_REMOVALS: u64 = 10;

struct Storing<'a, 'w> {
    store: &'a Store,
    into: Destination<'a>,
    import: Import,
    reporter: Reporter<'w>,
}

pub(super) fn store_all(
    store: &Store,
    (into, rules): (Destination<'_>, Rules),
    chunks: Receiver<Chunk>,
    reporter: Reporter<'_>,
    committed: impl Fn(Sequence),
) -> Result<Report> {
    let (started, change_set) = (Instant::now(), reporter.report.change_set);
    let mut storing = Storing { store, into, import: Import::new(rules), reporter };
    let commit = |writer: Writer<'_>, storing: &Storing<'_, '_>| -> Result<()> {
        writer.save_progress(storing.reporter.report.counts, false)?;
        committed(writer.commit()?);
        std::thread::sleep(PAUSE);
        Ok(())
    };
    while let Ok(first) = chunks.recv() {
        let mut writer = store.writer(change_set)?;
        let deadline = Instant::now() + started.elapsed().clamp(SHORTEST_TRANSACTION, LONGEST_TRANSACTION);
        let mut next = Some(first);
        while let Some(chunk) = next {
            storing.put_chunk(&mut writer, chunk)?;
            next = deadline
                .checked_duration_since(Instant::now())
                .and_then(|left| chunks.recv_timeout(left).ok());
        }
        commit(writer, &storing)?;
    }
    let (absent, pending) = if rules.is_complete { storing.absent()? } else { Default::default() };
    for ids in absent.chunks(REMOVALS_AT_ONCE) {
        let mut writer = store.writer(change_set)?;
        for &id in ids {
            let outcome = writer.remove(id, &mut storing.import)?;
            if outcome != Outcome::Unchanged {
                storing.reporter.report.counts.count(outcome);
            }
            storing.report(&mut writer, None)?;
        }
        commit(writer, &storing)?;
    }
    let mut writer = store.writer(change_set)?;
    writer.set_pending_removals(&pending, into)?;
    writer.settle_barcodes(&mut storing.import)?;
    storing.report(&mut writer, None)?;
    for card in if into.file.is_own() { store.cards_that_are_barcodes()? } else { Vec::new() } {
        let message = format!("the barcode {card} is a patron's card too; give one of them a new number");
        storing.reporter.notice(Severity::Warning, None, message)?;
    }
    let Import { kept_edits, kept_deletions, conflicts, .. } = storing.import;
    let report = Report { kept_edits, kept_deletions, conflicts, ..storing.reporter.finish()? };
    writer.save_progress(report.counts, true)?;
    let has_changes = writer.has_changes();
    let sequence = writer.commit()?;
    if has_changes {
        committed(sequence);
    }
    Ok(report)
}

impl Storing<'_, '_> {
    fn put_chunk(&mut self, writer: &mut Writer<'_>, chunk: Chunk) -> Result<()> {
        if let Some(name) = chunk.starts_input {
            self.reporter.start_input(&name);
            self.import.start_input();
        }
        self.reporter.report.joined += chunk.joined;
        let records = chunk
            .events
            .iter()
            .filter_map(|event| if let Event::Record { record, .. } = event { Some(record) } else { None });
        writer.learn_from(records, self.into.source)?;
        self.look_ahead(&chunk.events);
        let mut events = chunk.events.into_iter();
        while let Some(event) = events.next() {
            let (place, outcome) = match &event {
                Event::Record { place, record, harvest_id, export_id, .. } => {
                    let incoming =
                        Incoming { record, harvest_id: harvest_id.as_deref(), export_id: *export_id };
                    (*place, Some(writer.import(incoming, self.into, &mut self.import)))
                }
                Event::Deletion { place, harvest_id } => {
                    (*place, Some(writer.delete_harvested(harvest_id, self.into, &mut self.import)))
                }
                Event::Member(_) => {
                    self.import.start_input();
                    self.look_ahead(events.as_slice());
                    Default::default()
                }
                _ => Default::default(),
            };
            let outcome = match outcome.transpose() {
                Err(StoreError::Refused(reason)) => {
                    self.reporter.notice(Severity::Rejected, Some(place), reason).map(|()| None)?
                }
                Err(damage @ StoreError::DamagedRecord(_)) => self
                    .reporter
                    .notice(Severity::Rejected, Some(place), damage.to_string())
                    .map(|()| None)?,
                outcome => outcome?,
            };
            outcome.into_iter().for_each(|outcome| self.reporter.report.counts.count(outcome));
            if outcome == Some(Outcome::NothingToDelete) {
                self.import
                    .warnings
                    .push("it is marked as deleted, and no stored record matches it".to_owned());
            }
            self.reporter.pass_on(event)?;
            self.report(writer, Some(place))?;
        }
        chunk.failure.map_or(Ok(()), |cause| self.reporter.input_failed(cause))
    }

    /// Which systems wrote the input, and whether they wrote their items, as far as these events show.
    fn look_ahead(&mut self, events: &[Event]) {
        let (layout, mut last_saved) = (self.store.settings().layout(self.into.source), None);
        for event in events.iter().take_while(|event| !matches!(event, Event::Member(_))) {
            let Event::Record { record, .. } = event else { continue };
            let name = layout.system_of(record).map(|system| system.name.as_str());
            name.into_iter().for_each(|name| self.reporter.count_system(name));
            let has_item = || record.fields().any(|field| layout.item_fields(field).is_some());
            if last_saved != Some(name) && has_item() && !items::barcodes_of(record, layout).is_empty() {
                self.import.mark_items_from(name.unwrap_or_default());
                last_saved = Some(name);
            }
        }
    }

    fn report(&mut self, writer: &mut Writer<'_>, place: Option<InputPosition>) -> Result<()> {
        for (severity, messages) in
            [(Severity::Warning, &mut self.import.warnings), (Severity::Note, &mut self.import.notes)]
        {
            messages.drain(..).try_for_each(|message| self.reporter.notice(severity, place, message))?;
        }
        self.reporter.report.counts.deleted += std::mem::take(&mut self.import.emptied);
        self.reporter.count_items(writer.take_item_changes(), place)
    }

    /// The records that a complete load lacks: those to remove now, and those that wait for someone to agree.
    fn absent(&mut self) -> Result<(Vec<u64>, Vec<u64>)> {
        let Report { change_set, counts, refused_inputs, .. } = self.reporter.report;
        let absent = self.store.absent_from(&self.import, change_set, self.into)?;
        let (titles, all_titles) = (absent.titles, absent.all_titles);
        // A record that could not be read may be one of them.
        let is_damaged = counts.rejected + refused_inputs > 0;
        if absent.ids.is_empty()
            || (!is_damaged
                && (titles * USUAL_REMOVALS <= all_titles || self.reporter.agrees(titles, all_titles)))
        {
            return Ok((absent.ids, Vec::new()));
        }
        let unremoved = Unremoved { titles, all_titles, is_damaged };
        self.reporter.notice(Severity::Note, None, unremoved.to_string())?;
        self.reporter.report.unremoved = Some(unremoved);
        Ok((Vec::new(), if refused_inputs > 0 { Vec::new() } else { absent.ids }))
    }
}
