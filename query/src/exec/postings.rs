//! Finds the index terms that a word stands for, and reads their postings.

use carrel_indexer::{IndexField, Segment};
use carrel_record::text::fold::ANY_LETTER;
use carrel_record::text::names;
use carrel_store::supervision;
use tantivy::postings::{BlockSegmentPostings, Postings, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, InvertedIndexReader, TERMINATED};

use super::Within;
use super::documents::{BitSet, Candidates};
use crate::tree::{Pattern, Spellings};
use crate::{Mistake, Result};

/// How many terms of one field of one segment a truncated word may stand for.
const MAX_EXPANSION: usize = 100_000;
/// A scan of the dictionary looks at its deadline after each so many terms.
const TERMS_BETWEEN_CHECKS: usize = 4_096;
/// Skipping through a list pays when it is this many times longer than the candidates.
pub(crate) const SKIP_RATIO: usize = 16;

/// A document in the high half and a position in the low, so that these sort by both.
pub(crate) type Occurrence = u64;

pub(crate) fn document_of(occurrence: Occurrence) -> DocId {
    (occurrence >> 32) as DocId
}

/// The terms that one word of a query matches.
#[derive(Clone)]
pub(crate) struct Terms<'a> {
    lists: Vec<(&'a InvertedIndexReader, TermInfo)>,
    document_limit: DocId,
}

/// A truncated word is not expanded for this, and so is taken for a common one.
pub(super) fn estimate(segment: &Segment, fields: &[IndexField], spellings: &Spellings) -> u64 {
    let count = |field: IndexField, pattern: &Pattern| match pattern {
        Pattern::Exact(text) => segment.term(field, text).ok().flatten().map_or(0, |term| term.doc_freq),
        Pattern::Truncated { .. } | Pattern::Between(..) => segment.document_limit() / 8,
    };
    fields
        .iter()
        .flat_map(|&field| spellings.iter().map(move |pattern| u64::from(count(field, pattern))))
        .sum()
}

pub(super) fn documents_with_all(words: &[Terms<'_>], within: Within<'_>) -> Result<Vec<DocId>> {
    let mut rarest_first: Vec<&Terms<'_>> = words.iter().collect();
    rarest_first.sort_by_key(|terms| terms.frequency());
    let mut documents: Option<Vec<DocId>> = None;
    for terms in rarest_first {
        documents = Some(terms.documents(documents.as_deref().or(within))?);
    }
    Ok(documents.unwrap_or_default())
}

impl<'a> Terms<'a> {
    pub(crate) fn matching(
        segment: &'a Segment,
        fields: &[IndexField],
        spellings: &Spellings,
    ) -> Result<Terms<'a>> {
        let mut lists = Vec::new();
        for &field in fields {
            for pattern in spellings {
                if matches!(pattern, Pattern::Exact(text) if !segment.may_have(field, text)) {
                    continue;
                }
                let reader = segment.field(field)?;
                match pattern {
                    Pattern::Exact(text) => {
                        lists.extend(reader.terms().get(text)?.map(|term| (reader, term)))
                    }
                    Pattern::Between(first, last) => {
                        let mut terms = reader.terms().range().ge(first).le(last).into_stream()?;
                        while terms.advance() {
                            lists.push((reader, terms.value().clone()));
                        }
                    }
                    Pattern::Truncated { text, at } => {
                        lists
                            .extend(expand(reader, field, text, *at)?.into_iter().map(|term| (reader, term)));
                    }
                }
            }
        }
        Ok(Terms { lists, document_limit: segment.document_limit() })
    }

    pub(crate) fn frequency(&self) -> usize {
        self.lists.iter().map(|(_, term)| term.doc_freq as usize).sum()
    }

    /// As `frequency`, for what shows in an answer. `segment` is the one that they were found in.
    pub(crate) fn records(&self, segment: &Segment) -> usize {
        self.lists.iter().map(|(reader, term)| segment.records_with(reader, term) as usize).sum()
    }

    pub(crate) fn documents(&self, within: Within<'_>) -> Result<Vec<DocId>> {
        if self.lists.is_empty() || within.is_some_and(<[DocId]>::is_empty) {
            return Ok(Vec::new());
        }
        if let ([(reader, term)], None) = (&self.lists[..], within) {
            let mut documents = Vec::with_capacity(term.doc_freq as usize);
            let mut postings = reader.read_block_postings_from_terminfo(term, IndexRecordOption::Basic)?;
            each_block(&mut postings, |block| documents.extend_from_slice(block));
            return Ok(documents);
        }
        let mut found = BitSet::below(self.document_limit);
        for (reader, term) in &self.lists {
            supervision::check()?;
            let mut postings = reader.read_block_postings_from_terminfo(term, IndexRecordOption::Basic)?;
            let Some(few) = within.filter(|few| few.len() * SKIP_RATIO < term.doc_freq as usize) else {
                each_block(&mut postings, |block| found.insert_all(block));
                continue;
            };
            for &document in few {
                let place = postings.seek(document);
                if postings.doc(place) == document {
                    found.insert(document);
                }
            }
        }
        Ok(match within {
            Some(within) => found.among(within),
            None => found.to_list(),
        })
    }

    /// Gives the place in `candidates` of each that has one of the terms.
    pub(crate) fn each_among(&self, candidates: &Candidates<'_>, mut take: impl FnMut(usize)) -> Result<()> {
        for (reader, term) in &self.lists {
            supervision::check()?;
            let mut postings = reader.read_block_postings_from_terminfo(term, IndexRecordOption::Basic)?;
            if candidates.documents.len() * SKIP_RATIO >= term.doc_freq as usize {
                each_block(&mut postings, |block| {
                    block.iter().filter_map(|&document| candidates.place_of(document)).for_each(&mut take)
                });
                continue;
            }
            for (place, &document) in candidates.documents.iter().enumerate() {
                let in_block = postings.seek(document);
                if postings.doc(in_block) == document {
                    take(place);
                }
            }
        }
        Ok(())
    }

    /// Every place of these terms in the candidates, sorted.
    pub(crate) fn occurrences(&self, candidates: &[DocId]) -> Result<Vec<Occurrence>> {
        let mut occurrences = Vec::new();
        let mut positions = Vec::new();
        for (reader, term) in self.lists.iter().filter(|_| !candidates.is_empty()) {
            supervision::check()?;
            let mut postings =
                reader.read_postings_from_terminfo(term, IndexRecordOption::WithFreqsAndPositions)?;
            let mut rest = candidates;
            while let [document, later @ ..] = rest {
                let reached =
                    if postings.doc() < *document { postings.seek(*document) } else { postings.doc() };
                if reached == TERMINATED {
                    break;
                }
                if reached > *document {
                    rest = &later[later.partition_point(|&candidate| candidate < reached)..];
                    continue;
                }
                postings.positions(&mut positions);
                occurrences
                    .extend(positions.iter().map(|&position| u64::from(reached) << 32 | u64::from(position)));
                rest = later;
            }
        }
        if self.lists.len() > 1 {
            occurrences.sort_unstable();
        }
        occurrences.dedup();
        Ok(occurrences)
    }
}

fn each_block(postings: &mut BlockSegmentPostings, mut take: impl FnMut(&[DocId])) {
    while postings.block_len() > 0 {
        take(postings.docs());
        postings.advance();
    }
}

fn expand(
    reader: &InvertedIndexReader,
    field: IndexField,
    pattern: &str,
    at: usize,
) -> Result<Vec<TermInfo>> {
    let parts: Vec<&[u8]> = pattern.as_bytes().split(|&byte| byte == b'*').collect();
    let start = pattern.split(['*', ANY_LETTER]).next().unwrap_or_default().as_bytes();
    let letters: Option<Vec<char>> = pattern.contains(ANY_LETTER).then(|| pattern.chars().collect());
    // No UTF-8 text has the byte 0xFF, so this bounds all terms that start so.
    let mut terms = reader.terms().range().ge(start).lt([start, &[0xFF]].concat()).into_stream()?;
    let (mut found, mut seen) = (Vec::new(), 0);
    while let Some((text, term)) = terms.next() {
        if seen % TERMS_BETWEEN_CHECKS == 0 {
            supervision::check()?;
        }
        seen += 1;
        let is_match = match &letters {
            Some(letters) => fits_by_letter(&String::from_utf8_lossy(text), letters),
            None => fits(&text[start.len()..], &parts[1..]),
        };
        if !is_match || (field == IndexField::PersonalName && names::is_initial(text)) {
            continue;
        }
        if found.len() == MAX_EXPANSION {
            let message = format!("{pattern} stands for more than 100,000 different words");
            return Err(Mistake::new(at, message, "Give more letters.").into());
        }
        found.push(term.clone());
    }
    Ok(found)
}

/// Whether the parts stand in `text` in this order, the last at its end.
fn fits(text: &[u8], parts: &[&[u8]]) -> bool {
    let Some((last, middle)) = parts.split_last() else { return true };
    let after =
        |rest: &'_ [u8], part: &[u8]| memchr::memmem::find(rest, part).map(|start| start + part.len());
    text.strip_suffix(*last).is_some_and(|rest| {
        middle.iter().try_fold(0, |done, part| Some(done + after(&rest[done..], part)?)).is_some()
    })
}

/// Slower than `fits`, but it knows the mask of one letter too.
fn fits_by_letter(text: &str, pattern: &[char]) -> bool {
    // For each start of the pattern, whether it fits the text so far.
    let mut reached: Vec<bool> =
        (0..=pattern.len()).map(|end| pattern[..end].iter().all(|&sign| sign == '*')).collect();
    for letter in text.chars() {
        let mut before = std::mem::take(&mut reached[0]);
        for (place, &sign) in pattern.iter().enumerate() {
            let now = match sign {
                '*' => reached[place] || reached[place + 1],
                _ => before && (sign == letter || sign == ANY_LETTER),
            };
            before = std::mem::replace(&mut reached[place + 1], now);
        }
    }
    reached[pattern.len()]
}
