//! A buffer over a stream, for readers that look ahead to find where a record ends.

use std::io::{self, Read};

use super::emitter::Start;

const READ_BYTES: u64 = 1 << 18;

pub(super) struct Window<'a> {
    input: &'a mut dyn Read,
    buffer: Vec<u8>,
    consumed: usize,
    /// Where the pending bytes start in the stream.
    start: Start,
    at_end: bool,
    /// Held back until the bytes before it have been handed out.
    failure: Option<io::Error>,
}

impl<'a> Window<'a> {
    pub(super) fn new(input: &'a mut dyn Read, counts_lines: bool) -> Window<'a> {
        let start = Start { offset: 0, line: counts_lines.then_some(1) };
        Window { input, buffer: Vec::new(), consumed: 0, start, at_end: false, failure: None }
    }

    pub(super) fn pending(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    /// Takes the first `length` pending bytes.
    pub(super) fn take(&mut self, length: usize) -> (Start, &[u8]) {
        let (start, bytes) = (self.start, &self.buffer[self.consumed..self.consumed + length]);
        self.consumed += length;
        self.start.offset += length as u64;
        self.start.line = start.line.map(|line| line + memchr::memchr_iter(b'\n', bytes).count() as u64);
        (start, bytes)
    }

    /// Reads until this many bytes are pending, or the stream ends.
    pub(super) fn fill(&mut self, length: usize) {
        while self.pending().len() < length && self.read_more() {}
    }

    /// Returns whether more bytes are pending now.
    pub(crate) fn read_more(&mut self) -> bool {
        if self.at_end {
            return false;
        }
        self.buffer.drain(..self.consumed);
        self.consumed = 0;
        let before = self.buffer.len();
        // Doubling keeps the search for the end of a huge record linear.
        self.failure = self.input.take(READ_BYTES.max(before as u64)).read_to_end(&mut self.buffer).err();
        self.at_end = self.failure.is_some() || self.buffer.len() == before;
        self.buffer.len() > before
    }

    /// Gives the error that ended the stream, if one did.
    pub(super) fn close(self) -> io::Result<()> {
        self.failure.map_or(Ok(()), Err)
    }
}
