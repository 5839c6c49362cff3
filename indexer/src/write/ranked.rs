//! Makes the `Ranked` field from the inverted fields, so that no text is split into words twice.

use std::io;
use std::ops::Range;

use carrel_config::Profile;
use carrel_record::text::stem::Language;
use carrel_record::text::{fold, names};
use tantivy::DocId;

use super::occurrences::Occurrences;
use super::postings::{Inverted, PostingsFiles};
use crate::mapping::impact::{Tally, Zone, ranked_term};
use crate::mapping::schema::{Terms, named_field};
use crate::tables::term_filter::FilterKey;
use crate::{EDGE, FieldMask, IndexField, varint};

/// With its stem beside it, a longer word could pass tantivy's limit on terms.
const LONGEST_WORD: usize = 1_000;

/// Terms and their postings, in the order of their words.
#[derive(Default)]
struct Lists {
    /// Each term, then its postings as varints: a gap between documents, and an impact.
    bytes: Vec<u8>,
    spans: Vec<(Range<usize>, usize)>,
}

/// Adds up one word's occurrences by document.
struct Merger<'a> {
    zones: &'a [(Zone, &'a Inverted)],
    /// By document, with its occurrences that `Title` and `Note` repeat. All are empty between words.
    tallies: Vec<(Tally, [u16; 2])>,
    documents: Vec<DocId>,
    gaps: Vec<u32>,
}

/// `inverted` is by slot, and `languages` by document. Returns the stems, for the filter of terms.
pub(super) fn write(
    profile: &'static Profile,
    inverted: &[Inverted],
    languages: &[[Language; 2]],
    files: &PostingsFiles,
) -> io::Result<Vec<FilterKey>> {
    let with_field = |zone: Zone| profile.slot_of(zone.field).map(|slot| (zone, &inverted[slot]));
    let zones: Vec<(Zone, &Inverted)> = Zone::all(profile).into_iter().filter_map(with_field).collect();
    let mut merger = Merger {
        zones: &zones,
        tallies: vec![Default::default(); languages.len()],
        documents: Vec::new(),
        gaps: Vec::new(),
    };
    let (mut lists, mut postings) = (Lists::default(), Vec::new());
    let (mut entries, mut own): (Vec<_>, _) =
        (zones.iter().map(|(_, field)| &field.entries[..]).collect(), Vec::new());
    while let Some(least) =
        entries.iter().filter_map(|entries| entries.first()).min_by_key(|entry| entry.order())
    {
        own.clear();
        own.extend(entries.iter_mut().zip(&zones).map(|(entries, (_, field))| {
            let entry = entries.first().filter(|entry| entry.order() == least.order())?;
            *entries = &entries[1..];
            Some(&field.terms[entry.number as usize])
        }));
        let mut buffer = Default::default();
        let word = std::str::from_utf8(least.term(&mut buffer)).unwrap_or(EDGE);
        if word == EDGE || word.len() > LONGEST_WORD || names::is_initial(word.as_bytes()) {
            continue;
        }
        let mut word_languages = [None; 32];
        merger.merge(word, &own, |document, tally| {
            let language = language_of(tally.fields, languages[document as usize]);
            let language = *word_languages[usize::from(language.number())]
                .get_or_insert_with(|| language.for_word(word));
            postings.push((language, document, tally.impact().0));
        });
        // Stable, so each language's documents stay in order.
        postings.sort_by_key(|&(language, ..)| language);
        postings.chunk_by(|one, next| one.0 == next.0).for_each(|own| lists.push(word, own));
        postings.clear();
    }
    lists.write(files)
}

/// A name has no other forms: Adams is not Adam.
fn language_of(fields: FieldMask, [of_item, of_cataloguing]: [Language; 2]) -> Language {
    if fields.intersects(FieldMask::TITLES) {
        of_item
    } else if fields.intersects(FieldMask::PERSONAL_NAME) {
        Language::NONE
    } else {
        of_cataloguing
    }
}

impl Merger<'_> {
    /// Gives the word's documents in order.
    fn merge(&mut self, word: &str, own: &[Option<&Occurrences>], mut take: impl FnMut(DocId, Tally)) {
        // Backwards, so that the main title and subtitle come before `Title`, which holds them too. So it is with
        // the profile's keyword indexes and `Note`.
        for ((zone, inverted), occurrences) in self.zones.iter().zip(own).rev() {
            let (field, is_added) = (zone.field, matches!(zone.field, IndexField::Plain(_)));
            let is_main = matches!(field, IndexField::MainTitle | IndexField::Subtitle);
            let is_name = matches!(field, IndexField::MainAuthor | IndexField::PersonalName);
            let is_wanted = is_main || is_name || field == IndexField::Title || !fold::is_stop_word(word);
            let Some(occurrences) = occurrences.filter(|_| is_wanted) else { continue };
            let lengths = &inverted.lengths;
            occurrences.each(&mut self.gaps, |document, gaps| {
                let (tally, [in_main, in_added]) = &mut self.tallies[document as usize];
                if tally.fields == FieldMask::NONE {
                    self.documents.push(document);
                }
                let count = gaps.len().min(u16::MAX.into()) as u16;
                *in_main = in_main.saturating_add(count * u16::from(is_main));
                *in_added = in_added.saturating_add(count * u16::from(is_added));
                let repeated = *in_main * u16::from(field == IndexField::Title)
                    + *in_added * u16::from(field == IndexField::Note);
                tally.add(zone, count.saturating_sub(repeated).into(), lengths[document as usize]);
            });
        }
        if self.documents.len() > self.tallies.len() / 32 {
            // For a common word, one pass over all documents is quicker than sorting its own.
            self.documents.clear();
            let tallies = (0..).zip(&self.tallies);
            self.documents.extend(
                tallies
                    .filter(|(_, (tally, _))| tally.fields != FieldMask::NONE)
                    .map(|(document, _)| document),
            );
        } else {
            // This sort merges the runs that are in order already.
            self.documents.sort();
        }
        for document in self.documents.drain(..) {
            take(document, std::mem::take(&mut self.tallies[document as usize]).0);
        }
    }
}

impl Lists {
    /// The postings are all of one language.
    fn push(&mut self, word: &str, postings: &[(Language, DocId, u32)]) {
        let (start, mut last) = (self.bytes.len(), 0);
        ranked_term::push(word, postings[0].0, &mut self.bytes);
        let term = start..self.bytes.len();
        for &(_, document, impact) in postings {
            for number in [document - std::mem::replace(&mut last, document), impact] {
                varint::write(number.into(), |byte| self.bytes.push(byte));
            }
        }
        self.spans.push((term, self.bytes.len()));
    }

    fn write(self, files: &PostingsFiles) -> io::Result<Vec<FilterKey>> {
        let Lists { bytes, mut spans } = self;
        if spans.is_empty() {
            return Ok(Vec::new());
        }
        // Stems are nearly in the order of their words, which this sort makes use of.
        spans.sort_by_key(|(term, _)| &bytes[term.clone()]);
        let field = named_field(IndexField::Ranked);
        let stem = |(term, _): &(Range<usize>, usize)| ranked_term::stem(&bytes[term.clone()]);
        let mut stems: Vec<FilterKey> =
            spans.iter().map(|span| FilterKey::of(field.field_id() as usize, stem(span))).collect();
        stems.dedup();
        files.write(field, Terms::Impacts.detail(), 0, |serializer| {
            for (term, end) in spans {
                serializer.new_term(&bytes[term.clone()], 0, true)?;
                let (mut numbers, mut document) = (varint::all(&bytes[term.end..end]), 0);
                while let (Some(gap), Some(impact)) = (numbers.next(), numbers.next()) {
                    document += gap as DocId;
                    serializer.write_doc(document, impact as u32, &[]);
                }
                serializer.close_term()?;
            }
            Ok(())
        })?;
        Ok(stems)
    }
}
