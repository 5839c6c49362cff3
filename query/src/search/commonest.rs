//! The commonest headings of a facet, from each segment's own counts. Segments number their headings differently, so
//! only those that could be among the commonest are looked for in the others.

use std::cmp::Reverse;

use carrel_indexer::{Counts, HeadingNumber, Lexicon, SegmentList, commonest_text};
use rustc_hash::FxHashMap;

/// One segment's counts for one list.
struct Part<'a> {
    segment: usize,
    list: &'a SegmentList<'a>,
    all: &'a Counts,
    counts: &'a [(HeadingNumber, u32)],
    matches: usize,
}

/// A heading, with its count in each part that has it.
#[derive(Default)]
struct Candidate {
    total: u32,
    /// A place among the parts, the heading's number there, and its count.
    counts: Vec<(usize, HeadingNumber, u32)>,
}

/// Up to `size` texts with their counts: the commonest first, and then in filing order. A heading that most of the
/// matches have only as the second script of another is left out. `counts` are by segment, with the number of its matches.
pub(super) fn headings(lexicon: &Lexicon<'_>, counts: &[(Counts, usize)], size: usize) -> Vec<(String, u32)> {
    let parts = lexicon.parts().iter().zip(counts).enumerate().map(|(segment, (list, (all, matches)))| {
        let [start, end] = [list.numbers.start, list.numbers.end]
            .map(|bound| all.headings.partition_point(|&(heading, _)| heading < bound));
        Part { segment, list, all, counts: &all.headings[start..end], matches: *matches }
    });
    let parts: Vec<Part<'_>> = parts.filter(|part| !part.counts.is_empty()).collect();
    let chosen = match &parts[..] {
        [] => Vec::new(),
        [part] => {
            let only = |(heading, count)| Candidate { total: count, counts: vec![(0, heading, count)] };
            part.commonest(size).into_iter().map(only).collect()
        }
        _ => {
            let least = least_count(&parts, size);
            let chosen = first(lexicon, &parts, reaching(&parts, least), size);
            // Second scripts may have made the estimate too high.
            let is_sure = least <= 1 || chosen.get(size - 1).is_some_and(|last| last.total >= least);
            if is_sure { chosen } else { first(lexicon, &parts, reaching(&parts, 1), size) }
        }
    };
    let with_text = |Candidate { total, counts }| {
        let texts = counts.into_iter().flat_map(|(part, heading, count): (usize, _, _)| {
            parts[part].list.counted_texts(parts[part].all, heading, count)
        });
        (commonest_text(texts, total), total)
    };
    chosen.into_iter().map(with_text).collect()
}

impl Part<'_> {
    /// As if it were the only part.
    fn commonest(&self, size: usize) -> Vec<(HeadingNumber, u32)> {
        let (mut best, mut to_beat) = (Vec::new(), 0);
        for &(heading, count) in self.counts {
            if count > to_beat && self.all.repeats_of(heading) * 2 <= count {
                best.push((Reverse(count), heading));
                if best.len() > size.saturating_mul(2) {
                    (Reverse(to_beat), _) = *best.select_nth_unstable(size - 1).1;
                    best.truncate(size);
                }
            }
        }
        best.sort_unstable();
        best.into_iter().take(size).map(|(Reverse(count), heading)| (heading, count)).collect()
    }
}

/// A count that `size` headings are likely to reach, from the commonest of each part.
fn least_count(parts: &[Part<'_>], size: usize) -> u32 {
    let mut sums: FxHashMap<u64, u32> = FxHashMap::default();
    for part in parts {
        let hash = part.list.key_hashes(0);
        part.commonest(size)
            .into_iter()
            .for_each(|(heading, count)| *sums.entry(hash(heading)).or_default() += count);
    }
    let mut sums: Vec<Reverse<u32>> = sums.into_values().map(Reverse).collect();
    if sums.len() < size { 0 } else { sums.select_nth_unstable(size - 1).1.0 }
}

/// The headings whose counts add up to `least` or more. Each must have its share of that in at least one part.
fn reaching(parts: &[Part<'_>], least: u32) -> Vec<Candidate> {
    let all_matches: usize = parts.iter().map(|part| part.matches).sum();
    let hashes = |part: &Part<'_>| {
        Vec::from_iter(
            part.counts.iter().map(|&(heading, _)| heading).map(part.list.key_hashes(part.counts.len())),
        )
    };
    let hashes: Vec<Vec<u64>> = parts.iter().map(hashes).collect();
    // By hash: the sum of the counts, and then a place among the candidates.
    let mut totals: FxHashMap<u64, (u32, Option<usize>)> = FxHashMap::default();
    for (part, hashes) in parts.iter().zip(&hashes) {
        let share = (least as usize * part.matches).div_ceil(all_matches) as u32;
        let enough = part.counts.iter().zip(hashes).filter(|&(&(_, count), _)| count >= share);
        totals.extend(enough.map(|(_, &hash)| (hash, (0, None))));
    }
    let mut found = Vec::new();
    for (place, (part, hashes)) in parts.iter().zip(&hashes).enumerate() {
        for (&(heading, count), hash) in part.counts.iter().zip(hashes) {
            if let Some((total, _)) = totals.get_mut(hash) {
                *total += count;
                found.push((hash, (place, heading, count)));
            }
        }
    }
    let mut candidates = Vec::new();
    for (hash, count) in found {
        if let Some((total, place)) = totals.get_mut(hash).filter(|(total, _)| *total >= least) {
            let place = *place.get_or_insert(candidates.len());
            candidates.resize_with(candidates.len().max(place + 1), || Candidate {
                total: *total,
                counts: Vec::new(),
            });
            candidates[place].counts.push(count);
        }
    }
    candidates
}

/// The candidates come in the order of their first parts, and within those in filing order.
fn first(
    lexicon: &Lexicon<'_>,
    parts: &[Part<'_>],
    mut candidates: Vec<Candidate>,
    size: usize,
) -> Vec<Candidate> {
    candidates.retain(|Candidate { total, counts }| {
        counts.iter().map(|&(part, heading, _)| parts[part].all.repeats_of(heading)).sum::<u32>() * 2
            <= *total
    });
    candidates.sort_by_key(|candidate| Reverse(candidate.total));
    let mut chosen = Vec::new();
    for tied in candidates.chunk_by_mut(|one, next| one.total == next.total) {
        let wanted = size - chosen.len();
        if wanted == 0 {
            break;
        }
        // Keys are read only for those that could come first.
        let by_part = tied.chunk_by_mut(|one, next| one.counts[0].0 == next.counts[0].0);
        let tied: Vec<Candidate> =
            by_part.flat_map(|own| own.iter_mut().take(wanted).map(std::mem::take)).collect();
        let heading = |candidate: &Candidate| (parts[candidate.counts[0].0].segment, candidate.counts[0].1);
        let mut ranked: Vec<_> =
            lexicon.ranks(&Vec::from_iter(tied.iter().map(heading))).into_iter().zip(tied).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        chosen.extend(ranked.into_iter().take(wanted).map(|(_, candidate)| candidate));
    }
    chosen
}
