//! Finds where records begin and end, without trusting their stated lengths.

use super::decimal;
use crate::formats::read::MAX_RECORD_BYTES;
use crate::formats::read::encoding::UTF8_BOM;
use crate::formats::read::window::Window;
use crate::{FIELD_END, LEADER_LENGTH, RECORD_END};

/// A stated length has five digits, so this much shows a whole record and the leader after it.
const LOOK_AHEAD: usize = 100_100;

/// Skips filler, and gives the length of the next record, or of the next stretch that is none.
pub(super) fn next_length(window: &mut Window<'_>) -> Option<usize> {
    loop {
        window.fill(LOOK_AHEAD);
        match filler_length(window.pending()) {
            0 if window.pending().is_empty() => return None,
            0 => break,
            length => window.take(length),
        };
    }
    loop {
        let (found, length) = (frame_length(window.pending()), window.pending().len());
        if found.is_some() || length > MAX_RECORD_BYTES || !window.read_more() {
            return found.or(Some(length));
        }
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
