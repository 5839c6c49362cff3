//! Holds a bibliographic record against the rules of MARC 21.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::is_local;
use crate::bibliographic::identifiers;
use crate::{Field, Kind, Record};

/// By language, its articles that are not also common words of another kind.
const ARTICLES: [(&str, &str); 6] = [
    ("eng", "the a an"),
    ("fre", "le la les l' un une"),
    ("ger", "der die das ein eine"),
    ("spa", "el la los las un una"),
    ("ita", "il lo la gli le l' un una"),
    ("dut", "de het een"),
];

struct Rule {
    is_repeatable: bool,
    indicators: [&'static str; 2],
    single_subfields: &'static str,
}

static RULES: LazyLock<HashMap<&str, Rule>> = LazyLock::new(|| {
    let mut rules = HashMap::new();
    for line in
        include_str!("../../data/bibliographic_fields.txt").lines().filter(|line| !line.starts_with('#'))
    {
        let part = |number: usize| {
            line.split(' ').nth(number).map_or("", |part| if part == "9*" { "0123456789" } else { part })
        };
        let rule = || Rule {
            is_repeatable: part(1) == "R",
            indicators: [part(2), part(3)],
            single_subfields: part(4),
        };
        rules.extend(part(0).split(',').map(|tag| (tag, rule())));
    }
    rules
});

/// Each in plain words. Local fields, and records of other formats, have no rules.
pub fn findings(record: &Record) -> Vec<String> {
    if record.kind() != Kind::Bibliographic || record.is_unimarc() {
        return Vec::new();
    }
    let mut findings = Vec::new();
    let count = |tags: &[&str]| tags.iter().map(|tag| record.fields_tagged(tag).count()).sum::<usize>();
    let main_entries = count(&["100", "110", "111", "130"]);
    let adds_title = record.field("245").is_some_and(|title| title.indicators()[0] == '1');
    for (applies, finding) in [
        (record.values("245", "ak").next().is_none(), "there is no title in 245 $a"),
        (main_entries > 1, "there can be only one main entry, 1XX"),
        (main_entries == 0 && adds_title, "245: without a 1XX, the first indicator is 0"),
        (
            record.control_text("008").is_some_and(|text| text.chars().count() != 40),
            "008 must have 40 characters",
        ),
        (
            !b"acdefgijkmoprt".contains(&record.leader_byte(6)),
            "the leader's position 06 is not a type of record",
        ),
    ] {
        findings.extend(applies.then(|| finding.to_owned()));
    }
    for field in record.fields().filter(|&field| {
        field.tag != "880" && (field.value('5').is_some() || !is_local(field, Default::default()))
    }) {
        match RULES.get(field.tag.as_str()) {
            Some(rule) => check_field(record, field, rule, &mut findings),
            // OCLC's own, and holdings.
            None if matches!(
                field.tag.number(),
                Some(12 | 19 | 29 | 539 | 841..=878 | 590..=599 | 690..=699 | 790..=799 | 890..)
            ) => {}
            None => {
                findings.push(format!("{} is not a tag of MARC 21; local fields are 9XX and X9X", field.tag))
            }
        }
        findings.extend(wrong_numbers(field).chain(wrong_filing(record, field)));
    }
    let mut seen = std::collections::HashSet::new();
    findings.retain(|finding| seen.insert(finding.clone()));
    findings
}

fn check_field(record: &Record, field: Field<'_>, rule: &Rule, findings: &mut Vec<String>) {
    let tag = field.tag;
    if !rule.is_repeatable && record.fields_tagged(tag.as_str()).count() > 1 {
        findings.push(format!("{tag} may not be repeated"));
    }
    for ((which, indicator), allowed) in
        ["first", "second"].into_iter().zip(field.indicators()).zip(rule.indicators)
    {
        if !allowed.is_empty() && !allowed.contains(if indicator == ' ' { '_' } else { indicator }) {
            let names: Vec<String> = allowed
                .chars()
                .map(|value| if value == '_' { "blank".to_owned() } else { value.to_string() })
                .collect();
            findings.push(format!(
                "{tag}: the {which} indicator must be {}{}",
                if names.len() > 1 { "one of " } else { "" },
                names.join(", ")
            ));
        }
    }
    for code in rule
        .single_subfields
        .chars()
        .filter(|&code| field.subfields().filter(|subfield| subfield.code == code).count() > 1)
    {
        findings.push(format!("{tag} ${code} may not be repeated"));
    }
    if field.subfields().any(|subfield| subfield.code.is_uppercase()) {
        findings.push(format!("{tag}: subfield codes are small letters or digits"));
    }
}

fn wrong_numbers(field: Field<'_>) -> impl Iterator<Item = String> {
    field.values("a").filter_map(move |text| match field.tag.number() {
        Some(20) if !identifiers::is_valid_isbn(text) => {
            Some(format!("020: {text} has a wrong length or check digit; if it is so printed, put it in $z"))
        }
        Some(22) if !is_valid_issn(text) => {
            Some(format!("022: {text} has a wrong length or check digit; if it is so printed, put it in $y"))
        }
        _ => None,
    })
}

fn is_valid_issn(text: &str) -> bool {
    let sum = |number: String| {
        (1..=8)
            .rev()
            .zip(number.chars())
            .map(|(weight, digit)| weight * digit.to_digit(10).unwrap_or(10))
            .sum::<u32>()
    };
    identifiers::issn(text).is_some_and(|number| sum(number) % 11 == 0)
}

/// Those of the record's language, with spaces between. It is empty for a language whose articles are not known.
pub(super) fn articles_of(record: &Record) -> &'static str {
    let language = record
        .fixed_data(35..38)
        .filter(|code| code.bytes().all(|letter| letter.is_ascii_lowercase()) && *code != "und");
    ARTICLES.iter().find(|(code, _)| *code == language.unwrap_or("eng")).map_or("", |(_, articles)| articles)
}

/// How many characters of the title are an initial article, if it has one.
pub(super) fn article_length(record: &Record, title: &str) -> Option<usize> {
    let (title, articles) = (title.to_lowercase().replace('’', "'"), articles_of(record));
    let after_article = |article: &str| {
        title
            .trim_start_matches(is_sign)
            .strip_prefix(article)
            .filter(|rest| article.ends_with('\'') || rest.starts_with(' '))
    };
    let filed = articles.split_whitespace().find_map(after_article)?.trim_start_matches(is_sign);
    Some(title.chars().count() - filed.chars().count())
}

fn is_sign(sign: char) -> bool {
    !sign.is_alphanumeric()
}

fn wrong_filing(record: &Record, field: Field<'_>) -> Option<String> {
    let indicator = match field.tag.number()? {
        130 | 630 | 730 | 740 => 0,
        222 | 240 | 242 | 245 | 440 | 830 => 1,
        _ => return None,
    };
    let (count, title) = (field.indicators()[indicator].to_digit(10)? as usize, field.value('a')?);
    match article_length(record, title) {
        Some(due) if due != count && due < 10 => Some(format!(
            "{}: the title starts with an article, so the non-filing count is {due}, not {count}",
            field.tag
        )),
        None if count > 0
            && !title.chars().nth(count - 1).is_some_and(|last| is_sign(last) || !last.is_ascii()) =>
        {
            Some(format!("{}: a non-filing count of {count} ends inside a word", field.tag))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn each_kind_of_fault_is_found_and_a_sound_record_has_none() {
        let sound = r"=020  \\$a0306406152 (pbk.)$z123|=022  \\$a0378-5955|=100  1\$aWren, Ann.|=245  14$aThe tides|=599  xy$aLocal";
        assert_eq!(findings(&book(&sound.replace('|', "\n"))), [""; 0]);
        for (right, wrong, finding) in [
            ("6152", "6153", "check digit"),
            ("5955", "5956", "check digit"),
            ("=245  14", "=245  10", "count is 4, not 0"),
            ("The tides", "Theory", "inside a word"),
            (r"=100  1\", r"=100  2\", "one of 0, 1, 3"),
            ("tides", "tides$aAgain", "$a may not be repeated"),
            ("=599  xy", "=245  10", "245 may not be repeated"),
            ("=599", "=248", "not a tag"),
        ] {
            let found = findings(&book(&sound.replace(right, wrong).replace('|', "\n")));
            assert!(matches!(&found[..], [only] if only.contains(finding)), "{wrong}: {found:?}");
        }
    }
}
