//! Gives first scores to the matches that could reach the page, and skips the others by an upper bound.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use carrel_indexer::{Segment, WorkNumber};
use rustc_hash::FxHashSet;
use tantivy::DocId;

use super::rescoring::WINDOW;
use super::{Matches, NUMBER, Ranker, Strength, partial};
use crate::search::Scored;
use crate::{Result, simd};

/// No decision tells more records of one strength from this many.
const MANY: usize = 30;

/// The first hits by relevance, which must all be scored.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub hits: usize,
    /// Whether the editions of a work are one hit.
    pub are_works: bool,
}

/// How plainly the matches are what was typed. Limits do not change it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Evidence {
    /// That of the strongest, and how many are as strong, up to [`MANY`].
    pub strength: Strength,
    pub strong_count: usize,
    /// They are few, and one of them is by a person of that name.
    pub is_of_a_name: bool,
}

/// One segment's best so far.
struct Contenders<'a> {
    segment: &'a Segment,
    wanted: Wanted,
    /// The wanted hits are known to score this much. Scores are not negative, so their bits are in their order.
    least_of_all: &'a AtomicU32,
    least: f32,
    scored: Scored,
    next_cut: usize,
}

impl Wanted {
    pub(crate) const ALL: Wanted = Wanted { hits: usize::MAX, are_works: false };
}

impl Evidence {
    fn with(self, other: Evidence) -> Evidence {
        if self.strength != other.strength {
            return if self.strength > other.strength { self } else { other };
        }
        let strong_count = MANY.min(self.strong_count + other.strong_count);
        let is_of_a_name = strong_count < MANY && (self.is_of_a_name || other.is_of_a_name);
        Evidence { strong_count, is_of_a_name, ..self }
    }

    /// The least strength by which a further match would change it.
    fn least_that_matters(self) -> u8 {
        self.strength as u8 + u8::from(self.strong_count == MANY)
    }
}

impl Ranker<'_> {
    /// Afterwards `scored` has at least the wanted hits, and those that are scored again.
    pub(crate) fn score(&self, matches: &mut Matches, wanted: Wanted) -> Result<()> {
        let prunes = self.plan.prunes() && matches.by_number.is_empty();
        let wanted = if prunes { Wanted { hits: wanted.hits.max(WINDOW), ..wanted } } else { Wanted::ALL };
        let (least, rows) = (AtomicU32::new(0), matches.before_limits().map(<[DocId]>::len).sum());
        let in_segment = |segment: usize| Ok(self.score_in(segment, matches, wanted, &least));
        for (scored, evidence) in self.plan.by_segment(matches.tables.len(), rows, in_segment)? {
            matches.scored.push(scored);
            matches.evidence = matches.evidence.with(evidence);
        }
        let least = f32::from_bits(least.into_inner());
        matches.scored.iter_mut().for_each(|scored| scored.retain(|&(_, score)| score >= least));
        for ((scored, by_number), kept) in
            matches.scored.iter_mut().zip(&matches.by_number).zip(matches.documents.iter())
        {
            let by_number = crate::exec::intersection(by_number, kept);
            *scored = partial::added(scored, by_number.into_iter().map(|document| (document, NUMBER)));
        }
        Ok(())
    }

    fn score_in(
        &self,
        number: usize,
        matches: &Matches,
        wanted: Wanted,
        least_of_all: &AtomicU32,
    ) -> (Scored, Evidence) {
        let (segment, table, kept) =
            (&self.segments[number], &matches.tables[number], &matches.documents[number]);
        let least = f32::from_bits(least_of_all.load(Relaxed));
        let next_cut = wanted.hits.saturating_mul(2);
        let mut contenders =
            Contenders { segment, wanted, least_of_all, least, scored: Vec::new(), next_cut };
        let (mut evidence, count) = (Evidence::default(), table.documents().len());
        // By row: the most that it can score, and the greatest strength that it can have.
        let (mut bounds, mut strengths) = if count > WINDOW && wanted.hits < usize::MAX {
            simd::dispatch(
                #[inline(always)]
                || self.scorer.bounds(segment, table),
            )
        } else {
            (vec![f32::MAX; count], vec![Strength::Known as u8; count])
        };
        let is_kept = |document: DocId| !matches.is_narrowed || kept.binary_search(&document).is_ok();
        if !matches.is_narrowed && count > 2 * next_cut.min(count) {
            // Those that are likely to be the best set the threshold that the others must reach.
            for place in highest(&bounds, next_cut) {
                let row = table.row(place);
                let (score, strength) = self.scorer.score(segment, row);
                evidence = evidence.with(Evidence::of(score, strength));
                contenders.offer(row.document, score.total());
                (bounds[place], strengths[place]) = (-1.0, Strength::None as u8);
            }
            contenders.cut();
        }
        let mut least_strength = evidence.least_that_matters();
        for (place, (most, strongest)) in bounds.into_iter().zip(strengths).enumerate() {
            let may_matter = strongest >= least_strength;
            if (most < contenders.least) & !may_matter {
                continue;
            }
            let row = table.row(place);
            let may_contend = most >= contenders.least && is_kept(row.document);
            if may_contend || may_matter {
                let (score, strength) = self.scorer.score(segment, row);
                evidence = evidence.with(Evidence::of(score, strength));
                least_strength = evidence.least_that_matters();
                if may_contend {
                    contenders.offer(row.document, score.total());
                }
            }
        }
        if contenders.scored.len() > wanted.hits {
            contenders.cut();
        }
        contenders.scored.sort_unstable_by_key(|&(document, _)| document);
        (contenders.scored, evidence)
    }
}

impl Evidence {
    fn of(score: super::Score, strength: Strength) -> Evidence {
        Evidence {
            strength,
            strong_count: 1,
            is_of_a_name: strength == Strength::Known && score.author > score.title,
        }
    }
}

/// The places of `count` of the highest bounds.
fn highest(bounds: &[f32], count: usize) -> impl Iterator<Item = usize> + use<> {
    let (mut best, mut least) = (Vec::with_capacity(4 * count), 0.0);
    let cut = |best: &mut Vec<(std::cmp::Reverse<u32>, usize)>| {
        let least = f32::from_bits(best.select_nth_unstable(count - 1).1.0.0);
        best.truncate(count);
        least
    };
    for (place, &most) in bounds.iter().enumerate() {
        if most > least {
            best.push((std::cmp::Reverse(most.to_bits()), place));
            if best.len() == 4 * count {
                least = cut(&mut best);
            }
        }
    }
    if best.len() > count {
        cut(&mut best);
    }
    best.into_iter().map(|(_, place)| place)
}

impl Contenders<'_> {
    fn offer(&mut self, document: DocId, score: f32) {
        if score >= self.least {
            self.scored.push((document, score));
            if self.scored.len() > self.next_cut {
                self.cut();
            }
        }
    }

    /// Ties stay, since other things decide between them.
    fn cut(&mut self) {
        self.scored.sort_unstable_by_key(|&(_, score)| std::cmp::Reverse(score.to_bits()));
        let (work, mut works) = (self.segment.work_numbers(0), FxHashSet::<WorkNumber>::default());
        works.reserve(if self.wanted.are_works { self.wanted.hits.min(self.scored.len()) } else { 0 });
        let mut hits = self
            .scored
            .iter()
            .filter(|&&(document, _)| !self.wanted.are_works || works.insert(work(document)));
        let own = hits.nth(self.wanted.hits - 1).map_or(0, |&(_, score)| score.to_bits());
        self.least = f32::from_bits(self.least_of_all.fetch_max(own, Relaxed).max(own));
        self.scored.retain(|&(_, score)| score >= self.least);
        self.next_cut = self.scored.len().max(self.wanted.hits).saturating_mul(2);
    }
}
