//! Tests of a field's subfields, such as `k=lost*|missing !r=y`.

use serde::Deserialize;

use crate::{Field, Record, Tag};

/// Codes are short. This bounds the cost of a pattern with several stars.
const LONGEST_MATCHED: usize = 64;

/// Holds for a field that passes all of its tests.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "String")]
pub struct Condition(Vec<Test>);

/// A tag, and a condition for a field with it.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct TagCondition {
    pub(super) tag: Tag,
    condition: Condition,
}

#[derive(Clone, Debug)]
struct Test {
    is_negated: bool,
    /// Any of these will do. Without any, the text of a control field is tested.
    codes: String,
    /// Without any, any text passes.
    patterns: Vec<String>,
}

impl TryFrom<String> for Condition {
    type Error = String;

    fn try_from(text: String) -> Result<Condition, String> {
        let test = |word: &str| {
            let (is_negated, test) = word.strip_prefix('!').map_or((false, word), |test| (true, test));
            let (codes, patterns) = test.split_once('=').unwrap_or((test, ""));
            if !codes.bytes().all(|code| code.is_ascii_alphanumeric())
                || test.is_empty()
                || test.ends_with('=')
            {
                return Err(format!(
                    "\"{word}\" is no test of a subfield; write it as in \"s\", \"!s\" or \"s=lost|missing\""
                ));
            }
            let patterns = patterns.split('|').filter(|pattern| !pattern.is_empty()).map(str::to_owned);
            Ok(Test { is_negated, codes: codes.to_owned(), patterns: patterns.collect() })
        };
        text.split_whitespace().map(test).collect::<Result<_, _>>().map(Condition)
    }
}

impl TryFrom<String> for TagCondition {
    type Error = String;

    fn try_from(text: String) -> Result<TagCondition, String> {
        let no_tag = || format!("\"{text}\" does not start with a tag, as \"942 n=1\" does");
        let (tag, tests) = text.trim().split_at_checked(3).ok_or_else(no_tag)?;
        let tag = Tag::new(tag.as_bytes()).filter(|_| tag.bytes().all(|byte| byte.is_ascii_alphanumeric()));
        let tests = tests.trim_start_matches([' ', '$']).to_owned();
        Ok(TagCondition { tag: tag.ok_or_else(no_tag)?, condition: tests.try_into()? })
    }
}

impl Condition {
    /// Whether the field passes the test.
    pub fn holds(&self, field: Field<'_>) -> bool {
        self.0.iter().all(|test| test.text_in(field).is_some() != test.is_negated)
    }
}

impl TagCondition {
    /// Whether the field has the tag, and passes the test.
    pub fn holds(&self, field: Field<'_>) -> bool {
        field.tag == self.tag && self.condition.holds(field)
    }

    /// The text that passes the first test, in the first field that passes all.
    pub(super) fn text_in<'a>(&self, record: &'a Record) -> Option<&'a str> {
        let field = record.fields_tagged(self.tag.as_str()).find(|&field| self.condition.holds(field))?;
        let text = match self.condition.0.first() {
            Some(test) => test.text_in(field),
            None => field.control_text().or_else(|| field.value('a')),
        };
        text.map(str::trim).filter(|text| !text.is_empty())
    }
}

impl Test {
    fn text_in<'a>(&self, field: Field<'a>) -> Option<&'a str> {
        let passes = |text: &&str| match &self.patterns[..] {
            [] => !text.trim().is_empty(),
            patterns => {
                let text = text.trim().as_bytes();
                text.len() <= LONGEST_MATCHED
                    && patterns.iter().any(|pattern| matches(pattern.as_bytes(), text))
            }
        };
        if self.codes.is_empty() {
            field.control_text().filter(passes)
        } else {
            field.values(&self.codes).find(passes)
        }
    }
}

/// `*` stands for any text and `#` for digits. Case and spaces do not count.
fn matches(pattern: &[u8], text: &[u8]) -> bool {
    let text = text.trim_ascii_start();
    match pattern {
        [] => text.is_empty(),
        [b'*', rest @ ..] => (0..=text.len()).any(|skipped| matches(rest, &text[skipped..])),
        [b'#', rest @ ..] => {
            let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
            digits > 0 && matches(rest, &text[digits..])
        }
        [first, rest @ ..] => {
            text.first().is_some_and(|own| own.eq_ignore_ascii_case(first)) && matches(rest, &text[1..])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn a_condition_holds_where_all_its_tests_do() {
        let record = book("=003  SIRSI\n=999  \\\\$c12$kChecked out$n0$z ");
        for (text, expected) in [
            ("999 c=# k=checkedout", true),
            ("999c", true),
            ("999 ak=lost|check*", true),
            ("999 n !n=0", false),
            ("999 z", false),
            ("999 c=1", false),
            ("003 =sirsi", true),
        ] {
            let condition = TagCondition::try_from(text.to_owned()).unwrap();
            assert_eq!(record.fields().any(|field| condition.holds(field)), expected, "{text}");
        }
        assert!(
            ["9", "999 k=", "999 k<1"].iter().all(|&text| TagCondition::try_from(text.to_owned()).is_err())
        );
    }
}
