//! Whether an incoming record is a later version of a stored one.

use xxhash_rust::xxh3::xxh3_64;

use crate::bibliographic::dates::Years;
use crate::bibliographic::identifiers;
use crate::edit::revision::rows;
use crate::systems::Layout;
use crate::text::fold;
use crate::{Kind, Record, items};

/// The share of two titles' letters that must agree for them to be nearly the same.
const TITLE_LIKENESS: f64 = 0.85;
/// Comparing takes quadratic time, and the start of a title decides.
const COMPARED_LETTERS: usize = 300;

/// The grounds for taking two records as one, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sameness {
    /// Nothing vouches for the number that they share.
    NumberAlone,
    /// They have nearly the same title.
    Title,
    /// They share an ISBN, an OCLC number or the like.
    StandardNumber,
    /// Their 003s are equal.
    Agency,
    /// They share an item.
    Barcode,
    /// The exporting system gives them one number.
    SystemNumber,
    /// Their fields are equal.
    Content,
}

/// Equal for records that may be the same: a hash of the 001, or without one of the content.
pub fn key(record: &Record) -> u64 {
    record.control_number().map_or_else(|| xxh3_64(content(record).as_bytes()), key_of_control_number)
}

/// The [`key`] of every record with this 001.
pub fn key_of_control_number(control_number: &str) -> u64 {
    xxh3_64(control_number.trim().as_bytes())
}

/// A hash of the exporting system's record number, or of the title of a brief record without a 001.
pub fn second_key(record: &Record, layout: Layout<'_>) -> Option<u64> {
    if let Some(number) = layout.number_of(record) {
        return Some(key_of_system_number(number.tag.as_str(), number.text));
    }
    let title = (record.control_number().is_none() && rows::is_brief(record))
        .then(|| record.values("245", "a").next())??;
    Some(xxh3_64(format!("245 {}", fold::key(title)).as_bytes()))
}

pub(crate) fn key_of_system_number(tag: &str, number: &str) -> u64 {
    xxh3_64(format!("{tag} {}", number.trim()).as_bytes())
}

/// All but the record's status, so that a deletion finds the record it names.
fn content(record: &Record) -> &str {
    &record.packed()[6..]
}

/// What shows that two records are versions of one; `None` if nothing does.
pub fn sameness(one: &Record, other: &Record, layout: Layout<'_>) -> Option<Sameness> {
    if content(one) == content(other) {
        return Some(Sameness::Content);
    }
    let control_numbers = one.control_number().zip(other.control_number());
    if let Some((this, that)) =
        layout.number_of(one).zip(layout.number_of(other)).filter(|(this, that)| this.tag == that.tag)
    {
        // Two libraries with the same system have the same numbers.
        let is_belied = || {
            control_numbers.is_some_and(|(this, that)| this != that)
                && !other.is_deletion()
                && likeness(one, other, layout).is_none()
        };
        return (this == that)
            .then(|| if is_belied() { Sameness::NumberAlone } else { Sameness::SystemNumber });
    }
    control_numbers.filter(|(this, that)| this == that)?;
    let has_one_agency = agency(one) == agency(other);
    // A deletion or an authority record has no title to go by.
    let is_bare = |record: &Record| match record.kind() {
        Kind::Holdings => record.is_deletion(),
        kind => kind == Kind::Authority || record.as_marc21().field("245").is_none(),
    };
    let is_vouched = has_one_agency && (!agency(one).is_empty() || is_bare(one) || is_bare(other));
    let sameness = likeness(one, other, layout).max(is_vouched.then_some(Sameness::Agency));
    sameness.or((has_one_agency || agency(one).is_empty() || agency(other).is_empty())
        .then_some(Sameness::NumberAlone))
}

/// What the two have in common apart from their record numbers.
pub fn likeness(one: &Record, other: &Record, layout: Layout<'_>) -> Option<Sameness> {
    let barcodes = items::barcodes_of(one, layout);
    if !barcodes.is_empty() && !barcodes.is_disjoint(&items::barcodes_of(other, layout)) {
        // Two branches may both number their records and their items from 1.
        if one.kind() == Kind::Holdings
            || rows::may_be_one_book(one, other)
            || layout.system_of(one).is_some()
        {
            return Some(Sameness::Barcode);
        }
    }
    if one.kind() == Kind::Holdings {
        let shelf = |record: &Record| record.field("852").map(|field| field.joined("bchij"));
        let is_alike = one.control_text("004") == other.control_text("004") || shelf(one) == shelf(other);
        return is_alike.then_some(Sameness::Title);
    }
    let (one, other) = (&*one.as_marc21(), &*other.as_marc21());
    if share_a_standard_number(one, other) || share_another_number(one, other) {
        return Some(Sameness::StandardNumber);
    }
    (have_like_titles(one, other) || has_fuller_title(one, other) || has_fuller_title(other, one))
        .then_some(Sameness::Title)
}

/// An ISSN, a DOI, or the number of a report or a government document.
fn share_another_number(one: &Record, other: &Record) -> bool {
    ["022", "024", "027", "086", "088"].into_iter().any(|tag| {
        let numbers = |record| {
            Record::values(record, tag, "a")
                .map(identifiers::other_number)
                .filter(|number| number.contains(char::is_numeric))
        };
        numbers(one).any(|number| numbers(other).any(|own| own == number))
    })
}

/// Whether a full record's title has every word of a brief one's of the same year. Words in brackets are the cataloguer's.
fn has_fuller_title(full: &Record, brief: &Record) -> bool {
    let [all, some] = [full, brief].map(|record| {
        let title: String = record
            .values("245", "abnp")
            .collect::<Vec<_>>()
            .join(" ")
            .chars()
            .take(COMPARED_LETTERS)
            .collect();
        fold::key(&title.split(['[', ']']).step_by(2).collect::<String>())
    });
    let words: Vec<&str> = some.split(' ').filter(|word| !fold::is_stop_word(word)).collect();
    words.len() > 1
        && Years::of(full).is_some()
        && Years::of(full) == Years::of(brief)
        && words.iter().all(|word| all.split(' ').any(|own| own == *word))
}

fn agency(record: &Record) -> &str {
    record.control_text("003").unwrap_or_default().trim()
}

pub(crate) fn share_a_standard_number(one: &Record, other: &Record) -> bool {
    let numbers = standard_numbers(one);
    standard_numbers(other).iter().any(|number| numbers.contains(number))
}

fn standard_numbers(record: &Record) -> Vec<(&'static str, String)> {
    let marked = record.values("035", "a").filter(|number| identifiers::is_marked_oclc(number));
    let oclc = marked.filter_map(identifiers::oclc_number).chain(identifiers::oclc_control_number(record));
    let cards = record.values("010", "a").filter_map(identifiers::card_number);
    let isbns = record.values("020", "a").filter_map(identifiers::isbn);
    let numbers = oclc.map(|number| ("OCLC", number)).chain(cards.map(|number| ("card", number)));
    numbers.chain(isbns.map(|number| ("ISBN", number))).collect()
}

pub(crate) fn have_like_titles(one: &Record, other: &Record) -> bool {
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

    fn sameness(one: &Record, other: &Record) -> Option<Sameness> {
        super::sameness(one, other, Layout::default())
    }

    #[test]
    fn an_equal_control_number_needs_a_second_sign() {
        let stored = book("=001  1\n=003  A\n=020  \\\\$a080442957X\n=245  00$aTables of tides");
        for (incoming, expected) in [
            ("=001  1\n=003  A\n=245  00$aOther", Some(Sameness::Agency)),
            ("=001  1\n=003  B\n=020  \\\\$a9780804429573\n=245  00$aOther", Some(Sameness::StandardNumber)),
            ("=001  1\n=245  00$aTable of tides :$bfor 1990", Some(Sameness::Title)),
            ("=001  1\n=003  B\n=245  00$aTables of stars", None),
            ("=001  1\n=245  00$aTables of stars", Some(Sameness::NumberAlone)),
            ("=001  2\n=003  A\n=245  00$aTables of tides", None),
        ] {
            assert_eq!(sameness(&stored, &book(incoming)), expected, "{incoming}");
        }
    }

    #[test]
    fn a_fuller_record_of_the_same_book_needs_no_003() {
        let stored =
            book("=001  1\n=086  0\\$aEP 1.2:T 43\n=245  00$aTide tables [with maps]\n=260  \\\\$c1975");
        for (fields, expected) in [
            ("=086  0\\$aEP 1.2:T 43\n=245  00$aHigh water", Sameness::StandardNumber),
            ("=245  00$aTide tables for the northern coast\n=260  \\\\$c1975", Sameness::Title),
            ("=245  00$aTide tables for the northern coast\n=260  \\\\$c1990", Sameness::NumberAlone),
        ] {
            assert_eq!(sameness(&stored, &book(&format!("=001  1\n{fields}"))), Some(expected), "{fields}");
        }
    }

    #[test]
    fn the_exporting_systems_number_decides() {
        let koha = |fields: &str, number: u8| book(&format!("{fields}\n=999  \\\\$c{number}$d{number}"));
        let stored = koha("=001  a\n=245  00$aTides", 1);
        assert_eq!(sameness(&stored, &koha("=245  00$aMosses", 1)), Some(Sameness::SystemNumber));
        assert_eq!(sameness(&stored, &koha("=001  a\n=245  00$aTides", 2)), None);
        assert_eq!(sameness(&stored, &koha("=001  b\n=245  00$aMosses", 1)), Some(Sameness::NumberAlone));
        assert_eq!(sameness(&stored, &book("=001  a\n=245  00$aTides.")), Some(Sameness::Title));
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
