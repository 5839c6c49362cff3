//! The first stage of a load: reads the inputs and passes on what it finds, in chunks.

use std::io;
use std::sync::mpsc::SyncSender;

use carrel_record::formats::read::{Event, Options, read};
use carrel_record::systems::Layout;

use super::Input;
use super::joining::Joiner;

/// Large enough for the store to train its compression on the first.
const CHUNK_BYTES: usize = 2 << 20;

pub(super) struct Chunk {
    /// The name of the input, on its first chunk.
    pub(crate) starts_input: Option<String>,
    pub events: Vec<Event>,
    /// How many records have become part of others.
    pub joined: u64,
    /// Why the input was not read, or not to its end.
    pub failure: Option<String>,
}

/// Stops early only when nobody takes the chunks any more.
pub(super) fn read_all(
    inputs: Vec<Input<'_>>,
    options: &Options,
    layout: Layout<'_>,
    chunks: SyncSender<Chunk>,
) {
    for Input { name, open } in inputs {
        let mut starts_input = Some(name);
        let mut events = Vec::new();
        let mut bytes = 0;
        let (mut joiner, mut ready) = (Joiner::new(layout), Vec::new());
        let mut pass_on = |ready: &mut Vec<Event>| {
            for event in ready.drain(..) {
                bytes += weight(&event);
                events.push(event);
                if bytes >= CHUNK_BYTES {
                    bytes = 0;
                    let events = std::mem::take(&mut events);
                    let chunk = Chunk { starts_input: starts_input.take(), events, joined: 0, failure: None };
                    chunks.send(chunk).map_err(|_| io::Error::other("the load has stopped"))?;
                }
            }
            Ok(())
        };
        let mut gather = |event: Event| {
            joiner.push(event, &mut ready);
            pass_on(&mut ready)
        };
        let failure = match open() {
            Ok(reader) => read(reader, options, &mut gather).err().map(|error| error.to_string()),
            Err(error) => Some(format!("cannot be opened: {error}")),
        };
        joiner.flush(&mut ready);
        if pass_on(&mut ready).is_err()
            || chunks.send(Chunk { starts_input, events, joined: joiner.joined, failure }).is_err()
        {
            return;
        }
    }
}

fn weight(event: &Event) -> usize {
    size_of::<Event>()
        + match event {
            Event::Record { record, original, .. } => record.size() + original.as_ref().map_or(0, Vec::len),
            Event::Rejected { bytes, .. } => bytes.len(),
            Event::Warning { message: text, .. }
            | Event::Deletion { harvest_id: text, .. }
            | Event::Member(text)
            | Event::MemberFailed(text) => text.len(),
        }
}
