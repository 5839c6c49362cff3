//! Formats of references with a tag at the start of each line.

pub(super) mod endnote;
pub(super) mod medline;
pub(super) mod ris;
pub(super) mod web_of_science;

use std::io::Read;

use super::emitter::Emitter;
use super::lines::{self, lines_of};
use super::{ReadError, Repairs, excerpt};
use crate::Record;

/// A line's tag and value, if it has a tag.
type Split = fn(&[u8]) -> Option<(&[u8], &[u8])>;

/// Each tag of a reference with its lines.
struct Values(Vec<(String, Vec<String>)>);

/// A reference begins at a line for which `starts` holds. Text before the first, such as a file's header, is passed over.
fn read(
    input: &mut dyn Read,
    emitter: &mut Emitter<'_, '_>,
    starts: fn(&[u8]) -> bool,
    split: Split,
    parse: fn(&Values, &mut Repairs) -> Result<Record, String>,
) -> Result<(), ReadError> {
    let take = |start, bytes: &[u8]| match lines_of(bytes).next() {
        Some(line) if starts(line) => emitter.record(start, bytes, |decoder, repairs| {
            parse(&Values::of(&decoder.decode_text(bytes, repairs), split), repairs)
        }),
        Some(line) if line.starts_with(b"FN ") => Ok(()),
        _ => emitter
            .warn(format!("the text {} outside any reference was passed over", excerpt(bytes.trim_ascii()))),
    };
    Ok(lines::each_group(input, |_, line, _| starts(line), take)?)
}

impl Values {
    fn of(text: &str, split: Split) -> Values {
        let mut values: Vec<(String, Vec<String>)> = Vec::new();
        let as_text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
        for line in lines_of(text.as_bytes()) {
            match (split(line), values.last_mut()) {
                (Some((tag, value)), _) => values.push((as_text(tag), vec![as_text(value)])),
                (None, Some((_, lines))) => lines.push(as_text(line)),
                (None, None) => {}
            }
        }
        Values(values)
    }

    fn first(&self, tag: &str) -> Option<String> {
        self.0.iter().find(|(own, _)| own == tag).map(|(_, lines)| lines.join(" "))
    }

    fn has(&self, tag: &str) -> bool {
        self.0.iter().any(|(own, _)| own == tag)
    }
}
