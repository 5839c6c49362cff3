//! Finds the objects of a JSON stream, so that a broken one costs no other.

use crate::formats::read::MAX_RECORD_BYTES;
use crate::formats::read::encoding::UTF8_BOM;
use crate::formats::read::window::Window;

/// Enough to see the first key after a brace, however it is indented.
const LOOK_AHEAD: usize = 256;

pub(super) enum Piece {
    Object,
    /// Brackets, commas, and what wraps the records, as in `{"records": [`.
    Between,
    Junk,
}

#[derive(Default)]
pub(super) struct Framer {
    open_arrays: isize,
    is_wrapped: bool,
}

impl Framer {
    pub(crate) fn is_inside_array(&self) -> bool {
        self.open_arrays > 0
    }

    /// The next piece and its length. It is left pending in the window.
    pub(super) fn next(&mut self, window: &mut Window<'_>) -> Option<(Piece, usize)> {
        window.fill(LOOK_AHEAD);
        let pending = window.pending();
        if pending.starts_with(UTF8_BOM) {
            return Some((Piece::Between, UTF8_BOM.len()));
        }
        let first = *pending.first()?;
        if first <= b' ' || b"[],".contains(&first) || (self.is_wrapped && first != b'{') {
            self.open_arrays += isize::from(first == b'[') - isize::from(first == b']');
            return Some((Piece::Between, 1));
        }
        if first != b'{' {
            let line = pending.iter().position(|&byte| byte == b'\n').unwrap_or(pending.len());
            let record = (1..line).find(|&at| starts_record(&pending[at..]));
            return Some((Piece::Junk, record.unwrap_or(line)));
        }
        let length = object_length(window);
        let object = window.pending()[..length].trim_ascii_end();
        let has = |key: &[u8]| memchr::memmem::find(object, key).is_some();
        if matches!(object.last(), Some(b'[' | b':')) && !has(b"\"leader\"") && !has(b"\"fields\"") {
            self.is_wrapped = true;
            self.open_arrays += isize::from(object.ends_with(b"["));
            return Some((Piece::Between, length));
        }
        // Beside wrapped records there may be objects about the reply itself.
        let is_foreign =
            self.is_wrapped && self.open_arrays <= 0 && !has(b"\"leader\"") && !has(b"\"fields\"");
        Some((if is_foreign { Piece::Between } else { Piece::Object }, length))
    }
}

/// An object ends at its closing brace, or where another record starts.
fn object_length(window: &mut Window<'_>) -> usize {
    let (mut at, mut depth, mut in_string) = (1, 1, false);
    loop {
        let has_more = window.pending().len() >= at + 2 * LOOK_AHEAD || window.read_more();
        let bytes = window.pending();
        let end = if has_more { bytes.len().saturating_sub(LOOK_AHEAD) } else { bytes.len() };
        while at < end {
            match bytes[at] {
                b'"' => in_string = !in_string,
                b'\\' if bytes.get(at + 1) != Some(&b'\n') => at += 1,
                // No string goes on past a line's end: one that seems to has lost its quote.
                b'\n' => in_string = false,
                b'{' if starts_record(&bytes[at..]) => return at,
                b'{' if !in_string => depth += 1,
                b'}' if !in_string && depth == 1 => return at + 1,
                b'}' if !in_string => depth -= 1,
                _ => {}
            }
            at += 1;
        }
        if !has_more || at > MAX_RECORD_BYTES {
            return at.min(bytes.len());
        }
    }
}

fn starts_record(bytes: &[u8]) -> bool {
    let Some(inside) = bytes.strip_prefix(b"{").map(<[u8]>::trim_ascii_start) else { return false };
    inside.starts_with(b"\"leader\"") || inside.starts_with(b"\"fields\"")
}
