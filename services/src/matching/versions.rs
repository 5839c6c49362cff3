//! Signs that two records which agree in most things describe two versions of a work: revised, translated, a set or
//! online. OCLC's "When to input a new record" has a record for each.

use carrel_record::bibliographic::edition::{Carrier, Edition, Extent};

use super::Evidence;
use super::likeness::{are_alike, overlap};

/// A statement of these words alone names the first edition, or a binding or a publisher's line of it.
const SAME_EDITION: &str = "1st first 1 1a 1re 1ere original paperback pbk paperbound hardcover hardback cloth trade book club \
    library popular standard uniform limited private deluxe authorized authors reprint";
const PRINTINGS: [&str; 5] = ["printing", "print", "impression", "impr", "thousand"];
/// In pages.
const SHORTEST_VOLUME: u32 = 100;

/// Each keeps the pair from being a match.
pub(super) fn objections(
    one: &Edition,
    other: &Edition,
    signs: &Evidence,
    shares_a_number: bool,
) -> impl Iterator<Item = &'static str> {
    let either_way = |test: &dyn Fn(&Edition, &Edition) -> bool| test(one, other) || test(other, one);
    // A vendor's line leaves most things out, and its ISBN says which book it means.
    let is_silent = |brief: &Edition| shares_a_number && !has_extent(brief);
    let is_revised = either_way(&|this, that| {
        names_other_edition(this)
            && !names_other_edition(that)
            && !(is_silent(that) && that.edition.is_empty())
            && signs.edition_same == 0.0
    });
    let is_set = either_way(&|set, that| {
        let (Extent { pages, numbers, .. }, volumes) = (&that.extent, set.extent.volumes.unwrap_or(0));
        // Volumes that are bound together keep their own pagings.
        let pagings = numbers.iter().filter(|&&count| count >= SHORTEST_VOLUME).count();
        let is_one_volume = match that.extent.volumes {
            Some(count) => count == 1,
            None => {
                !that.extent.is_open
                    && (pages.is_some() || (is_numbered(that) && !is_numbered(set)))
                    && pagings < volumes as usize
            }
        };
        volumes > 1
            && is_one_volume
            && !set.extent.is_bound_as_one
            && signs.pages_same + signs.pages_near == 0.0
    });
    let is_translated = either_way(&|this, that| {
        let is_shared = |code: &String| *code == that.language || that.translated_into.contains(code);
        !this.translated_into.is_empty()
            && !that.language.is_empty()
            && !this.translated_into.iter().any(is_shared)
    });
    let is_online = either_way(&|this, that| {
        this.links_to_itself
            && !that.links_to_itself
            && has_extent(that)
            && [this.carrier, that.carrier] == [Carrier::Print; 2]
    });
    // A name of two surnames may be entered under either, but the title page has both.
    let is_named = |this: &Edition| {
        [one, other].iter().all(|own| this.translators.iter().any(|name| own.statement.contains(name)))
    };
    let translators = overlap(&one.translators, &other.translators, are_alike)
        .filter(|_| !(is_named(one) && is_named(other)));
    [
        (is_revised, "only one names a later or special edition"),
        (is_set, "one is a set and the other a single volume"),
        (signs.language_differs > 0.0 || is_translated, "the languages differ"),
        (translators.is_some_and(|(_, shared)| shared == 0.0), "the translators differ"),
        (is_online, "only one is said to be online (856)"),
    ]
    .into_iter()
    .filter_map(|(applies, reason)| applies.then_some(reason))
}

fn has_extent(edition: &Edition) -> bool {
    edition.extent.pages.or(edition.extent.volumes).is_some()
}

fn is_numbered(edition: &Edition) -> bool {
    edition.titles.iter().any(|title| !title.part_numbers.is_empty())
}

/// A new printing needs no record of its own.
pub(super) fn names_a_printing(edition: &Edition) -> bool {
    edition.edition.len() <= 2 && edition.edition.iter().any(|word| PRINTINGS.contains(&word.as_str()))
}

fn names_other_edition(edition: &Edition) -> bool {
    let words = &edition.edition;
    let is_revised =
        words.iter().any(|word| ["rev", "corr", "enl"].iter().any(|start| word.starts_with(start)));
    // "1941 ed." repeats the date, which is compared by itself.
    let is_its_year =
        matches!(&words[..], [year] if year.parse().is_ok_and(|year| edition.all_years.contains(&year)));
    match edition.edition_number {
        _ if is_revised || is_its_year || names_a_printing(edition) => is_revised,
        Some(number) => number > 1,
        None => !words.iter().all(|word| SAME_EDITION.split(' ').any(|known| known == word)),
    }
}
