//! Runs a query tree on the index, a segment at a time.
//!
//! A result is a sorted list of document numbers. Each operand of AND and NOT is evaluated only
//! within what the operands before it left, so a common word costs little beside a rare one.

mod documents;
mod names;
mod postings;
pub(crate) mod stack;

use std::collections::BinaryHeap;

use carrel_indexer::{EDGE, IndexField, Segment, Snapshot};
use carrel_store::{RecordId, supervision};
use tantivy::DocId;

use crate::Result;
use crate::tree::{Edges, Node, Operator, Pattern, Spellings};
pub(crate) use documents::{BitSet, Candidates, difference, intersection, retain_among, union};
pub(crate) use postings::{Occurrence, SKIP_RATIO, Terms, document_of};

/// The documents among which to look, or `None` for all.
type Within<'a> = Option<&'a [DocId]>;

/// The number of records that match, and the ids of the first `limit` in card-number order.
pub(crate) fn count_and_first(
    snapshot: &Snapshot,
    limit: usize,
    matching: impl Fn(&Segment) -> Result<Vec<DocId>>,
) -> Result<(usize, Vec<RecordId>)> {
    let mut total = 0;
    let mut first: BinaryHeap<(u64, RecordId)> = BinaryHeap::new();
    let mut cutoff = u64::MAX;
    for segment in snapshot.segments() {
        let mut documents = matching(segment)?;
        segment.drop_deleted(&mut documents);
        total += documents.len();
        let card_order = segment.card_orders(if limit > 0 { documents.len() } else { 0 });
        for &document in documents.iter().take_while(|_| limit > 0) {
            let order = card_order(document);
            if order <= cutoff {
                first.push((order, segment.id(document)));
                if first.len() > limit {
                    cutoff = first.pop().map_or(cutoff, |(order, _)| order);
                }
            }
        }
    }
    Ok((total, first.into_sorted_vec().into_iter().map(|(_, id)| id).collect()))
}

pub(crate) fn evaluate(segment: &Segment, node: &Node, within: Within<'_>) -> Result<Vec<DocId>> {
    supervision::check()?;
    match node {
        Node::Chain(links) => chain(segment, &links.iter().collect::<Vec<_>>(), within),
        Node::Phrase { fields, words } => phrase(segment, fields, words, within),
        Node::Name(name) => names::find(segment, name, within),
        Node::Years { first, last } => {
            let years = segment.years(within.map_or(usize::MAX, <[DocId]>::len));
            Ok(those_that(segment, within, |document| {
                let (earliest, latest) = years(document);
                earliest <= *last && latest >= *first
            }))
        }
        Node::Anchored { field, words, edges } => phrase_in(segment, *field, words, *edges, within),
        Node::TitleHash(hashes) => {
            Ok(in_order(hashes.iter().flat_map(|&hash| segment.documents_with_title(hash)), within))
        }
        Node::Ids(ids) => {
            let id = segment.ids(within.map_or(usize::MAX, <[DocId]>::len));
            Ok(those_that(segment, within, |document| ids.binary_search(&id(document)).is_ok()))
        }
        Node::All => Ok(those_that(segment, within, |_| true)),
        Node::Id(id) => Ok(in_order(segment.documents_with_id(*id), within)),
    }
}

fn in_order(documents: impl Iterator<Item = DocId>, within: Within<'_>) -> Vec<DocId> {
    let is_within = |document: &DocId| within.is_none_or(|within| within.binary_search(document).is_ok());
    let mut documents: Vec<DocId> = documents.filter(is_within).collect();
    documents.sort_unstable();
    documents.dedup();
    documents
}

fn those_that(segment: &Segment, within: Within<'_>, fits: impl Fn(DocId) -> bool) -> Vec<DocId> {
    match within {
        Some(within) => within.iter().copied().filter(|&document| fits(document)).collect(),
        None => (0..segment.document_limit()).filter(|&document| fits(document)).collect(),
    }
}

/// No operand is skipped when the result is already empty: one past a limit must still be refused.
pub(crate) fn chain(
    segment: &Segment,
    links: &[&(Operator, Node)],
    within: Within<'_>,
) -> Result<Vec<DocId>> {
    let leading = links.iter().skip(1).take_while(|(operator, _)| *operator == Operator::And).count();
    let Some((conjunction, rest)) = links.split_at_checked(leading + 1) else { return Ok(Vec::new()) };
    let mut operands: Vec<&Node> = conjunction.iter().map(|(_, node)| node).collect();
    if leading > 0 {
        operands.sort_by_cached_key(|node| estimate(segment, node));
    }
    let mut documents = evaluate(segment, operands[0], within)?;
    for node in &operands[1..] {
        documents = evaluate(segment, node, Some(&documents))?;
    }
    refine(segment, documents, rest.iter().copied(), within)
}

pub(crate) fn refine<'a>(
    segment: &Segment,
    mut documents: Vec<DocId>,
    links: impl IntoIterator<Item = &'a (Operator, Node)>,
    within: Within<'_>,
) -> Result<Vec<DocId>> {
    for (operator, node) in links {
        documents = match operator {
            Operator::And => evaluate(segment, node, Some(&documents))?,
            Operator::Or => documents::union(documents, evaluate(segment, node, within)?),
            Operator::Not => documents::difference(&documents, &evaluate(segment, node, Some(&documents))?),
        };
    }
    Ok(documents)
}

/// Roughly how many documents a node matches, where that is cheap to know.
pub(crate) fn estimate(segment: &Segment, node: &Node) -> u64 {
    match node {
        Node::Chain(links) if links.iter().skip(1).all(|(operator, _)| *operator == Operator::And) => {
            links.iter().map(|(_, node)| estimate(segment, node)).min().unwrap_or(0)
        }
        Node::Chain(links) => links.iter().map(|(_, node)| estimate(segment, node)).sum(),
        Node::Phrase { fields, words } => {
            words.iter().map(|word| postings::estimate(segment, fields, word)).min().unwrap_or(0)
        }
        Node::Name(name) => {
            let words = name
                .words
                .iter()
                .map(|word| postings::estimate(segment, &[IndexField::PersonalName], &word.spellings));
            words.min().unwrap_or(0)
        }
        Node::Anchored { field, words, .. } => {
            words.iter().map(|word| postings::estimate(segment, &[*field], word)).min().unwrap_or(0)
        }
        // These look at every document that is left, and so come last.
        Node::Years { .. } | Node::Ids(_) | Node::All => segment.document_limit().into(),
        Node::TitleHash(_) | Node::Id(_) => 1,
    }
}

fn phrase(
    segment: &Segment,
    fields: &[IndexField],
    words: &[Spellings],
    within: Within<'_>,
) -> Result<Vec<DocId>> {
    if let [word] = words {
        return Terms::matching(segment, fields, word)?.documents(within);
    }
    fields.iter().try_fold(Vec::new(), |found, &field| {
        Ok(documents::union(found, phrase_in(segment, field, words, Edges::default(), within)?))
    })
}

fn phrase_in(
    segment: &Segment,
    field: IndexField,
    words: &[Spellings],
    edges: Edges,
    within: Within<'_>,
) -> Result<Vec<DocId>> {
    let terms =
        words.iter().map(|word| Terms::matching(segment, &[field], word)).collect::<Result<Vec<_>>>()?;
    let Some((first, others)) = terms.split_first() else { return Ok(Vec::new()) };
    let mut ends = first.occurrences(&postings::documents_with_all(&terms, within)?)?;
    let holders = |ends: &[Occurrence]| {
        let mut holders: Vec<DocId> = ends.iter().map(|&end| postings::document_of(end)).collect();
        holders.dedup();
        holders
    };
    let edge = || Terms::matching(segment, &[field], &vec![Pattern::Exact(EDGE.to_owned())]);
    if edges.starts {
        let edges = edge()?.occurrences(&holders(&ends))?;
        ends.retain(|&start| start as u32 == 0 || edges.binary_search(&(start - 1)).is_ok());
    }
    for word in others.iter().chain(&edges.ends.then(edge).transpose()?) {
        ends.iter_mut().for_each(|end| *end += 1);
        ends = documents::intersection(&ends, &word.occurrences(&holders(&ends))?);
    }
    Ok(holders(&ends))
}
