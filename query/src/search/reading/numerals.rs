//! Numbers in figures, words and roman numerals.

use std::sync::LazyLock;

use carrel_record::bibliographic::edition::roman;

use super::word_lists::lines;

/// Larger roman numerals are mostly words and initials.
const LARGEST_ROMAN: u32 = 39;

/// Each with its cardinal and its ordinal.
static NAMES: LazyLock<Vec<(u32, [&str; 2])>> = LazyLock::new(|| {
    let entry = |line: &'static str| {
        let mut words = line.split(' ');
        Some((words.next()?.parse().ok()?, [words.next()?, words.next()?]))
    };
    lines(include_str!("../../../data/numbers.txt")).filter_map(entry).collect()
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Number {
    pub value: u32,
    pub(crate) is_ordinal: bool,
}

impl Number {
    /// The number that the words start with, and how many words it takes.
    pub(crate) fn starting(words: &[&str]) -> Option<(Number, usize)> {
        let first = *words.first()?;
        let figures = first.trim_end_matches(|letter: char| letter.is_ascii_lowercase());
        if let Some(value) = figures.parse().ok().filter(|_| !figures.starts_with('0')) {
            let is_ordinal = matches!(&first[figures.len()..], "st" | "nd" | "rd" | "th");
            return (is_ordinal || figures == first).then_some((Number { value, is_ordinal }, 1));
        }
        let value = roman(first).filter(|&value| value <= LARGEST_ROMAN);
        value.map(|value| (Number { value, is_ordinal: false }, 1)).or_else(|| Number::in_words(words))
    }

    fn in_words(words: &[&str]) -> Option<(Number, usize)> {
        let named = |word: &str| {
            NAMES
                .iter()
                .find_map(|(value, names)| Some((*value, names.iter().position(|name| *name == word)? == 1)))
        };
        let (mut found, mut value) = (None, 0);
        for (place, word) in words.iter().enumerate() {
            if *word == "and" && value >= 100 && value % 100 == 0 {
                continue;
            }
            let Some((part, is_ordinal)) = named(word) else { break };
            value = match part {
                100 | 1000 if value < part => value.max(1) * part,
                ..100 if value % 100 == 0 || (part < 10 && value % 10 == 0 && value % 100 >= 20) => {
                    value + part
                }
                // A year: "nineteen eighty".
                10..100 if (11..=20).contains(&value) => value * 100 + part,
                _ => break,
            };
            found = Some((Number { value, is_ordinal }, place + 1));
            if is_ordinal {
                break;
            }
        }
        found
    }

    /// The ways of writing it, each with whether it is of the same kind: "4" is nearer to "four" than to "fourth".
    pub(crate) fn spellings(self) -> Vec<(String, bool)> {
        let Number { value, is_ordinal } = self;
        let mut all = vec![(value.to_string(), !is_ordinal)];
        all.extend(in_words(value, false).into_iter().map(|words| (words, !is_ordinal)));
        if value < 200 || is_ordinal {
            let suffixes: &[&str] = match (value % 100, value % 10) {
                (11..=13, _) | (_, 0 | 4..) => &["th"],
                (_, 1) => &["st"],
                (_, 2) => &["nd", "d"],
                _ => &["rd", "d"],
            };
            all.extend(suffixes.iter().map(|suffix| (format!("{value}{suffix}"), is_ordinal)));
            all.extend(in_words(value, true).into_iter().map(|words| (words, is_ordinal)));
        }
        if value <= LARGEST_ROMAN {
            const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
            all.push(("x".repeat(value as usize / 10) + UNITS[value as usize % 10], true));
        }
        all
    }
}

/// None for a number that titles do not spell out.
fn in_words(value: u32, is_ordinal: bool) -> Vec<String> {
    let name = |value: u32| {
        NAMES.iter().find(|(own, _)| *own == value).map(|(_, names)| names[usize::from(is_ordinal)])
    };
    let joined = |first: u32, between: &str, last: u32| {
        Some(format!("{} {between}{}", in_words(first, false).first()?, in_words(last, is_ordinal).first()?))
    };
    let ways = match (name(value), value) {
        (Some(name), _) => vec![Some(name.to_owned())],
        (_, 21..=99) => vec![joined(value - value % 10, "", value % 10)],
        (_, 200..=900) if value.is_multiple_of(100) => vec![joined(value / 100, "", 100)],
        (_, 2000..100_000) if value.is_multiple_of(1000) => vec![joined(value / 1000, "", 1000)],
        (_, 101..200) => vec![joined(100, "and ", value % 100), joined(100, "", value % 100)],
        (_, 1001) => vec![joined(1000, "and ", 1)],
        (_, 1100..2000) if value % 100 >= 10 => vec![joined(value / 100, "", value % 100)],
        _ => Vec::new(),
    };
    ways.into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<(u32, bool, usize)> {
        Number::starting(&text.split(' ').collect::<Vec<_>>())
            .map(|(number, length)| (number.value, number.is_ordinal, length))
    }

    #[test]
    fn a_number_is_read_however_it_is_written() {
        assert_eq!(read("12th night"), Some((12, true, 1)));
        assert_eq!(read("twenty first century"), Some((21, true, 2)));
        assert_eq!(read("nineteen eighty four"), Some((1984, false, 3)));
        assert_eq!(read("twenty thousand leagues"), Some((20_000, false, 2)));
        assert_eq!(read("thousand and one nights"), Some((1001, false, 3)));
        assert_eq!(read("one two three"), Some((1, false, 1)));
        assert_eq!(read("xiv"), Some((14, false, 1)));
        assert_eq!([read("civil"), read("007"), read("3d"), read("99999999999")], [None; 4]);
    }

    #[test]
    fn a_number_is_written_in_every_usual_way() {
        let written = |value| {
            Number { value, is_ordinal: false }
                .spellings()
                .into_iter()
                .map(|(text, _)| text)
                .collect::<Vec<_>>()
        };
        assert_eq!(written(22), ["22", "twenty two", "22nd", "22d", "twenty second", "xxii"]);
        assert_eq!(written(1984), ["1984", "nineteen eighty four"]);
    }
}
