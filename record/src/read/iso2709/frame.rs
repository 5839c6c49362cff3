//! Finds where records begin and end, without trusting their stated lengths.

use std::io::{self, Read};

use super::decimal;
use crate::read::MAX_RECORD_BYTES;
use crate::read::encoding::UTF8_BOM;
use crate::{FIELD_END, LEADER_LENGTH, RECORD_END};

const READ_BYTES: u64 = 1 << 18;
/// A stated length has five digits, so this much shows a whole record and the leader after it.
const LOOK_AHEAD: usize = 100_100;

pub(super) struct Frames<'a> {
    input: &'a mut dyn Read,
    buffer: Vec<u8>,
    start: usize,
    /// The offset in the stream of the buffer's first byte.
    buffer_offset: u64,
    at_end: bool,
    /// Held back until the bytes before it have been handed out.
    failure: Option<io::Error>,
}

impl<'a> Frames<'a> {
    pub fn new(input: &'a mut dyn Read) -> Frames<'a> {
        Frames { input, buffer: Vec::new(), start: 0, buffer_offset: 0, at_end: false, failure: None }
    }

    /// The offset and bytes of the next record, or of the next stretch that is none.
    pub fn next(&mut self) -> io::Result<Option<(u64, &[u8])>> {
        loop {
            while self.buffer.len() - self.start < LOOK_AHEAD && self.read_more() {}
            match filler_length(&self.buffer[self.start..]) {
                0 => break,
                length => self.start += length,
            }
        }
        if self.start == self.buffer.len() {
            return self.failure.take().map_or(Ok(None), Err);
        }
        let length = loop {
            let pending = &self.buffer[self.start..];
            if let Some(length) = frame_length(pending) {
                break length;
            }
            let length = pending.len();
            if length > MAX_RECORD_BYTES || !self.read_more() {
                break length;
            }
        };
        let start = self.start;
        self.start += length;
        Ok(Some((self.buffer_offset + start as u64, &self.buffer[start..self.start])))
    }

    fn read_more(&mut self) -> bool {
        if self.at_end {
            return false;
        }
        self.buffer.drain(..self.start);
        self.buffer_offset += self.start as u64;
        self.start = 0;
        let before = self.buffer.len();
        // Doubling keeps the search for the end of a huge record linear.
        let wanted = READ_BYTES.max(before as u64);
        self.failure = self.input.take(wanted).read_to_end(&mut self.buffer).err();
        self.at_end = self.failure.is_some() || self.buffer.len() == before;
        self.buffer.len() > before
    }
}

fn filler_length(bytes: &[u8]) -> usize {
    if bytes.starts_with(UTF8_BOM) {
        return UTF8_BOM.len();
    }
    let length = bytes.iter().take_while(|&&byte| byte <= b' ').count();
    // Blanks may be the damaged or unpadded length of the record itself.
    (length.saturating_sub(5)..length)
        .find(|&start| !is_leader(&bytes[length..]) && is_leader(&bytes[start..]))
        .unwrap_or(length)
}

/// `None` when more bytes are needed to tell.
fn frame_length(bytes: &[u8]) -> Option<usize> {
    let stated = bytes.get(..5).and_then(decimal);
    if let Some(stated) = stated.filter(|&stated| is_whole_record(bytes, stated)) {
        return Some(stated);
    }
    // Look no further than needed, or a file without terminators would take quadratic time.
    let mut reach = 4096;
    loop {
        let window = &bytes[..bytes.len().min(reach)];
        let terminated = memchr::memchr(RECORD_END, window).map(|end| end + 1);
        // A record that was cut off, or lost its terminator, ends where the next one begins.
        let next_leader = find_leader(&window[1..terminated.unwrap_or(window.len())]).map(|start| start + 1);
        if next_leader.is_some() || terminated.is_some() || window.len() == bytes.len() {
            return next_leader.or(terminated);
        }
        reach *= 4;
    }
}

/// Whether the stated length ends on a terminator and takes in no other record.
fn is_whole_record(bytes: &[u8], stated: usize) -> bool {
    let Some([content @ .., RECORD_END]) = bytes.get(..stated) else { return false };
    let Some(base) = content.get(12..17).and_then(decimal).filter(|&base| base > LEADER_LENGTH) else {
        return false;
    };
    let entries = (base - LEADER_LENGTH) / 12;
    memchr::memchr_iter(FIELD_END, content).count() == entries + 1 || find_leader(&content[1..]).is_none()
}

pub(super) fn find_leader(bytes: &[u8]) -> Option<usize> {
    (0..bytes.len()).find(|&start| is_leader(&bytes[start..]))
}

/// A leader has letters where a directory has digits, and a directory entry follows it.
fn is_leader(bytes: &[u8]) -> bool {
    let Some(start) = bytes.first_chunk::<{ LEADER_LENGTH + 12 }>() else { return false };
    let signs = [
        decimal(&start[..5]).is_some(),
        start[10..12] == *b"22",
        decimal(&start[12..17]).is_some(),
        start[20..22] == *b"45",
    ];
    decimal(&start[27..]).is_some()
        && !start[5..8].iter().any(u8::is_ascii_digit)
        && signs.into_iter().filter(|&sign| sign).count() >= 3
        && start[31..] == *b"00000"
        && !start[5..].iter().any(|byte| (RECORD_END..=0x1F).contains(byte))
}
