//! The numbers in a description: of pages, editions, parts and years.

use crate::Record;

const ORDINALS: [&str; 12] = [
    "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth",
    "eleventh", "twelfth",
];
const CARDINALS: [&str; 12] =
    ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"];
const FOREIGN_ORDINALS: [&str; 5] = [
    "erste premiere primera prima",
    "zweite deuxieme seconde segunda seconda",
    "dritte troisieme tercera terza",
    "vierte quatrieme cuarta quarta",
    "funfte cinquieme quinta",
];
const PART_CAPTIONS: [&str; 16] = [
    "v", "vol", "volume", "pt", "part", "no", "number", "book", "bd", "band", "tome", "teil", "phase",
    "level", "grade", "appendix",
];

/// Of the 300.
#[derive(Default)]
pub struct Extent {
    /// The longest run of pages or leaves.
    pub pages: Option<u32>,
    /// Every arabic number.
    pub numbers: Vec<u32>,
    /// The pages that have roman numbers.
    pub preliminaries: Option<u32>,
    /// How many there are, if it says so.
    pub volumes: Option<u32>,
    /// Whether it gives volumes without a count, as of a set that is still appearing.
    pub is_open: bool,
    /// As "2 v. in 1" is.
    pub is_bound_as_one: bool,
    /// In centimetres.
    pub height: Option<u32>,
}

impl Extent {
    pub(super) fn of(record: &Record) -> Extent {
        let Some(field) = record.field("300") else { return Extent::default() };
        let mut text = field.joined("a").to_lowercase();
        // "3 p. l., 180 p." is often parted after its first "p.", as if the rest were illustrations.
        if let Some(rest) = field.value('b').filter(|rest| rest.starts_with("l.")) {
            text = format!("{text} {}", rest.to_lowercase());
        }
        let words: Vec<&str> =
            text.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let counts = |units: &[&str]| match words[..] {
            [count, unit, ..] if units.contains(&unit) => count.parse().ok(),
            [joined, ..] => units.iter().find_map(|unit| joined.strip_suffix(unit)?.parse().ok()),
            [] => None,
        };
        // In "12, v-xxv, 250 p." the v is a page's number.
        let volumes = counts(&["v", "vol", "vols", "volume", "volumes", "pts"])
            .filter(|_| !text.trim_start_matches(char::is_numeric).starts_with(','));
        let is_count_first =
            volumes.is_some() || counts(&["online", "microfiche", "microfiches", "computer"]).is_some();
        let pages = text.split([';', ':']).next().unwrap_or_default();
        let pages = pages.split(" cm").next().map(|before| {
            if before.len() < pages.len() { before.trim_end_matches(char::is_numeric) } else { before }
        });
        // The pages of a set follow its volumes: "2 v. (528 p.)", or "2 v. 528 p."
        let of_set = || {
            text.split_once('(').or_else(|| text.split_once("v.").filter(|(_, rest)| rest.contains(" p.")))
        };
        let pages =
            if is_count_first { of_set().and_then(|(_, rest)| rest.split([';', ':']).next()) } else { pages };
        let numbers = digits_in(pages.unwrap_or_default());
        Extent {
            pages: numbers.iter().copied().max(),
            numbers,
            preliminaries: words
                .iter()
                .filter(|word| !["l", "v", "ill"].contains(word))
                .find_map(|word| roman(word)),
            volumes,
            is_open: ["v.", "vols", "volumes"].iter().any(|start| text.starts_with(start)),
            is_bound_as_one: words.windows(2).any(|pair| pair == ["in", "1"]),
            height: field
                .value('c')
                .filter(|size| size.contains("cm"))
                .and_then(|size| digits_in(size).first().copied()),
        }
    }
}

pub(super) fn digits_in(text: &str) -> Vec<u32> {
    text.split(|sign: char| !sign.is_ascii_digit())
        .filter_map(|digits| digits.parse().ok())
        .take(32)
        .collect()
}

pub(super) fn years_in<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<u16> {
    let numbers = texts.flat_map(digits_in).filter(|number| (1000..2200).contains(number));
    let mut years: Vec<u16> = numbers.map(|year| year as u16).collect();
    years.sort_unstable();
    years.dedup();
    years
}

/// A number below 400 in small roman letters, written the usual way.
pub fn roman(word: &str) -> Option<u32> {
    const DIGITS: [[&str; 10]; 3] = [
        ["", "c", "cc", "ccc", "", "", "", "", "", ""],
        ["", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx", "xc"],
        ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"],
    ];
    if !word.bytes().all(|letter| b"ivxlc".contains(&letter)) {
        return None;
    }
    let (number, rest) = DIGITS.iter().fold((0, word), |(number, rest), digits| {
        let digit = (0..10)
            .filter(|&digit| rest.starts_with(digits[digit]))
            .max_by_key(|&digit| (digits[digit].len(), 10 - digit))
            .unwrap_or(0);
        (number * 10 + digit as u32, &rest[digits[digit].len()..])
    });
    (rest.is_empty() && number > 0).then_some(number)
}

fn place_in(words: [&str; 12], word: &str) -> Option<u32> {
    words.iter().position(|known| *known == word).map(|place| place as u32 + 1)
}

/// "12", "3rd", "third" or "xii".
pub(super) fn in_title(word: &str) -> Option<u32> {
    let digits = word.trim_end_matches(char::is_alphabetic);
    digits
        .parse()
        .ok()
        .or_else(|| place_in(ORDINALS, word))
        .or_else(|| roman(word).filter(|_| word != "c" && word != "l"))
}

/// A part's number or letter, in one spelling.
pub(super) fn designation(word: &str) -> Option<String> {
    let number = in_title(word).filter(|_| word != "v").or_else(|| place_in(CARDINALS, word));
    let suffix = if word.starts_with(char::is_numeric) && word.matches(char::is_alphabetic).count() == 1 {
        word.trim_start_matches(char::is_numeric)
    } else {
        ""
    };
    number
        .map(|number| format!("{number}{suffix}"))
        .or_else(|| (word.len() == 1 && word != "v").then(|| word.to_owned()))
}

pub(super) fn parts_in(words: &[String]) -> Vec<String> {
    let captioned = words.windows(2).filter(|pair| PART_CAPTIONS.contains(&pair[0].as_str()));
    captioned
        .filter_map(|pair| if pair[1] == "v" { Some("5".to_owned()) } else { designation(&pair[1]) })
        .collect()
}

pub(crate) fn edition(words: &[String]) -> Option<u32> {
    let foreign =
        |word: &str| FOREIGN_ORDINALS.iter().position(|all| all.split(' ').any(|known| known == word));
    words.iter().find_map(|word| in_title(word).or_else(|| foreign(word).map(|place| place as u32 + 1)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn an_extent_gives_its_pages_and_volumes() {
        for (text, pages, preliminaries, volumes) in [
            ("xiv, 253 p., [8] leaves of plates :", Some(253), Some(14), None),
            ("499p. 23 cm.", Some(499), None, None),
            ("2 v. ;", None, None, Some(2)),
            ("2v. 528 p. :", Some(528), None, Some(2)),
            ("12, v-xxv, 250 p.", Some(250), Some(25), None),
            ("3 p.$bl., 3-180 p.", Some(180), None, None),
            ("1 online resource (ix, 40 pages)", Some(40), Some(9), None),
        ] {
            let extent = Extent::of(&book(&format!("=300  \\\\$a{text}")));
            assert_eq!(
                (extent.pages, extent.preliminaries, extent.volumes),
                (pages, preliminaries, volumes),
                "{text}"
            );
        }
    }

    #[test]
    fn only_well_formed_roman_numbers_are_read() {
        assert_eq!(["xlix", "cxc", "civil", "ill", ""].map(roman), [Some(49), Some(190), None, None, None]);
    }
}
