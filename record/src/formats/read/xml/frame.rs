//! Cuts XML before each `<record>` and after each `</record>`, or another schema's element for a record.

use memchr::memmem;

use crate::formats::read::MAX_RECORD_BYTES;
use crate::formats::read::window::Window;

/// Enough to see a tag's name, and the end of an end tag.
const TAG_BYTES: usize = 128;

#[derive(Clone, Copy, Default)]
pub(super) struct Piece {
    pub length: usize,
    /// Starts with `<record>`.
    pub(crate) is_opened: bool,
    /// Ends with `</record>`.
    pub is_closed: bool,
    pub(crate) is_last: bool,
    /// Has a leader or a field.
    pub(crate) has_marc: bool,
}

pub(super) struct Framer<'a> {
    root: &'a [u8],
    record: &'a [u8],
    has_root_ended: bool,
    /// Each search for the end of a comment or CDATA section that has none may read far ahead.
    failed_searches: usize,
}

impl<'a> Framer<'a> {
    pub(super) fn new(root: &'a str, record: &'a str) -> Framer<'a> {
        Framer { root: root.as_bytes(), record: record.as_bytes(), has_root_ended: false, failed_searches: 0 }
    }

    pub(crate) fn has_root_ended(&self) -> bool {
        self.has_root_ended
    }

    /// The next piece, which is left pending in the window.
    pub(super) fn next(&mut self, window: &mut Window<'_>) -> Option<Piece> {
        let mut piece = Piece::default();
        let mut at = 0;
        while at <= MAX_RECORD_BYTES {
            let Some(distance) = memchr::memchr(b'<', &window.pending()[at..]) else {
                at = window.pending().len();
                if at <= MAX_RECORD_BYTES && !window.read_more() {
                    return (at > 0).then_some(Piece { length: at, is_last: true, ..piece });
                }
                continue;
            };
            at += distance;
            window.fill(at + TAG_BYTES);
            let tag = &window.pending()[at + 1..];
            let tag = &tag[..tag.len().min(TAG_BYTES)];
            if tag.starts_with(b"!") {
                at = self.after_unparsed(window, at);
                continue;
            }
            let is_end = tag.starts_with(b"/");
            let (name, rest) = local_name(&tag[usize::from(is_end)..]);
            match (name, is_end) {
                (_, false) if name == self.record && at > 0 => return Some(Piece { length: at, ..piece }),
                (_, false) if name == self.record => piece.is_opened = true,
                (b"leader" | b"controlfield" | b"datafield", false) => piece.has_marc = true,
                _ => {}
            }
            if name == self.root {
                self.has_root_ended = is_end;
            }
            let closing = if is_end { &b">"[..] } else { b"/>" };
            if let Some(after) =
                (name == self.record).then(|| rest.trim_ascii_start().strip_prefix(closing)).flatten()
            {
                return Some(Piece { length: at + 1 + tag.len() - after.len(), is_closed: true, ..piece });
            }
            at += 1;
        }
        Some(Piece { length: at, ..piece })
    }

    /// The place after the comment or CDATA section at `at`. One that never ends is taken for text.
    fn after_unparsed(&mut self, window: &mut Window<'_>, at: usize) -> usize {
        let sections: [(&[u8], &[u8]); 2] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>")];
        let section = sections.into_iter().find(|(start, _)| window.pending()[at..].starts_with(start));
        let Some((_, end)) = section.filter(|_| self.failed_searches < 100) else { return at + 1 };
        loop {
            if let Some(distance) = memmem::find(&window.pending()[at..], end) {
                return at + distance + end.len();
            }
            if window.pending().len() > MAX_RECORD_BYTES || !window.read_more() {
                self.failed_searches += 1;
                return at + 1;
            }
        }
    }
}

/// A tag's name without its prefix, and what follows it.
fn local_name(tag: &[u8]) -> (&[u8], &[u8]) {
    let mut start = 0;
    for (place, byte) in tag.iter().enumerate() {
        match byte {
            b':' => start = place + 1,
            ..=b' ' | b'>' | b'/' | b'<' => return (&tag[start..place], &tag[place..]),
            _ => {}
        }
    }
    (&tag[start..], &[])
}
