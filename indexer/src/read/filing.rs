//! The headings of several segments in one order. After a write, only the new segments' are compared.

use std::sync::Arc;

use carrel_record::bibliographic::headings::List;

use crate::read::segment_headings::SegmentHeadings;

#[derive(Default)]
pub(crate) struct Filing {
    pub segments: Vec<Arc<SegmentHeadings>>,
    /// Those that only deleted documents have are here too.
    pub order: Vec<Filed>,
}

#[derive(Clone, Copy)]
pub(crate) struct Filed {
    pub segment: u16,
    pub heading: u32,
    /// Whether its key differs from the one before.
    pub(crate) starts_key: bool,
}

impl Filing {
    pub(crate) fn of(segments: Vec<Arc<SegmentHeadings>>, earlier: &Filing) -> Filing {
        let number_now =
            |old: &Arc<_>| segments.iter().position(|new| Arc::ptr_eq(old, new)).map(|number| number as u16);
        let numbers: Vec<Option<u16>> = earlier.segments.iter().map(number_now).collect();
        let (mut order, mut starts_key) = (Vec::with_capacity(earlier.order.len()), false);
        for filed in &earlier.order {
            starts_key |= filed.starts_key;
            if let Some(segment) = numbers[usize::from(filed.segment)] {
                order.push(Filed {
                    segment,
                    heading: filed.heading,
                    starts_key: std::mem::take(&mut starts_key),
                });
            }
        }
        let mut new: Vec<u16> =
            (0..segments.len() as u16).filter(|&number| !numbers.contains(&Some(number))).collect();
        // Each is merged into all before it, which is quickest if the small ones come first.
        new.sort_by_key(|&number| segments[usize::from(number)].count());
        let mut filing = Filing { segments, order };
        new.into_iter().for_each(|segment| filing.add(segment));
        filing
    }

    pub(crate) fn filed_as(&self, filed: &Filed) -> (List, &str) {
        self.segments[usize::from(filed.segment)].filed_as(filed.heading)
    }

    fn add(&mut self, segment: u16) {
        let (own, mut rest) = (&self.segments[usize::from(segment)], &self.order[..]);
        let mut merged = Vec::with_capacity(rest.len() + own.count() as usize);
        for heading in 0..own.count() {
            let key = own.filed_as(heading);
            let is_before = |filed: &Filed| self.filed_as(filed) <= key;
            // Steps that double suit a large segment as well as a small one.
            let mut reach = 1;
            while rest.get(reach - 1).is_some_and(is_before) {
                reach *= 2;
            }
            let end = reach / 2 + rest[reach / 2..rest.len().min(reach - 1)].partition_point(is_before);
            merged.extend_from_slice(&rest[..end]);
            rest = &rest[end..];
            let starts_key = merged.last().is_none_or(|last| self.filed_as(last) != key);
            merged.push(Filed { segment, heading, starts_key });
        }
        merged.extend_from_slice(rest);
        self.order = merged;
    }
}
