//! Counts the works among the matches, and the editions of each.

use carrel_indexer::{Snapshot, WorkNumber};
use tantivy::DocId;

use crate::exec::BitSet;

/// With fewer matches than one for so many works, sorting them is quicker than clearing a bitmap.
const SPARSE: usize = 4_096;

/// `matches` are by segment.
pub(super) fn count(snapshot: &Snapshot, matches: &[Vec<DocId>]) -> usize {
    let segments = snapshot.segments().iter().zip(matches);
    let works = segments.flat_map(|(segment, own)| own.iter().copied().map(segment.work_numbers(own.len())));
    if matches.iter().map(Vec::len).sum::<usize>() < snapshot.work_limit() as usize / SPARSE {
        let mut works: Vec<WorkNumber> = works.collect();
        works.sort_unstable();
        works.dedup();
        return works.len();
    }
    let mut seen = BitSet::below(snapshot.work_limit());
    works.fold(0, |count, work| count + usize::from(seen.insert_new(work)))
}

/// How many of the matches are editions of the work that has this hash.
pub(super) fn editions(snapshot: &Snapshot, matches: &[Vec<DocId>], work: u64) -> usize {
    let segments = snapshot.segments().iter().zip(matches).filter(|(_, own)| !own.is_empty());
    segments
        .map(|(segment, own)| {
            segment.editions_of(work).filter(|edition| own.binary_search(edition).is_ok()).count()
        })
        .sum()
}
