//! From a search to its results: reading, spelling, complete matches, partial ones, and the page.

use carrel_indexer::Snapshot;
use tantivy::DocId;

use super::correction::{Correction, Corrector};
use super::limits::Limits;
use super::rank::{Matches, Ranker, Strength};
use super::reading::Reading;
use super::{
    Changes, RankedHit, Results, Search, Sort, availability, documents, explain, facets, ordering, public,
};
use crate::{Catalogue, Result, criteria, exec};

/// With fewer complete matches than this, partial ones follow.
const ENOUGH_MATCHES: usize = 10;
const MOST_PARTIAL_MATCHES: usize = 20;
/// With more matches than this, another core counts the facets while the page is ranked and read.
const MOST_TO_COUNT_ALONE: usize = 2;

/// One search on one snapshot.
pub(super) struct Answering<'a> {
    pub catalogue: &'a Catalogue,
    pub snapshot: &'a Snapshot,
    pub search: &'a Search,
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

impl Answering<'_> {
    /// `text` stands for the search's words.
    pub(super) fn results(&mut self, text: &str, may_correct: bool) -> Result<Results> {
        let Answering { catalogue, snapshot, search, .. } = *self;
        let (interpreter, has_words) = (catalogue.interpreter(snapshot), !text.trim().is_empty());
        let mut reading = if has_words { interpreter.read(text)? } else { Reading::default() };
        let mut changes = Changes { ignored: reading.overflow.clone(), ..Changes::default() };
        for (index, text) in &search.ranked_by {
            reading.rank_by(criteria::index_named(index), text);
        }
        let (reading, limits) = (&reading, &Limits::of(snapshot, snapshot, catalogue.store(), search)?);
        let ranker = &Ranker::new(snapshot, reading)?;
        if !has_words {
            let matching = |(number, segment)| {
                Ok(limits.filtered(number, public(segment, limits.requested(number, None)?)?))
            };
            let all: Vec<Vec<DocId>> =
                snapshot.segments().iter().enumerate().map(matching).collect::<Result<_>>()?;
            let complete =
                if reading.terms.is_empty() { Matches::unranked(all) } else { ranker.rank(all)? };
            return self.with_facets(Found { reading, ranker, limits, complete, changes, unknown: None });
        }
        let (mut complete, by_number) = (ranker.complete()?, self.by_number(text)?);
        // A number that finds nothing is not there: searching for its pieces would only mislead.
        let is_number = by_number.iter().any(|found| !found.is_empty()) || criteria::is_only_a_number(text);
        // Spelling is judged before the limits, so that choosing a facet never changes the words.
        let corrector = Corrector { interpreter, text, reading, ranker, matches: &complete };
        let unknown = (!is_number).then(|| corrector.unknown()).transpose()?;
        match unknown
            .as_ref()
            .filter(|_| may_correct)
            .map(|unknown| corrector.correction(unknown))
            .transpose()?
            .flatten()
        {
            Some(Correction { text, is_certain: true }) if !search.is_as_typed => {
                let mut results = self.results(&text, false)?;
                results.changes.corrected = Some(text);
                return Ok(results);
            }
            correction => changes.suggestion = correction.map(|correction| correction.text),
        }
        changes.see = followed_references(reading, ranker, &complete)?;
        if is_number {
            complete.add_by_number(by_number);
        }
        limits.narrow(&mut complete.scored)?;
        let unknown = unknown.filter(|_| search.takes_partial_matches);
        self.with_facets(Found { reading, ranker, limits, complete, changes, unknown })
    }

    fn by_number(&self, text: &str) -> Result<Vec<Vec<DocId>>> {
        let numbers = criteria::numbers_in(text);
        let found = |segment| public(segment, exec::evaluate(segment, &numbers, None)?);
        self.snapshot.segments().iter().map(found).collect()
    }

    fn with_facets(&mut self, found: Found<'_>) -> Result<Results> {
        let Answering { catalogue, snapshot, search, .. } = *self;
        let size = search.facet_size;
        if size == 0 {
            return self.page(found);
        }
        let matches: Vec<Vec<DocId>> = found.complete.scored.iter().map(documents).collect();
        let (shelves, mut tallies) = (snapshot.empty_shelves(catalogue.store())?, catalogue.tallies.take());
        let (profile, mut counted) = (catalogue.profile(), Default::default());
        let mut count = || {
            let mut facets = facets::count(profile, snapshot, &matches, size, &mut tallies);
            availability::recount(snapshot, &shelves, &matches, &mut facets);
            counted = (facets, facets::decades(snapshot, &matches));
        };
        let results = if found.complete.count() > MOST_TO_COUNT_ALONE {
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| count());
                self.page(found)
            })
        } else {
            count();
            self.page(found)
        };
        catalogue.tallies.set(tallies);
        let (facets, decades) = counted;
        Ok(Results { facets, decades, ..results? })
    }

    fn page(&mut self, found: Found<'_>) -> Result<Results> {
        let Answering { catalogue, snapshot, search, .. } = *self;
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
            is_named_by_partial_match: partial.strength == Strength::Known,
            explanation: search.explains.then(|| explain::reading(reading, ranker)),
            changes,
            ..Results::default()
        };
        for (matches, is_partial) in [(&complete, false), (&partial, true)] {
            let page = ordering::Page {
                sort: if is_unranked { Sort::Date } else { search.sort },
                groups_editions: search.groups_editions,
                offset: search.offset.saturating_sub(results.hit_total),
                limit: search.limit - results.hits.len(),
            };
            let (count, hits) = page.of(snapshot, &matches.scored);
            results.hit_total += count;
            results.complete_hits += if is_partial { 0 } else { count };
            for ordering::Hit { id, segment, document, editions, .. } in hits {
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
            for (segment, scored) in matches.scored.iter().enumerate() {
                if !headings.contains(heading)
                    && ranker.fields_with(number, variant, segment, &documents(scored))? != Default::default()
                {
                    headings.push(heading.clone());
                }
            }
        }
    }
    Ok(headings)
}
