//! Sorts the matches, groups editions, and cuts out one page.

use std::cmp::Reverse;

use carrel_indexer::{HeadingOrdinal, Snapshot};
use carrel_record::bibliographic::headings::List;
use carrel_store::RecordId;
use tantivy::DocId;

use super::{Scored, Sort};

pub(super) struct Page {
    pub sort: Sort,
    pub groups_editions: bool,
    pub offset: usize,
    pub limit: usize,
}

/// Smaller comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Hit {
    order: u64,
    precedence: Reverse<u64>,
    pub id: RecordId,
    pub segment: usize,
    pub document: DocId,
    /// How many records it stands for.
    pub editions: usize,
}

impl Page {
    /// The number of hits, and those of the page.
    pub(super) fn of(&self, snapshot: &Snapshot, matches: &[Scored]) -> (usize, Vec<Hit>) {
        if matches.iter().all(Vec::is_empty) {
            return (0, Vec::new());
        }
        let list = match self.sort {
            Sort::Title => Some(List::Title),
            Sort::Author => Some(List::Author),
            Sort::CallNumber => Some(List::Shelf),
            _ => None,
        };
        let filed = list.map(|list| (snapshot.lexicon(list), snapshot.lexicon(list).places_in(list)));
        let works = self.groups_editions.then(|| snapshot.shared_works());
        // For each work of several editions, its place in `grouped`, counted from 1.
        let mut places = vec![0_u32; works.map_or(0, |works| works.sizes.len())];
        let mut grouped: Vec<Hit> = Vec::new();
        let mut best = Best::new(self.offset.saturating_add(self.limit));
        for (number, (segment, scored)) in snapshot.segments().iter().zip(matches).enumerate() {
            // A separate pass, so that cache misses overlap.
            let work_of = |document: DocId| works.map_or(0, |works| works.numbers[number][document as usize]);
            let numbers: Vec<u32> = scored.iter().map(|&(document, _)| work_of(document)).collect();
            for (&(document, score), work) in scored.iter().zip(numbers) {
                // What a record lacks puts it last.
                let order = match (self.sort, &filed) {
                    (_, Some((lexicon, places))) => lexicon
                        .places_of(number, document)
                        .find(|place| places.contains(place))
                        .unwrap_or(HeadingOrdinal::MAX)
                        .into(),
                    (Sort::Date, _) => u64::MAX - u64::from(segment.years(document).0),
                    (Sort::Oldest, _) => segment.years(document).0.wrapping_sub(1).into(),
                    (Sort::Newest, _) => u64::MAX - segment.id(document),
                    // Scores are not negative, so their bits are in their order.
                    _ => (!score.to_bits()).into(),
                };
                let hit = || {
                    let (precedence, id) = (Reverse(segment.precedence(document)), segment.id(document));
                    Hit { order, precedence, id, segment: number, document, editions: 1 }
                };
                let work = work as usize;
                if work == 0 {
                    best.offer(order, hit);
                } else if let Some(place) = places[work].checked_sub(1) {
                    let known = &mut grouped[place as usize];
                    let first = if order <= known.order { hit().min(*known) } else { *known };
                    *known = Hit { editions: known.editions + 1, ..first };
                } else {
                    grouped.push(hit());
                    places[work] = grouped.len() as u32;
                }
            }
        }
        grouped.into_iter().for_each(|hit| best.offer(hit.order, || hit));
        best.hits.sort_unstable();
        (best.offered, best.hits.into_iter().skip(self.offset).take(self.limit).collect())
    }
}

/// Keeps at least the first `wanted` of the hits that it is offered.
struct Best {
    wanted: usize,
    hits: Vec<Hit>,
    last_order: u64,
    offered: usize,
}

impl Best {
    fn new(wanted: usize) -> Best {
        Best { wanted, hits: Vec::new(), last_order: u64::MAX, offered: 0 }
    }

    fn offer(&mut self, order: u64, hit: impl FnOnce() -> Hit) {
        self.offered += 1;
        if order > self.last_order {
            return;
        }
        self.hits.push(hit());
        if self.hits.len() > self.wanted.saturating_mul(4).max(64) {
            self.last_order = self.hits.select_nth_unstable(self.wanted).1.order;
            self.hits.truncate(self.wanted);
        }
    }
}
