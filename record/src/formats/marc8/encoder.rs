//! Writes MARC-8, for clients that read nothing newer.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

use super::{ANSEL, ASCII, EACC, ESCAPE, INNOVATIVE_CODES, SECOND_HALVES, TABLE};

/// Where several sets have a character, the earlier is used.
const PREFERRED_SETS: &[u8] = b"ENQ234S1bpg";
/// Each is selected by the escape and its letter alone.
const SMALL_SETS: &[u8] = b"bpg";
const DOUBLE_MARKS: [char; 2] = ['\u{361}', '\u{360}'];

#[derive(Clone, Copy)]
struct Code {
    set: u8,
    code: u32,
    is_mark: bool,
}

static CODES: LazyLock<HashMap<char, Code>> = LazyLock::new(|| {
    let rank = |set: u8| PREFERRED_SETS.iter().position(|&own| own == set);
    let is_standard = |set: u8, code: u32| {
        rank(set).is_some() && (set != EACC || INNOVATIVE_CODES.iter().all(|&(own, _)| own != code))
    };
    let mut entries: Vec<_> = TABLE.iter().filter(|&(&(set, code), _)| is_standard(set, code)).collect();
    entries.sort_by_key(|&(&(set, code), _)| std::cmp::Reverse((rank(set), code)));
    let codes = entries
        .into_iter()
        .map(|(&(set, code), character)| (character.unicode, Code { set, code, is_mark: character.is_mark }));
    let halves = ['\u{FE20}', '\u{FE21}', '\u{FE22}', '\u{FE23}'].into_iter().zip([0x6B, 0x6C, 0x7A, 0x7B]);
    codes.chain(halves.map(|(half, code)| (half, Code { set: ANSEL, code, is_mark: true }))).collect()
});

/// What MARC-8 lacks is written as a numeric reference, so nothing is lost.
pub fn encode(text: &str) -> Vec<u8> {
    let mut characters = Vec::with_capacity(text.len());
    for character in text.nfc() {
        if character.is_ascii() { characters.push(character) } else { push_parts(character, &mut characters) }
    }
    let mut encoder = Encoder { bytes: Vec::with_capacity(text.len()), set: ASCII };
    let is_mark = |character: &char| CODES.get(character).is_some_and(|code| code.is_mark);
    let mut second_half = None;
    for letter in characters.chunk_by(|last, next| !last.is_ascii_control() && is_mark(next)) {
        let half = second_half.take().filter(|_| !letter[0].is_ascii_control());
        encoder.bytes.extend(half);
        for &mark in &letter[1..] {
            encoder.push(mark);
            let double = DOUBLE_MARKS.iter().position(|&own| own == mark);
            second_half = second_half.or(double.map(|place| SECOND_HALVES[place] | 0x80));
        }
        // Alone, a mark would be taken to belong to the next letter.
        if is_mark(&letter[0]) { encoder.push_reference(letter[0]) } else { encoder.push(letter[0]) }
    }
    encoder.select(ASCII);
    encoder.bytes
}

/// Takes a letter apart only as far as MARC-8 needs: it has "ơ", but not "ờ".
fn push_parts(character: char, characters: &mut Vec<char>) {
    if CODES.contains_key(&character) {
        return characters.push(character);
    }
    let mut parts = Vec::new();
    decompose_canonical(character, |part| parts.push(part));
    let composed = parts.get(1).and_then(|&mark| unicode_normalization::char::compose(parts[0], mark));
    if let Some(composed) = composed.filter(|composed| CODES.contains_key(composed)) {
        parts.splice(..2, [composed]);
    }
    let is_written = |part: &char| part.is_ascii() || CODES.contains_key(part);
    if parts.iter().all(is_written) && parts[1..].iter().all(|&part| is_combining_mark(part)) {
        characters.extend(parts);
    } else {
        characters.push(character);
    }
}

struct Encoder {
    bytes: Vec<u8>,
    /// For the bytes below 0x80. Those above stay ANSEL.
    set: u8,
}

impl Encoder {
    fn push(&mut self, character: char) {
        match CODES.get(&character) {
            _ if character == char::from(ESCAPE) => self.push(' '),
            _ if character.is_ascii() => {
                self.select(ASCII);
                self.bytes.push(character as u8);
            }
            Some(&Code { set: ANSEL, code, .. }) => {
                if self.set == EACC {
                    self.select(ASCII);
                }
                self.bytes.push(code as u8 | 0x80);
            }
            Some(&Code { set, code, .. }) => {
                self.select(set);
                self.bytes.extend_from_slice(&code.to_be_bytes()[if set == EACC { 1 } else { 3 }..]);
            }
            None => self.push_reference(character),
        }
    }

    fn push_reference(&mut self, character: char) {
        self.select(ASCII);
        self.bytes.extend(format!("&#x{:04X};", u32::from(character)).bytes());
    }

    fn select(&mut self, set: u8) {
        if set == self.set {
            return;
        }
        if SMALL_SETS.contains(&self.set) {
            self.bytes.extend([ESCAPE, b's']);
            self.set = ASCII;
        }
        match set {
            _ if set == self.set => {}
            EACC => self.bytes.extend([ESCAPE, b'$', set]),
            _ if SMALL_SETS.contains(&set) => self.bytes.extend([ESCAPE, set]),
            _ => self.bytes.extend([ESCAPE, b'(', set]),
        }
        self.set = set;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::marc8::decode;

    #[test]
    fn marks_come_before_their_letters_and_sets_are_left_again() {
        assert_eq!(encode("Łódź"), b"\xa1\xe2od\xe2z");
        assert_eq!(encode("t\u{361}sar"), b"\xebt\xecsar");
        assert_eq!(encode("Река\x1fbH₂O"), b"\x1b(NrEKA\x1b(B\x1fbH\x1bb2\x1bsO");
        assert_eq!(encode("ờ ล"), b"\xe1\xbc &#x0E25;");
    }

    #[test]
    fn every_script_comes_back_as_it_was() {
        for text in
            ["Việt Nam, ёж и йод", "Αθήνα שָׁלוֹם", "كتاب پ أحمد ١٩٥٢", "圖書館 한국 ガ é", "\u{301}a ẞ 😀 x²₂"]
        {
            assert_eq!(decode(&encode(text)).nfc().to_string(), text.nfc().to_string());
        }
    }
}
