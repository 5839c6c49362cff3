//! Matches words within one personal name, by the places that `carrel_record::text::names` gives them.

use carrel_indexer::{IndexField, Segment};
use carrel_record::text::names::{FORENAME_START, NAME_WIDTH};
use tantivy::DocId;

use super::Within;
use super::postings::{Occurrence, Terms, document_of, documents_with_all};
use crate::Result;
use crate::tree::Name;

/// One bit for each place in a name.
type Places = u64;

const SURNAME: Places = (1 << FORENAME_START) - 1;

pub(super) fn find(segment: &Segment, name: &Name, within: Within<'_>) -> Result<Vec<DocId>> {
    let terms =
        name.words.iter().map(|word| Terms::matching(segment, &[IndexField::PersonalName], &word.spellings));
    let terms = terms.collect::<Result<Vec<_>>>()?;
    let candidates = documents_with_all(&terms, within)?;
    if matches!(&name.words[..], [word] if !word.is_before_comma) {
        return Ok(candidates);
    }
    let occurrences = terms.iter().map(|terms| terms.occurrences(&candidates)).collect::<Result<Vec<_>>>()?;
    let name_of = |occurrence: Occurrence| occurrence / u64::from(NAME_WIDTH);
    let mut found = Vec::new();
    let mut places = Vec::new();
    for one_name in occurrences[0].chunk_by(|&one, &next| name_of(one) == name_of(next)) {
        let wanted = name_of(one_name[0]);
        places.clear();
        places.extend(occurrences.iter().map(|all| {
            let own = all[all.partition_point(|&other| name_of(other) < wanted)..]
                .iter()
                .take_while(|&&other| name_of(other) == wanted);
            own.fold(0, |places: Places, occurrence| places | 1 << (occurrence % u64::from(NAME_WIDTH)))
        }));
        if fits(name, &places) {
            found.push(document_of(one_name[0]));
        }
    }
    found.dedup();
    Ok(found)
}

/// `places` has, for each word of the request, where it stands in one stored name.
fn fits(name: &Name, places: &[Places]) -> bool {
    let mut before_comma = name.words.iter().zip(places).filter(|(word, _)| word.is_before_comma).peekable();
    let has_surname = before_comma.peek().is_none() || before_comma.any(|(_, places)| places & SURNAME != 0);
    has_surname && if name.is_phrase { follow_each_other(places) } else { each_has_its_own(name, places) }
}

/// In direct order the surname follows the forenames.
fn follow_each_other(places: &[Places]) -> bool {
    let reachable = places[1..].iter().fold(places[0], |reached, next| {
        next & (reached << 1 | if reached & !SURNAME != 0 { SURNAME } else { 0 })
    });
    reachable != 0
}

/// No two words may share a place, and initials must keep the order of the forenames.
fn each_has_its_own(name: &Name, places: &[Places]) -> bool {
    let mut words: Vec<(bool, Places)> =
        name.words.iter().map(|word| word.is_initial).zip(places.iter().copied()).collect();
    // Whole words choose first, and of those the ones with least choice.
    words.sort_by_key(|&(is_initial, places)| if is_initial { u32::MAX } else { places.count_ones() });
    let mut taken: Places = 0;
    words.into_iter().all(|(is_initial, places)| {
        let free = places & !taken;
        let first = free & free.wrapping_neg();
        taken |= first | if is_initial { first.saturating_sub(1) & !SURNAME } else { 0 };
        first != 0
    })
}
