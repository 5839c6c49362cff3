//! Sorts the matches, groups editions, and cuts out one page.

use carrel_indexer::{Place, Snapshot};
use carrel_record::headings::List;
use carrel_store::RecordId;
use rustc_hash::FxHashMap;

use super::{Scored, Search, Sort};

/// The number of hits, and those of the page, each with how many records it stands for.
pub(super) fn page(
    snapshot: &Snapshot,
    matches: &[Scored],
    search: &Search,
) -> (usize, Vec<(RecordId, usize)>) {
    let sort = if search.sort == Sort::Relevance && search.words.trim().is_empty() {
        Sort::Date
    } else {
        search.sort
    };
    let list = match sort {
        Sort::Title => Some(List::Title),
        Sort::Author => Some(List::Author),
        Sort::CallNumber => Some(List::Shelf),
        _ => None,
    };
    let filed = list.map(|list| (snapshot.lexicon(list), snapshot.lexicon(list).starting_with(list, "")));
    let mut hits: Vec<(u64, RecordId, usize)> = Vec::with_capacity(matches.iter().map(Vec::len).sum());
    let mut works: FxHashMap<u64, usize> = FxHashMap::default();
    works.reserve(if search.groups_editions { hits.capacity() } else { 0 });
    for (number, (segment, scored)) in snapshot.segments().iter().zip(matches).enumerate() {
        for &(document, score) in scored {
            let id = segment.id(document);
            // Smaller comes first. What a record lacks puts it last.
            let order = match (sort, &filed) {
                (_, Some((lexicon, places))) => lexicon
                    .places_of(number, document)
                    .find(|place| places.contains(place))
                    .unwrap_or(Place::MAX)
                    .into(),
                (Sort::Date, _) => u64::MAX - segment.years(document).0,
                (Sort::Oldest, _) => segment.years(document).0.wrapping_sub(1),
                (Sort::Newest, _) => u64::MAX - id,
                _ => ((1000.0 - f64::from(score)) * 1e6) as u64,
            };
            let place = if search.groups_editions {
                *works.entry(segment.work(document)).or_insert(hits.len())
            } else {
                hits.len()
            };
            match hits.get_mut(place) {
                Some(hit) => {
                    let (order, id) = (order, id).min((hit.0, hit.1));
                    *hit = (order, id, hit.2 + 1);
                }
                None => hits.push((order, id, 1)),
            }
        }
    }
    let (total, end) = (hits.len(), search.offset.saturating_add(search.limit));
    if end < total {
        hits.select_nth_unstable(end);
        hits.truncate(end);
    }
    hits.sort_unstable();
    (total, hits.into_iter().skip(search.offset).map(|(_, id, editions)| (id, editions)).collect())
}
