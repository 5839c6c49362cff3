//! Finds the records that have a reading's words, and scores each as the book that was meant.

use std::ops::Range;

use carrel_indexer::IndexField::{self, *};
use carrel_indexer::{Segment, Snapshot};
use carrel_record::fold;
use carrel_record::work::TitleForm;
use rustc_hash::FxHashMap;
use tantivy::DocId;

use super::reading::{Reading, Slot};
use super::{Scored, public};
use crate::Result;
use crate::run::{self, Terms};
use crate::tree::Pattern;

/// What a word is worth in each field. A record's places for a word are bits in this order.
const WORTH: [(IndexField, f32); 10] = [
    (MainTitle, 1.0),
    (MainAuthor, 1.0),
    (Subtitle, 0.7),
    (PersonalName, 0.7),
    (CorporateName, 0.6),
    (Title, 0.55),
    (Subject, 0.5),
    (Rest, 0.4),
    (Publisher, 0.3),
    (Studied, 0.0),
];
const IN_TITLE: Places = 1;
const IN_AUTHOR: Places = 2;
const IN_SUBTITLE: Places = 4;
const IN_STUDIED: Places = 1 << 9;
/// The places of a word's relatives are in the upper half.
const RELATIVE_SHIFT: u32 = 16;
const RELATIVE_WORTH: f32 = 0.75;

/// These are added to the worth of the words, which is 1 at most.
const FOR_TITLE_IN_ORDER: [(TitleForm, f32); 4] = [
    (TitleForm::Main, 0.5),
    (TitleForm::Short, 0.5),
    (TitleForm::WithSubtitle, 0.42),
    (TitleForm::Start, 0.35),
];
const FOR_PASTED_STATEMENT: f32 = 1.0;
const FOR_NOTHING_BUT_THE_TITLE: f32 = 0.1;
/// With its small words typed, a text is much more likely a title than a name and a title.
const FOR_NOTHING_BUT_THE_TITLE_WITH_SMALL_WORDS: f32 = 0.6;
const FOR_NEEDING_ONLY_TITLE_AND_AUTHOR: f32 = 0.4;
const FOR_COVERING_TITLE: f32 = 0.3;
const FOR_COVERING_SUBTITLE: f32 = 0.05;
const FOR_AUTHOR_WITH_TITLE: f32 = 0.55;
const FOR_ONLY_AN_ADDED_ENTRY: f32 = -0.05;
const FOR_BEING_ABOUT_THE_AUTHOR: f32 = -0.1;
/// When not every word is required, only the records of the rarest few are scored.
const RAREST_WORDS: usize = 8;

type Places = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    EveryWord,
    AnyWord,
}

/// A reading with its words looked up.
pub(super) struct Scorer<'a> {
    reading: &'a Reading,
    segments: &'a [Segment],
    /// By segment and slot.
    lookups: Vec<Vec<Lookup<'a>>>,
    /// Each slot's share of the request, by its rarity. They add up to 1.
    shares: Vec<f32>,
    forms: FxHashMap<u64, Form>,
}

struct Lookup<'a> {
    /// All that make a record match.
    matching: Terms<'a>,
    by_place: Vec<(Places, Terms<'a>)>,
}

impl<'a> Lookup<'a> {
    fn of(segment: &'a Segment, slot: &Slot) -> Result<Lookup<'a>> {
        let relatives = slot.relatives.iter().cloned().map(Pattern::Exact).collect();
        let mut lookup =
            Lookup { matching: Terms::matching(segment, &[], &relatives)?, by_place: Vec::new() };
        for (bit, (field, _)) in (0..).zip(WORTH) {
            // A word that need not be there says something only in a title or a name.
            if !slot.is_required && !matches!(field, MainTitle | Subtitle | MainAuthor) {
                continue;
            }
            for (shift, spellings) in [(0, &slot.spellings), (RELATIVE_SHIFT, &relatives)] {
                let terms = Terms::matching(segment, &[field], spellings)?;
                if terms.frequency() > 0 {
                    if slot.fields.contains(&field) {
                        lookup.matching.extend(&terms);
                    }
                    lookup.by_place.push((1 << (bit + shift), terms));
                }
            }
        }
        Ok(lookup)
    }
}

impl<'a> Scorer<'a> {
    pub fn new(snapshot: &'a Snapshot, reading: &'a Reading) -> Result<Scorer<'a>> {
        let look_up = |segment: &'a Segment| {
            reading.slots.iter().map(|slot| Lookup::of(segment, slot)).collect::<Result<Vec<_>>>()
        };
        let lookups = snapshot.segments().iter().map(look_up).collect::<Result<_>>()?;
        let mut scorer = Scorer {
            reading,
            segments: snapshot.segments(),
            lookups,
            shares: Vec::new(),
            forms: forms_of(reading),
        };
        let records = snapshot.record_count() as f32;
        let rarity = |slot: usize| match reading.slots[slot].is_required {
            true => (1.0 + records / (1.0 + scorer.frequency(slot) as f32)).ln().clamp(1.0, 8.0),
            false => 0.4,
        };
        let rarities: Vec<f32> = (0..reading.slots.len()).map(rarity).collect();
        scorer.shares = rarities.iter().map(|rarity| rarity / rarities.iter().sum::<f32>()).collect();
        Ok(scorer)
    }

    /// Roughly how many records have a required word, deleted ones and `copy` included.
    pub fn frequency(&self, slot: usize) -> usize {
        self.lookups.iter().map(|lookups| lookups[slot].matching.frequency()).sum()
    }

    pub fn matches(&self, need: Need) -> Result<Vec<Scored>> {
        let scored = |segment: usize| {
            let documents = public(&self.segments[segment], self.candidates(segment, need)?)?;
            let places = self.places(segment, &documents)?;
            let rows = documents.iter().zip(places.chunks(self.shares.len()));
            // Without a word in its title, a record's score depends on its places alone, and neighbours are often alike.
            let mut last: (&[Places], f32) = (&[], 0.0);
            let mut scored = Vec::with_capacity(documents.len());
            for (&document, places) in rows {
                let is_in_title = |places: &Places| places & (IN_TITLE | IN_TITLE << RELATIVE_SHIFT) != 0;
                if !places.iter().eq(last.0) || places.iter().any(is_in_title) {
                    last = (places, self.score(&self.segments[segment], document, places));
                }
                scored.push((document, last.1));
            }
            Ok(scored)
        };
        (0..self.segments.len()).map(scored).collect()
    }

    /// For each slot, whether the document has its word or a relative.
    pub fn slots_in(&self, segment: usize, document: DocId) -> Result<Vec<bool>> {
        Ok(self.places(segment, &[document])?.into_iter().map(|places| places != 0).collect())
    }

    fn candidates(&self, segment: usize, need: Need) -> Result<Vec<DocId>> {
        let required =
            self.lookups[segment].iter().zip(&self.reading.slots).filter(|(_, slot)| slot.is_required);
        let mut words: Vec<Terms<'_>> = required.map(|(lookup, _)| lookup.matching.clone()).collect();
        if need == Need::EveryWord {
            let documents = run::documents_with_all(&words, None)?;
            return self.reading.phrases.iter().try_fold(documents, |documents, phrase| {
                run::evaluate(&self.segments[segment], phrase, Some(&documents))
            });
        }
        words.retain(|terms| terms.frequency() > 0);
        words.sort_by_key(Terms::frequency);
        words
            .iter()
            .take(RAREST_WORDS)
            .try_fold(Vec::new(), |documents, terms| Ok(run::union(documents, terms.documents(None)?)))
    }

    /// A row for each document, with a cell for each slot.
    fn places(&self, segment: usize, documents: &[DocId]) -> Result<Vec<Places>> {
        let width = self.shares.len();
        let mut places = vec![0; documents.len() * width];
        let candidates = run::Candidates::new(documents, self.segments[segment].document_limit());
        for (slot, lookup) in self.lookups[segment].iter().enumerate() {
            for (place, terms) in &lookup.by_place {
                terms.each_among(&candidates, |row| places[row * width + slot] |= place)?;
            }
        }
        Ok(places)
    }

    fn score(&self, segment: &Segment, document: DocId, places: &[Places]) -> f32 {
        let row = Row { places, shares: &self.shares };
        let mut score = row.share(|slot| row.worth(slot));
        if row.slots().any(|slot| row.has(slot, IN_STUDIED) && !row.has(slot, IN_AUTHOR)) {
            score += FOR_BEING_ABOUT_THE_AUTHOR;
        }
        if !row.slots().any(|slot| row.has(slot, IN_TITLE)) {
            return score;
        }
        let required = || row.slots().filter(|&slot| self.reading.slots[slot].is_required);
        let ([title_length, subtitle_length], has_main_entry) = segment.shape(document);
        let covered = |place: Places, length: u8| {
            (required().filter(|&slot| row.has(slot, place)).count() as f32 / f32::from(length.max(1)))
                .min(1.0)
        };
        // Covering a title is worth as much as the record accounts for of all that was typed.
        let found = row.share(|slot| f32::from(places[slot] != 0));
        score += found
            * (FOR_COVERING_TITLE * covered(IN_TITLE, title_length)
                + FOR_COVERING_SUBTITLE * covered(IN_SUBTITLE, subtitle_length));

        let (for_form, title_run) = self.title_forms(segment, document, &row);
        let is_in_title_run = |slot: usize| title_run.contains(&slot);
        if required().all(|slot| row.has(slot, IN_TITLE | IN_AUTHOR) || is_in_title_run(slot)) {
            score += FOR_NEEDING_ONLY_TITLE_AND_AUTHOR;
        }
        // A surname that is only part of the title does not make an author-and-title search.
        let mut authors = required().filter(|&slot| {
            row.has(slot, IN_AUTHOR) && self.reading.slots[slot].word.len() > 1 && !is_in_title_run(slot)
        });
        if authors.any(|author| {
            row.slots().any(|slot| {
                slot != author
                    && row.has(slot, IN_TITLE)
                    && (self.reading.slots[slot].is_required || is_in_title_run(slot))
            })
        }) {
            let in_either =
                row.share(|slot| f32::from(row.has(slot, IN_AUTHOR | IN_TITLE) || is_in_title_run(slot)));
            score += FOR_AUTHOR_WITH_TITLE * in_either * in_either
                + if has_main_entry { 0.0 } else { FOR_ONLY_AN_ADDED_ENTRY };
        }
        score + for_form
    }

    /// What the typed text earns as a form of the record's title, and the slots that are that title.
    fn title_forms(&self, segment: &Segment, document: DocId, row: &Row<'_>) -> (f32, Range<usize>) {
        let (mut for_whole_text, mut best) = (0.0, (0.0, 0..0));
        segment.each_title_hash(document, |hash| match self.forms.get(&hash) {
            Some(Form::WholeText(bonus)) => for_whole_text += bonus,
            Some(Form::Run(run, bonus)) => {
                let explained =
                    row.share(|slot| if run.contains(&slot) { 1.0 } else { row.worth(slot).powi(2) });
                if bonus * explained > best.0 {
                    best = (bonus * explained, run.clone());
                }
            }
            None => {}
        });
        (for_whole_text + best.0, best.1)
    }
}

/// Where one record has each word.
struct Row<'a> {
    places: &'a [Places],
    shares: &'a [f32],
}

impl Row<'_> {
    fn slots(&self) -> Range<usize> {
        0..self.places.len()
    }

    fn has(&self, slot: usize, place: Places) -> bool {
        self.places[slot] & (place | place << RELATIVE_SHIFT) != 0
    }

    fn worth(&self, slot: usize) -> f32 {
        let best =
            |places: Places| WORTH.get(places.trailing_zeros() as usize).map_or(0.0, |(_, worth)| *worth);
        best(self.places[slot] & 0xFFFF).max(RELATIVE_WORTH * best(self.places[slot] >> RELATIVE_SHIFT))
    }

    /// The mean of a value over the slots, with rarer words counting for more.
    fn share(&self, value: impl Fn(usize) -> f32) -> f32 {
        self.slots().map(|slot| self.shares[slot] * value(slot)).sum()
    }
}

/// What a record earns if one of its title's hashes is this one.
enum Form {
    WholeText(f32),
    Run(Range<usize>, f32),
}

fn forms_of(reading: &Reading) -> FxHashMap<u64, Form> {
    let slots = &reading.slots;
    let mut forms = FxHashMap::default();
    for start in (0..slots.len()).filter(|&start| !fold::is_small(&slots[start].word)) {
        let mut letters = String::new();
        for (end, slot) in
            slots.iter().enumerate().skip(start).filter(|(_, slot)| !fold::is_small(&slot.word))
        {
            letters.push_str(&slot.word);
            forms.extend(
                FOR_TITLE_IN_ORDER
                    .map(|(form, bonus)| (form.hash(&letters), Form::Run(start..end + 1, bonus))),
            );
        }
    }
    let has_small_words = slots.iter().any(|slot| fold::is_small(&slot.word));
    let bonus =
        if has_small_words { FOR_NOTHING_BUT_THE_TITLE_WITH_SMALL_WORDS } else { FOR_NOTHING_BUT_THE_TITLE };
    forms.insert(
        TitleForm::WordForWord.hash(&slots.iter().map(|slot| slot.word.as_str()).collect::<String>()),
        Form::WholeText(bonus),
    );
    forms.extend(reading.transcribed.map(|hash| (hash, Form::WholeText(FOR_PASTED_STATEMENT))));
    forms
}
