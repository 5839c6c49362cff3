//! The terms of an index around a given one, each with the count that a search for it gives.

use std::collections::BTreeSet;

use carrel_indexer::{EDGE, Heading, IndexField, Snapshot};
use carrel_record::bibliographic::headings::List;
use carrel_record::bibliographic::identifiers;
use carrel_record::text::fold;
use carrel_store::RecordFile;

use super::access::{Access, BODY, SUBJECT, TITLE};
use super::clause::{Clause, Wording};
use super::results::living;
use super::{Problem, ProtocolError};
use crate::criteria::{EVERY_WORD, Index};
use crate::tree::Edges;
use crate::{Catalogue, Result, browse};

/// Terms that only deleted or hidden records have are passed over, up to this many on each side.
const MOST_TRIED: usize = 20_000;
const BATCH: usize = 64;

/// The index and term at which a scan begins.
pub struct ScanStart {
    pub(super) access: Access,
    pub(super) text: String,
    pub(super) is_of_headings: bool,
}

/// One term of a scan.
pub struct Scanned {
    /// What to search for.
    pub term: String,
    /// For people to read.
    pub shown: String,
    /// How many records a search for it finds.
    pub records: usize,
}

impl Access {
    pub(super) fn scanned_fields(self) -> Option<&'static [IndexField]> {
        let Access::Find(index) = self else { return None };
        Some(match index {
            Index::Words(fields) | Index::Keys(fields, _) => fields,
            Index::Level(level) => std::slice::from_ref(&IndexField::LEVELS[usize::from(level - 1)]),
            Index::PersonalName => &[IndexField::PersonalName],
            Index::Author => &[IndexField::PersonalName, IndexField::CorporateName],
            Index::Any => EVERY_WORD,
            Index::Isbn => &[IndexField::Isbn],
            Index::Issn => &[IndexField::Issn],
            Index::CardNumber => &[IndexField::CardNumber],
            Index::Oclc => &[IndexField::Oclc],
            Index::Id => &[IndexField::ControlNumber],
            Index::Language => &[IndexField::Language],
            Index::Type => &[IndexField::Material],
            Index::CallNumber => &[IndexField::CallNumber],
            Index::Barcode | Index::Date | Index::Staff(_) => return None,
        })
    }

    pub(super) fn has_words(self) -> bool {
        use Index::*;
        matches!(self, Access::Either(_) | Access::Find(Words(_) | Level(_) | PersonalName | Author | Any))
    }
}

struct Scanner<'a> {
    catalogue: &'a Catalogue,
    snapshot: &'a Snapshot,
    start: &'a ScanStart,
    file: Option<RecordFile>,
}

impl Catalogue {
    /// Up to `count` terms, of which the starting point is to be at `position`, counted from 1. With 0, they
    /// start after it. Also returns the position that it has.
    pub fn scan(
        &self,
        start: &ScanStart,
        file: Option<RecordFile>,
        position: usize,
        count: usize,
    ) -> Result<(Vec<Scanned>, usize), ProtocolError> {
        self.with_snapshot(|snapshot| {
            let scanner = Scanner { catalogue: self, snapshot, start, file };
            let fields = start
                .access
                .scanned_fields()
                .ok_or_else(|| Problem::TERM_LIST.with("this index has no list"))?;
            let list = scanner.list()?;
            let side = |is_backward: bool, wanted: usize| match list {
                Some(list) => scanner.headings(list, is_backward, position == 0, wanted),
                None => scanner.words(fields, is_backward, position == 0, wanted),
            };
            let mut terms = side(true, position.saturating_sub(1).min(count))?;
            terms.reverse();
            let before = terms.len();
            terms.extend(side(false, count - before)?);
            Ok((terms, position.min(before + 1)))
        })
    }
}

impl Scanner<'_> {
    fn list(&self) -> Result<Option<List>, ProtocolError> {
        let list = match self.start.access {
            Access::Find(Index::CallNumber) if self.file != Some(RecordFile::Copy) => List::Shelf,
            access if !self.start.is_of_headings || !access.has_words() => return Ok(None),
            _ if self.file == Some(RecordFile::Copy) => {
                return Err(Problem::TERM_LIST.with("copy has lists of words only").into());
            }
            Access::Find(index) if index == TITLE => List::Title,
            Access::Find(index) if index == SUBJECT => List::Subject,
            Access::Find(index) if [Index::Author, Index::PersonalName, BODY].contains(&index) => {
                List::Author
            }
            _ => return Err(Problem::TERM_LIST.with("this index has a list of words only").into()),
        };
        Ok(Some(list))
    }

    /// `None` if no record that may be seen has it.
    fn counted(&self, term: &str, shown: &str, is_heading: bool) -> Result<Option<Scanned>> {
        let mut clause = Clause::plain(self.start.access, &term.replace('*', " "));
        if is_heading {
            (clause.wording, clause.edges) = (Wording::Phrase, Edges::BOTH);
        }
        let Ok(node) = clause.node() else { return Ok(None) };
        let node = self.catalogue.limited(node, self.file);
        let counts =
            self.snapshot.segments().iter().map(|segment| living(segment, &node).map(|found| found.len()));
        let records = counts.sum::<Result<usize>>()?;
        Ok((records > 0).then(|| Scanned { term: term.to_owned(), shown: shown.to_owned(), records }))
    }

    fn headings(
        &self,
        list: List,
        is_backward: bool,
        skips_start: bool,
        wanted: usize,
    ) -> Result<Vec<Scanned>> {
        let lexicon = self.snapshot.lexicon(list);
        let key = browse::typed_key(&lexicon, list, &self.start.text);
        let headings: Box<dyn Iterator<Item = Heading<'_>>> = match is_backward {
            true => Box::new(lexicon.before(&key)),
            false => Box::new(lexicon.from(&key).skip_while(|heading| skips_start && heading.key == key)),
        };
        let counted = |heading: Heading<'_>| {
            let text = heading.text();
            // A title whose article is not a known one is found only with it.
            let by_key = if list == List::Shelf { None } else { self.counted(&heading.key, &text, true)? };
            by_key.map_or_else(|| self.counted(&text, &text, true), |found| Ok(Some(found)))
        };
        headings.take(MOST_TRIED).filter_map(|heading| counted(heading).transpose()).take(wanted).collect()
    }

    fn words(
        &self,
        fields: &[IndexField],
        is_backward: bool,
        skips_start: bool,
        wanted: usize,
    ) -> Result<Vec<Scanned>> {
        let mut from = match self.start.access {
            access if access.has_words() => fold::key(&self.start.text),
            Access::Find(Index::Isbn) => {
                identifiers::isbn(&self.start.text).unwrap_or(identifiers::other_number(&self.start.text))
            }
            Access::Find(Index::Issn) => identifiers::other_number(&self.start.text),
            _ => self.start.text.trim().to_lowercase(),
        };
        let (mut found, mut includes_start) = (Vec::new(), !is_backward && !skips_start);
        for _ in 0..MOST_TRIED / BATCH {
            let batch = self.next_terms(fields, &from, is_backward, includes_start)?;
            for term in batch.iter().filter(|term| *term != EDGE && !term.ends_with('.')) {
                if found.len() == wanted {
                    return Ok(found);
                }
                found.extend(self.counted(term, term, false)?);
            }
            let Some(last) = batch.last() else { break };
            (from, includes_start) = (last.clone(), false);
        }
        Ok(found)
    }

    /// The nearest first.
    fn next_terms(
        &self,
        fields: &[IndexField],
        from: &str,
        is_backward: bool,
        includes_start: bool,
    ) -> Result<Vec<String>> {
        let mut terms = BTreeSet::new();
        for segment in self.snapshot.segments() {
            for &field in fields {
                let range = segment.field(field)?.terms().range();
                let range = match (is_backward, includes_start) {
                    (true, _) => range.lt(from).backward(),
                    (false, true) => range.ge(from),
                    (false, false) => range.gt(from),
                };
                let mut stream = range.into_stream()?;
                let own = std::iter::from_fn(|| {
                    stream.next().map(|(term, _)| String::from_utf8_lossy(term).into_owned())
                });
                terms.extend(own.take(BATCH));
            }
        }
        Ok(if is_backward {
            terms.into_iter().rev().take(BATCH).collect()
        } else {
            terms.into_iter().take(BATCH).collect()
        })
    }
}
