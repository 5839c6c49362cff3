//! MARCXML and MARC-in-JSON.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Written;
use crate::marc::leader::leader;
use crate::{Field, Record};

/// XML cannot hold control characters. Each is written as an instruction, which other programs pass over.
pub(crate) const CHARACTER_INSTRUCTION: &str = "carrel-character";
pub(super) const XML_START: &str =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n";

/// Of MARC 21's slim schema.
pub const MARCXML_NAMESPACE: &str = "http://www.loc.gov/MARC21/slim";

/// A `record` element that names its own schema, to stand inside another document.
pub fn marcxml_element(record: &Record) -> String {
    let start = format!(
        "<record xmlns=\"{MARCXML_NAMESPACE}\" xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" \
         xsi:schemaLocation=\"{MARCXML_NAMESPACE} http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd\">"
    );
    xml(record, &start, &mut Written::Whole)
}

pub(super) fn xml(record: &Record, start_tag: &str, written: &mut Written) -> String {
    let mut xml = String::with_capacity(record.size() * 3);
    // Markup and text take turns, starting and ending with markup.
    let mut push = |parts: &[&str]| {
        for (number, part) in parts.iter().enumerate() {
            if number % 2 == 0 { xml.push_str(part) } else { push_escaped(part, &mut xml, written) }
        }
    };
    push(&[start_tag]);
    push(&["\n  <leader>", &leader(record), "</leader>\n"]);
    for field in record.fields() {
        let tag = field.tag.as_str();
        if let Some(text) = field.control_text() {
            push(&["  <controlfield tag=\"", tag, "\">", text, "</controlfield>\n"]);
            continue;
        }
        let [first, second] = field.indicators().map(String::from);
        push(&["  <datafield tag=\"", tag, "\" ind1=\"", &first, "\" ind2=\"", &second, "\">\n"]);
        for subfield in field.subfields() {
            push(&[
                "    <subfield code=\"",
                subfield.code.encode_utf8(&mut [0; 4]),
                "\">",
                subfield.text,
                "</subfield>\n",
            ]);
        }
        push(&["  </datafield>\n"]);
    }
    push(&["</record>\n"]);
    xml
}

fn push_escaped(text: &str, xml: &mut String, written: &mut Written) {
    let is_attribute = xml.ends_with('"');
    for character in text.chars() {
        match character {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '"' => xml.push_str("&quot;"),
            // As they stand, a parser would change these.
            '\t' | '\n' | '\r' => xml.push_str(&format!("&#{};", u32::from(character))),
            ..'\x20' | '\u{FFFE}' | '\u{FFFF}' if !is_attribute => {
                xml.push_str(&format!("<?{CHARACTER_INSTRUCTION} {:X}?>", u32::from(character)))
            }
            ..'\x20' | '\u{FFFE}' | '\u{FFFF}' => {
                *written = Written::Altered;
                xml.push(char::REPLACEMENT_CHARACTER);
            }
            _ => xml.push(character),
        }
    }
}

/// The record on one line, after `prefix`.
pub(super) fn json(record: &Record, prefix: &str) -> serde_json::Result<Vec<u8>> {
    #[derive(serde::Serialize)]
    struct RecordJson<'a> {
        leader: String,
        fields: Vec<FieldJson<'a>>,
    }
    let mut bytes = prefix.as_bytes().to_vec();
    serde_json::to_writer(
        &mut bytes,
        &RecordJson { leader: leader(record), fields: record.fields().map(FieldJson).collect() },
    )?;
    Ok(bytes)
}

struct FieldJson<'a>(Field<'a>);

/// An object with one member.
struct Single<K, V>(K, V);

#[derive(serde::Serialize)]
struct DataJson<'a> {
    ind1: char,
    ind2: char,
    subfields: Vec<Single<char, &'a str>>,
}

impl Serialize for FieldJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (tag, [ind1, ind2]) = (self.0.tag.as_str(), self.0.indicators());
        let subfields = self.0.subfields().map(|subfield| Single(subfield.code, subfield.text));
        match self.0.control_text() {
            Some(text) => Single(tag, text).serialize(serializer),
            None => {
                Single(tag, DataJson { ind1, ind2, subfields: subfields.collect() }).serialize(serializer)
            }
        }
    }
}

impl<K: Serialize, V: Serialize> Serialize for Single<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(1))?;
        map.serialize_entry(&self.0, &self.1)?;
        map.end()
    }
}
