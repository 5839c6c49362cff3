//! Call numbers: one spelling to search by, and their order on the shelf.

use crate::Record;
use crate::text::fold::{self, Style};

/// The runs of letters and of digits, with a space between them: "QA76.73.C15" gives "qa 76 73 c 15".
pub fn search_key(call_number: &str) -> String {
    if !call_number.is_ascii() {
        return runs(&fold::key_in(Style { separate_initials: true, wildcards: false }, call_number));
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

/// As they stand on a spine: "QA76.73.R87 K53 2019" gives QA, 76.73, .R87, K53 and 2019.
pub fn lines(call_number: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    let letters =
        call_number.find(|sign: char| !sign.is_ascii_uppercase()).filter(|length| (1..=3).contains(length));
    for (place, sign) in call_number.char_indices() {
        let starts_cutter = sign == '.'
            && last.is_ascii_digit()
            && call_number[place + 1..].starts_with(|next: char| next.is_ascii_uppercase());
        spaced.extend(
            (starts_cutter || (Some(place) == letters && sign.is_ascii_digit()) || last == ':')
                .then_some(' '),
        );
        spaced.push(sign);
        last = sign;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// What books on one subject share: all up to the first part with a digit.
pub fn class_of(call_number: &str) -> String {
    let lines = lines(call_number);
    let length = lines
        .iter()
        .position(|line| line.contains(|sign: char| sign.is_ascii_digit()))
        .map_or(0, |place| place + 1);
    lines[..length].join(if call_number.contains(':') { " " } else { "" })
}

/// The tag and indicators, as the editor writes them, of the field for a number of this scheme.
pub fn field_for(call_number: &str) -> &'static str {
    let digits = call_number.bytes().take_while(u8::is_ascii_digit).count();
    let letters = call_number.bytes().take_while(u8::is_ascii_uppercase).count();
    match call_number[letters..].trim_start().starts_with(|sign: char| sign.is_ascii_digit()) {
        _ if call_number.contains(':') => "086  0\\",
        _ if digits == 3 => "082  04",
        true if (1..=3).contains(&letters) => "050  \\4",
        _ => "099  \\\\",
    }
}

/// The call numbers of the record's own fields: the first of each scheme.
pub fn classed_as(record: &Record) -> Vec<String> {
    let mut numbers = [const { None }; 4];
    for field in record.fields() {
        let (scheme, ending) = match field.tag.number() {
            Some(50 | 90) => (0, ""),
            Some(82 | 92) => (1, ""),
            // The colon is what tells a SuDoc number, and a bare stem lacks it.
            Some(86) => {
                (2, if field.value('a').is_some_and(|number| number.contains(':')) { "" } else { ":" })
            }
            Some(99) => (3, ""),
            _ => continue,
        };
        let number = [field.value('a'), field.value('b')].into_iter().flatten().collect::<Vec<_>>().join(" ");
        if numbers[scheme].is_none()
            && number.contains(|character: char| character.is_ascii_digit())
            && field.value('a').is_some()
        {
            numbers[scheme] = Some(if scheme == 1 { number.replace('/', "") } else { number + ending });
        }
    }
    numbers.into_iter().flatten().collect()
}

/// Sorts as the shelf does: all LC numbers, then Dewey, then SuDoc, then any others.
pub(crate) fn shelf_key(call_number: &str) -> String {
    let text = call_number.trim().to_lowercase();
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let after_letters = text[letters..].trim_start();
    let digits = after_letters.bytes().take_while(u8::is_ascii_digit).count();
    match (letters, digits) {
        (1..=4, 1..) if text.contains(':') => format!("c{}", sudoc_key(&text)),
        (1..=3, 1..=4) => format!("a{} {}", &text[..letters], classed_key(after_letters, digits)),
        (1..=2, 0) if after_letters.is_empty() => format!("a{text}"),
        (0, 3) => format!("b{}", classed_key(after_letters, digits)),
        _ => format!("d{}", search_key(&text).split(' ').map(part_key).collect::<String>()),
    }
}

/// A class number with its decimals, then cutters, which are decimals too, and numbers, which are not.
fn classed_key(text: &str, digits: usize) -> String {
    let (whole, rest) = text.split_at(digits);
    let decimals: String = rest
        .strip_prefix(['.', '/'])
        .unwrap_or_default()
        .chars()
        .take_while(|character| "0123456789./'".contains(*character))
        .collect();
    let rest = if decimals.is_empty() { rest } else { &rest[1 + decimals.len()..] };
    let mut key = format!("{whole:0>4}{}", decimals.replace(['.', '/', '\''], ""));
    let mut has_year = false;
    let mut words = rest
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .enumerate()
        .peekable();
    while let Some((place, word)) = words.next() {
        // After a year, "v2" and "c2" are a volume and a copy number.
        let is_numbering = has_year && place > 1 && word.starts_with(['v', 'c']) && words.peek().is_none();
        // A letter that ends a year makes another work, which stands after all volumes of the first.
        if let [b'1' | b'2', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', letter @ b'a'..=b'z'] = word.as_bytes() {
            key += &part_key(&word[..4]);
            key.push(char::from(*letter));
            has_year = true;
            continue;
        }
        let parts = runs(word);
        let mut after_letter = false;
        for part in parts.split(' ') {
            let is_cutter = after_letter
                && !is_numbering
                && part.starts_with(|character: char| character.is_ascii_digit());
            key += &if is_cutter { part.to_owned() } else { part_key(part) };
            after_letter = part.len() == 1 && !is_cutter && part.starts_with(char::is_alphabetic);
            has_year |= part.len() == 4 && !is_cutter && part.starts_with(['1', '2']);
        }
    }
    key
}

/// Every number is whole, the stem before the colon comes first, and letters come before numbers.
fn sudoc_key(text: &str) -> String {
    let half = |text: &str| {
        let part = |part: &str| {
            if part.starts_with(|character: char| character.is_ascii_digit()) {
                format!("!~{part:0>8}")
            } else {
                format!("!{part}")
            }
        };
        runs(text).split_whitespace().map(part).collect::<String>()
    };
    text.splitn(2, ':').map(half).collect::<Vec<_>>().join(" ")
}

fn part_key(part: &str) -> String {
    if part.starts_with(|character: char| character.is_ascii_digit()) {
        format!(" {part:0>8}")
    } else {
        format!(" {part}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_scheme_has_its_own_order() {
        let shelf = [
            "Q1",
            "QA9",
            "QA76",
            "QA76 1990",
            "QA76 .B45",
            "QA76.B5",
            "QA76 .B5 1990 v.2",
            "QA76 .B5 1990 v.10",
            "QA76 .B5 1990b",
            "QA76.B5 A2",
            "QA76.45",
            "QA76.5",
            "QA761",
            "QB1 .A1 1990 v2",
            "QB1 .A1 1990 v10",
            "QB1 .A1 no.9",
            "QB1 .A1 no.10",
            "005.13/3",
            "005.2",
            "599 SAN",
            "599.61 B45",
            "599.61 B5",
            "599.7",
            "A 1.2:",
            "A 1.2:AG 8",
            "A 1.2:AG 8/2",
            "A 1.2:9",
            "A 1.2:10",
            "A 1.2/2:A 1",
            "A 1.10:1",
            "A 13.2:T 7",
            "AE 1.1:",
            "FICTION AUS",
            "Pamphlet 9",
            "Pamphlet 10",
        ];
        for pair in shelf.windows(2) {
            assert!(shelf_key(pair[0]) < shelf_key(pair[1]), "{pair:?}");
        }
        assert_eq!(shelf_key("qa 76.73.c15k47"), shelf_key("QA76.73 .C15 K47"));
    }

    #[test]
    fn spacing_and_punctuation_do_not_matter() {
        assert_eq!(search_key("QA76.73.C15 K47 1988"), search_key("qa 76.73 .C15K47 1988"));
        assert_eq!(search_key("342/.73/07"), search_key("342.7307"));
        assert_eq!(search_key("Y 4.IN 8/13:G 93/5"), "y 4 in 8 13 g 93 5");
        assert_ne!(search_key("QA76.5"), search_key("QA765"));
    }
}
