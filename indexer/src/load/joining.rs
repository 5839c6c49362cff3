//! Makes one record of the parts of a split one, and of the rows for one title's items.

use std::collections::HashMap;

use carrel_record::Record;
use carrel_record::edit::identity;
use carrel_record::edit::revision::{self, rows};
use carrel_record::formats::read::Event;
use carrel_record::systems::Layout;

/// Rows are held until their file ends, since one title's may stand anywhere in it. This bounds the memory.
const MOST_HELD_BYTES: usize = 256 << 20;
/// Joining copies the record, so one with more parts than a real serial has is left in several.
const LARGEST_JOINED: usize = carrel_record::formats::read::MAX_RECORD_BYTES;

pub(super) struct Joiner<'a> {
    layout: Layout<'a>,
    /// One record, or any number of rows.
    held: Vec<Event>,
    bytes: usize,
    /// The places in `held` of rows with each control number or description.
    rows: HashMap<u64, Vec<usize>>,
    /// How many records have become part of an earlier one.
    pub joined: u64,
}

impl<'a> Joiner<'a> {
    pub(super) fn new(layout: Layout<'a>) -> Joiner<'a> {
        Joiner { layout, held: Vec::new(), bytes: 0, rows: HashMap::new(), joined: 0 }
    }

    /// Adds to `ready` the events that no later one can change.
    pub(super) fn push(&mut self, event: Event, ready: &mut Vec<Event>) {
        let Event::Record { record, export_id, .. } = &event else {
            if matches!(event, Event::Member(_) | Event::MemberFailed(_) | Event::Deletion { .. }) {
                self.flush(ready);
            }
            return ready.push(event);
        };
        let is_row = rows::is_brief(record) && !record.is_deletion();
        let key = (is_row && export_id.is_none()).then(|| self.key_of(record)).flatten();
        if let Some(place) =
            if is_row { key.and_then(|key| self.earlier_row(key, record)) } else { self.earlier_part(record) }
        {
            return self.join(place, event, is_row);
        }
        if !is_row || self.bytes > MOST_HELD_BYTES {
            self.flush(ready);
        }
        key.into_iter().for_each(|key| self.rows.entry(key).or_default().push(self.held.len()));
        self.bytes += record.size();
        self.held.push(event);
    }

    pub(super) fn flush(&mut self, ready: &mut Vec<Event>) {
        ready.append(&mut self.held);
        if !self.rows.is_empty() {
            self.rows = HashMap::new();
        }
        self.bytes = 0;
    }

    /// Rows with neither a number nor an item are not joined.
    fn key_of(&self, row: &Record) -> Option<u64> {
        let has_listed_item = || row.values("852", "p").next().is_some();
        row.control_number()
            .map(identity::key_of_control_number)
            .or_else(|| has_listed_item().then(|| rows::description_key(row)))
    }

    fn record_at(&self, place: usize) -> Option<&Record> {
        if let Some(Event::Record { record, .. }) = self.held.get(place) {
            Some(record).filter(|own| own.size() < LARGEST_JOINED)
        } else {
            None
        }
    }

    fn earlier_row(&self, key: u64, row: &Record) -> Option<usize> {
        let is_alike = |earlier: &Record| earlier != row && rows::are_of_one_title(earlier, row);
        self.rows
            .get(&key)?
            .iter()
            .rev()
            .take(20)
            .copied()
            .find(|&place| self.record_at(place).is_some_and(is_alike))
    }

    fn earlier_part(&self, record: &Record) -> Option<usize> {
        let last = self.held.len().checked_sub(1)?;
        revision::is_next_part(self.record_at(last)?, record, self.layout).then_some(last)
    }

    fn join(&mut self, place: usize, event: Event, is_row: bool) {
        let (
            Event::Record { record, repairs, original, .. },
            Event::Record { record: next, repairs: more, original: bytes, .. },
        ) = (&mut self.held[place], event)
        else {
            return;
        };
        *record = if is_row {
            rows::joined(record, &next, self.layout)
        } else {
            revision::joined(record, &next, self.layout)
        };
        repairs.extend(more);
        bytes.into_iter().for_each(|bytes| original.get_or_insert_default().extend(bytes));
        self.bytes += next.size();
        self.joined += 1;
    }
}
