//! Whether an incoming record is a later version of a stored one.

use crate::{Record, fold, identifiers};

/// The share of two titles' letters that must agree for them to be nearly the same.
const TITLE_LIKENESS: f64 = 0.85;
/// Comparing takes quadratic time, and the start of a title decides.
const COMPARED_LETTERS: usize = 300;

/// The grounds for taking two records as one, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sameness {
    Title,
    StandardNumber,
    Agency,
    Content,
}

/// Equal for records that may be the same: a hash of the 001, or without one of the content.
pub fn key(record: &Record) -> u64 {
    record
        .control_number()
        .map_or_else(|| xxhash_rust::xxh3::xxh3_64(content(record).as_bytes()), key_of_control_number)
}

/// The [`key`] of every record with this 001.
pub fn key_of_control_number(control_number: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(control_number.trim().as_bytes())
}

/// All but the record's status, so that a deletion finds the record it names.
fn content(record: &Record) -> &str {
    &record.packed()[6..]
}

pub fn sameness(one: &Record, other: &Record) -> Option<Sameness> {
    if content(one) == content(other) {
        return Some(Sameness::Content);
    }
    if one.control_number()? != other.control_number()? {
        return None;
    }
    if agency(one) == agency(other) {
        return Some(Sameness::Agency);
    }
    let (one, other) = (&*one.as_marc21(), &*other.as_marc21());
    let numbers = standard_numbers(one);
    if standard_numbers(other).iter().any(|number| numbers.contains(number)) {
        return Some(Sameness::StandardNumber);
    }
    have_like_titles(one, other).then_some(Sameness::Title)
}

fn agency(record: &Record) -> &str {
    record.control_text("003").unwrap_or_default().trim()
}

fn standard_numbers(record: &Record) -> Vec<(&'static str, String)> {
    let marked = record.values("035", "a").filter(|number| identifiers::is_marked_oclc(number));
    let oclc = marked.filter_map(identifiers::oclc_number).chain(identifiers::oclc_control_number(record));
    let cards = record.values("010", "a").filter_map(identifiers::card_number);
    let isbns = record.values("020", "a").filter_map(identifiers::isbn);
    let numbers = oclc.map(|number| ("OCLC", number)).chain(cards.map(|number| ("card", number)));
    numbers.chain(isbns.map(|number| ("ISBN", number))).collect()
}

fn have_like_titles(one: &Record, other: &Record) -> bool {
    let (Some(one), Some(other)) = (one.field("245"), other.field("245")) else { return false };
    // A correction often adds or drops the subtitle, but two different subtitles tell books apart.
    let codes = if one.value('b').is_some() && other.value('b').is_some() { "abnp" } else { "anp" };
    [codes, "abnp"].into_iter().any(|codes| {
        let [one, other]: [String; 2] = [one, other]
            .map(|title| fold::key(&title.joined(codes)).chars().take(COMPARED_LETTERS).collect());
        // A year or a volume number is short, but it is what tells the parts of a series apart.
        let [these, those]: [String; 2] =
            [&one, &other].map(|title| title.matches(char::is_numeric).collect());
        let numbers_agree = these == those || these.is_empty() || those.is_empty();
        !one.is_empty() && numbers_agree && strsim::normalized_levenshtein(&one, &other) >= TITLE_LIKENESS
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn an_equal_control_number_needs_a_second_sign() {
        let stored = book("=001  1\n=003  A\n=020  \\\\$a080442957X\n=245  00$aTables of tides");
        for (incoming, expected) in [
            ("=001  1\n=003  A\n=245  00$aOther", Some(Sameness::Agency)),
            ("=001  1\n=003  B\n=020  \\\\$a9780804429573\n=245  00$aOther", Some(Sameness::StandardNumber)),
            ("=001  1\n=245  00$aTable of tides :$bfor 1990", Some(Sameness::Title)),
            ("=001  1\n=003  B\n=245  00$aTables of stars", None),
            ("=001  2\n=003  A\n=245  00$aTables of tides", None),
        ] {
            assert_eq!(sameness(&stored, &book(incoming)), expected, "{incoming}");
        }
    }

    #[test]
    fn titles_with_different_numbers_are_not_alike() {
        let [one, other] = [("A", 1990), ("B", 1991)]
            .map(|(agency, year)| book(&format!("=001  1\n=003  {agency}\n=245  00$aAnnual report {year}")));
        assert_eq!(sameness(&one, &other), None);
    }

    #[test]
    fn without_a_control_number_only_the_content_counts() {
        let stored = book("=245  00$aTides");
        assert_eq!(sameness(&stored, &book("=245  00$aTides")), Some(Sameness::Content));
        assert_eq!(sameness(&stored, &book("=245  00$aTides.")), None);
    }
}
