//! MARC-in-JSON: one object, an array, or an object on each line.

mod frame;
mod repair;
mod value;

use std::io::Read;

use memchr::memmem;

use super::emitter::Emitter;
use super::window::Window;
use super::{Builder, ReadError, Repairs};
use crate::Record;
use frame::{Framer, Piece};
use value::Json;

pub(super) fn is_marc_json(text: &[u8]) -> bool {
    let has_key = |key: &str| memmem::find(text, key.as_bytes()).is_some();
    let is_empty_array = text.trim_ascii().strip_prefix(b"[").is_some_and(|rest| rest.trim_ascii() == b"]");
    is_empty_array
        || (matches!(text, [b'{' | b'[', ..])
            && ["leader", "\"subfields\"", "\"001\""].into_iter().any(has_key))
}

pub(super) fn read(_: &[u8], input: &mut dyn Read, emitter: &mut Emitter<'_, '_>) -> Result<(), ReadError> {
    read_objects(input, emitter, parse)
}

/// Each object of an array, or of a line, is a record.
pub(super) fn read_objects(
    input: &mut dyn Read,
    emitter: &mut Emitter<'_, '_>,
    parse: fn(&str, &mut Repairs) -> Result<Record, String>,
) -> Result<(), ReadError> {
    let mut window = Window::new(input, true);
    let mut framer = Framer::default();
    while let Some((piece, length)) = framer.next(&mut window) {
        let (start, bytes) = window.take(length);
        match piece {
            Piece::Object => emitter.record(start, bytes, |decoder, repairs| {
                parse(&decoder.decode_text(bytes, repairs), repairs)
            })?,
            Piece::Junk => emitter.reject(start, bytes, "it is not a JSON object")?,
            Piece::Between => {}
        }
    }
    window.close()?;
    match emitter.count() {
        0 => Ok(emitter.warn("it holds no records")?),
        _ if framer.is_inside_array() => {
            Err(ReadError::Refused("is cut off: its array is not closed".to_owned()))
        }
        _ => Ok(()),
    }
}

fn parse(text: &str, repairs: &mut Repairs) -> Result<Record, String> {
    let mended;
    let record: Json<'_> = match serde_json::from_str(text) {
        Ok(record) => record,
        Err(error) if error.is_eof() => return Err("it is cut off".to_owned()),
        Err(error) => {
            mended = repair::repaired(text);
            repairs.add(format!("it is not valid JSON ({error} of the record), but its meaning is plain"));
            serde_json::from_str(&mended)
                .map_err(|_| format!("it is not valid JSON: {error} of the record"))?
        }
    };
    let mut builder = Builder::new(repairs);
    for (key, value) in record.members() {
        match (key.as_ref(), value) {
            ("leader", Json::Text(leader)) => builder.leader(leader),
            ("fields", Json::List(fields)) => {
                let add = |field: &Json<'_>| {
                    pairs(field, "field")?
                        .iter()
                        .try_for_each(|(tag, content)| add_field(tag, content, &mut builder))
                };
                fields.iter().try_for_each(add)?;
            }
            ("controlfield" | "datafield", Json::List(fields)) => {
                fields.iter().try_for_each(|field| add_spelled_out_field(field, &mut builder))?
            }
            (key, _) => builder.repairs.add_loss(format!(
                "the member {} is not MARC-in-JSON, and was left out",
                super::excerpt(key.as_bytes())
            )),
        }
    }
    builder.finish()
}

fn pairs<'j, 'a>(value: &'j Json<'a>, what: &str) -> Result<&'j [value::Member<'a>], String> {
    if let Json::Map(members) = value { Ok(members) } else { Err(format!("a {what} is not an object")) }
}

/// `"245": {"ind1": "1", "ind2": "0", "subfields": [{"a": "Title"}]}`
fn add_field(tag: &str, content: &Json<'_>, builder: &mut Builder<'_>) -> Result<(), String> {
    if let Json::Text(text) = content {
        return builder.field(tag, None).map(|()| builder.text(text));
    }
    builder.field(tag, Some([content.text_of("ind1"), content.text_of("ind2")]))?;
    let subfields = match content.get("subfields") {
        Some(Json::List(subfields)) => subfields.as_slice(),
        Some(one @ Json::Map(_)) => std::slice::from_ref(one),
        _ => return Err(format!("field {tag} has neither text nor subfields")),
    };
    for subfield in subfields {
        for (code, text) in pairs(subfield, "subfield")? {
            let Json::Text(text) = text else { return Err(format!("a subfield of field {tag} is not text")) };
            builder.subfield(code);
            builder.text(text);
        }
    }
    Ok(())
}

/// OCLC's MARC-JSON: `{"tag": "245", "ind": "10", "subfield": [{"code": "a", "data": "Title"}]}`
fn add_spelled_out_field(field: &Json<'_>, builder: &mut Builder<'_>) -> Result<(), String> {
    let tag = field.text_of("tag");
    let Some(Json::List(subfields)) = field.get("subfield") else {
        return builder.field(tag, None).map(|()| builder.text(field.text_of("data")));
    };
    let indicators =
        field.text_of("ind").split_at_checked(1).unwrap_or((field.text_of("ind1"), field.text_of("ind2")));
    builder.field(tag, Some(indicators.into()))?;
    for subfield in subfields {
        builder.subfield(subfield.text_of("code"));
        builder.text(subfield.text_of("data"));
    }
    Ok(())
}
