//! Scores the best matches again, with what is too costly to read for all.

use carrel_store::Store;
use tantivy::DocId;

use super::{Matches, Ranker, Score, Strength, similarity};
use crate::Result;

/// It is the same for every page of a result, so that no record is on two of them.
pub(super) const WINDOW: usize = 30;
/// Editions further apart than this differ in something that was typed.
const LARGEST_CHANCE_DIFFERENCE: f32 = 0.35;
/// Of two works with one title, that of which the library has several editions is the likelier.
const MANY_EDITIONS: f32 = 0.15;
/// With fewer terms, the words themselves say enough.
const FEWEST_TERMS_TO_COMPARE: usize = 3;

impl Ranker<'_> {
    /// Proximity and editions. These only add, so the best stay above the others. The records of a number need neither.
    pub(crate) fn rescore(&self, matches: &mut Matches) -> Result<()> {
        let has_pairs = self.reading.terms.iter().filter(|term| term.role.is_scored()).count() > 1;
        if matches.count() < 2
            || !matches.by_number.is_empty()
            || !(has_pairs
                || (matches.evidence.strength == Strength::Known && matches.evidence.strong_count > 1))
        {
            return Ok(());
        }
        let mut best = self.best(&matches.scored, WINDOW);
        best.sort_unstable();
        let (mut rescored, mut known_items) = (Vec::new(), Vec::new());
        for places in best.chunk_by(|one, next| one.0 == next.0) {
            let segment = places[0].0;
            let table = &matches.tables[segment];
            let rows: Vec<_> = places
                .iter()
                .filter_map(|&(_, place)| table.row_of(matches.scored[segment][place].0))
                .collect();
            for (&row, proximity) in rows.iter().zip(self.proximity(segment, &rows)?) {
                let (score, strength) = self.first_score(segment, row);
                if strength == Strength::Known && score.title > 0.0 {
                    let evidence = [score.author > 0.0, score.year > 0.0];
                    known_items.push(((self.segments[segment].work(row.document), evidence), rescored.len()));
                }
                rescored.push((segment, row.document, Score { proximity, ..score }));
            }
        }
        known_items.sort_unstable();
        for editions in
            known_items.chunk_by(|one, next| one.0 == next.0).filter(|editions| editions.len() > 1)
        {
            self.level(editions.iter().map(|&(_, place)| place).collect(), &mut rescored);
        }
        rescored
            .iter()
            .for_each(|&(segment, document, score)| matches.set_score(segment, document, score.total()));
        matches.rescored = rescored;
        Ok(())
    }

    /// Editions of a work differ in their notes and subjects by chance. They are raised to the best one's score, the latest first.
    fn level(&self, mut editions: Vec<usize>, rescored: &mut [(usize, DocId, Score)]) {
        let highest = editions.iter().map(|&place| rescored[place].2.total()).fold(0.0, f32::max);
        let level = highest + MANY_EDITIONS * (editions.len().min(4) as f32).ln();
        editions.retain(|&place| rescored[place].2.total() > highest - LARGEST_CHANCE_DIFFERENCE);
        editions.sort_by_key(|&place| {
            let (segment, document, score) = rescored[place];
            let precedence = self.segments[segment].precedence(document);
            (precedence >> u32::BITS, score.total().to_bits(), precedence)
        });
        for (rank, place) in editions.into_iter().enumerate() {
            let score = &mut rescored[place].2;
            score.edition = level + rank as f32 * 1e-4 - score.total();
        }
    }

    /// For a topic that few records have in full. `complete` has fewer than the window, and `partial` is cut to it.
    pub(crate) fn compare(&self, complete: &mut Matches, partial: &mut Matches, store: &Store) -> Result<()> {
        let is_known_item =
            complete.evidence.strength >= Strength::Together || partial.evidence.strength == Strength::Known;
        if is_known_item
            || self.reading.is_citation
            || self.reading.content().count() < FEWEST_TERMS_TO_COMPARE
        {
            return Ok(());
        }
        for matches in
            [&mut *complete, &mut *partial].into_iter().filter(|matches| matches.rescored.is_empty())
        {
            for (segment, place) in self.best(&matches.scored, WINDOW) {
                let document = matches.scored[segment][place].0;
                matches.rescored.push((segment, document, self.explain(matches, segment, document).0));
            }
        }
        // In an order that does not depend on the segments, since sums of floats depend on theirs.
        let mut all: Vec<_> = complete.rescored.iter_mut().chain(&mut partial.rescored).collect();
        all.sort_by_key(|(segment, document, _)| self.segments[*segment].precedence(*document));
        let record = |&&mut (segment, document, _): &&mut (usize, DocId, Score)| {
            Ok(store.record(self.segments[segment].id(document))?.map(|stored| stored.record))
        };
        let records = store.snapshot(|| all.iter().map(record).collect::<Result<Vec<_>>>())?;
        let scores: Vec<f32> = all.iter().map(|(.., score)| score.total()).collect();
        for ((.., score), adjustment) in all.into_iter().zip(similarity::adjustments(&records, &scores)) {
            score.similarity = adjustment;
        }
        for matches in [complete, partial] {
            for (segment, document, score) in matches.rescored.clone() {
                matches.set_score(segment, document, score.total());
            }
        }
        Ok(())
    }

    /// Leaves only the best `count`.
    pub(crate) fn cut(&self, matches: &mut Matches, count: usize) {
        let best = self.best(&matches.scored, count);
        for (segment, scored) in matches.scored.iter_mut().enumerate() {
            let mut places = 0..;
            scored.retain(|_| places.next().is_some_and(|place| best.contains(&(segment, place))));
        }
        matches.keep_scored();
    }
}

impl Matches {
    fn set_score(&mut self, segment: usize, document: DocId, score: f32) {
        if let Ok(place) = self.scored[segment].binary_search_by_key(&document, |&(own, _)| own) {
            self.scored[segment][place].1 = score;
        }
    }
}
