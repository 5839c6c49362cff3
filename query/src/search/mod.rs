//! The patron's search box: ranked, forgiving, with facets.

mod answer;
mod availability;
mod commonest;
mod correction;
mod explain;
mod facets;
mod highlight;
mod interpret;
mod limits;
mod neighbours;
mod ordering;
mod parallel;
mod rank;
mod reading;
mod recent;
mod related;
mod similar;
mod spelling;
mod suggest;
#[cfg(test)]
mod tests;
mod works;

use std::collections::HashSet;

use carrel_indexer::{Segment, Snapshot};
use carrel_record::bibliographic::headings::List;
use carrel_store::RecordId;
use serde::{Deserialize, Serialize};
use tantivy::DocId;
use utoipa::ToSchema;

use crate::{Catalogue, Hit, Query, QueryError, Result};
use answer::Answering;
pub use explain::{Explanation, HitScore};
pub use facets::{Decade, Facet, FacetPage, FacetValue, FacetWindow};
pub use highlight::{Highlighter, MarkedText, TextPart};
use interpret::Interpreter;
pub use neighbours::Neighbour;
pub use reading::Role;
pub(crate) use reading::Synonyms;
pub use recent::Recent;
pub use suggest::Suggestion;

/// What the search box is asked, with its limits and its page.
#[derive(Clone, Default)]
pub struct Search {
    /// As typed. Without any, every record matches.
    pub words: String,
    /// Other words are then only offered, and never searched for instead.
    pub is_as_typed: bool,
    /// Whether the best partial matches follow a short result.
    pub takes_partial_matches: bool,
    /// Words that only rank, each with the name of its index.
    pub ranked_by: Vec<(String, String)>,
    /// Exact queries that the records must answer too.
    pub queries: Vec<Query>,
    /// Headings that they must have, all of them.
    pub filters: Vec<(List, String)>,
    /// Likewise, but a narrower term of the library's vocabulary will do.
    pub broad_filters: Vec<(List, String)>,
    /// Of each list among these, they must have at least one heading.
    pub alternatives: Vec<(List, String)>,
    /// Headings that they must not have.
    pub exclusions: Vec<(List, String)>,
    /// The first and last year, both included.
    pub years: Option<(u16, u16)>,
    /// Only the editions of this record's work.
    pub editions_of: Option<RecordId>,
    /// The order of the hits.
    pub sort: Sort,
    /// Whether one hit stands for all editions of its work.
    pub groups_editions: bool,
    /// How many hits to pass over.
    pub offset: usize,
    /// The most hits to give.
    pub limit: usize,
    /// How many values of each facet to count; with 0, neither facets nor decades.
    pub facet_size: usize,
    /// Only these facets are given. Without any, all are.
    pub facet_lists: Vec<List>,
    /// Whether each hit says what its score is made of.
    pub explains: bool,
    /// Whether hidden records and `copy` are searched too. A catalogue for patrons pays no heed.
    pub is_for_staff: bool,
}

/// The order of a search's hits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Sort {
    /// Without words, as `date`.
    #[default]
    Relevance,
    /// The latest publication first.
    Date,
    /// The earliest year first.
    Oldest,
    /// By filing title.
    Title,
    /// By main entry.
    Author,
    /// In shelf order.
    CallNumber,
    /// The latest addition to the catalogue first.
    Newest,
}

/// One page of a search, with what is known of all its matches.
#[derive(Debug, Default)]
pub struct Results {
    /// Records, with the partial matches.
    pub total: usize,
    /// The records that have every content word. Facets and decades count only these.
    pub complete: usize,
    /// How many hits there are to page through: works if editions are grouped, or else records.
    pub hit_total: usize,
    /// How many of those are complete. They come first.
    pub complete_hits: usize,
    /// Those of this page.
    pub hits: Vec<RankedHit>,
    /// The text has the author and title of a partial match, as a citation of another printing does.
    pub is_named_by_partial_match: bool,
    /// What was searched for in place of what was typed.
    pub changes: Changes,
    /// Counted over all the matches.
    pub facets: Vec<Facet>,
    /// The matches by decade.
    pub decades: Vec<Decade>,
    /// For the words of the hits.
    pub highlighter: Highlighter,
    /// Only if it was asked for.
    pub explanation: Option<Explanation>,
}

/// One record on a page.
#[derive(Debug)]
pub struct RankedHit {
    /// Carrel's number for it.
    pub id: RecordId,
    /// How many matching records it stands for.
    pub editions: usize,
    /// The typed words that it lacks.
    pub missing: Vec<String>,
    /// Only where the search is explained.
    pub score: Option<HitScore>,
}

impl Results {
    /// Those of this page's hits, in order.
    pub fn ids(&self) -> Vec<RecordId> {
        self.hits.iter().map(|hit| hit.id).collect()
    }
}

/// How the search differs from what was typed.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct Changes {
    /// The words that were searched for, in place of the typed ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corrected: Option<String>,
    /// Other words that may have been meant. They were not searched for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suggestion: Option<String>,
    /// Typed words that no hit has: those that no record has, and those past the limit.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ignored: Vec<String>,
    /// Established headings that a variant in the words led to.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub see: Vec<String>,
}

/// How a search is worked out. All ways give the same results.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Plan {
    Quickest,
    /// Every match is scored, on one thread.
    #[cfg(test)]
    Plain,
    /// Work is shared with other threads, however little it is and however busy they are.
    #[cfg(test)]
    Parallel,
}

impl Plan {
    fn prunes(self) -> bool {
        #[cfg(test)]
        if self == Plan::Plain {
            return false;
        }
        true
    }
}

/// One segment's matching documents, in order, each with its score.
type Scored = Vec<(DocId, f32)>;

impl Catalogue {
    /// Ranks the matches, and counts their facets.
    pub fn search(&self, search: &Search) -> Result<Results> {
        self.search_by(search, Plan::Quickest, |_| ())
    }

    /// `meanwhile` gets the results while another core may still count their facets and decades.
    pub fn search_then(&self, search: &Search, meanwhile: impl FnMut(&Results)) -> Result<Results> {
        self.search_by(search, Plan::Quickest, meanwhile)
    }

    fn search_by(&self, search: &Search, plan: Plan, mut meanwhile: impl FnMut(&Results)) -> Result<Results> {
        let _busy = parallel::Busy::begin();
        self.with_snapshot(|snapshot| {
            let whole = (search.is_for_staff && self.is_for_staff()).then(|| snapshot.showing_all());
            let snapshot = whole.as_ref().unwrap_or(snapshot);
            let mut answering =
                Answering { catalogue: self, snapshot, search, plan, meanwhile: &mut meanwhile };
            match answering.results(&search.words, true) {
                // The search box gives no errors: a truncation that stands for too much is read as a whole word.
                Err(QueryError::Mistake(_)) if search.words.contains('*') => {
                    answering.results(&search.words.replace('*', " "), true)
                }
                results => results,
            }
        })
    }

    /// The records of a search's hits, as JSON gives them.
    pub fn ranked_hits(&self, ranked: Vec<RankedHit>, are_grouped: bool) -> Result<Vec<Hit>> {
        let ids: Vec<RecordId> = ranked.iter().map(|hit| hit.id).collect();
        let mut ranked = ranked.into_iter();
        let with_rank = |hit: Hit| {
            let RankedHit { editions, missing, score, .. } = ranked.find(|own| own.id == hit.id)?;
            Some(Hit { editions: are_grouped.then_some(editions), missing, score, ..hit })
        };
        Ok(self.hits_with_items(&ids)?.into_iter().filter_map(with_rank).collect())
    }

    fn interpreter<'a>(&'a self, snapshot: &'a Snapshot) -> Interpreter<'a> {
        let synonyms = self.synonyms.get_or_init(|| Synonyms::of(&self.store().settings().search.synonyms));
        Interpreter { snapshot, store: self.store(), synonyms }
    }

    /// How many records are editions of this one's work, itself included.
    pub fn edition_count(&self, id: RecordId) -> Result<usize> {
        self.with_snapshot(|snapshot| {
            let Some(work) = public_work(snapshot, id) else { return Ok(0) };
            let count =
                |segment: &Segment| segment.editions_of(work).filter(|&own| segment.is_public(own)).count();
            Ok(snapshot.segments().iter().map(count).sum())
        })
    }

    /// Those of the records that this catalogue's user may not see.
    pub fn hidden_among(&self, ids: impl Iterator<Item = RecordId> + Clone) -> Result<HashSet<RecordId>> {
        if self.is_for_staff() {
            return Ok(HashSet::new());
        }
        self.with_snapshot(|snapshot| {
            let mut hidden = HashSet::new();
            for (segment, id) in
                snapshot.segments().iter().flat_map(|segment| ids.clone().map(move |id| (segment, id)))
            {
                let mut documents: Vec<DocId> = segment.documents_with_id(id).collect();
                segment.drop_deleted(&mut documents);
                hidden.extend(documents.iter().any(|&document| !segment.is_public(document)).then_some(id));
            }
            Ok(hidden)
        })
    }

    /// The ids of all records that patrons may see, in no order.
    pub fn each_public_id(&self, mut take: impl FnMut(RecordId)) -> Result<()> {
        let snapshot = self.snapshot()?;
        for segment in snapshot.segments() {
            carrel_store::supervision::check()?;
            let documents = public(segment, (0..segment.document_limit()).collect());
            documents.iter().copied().map(segment.ids(documents.len())).for_each(&mut take);
        }
        crate::catalogue::unless_damaged(&snapshot)
    }

    /// The commonest values of one facet in the whole catalogue.
    pub fn facet_values(&self, list: List, size: usize) -> Result<Vec<FacetValue>> {
        self.with_snapshot(|snapshot| {
            let lexicon = snapshot.lexicon(list);
            let mut headings: Vec<_> = lexicon.from("").collect();
            headings.sort_by_key(|heading| std::cmp::Reverse(heading.records));
            Ok(headings
                .iter()
                .take(size)
                .map(|heading| FacetValue::new(list, heading.text(), heading.records))
                .collect())
        })
    }
}

/// The work of a record that patrons may see.
fn public_work(snapshot: &Snapshot, id: RecordId) -> Option<u64> {
    snapshot.segments().iter().find_map(|segment| {
        segment
            .documents_with_id(id)
            .find(|&document| segment.is_public(document))
            .map(|document| segment.work(document))
    })
}

fn documents(scored: &Scored) -> Vec<DocId> {
    scored.iter().map(|&(document, _)| document).collect()
}

/// The documents that are neither deleted nor for staff only.
fn public(segment: &Segment, mut documents: Vec<DocId>) -> Vec<DocId> {
    segment.keep_public(&mut documents);
    documents
}
