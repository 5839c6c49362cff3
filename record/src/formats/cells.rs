//! The text of spreadsheet cells.

use crate::text::fold;

/// A heading without its case, accents, spacing and punctuation.
pub fn heading_key(heading: &str) -> String {
    fold::key(&heading.replace("(s)", "").replace("(S)", "")).replace(' ', "")
}

/// "1987.0", as some programs write a whole number.
pub fn without_decimals(text: &str) -> &str {
    let is_whole = |number: &&str| !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit());
    [".0", ".00", ",0", ",00"]
        .into_iter()
        .find_map(|zeros| text.strip_suffix(zeros))
        .filter(is_whole)
        .unwrap_or(text)
}
