//! The packed layout: the leader, then each field as its tag, its data and a field terminator.
//!
//! It is ISO 2709 without the directory, so it has no length limits and compresses well. Every
//! reader builds this layout, and [`finish`] gives all of them the same tidy record.

use crate::marc::repairs::Repairs;
use crate::{FIELD_END, Field, LEADER_LENGTH, RECORD_END, Record, SUBFIELD_MARK, Tag};

pub(crate) const DEFAULT_LEADER: &[u8; LEADER_LENGTH] = b"00000nam a2200000   4500";

/// A record in the packed layout whose encoding is not yet known.
pub(crate) struct Packed(Vec<u8>);

impl Packed {
    pub(crate) fn with_capacity(capacity: usize) -> Packed {
        let mut bytes = Vec::with_capacity(capacity.max(LEADER_LENGTH));
        bytes.extend_from_slice(DEFAULT_LEADER);
        Packed(bytes)
    }

    pub(crate) fn set_leader(&mut self, leader: &[u8], repairs: &mut Repairs) {
        if leader.len() != LEADER_LENGTH {
            repairs.add(format!("the leader has {} characters, not 24", leader.len()));
        }
        if !leader.iter().all(|byte| matches!(byte, b' '..=b'~')) {
            repairs.add("unreadable characters in the leader were made blanks");
        }
        // The other positions describe the ISO 2709 layout, not the record.
        for position in (5..10).chain(17..20) {
            if let Some(&byte) = leader.get(position) {
                self.0[position] =
                    if byte.is_ascii_graphic() && !b"\\^#$".contains(&byte) { byte } else { b' ' };
            }
        }
    }

    pub(crate) fn push_field(&mut self, tag: Tag, data: &[u8], repairs: &mut Repairs) {
        self.0.extend_from_slice(&tag.bytes());
        if memchr::memchr2(FIELD_END, RECORD_END, data).is_none() {
            self.0.extend_from_slice(data);
        } else {
            repairs.add_loss(format!("a terminator inside field {tag} was made a space"));
            self.0.extend(
                data.iter().map(|&byte| if matches!(byte, FIELD_END | RECORD_END) { b' ' } else { byte }),
            );
        }
        self.0.push(FIELD_END);
    }

    pub(crate) fn require_fields(self) -> Result<Packed, String> {
        if self.0.len() > LEADER_LENGTH { Ok(self) } else { Err("it has no fields".to_owned()) }
    }

    /// For formats in which leader/09 says nothing.
    pub(crate) fn claim_unicode(&mut self) {
        self.0[9] = b'a';
    }

    /// Whether this is UNIMARC, and if so the codes of its character sets from 100 $a.
    pub(crate) fn unimarc_character_sets(&self) -> Option<&[u8]> {
        let (_, coded) = self.fields().find(|(tag, data)| {
            *tag == "100" && data.get(4..12).is_some_and(|date| date.iter().all(u8::is_ascii_digit))
        })?;
        coded.get(30..34)
    }

    pub(crate) fn claims_unicode(&self) -> bool {
        self.0[9] == b'a'
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = (Tag, &[u8])> {
        self.0[LEADER_LENGTH..].split(|&byte| byte == FIELD_END).filter_map(|field| {
            let (tag, data) = field.split_first_chunk()?;
            Some((Tag::from_checked(*tag), data))
        })
    }

    /// The same record as text, if it is valid UTF-8.
    pub(crate) fn into_text(self) -> Result<String, Packed> {
        String::from_utf8(self.0).map_err(|error| Packed(error.into_bytes()))
    }

    pub(crate) fn from_text(text: String) -> Packed {
        Packed(text.into_bytes())
    }

    /// The record as text, with `decode` appending the text of each field's data.
    pub(crate) fn decode_fields(&self, mut decode: impl FnMut(Tag, &[u8], &mut String)) -> String {
        let mut text = String::with_capacity(self.0.len() + self.0.len() / 8);
        text.extend(self.0[..LEADER_LENGTH].iter().map(|&byte| char::from(byte)));
        for (tag, data) in self.fields() {
            text.push_str(tag.as_str());
            decode(tag, data, &mut text);
            text.push(FIELD_END.into());
        }
        text
    }
}

/// Makes decoded, packed text a record in which every data field has two indicators and no empty subfield.
pub(crate) fn finish(mut text: String, repairs: &mut Repairs) -> Record {
    if text.as_bytes()[9] != b'a' {
        text.replace_range(9..10, "a");
    }
    let record = tidied(Record::from_packed(text), repairs);
    if !record.is_unimarc() {
        return record;
    }
    // UNIMARC leaves these two positions blank.
    let (start, rest) = (record.leader(), &record.packed()[LEADER_LENGTH..]);
    Record::from_packed(format!("{} {} {rest}", &start[..9], &start[10..23]))
}

fn tidied(record: Record, repairs: &mut Repairs) -> Record {
    if !has_empty_subfield(record.packed().as_bytes()) && record.fields().all(starts_well) {
        return record;
    }
    let mut text = record.leader().to_owned();
    for field in record.fields() {
        text.push_str(field.tag.as_str());
        push_tidied(field, &mut text, repairs);
        text.push(FIELD_END.into());
    }
    Record::from_packed(text)
}

fn has_empty_subfield(bytes: &[u8]) -> bool {
    // No early exit, so that the loop is vectorised.
    bytes.iter().zip(&bytes[1..]).fold(false, |found, (&first, &second)| {
        found | ((first == SUBFIELD_MARK) & (second | 1 == SUBFIELD_MARK))
    })
}

fn starts_well(field: Field<'_>) -> bool {
    matches!(
        field.data.as_bytes(),
        [b' '..=b'~', b' '..=b'~'] | [b' '..=b'~', b' '..=b'~', SUBFIELD_MARK, ..]
    ) || field.is_control()
}

fn push_tidied(field: Field<'_>, text: &mut String, repairs: &mut Repairs) {
    let tag = field.tag;
    let mark = char::from(SUBFIELD_MARK);
    let mut parts = field.data.split(mark);
    let head = parts.next().unwrap_or_default();
    let all_parts = parts.clone().count();
    let subfields: Vec<&str> = parts.filter(|part| !part.is_empty()).collect();
    if subfields.len() < all_parts {
        repairs.add(format!("a subfield with no code and no text in field {tag} was left out"));
    }
    if subfields.is_empty() && (Field { tag, data: head }).is_control() {
        text.push_str(head);
        return;
    }
    if tag.number().is_some_and(|number| number < 10) && head.len() > 3 {
        repairs.add(format!("a subfield mark inside control field {tag} was made a space"));
        text.push_str(&field.data.replace(mark, " "));
        return;
    }
    push_indicators(tag, head, text, repairs);
    for subfield in subfields {
        text.push(mark);
        text.push_str(subfield);
    }
}

/// `head` is all that stands before the first subfield.
fn push_indicators(tag: Tag, head: &str, text: &mut String, repairs: &mut Repairs) {
    let count = head.chars().count();
    if count <= 3 {
        let printable = |character: char| if character.is_ascii_graphic() { character } else { ' ' };
        let indicators: String = head.chars().map(printable).chain([' ', ' ']).take(2).collect();
        if indicators != head {
            repairs.add(format!("the indicators {head:?} of field {tag} were read as {indicators:?}"));
        }
        text.push_str(&indicators);
        return;
    }
    let has_indicators = head.bytes().take(2).all(|byte| byte == b' ' || byte.is_ascii_digit());
    let (indicators, loose_text) = if has_indicators { head.split_at(2) } else { ("  ", head) };
    repairs.add(format!("text outside any subfield in field {tag} was put in $a"));
    text.extend([indicators, "\x1fa", loose_text]);
}
