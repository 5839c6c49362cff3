//! The first score of a match: BM25F, and evidence that the text is a subject heading or names a known item.

use carrel_indexer::{FieldMask, IndexField, Segment, TitleRow};
use carrel_record::text::fold;
use serde::Serialize;
use utoipa::ToSchema;

use super::postings::Cell;
use super::subjects::{self, SUBDIVIDED};
use super::table::{Row, Table};
use super::titles::{TitleForms, TitleMatch, WHOLE};
use crate::search::reading::{Focus, Reading, Role, Term};

/// BM25's k1. The weights of the fields are in the indexer's `impact`.
const SATURATION: f32 = 2.5;
/// A word that is typed n times counts n to this power.
const REPETITION: f32 = 0.7;

/// The most that each kind of evidence adds. BM25F itself is below 1.
const SUBJECT_HEADING: f32 = 0.8;
const WHOLE_TITLE: f32 = 1.2;
const WORD_FOR_WORD: f32 = 0.15;
/// With its stop words typed, a text is much more likely a title than a name and a title.
const WORD_FOR_WORD_WITH_STOP_WORDS: f32 = 0.7;
const PASTED_STATEMENT: f32 = 2.0;
const AUTHOR_WITH_TITLE: f32 = 0.7;
/// A surname alone is often a word too.
const AUTHOR_ALONE: [f32; 2] = [0.55, 1.0];
const YEAR: f32 = 0.15;
/// The report for 1936 was published in 1938.
const YEAR_IN_TITLE: f32 = 0.2;
/// The words may be parts of different names.
const ADDED_AUTHOR: f32 = 0.2;
/// A body's name, or a second author's, beside that of the main author.
const LESSER_AUTHOR: f32 = 0.6;
/// From this share of the text on, a subject heading is what was typed.
const WHOLE_HEADING: f32 = SUBDIVIDED * 0.99;
/// Bounds are worked out for so many rows at a time.
const BLOCK: usize = 64;
/// Above any score.
const UNBOUNDED: f32 = 1_000.0;
const TOGETHER: FieldMask =
    FieldMask::of(&[IndexField::MainTitle, IndexField::Subtitle, IndexField::MainAuthor]);
/// A bound is this much higher, since sums of floats differ with their order.
const ROUNDING: f32 = 1e-4;
/// What is left of evidence that points away from what is asked for.
const DISCOUNT: f32 = 0.4;

/// The parts of a score. They add up to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, ToSchema)]
pub struct Score {
    /// BM25F, with the terms' weights adding up to 1.
    pub text: f32,
    /// For words that stand together as they were typed.
    pub(crate) proximity: f32,
    /// For the text being a subject heading.
    pub subject: f32,
    /// For the text being the title.
    pub title: f32,
    /// For the author's name, alone or with the title.
    pub author: f32,
    /// For a typed year being in the title, or that of publication.
    pub year: f32,
    /// For an identifier or a call number.
    pub number: f32,
    /// Levels it with the best edition of its work.
    pub edition: f32,
    /// Draws it towards the scores of the matches that are most like it.
    pub(crate) similarity: f32,
}

/// How plainly a match is what was typed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    #[default]
    None,
    /// Some word is only in a note, the contents or the like.
    Stray,
    /// All are in its title, names and subjects.
    Prominent,
    /// All are in its title with its author, or in its subjects.
    Together,
    /// The text is its title, its author or a subject heading.
    Known,
}

struct TermWeight {
    /// Of BM25F.
    share: f32,
    /// Of the text, for the other evidence. A common word tells little of a topic, but a title must still have it.
    part: f32,
    /// From 0 to 1: how far it could tell one author from the others.
    relative_idf: f32,
    is_content: bool,
    /// It is not a stop word, nor typed before.
    counts_in_title: bool,
    may_be_surname: bool,
    year: Option<u16>,
}

pub(super) struct Scorer<'a> {
    reading: &'a Reading,
    terms: Vec<TermWeight>,
    titles: TitleForms,
    /// Subject keys, each with its share of the text.
    headings: Vec<(String, f32)>,
    word_for_word: f32,
    author_alone: f32,
}

impl Score {
    #[inline]
    pub fn total(&self) -> f32 {
        self.text
            + self.subject
            + self.title
            + self.author
            + self.year
            + self.number
            + self.proximity
            + self.edition
            + self.similarity
    }
}

fn idf(frequency: usize, records: u64) -> f32 {
    let (frequency, records) = ((frequency as u64).clamp(1, records.max(1)) as f32, records.max(1) as f32);
    (1.0 + (records - frequency + 0.5) / (frequency + 0.5)).ln()
}

/// How far a word in these fields points to one particular item.
#[inline]
fn identifying_worth(cell: Cell) -> f32 {
    if cell.is_in(FieldMask::ATTRIBUTE | FieldMask::MAIN_TITLE | FieldMask::MAIN_AUTHOR) {
        1.0
    } else if cell.is_in(FieldMask::SUBTITLE | FieldMask::PERSONAL_NAME) {
        0.65
    } else {
        0.4 * f32::from(cell.is_there())
    }
}

/// One word of a body's name is weak evidence, and so is a second author.
fn author_worth(cell: Cell, title: TitleRow) -> f32 {
    match (cell.fields.contains(FieldMask::MAIN_AUTHOR | FieldMask::PERSONAL_NAME), title.has_main_entry) {
        (true, true) => 1.0,
        (true, false) => 0.9,
        (false, _) => LESSER_AUTHOR,
    }
}

impl<'a> Scorer<'a> {
    pub(super) fn new(reading: &'a Reading, frequencies: &[usize], records: u64) -> Scorer<'a> {
        let weight = |(number, term): (usize, &Term)| {
            let alike = |terms: &[Term]| terms.iter().filter(|other| other.word == term.word).count();
            let repetition = (alike(&reading.terms) as f32).powf(REPETITION - 1.0);
            let (own, highest) = (idf(frequencies[number], records), idf(1, records));
            let is_title_word =
                term.role == Role::StopWord && !fold::is_stop_word(&term.word) && !reading.is_citation;
            TermWeight {
                share: if term.role.is_scored() { own * repetition } else { 0.0 },
                part: if term.role.is_scored() {
                    (own / highest + 0.5) * repetition
                } else {
                    0.4 * f32::from(is_title_word)
                },
                relative_idf: (3.0 * own / highest).min(1.0),
                is_content: term.role == Role::Content,
                counts_in_title: !fold::is_stop_word(&term.word) && alike(&reading.terms[..number]) == 0,
                may_be_surname: term.role.is_scored() && term.word.len() > 1,
                year: term.word.parse().ok().filter(|_| term.word.len() == 4 && term.role.is_scored()),
            }
        };
        let mut terms: Vec<TermWeight> = reading.terms.iter().enumerate().map(weight).collect();
        let sum = |value: fn(&TermWeight) -> f32| terms.iter().map(value).sum::<f32>().max(f32::MIN_POSITIVE);
        let (shares, parts) = (sum(|term| term.share), sum(|term| term.part));
        terms.iter_mut().for_each(|term| (term.share, term.part) = (term.share / shares, term.part / parts));
        let has_stop_words = reading.terms.iter().any(|term| fold::is_stop_word(&term.word));
        let is_full_name =
            terms.iter().filter(|term| term.share > 0.0).count() > 1 || reading.focus == Focus::Author;
        Scorer {
            headings: subjects::keys(reading, &terms.iter().map(|term| term.part).collect::<Vec<_>>()),
            titles: TitleForms::of(reading),
            word_for_word: if has_stop_words { WORD_FOR_WORD_WITH_STOP_WORDS } else { WORD_FOR_WORD },
            author_alone: AUTHOR_ALONE[usize::from(is_full_name)],
            reading,
            terms,
        }
    }

    pub(super) fn share(&self, term: usize) -> f32 {
        self.terms[term].share
    }

    pub(super) fn headings(&self) -> &[(String, f32)] {
        &self.headings
    }

    /// A term's part of BM25F. It is always less than its share.
    #[inline]
    pub(crate) fn of_term(&self, term: usize, frequency: f32) -> f32 {
        self.terms[term].share * frequency / (frequency + SATURATION)
    }

    pub(super) fn titles(&self) -> &TitleForms {
        &self.titles
    }

    /// By row: a score and a strength that those of [`Scorer::score`] do not exceed. It reads only the length of a title.
    #[inline(always)]
    pub(super) fn bounds(&self, segment: &Segment, table: &Table) -> (Vec<f32>, Vec<u8>) {
        let has_year = self.terms.iter().any(|term| term.year.is_some());
        let for_any = ROUNDING
            + YEAR_IN_TITLE * f32::from(has_year)
            + DISCOUNT * f32::from(self.reading.focus == Focus::Subject);
        let title_length = segment.title_lengths(table.documents().len());
        let rows = table.documents().len();
        let (mut bounds, mut strengths) = (Vec::with_capacity(rows), Vec::with_capacity(rows));
        // Each pass is a simple loop over a block's columns, which the compiler turns into vector instructions.
        for (documents, cells) in table.blocks(BLOCK) {
            let (mut texts, mut anywhere, mut title_words) =
                ([0.0_f32; BLOCK], [FieldMask::NONE; BLOCK], [0_u16; BLOCK]);
            let (mut frequencies, mut lengths) = ([0.0; BLOCK], [0; BLOCK]);
            for (number, term) in self.terms.iter().enumerate() {
                for (row, cell) in cells.iter().skip(number).step_by(self.terms.len()).take(BLOCK).enumerate()
                {
                    (frequencies[row], anywhere[row]) = (cell.frequency, anywhere[row] | cell.fields);
                    title_words[row] += u16::from(cell.title_words * u8::from(term.counts_in_title));
                }
                (0..BLOCK).for_each(|row| {
                    texts[row] += term.share * frequencies[row] / (frequencies[row] + SATURATION)
                });
            }
            lengths
                .iter_mut()
                .zip(documents)
                .for_each(|(length, &document)| *length = title_length(document));
            let (mut own_bounds, mut own_strengths) = ([0.0; BLOCK], [0; BLOCK]);
            for row in 0..BLOCK {
                let (covered, anywhere) =
                    (f32::from(title_words[row]) / f32::from(lengths[row].max(1)), anywhere[row]);
                let has_body = anywhere.contains(FieldMask::MAIN_AUTHOR | FieldMask::MAIN_TITLE);
                let of_author =
                    AUTHOR_WITH_TITLE * LESSER_AUTHOR * f32::from(has_body) * (0.1 + 0.9 * covered * covered);
                let may_be_known = (covered >= 1.0) | anywhere.intersects(FieldMask::PERSONAL_NAME);
                let of_title = WHOLE_TITLE * 0.8 * covered.powi(4) + UNBOUNDED * f32::from(may_be_known);
                own_bounds[row] = for_any + texts[row] + of_title + of_author;
                let may_be_together = has_year
                    | (texts[row] == 0.0)
                    | anywhere.intersects(TOGETHER | FieldMask::SUBJECT | FieldMask::ATTRIBUTE);
                own_strengths[row] = (Strength::Stray as u8
                    + u8::from(anywhere.intersects(FieldMask::NAMES)))
                .max(Strength::Together as u8 * u8::from(may_be_together))
                .max(Strength::Known as u8 * u8::from(may_be_known));
            }
            bounds.extend_from_slice(&own_bounds[..documents.len()]);
            strengths.extend_from_slice(&own_strengths[..documents.len()]);
        }
        for ((bound, strength), &heading) in bounds.iter_mut().zip(&mut strengths).zip(table.headings()) {
            *bound += SUBJECT_HEADING * heading * heading;
            *strength = (*strength).max(Strength::Known as u8 * u8::from(heading >= WHOLE_HEADING));
        }
        table
            .rows_with_titles()
            .for_each(|row| (bounds[row], strengths[row]) = (UNBOUNDED, Strength::Known as u8));
        (bounds, strengths)
    }

    pub(super) fn score(&self, segment: &Segment, row: Row<'_>) -> (Score, Strength) {
        let (mut score, mut present) = (Score::default(), 0.0);
        // The fields that have any of the terms, and those that have all of them.
        let (mut anywhere, mut everywhere, mut strength) =
            (FieldMask::NONE, FieldMask::ALL, Strength::Together);
        for (number, (term, cell)) in
            self.terms.iter().zip(row.cells).enumerate().filter(|(_, (term, _))| term.share > 0.0)
        {
            score.text += self.of_term(number, cell.frequency);
            anywhere |= cell.fields;
            present += term.part * f32::from(cell.is_there());
            if term.year.is_some() && cell.is_in(FieldMask::MAIN_TITLE | FieldMask::SUBTITLE) {
                score.year = YEAR_IN_TITLE;
            } else if term.year.is_some_and(|year| segment.years(0)(row.document).0 == year) {
                score.year = score.year.max(YEAR);
                continue;
            }
            if !cell.is_in(FieldMask::ATTRIBUTE) && (term.is_content || cell.is_there()) {
                everywhere = everywhere & cell.fields;
                strength = strength.min(strength_of(cell.fields));
            }
        }
        // A year alone picks no record out of thousands.
        score.year *= present * present;
        let is_about_a_name =
            everywhere.intersects(FieldMask::STUDIED) && self.reading.focus != Focus::Subject;
        score.subject =
            SUBJECT_HEADING * row.heading * row.heading * if is_about_a_name { DISCOUNT } else { 1.0 };
        if everywhere.intersects(FieldMask::SUBJECT) && anywhere.intersects(FieldMask::SUBJECT) {
            strength = if row.heading >= WHOLE_HEADING { Strength::Known } else { Strength::Together };
            score.subject += if self.reading.focus == Focus::Subject { DISCOUNT } else { 0.0 };
        }
        if (everywhere & anywhere).intersects(FieldMask::PERSONAL_NAME)
            && self.reading.focus != Focus::Subject
        {
            let is_main = everywhere.intersects(FieldMask::MAIN_AUTHOR);
            score.author = self.author_alone * if is_main { 1.0 } else { ADDED_AUTHOR };
            strength = strength.max(if is_main { Strength::Known } else { Strength::Prominent });
        }
        if anywhere.intersects(FieldMask::TITLES) {
            let found = row.title.unwrap_or(&TitleMatch::NONE);
            if (anywhere.intersects(FieldMask::MAIN_TITLE) || found.worth > 0.0)
                && self.add_known_item(&mut score, segment.title(row.document), row, found, everywhere)
            {
                strength = Strength::Known;
            }
        }
        (score, strength)
    }

    /// Returns whether the text plainly names this item.
    fn add_known_item(
        &self,
        score: &mut Score,
        title: TitleRow,
        row: Row<'_>,
        found: &TitleMatch,
        everywhere: FieldMask,
    ) -> bool {
        // How much of the text the title and author account for, and how much of the title the text does.
        let (mut explained, mut title_words, mut subtitle_words, mut author) = (0.0, 0, 0, 0.0_f32);
        let mut has_own_title_word = found.worth > 0.0;
        for (number, (term, &cell)) in self.terms.iter().zip(row.cells).enumerate() {
            let is_title = found.run.contains(&number);
            let is_year = term.year.is_some() && score.year > 0.0;
            explained += term.part * if is_title || is_year { 1.0 } else { identifying_worth(cell) };
            title_words += u32::from(cell.title_words) * u32::from(term.counts_in_title);
            subtitle_words += u8::from(term.counts_in_title && cell.is_in(FieldMask::SUBTITLE));
            // A surname that is only part of the title does not make an author-and-title search.
            if term.may_be_surname
                && !is_title
                && cell.is_in(FieldMask::MAIN_AUTHOR | FieldMask::PERSONAL_NAME)
            {
                author = author.max(term.relative_idf * author_worth(cell, title));
            } else {
                has_own_title_word |= term.share > 0.0 && cell.is_in(FieldMask::MAIN_TITLE);
            }
        }
        let covered = (title_words as f32 / f32::from(title.lengths[0].max(1))).min(1.0);
        let author = author * f32::from(has_own_title_word);
        // With its author, the start of a title says as much as most of it.
        let is_start = found.worth > 0.0 && found.run.len() > 2;
        let whole = found.worth.max(0.8 * covered.powi(4)).max(0.85 * author * f32::from(is_start));
        // "Education : an agreement between ..." is hardly the book called "Education".
        let untyped = f32::from(title.lengths[1].saturating_sub(subtitle_words));
        let typed = f32::from(title.lengths[0].max(1)) + 2.0 * author;
        let distinctive = 1.0 - 0.6 * untyped / (untyped + 4.0 * typed * typed);
        // A citation's imprint and pages need not be the record's.
        let is_cited =
            self.reading.is_citation && found.worth >= WHOLE && (author > 0.0 || found.run.len() > 2);
        let explained = if is_cited { 0.75 + 0.25 * explained } else { explained };
        let is_life = everywhere.intersects(FieldMask::STUDIED) && untyped > 0.0;
        let is_study = (found.is_study || is_life) && author == 0.0;
        let is_ambiguous = is_study || self.reading.focus != Focus::Any;
        score.title =
            WHOLE_TITLE * whole * explained.powi(4) + self.word_for_word * f32::from(found.is_word_for_word);
        score.title *= distinctive * if is_ambiguous { DISCOUNT } else { 1.0 };
        // A title and a heading that both repeat the text are not two reasons.
        score.subject -= 0.6 * score.subject.min(score.title);
        score.title += PASTED_STATEMENT * f32::from(found.is_pasted);
        score.author = score
            .author
            .max(AUTHOR_WITH_TITLE * author * (0.1 + 0.9 * whole.max(covered * covered)) * explained.powi(3));
        found.is_pasted || (whole >= 0.8 && (is_cited || explained > 0.85))
    }
}

#[inline]
fn strength_of(fields: FieldMask) -> Strength {
    if fields.intersects(TOGETHER) {
        Strength::Together
    } else if fields.intersects(FieldMask::NAMES | FieldMask::SUBJECT) {
        Strength::Prominent
    } else {
        Strength::Stray
    }
}
