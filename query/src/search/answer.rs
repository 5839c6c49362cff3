//! From a search to its results: reading, spelling, complete matches, partial ones, and the page.

use carrel_indexer::{EmptyShelves, Snapshot};
use tantivy::DocId;

use super::correction::{Correction, Corrector};
use super::highlight::Highlighter;
use super::limits::Limits;
use super::ordering::{self, Page};
use super::rank::{Matches, Ranker, Strength, Wanted};
use super::reading::Reading;
use super::{Changes, Plan, RankedHit, Results, Search, Sort, availability, explain, facets, public, works};
use crate::{Catalogue, Result, criteria, exec};

/// With fewer complete matches than this, partial ones follow.
const ENOUGH_MATCHES: usize = 10;
const MOST_PARTIAL_MATCHES: usize = 20;

/// One search on one snapshot.
pub(super) struct Answering<'a> {
    pub catalogue: &'a Catalogue,
    pub snapshot: &'a Snapshot,
    pub search: &'a Search,
    pub plan: Plan,
    /// Gets the results as soon as they lack only facets and decades.
    pub meanwhile: &'a mut dyn FnMut(&Results),
}

/// The complete matches of one reading, within the limits.
struct Found<'a> {
    reading: &'a Reading,
    ranker: &'a Ranker<'a>,
    limits: &'a Limits<'a>,
    complete: Matches,
    changes: Changes,
    /// The words that no record has. `None` where no partial matches are wanted.
    unknown: Option<Vec<usize>>,
}

enum Outcome {
    Page(Box<Results>),
    /// Other words are to be searched for.
    Corrected(String),
}

impl Answering<'_> {
    /// `text` stands for the search's words.
    pub(super) fn results(&mut self, text: &str, may_correct: bool) -> Result<Results> {
        let Answering { catalogue, snapshot, search, plan, .. } = *self;
        let has_words = !text.trim().is_empty();
        let mut reading =
            if has_words { catalogue.interpreter(snapshot).read(text)? } else { Reading::default() };
        let changes = Changes { ignored: reading.overflow.clone(), ..Changes::default() };
        for (index, text) in &search.ranked_by {
            reading.rank_by(criteria::index_named(index), text);
        }
        let (reading, limits) = (&reading, &Limits::of(snapshot, snapshot, catalogue.store(), search)?);
        let (ranker, segments) = (&Ranker::new(snapshot, reading)?.with(plan), snapshot.segments());
        let mut complete = if has_words {
            ranker.matching()?
        } else {
            let all = plan.by_segment(segments.len(), snapshot.record_count() as usize, |number| {
                Ok(public(&segments[number], limits.retain(number, None)?))
            })?;
            if reading.terms.is_empty() { Matches::unranked(all) } else { ranker.among(all)? }
        };
        let by_number = if has_words { self.by_number(text)? } else { Vec::new() };
        // A number that finds nothing is not there: searching for its pieces would only mislead.
        let is_number = by_number.iter().any(|found| !found.is_empty()) || criteria::is_only_a_number(text);
        if has_words && is_number {
            complete.add_by_number(by_number);
        }
        if has_words && !limits.are_none() {
            complete.narrow(plan, |number, documents| limits.retain(number, Some(documents)))?;
        }

        let (documents, count, settings) =
            (complete.documents.clone(), complete.count(), catalogue.store().settings());
        let shelves =
            (search.facet_size > 0).then(|| snapshot.empty_shelves(catalogue.store())).transpose()?;
        let count_facets = |shelves: &EmptyShelves| -> Result<_> {
            let counts = plan.by_segment(segments.len(), count, |number| {
                Ok((segments[number].count_facets(&documents[number]), documents[number].len()))
            })?;
            let mut facets = facets::of(settings, snapshot, &counts, search);
            availability::recount(snapshot, shelves, &documents, &mut facets);
            Ok((facets, facets::decades(&counts)))
        };
        let found = Found { reading, ranker, limits, complete, changes, unknown: None };
        let words = (has_words && !is_number).then_some((text, may_correct));
        let (outcome, counted) = plan.join(
            if shelves.is_some() { count } else { 0 },
            || self.ranked(found, words),
            || shelves.as_deref().map(count_facets).transpose(),
        )?;
        match outcome {
            Outcome::Page(results) => {
                let (facets, decades) = counted.unwrap_or_default();
                Ok(Results { facets, decades, ..*results })
            }
            Outcome::Corrected(text) => {
                let mut results = self.results(&text, false)?;
                results.changes.corrected = Some(text);
                Ok(results)
            }
        }
    }

    fn by_number(&self, text: &str) -> Result<Vec<Vec<DocId>>> {
        let numbers = criteria::numbers_in(text);
        let found = |segment| Ok(public(segment, exec::evaluate(segment, &numbers, None)?));
        self.snapshot.segments().iter().map(found).collect()
    }

    /// `words` are the text, unless it is none or a number, and whether it may be corrected.
    fn ranked(&mut self, mut found: Found<'_>, words: Option<(&str, bool)>) -> Result<Outcome> {
        let Answering { catalogue, snapshot, search, .. } = *self;
        let Found { reading, ranker, ref mut complete, ref mut changes, .. } = found;
        let hits =
            if search.sort == Sort::Relevance { search.offset.saturating_add(search.limit) } else { 0 };
        ranker.score(complete, Wanted { hits, are_works: search.groups_editions })?;
        if let Some((text, may_correct)) = words {
            // Spelling is judged before the limits, so that choosing a facet never changes the words.
            let corrector = Corrector {
                interpreter: catalogue.interpreter(snapshot),
                text,
                reading,
                ranker,
                matches: complete,
            };
            let unknown = corrector.unknown()?;
            match may_correct.then(|| corrector.correction(&unknown)).transpose()?.flatten() {
                Some(Correction { text, is_certain: true }) if !search.is_as_typed => {
                    return Ok(Outcome::Corrected(text));
                }
                correction => changes.suggestion = correction.map(|correction| correction.text),
            }
            found.unknown = search.takes_partial_matches.then_some(unknown);
        }
        if !search.words.trim().is_empty() {
            changes.see = followed_references(reading, ranker, complete)?;
        }
        self.page(found).map(|results| Outcome::Page(Box::new(results)))
    }

    fn page(&mut self, found: Found<'_>) -> Result<Results> {
        let Answering { catalogue, snapshot, search, plan, .. } = *self;
        let Found { reading, ranker, limits, mut complete, mut changes, unknown } = found;
        if search.sort == Sort::Relevance {
            ranker.rescore(&mut complete)?;
        }
        let mut partial = Matches::default();
        if let Some(unknown) = unknown.filter(|_| complete.count() < ENOUGH_MATCHES) {
            partial = ranker.partial(&complete, limits)?;
            ranker.rescore(&mut partial)?;
            ranker.compare(&mut complete, &mut partial, catalogue.store())?;
            ranker.cut(&mut partial, MOST_PARTIAL_MATCHES);
            let ignored = unknown.into_iter().filter(|_| partial.count() > 0);
            changes.ignored.extend(ignored.map(|term| reading.terms[term].word.clone()));
        }
        let is_unranked =
            search.sort == Sort::Relevance && search.words.trim().is_empty() && reading.terms.is_empty();
        let mut results = Results {
            total: complete.count() + partial.count(),
            complete: complete.count(),
            is_named_by_partial_match: partial.evidence.strength == Strength::Known,
            explanation: search.explains.then(|| explain::reading(reading, ranker)),
            highlighter: Highlighter::of(reading, ranker),
            changes,
            ..Results::default()
        };
        for (matches, is_partial) in [(&complete, false), (&partial, true)] {
            let page = Page {
                sort: if is_unranked { Sort::Date } else { search.sort },
                groups_editions: search.groups_editions,
                offset: search.offset.saturating_sub(results.hit_total),
                limit: search.limit - results.hits.len(),
            };
            let count = if page.groups_editions {
                works::count(snapshot, &matches.documents)
            } else {
                matches.count()
            };
            results.hit_total += count;
            results.complete_hits += if is_partial { 0 } else { count };
            for ordering::Hit { id, segment, document, .. } in page.of(snapshot, matches, plan)? {
                let editions = if count < matches.count() {
                    works::editions(snapshot, &matches.documents, snapshot.segments()[segment].work(document))
                } else {
                    1
                };
                let missing =
                    if is_partial { ranker.missing(matches, segment, document)? } else { Vec::new() };
                let score =
                    search.explains.then(|| explain::hit(reading, ranker, matches, segment, document));
                results.hits.push(RankedHit { id, editions, missing, score });
            }
        }
        (self.meanwhile)(&results);
        Ok(results)
    }
}

/// The established headings under which some of the matches were found.
fn followed_references(reading: &Reading, ranker: &Ranker<'_>, matches: &Matches) -> Result<Vec<String>> {
    let mut headings: Vec<String> = Vec::new();
    for (number, term) in reading.content() {
        for (variant, heading) in term
            .variants
            .iter()
            .enumerate()
            .filter_map(|(variant, own)| Some((variant, own.heading.as_ref()?)))
        {
            for (segment, documents) in matches.before_limits().enumerate() {
                if !headings.contains(heading)
                    && ranker.fields_with(number, variant, segment, documents)? != Default::default()
                {
                    headings.push(heading.clone());
                }
            }
        }
    }
    Ok(headings)
}
