//! Spelling, judged on the whole search: other words are offered when they find something plainly better.

use carrel_indexer::FieldMask;
use tantivy::DocId;

use super::interpret::Interpreter;
use super::rank::{Evidence, Matches, Ranker, Strength, Wanted};
use super::reading::{Clause, Reading, Source, is_stop_word, typed_words};
use super::spelling::{self, Misspelling, sounds_alike};
use crate::{Result, exec};

/// In a longer text only the words that no record has are corrected.
const MOST_WORDS_TO_CORRECT: usize = 8;
const GUESSES_FOR_A_WORD: usize = 10;
const GUESS_WORTH: [f32; 2] = [0.9, 0.6];
/// The words of this many of the best records are tried.
const RECORDS_TO_TRY: usize = 4;
const MOST_WORDS_TO_HEAR: usize = 4;
/// A word that so few records have may be a cataloguer's own typo.
const RARE: usize = 3;
/// A search that finds enough is not corrected for being rarer than another.
const ENOUGH: usize = 10;

pub(super) struct Correction {
    pub text: String,
    /// It is plainly what was meant.
    pub(crate) is_certain: bool,
}

/// For each of some terms, a word.
type Replacements = Vec<(usize, String)>;

struct Candidate {
    replacements: Replacements,
    text: String,
    strength: Strength,
    strong_count: usize,
    cost: f32,
    merit: f32,
}

pub(super) struct Corrector<'a> {
    pub(crate) interpreter: Interpreter<'a>,
    pub text: &'a str,
    pub reading: &'a Reading,
    pub(crate) ranker: &'a Ranker<'a>,
    /// Of the text as typed.
    pub matches: &'a Matches,
}

impl Corrector<'_> {
    /// The content words that no record has.
    pub(super) fn unknown(&self) -> Result<Vec<usize>> {
        let mut unknown = Vec::new();
        for (term, _) in
            self.reading.content().filter(|_| self.typed_count() == 0 || self.reading.has_operators)
        {
            // A word that only deleted or hidden records have is unknown too.
            if self.ranker.frequency(term) < 50 && !self.ranker.is_known(term)? {
                unknown.push(term);
            }
        }
        Ok(unknown)
    }

    pub(crate) fn correction(&self, unknown: &[usize]) -> Result<Option<Correction>> {
        let terms = &self.reading.terms;
        let may_be_wrong = |&term: &usize| {
            !terms[term].word.contains('*')
                && !terms[term].is_continuation
                && terms[term].word.chars().count() > 2
        };
        let unknown: Vec<usize> =
            unknown.iter().copied().filter(may_be_wrong).take(MOST_WORDS_TO_CORRECT).collect();
        let mut all: Vec<usize> = self.reading.content().map(|(term, _)| term).filter(may_be_wrong).collect();
        if all.len() > MOST_WORDS_TO_CORRECT || !self.may_be_misspelt(&all) {
            all.clear();
        }
        let mut guesses = Replacements::new();
        for &term in &unknown {
            guesses.extend(self.guesses(term, Misspelling::EditDistance(2))?);
            if self.reading.content().last().is_some_and(|(last, _)| last == term) {
                guesses.extend(self.guesses(term, Misspelling::Unfinished)?);
            }
        }
        let likeliest =
            unknown.iter().filter_map(|term| guesses.iter().find(|(own, _)| own == term).cloned()).collect();
        let mut best = self.best_with(&guesses, None)?;
        let is_settled = |best: &Option<Candidate>| {
            best.as_ref().is_some_and(|best| {
                best.strength >= Strength::Together && best.cost <= best.replacements.len() as f32
            })
        };
        if !is_settled(&best) && all.len() > unknown.len() {
            for &term in all.iter().filter(|term| !unknown.contains(term)) {
                guesses.extend(self.guesses(term, Misspelling::EditDistance(1))?);
            }
            best = self.best_with(&guesses, best)?;
        }
        if !is_settled(&best)
            && (1..=MOST_WORDS_TO_HEAR).contains(&all.len())
            && self.matches.evidence.strength < Strength::Prominent
        {
            let mut further = Replacements::new();
            for &term in &all {
                let is_near = |(_, guess): &(usize, String)| {
                    unknown.contains(&term) || sounds_alike(guess, &terms[term].word)
                };
                further.extend(
                    self.guesses(term, Misspelling::Sound)?
                        .into_iter()
                        .filter(|guess| is_near(guess) && !guesses.contains(guess)),
                );
            }
            if !further.is_empty() {
                guesses.extend(further);
                best = self.best_with(&guesses, best)?;
            }
        }
        Ok(match best.filter(|best| self.is_better(best, &unknown)) {
            Some(best) => Some(Correction { is_certain: self.is_certain(&best, &unknown), text: best.text }),
            None => self.offer_anyway(likeliest)?,
        })
    }

    /// How many records have the words as typed, whatever the limits.
    fn typed_count(&self) -> usize {
        self.matches.before_limits().map(<[DocId]>::len).sum()
    }

    fn may_be_misspelt(&self, words: &[usize]) -> bool {
        let Evidence { strength, strong_count, .. } = self.matches.evidence;
        let is_rare = || words.iter().any(|&term| self.ranker.frequency(term) <= RARE);
        strength < Strength::Together
            || (strong_count < ENOUGH
                && words.len() <= 3
                && (is_rare() || self.matches.evidence.is_of_a_name))
    }

    fn guesses(&self, term: usize, misspelling: Misspelling) -> Result<Replacements> {
        let word = &self.reading.terms[term].word;
        let forms = self.ranker.forms(term);
        let mut guesses = spelling::guesses(self.interpreter.snapshot, word, misspelling)?;
        guesses.retain(|guess| !forms.contains(&guess.as_str()));
        // A typo that makes another word is seldom in the first letter.
        let is_real_word = misspelling == Misspelling::EditDistance(1);
        guesses.retain(|guess| {
            !is_real_word
                || (!is_stop_word(guess) && (starts_alike(guess, word) || self.reading.content().count() > 3))
        });
        guesses.sort_by_key(|guess| !sounds_alike(guess, word));
        Ok(guesses
            .into_iter()
            .take(GUESSES_FOR_A_WORD * if misspelling == Misspelling::Sound { 3 } else { 1 })
            .map(|guess| (term, guess))
            .collect())
    }

    /// Searches with the guesses beside the typed words, and then for the words as each of the best records has them.
    fn best_with(&self, guesses: &Replacements, mut best: Option<Candidate>) -> Result<Option<Candidate>> {
        if guesses.is_empty() {
            return Ok(best);
        }
        let mut widened = self.reading.clone();
        widened.clauses.retain(|clause| !matches!(clause, Clause::Phrase(..)));
        for (term, guess) in guesses {
            let worth = GUESS_WORTH[usize::from(self.cost(*term, guess) > 1.0)];
            widened.terms[*term].add(guess, Source::Word(guess.clone()), worth, *term..term + 1);
            // A guess is a word as some record has it. Its other forms would only hide it.
            widened.terms[*term].is_fixed |= self.ranker.frequency(*term) == 0;
        }
        let ranker = Ranker::new(self.interpreter.snapshot, &widened)?.with(self.ranker.plan());
        let mut found = ranker.matching()?;
        if self.matches.evidence.strength > Strength::Stray {
            let typed: Vec<&[DocId]> = self.matches.before_limits().collect();
            found.narrow(ranker.plan(), |segment, documents| {
                Ok(exec::difference(&documents, &exec::intersection(&documents, typed[segment])))
            })?;
        }
        ranker.score(&mut found, Wanted { hits: RECORDS_TO_TRY * 3, are_works: false })?;
        let mut tried: Vec<Replacements> = best.iter().map(|best| best.replacements.clone()).collect();
        for (segment, place) in ranker.best(&found.scored, RECORDS_TO_TRY * 3) {
            let mut replacements = Replacements::new();
            for (number, term) in
                widened.content().filter(|(number, _)| guesses.iter().any(|(own, _)| own == number))
            {
                let mut chosen = (0, 0);
                for variant in 0..term.variants.len() {
                    let fields =
                        ranker.fields_with(number, variant, segment, &[found.scored[segment][place].0])?;
                    chosen =
                        if prominence(fields) > chosen.1 { (variant, prominence(fields)) } else { chosen };
                }
                let is_guess = chosen.0 >= self.reading.terms[number].variants.len();
                replacements.extend(is_guess.then(|| (number, term.variants[chosen.0].text.clone())));
            }
            if !replacements.is_empty() && !tried.contains(&replacements) && tried.len() <= RECORDS_TO_TRY {
                tried.push(replacements.clone());
                let candidate = self.candidate(replacements)?;
                best = best
                    .into_iter()
                    .chain(candidate)
                    .reduce(|best, next| if next.merit > best.merit { next } else { best });
            }
        }
        Ok(best)
    }

    fn candidate(&self, replacements: Replacements) -> Result<Option<Candidate>> {
        let Some(text) = self.text_with(&replacements) else { return Ok(None) };
        let reading = self.interpreter.read(&text)?;
        let ranker = Ranker::new(self.interpreter.snapshot, &reading)?.with(self.ranker.plan());
        let matches = ranker.complete(1)?;
        let Evidence { strength, strong_count, .. } = matches.evidence;
        let Some(score) = matches.scored.iter().flatten().map(|&(_, score)| score).reduce(f32::max) else {
            return Ok(None);
        };
        let cost: f32 = replacements.iter().map(|(term, word)| self.cost(*term, word)).sum();
        let merit =
            0.5 * f32::from(strength as u8) + 0.3 * score + 0.2 * (matches.count() as f32).ln() - cost;
        Ok(Some(Candidate { replacements, text, strength, strong_count, cost, merit }))
    }

    /// In edits. One that cannot be heard is the likeliest.
    fn cost(&self, term: usize, guess: &str) -> f32 {
        let word = &self.reading.terms[term].word;
        let edits = strsim::osa_distance(guess, word) as f32;
        let edits =
            if guess.starts_with(word) { edits.min(if word.len() > 4 { 0.75 } else { 1.25 }) } else { edits };
        let by_eye = edits * if sounds_alike(guess, word) { 0.5 } else { 1.0 }
            + if starts_alike(guess, word) { 0.0 } else { 0.5 };
        if spelling::sounds_near(guess, word) { by_eye.min(1.9) } else { by_eye }
    }

    /// All else stays as it was typed. `None` if a word cannot be found in the text.
    fn text_with(&self, replacements: &Replacements) -> Option<String> {
        let (mut text, words) = (self.text.to_owned(), typed_words(self.text));
        let replacement =
            |key: &str| replacements.iter().find(|(term, _)| self.reading.terms[*term].word == key);
        for (place, key) in words.iter().rev() {
            if let Some((_, word)) =
                replacement(key).filter(|_| text.get(place.clone()) == self.text.get(place.clone()))
            {
                text.replace_range(place.clone(), word);
            }
        }
        (text != self.text).then_some(text)
    }

    fn is_better(&self, candidate: &Candidate, unknown: &[usize]) -> bool {
        let typed = self.matches.evidence;
        if candidate.replacements.iter().all(|(term, _)| unknown.contains(term)) {
            return candidate.strength >= Strength::Together
                || candidate.cost <= 1.25 * candidate.replacements.len() as f32;
        }
        let is_commoner =
            candidate.strength >= typed.strength && candidate.strong_count >= 3 * typed.strong_count;
        // A word that is spelt right is corrected only for a title, a name or a subject.
        let is_heard = |(term, guess): &(usize, String)| {
            unknown.contains(term) || sounds_alike(guess, &self.reading.terms[*term].word)
        };
        let is_likely = candidate.replacements.iter().all(is_heard) || self.reading.content().count() > 2;
        candidate.strength >= if is_likely { Strength::Together } else { Strength::Known }
            && (is_commoner || (candidate.strength > typed.strength && typed.strength < Strength::Together))
    }

    fn is_certain(&self, candidate: &Candidate, unknown: &[usize]) -> bool {
        let others = self.reading.content().count() - 1;
        let is_plain = |(term, guess): &(usize, String)| {
            let word = &self.reading.terms[*term].word;
            let (edits, length) = (strsim::osa_distance(guess, word), word.chars().count());
            let is_strong = candidate.strength >= Strength::Together;
            if !unknown.contains(term) {
                let has_unknown = candidate.replacements.iter().any(|(term, _)| unknown.contains(term));
                let is_named =
                    candidate.strength == Strength::Known || (is_strong && (has_unknown || others > 2));
                return is_named
                    && others > 0
                    && (sounds_alike(guess, word)
                        || (edits == 1 && (others > 1 || is_transposed(guess, word))));
            }
            let is_typo = edits == 1
                && (others > 1 || (starts_alike(guess, word) && (length > 4 || is_transposed(guess, word))));
            let is_unfinished = guess.starts_with(word) && length > 3;
            let is_heard = sounds_alike(guess, word)
                || (others > 0
                    && candidate.strength == Strength::Known
                    && spelling::sounds_near(guess, word));
            let is_near = is_unfinished
                || (is_heard && (length > 4 || others > 0))
                || (edits == 2 && others > 1 && length > 5);
            (is_typo && (others == 0 || candidate.strength > Strength::Stray || length > 6))
                || (is_near && is_strong)
        };
        self.matches.evidence.strength <= Strength::Stray
            && self.typed_count() < ENOUGH
            && candidate.cost <= 2.0_f32.max(0.5 * others as f32)
            && candidate.replacements.iter().all(is_plain)
    }

    /// No record has all the words either way, but the best partial matches will be better.
    fn offer_anyway(&self, likeliest: Replacements) -> Result<Option<Correction>> {
        let mut offered = Replacements::new();
        for (term, guess) in
            likeliest.into_iter().filter(|(term, guess)| self.cost(*term, guess) <= 1.0 && guess.len() > 4)
        {
            if spelling::frequency(self.interpreter.snapshot, &guess)? > 2 * RARE {
                offered.push((term, guess));
            }
        }
        Ok(self.text_with(&offered).map(|text| Correction { text, is_certain: false }))
    }
}

fn prominence(fields: FieldMask) -> u8 {
    let tiers = [
        FieldMask::MAIN_TITLE | FieldMask::SUBTITLE | FieldMask::MAIN_AUTHOR,
        FieldMask::NAMES | FieldMask::SUBJECT,
        FieldMask::ALL,
    ];
    tiers.into_iter().position(|tier| fields.intersects(tier)).map_or(0, |place| 3 - place as u8)
}

fn starts_alike(one: &str, other: &str) -> bool {
    one.chars().next() == other.chars().next() || is_transposed(one, other)
}

fn is_transposed(one: &str, other: &str) -> bool {
    strsim::osa_distance(one, other) == 1 && strsim::levenshtein(one, other) == 2
}
