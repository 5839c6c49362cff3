//! The patron's search box: ranked, forgiving, with facets. It never searches the `copy` file.

mod availability;
mod facets;
mod interpret;
mod ordering;
mod reading;
mod recent;
mod scoring;
mod similar;
mod spelling;
mod table;

use carrel_indexer::Snapshot;
use carrel_record::headings::List;
use carrel_store::RecordId;
use serde::{Deserialize, Serialize};
use tantivy::DocId;
use utoipa::ToSchema;

use crate::catalogue::not_copy;
use crate::tree::{Node, Operator};
use crate::{Catalogue, Query, Result, run};
pub use facets::{Decade, Facet, FacetValue};
pub use recent::Recent;

#[derive(Default)]
pub struct Search {
    /// As typed. Without any, every record matches.
    pub words: String,
    /// Exact requests that the records must answer too.
    pub requests: Vec<Query>,
    /// Headings that they must have, all of them.
    pub filters: Vec<(List, String)>,
    pub years: Option<(u16, u16)>,
    /// Only the editions of this record's work.
    pub editions_of: Option<RecordId>,
    pub sort: Sort,
    /// Whether one hit stands for all editions of its work.
    pub groups_editions: bool,
    pub offset: usize,
    pub limit: usize,
    /// How many values of each facet to count; with 0, neither facets nor decades.
    pub facet_size: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Sort {
    /// Without words, as `date`.
    #[default]
    Relevance,
    /// The latest publication first.
    Date,
    Oldest,
    Title,
    Author,
    CallNumber,
    /// The latest addition to the catalogue first.
    Newest,
}

#[derive(Debug, Default)]
pub struct Results {
    pub total: usize,
    /// How many hits there are to page through: works if editions are grouped, or else records.
    pub hit_total: usize,
    /// Each with the number of matching records that it stands for.
    pub hits: Vec<(RecordId, usize)>,
    pub changes: Changes,
    pub facets: Vec<Facet>,
    pub decades: Vec<Decade>,
}

/// How the search differs from what was typed.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct Changes {
    /// The words that were searched for, when the typed ones found nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corrected: Option<String>,
    /// Typed words that were left out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ignored: Vec<String>,
    /// Established headings that a variant in the words led to.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub see: Vec<String>,
}

/// One segment's matching documents, in order, each with its score.
type Scored = Vec<(DocId, f32)>;

impl Catalogue {
    pub fn search(&self, search: &Search) -> Result<Results> {
        let snapshot = self.snapshot()?;
        let (mut matches, changes) = interpret::matches(&snapshot, self.store(), &search.words)?;
        narrow(&snapshot, search, work_of(&snapshot, search)?, &mut matches)?;
        let has_facets = search.facet_size > 0;
        let shelves = if has_facets || !search.filters.is_empty() {
            snapshot.empty_shelves(self.store())?
        } else {
            Default::default()
        };
        availability::narrow(&shelves, &search.filters, &mut matches);
        let (hit_total, hits) = ordering::page(&snapshot, &matches, search);
        let mut results = Results {
            total: matches.iter().map(Vec::len).sum(),
            hit_total,
            hits,
            changes,
            ..Results::default()
        };
        if has_facets {
            results.facets = facets::count(&snapshot, &matches, search.facet_size, &self.tallies);
            availability::recount(&snapshot, &shelves, &matches, &mut results.facets);
            results.decades = facets::decades(&snapshot, &matches);
        }
        Ok(results)
    }

    /// How many records are editions of this one's work, itself included.
    pub fn edition_count(&self, id: RecordId) -> Result<usize> {
        let snapshot = self.snapshot()?;
        let works = snapshot.shared_works();
        let size = |(segment, document): (usize, DocId)| {
            works.sizes[works.numbers[segment][document as usize] as usize]
        };
        Ok(public_document(&snapshot, id)?.map_or(0, size) as usize)
    }

    /// The commonest values of one facet in the whole catalogue.
    pub fn facet_values(&self, list: List, size: usize) -> Result<Vec<FacetValue>> {
        let snapshot = self.snapshot()?;
        let lexicon = snapshot.lexicon(list);
        let mut places: Vec<_> = lexicon.places_in(list).collect();
        places.sort_by_cached_key(|&place| std::cmp::Reverse(lexicon.count_and_key(place).0));
        let commonest = places.into_iter().take(size).map(|place| lexicon.heading(place));
        Ok(commonest.map(|heading| FacetValue::new(list, heading.text, heading.records)).collect())
    }
}

/// The work whose editions are wanted, if any are. It has none once its record is gone.
fn work_of(snapshot: &Snapshot, search: &Search) -> Result<Option<Option<u64>>> {
    let found = search.editions_of.map(|id| public_document(snapshot, id)).transpose()?;
    Ok(found.map(|found| found.map(|(segment, document)| snapshot.segments()[segment].work(document))))
}

fn narrow(
    snapshot: &Snapshot,
    search: &Search,
    work: Option<Option<u64>>,
    matches: &mut [Scored],
) -> Result<()> {
    let years = search.years.map(|(first, last)| Node::Years { first: first.max(1), last });
    let exact: Vec<Node> = search.requests.iter().map(|request| request.0.clone()).chain(years).collect();
    let exact = (!exact.is_empty()).then(|| Node::joined(Operator::And, exact));
    for (number, (segment, scored)) in snapshot.segments().iter().zip(matches).enumerate() {
        if let Some(node) = &exact {
            let kept = run::evaluate(segment, node, Some(&documents(scored)))?;
            let mut kept = kept.iter().peekable();
            scored.retain(|(document, _)| kept.next_if_eq(&document).is_some());
        }
        if let Some(work) = work {
            scored.retain(|&(document, _)| Some(segment.work(document)) == work);
        }
        for (list, heading) in &search.filters {
            if scored.is_empty() {
                break;
            }
            let lexicon = snapshot.lexicon(*list);
            let wanted = lexicon.exactly(*list, &list.key(availability::indexed(*list, heading)));
            scored.retain(|&(document, _)| {
                lexicon.places_of(number, document).any(|place| wanted.contains(&place))
            });
        }
    }
    Ok(())
}

/// With the number of its segment.
fn public_document(snapshot: &Snapshot, id: RecordId) -> Result<Option<(usize, DocId)>> {
    for (number, segment) in snapshot.segments().iter().enumerate() {
        if let Some(&document) = public(segment, segment.documents_with_id(id)?)?.first() {
            return Ok(Some((number, document)));
        }
    }
    Ok(None)
}

fn documents(scored: &Scored) -> Vec<DocId> {
    scored.iter().map(|&(document, _)| document).collect()
}

/// The documents that are neither deleted nor of the `copy` file.
fn public(segment: &carrel_indexer::Segment, mut documents: Vec<DocId>) -> Result<Vec<DocId>> {
    segment.drop_deleted(&mut documents);
    let copies = run::evaluate(segment, &not_copy().1, Some(&documents))?;
    Ok(if copies.is_empty() { documents } else { run::difference(&documents, &copies) })
}
