//! Matches words within one personal name, by the positions that `carrel_record::text::names` gives them.

use carrel_indexer::{IndexField, Segment};
use carrel_record::text::names::{FORENAME_START, NAME_WIDTH};
use tantivy::DocId;

use super::Within;
use super::postings::{Occurrence, Terms, document_of, documents_with_all};
use crate::Result;
use crate::tree::Name;

/// One bit for each position in a name.
type PositionMask = u64;

const SURNAME: PositionMask = (1 << FORENAME_START) - 1;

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
    let mut positions = Vec::new();
    for one_name in occurrences[0].chunk_by(|&one, &next| name_of(one) == name_of(next)) {
        let wanted = name_of(one_name[0]);
        positions.clear();
        positions.extend(occurrences.iter().map(|all| {
            let own = all[all.partition_point(|&other| name_of(other) < wanted)..]
                .iter()
                .take_while(|&&other| name_of(other) == wanted);
            own.fold(0, |positions: PositionMask, occurrence| {
                positions | 1 << (occurrence % u64::from(NAME_WIDTH))
            })
        }));
        if fits(name, &positions) {
            found.push(document_of(one_name[0]));
        }
    }
    found.dedup();
    Ok(found)
}

/// `positions` has, for each word of the query, where it stands in one stored name.
fn fits(name: &Name, positions: &[PositionMask]) -> bool {
    let mut before_comma =
        name.words.iter().zip(positions).filter(|(word, _)| word.is_before_comma).peekable();
    let has_surname =
        before_comma.peek().is_none() || before_comma.any(|(_, positions)| positions & SURNAME != 0);
    has_surname
        && if name.is_phrase { follow_each_other(positions) } else { each_has_its_own(name, positions) }
}

/// In direct order the surname follows the forenames.
fn follow_each_other(positions: &[PositionMask]) -> bool {
    let reachable = positions[1..].iter().fold(positions[0], |reached, next| {
        next & (reached << 1 | if reached & !SURNAME != 0 { SURNAME } else { 0 })
    });
    reachable != 0
}

/// No two words may share a position, and initials must keep the order of the forenames.
fn each_has_its_own(name: &Name, positions: &[PositionMask]) -> bool {
    let mut words: Vec<(bool, PositionMask)> =
        name.words.iter().map(|word| word.is_initial).zip(positions.iter().copied()).collect();
    // Whole words choose first, and of those the ones with least choice.
    words.sort_by_key(|&(is_initial, positions)| if is_initial { u32::MAX } else { positions.count_ones() });
    let mut taken: PositionMask = 0;
    words.into_iter().all(|(is_initial, positions)| {
        let free = positions & !taken;
        let first = free & free.wrapping_neg();
        taken |= first | if is_initial { first.saturating_sub(1) & !SURNAME } else { 0 };
        first != 0
    })
}
