//! Parses one `record` element.

use quick_xml::events::{BytesStart, Event};

use super::{attribute, attributes, lenient_reader, text_of};
use crate::Record;
use crate::formats::read::{Builder, MAX_NESTING, Repairs, excerpt, too_deep};

/// What the text at a point belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Inside {
    Record,
    Leader,
    DataField,
    /// A control field or a subfield.
    Text,
}

pub(super) fn parse(text: &str, repairs: &mut Repairs) -> Result<Record, String> {
    let mut reader = lenient_reader(text);
    let mut builder = Builder::new(repairs);
    let mut open: Vec<Inside> = Vec::new();
    let mut leader = String::new();
    loop {
        let inside = open.last().copied().unwrap_or(Inside::Record);
        match reader.read_event().map_err(|error| format!("it is not well-formed XML: {error}"))? {
            Event::Start(_) if open.len() == MAX_NESTING => return Err(too_deep()),
            Event::Start(element) => open.push(start(&element, inside, &mut builder)?),
            Event::End(_) if open.pop() == Some(Inside::Leader) => {
                builder.leader(&std::mem::take(&mut leader))
            }
            Event::Eof if open.is_empty() => return builder.finish(),
            Event::Eof => return Err("it is not well-formed XML: an element is not closed".to_owned()),
            Event::Text(text)
                if inside != Inside::Text && inside != Inside::Leader && text.trim_ascii().is_empty() => {}
            event => match (text_of(&event, builder.repairs), inside) {
                (None, _) => {}
                (Some(text), Inside::Text) => builder.text(&text),
                (Some(text), Inside::Leader) => leader.push_str(&text),
                (Some(text), Inside::DataField) => {
                    builder.repairs.add("text outside any subfield was put in $a");
                    builder.subfield("a");
                    builder.text(text.trim());
                }
                (Some(text), Inside::Record) => {
                    builder.repairs.add_loss(format!(
                        "the text {} outside any field was left out",
                        excerpt(text.trim().as_bytes())
                    ));
                }
            },
        }
    }
}

fn start(element: &BytesStart<'_>, inside: Inside, builder: &mut Builder<'_>) -> Result<Inside, String> {
    let name = element.local_name();
    Ok(match (name.as_ref(), inside) {
        ("record" | "collection", Inside::Record) => Inside::Record,
        ("leader", Inside::Record) => Inside::Leader,
        ("controlfield", Inside::Record) => {
            builder.field(&attribute(element, "tag"), None).map(|()| Inside::Text)?
        }
        ("datafield", Inside::Record) => {
            let [tag, first, second] = attributes(element, ["tag", "ind1", "ind2"]);
            builder.field(&tag, Some([&first, &second])).map(|()| Inside::DataField)?
        }
        ("leader" | "controlfield" | "datafield", _) => {
            return Err("one of its fields stands inside another".to_owned());
        }
        (name, Inside::DataField) => {
            if name != "subfield" {
                builder
                    .repairs
                    .add(format!("the element {} was read as a subfield", excerpt(name.as_bytes())));
            }
            builder.subfield(&attribute(element, "code"));
            Inside::Text
        }
        (name, _) => {
            builder.repairs.add_loss(format!(
                "the element {} is not MARCXML, and its tags were left out",
                excerpt(name.as_bytes())
            ));
            if inside == Inside::Leader { Inside::Record } else { inside }
        }
    })
}
