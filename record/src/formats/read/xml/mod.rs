//! MARCXML, MarcXchange and other schemas of descriptions, alone or inside SRU and OAI-PMH replies.
//!
//! The stream is cut at the tags of the elements that hold records, and each piece parsed on its own. So a
//! record that is not well-formed costs no other, and no entity is ever expanded.

mod dublin_core;
mod envelope;
mod frame;
mod markup;
mod mods;
mod onix;
mod record;
mod schemas;
mod tree;
mod turbomarc;

use std::borrow::Cow;
use std::io::{self, Read};

use memchr::memmem;
use quick_xml::Reader;
use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};

use super::emitter::{Emitter, Start};
use super::window::Window;
use super::{ReadError, Repairs};
use crate::formats::write::CHARACTER_INSTRUCTION;
use envelope::Finding;
use frame::{Framer, Piece};
pub(super) use markup::without_markup;
use schemas::Schema;
use tree::Node;

pub(super) fn is_xml(text: &[u8]) -> bool {
    matches!(text, [b'<', b'?' | b'!' | b'a'..=b'z' | b'A'..=b'Z', ..])
}

pub(super) fn read(
    head: &[u8],
    input: &mut dyn Read,
    emitter: &mut Emitter<'_, '_>,
) -> Result<(), ReadError> {
    let prolog = envelope::prolog(&String::from_utf8_lossy(&head[..head.len().min(1 << 16)]));
    let mentions = |word: &str| memmem::find(head, word.as_bytes()).is_some();
    let schema = schemas::of(head);
    let is_empty_reply = ["collection", "OAI-PMH", "searchRetrieveResponse"].contains(&prolog.root.as_str())
        && !mentions("record>");
    if !["leader", "controlfield", "datafield", "deleted"].into_iter().any(mentions)
        && !is_empty_reply
        && schema.is_none()
    {
        return Err(not_marc(&prolog.root));
    }
    emitter.decoder.declare(&prolog.encoding);
    let mut window = Window::new(input, true);
    let mut framer = Framer::new(&prolog.root, schema.as_ref().map_or("record", |schema| &schema.element));
    while let Some(piece) = framer.next(&mut window) {
        let (start, bytes) = window.take(piece.length);
        match schema.as_ref().filter(|_| piece.is_opened) {
            Some(Schema { parse, .. }) => emitter.record(start, bytes, |decoder, repairs| {
                parse(&Node::parse(&decoder.decode_text(bytes, repairs), repairs)?, repairs)
            })?,
            None => read_piece(
                Piece { has_marc: piece.has_marc && schema.is_none(), ..piece },
                start,
                bytes,
                emitter,
            )?,
        }
    }
    window.close()?;
    match emitter.count() {
        0 if is_empty_reply
            && (mentions("<error") || mentions("diagnostic>"))
            && !mentions("noRecordsMatch") =>
        {
            Err(ReadError::Refused("is a server's error message, and holds no records".to_owned()))
        }
        0 if is_empty_reply => Ok(emitter.warn("it holds no records")?),
        0 => Err(not_marc(&prolog.root)),
        _ if !framer.has_root_ended() => {
            Err(ReadError::Refused(format!("is cut off: its <{}> element is not closed", prolog.root)))
        }
        _ => Ok(()),
    }
}

fn not_marc(root: &str) -> ReadError {
    ReadError::Refused(format!(
        "is not MARC: it is XML (<{root}>) without records in MARCXML, MODS, ONIX or Dublin Core"
    ))
}

fn read_piece(piece: Piece, start: Start, bytes: &[u8], emitter: &mut Emitter<'_, '_>) -> io::Result<()> {
    match (piece.has_marc, piece.is_opened, piece.is_closed) {
        (true, true, true) => {
            return emitter.record(start, bytes, |decoder, repairs| {
                record::parse(&decoder.decode_text(bytes, repairs), repairs)
            });
        }
        (true, true, false) => {
            return emitter.reject(start, bytes, "it is cut off: its <record> element is not closed");
        }
        (true, false, _) => {
            return emitter.reject(start, bytes, "these fields stand outside any <record> element");
        }
        (false, ..) if bytes.trim_ascii().is_empty() => return Ok(()),
        (false, ..) => {}
    }
    let findings = envelope::findings(&emitter.decoder.decode_text(bytes, &mut Repairs::default()));
    let mut is_accounted_for = !(piece.is_opened && (piece.is_closed || piece.is_last));
    for finding in findings {
        is_accounted_for |= matches!(finding, Finding::Deleted(_) | Finding::EscapedRecord(_));
        match finding {
            Finding::Identifier(identifier) => emitter.harvest_id = Some(identifier),
            Finding::Deleted(identifier) => emitter.deletion(start, identifier)?,
            Finding::EscapedRecord(text) => {
                emitter.record(start, bytes, |_, repairs| record::parse(&text, repairs))?
            }
            Finding::Complaint(text) => emitter.warn(format!("the server that sent it says: {text}"))?,
        }
    }
    if is_accounted_for { Ok(()) } else { emitter.reject(start, bytes, "it holds no MARC fields") }
}

fn lenient_reader(text: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().allow_dangling_amp = true;
    reader.config_mut().expand_empty_elements = true;
    reader
}

/// The values of attributes, with nothing for one that is missing.
fn attributes<'a, const N: usize>(element: &'a BytesStart<'_>, names: [&str; N]) -> [Cow<'a, str>; N] {
    let mut values = [const { Cow::Borrowed("") }; N];
    for Attribute { key, value } in element.attributes().with_checks(false).map_while(Result::ok) {
        let is_named = |name: &&str| {
            key.0.strip_suffix(*name).is_some_and(|prefix| prefix.is_empty() || prefix.ends_with(':'))
        };
        let Some(place) = names.iter().position(is_named) else { continue };
        values[place] = match value.contains('&').then(|| unescape(&value).map(Cow::into_owned)) {
            Some(Ok(unescaped)) => Cow::Owned(unescaped),
            _ => value,
        };
    }
    values
}

fn attribute<'a>(element: &'a BytesStart<'_>, name: &str) -> Cow<'a, str> {
    let [value] = attributes(element, [name]);
    value
}

/// The text that an event stands for, if it is text.
fn text_of<'a>(event: &Event<'a>, repairs: &mut Repairs) -> Option<Cow<'a, str>> {
    match event {
        Event::Text(text) => Some(text.xml10_content()),
        Event::CData(text) => Some(text.xml10_content()),
        Event::PI(instruction) if instruction.target() == CHARACTER_INSTRUCTION => {
            let character = char::from_u32(u32::from_str_radix(instruction.content().trim(), 16).ok()?)?;
            Some(Cow::Owned(character.into()))
        }
        Event::GeneralRef(name) => Some(match (resolve_xml_entity(name), name.resolve_char_ref()) {
            (Some(text), _) => Cow::Borrowed(text),
            (None, Ok(Some(character))) => Cow::Owned(character.into()),
            (None, _) => {
                let written = format!("&{};", &**name);
                repairs
                    .add(format!("the entity {} was left as it stands", super::excerpt(written.as_bytes())));
                Cow::Owned(written)
            }
        }),
        _ => None,
    }
}
