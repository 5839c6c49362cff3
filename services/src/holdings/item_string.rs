//! Reads the short string that says which copies and parts there are, such as `3c (v. 1-2; v. 3, pt. A-C)`.

use std::collections::HashSet;
use std::str::FromStr;

use carrel_record::bibliographic::edition::roman;

const MOST_ITEMS: usize = 1_000;
const EXAMPLE: &str = "write it as in 2c, or 3c (v. 1-2; v. 3, pt. A-C)";

/// Each caption as it is printed, and as it may be typed.
const CAPTIONS: [(&str, &str); 9] = [
    ("v.", "v vol vols volume volumes"),
    ("pt.", "p pt pts part parts"),
    ("no.", "no nos number numbers nr"),
    ("bk.", "bk book books"),
    ("Bd.", "bd band"),
    ("t.", "t tome tomo"),
    ("ser.", "ser series"),
    ("suppl.", "suppl supp supplement supplements"),
    ("disc ", "disc discs disk"),
];
/// Parts that need no number.
const NAMED_PARTS: [&str; 6] = ["suppl", "supplement", "index", "atlas", "plates", "text"];

/// A number of copies, and the parts that each has.
#[derive(Debug, PartialEq, Eq)]
pub struct ItemString {
    /// Of each part.
    pub copies: u32,
    /// One empty one for a title in one piece.
    pub parts: Vec<String>,
}

/// A caption with the values that follow it.
type Level = (&'static str, Vec<String>);

impl FromStr for ItemString {
    type Err = String;

    fn from_str(text: &str) -> Result<ItemString, String> {
        let text = text.trim().to_lowercase().replace(['–', '—'], "-");
        let (digits, rest) =
            text.split_at(text.find(|sign: char| !sign.is_ascii_digit()).unwrap_or(text.len()));
        let rest = rest.trim_start();
        let (word, after_word) =
            rest.split_at(rest.find(|sign: char| !sign.is_alphabetic()).unwrap_or(rest.len()));
        let says_copies = matches!(word, "c" | "cop" | "copy" | "copies") && !digits.is_empty();
        let rest = if says_copies { after_word.trim_start_matches(['.', ',', ' ']) } else { rest };
        let copies = if digits.is_empty() { 1 } else { digits.parse().unwrap_or(u32::MAX) };
        if !digits.is_empty() && !says_copies && !rest.is_empty() && !rest.starts_with('(') {
            return Err(format!("\"{text}\" could count copies or parts; {EXAMPLE}"));
        }
        let inner = match rest.strip_prefix('(') {
            Some(inner) => {
                inner.strip_suffix(')').ok_or_else(|| format!("the parts must end with \")\"; {EXAMPLE}"))?
            }
            None => rest,
        };
        let mut parts = Vec::new();
        for group in inner.split(';').filter(|group| !group.trim().is_empty()) {
            parts.extend(parts_of(group)?);
            check_count(parts.len())?;
        }
        let mut seen = HashSet::new();
        if let Some(twice) = parts.iter().find(|part| !seen.insert(*part)) {
            return Err(format!("{twice} is named twice"));
        }
        parts.extend(parts.is_empty().then(String::new));
        check_count(parts.len().saturating_mul(copies as usize))?;
        if copies == 0 {
            Err("there must be at least one copy".to_owned())
        } else {
            Ok(ItemString { copies, parts })
        }
    }
}

fn check_count(items: usize) -> Result<(), String> {
    if items > MOST_ITEMS {
        Err("that would make more than 1,000 items; if it is meant, add them in several goes".to_owned())
    } else {
        Ok(())
    }
}

/// "v. 1-2, pt. A, B" is each volume in each part. A caption that comes again starts anew from its level.
fn parts_of(group: &str) -> Result<Vec<String>, String> {
    if NAMED_PARTS.contains(&group.trim().trim_end_matches('.')) {
        return Ok(vec![group.trim().to_owned()]);
    }
    let (mut parts, mut levels): (Vec<String>, Vec<Level>) = (Vec::new(), Vec::new());
    let spaced = group.replace(['.', ','], " ").split('-').map(str::trim).collect::<Vec<_>>().join("-");
    for word in spaced.split_whitespace() {
        let (letters, rest) =
            word.split_at(word.find(|sign: char| !sign.is_alphabetic()).unwrap_or(word.len()));
        // After a caption, "v" and "p" are its value.
        let awaits_value =
            levels.last().is_some_and(|(_, values)| values.is_empty()) || rest.starts_with('-');
        let caption = CAPTIONS
            .iter()
            .find(|(_, typed)| !awaits_value && typed.split(' ').any(|known| known == letters));
        if let Some(&(caption, _)) = caption {
            if let Some(again) = levels.iter().position(|(own, _)| *own == caption) {
                parts.extend(product(&levels)?);
                check_count(parts.len())?;
                levels.truncate(again);
            }
            levels.push((caption, Vec::new()));
        }
        let value = if caption.is_some() { rest } else { word };
        if !value.is_empty() {
            let unknown = || format!("\"{word}\" needs a caption such as v. or pt. before it; {EXAMPLE}");
            let (caption, values) = levels.last_mut().ok_or_else(unknown)?;
            values.extend(values_of(value, caption)?);
            check_count(values.len())?;
        }
    }
    parts.extend(product(&levels)?);
    Ok(parts)
}

fn product(levels: &[Level]) -> Result<Vec<String>, String> {
    levels.iter().try_fold(vec![String::new()], |starts, (caption, values)| {
        if values.is_empty() {
            return Err(format!("{} needs a number or a letter after it", caption.trim()));
        }
        check_count(starts.len() * values.len())?;
        Ok(starts
            .iter()
            .flat_map(|start| {
                values.iter().map(move |value| format!("{start} {caption}{value}").trim_start().to_owned())
            })
            .collect())
    })
}

/// One value, or all of a range of numbers or letters. Roman numbers become arabic.
fn values_of(text: &str, caption: &str) -> Result<Vec<String>, String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let is_letter = |end: &str| end.len() == 1 && end.starts_with(|sign: char| sign.is_ascii_alphabetic());
    let are_letters = is_letter(first)
        && is_letter(last)
        && !(caption != "pt." && "ivx".contains(first) && "ivx".contains(last));
    let number = |end: &str| {
        if are_letters { end.bytes().next().map(u32::from) } else { end.parse().ok().or_else(|| roman(end)) }
    };
    match number(first).zip(number(last)) {
        Some((first, last)) if first > last => Err(format!("the range {text} ends before it starts")),
        Some((first, last)) => {
            check_count((last - first) as usize)?;
            Ok((first..=last)
                .map(|value| {
                    if are_letters {
                        char::from(value as u8).to_ascii_uppercase().to_string()
                    } else {
                        value.to_string()
                    }
                })
                .collect())
        }
        // Such as "3a", or "1/2" for two in one binding.
        None if first == last
            && text.len() <= 12
            && text.starts_with(char::is_numeric)
            && text.chars().all(|sign| sign.is_ascii_alphanumeric() || sign == '/') =>
        {
            Ok(vec![text.to_uppercase()])
        }
        None => Err(format!("\"{text}\" is not a caption, a number, a letter or a range; {EXAMPLE}")),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(text: &str) -> String {
        text.parse().map_or_else(
            |cause| cause,
            |ItemString { copies, parts }| format!("{copies}: {}", parts.join("|")),
        )
    }

    #[test]
    fn every_usual_way_of_writing_gives_the_same_items() {
        for (ways, expected) in [
            (
                &[
                    "3c (volume 1, part A; volume 2; volume 3, part A-C; volume 4-6)",
                    "3 copies (v1 pt a, v2, v3 pt.a,b,c; v. IV - VI)",
                ][..],
                "3: v.1 pt.A|v.2|v.3 pt.A|v.3 pt.B|v.3 pt.C|v.4|v.5|v.6",
            ),
            (&["3 (v 1)", "3 c. (vol. 1)", "3c. (v. 1)", "3C v.1"], "3: v.1"),
            (&["", "1", "1 copy", "1c ()"], "1: "),
            (&["v. 1/2, 3a; index"], "1: v.1/2|v.3A|index"),
        ] {
            ways.iter().for_each(|text| assert_eq!(read(text), expected, "{text}"));
        }
    }

    #[test]
    fn what_is_absurd_or_unclear_is_refused() {
        for (text, cause) in [
            ("1001c", "1,000"),
            ("99999999999999999999", "1,000"),
            ("v. 1-4294967295", "1,000"),
            ("40c (v. 1-30)", "1,000"),
            ("v. 1-900, pt. 1-900, no. 1-900", "1,000"),
            ("0c", "at least one"),
            ("3 v.", "copies or parts"),
            ("2 (v. 5-1)", "ends before"),
            ("2 (v. 1", "must end"),
            ("2 (v. 1-2; v. 2)", "twice"),
            ("2 (v.)", "needs a number"),
            ("2 (1-3)", "needs a caption"),
            ("v. 1 leather", "not a caption"),
        ] {
            assert!(read(text).contains(cause), "{text}: {}", read(text));
        }
    }

    proptest! {
        #[test]
        fn no_text_gives_more_items_than_the_limit(text in "([0-9]{1,3}|[cvé(),;. -]|pt|[a-z]){0,30}") {
            let items = text.parse().map_or(1, |ItemString { copies, parts }| copies as usize * parts.len());
            prop_assert!((1..=MOST_ITEMS).contains(&items));
        }
    }
}
