//! Makes the availability facet and its filter true of the shelves at this moment. The index knows only what is owned.

use std::cmp::Reverse;

use carrel_indexer::{EmptyShelves, Snapshot};
use carrel_record::bibliographic::headings::{IN_THE_LIBRARY, List};
use tantivy::DocId;

use super::{Facet, FacetValue};

const OUT: &str = "All copies out";

fn is(heading: &str, value: &str) -> bool {
    List::Availability.key(heading) == List::Availability.key(value)
}

/// What the index has for a filter's heading.
pub(super) fn indexed(list: List, heading: &str) -> &str {
    if list == List::Availability && is(heading, OUT) { IN_THE_LIBRARY } else { heading }
}

/// `None` for a filter that the shelves have no say in.
pub(super) fn wants_empty_shelf(list: List, heading: &str) -> Option<bool> {
    (list == List::Availability && is(indexed(list, heading), IN_THE_LIBRARY)).then(|| is(heading, OUT))
}

pub(super) fn recount(
    snapshot: &Snapshot,
    shelves: &EmptyShelves,
    matches: &[Vec<DocId>],
    facets: &mut [Facet],
) {
    let Some(facet) = facets.iter_mut().find(|facet| facet.list == List::Availability && shelves.any())
    else {
        return;
    };
    let (key, mut count) = (List::Availability.key(IN_THE_LIBRARY), 0);
    for (segment, documents) in snapshot.segments().iter().zip(matches) {
        let (id, headings) = (segment.ids(documents.len()), segment.list(List::Availability));
        let mut empty = documents.iter().filter(|&&document| shelves.has(id(document))).peekable();
        if let Some(owned) = empty.peek().and_then(|_| headings.find(&key)) {
            count += empty.filter(|&&document| headings.headings_of(document).any(|own| own == owned)).count()
                as u32;
        }
    }
    facet
        .values
        .iter_mut()
        .filter(|value| value.value == IN_THE_LIBRARY)
        .for_each(|value| value.count -= count);
    facet.values.push(FacetValue::new(List::Availability, OUT.to_owned(), count));
    facet.values.retain(|value| value.count > 0);
    facet.values.sort_by_key(|value| Reverse(value.count));
}
