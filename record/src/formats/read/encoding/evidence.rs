//! Weighs whether bytes that are not UTF-8 are MARC-8 or a code page.

use unicode_normalization::char::compose;

use crate::SUBFIELD_MARK;
use crate::formats::marc8::{self, ESCAPE};

/// Counts of the bytes above 0x7F, by what they would be in MARC-8.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    pub likely: usize,
    /// Sense in MARC-8, and common letters of Western code pages too: "ř" or "ér".
    pub doubtful: usize,
    pub(crate) unlikely: usize,
    /// Doubtful or unlikely bytes that stand next to a letter, as a code page's letters do.
    pub(crate) inside_words: usize,
    pub(crate) has_escapes: bool,
}

/// Other encodings form a valid multi-byte sequence only by rare chance.
pub(super) fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        let characters = chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        (valid + characters, invalid + usize::from(!chunk.invalid().is_empty()))
    });
    valid >= invalid
}

/// Whether there is a MARC-8 escape sequence, or a mark on a numeric reference.
pub(super) fn has_escapes(data: &[u8]) -> bool {
    (0..data.len()).any(|at| match data[at..] {
        [ESCAPE, next, ..] => b"$()-,bgps".contains(&next),
        [mark, b'&', ..] => mark >= 0xE0 && marc8::reference(&data[at + 1..]).is_some(),
        _ => false,
    })
}

/// UNIMARC files often claim ISO 5426 and hold a code page. In ISO 5426 the commonest bytes above
/// 0x7F are marks, each before a letter.
pub(super) fn is_iso5426(bytes: &[u8]) -> bool {
    let is_marked_letter = |pair: &&[u8]| (0xC1..=0xDF).contains(&pair[0]) && pair[1].is_ascii_alphabetic();
    3 * bytes.windows(2).filter(is_marked_letter).count()
        >= bytes.iter().filter(|&&byte| byte >= 0xC0).count()
}

impl Evidence {
    pub(super) fn of(data: &[u8]) -> Evidence {
        let mut evidence = Evidence { has_escapes: has_escapes(data), ..Evidence::default() };
        for position in (0..data.len()).filter(|&position| data[position] > 0x7F && !evidence.has_escapes) {
            let (before, bytes) = (data.get(position.wrapping_sub(1)), &data[position..]);
            // ANSEL stands among ASCII letters; whole words of high bytes are another script.
            let run = |bytes: &mut dyn Iterator<Item = &u8>| {
                bytes.take(4).take_while(|byte| !byte.is_ascii()).count()
            };
            let is_in_word = run(&mut bytes.iter()) + run(&mut data[..position].iter().rev()) > 4;
            match (is_ansel(bytes) && !is_in_word, is_western(bytes)) {
                // A letter as a subfield code is a code page's; several in its place are only damage.
                _ if before == Some(&SUBFIELD_MARK) && bytes.get(1).is_some_and(u8::is_ascii) => {
                    evidence.unlikely += 1
                }
                _ if data[..position].iter().rev().take(3).find(|byte| byte.is_ascii())
                    == Some(&SUBFIELD_MARK) =>
                {
                    continue;
                }
                (true, false) => {
                    evidence.likely += 1;
                    continue;
                }
                (true, true) => evidence.doubtful += 1,
                (false, _) => evidence.unlikely += 1,
            }
            let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || *byte > 0x7F;
            let has_neighbour = [before, bytes.get(1)].into_iter().flatten().any(is_letter);
            evidence.inside_words += usize::from((0xC0..0xFE).contains(&bytes[0]) && has_neighbour);
        }
        evidence
    }

    pub(super) fn plus(self, other: Evidence) -> Evidence {
        Evidence {
            likely: self.likely + other.likely,
            doubtful: self.doubtful + other.doubtful,
            unlikely: self.unlikely + other.unlikely,
            inside_words: self.inside_words + other.inside_words,
            has_escapes: self.has_escapes || other.has_escapes,
        }
    }

    pub(crate) fn is_for_marc8(self) -> bool {
        self.unlikely * 2 <= self.likely
    }

    /// Nothing speaks for either side.
    pub(super) fn is_open(self) -> bool {
        self.likely + self.unlikely == 0 && self.doubtful > 0 && !self.has_escapes
    }

    /// So plainly MARC-8 that the rest of the stream does not count.
    pub(crate) fn is_surely_marc8(self) -> bool {
        self.has_escapes || (self.unlikely == 0 && self.likely > 3)
    }

    pub(crate) fn is_surely_other(self) -> bool {
        self.unlikely >= 4 && self.unlikely > self.likely
    }
}

/// Whether the first byte makes sense as ANSEL, MARC-8's Latin set, before the bytes that follow.
fn is_ansel(bytes: &[u8]) -> bool {
    let is_mark = |byte: u8| byte > 0x7F && marc8::ansel(byte).is_some_and(|character| character.is_mark);
    let Some(character) = marc8::ansel(bytes[0]) else {
        return marc8::is_second_half(bytes[0]) && bytes.get(1).is_some_and(u8::is_ascii_alphabetic);
    };
    if !character.is_mark {
        // Signs such as ° and © are capital letters in the code pages, and do not start words here.
        let starts_word = bytes.get(1).is_some_and(|&next| next.is_ascii_lowercase() || next > 0x7F);
        return !(0xC0..=0xC4).contains(&bytes[0]) || !starts_word;
    }
    match bytes.iter().take(4).find(|&&byte| !is_mark(byte) && !marc8::is_second_half(byte)) {
        Some(&letter) if letter.is_ascii_alphabetic() => {
            // Romanisation puts ties and marks below on letters that have no composed form.
            let is_free = matches!(bytes[0], 0xEB | 0xEF | 0xF2..=0xFA | 0xFE);
            is_free || compose(letter.into(), character.unicode).is_some()
        }
        Some(&letter) => matches!(letter, 0xA1..=0xA6 | 0xAC | 0xAD | 0xB1..=0xB6 | 0xB8 | 0xBC | 0xBD),
        None => false,
    }
}

/// Whether the first two bytes are a common pair of letters in Latin-1.
fn is_western(bytes: &[u8]) -> bool {
    match bytes {
        [0xE9 | 0xE7 | 0xF1 | 0xF3 | 0xF4 | 0xF6 | 0xF8 | 0xF9 | 0xFA, next, ..] => next.is_ascii_lowercase(),
        [0xE1..=0xE4, next, ..] => b"glmnrs".contains(next),
        _ => false,
    }
}
