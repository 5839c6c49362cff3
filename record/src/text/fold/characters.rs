//! The first pass: every character to its folded form.
//!
//! In the result all that is not ASCII belongs to a word, so the splitter can work on bytes.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

use super::{ANY_LETTER, VALUE_BREAK, han};

/// The "e" of "ue", which the other spelling of "ü" has.
pub(super) const OPTIONAL_E: u8 = 1;
/// The second "a" of "aa", the other spelling of "å".
pub(super) const OPTIONAL_A: u8 = 2;
/// These enclose a character of a script without spaces, with its marks.
pub(super) const UNSPACED_START: u8 = 3;
pub(super) const UNSPACED_END: u8 = 4;

pub(super) fn fold(mut text: &str, folded: &mut String) {
    folded.clear();
    while !text.is_empty() {
        let (plain, rest) = text.split_at(plain_length(text.as_bytes()));
        let start = folded.len();
        folded.push_str(plain);
        folded[start..].make_ascii_lowercase();
        let (other, rest) = rest.split_at(rest.bytes().position(is_plain).unwrap_or(rest.len()));
        for character in other.chars().map(before_normalising).nfkc() {
            push_character(character, folded);
        }
        text = rest;
    }
}

/// ASCII, less the control characters that serve as markers here.
fn is_plain(byte: u8) -> bool {
    (UNSPACED_END + 1..0x80).contains(&byte)
}

fn plain_length(bytes: &[u8]) -> usize {
    // Whole chunks first, without an early exit, so that the loop is vectorised.
    let is_all_plain = |chunk: &&[u8]| chunk.iter().fold(true, |all, &byte| all & is_plain(byte));
    let checked = bytes.chunks_exact(16).take_while(is_all_plain).count() * 16;
    checked + bytes[checked..].iter().take_while(|&&byte| is_plain(byte)).count()
}

/// Characters that compatibility normalisation would glue to a word or split from one.
fn before_normalising(character: char) -> char {
    match character {
        '´' | '᾽' | '᾿' | '῾' => '\'',
        '™' | '℠' => ' ',
        other => other,
    }
}

fn push_character(character: char, folded: &mut String) {
    if let Some(unspaced) = unspaced_form(character) {
        let is_mark = is_combining_mark(character) && folded.ends_with(char::from(UNSPACED_END));
        if is_mark {
            folded.pop();
        } else {
            folded.push(UNSPACED_START.into());
        }
        folded.extend([unspaced, UNSPACED_END.into()]);
        return;
    }
    decompose_canonical(character, |part| part.to_lowercase().for_each(|lower| push_letter(lower, folded)));
}

fn unspaced_form(character: char) -> Option<char> {
    match u32::from(character) {
        0x3400..=0x4DBF | 0x4E00..=0x9FFF | 0xF900..=0xFAFF | 0x20000..=0x3FFFF => Some(han::fold(character)),
        katakana @ 0x30A1..=0x30F6 => char::from_u32(katakana - 0x60),
        0x3005..=0x3007 | 0x3041..=0x3096 | 0x30F7..=0x30FA | 0x30FC | 0xAC00..=0xD7A3 => Some(character),
        // Thai, Lao, Myanmar and Khmer.
        0x0E01..=0x0EFF | 0x1000..=0x109F | 0x1780..=0x17FF => {
            (character.is_alphanumeric() || is_combining_mark(character)).then_some(character)
        }
        _ => None,
    }
}

/// Takes a lower-case character that has no canonical decomposition.
fn push_letter(letter: char, folded: &mut String) {
    let replacement = match letter {
        '\u{308}' if folded.ends_with(['a', 'o', 'u']) => return folded.push(OPTIONAL_E.into()),
        '\u{30A}' if folded.ends_with('a') => return folded.push(OPTIONAL_A.into()),
        'ø' => return folded.extend(['o', OPTIONAL_E.into()]),
        '·' if folded.ends_with('l') => "",
        '’' | '‘' | '‛' | 'ʼ' | '′' => "'",
        '♯' => "#",
        '♭' => " flat ",
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'đ' | 'ð' | 'ɖ' | 'ɗ' => "d",
        'ł' => "l",
        'ı' | 'ɨ' => "i",
        'ħ' => "h",
        'ŧ' => "t",
        'ŋ' | 'ɲ' => "n",
        'ĸ' | 'ƙ' => "k",
        'ə' | 'ǝ' | 'ɛ' => "e",
        'ɔ' => "o",
        'ɓ' => "b",
        'ƒ' => "f",
        'ς' => "σ",
        'ґ' => "г",
        'ך' => "כ",
        'ם' => "מ",
        'ן' => "נ",
        'ף' => "פ",
        'ץ' => "צ",
        'װ' => "וו",
        'ױ' => "וי",
        'ײ' => "יי",
        'ٱ' => "ا",
        'ة' | 'ە' | 'ہ' => "ه",
        'ى' | 'ی' => "ي",
        'ک' => "ك",
        '٠'..='٩' | '۰'..='۹' => return folded.push(char::from(b'0' + (u32::from(letter) % 16) as u8)),
        _ if is_silent(letter) => "",
        _ if letter.is_alphanumeric() || is_combining_mark(letter) => return folded.push(letter),
        ' '..='~' | VALUE_BREAK | ANY_LETTER => return folded.push(letter),
        _ => " ",
    };
    folded.push_str(replacement);
}

/// Marks and signs that neither count nor split a word. The vowel signs of Indic scripts do count.
fn is_silent(character: char) -> bool {
    matches!(u32::from(character),
        0x0098 | 0x009C | 0x00AD              // non-sorting marks, soft hyphen
        | 0x02B0..=0x036F                     // ayn, soft and hard signs, accents, ties
        | 0x0483..=0x0489                     // Cyrillic marks
        | 0x0591..=0x05BD | 0x05BF | 0x05C1 | 0x05C2 | 0x05C4 | 0x05C5 | 0x05C7 | 0x05F3 | 0x05F4 // Hebrew points
        | 0x0610..=0x061A | 0x061C | 0x0640 | 0x064B..=0x065F | 0x0670 | 0x06D6..=0x06ED // Arabic points
        | 0x093C | 0x09BC                     // nukta
        | 0x1AB0..=0x1AFF | 0x1DC0..=0x1DFF | 0x20D0..=0x20FF
        | 0x200C..=0x200F | 0x202A..=0x202E | 0x2060..=0x2069 | 0xFEFF // joiners, direction marks
        | 0xFE00..=0xFE0F | 0xFE20..=0xFE2F | 0xE0100..=0xE01EF // variation selectors, half ties
    )
}
