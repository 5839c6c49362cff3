//! The second pass: folded text to words.

use super::characters::{OPTIONAL_A, OPTIONAL_E, UNSPACED_END, UNSPACED_START};
use super::{Form, Found, Style, VALUE_BREAK};

/// French, Italian and Catalan words that lose their vowel before another. The first six are
/// often catalogued with a space after the apostrophe.
const ELIDED: [&str; 25] = [
    "l", "d", "dell", "dall", "nell", "sull", "c", "j", "m", "n", "s", "t", "qu", "jusqu", "lorsqu",
    "puisqu", "quoiqu", "all", "coll", "un", "quell", "quest", "sant", "gl", "degl",
];

/// Abbreviations that are written with and without their full stops, and are no initialisms.
const DEGREES: [(&str, &str); 10] = [
    ("ph", "d"),
    ("ed", "d"),
    ("ll", "b"),
    ("ll", "d"),
    ("ll", "m"),
    ("b", "sc"),
    ("m", "sc"),
    ("d", "sc"),
    ("m", "phil"),
    ("d", "phil"),
];

const LETTER: u8 = 1;
const STAR: u8 = 2;
/// Part of a word, which then has more than one form.
const SPECIAL: u8 = 4;

static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'a'..=b'z' | b'0'..=b'9' | 0x80.. => LETTER,
            b'*' => STAR,
            b'\'' | b'`' | OPTIONAL_E | OPTIONAL_A => SPECIAL,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

pub(super) fn split(folded: &str, style: Style, found: &mut Found) {
    let letters = if style.wildcards { LETTER | STAR } else { LETTER };
    let mut splitter = Splitter { folded, style, letters, found, next_position: 0 };
    let mut at = 0;
    while let Some(&byte) = folded.as_bytes().get(at) {
        at = if splitter.is_letter(at) { splitter.word(at) } else { splitter.other(byte, at) };
    }
}

/// Each method that takes a place in the text returns the place after what it read.
struct Splitter<'a> {
    folded: &'a str,
    style: Style,
    /// The classes that make up words.
    letters: u8,
    found: &'a mut Found,
    next_position: u32,
}

impl Splitter<'_> {
    fn byte(&self, at: usize) -> u8 {
        self.folded.as_bytes().get(at).copied().unwrap_or(b' ')
    }

    fn is_letter(&self, at: usize) -> bool {
        CLASSES[usize::from(self.byte(at))] & self.letters != 0
    }

    fn end_of(&self, classes: u8, start: usize) -> usize {
        let rest = &self.folded.as_bytes()[start..];
        start + rest.iter().position(|&byte| CLASSES[usize::from(byte)] & classes == 0).unwrap_or(rest.len())
    }

    fn push(&mut self, word: &str, form: Form) {
        let start = self.folded.len() + self.found.text.len();
        self.found.text.push_str(word);
        self.push_span(start, start + word.len(), form);
    }

    #[inline]
    fn push_span(&mut self, start: usize, end: usize, form: Form) {
        self.next_position += u32::from(form.is_main());
        self.found.spans.push((start as u32..end as u32, self.next_position - 1, form));
    }

    fn other(&mut self, byte: u8, at: usize) -> usize {
        let before = || self.byte(at.wrapping_sub(1));
        match byte {
            b'&' if before() == b' ' && self.byte(at + 1) == b' ' && !self.style.separate_initials => {
                self.push("and", Form::Ampersand);
            }
            UNSPACED_START => {
                let form = if before() == UNSPACED_END { Form::Continuation } else { Form::Written };
                let character =
                    self.folded[at + 1..].split(char::from(UNSPACED_END)).next().unwrap_or_default();
                self.push(character, form);
                let end = at + character.len() + 2;
                // Every character is a word already, so a star adds nothing.
                return end + usize::from(self.byte(end) == b'*');
            }
            _ if char::from(byte) == VALUE_BREAK => self.next_position += 1,
            _ => {}
        }
        at + 1
    }

    #[inline]
    fn word(&mut self, start: usize) -> usize {
        let end = self.end_of(self.letters, start);
        if self.byte(end) == b' ' {
            self.push_span(start, end, Form::Written);
            return (end + 1).min(self.folded.len());
        }
        self.word_before_sign(start, end)
    }

    #[inline(never)]
    fn word_before_sign(&mut self, start: usize, end: usize) -> usize {
        let word = &self.folded[start..end];
        if word == "*" && self.byte(end) == UNSPACED_START {
            return end;
        }
        let special = match self.byte(end) {
            b'.' if !self.style.separate_initials => {
                self.degree(word, end).or_else(|| self.initialism(start))
            }
            b'[' | b']' if self.is_letter(end + 1) => Some(self.word_with_supplied_letters(start)),
            b'+' | b'#' if is_one_letter(word) => self.letter_with_sign(start, end),
            b',' if word.len() <= 3 && word.bytes().all(|byte| byte.is_ascii_digit()) => {
                self.thousands(start, end)
            }
            b'"' if word.ends_with(is_hebrew) && self.folded[end + 1..].starts_with(is_hebrew) => {
                let last = self.end_of(self.letters, end + 1);
                self.push(&self.folded[start..last].replace('"', ""), Form::Written);
                Some(last)
            }
            byte if CLASSES[usize::from(byte)] == SPECIAL => Some(self.word_with_forms(start)),
            _ => None,
        };
        special.unwrap_or_else(|| {
            self.push_span(start, end, Form::Written);
            end
        })
    }

    /// The end of a word of one letter that starts here.
    fn one_letter_at(&self, start: usize) -> Option<usize> {
        let end = self.end_of(self.letters, start.min(self.folded.len()));
        is_one_letter(self.folded.get(start..end)?.trim_end_matches('*')).then_some(end)
    }

    /// "Ph.D." or "Ph. D."
    fn degree(&mut self, first: &str, end: usize) -> Option<usize> {
        let mut degrees = DEGREES.iter().filter(|degree| degree.0 == first);
        let start = end + 1 + usize::from(self.byte(end + 1) == b' ');
        let (_, second) = degrees.find(|(_, second)| {
            self.folded.get(start..).is_some_and(|text| text.starts_with(second))
                && !self.is_letter(start + second.len())
        })?;
        self.push(&[first, second].concat(), Form::Written);
        self.push(first, Form::Part);
        self.push(second, Form::Part);
        Some(start + second.len())
    }

    /// "Am[erican]", where the cataloguer has filled in what the item leaves out.
    fn word_with_supplied_letters(&mut self, start: usize) -> usize {
        let mut end = self.end_of(self.letters, start);
        while matches!(self.byte(end), b'[' | b']') && self.is_letter(end + 1) {
            end = self.end_of(self.letters, end + 1);
        }
        let word = &self.folded[start..end];
        self.push(&word.replace(['[', ']'], ""), Form::Written);
        word.split(['[', ']']).for_each(|piece| self.push(piece, Form::Part));
        end
    }

    /// "U.S.A." or "U. S. A."
    fn initialism(&mut self, start: usize) -> Option<usize> {
        let mut end = self.one_letter_at(start)?;
        let is_spaced = self.byte(end + 1) == b' ';
        let separator = if is_spaced { ". " } else { "." };
        let mut letters = self.folded[start..end].to_owned();
        while self.folded[end..].starts_with(separator) {
            let next = end + separator.len();
            let Some(next_end) = self.one_letter_at(next) else { break };
            // A spaced letter needs its own full stop, and must not start a tight initialism.
            let stands_alone = self.byte(next_end) == b'.' && self.one_letter_at(next_end + 1).is_none();
            if is_spaced && !stands_alone {
                break;
            }
            letters.push_str(&self.folded[next..next_end]);
            end = next_end;
        }
        self.push(&letters, Form::Written);
        if is_spaced && !is_one_letter(&letters) {
            // The letters may as well end one sentence and start the next.
            letters.chars().for_each(|letter| self.push(letter.encode_utf8(&mut [0; 4]), Form::Part));
        }
        Some(end)
    }

    /// "C++", "C#" or "A+"
    fn letter_with_sign(&mut self, start: usize, end: usize) -> Option<usize> {
        let is_double = self.folded[end..].starts_with("++");
        let last = end + 1 + usize::from(is_double);
        if !is_double && self.byte(last).is_ascii_alphabetic() {
            return None;
        }
        let last = last + usize::from(self.style.wildcards && self.byte(last) == b'*');
        self.push(&self.folded[start..last], Form::Written);
        Some(last)
    }

    /// "20,000"
    fn thousands(&mut self, start: usize, first_end: usize) -> Option<usize> {
        let mut end = first_end;
        while self.byte(end) == b','
            && (1..4).all(|step| self.byte(end + step).is_ascii_digit())
            && !self.is_letter(end + 4)
        {
            end += 4;
        }
        if end == first_end {
            return None;
        }
        let number = &self.folded[start..end];
        self.push(&number.replace(',', ""), Form::Written);
        number.split(',').for_each(|group| self.push(group, Form::Part));
        Some(end)
    }

    /// A word with apostrophes, or with letters that have two spellings.
    fn word_with_forms(&mut self, start: usize) -> usize {
        let mut end = self.end_of(self.letters | SPECIAL, start);
        let is_loose_article =
            self.folded[start..end].strip_suffix('\'').is_some_and(|word| ELIDED[..6].contains(&word));
        if is_loose_article
            && self.byte(end) == b' '
            && self.folded.get(end + 1..).is_some_and(starts_with_vowel)
        {
            end = self.end_of(self.letters | SPECIAL, end + 1);
        }
        let word = self.folded[start..end].trim_end_matches(APOSTROPHES);
        self.push_spellings(word, Form::Written, Form::Spelling);
        if let Some((article, rest)) = word.split_once(APOSTROPHES)
            && ELIDED.contains(&article)
            && starts_with_vowel(rest.trim_start())
        {
            self.push_spellings(rest, Form::Part, Form::Part);
        }
        if let Some((owner, "s")) = word.rsplit_once(APOSTROPHES) {
            self.push_spellings(owner, Form::Part, Form::Part);
        }
        end
    }

    fn push_spellings(&mut self, word: &str, first: Form, second: Form) {
        let spelled = |is_long: bool| -> String {
            let letter = |character: char| match u8::try_from(character) {
                Ok(OPTIONAL_E) => is_long.then_some('e'),
                Ok(OPTIONAL_A) => is_long.then_some('a'),
                Ok(b'\'' | b'`' | b' ') => None,
                _ => Some(character),
            };
            word.chars().filter_map(letter).collect()
        };
        self.push(&spelled(false), first);
        if word.bytes().any(|byte| matches!(byte, OPTIONAL_E | OPTIONAL_A)) {
            self.push(&spelled(true), second);
        }
    }
}

const APOSTROPHES: [char; 2] = ['\'', '`'];

fn is_one_letter(word: &str) -> bool {
    let mut characters = word.chars();
    characters.next().is_some_and(char::is_alphabetic) && characters.next().is_none()
}

fn is_hebrew(character: char) -> bool {
    ('א'..='ת').contains(&character)
}

fn starts_with_vowel(word: &str) -> bool {
    word.starts_with(['a', 'e', 'i', 'o', 'u', 'y', 'h'])
}
