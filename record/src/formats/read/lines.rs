//! Reads formats that are made of lines, whatever ends them.

use std::io::{self, Read};

use super::MAX_RECORD_BYTES;
use super::emitter::Start;
use super::encoding::UTF8_BOM;
use super::window::Window;

/// Hands `take` the lines of each record, less the blank ones. `starts_record` is given the record
/// so far, the next line, and whether a blank line stood between them.
pub(super) fn each_group(
    input: &mut dyn Read,
    mut starts_record: impl FnMut(&[u8], &[u8], bool) -> bool,
    mut take: impl FnMut(Start, &[u8]) -> io::Result<()>,
) -> io::Result<()> {
    let mut window = Window::new(input, false);
    let (mut group, mut start) = (Vec::new(), Start::default());
    let mut after_blank = false;
    for number in 1.. {
        let length = line_length(&mut window);
        let (line_start, line) = window.take(length);
        if length > 0 && content(line).trim_ascii().is_empty() {
            after_blank = true;
            continue;
        }
        let is_boundary =
            length == 0 || starts_record(&group, content(line), std::mem::take(&mut after_blank));
        if !group.is_empty() && (is_boundary || group.len() > MAX_RECORD_BYTES) {
            take(start, &group)?;
            group.clear();
        }
        if length == 0 {
            break;
        }
        if group.is_empty() {
            start = Start { line: Some(number), ..line_start };
        }
        group.extend_from_slice(line);
    }
    window.close()
}

/// With its end. A line longer than any record comes in pieces.
fn line_length(window: &mut Window<'_>) -> usize {
    loop {
        let pending = window.pending();
        if let Some(end) = memchr::memchr2(b'\n', b'\r', pending) {
            window.fill(end + 2);
            return end + 1 + usize::from(window.pending()[end..].starts_with(b"\r\n"));
        }
        let length = pending.len();
        if length > MAX_RECORD_BYTES || !window.read_more() {
            return length;
        }
    }
}

/// A line without its end, a byte-order mark (joined files have several) or a DOS end-of-file mark.
fn content(line: &[u8]) -> &[u8] {
    let line = line.strip_prefix(UTF8_BOM).unwrap_or(line);
    let ending = line.iter().rev().take_while(|byte| matches!(byte, b'\n' | b'\r' | 0x1A | 0)).count();
    &line[..line.len() - ending]
}

/// The lines that are not blank.
pub(super) fn lines_of(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes
        .split(|byte| matches!(byte, b'\n' | b'\r'))
        .map(content)
        .filter(|line| !line.trim_ascii().is_empty())
}

/// Enough lines to tell a format by.
pub(super) fn first_lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines_of(head).take(20)
}
