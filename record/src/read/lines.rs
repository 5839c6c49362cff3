//! Splits a stream into lines, whatever ends them.

use std::io::{self, BufRead, BufReader, Read};

use super::MAX_RECORD_BYTES;
use super::encoding::UTF8_BOM;

pub(super) struct Lines<'a> {
    input: BufReader<&'a mut dyn Read>,
    line: Vec<u8>,
    number: u64,
    next_offset: u64,
}

pub(super) struct Line<'a> {
    /// With its line end. A line longer than any record comes in pieces.
    pub bytes: &'a [u8],
    pub number: u64,
    pub offset: u64,
}

impl<'a> Lines<'a> {
    pub fn new(input: &'a mut dyn Read) -> Lines<'a> {
        Lines { input: BufReader::with_capacity(1 << 16, input), line: Vec::new(), number: 0, next_offset: 0 }
    }

    pub fn next(&mut self) -> io::Result<Option<Line<'_>>> {
        self.line.clear();
        while self.line.len() <= MAX_RECORD_BYTES {
            let buffer = self.input.fill_buf()?;
            let after_return = self.line.last() == Some(&b'\r');
            let length = match memchr::memchr2(b'\n', b'\r', buffer) {
                _ if after_return => usize::from(buffer.first() == Some(&b'\n')),
                Some(end) => end + 1,
                None => buffer.len(),
            };
            self.line.extend_from_slice(&buffer[..length]);
            self.input.consume(length);
            if length == 0 || self.line.last() == Some(&b'\n') {
                break;
            }
        }
        let offset = self.next_offset;
        self.next_offset += self.line.len() as u64;
        self.number += 1;
        Ok((!self.line.is_empty()).then_some(Line { bytes: &self.line, number: self.number, offset }))
    }
}

/// A line without its end, a byte-order mark (joined files have several) or a DOS end-of-file mark.
pub(super) fn content(line: &[u8]) -> &[u8] {
    let line = line.strip_prefix(UTF8_BOM).unwrap_or(line);
    let ending = line.iter().rev().take_while(|byte| matches!(byte, b'\n' | b'\r' | 0x1A | 0)).count();
    &line[..line.len() - ending]
}

/// The first lines of a stream that are not blank.
pub(super) fn first_lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = head.split(|byte| matches!(byte, b'\n' | b'\r')).map(content);
    lines.filter(|line| !line.trim_ascii().is_empty()).take(20)
}
