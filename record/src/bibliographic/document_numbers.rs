//! DOIs, addresses, and report and series numbers, each as a hash of its letters and figures.

use xxhash_rust::xxh3::xxh3_64;

use crate::text::fold;
use crate::{Field, Record};

/// Words that only say that a number follows.
const CAPTIONS: [&[u8]; 9] = [b"no", b"nos", b"nr", b"num", b"number", b"v", b"vol", b"volume", b"doi"];

/// Makes keys. Its buffers are used again for the next.
#[derive(Default)]
struct Keys {
    letters: Vec<u8>,
    key: String,
}

impl Keys {
    fn of(&mut self, parts: &[&str]) -> &str {
        self.letters.clear();
        for part in parts {
            let folded = (!part.is_ascii()).then(|| fold::key(part));
            let bytes = folded.as_deref().unwrap_or(part).as_bytes();
            for word in bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric()) {
                let is_caption =
                    word.len() <= 6 && CAPTIONS.iter().any(|caption| caption.eq_ignore_ascii_case(word));
                self.letters.extend_from_slice(if is_caption { &[] } else { word });
            }
        }
        self.letters.make_ascii_lowercase();
        self.key.clear();
        if !self.letters.is_empty() {
            fold::push_hash(xxh3_64(&self.letters), 7, &mut self.key);
        }
        &self.key
    }
}

/// The DOI that an address holds, or else the address without what a browser hides.
fn without_resolver(address: &str) -> &str {
    let address = address.trim();
    let address = address.split_once(':').and_then(|(_, rest)| rest.strip_prefix("//")).unwrap_or(address);
    let address = address.strip_prefix("www.").unwrap_or(address);
    address.strip_prefix("dx.").unwrap_or(address).strip_prefix("doi.org/").unwrap_or(address)
}

/// Equal for a number, DOI or address however it is spaced.
pub fn key(text: &str) -> String {
    Keys::default().of(&[without_resolver(text)]).to_owned()
}

/// Gives each of the record's document numbers.
pub fn each(record: &Record, mut take: impl FnMut(&str)) {
    let mut keys = Keys::default();
    let mut give = |parts: &[&str]| take(keys.of(parts));
    for field in record.fields() {
        match field.tag.number() {
            Some(24 | 27 | 28 | 88) => field.values("a").for_each(|number| give(&[without_resolver(number)])),
            Some(856) => field.values("u").for_each(|address| give(&[without_resolver(address)])),
            Some(440 | 490 | 800..=830) => each_of_series(field, &mut give),
            _ => {}
        }
    }
}

/// "NBS technical note ; no. 12" is cited as that, and as "NBS TN 12".
fn each_of_series(field: Field<'_>, give: &mut impl FnMut(&[&str])) {
    let Some(number) = field.value('v').filter(|number| number.contains(char::is_numeric)) else { return };
    let title = field.value('t').or_else(|| field.value('a')).unwrap_or_default();
    let title = title.split(['/', '(', '=']).next().unwrap_or_default();
    give(&[title, number]);
    let is_capitals = |word: &str| word.len() > 1 && word.bytes().all(|letter| letter.is_ascii_uppercase());
    let words = || {
        title
            .split([' ', '-'])
            .filter(|word| word.starts_with(char::is_alphabetic) && !fold::is_stop_word(word))
    };
    let initials: String =
        words().flat_map(|word| word.chars().take(if is_capitals(word) { word.len() } else { 1 })).collect();
    if initials.len() > 2 && words().nth(1).is_some() {
        give(&[&initials, number]);
    }
    // Such a number names its series itself.
    if number.split(|sign: char| !sign.is_alphabetic()).any(is_capitals) {
        give(&[number]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn a_number_has_one_key_however_it_is_written() {
        let mut keys = Vec::new();
        let record = book(
            "=088  \\\\$aPB83-123456\n=490  1\\$aNBS technical note / Bureau ;$vno. 12\n=856  40$uhttp://dx.doi.org/10.5555/A.7",
        );
        each(&record, |key| keys.push(key.to_owned()));
        assert_eq!(
            keys,
            ["pb 83 123456", "nbs technical note number 12", "NBS-TN-12", "doi:10.5555/a.7"].map(key)
        );
        assert_eq!(key("https://www.example.org/a/"), key("example.org/a"));
    }
}
