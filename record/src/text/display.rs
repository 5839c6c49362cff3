//! Text as it is shown to people.

use unicode_normalization::UnicodeNormalization;

/// Composed text on one line, without the punctuation that only leads to the next element.
pub fn clean(text: &str) -> String {
    if let Some((before, rest)) = text.split_once("<<")
        && let Some((unfiled, after)) = rest.split_once(">>")
    {
        return clean(&format!("{before}{unfiled}{}", after.replace("<<", "").replace(">>", "")));
    }
    let text = text.trim().trim_end_matches([
        ' ', '/', ':', ';', ',', '=', '،', '\u{200E}', '\u{200F}', '\u{202A}', '\u{202B}', '\u{202C}',
    ]);
    let last_word = text.rsplit([' ', '.']).nth(1).unwrap_or_default();
    // After an initial or a short abbreviation the full stop belongs to the word.
    let is_short = last_word.chars().count() <= 2
        && last_word.starts_with(char::is_alphabetic)
        && text.len() > last_word.len() + 1;
    let is_abbreviation = is_short || ["Inc", "Ltd", "Bros", "etc", "Dept", "Off"].contains(&last_word);
    printable(if is_abbreviation || text.ends_with("..") {
        text
    } else {
        text.strip_suffix('.').unwrap_or(text)
    })
}

/// Composed text with no control characters, which a terminal would obey.
pub fn printable(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.to_owned();
    }
    let visible = |character: char| match character {
        '\t' | '\n' | '\r' => Some(' '),
        _ => (!character.is_control()).then_some(character),
    };
    text.chars().filter_map(visible).nfc().collect()
}
