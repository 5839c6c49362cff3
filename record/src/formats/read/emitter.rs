//! What all readers share: numbering records, and passing each on with what happened to it.

use std::io;

use super::encoding::Decoder;
use super::{Event, InputPosition, MAX_RECORD_BYTES, Sink, too_large};
use crate::Record;
use crate::marc::repairs::Repairs;

pub(super) struct Emitter<'a, 's> {
    pub decoder: Decoder,
    /// Goes with the next record.
    pub harvest_id: Option<String>,
    sink: &'a mut Sink<'s>,
    count: u64,
}

/// Where in a stream something starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub offset: u64,
    pub line: Option<u64>,
}

impl<'a, 's> Emitter<'a, 's> {
    pub(super) fn new(decoder: Decoder, sink: &'a mut Sink<'s>) -> Self {
        Emitter { decoder, harvest_id: None, sink, count: 0 }
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    /// Passes on the record that `parse` makes of `bytes`, or their rejection with its cause.
    pub(super) fn record(
        &mut self,
        start: Start,
        bytes: &[u8],
        parse: impl FnOnce(&mut Decoder, &mut Repairs) -> Result<Record, String>,
    ) -> io::Result<()> {
        let place = self.next_place(start);
        let mut repairs = Repairs::default();
        let parsed = if bytes.len() > MAX_RECORD_BYTES {
            Err(too_large())
        } else {
            parse(&mut self.decoder, &mut repairs)
        };
        if let Some(message) = self.decoder.take_warning() {
            (self.sink)(Event::Warning { place: Some(place), message })?;
        }
        let mut event = repairs.into_event(place, parsed, bytes);
        if let (Event::Record { harvest_id, .. }, taken) = (&mut event, self.harvest_id.take()) {
            *harvest_id = taken;
        }
        (self.sink)(event)
    }

    pub(super) fn reject(&mut self, start: Start, bytes: &[u8], cause: impl Into<String>) -> io::Result<()> {
        self.record(start, bytes, |_, _| Err(cause.into()))
    }

    pub(super) fn deletion(&mut self, start: Start, harvest_id: String) -> io::Result<()> {
        let place = self.next_place(start);
        (self.sink)(Event::Deletion { place, harvest_id })
    }

    pub(super) fn warn(&mut self, message: impl Into<String>) -> io::Result<()> {
        (self.sink)(Event::Warning { place: None, message: message.into() })
    }

    fn next_place(&mut self, start: Start) -> InputPosition {
        self.count += 1;
        InputPosition { number: self.count, offset: Some(start.offset), line: start.line }
    }
}

impl Repairs {
    pub(super) fn into_event(
        self,
        place: InputPosition,
        parsed: Result<Record, String>,
        bytes: &[u8],
    ) -> Event {
        // In a file of rejects, each record of a text format starts on a line of its own.
        let kept =
            || [bytes, if place.line.is_some() && !bytes.ends_with(b"\n") { b"\n" } else { b"" }].concat();
        match parsed {
            Ok(record) => Event::Record {
                place,
                record,
                repairs: self.messages,
                original: self.lost_bytes.then(kept),
                harvest_id: None,
                export_id: None,
            },
            Err(cause) => Event::Rejected { place, cause, bytes: kept() },
        }
    }
}
