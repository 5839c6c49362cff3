//! Which parts of a record are meant, written as in `245abnp 6XXz 700>tn`.

use std::fmt;

use serde::{Deserialize, Serialize};

const SIGNS: [(char, Take); 5] = [
    ('<', Take::Name),
    ('>', Take::TitleOfName),
    ('|', Take::Each),
    ('+', Take::FromEachStart),
    ('-', Take::Contents),
];
const LETTERS: SubfieldCodes = SubfieldCodes(((1 << 26) - 1) << b'a');

/// How a field's chosen subfields become values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Take {
    /// As one value.
    Together,
    /// Those before $t.
    Name,
    /// Those from $t on.
    TitleOfName,
    /// Each as a value of its own.
    Each,
    /// A new value at each $a or $z.
    FromEachStart,
    /// The titles of a contents note.
    Contents,
}

/// A set of ASCII subfield codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SubfieldCodes(u128);

/// Some subfields of the fields with some tags. An 880 counts as the tag that its $6 names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selector {
    /// `X` stands for any digit.
    pattern: [u8; 3],
    /// How the subfields become values.
    pub take: Take,
    /// Every letter, if none were given.
    pub codes: SubfieldCodes,
    /// Whether any codes were given.
    pub(crate) has_codes: bool,
}

/// Selectors, with the text that they were read from.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Selectors {
    text: String,
    all: Vec<Selector>,
}

impl SubfieldCodes {
    /// Whether the code is one of them.
    #[inline]
    pub fn contains(self, code: char) -> bool {
        code.is_ascii() && self.0 >> u32::from(code) & 1 == 1
    }
}

impl Selector {
    fn parse(text: &str) -> Option<Selector> {
        let (tag, rest) = text.split_at_checked(3)?;
        let pattern: [u8; 3] = tag.to_ascii_uppercase().into_bytes().try_into().ok()?;
        let signed = SIGNS.into_iter().find_map(|(sign, take)| Some((take, rest.strip_prefix(sign)?)));
        let (take, codes) = signed.unwrap_or((Take::Together, rest));
        // People often write 971$a$b.
        let add = |all: u128, code: u8| match code {
            b'*' => Some(all | LETTERS.0),
            b'$' => Some(all),
            b'a'..=b'z' | b'0'..=b'9' => Some(all | 1 << code),
            _ => None,
        };
        let given = codes.bytes().try_fold(0, add)?;
        let codes = if given == 0 { LETTERS } else { SubfieldCodes(given) };
        let is_tag =
            pattern.iter().all(|sign| matches!(sign, b'0'..=b'9' | b'X')) && !pattern.starts_with(b"00");
        is_tag.then_some(Selector { pattern, take, codes, has_codes: given != 0 })
    }

    /// Whether it takes fields with this tag.
    #[inline]
    pub(crate) fn has_tag(&self, tag: u16) -> bool {
        let digits = [tag / 100, tag / 10 % 10, tag % 10];
        self.pattern.iter().zip(digits).all(|(&sign, digit)| sign == b'X' || u16::from(sign - b'0') == digit)
    }

    /// All the tags that it takes.
    pub fn tags(&self) -> impl Iterator<Item = u16> {
        let bound = |digit: u8| {
            self.pattern
                .iter()
                .fold(0, |tag, &sign| tag * 10 + u16::from(if sign == b'X' { digit } else { sign - b'0' }))
        };
        (bound(0)..=bound(9)).filter(|&tag| self.has_tag(tag))
    }

    /// Whether it names its tags on purpose: one tag, or only local ones. `5XX` does not mean the staff's 59X.
    pub fn is_deliberate(&self) -> bool {
        !self.pattern.contains(&b'X') || self.pattern.starts_with(b"9") || self.pattern.starts_with(b"59")
    }
}

impl Selectors {
    /// In the order written.
    pub fn iter(&self) -> impl Iterator<Item = &Selector> {
        self.all.iter()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Adds others after these.
    pub fn append(&mut self, others: Selectors) {
        self.text = format!("{} {}", self.text, others.text).trim().to_owned();
        self.all.extend(others.all);
    }
}

impl TryFrom<String> for Selectors {
    type Error = String;

    fn try_from(text: String) -> Result<Selectors, String> {
        let entries: Vec<&str> = text
            .split(|sign: char| sign.is_whitespace() || sign == ',')
            .filter(|entry| !entry.is_empty())
            .collect();
        let wrong = |entry| {
            format!(
                "\"{entry}\" is not a tag from 010 to 999 with its subfield codes; write it as in \"971a 972ab\""
            )
        };
        let all = entries
            .iter()
            .map(|entry| Selector::parse(entry).ok_or_else(|| wrong(entry)))
            .collect::<Result<_, _>>()?;
        Ok(Selectors { text: entries.join(" "), all })
    }
}

impl From<Selectors> for String {
    fn from(selectors: Selectors) -> String {
        selectors.text
    }
}

impl fmt::Display for Selectors {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_selector_is_a_tag_a_sign_and_codes() {
        let selectors = Selectors::try_from("x00>t, 971$a$8 972".to_owned()).unwrap();
        let [names, local, whole] = &selectors.all[..] else { panic!("{selectors:?}") };
        assert_eq!((names.tags().count(), names.take, names.is_deliberate()), (10, Take::TitleOfName, false));
        assert_eq!(['a', '8', 'b'].map(|code| local.codes.contains(code)), [true, true, false]);
        assert!(whole.codes.contains('z') && !whole.codes.contains('8') && !whole.has_codes);
        for wrong in ["97a", "971A", "008", "971a;", "é71"] {
            assert!(Selectors::try_from(wrong.to_owned()).is_err(), "{wrong}");
        }
    }
}
