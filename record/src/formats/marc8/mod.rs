//! MARC-8: its tables and its decoder.

mod encoder;

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::SUBFIELD_MARK;
pub use encoder::encode;

pub(crate) const ESCAPE: u8 = 0x1B;
// A character set is named by the final byte of the escape sequence that selects it.
const ASCII: u8 = b'B';
pub(crate) const ANSEL: u8 = b'E';
/// No part of MARC-8, but built the same way.
pub(crate) const ISO_5426: u8 = b'P';
const EACC: u8 = b'1';
const SETS: &[u8] = b"BEgbp2NQ34S1";
/// Unicode writes a tie or double tilde once, after the first letter.
const SECOND_HALVES: [u8; 2] = [0x6C, 0x7B];

/// Punctuation that Innovative's systems write with three-byte codes of their own.
const INNOVATIVE_CODES: [(u32, char); 6] =
    [(0x21203D, '…'), (0x212040, '“'), (0x7F2014, '—'), (0x7F2019, '’'), (0x7F2020, '”'), (0x7F2122, '™')];

#[derive(Clone, Copy)]
pub(crate) struct Character {
    pub(crate) unicode: char,
    /// MARC-8 puts a mark before its letter, Unicode after.
    pub(crate) is_mark: bool,
}

static TABLE: LazyLock<HashMap<(u8, u32), Character>> = LazyLock::new(|| {
    let row = |line: &str| {
        let mut columns = line.split('\t');
        let set = *columns.next()?.as_bytes().first()?;
        let code = u32::from_str_radix(columns.next()?, 16).ok()?;
        let unicode = char::from_u32(u32::from_str_radix(columns.next()?, 16).ok()?)?;
        Some(((set, code), Character { unicode, is_mark: columns.next().is_some() }))
    };
    let additions = INNOVATIVE_CODES.map(|(code, unicode)| ((EACC, code), spacing(unicode)));
    additions.into_iter().chain(include_str!("../../../data/marc8.tsv").lines().filter_map(row)).collect()
});

/// The character of a byte above 0x7F in the default set.
pub(crate) fn ansel(byte: u8) -> Option<Character> {
    TABLE.get(&(ANSEL, u32::from(byte & 0x7F))).copied()
}

pub(crate) fn is_second_half(byte: u8) -> bool {
    byte > 0x7F && SECOND_HALVES.contains(&(byte & 0x7F))
}

/// Leaves out the bytes that MARC-8 does not define.
pub fn decode(bytes: &[u8]) -> String {
    let mut text = String::new();
    decode_field(bytes, ANSEL, &mut text);
    text
}

/// Appends the text of one field's data, and returns the bytes that MARC-8 does not define.
pub(crate) fn decode_field(data: &[u8], upper_set: u8, text: &mut String) -> Vec<u8> {
    let mut undefined = Vec::new();
    for (number, part) in data.split(|&byte| byte == SUBFIELD_MARK).enumerate() {
        if number > 0 {
            text.push(SUBFIELD_MARK.into());
        }
        // Each subfield starts in the default sets: many files never switch back.
        Decoder { text, undefined: &mut undefined, sets: [ASCII, upper_set], marks: String::new() }.run(part);
    }
    undefined
}

struct Decoder<'a> {
    text: &'a mut String,
    undefined: &'a mut Vec<u8>,
    /// The sets for bytes below and above 0x80.
    sets: [u8; 2],
    marks: String,
}

impl Decoder<'_> {
    fn run(mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let length = self.step(bytes).unwrap_or_else(|| {
                self.undefined.push(bytes[0]);
                1
            });
            bytes = &bytes[length..];
        }
        self.text.push_str(&self.marks);
    }

    /// Takes one character or escape sequence, and returns its length.
    fn step(&mut self, bytes: &[u8]) -> Option<usize> {
        let byte = bytes[0];
        let set = if (0x80..0xA0).contains(&byte) { ANSEL } else { self.sets[usize::from(byte >> 7)] };
        let (character, length) = match (byte, set) {
            (ESCAPE, _) => return self.switch_set(bytes),
            (b' ' | b'\t' | b'\n' | b'\r', _) => (spacing(byte.into()), 1),
            (0..=0x1F, _) | (0x7F, ASCII) => return None,
            (b'&', ASCII) => {
                reference(bytes).map_or((spacing('&'), 1), |(found, length)| (spacing(found), length))
            }
            (_, ASCII) => (spacing((byte & 0x7F).into()), 1),
            (_, ANSEL) if SECOND_HALVES.contains(&(byte & 0x7F)) => return Some(1),
            (_, EACC) => {
                let code = bytes.get(..3)?.iter().fold(0, |code, byte| code << 8 | u32::from(byte & 0x7F));
                (*TABLE.get(&(EACC, code))?, 3)
            }
            _ => (*TABLE.get(&(set, u32::from(byte & 0x7F)))?, 1),
        };
        if character.is_mark {
            self.marks.push(character.unicode);
        } else {
            self.text.push(character.unicode);
            self.text.extend(self.marks.drain(..));
        }
        Some(length)
    }

    fn switch_set(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut length = 1;
        let mut skip = |choices: &[u8]| {
            let found = bytes.get(length).is_some_and(|byte| choices.contains(byte));
            length += usize::from(found);
            found
        };
        skip(b"$");
        let is_upper = !skip(b"(,") && skip(b")-");
        skip(b"!");
        self.sets[usize::from(is_upper)] = match *bytes.get(length)? {
            b's' => ASCII,
            set if SETS.contains(&set) => set,
            _ => return None,
        };
        Some(length + 1)
    }
}

fn spacing(unicode: char) -> Character {
    Character { unicode, is_mark: false }
}

/// Reads a numeric reference, `&#x0E25;`, with which MARC-8 writes the characters it lacks.
pub(crate) fn reference(bytes: &[u8]) -> Option<(char, usize)> {
    let rest = bytes.strip_prefix(b"&#x")?;
    let digits = rest.iter().take(6).take_while(|byte| byte.is_ascii_hexdigit()).count();
    // One widespread converter leaves "%x" before the semicolon.
    let ending = [&b";"[..], b"%x;"].into_iter().find(|ending| rest[digits..].starts_with(ending))?;
    let character =
        char::from_u32(u32::from_str_radix(std::str::from_utf8(&rest[..digits]).ok()?, 16).ok()?)?;
    (character >= ' ').then_some((character, 3 + digits + ending.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(data: &[u8]) -> (String, Vec<u8>) {
        let mut text = String::new();
        let undefined = decode_field(data, ANSEL, &mut text);
        (text, undefined)
    }

    #[test]
    fn every_character_set_decodes() {
        let cases: [(&[u8], &str); 11] = [
            (b"\xa1\xe2od\xe2z", "Ło\u{301}dz\u{301}"),
            (b"\xebt\xecsar\xa7", "t\u{361}sarʹ"),
            (b"H\x1bb2\x1bsO, x\x1bp2\x1bs, \x1bga\x1bs", "H₂O, x², α"),
            (b"\x1b(NrEKA\x1b(B.", "Река."),
            (b"\x1b)Q\xc4\x1b)!E\xb1", "ёł"),
            (b"\x1b(SAkjpa", "Αθηνα"),
            (b"\x1b(2ylem", "שלום"),
            (b"\x1b(3cJGH\x1b)4\xa9", "كتابپ"),
            (b"\x1b$1!0! !04\x1b(B!", "一 中!"),
            (b"&#x0E25;&#x0E38%x; &#x1E; &#xD800; R&D", "ลุ &#x1E; &#xD800; R&D"),
            (b"00\x1fa\x1b(NA\x1fbA", "00\x1faа\x1fbA"),
        ];
        for (bytes, text) in cases {
            assert_eq!(decoded(bytes), (text.to_owned(), vec![]));
        }
    }

    #[test]
    fn iso_5426_has_its_own_marks() {
        let mut text = String::new();
        decode_field(b"\xc2et\xc2e \xfauvre", ISO_5426, &mut text);
        assert_eq!(text, "e\u{301}te\u{301} œuvre");
    }

    #[test]
    fn undefined_bytes_are_reported_and_the_text_around_them_kept() {
        assert_eq!(decoded(b"a\xffb\x1bzc\x1b"), ("abzc".to_owned(), vec![0xFF, ESCAPE, ESCAPE]));
    }
}
