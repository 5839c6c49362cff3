//! The best of the records that lack something. They are found by MaxScore: terms are read from the rarest on, and once
//! the rest cannot bring a new record among the best, only the records already seen are looked up.

use std::cmp::Reverse;

use tantivy::DocId;

use super::{Matches, Ranker};
use crate::Result;
use crate::exec::{self, Candidates};
use crate::search::limits::Limits;
use crate::search::reading::Clause;
use crate::search::{Scored, documents, public};

/// This many, by BM25F alone, get a whole score.
const CANDIDATES: usize = 30;
/// The title may be a small part of a long text, such as a citation.
const MORE_FOR_EACH_TERM_PAST_FOUR: usize = 20;
const MOST_CANDIDATES: usize = 200;

impl Ranker<'_> {
    pub(crate) fn partial(&self, complete: &Matches, limits: &Limits<'_>) -> Result<Matches> {
        let keeps_phrases = complete.count() > 0;
        let is_binding = |clause: &&Clause| match clause {
            Clause::Filter(..) | Clause::Not(_) => true,
            Clause::Phrase(..) => keeps_phrases,
            _ => false,
        };
        let (binding, loose): (Vec<&Clause>, Vec<&Clause>) =
            self.reading.clauses.iter().partition(is_binding);
        if loose.len() < 2 {
            return Ok(Matches::default());
        }
        let admit = |segment: usize, documents: Vec<DocId>| {
            let mut documents = public(&self.segments[segment], documents);
            documents.retain(|document| !complete.documents[segment].contains(document));
            for clause in &binding {
                documents = self.satisfying(segment, clause, Some(&documents))?;
            }
            limits.retain(segment, Some(documents))
        };
        let count = CANDIDATES + MORE_FOR_EACH_TERM_PAST_FOUR * self.reading.terms.len().saturating_sub(4);
        let mut matches = self.rank(self.best_by_text(count.min(MOST_CANDIDATES), admit)?)?;
        for (table, scored) in matches.tables.iter().zip(&mut matches.scored) {
            let mut rows = table.rows();
            scored.retain(|_| {
                rows.next()
                    .is_some_and(|row| self.reading.content().any(|(term, _)| row.cells[term].is_there()))
            });
        }
        matches.keep_scored();
        Ok(matches)
    }

    /// What a partial match lacks, as it was typed.
    pub(crate) fn missing(&self, matches: &Matches, segment: usize, document: DocId) -> Result<Vec<String>> {
        let Some(row) = matches.tables[segment].row_of(document) else { return Ok(Vec::new()) };
        let (mut missing, mut last_term): (Vec<String>, _) = (Vec::new(), None);
        let lacks = |clause: &Clause| {
            self.satisfying(segment, clause, Some(&[document])).map(|found| found.is_empty())
        };
        for clause in &self.reading.clauses {
            match clause {
                &Clause::Term(term) if !row.cells[term].is_there() => {
                    let own = &self.reading.terms[term];
                    let continues =
                        last_term.replace(term).is_some_and(|last| last + 1 == term) && own.is_continuation;
                    let is_listed = missing.iter().any(|known| known.eq_ignore_ascii_case(&own.typed));
                    match missing.last_mut().filter(|_| continues) {
                        Some(text) => text.push_str(&own.typed),
                        None if is_listed => {}
                        None => missing.push(own.typed.clone()),
                    }
                }
                Clause::Any(_) if lacks(clause)? => missing.push(self.reading.describe(clause)),
                _ => {}
            }
        }
        // A record that lacks a word of a phrase is said to lack only that.
        if missing.is_empty() {
            for clause in self.reading.clauses.iter().filter(|clause| matches!(clause, Clause::Phrase(..))) {
                missing.extend(lacks(clause)?.then(|| self.reading.describe(clause)));
            }
        }
        Ok(missing)
    }

    /// By segment, in order.
    pub(super) fn best_by_text(
        &self,
        count: usize,
        admit: impl Fn(usize, Vec<DocId>) -> Result<Vec<DocId>>,
    ) -> Result<Vec<Vec<DocId>>> {
        let mut terms: Vec<usize> =
            (0..self.reading.terms.len()).filter(|&term| self.share(term) > 0.0).collect();
        terms.sort_by(|&one, &other| self.share(other).total_cmp(&self.share(one)));
        let mut sums: Vec<Scored> = vec![Vec::new(); self.segments.len()];
        for (done, &term) in terms.iter().enumerate() {
            // No term adds as much as its share.
            let most_after: f32 = terms[done + 1..].iter().map(|&term| self.share(term)).sum();
            let least = least_of_best(&sums, count);
            let is_essential = least <= self.share(term) + most_after;
            for (segment, sums) in sums.iter_mut().enumerate() {
                let further = if is_essential {
                    self.frequencies(segment, term)?
                } else {
                    self.frequencies_among(segment, term, &documents(sums))?
                };
                *sums = added(
                    sums,
                    further
                        .into_iter()
                        .map(|(document, frequency)| (document, self.scorer.of_term(term, frequency))),
                );
                sums.retain(|&(_, sum)| sum + most_after >= least);
                if is_essential {
                    exec::retain_among(&admit(segment, documents(sums))?, sums);
                }
            }
        }
        let mut best = vec![Vec::new(); self.segments.len()];
        self.best(&sums, count)
            .into_iter()
            .for_each(|(segment, place)| best[segment].push(sums[segment][place].0));
        best.iter_mut().for_each(|documents| documents.sort_unstable());
        Ok(best)
    }

    /// The segments and places of the first `count`, in the order of the page.
    pub(crate) fn best(&self, scored: &[Scored], count: usize) -> Vec<(usize, usize)> {
        let least = least_of_best(scored, count);
        let mut best = Vec::new();
        for (number, (segment, scored)) in self.segments.iter().zip(scored).enumerate() {
            for (place, &(document, score)) in
                scored.iter().enumerate().filter(|(_, (_, score))| *score >= least)
            {
                best.push((
                    Reverse((score.to_bits(), segment.precedence(document))),
                    segment.id(document),
                    number,
                    place,
                ));
            }
        }
        if best.len() > count {
            best.select_nth_unstable(count);
            best.truncate(count);
        }
        best.sort_unstable();
        best.into_iter().map(|(.., segment, place)| (segment, place)).collect()
    }

    fn frequencies(&self, segment: usize, term: usize) -> Result<Scored> {
        let mut all = Vec::with_capacity(self.lookups[segment][term].cost());
        self.lookups[segment][term].each(|document, cell| all.push((document, cell.frequency)))?;
        // This sort merges the lists, each of which is in order.
        all.sort_by_key(|&(document, _)| document);
        all.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            kept.1 += if is_same { next.1 } else { 0.0 };
            is_same
        });
        Ok(all)
    }

    fn frequencies_among(&self, segment: usize, term: usize, documents: &[DocId]) -> Result<Scored> {
        let mut all: Scored = documents.iter().map(|&document| (document, 0.0)).collect();
        let candidates = Candidates::new(documents, self.segments[segment].document_limit());
        self.lookups[segment][term].each_among(&candidates, |place, cell| all[place].1 += cell.frequency)?;
        Ok(all)
    }
}

/// The score of the last of the best `count`, or 0 if there are fewer. Scores are not negative, so their bits are in order.
pub(crate) fn least_of_best(scored: &[Scored], count: usize) -> f32 {
    let (mut best, mut least): (Vec<Reverse<u32>>, u32) = (Vec::with_capacity(4 * count), 0);
    for score in scored.iter().flatten().map(|(_, score)| score.to_bits()) {
        if score > least {
            best.push(Reverse(score));
            if best.len() == 4 * count {
                least = best.select_nth_unstable(count - 1).1.0;
                best.truncate(count);
            }
        }
    }
    if best.len() < count { 0.0 } else { f32::from_bits(best.select_nth_unstable(count - 1).1.0) }
}

/// Both are in order. It does not branch on them, since their turns follow no pattern.
pub(crate) fn added(sums: &Scored, further: impl Iterator<Item = (DocId, f32)>) -> Scored {
    let further: Scored = further.collect();
    let (mut merged, mut left, mut right) = (Vec::with_capacity(sums.len() + further.len()), 0, 0);
    while let (Some(&(one, sum)), Some(&(other, score))) = (sums.get(left), further.get(right)) {
        let part = |score: f32, counts: bool| f32::from_bits(score.to_bits() * u32::from(counts));
        merged.push((one.min(other), part(sum, one <= other) + part(score, other <= one)));
        left += usize::from(one <= other);
        right += usize::from(other <= one);
    }
    merged.extend_from_slice(&sums[left..]);
    merged.extend_from_slice(&further[right..]);
    merged
}
