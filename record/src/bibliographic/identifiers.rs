//! Standard numbers, each reduced to one spelling.

use unicode_normalization::UnicodeNormalization;

use crate::Record;

/// Full-width digits and typographic dashes arrive with pasted text.
fn plain(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let dash =
        |character| if ('‐'..='―').contains(&character) || character == '−' { '-' } else { character };
    let is_visible =
        |character: &char| !matches!(character, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}');
    text.nfkc().map(dash).filter(is_visible).collect::<String>().to_ascii_lowercase()
}

/// The digits, with a final X, of the first number in `text`, as far as one of `lengths`.
fn leading_number(text: &str, lengths: &[usize]) -> Option<String> {
    let mut number = String::new();
    let mut complete = None;
    let mut characters =
        text.trim_start_matches(|character: char| !character.is_ascii_digit()).chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '0'..='9' | 'x' if !number.ends_with('x') => number.push(character),
            '-' | ' ' | '.' => continue,
            _ => break,
        }
        if lengths.contains(&number.len()) && !characters.peek().is_some_and(char::is_ascii_digit) {
            complete = Some(number.clone());
        }
    }
    complete
}

/// An ISBN as 13 digits. One with a wrong check digit stays as printed, so that it can still be found.
pub fn isbn(text: &str) -> Option<String> {
    let text = plain(text);
    let labels = ["isbn-13", "isbn-10", "isbn13", "isbn10"];
    let text = labels.iter().find_map(|label| text.trim_start().strip_prefix(label)).unwrap_or(&text);
    let long = leading_number(text, &[13]).filter(|number| number.starts_with("97"));
    let number = long.or_else(|| leading_number(text, &[9, 10])).or_else(|| leading_number(text, &[13]))?;
    // Nine digits are a Standard Book Number, which a zero makes an ISBN.
    let number = format!("{number:0>10}");
    Some(match number.to_ascii_uppercase().parse::<isbn::Isbn10>() {
        Ok(short) if number.len() == 10 => isbn::Isbn13::from(short).to_string(),
        _ => number,
    })
}

/// Whether it has the length and check digit of an ISBN.
pub fn is_valid_isbn(text: &str) -> bool {
    isbn(text).is_some_and(|number| number.parse::<isbn::Isbn13>().is_ok())
}

/// The ten-digit form, where there is one. Many catalogues know a book only by that.
pub fn short_isbn(text: &str) -> Option<String> {
    isbn::Isbn10::try_from(isbn(text)?.parse().ok()?).ok().map(|short| short.to_string())
}

/// A number of any other kind: its letters and digits.
pub fn other_number(text: &str) -> String {
    plain(text).chars().filter(|character| character.is_alphanumeric()).collect()
}

/// With hyphens where their places are known, which also keeps a spreadsheet from taking it for a number.
pub(crate) fn printed_isbn(text: &str) -> Option<String> {
    let number = isbn(text)?;
    let hyphenated = number.parse::<isbn::Isbn13>().ok().and_then(|valid| valid.hyphenate().ok());
    Some(hyphenated.map_or_else(
        || format!("{}-{}", &number[..3], &number[3..]).to_ascii_uppercase(),
        |text| text.to_string(),
    ))
}

/// What is left to search by in a number of the wrong length.
pub fn bare_digits(text: &str) -> Option<String> {
    leading_number(&plain(text), &(1..=20).collect::<Vec<_>>())
}

/// The one spelling of an ISSN, or `None` if the text is none.
pub fn issn(text: &str) -> Option<String> {
    leading_number(&plain(text), &[8])
}

/// A card number by the Library of Congress's rule: no blanks, nothing from a slash on, and the
/// serial after a hyphen padded to six digits.
pub fn card_number(text: &str) -> Option<String> {
    let text: String = plain(text).split('/').next()?.split_whitespace().collect();
    let text = text.strip_prefix("(dlc)").unwrap_or(&text);
    let (prefix, rest) = text.split_at(text.find(|character: char| character.is_ascii_digit())?);
    let prefix: String = prefix.chars().filter(char::is_ascii_alphabetic).collect();
    let number = rest.split(|character: char| !character.is_ascii_digit() && character != '-').next()?;
    Some(match number.split_once('-') {
        Some((year, serial)) if !serial.is_empty() => {
            format!("{prefix}{year}{:0>6}", serial.replace('-', ""))
        }
        _ => format!("{prefix}{}", number.trim_end_matches('-')),
    })
}

/// Orders normalised card numbers by prefix, then year, then serial.
pub fn card_number_order(card_number: &str) -> u64 {
    let digits = card_number.trim_start_matches(|character: char| character.is_ascii_alphabetic());
    let letters =
        card_number[..card_number.len() - digits.len()].bytes().map(|letter| u64::from(letter & 0x1F));
    let prefix = letters.chain([0; 3]).take(3).fold(0, |order, letter| order << 5 | letter);
    // Two-digit years are of the twentieth century, and so come before four-digit ones.
    prefix << 36 | digits.parse().unwrap_or(u64::MAX).min((1 << 36) - 1)
}

/// An OCLC number without its prefixes and leading zeros.
pub fn oclc_number(text: &str) -> Option<String> {
    let text = plain(text);
    let mut rest = text.trim_start();
    for prefix in ["(ocolc)", "ocolc", "oclc", "ocl7", "ocm", "ocn", "on", "#", ":"] {
        rest = rest.strip_prefix(prefix).unwrap_or(rest).trim_start();
    }
    let digits = rest.split(|character: char| !character.is_ascii_digit()).next()?.trim_start_matches('0');
    (!digits.is_empty()).then(|| digits.to_owned())
}

/// Whether a number says by its prefix that it is OCLC's.
pub fn is_marked_oclc(text: &str) -> bool {
    let starts_with = |prefix: &str| {
        text.trim_start().get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    ["(ocolc)", "ocm", "ocn", "ocl7"].into_iter().any(starts_with)
        || (starts_with("on") && text.trim().len() >= 12)
}

/// The record's 001, where it is an OCLC number.
pub fn oclc_control_number(record: &Record) -> Option<String> {
    let number = record.control_number()?;
    let is_from_oclc =
        record.control_text("003").is_some_and(|agency| agency.trim().eq_ignore_ascii_case("ocolc"));
    (is_from_oclc || is_marked_oclc(number)).then(|| oclc_number(number))?
}

/// The valid card number, which gives the record its place in a display.
pub fn card_number_of(record: &Record) -> Option<String> {
    record.values("010", "a").find_map(card_number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_an_isbn_gives_the_same_number() {
        for text in [
            "080442957X (pbk.)",
            "0-8044-2957-x",
            "0 8044 2957 X : $5.00",
            "ISBN-13: 978‐0‐8044‐2957‐3",
            "9780804429573 2 v.",
            "SBN 8044-2957-X",
        ] {
            assert_eq!(isbn(text).as_deref(), Some("9780804429573"), "{text}");
        }
        assert_eq!(isbn("0306406152 123 p.").as_deref(), Some("9780306406157"));
        assert_eq!(isbn("0804429570").as_deref(), Some("0804429570"));
        assert_eq!((isbn("9.78E+12"), isbn("(pbk.)")), (None, None));
    }

    #[test]
    fn card_numbers_follow_the_normalisation_rule() {
        for (text, expected) in [
            ("n78-890351", "n78890351"),
            (" 85000002 ", "85000002"),
            ("85-2 ", "85000002"),
            ("2001-000002", "2001000002"),
            ("75-425165//r75", "75425165"),
            (" 79139101 /AC/r932", "79139101"),
            ("SN 75-1234", "sn75001234"),
            ("agr25-3 rev", "agr25000003"),
        ] {
            assert_eq!(card_number(text).as_deref(), Some(expected));
        }
        let ordered = ["03000009", "75001234", "2001000002", "a40000001", "agr25000003", "sn75001234"];
        assert!(ordered.is_sorted_by_key(|number| card_number_order(number)));
    }

    #[test]
    fn oclc_numbers_lose_prefixes_and_zeros() {
        for text in ["(OCoLC)ocm00004521", "ocn004521", "(OCoLC) 4521", "on0000004521", "#4521"] {
            assert_eq!(oclc_number(text).as_deref(), Some("4521"));
        }
        assert!(!is_marked_oclc("(Vendor)4521"));
    }
}
