//! Finds the records that have a reading's words, and scores each as the book that was meant.

use std::ops::Range;

use carrel_indexer::IndexField::{self, *};
use carrel_indexer::{Segment, Sketch, Snapshot, TitleRow};
use carrel_record::fold;
use carrel_record::work::TitleForm;
use rustc_hash::FxHashMap;
use tantivy::DocId;

use super::reading::{Reading, Slot};
use super::table::{Places, Table};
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
/// The main author, who is a person.
const IN_OWN_NAME: Places = IN_AUTHOR | 8;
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
/// Above a long title that mentions the name, and below a title that is the name.
const FOR_BEING_BY_THE_PERSON: f32 = 0.65;
const FOR_ONLY_AN_ADDED_ENTRY: f32 = -0.05;
const FOR_BEING_ABOUT_THE_AUTHOR: f32 = -0.1;
/// When not every word is required, only the records of the rarest few are scored.
const RAREST_WORDS: usize = 8;
const MOST_SKETCHES: usize = 16;
const REMEMBERED_SCORES: usize = 512;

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
    /// Of the forms. With many of them, one that every title covers.
    sketches: Vec<Sketch>,
}

struct Lookup<'a> {
    /// All that make a record match.
    matching: Terms<'a>,
    /// The places of those.
    matching_places: Places,
    by_place: Vec<(Places, Terms<'a>)>,
}

impl<'a> Lookup<'a> {
    fn of(segment: &'a Segment, slot: &Slot) -> Result<Lookup<'a>> {
        let relatives = slot.relatives.iter().cloned().map(Pattern::Exact).collect();
        let mut lookup = Lookup {
            matching: Terms::matching(segment, &[], &relatives)?,
            matching_places: 0,
            by_place: Vec::new(),
        };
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
                        lookup.matching_places |= 1 << (bit + shift);
                    }
                    lookup.by_place.push((1 << (bit + shift), terms));
                }
            }
        }
        Ok(lookup)
    }

    fn lists(&self, slot: usize, wanted: Places) -> impl Iterator<Item = (usize, Places, &Terms<'a>)> {
        let lists = self.by_place.iter().filter(move |(place, _)| place & wanted != 0);
        lists.map(move |(place, terms)| (slot, *place, terms))
    }
}

impl<'a> Scorer<'a> {
    pub fn new(snapshot: &'a Snapshot, reading: &'a Reading) -> Result<Scorer<'a>> {
        let look_up = |segment: &'a Segment| {
            reading.slots.iter().map(|slot| Lookup::of(segment, slot)).collect::<Result<Vec<_>>>()
        };
        let lookups = snapshot.segments().iter().map(look_up).collect::<Result<_>>()?;
        let forms = forms_of(reading);
        let mut sketches: Vec<Sketch> = forms.keys().copied().map(Sketch::of).collect();
        sketches.sort_unstable();
        sketches.dedup();
        if sketches.len() > MOST_SKETCHES {
            sketches = vec![Sketch::default()];
        }
        let mut scorer =
            Scorer { reading, segments: snapshot.segments(), lookups, shares: Vec::new(), forms, sketches };
        let records = snapshot.record_count() as f32;
        let rarity = |slot: usize| match reading.slots[slot].is_required {
            true => (1.0 + records / (1.0 + scorer.frequency(slot) as f32)).ln().clamp(1.0, 8.0),
            false => 0.4,
        };
        let rarities: Vec<f32> = (0..reading.slots.len()).map(rarity).collect();
        scorer.shares = rarities.iter().map(|rarity| rarity / rarities.iter().sum::<f32>()).collect();
        Ok(scorer)
    }

    /// Roughly how many records have a required word, `copy` included.
    pub fn frequency(&self, slot: usize) -> usize {
        self.lookups
            .iter()
            .zip(self.segments)
            .map(|(lookups, segment)| lookups[slot].matching.records(segment))
            .sum()
    }

    pub fn matches(&self, need: Need) -> Result<Vec<Scored>> {
        let scored = |segment: usize| {
            let table = match need {
                Need::EveryWord => self.with_every_word(segment)?,
                Need::AnyWord => self.filled(segment, self.with_any_word(segment)?)?,
            };
            Ok(self.scores(&self.segments[segment], &table))
        };
        (0..self.segments.len()).map(scored).collect()
    }

    /// For each slot, whether the document has its word or a relative.
    pub fn slots_in(&self, segment: usize, document: DocId) -> Result<Vec<bool>> {
        let table = self.filled(segment, vec![document])?;
        Ok(table.rows().flat_map(|(_, places)| places).map(|&places| places != 0).collect())
    }

    /// Each with its slot.
    fn rarest_first(&self, segment: usize) -> Vec<(usize, &Lookup<'a>)> {
        let lookups = self.lookups[segment].iter().enumerate();
        let mut required: Vec<_> =
            lookups.filter(|&(slot, _)| self.reading.slots[slot].is_required).collect();
        required.sort_by_key(|(_, lookup)| lookup.matching.frequency());
        required
    }

    /// Reads each further word's postings once, both to narrow the records and to place the word.
    fn with_every_word(&self, number: usize) -> Result<Table> {
        let (segment, required) = (&self.segments[number], self.rarest_first(number));
        let first = required.first().map(|(_, lookup)| lookup.matching.documents(None)).transpose()?;
        let mut table = Table::new(segment, public(segment, first.unwrap_or_default())?, self.shares.len());
        let mut placed = vec![0; self.shares.len()];
        for &(slot, lookup) in required.iter().skip(1) {
            placed[slot] = lookup.matching_places;
            table.place(lookup.lists(slot, placed[slot]))?;
            table.retain(|_, places| places[slot] != 0);
        }
        for phrase in &self.reading.phrases {
            let mut kept = run::evaluate(segment, phrase, Some(table.documents()))?.into_iter().peekable();
            table.retain(|document, _| kept.next_if_eq(&document).is_some());
        }
        let lookups = self.lookups[number].iter().enumerate();
        table.place(lookups.flat_map(|(slot, lookup)| lookup.lists(slot, !placed[slot])))?;
        Ok(table)
    }

    fn with_any_word(&self, segment: usize) -> Result<Vec<DocId>> {
        let words = self.rarest_first(segment).into_iter().map(|(_, lookup)| &lookup.matching);
        let mut documents = Vec::new();
        for terms in words.filter(|terms| terms.frequency() > 0).take(RAREST_WORDS) {
            documents = run::union(documents, terms.documents(None)?);
        }
        public(&self.segments[segment], documents)
    }

    fn filled(&self, segment: usize, documents: Vec<DocId>) -> Result<Table> {
        let mut table = Table::new(&self.segments[segment], documents, self.shares.len());
        let lookups = self.lookups[segment].iter().enumerate();
        table.place(lookups.flat_map(|(slot, lookup)| lookup.lists(slot, Places::MAX)))?;
        Ok(table)
    }

    /// Unless the text is a form of its title, a record scores as any other of the same places and lengths.
    fn scores(&self, segment: &Segment, table: &Table) -> Scored {
        type Kind<'a> = (&'a [Places], u32);
        let size = REMEMBERED_SCORES.min(table.documents().len().next_power_of_two());
        let mut remembered: Vec<(Kind<'_>, f32)> = vec![((&[], 0), 0.0); size];
        let mut scored = Vec::with_capacity(table.documents().len());
        // In a pass of their own, the processor waits for many of these at once.
        let titles: Vec<TitleRow> =
            table.documents().iter().map(|&document| segment.title(document)).collect();
        for ((document, places), title) in table.rows().zip(titles) {
            if self.may_have_a_form(title) {
                scored.push((document, self.score(segment, document, title, places)));
                continue;
            }
            let everywhere = places.iter().fold(0, |all, places| all | places);
            let is_in_title = everywhere & (IN_TITLE | IN_TITLE << RELATIVE_SHIFT) != 0;
            let shape =
                u32::from_le_bytes([title.lengths[0], title.lengths[1], title.has_main_entry.into(), 0])
                    * u32::from(is_in_title);
            let hash = places
                .iter()
                .fold(shape, |hash, places| (hash.rotate_left(13) ^ places).wrapping_mul(0x9E37_79B1));
            let known = &mut remembered[(hash >> 20) as usize & (size - 1)];
            if known.0.1 != shape || !known.0.0.iter().eq(places) {
                *known = ((places, shape), self.score(segment, document, title, places));
            }
            scored.push((document, known.1));
        }
        scored
    }

    fn may_have_a_form(&self, title: TitleRow) -> bool {
        self.sketches.iter().fold(false, |may, &sketch| may | title.sketch.covers(sketch))
    }

    fn score(&self, segment: &Segment, document: DocId, title: TitleRow, places: &[Places]) -> f32 {
        let row = Row { places, shares: &self.shares };
        let mut score = row.share(|slot| row.worth(slot));
        if row.slots().any(|slot| row.has(slot, IN_STUDIED) && !row.has(slot, IN_AUTHOR)) {
            score += FOR_BEING_ABOUT_THE_AUTHOR;
        }
        let required = || row.slots().filter(|&slot| self.reading.slots[slot].is_required);
        if !row.slots().any(|slot| row.has(slot, IN_TITLE)) {
            let is_the_author = required().all(|slot| places[slot] & IN_OWN_NAME == IN_OWN_NAME);
            return score + if is_the_author { FOR_BEING_BY_THE_PERSON } else { 0.0 };
        }
        let TitleRow { lengths: [title_length, subtitle_length], has_main_entry, .. } = title;
        let covered = |place: Places, length: u8| {
            (required().filter(|&slot| row.has(slot, place)).count() as f32 / f32::from(length.max(1)))
                .min(1.0)
        };
        // Covering a title is worth as much as the record accounts for of all that was typed.
        let found = row.share(|slot| f32::from(places[slot] != 0));
        score += found
            * (FOR_COVERING_TITLE * covered(IN_TITLE, title_length)
                + FOR_COVERING_SUBTITLE * covered(IN_SUBTITLE, subtitle_length));

        let (for_form, title_run) =
            if self.may_have_a_form(title) { self.title_forms(segment, document, &row) } else { (0.0, 0..0) };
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
