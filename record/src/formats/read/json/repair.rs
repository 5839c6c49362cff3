//! Mends the ways in which old converters break JSON without hiding what it says.

/// Escapes control characters inside strings, quotes bare keys, and puts in a comma before a key that lacks one.
pub(super) fn repaired(text: &str) -> String {
    let mut json = String::with_capacity(text.len() + text.len() / 4);
    let mut in_string = false;
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        let mut length = character.len_utf8();
        match (character, in_string) {
            ('\\', true) => {
                length += rest[1..].chars().next().map_or(0, char::len_utf8);
                json.push_str(&rest[..length]);
            }
            (..'\x20', true) => json.push_str(&format!("\\u{:04x}", u32::from(character))),
            ('a'..='z', false) => {
                length = rest.find(|later: char| !later.is_ascii_alphanumeric()).unwrap_or(rest.len());
                let (word, is_key) = (&rest[..length], rest[length..].trim_start().starts_with(':'));
                let comma = if json.trim_end().ends_with(']') { "," } else { "" };
                json.push_str(&if is_key { format!("{comma}\"{word}\"") } else { word.to_owned() });
            }
            _ => {
                in_string ^= character == '"';
                json.push(character);
            }
        }
        rest = &rest[length..];
    }
    json
}
