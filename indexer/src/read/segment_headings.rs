//! One segment's headings of one column, folded and sorted.
//!
//! Loading only stores each heading's text. Folding and ordering are done here, on first use, once
//! for each distinct heading of a segment, and kept for as long as the segment lives.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use carrel_record::bibliographic::headings::List;
use carrel_store::RecordId;

use crate::Segment;
use crate::mapping::schema::{HeadingColumn, list_of_letter};
use crate::read::rows::Runs;

pub(crate) type Cache = Arc<OnceLock<Arc<SegmentHeadings>>>;

/// Headings are numbered in the order of their lists and keys.
pub(crate) struct SegmentHeadings {
    texts: String,
    headings: Vec<Heading>,
    /// One heading for each key that a document has, in the order of its fields.
    pub(crate) of_documents: Runs<u32>,
    /// With the number of living documents that it is true of.
    census: Mutex<Option<(u32, Arc<[Use]>)>>,
}

/// In `texts`, the text to show follows the key.
struct Heading {
    list: List,
    is_repeat: bool,
    start: u32,
    key_length: u32,
    shown_length: u32,
}

/// How the living documents use one heading.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    pub records: u32,
    pub first_record: RecordId,
}

impl Heading {
    fn filed_as<'a>(&self, texts: &'a str) -> (List, &'a str) {
        (self.list, &texts[self.start as usize..][..self.key_length as usize])
    }
}

impl SegmentHeadings {
    pub(crate) fn of(segment: &Segment, column: HeadingColumn) -> Arc<SegmentHeadings> {
        Arc::clone(segment.headings(column).get_or_init(|| Arc::new(SegmentHeadings::read(segment, column))))
    }

    fn read(segment: &Segment, column: HeadingColumn) -> SegmentHeadings {
        let column = segment.heading_column(column);
        let (values, mut texts, mut found) = (column.as_ref(), String::new(), Vec::new());
        let mut stream = values.and_then(|values| values.dictionary().stream().ok());
        while let Some(stream) = stream.as_mut().and_then(|stream| stream.advance().then_some(stream)) {
            let [letter, text @ ..] = stream.key() else { continue };
            let Some(list) = list_of_letter(segment.profile, *letter) else {
                continue;
            };
            let text = String::from_utf8_lossy(text);
            let (key, shown, start) = (list.key(&text), list.shown(&text), texts.len() as u32);
            if !key.is_empty() {
                texts.extend([key.as_str(), &shown]);
                let heading = Heading {
                    list,
                    is_repeat: letter.is_ascii_uppercase(),
                    start,
                    key_length: key.len() as u32,
                    shown_length: shown.len() as u32,
                };
                found.push((heading, stream.term_ord() as usize));
            }
        }
        texts.shrink_to_fit();
        found.sort_by_key(|(heading, _)| heading.filed_as(&texts));
        // By its number in the column: a heading's own number, and that of the first with its key.
        let (mut numbers, mut next) = (vec![None; values.map_or(0, |values| values.num_terms())], 0_u32);
        for alike in found.chunk_by(|(one, _), (other, _)| one.filed_as(&texts) == other.filed_as(&texts)) {
            (next..).zip(alike).for_each(|(own, &(_, in_column))| numbers[in_column] = Some((own, next)));
            next += alike.len() as u32;
        }
        let mut keys = Vec::new();
        let of_documents = Runs::new(segment.document_limit(), |document, own| {
            keys.clear();
            let in_column = values.iter().flat_map(|values| values.term_ords(document));
            for (heading, key) in in_column.filter_map(|number| numbers[number as usize]) {
                if !keys.contains(&key) {
                    keys.push(key);
                    own.push(heading);
                }
            }
        });
        let mut headings: Vec<Heading> = found.into_iter().map(|(heading, _)| heading).collect();
        headings.shrink_to_fit();
        SegmentHeadings { texts, headings, of_documents, census: Mutex::default() }
    }

    pub(crate) fn count(&self) -> u32 {
        self.headings.len() as u32
    }

    pub(crate) fn filed_as(&self, heading: u32) -> (List, &str) {
        self.headings[heading as usize].filed_as(&self.texts)
    }

    /// Whether it only repeats another heading of its records in a second script.
    pub(crate) fn is_repeat(&self, heading: u32) -> bool {
        self.headings[heading as usize].is_repeat
    }

    pub(crate) fn shown(&self, heading: u32) -> &str {
        let Heading { start, key_length, shown_length, .. } = self.headings[heading as usize];
        &self.texts[(start + key_length) as usize..][..shown_length as usize]
    }

    /// By heading. It is counted again only when the segment has lost documents.
    pub(crate) fn census(&self, segment: &Segment) -> Arc<[Use]> {
        let mut known = self.census.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, census)) = known.as_ref().filter(|&&(living, _)| living == segment.living_count()) {
            return Arc::clone(census);
        }
        let mut census = vec![Use { records: 0, first_record: RecordId::MAX }; self.headings.len()];
        for document in segment.living() {
            let id = segment.id(document);
            for &heading in self.of_documents.of(document) {
                let Use { records, first_record } = &mut census[heading as usize];
                (*records, *first_record) = (*records + 1, id.min(*first_record));
            }
        }
        Arc::clone(&known.insert((segment.living_count(), census.into())).1)
    }
}
