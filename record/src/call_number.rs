//! Call numbers, reduced to one spelling.

use crate::fold::{Style, Words};

/// The runs of letters and of digits, with a space between them: "QA76.73.C15" gives "qa 76 73 c 15".
pub fn search_key(call_number: &str) -> String {
    if !call_number.is_ascii() {
        let words = Words::of(call_number, Style { separate_initials: true, wildcards: false });
        let main: Vec<&str> = words.iter().filter(|word| word.form.is_main()).map(|word| word.text).collect();
        return runs(&main.join(" "));
    }
    match call_number.trim_start().split_at_checked(3) {
        // The slashes and primes of a Dewey number only show where it may be shortened.
        Some((class, rest))
            if class.bytes().all(|byte| byte.is_ascii_digit()) && rest.starts_with(['.', '/', '\'']) =>
        {
            let (decimals, cutter) = rest.split_at(rest.find(' ').unwrap_or(rest.len()));
            runs(&format!("{class}{}{cutter}", decimals.replace(['/', '\''], "")))
        }
        _ => runs(call_number),
    }
}

fn runs(text: &str) -> String {
    let mut key = String::with_capacity(text.len() + 8);
    let mut in_digits = None;
    for character in text.chars() {
        let is_digit = character.is_alphanumeric().then(|| character.is_ascii_digit());
        if is_digit.is_some() {
            if is_digit != in_digits && !key.is_empty() {
                key.push(' ');
            }
            key.push(character.to_ascii_lowercase());
        }
        in_digits = is_digit;
    }
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spacing_and_punctuation_do_not_matter() {
        assert_eq!(search_key("QA76.73.C15 K47 1988"), search_key("qa 76.73 .C15K47 1988"));
        assert_eq!(search_key("342/.73/07"), search_key("342.7307"));
        assert_eq!(search_key("Y 4.IN 8/13:G 93/5"), "y 4 in 8 13 g 93 5");
        assert_ne!(search_key("QA76.5"), search_key("QA765"));
    }
}
