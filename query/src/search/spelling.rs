//! The catalogue's own words that a mistyped one may have been.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::LazyLock;

use carrel_indexer::IndexField::{self, *};
use carrel_indexer::Snapshot;
use levenshtein_automata::{DFA, Distance, LevenshteinAutomatonBuilder, SINK_STATE};
use tantivy_fst::Automaton;

use super::Plan;
use crate::Result;
use crate::exec::Terms;
use crate::tree::Pattern;

/// Notes are left out: they have most of a catalogue's own misspellings.
const FIELDS: [IndexField; 4] = [Title, PersonalName, CorporateName, Subject];
const MOST_GUESSES: usize = 40;
/// Searching the dictionaries of so many records is about the work of scoring and counting one match.
const RECORDS_FOR_A_MATCH: usize = 30;

/// Two letters swapped count as one edit.
static ONE_EDIT: LazyLock<LevenshteinAutomatonBuilder> =
    LazyLock::new(|| LevenshteinAutomatonBuilder::new(1, true));
static TWO_EDITS: LazyLock<LevenshteinAutomatonBuilder> =
    LazyLock::new(|| LevenshteinAutomatonBuilder::new(2, true));

/// How a typed word may differ from the one that was meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Misspelling {
    Unfinished,
    /// The part that has been typed has one edit.
    UnfinishedWithEdit,
    /// It was written by ear.
    Sound,
    /// 1 or 2. A short word gets only 1.
    EditDistance(u8),
}

/// Commonest first. Numbers, and words too short or too long to guess at, have none.
pub(super) fn guesses(snapshot: &Snapshot, word: &str, misspelling: Misspelling) -> Result<Vec<String>> {
    let length = word.chars().count();
    if !(3..=40).contains(&length) || word.bytes().filter(u8::is_ascii_digit).count() > 1 {
        return Ok(Vec::new());
    }
    let counts = match misspelling {
        Misspelling::Unfinished => counted(snapshot, &Starting(word.as_bytes()))?,
        Misspelling::Sound => {
            let mut counts = HashMap::new();
            for start in starts_that_sound_like(word) {
                counts.extend(counted(snapshot, &Starting(start.as_bytes()))?);
            }
            counts.retain(|guess, _| guess.len().abs_diff(word.len()) < 3 && sounds_near(guess, word));
            counts
        }
        Misspelling::UnfinishedWithEdit => counted(snapshot, &Within(ONE_EDIT.build_prefix_dfa(word)))?,
        Misspelling::EditDistance(2) if length >= 6 => counted(snapshot, &Within(TWO_EDITS.build_dfa(word)))?,
        _ => counted(snapshot, &Within(ONE_EDIT.build_dfa(word)))?,
    };
    let mut guesses: Vec<(String, u32)> = counts
        .into_iter()
        .filter(|(guess, count)| *count > 0 && guess != word && !guess.ends_with('.'))
        .collect();
    guesses.sort_by_cached_key(|(guess, count)| {
        let distance = if let Misspelling::EditDistance(_) | Misspelling::Sound = misspelling {
            strsim::osa_distance(guess, word)
        } else {
            0
        };
        (distance, Reverse(*count), guess.clone())
    });
    let guesses = guesses.into_iter().map(|(guess, _)| guess);
    Ok(guesses.filter(|guess| is_public_word(snapshot, &FIELDS, guess)).take(MOST_GUESSES).collect())
}

/// Whether a record for patrons has it. The dictionaries also hold the words of hidden and deleted ones.
pub(super) fn is_public_word(snapshot: &Snapshot, fields: &[IndexField], word: &str) -> bool {
    snapshot.segments().iter().any(|segment| {
        fields.iter().any(|&field| match segment.term(field, word) {
            Ok(Some(term)) => segment.field(field).is_ok_and(|reader| segment.is_public_term(reader, &term)),
            _ => false,
        })
    })
}

/// Roughly how many records have the word in a title, name or subject.
pub(super) fn frequency(snapshot: &Snapshot, word: &str) -> Result<usize> {
    let spellings = vec![Pattern::Exact(word.to_owned())];
    snapshot
        .segments()
        .iter()
        .map(|segment| Ok(Terms::matching(segment, &FIELDS, &spellings)?.records(segment)))
        .sum()
}

/// Whether an English speaker could write the one for the other.
pub(super) fn sounds_alike(one: &str, other: &str) -> bool {
    sound(one) == sound(other)
}

/// As `sounds_alike`, but for one sound. It serves for foreign names.
pub(super) fn sounds_near(one: &str, other: &str) -> bool {
    let are_spelt_alike = 2 * strsim::osa_distance(one, other) <= one.len().max(other.len());
    let (one, other) = (sound(one), sound(other));
    let is_one_apart = one.len().max(other.len()) > 3
        && one.get(..2) == other.get(..2)
        && strsim::osa_distance(&one, &other) == 1;
    are_spelt_alike && (one == other || is_one_apart)
}

/// Its first three letters, and the other spellings of its first sound with the letter after that.
fn starts_that_sound_like(word: &str) -> Vec<String> {
    const ALIKE: [&[&str]; 4] = [&["ch", "kh", "qu", "c", "k"], &["ph", "f"], &["s", "z"], &["v", "w"]];
    let mut starts = vec![word.chars().take(3).collect()];
    for spellings in ALIKE {
        if let Some((own, rest)) = spellings.iter().find_map(|own| Some((own, word.strip_prefix(own)?))) {
            let others = spellings.iter().filter(|other| *other != own);
            starts.extend(others.map(|other| other.chars().chain(rest.chars().take(1)).collect()));
        }
    }
    starts.retain(|start: &String| start.len() > 2);
    starts
}

/// A phonetic key. It keeps the first vowel, which is mostly the stressed one: a ship is not a shop.
fn sound(word: &str) -> String {
    #[rustfmt::skip]
    const SPELLINGS: [(&str, &str); 23] = [
        ("sch", "sh"), ("ph", "f"), ("ck", "k"), ("kh", "k"), ("ch", "k"), ("qu", "k"), ("ce", "se"), ("ci", "si"), ("cy", "si"),
        ("olm", "om"), ("au", "o"), ("oo", "u"), ("ou", "u"), ("ie", "e"), ("ei", "e"), ("ea", "e"), ("ee", "e"), ("c", "k"), ("q", "k"), ("z", "s"), ("y", "i"), ("w", "v"), ("x", "k"),
    ];
    let (mut key, mut rest, mut has_vowel, mut last) = (String::new(), word, false, ' ');
    while let Some(first) = rest.chars().next() {
        let own = &rest[..first.len_utf8()];
        let (spelling, sounds) =
            SPELLINGS.into_iter().find(|(spelling, _)| rest.starts_with(spelling)).unwrap_or((own, own));
        for letter in sounds.chars() {
            let is_vowel = "aeiou".contains(letter);
            let is_silent =
                (is_vowel && has_vowel) || (letter == 'h' && !key.is_empty() && !"st".contains(last));
            key.extend((letter != last && !is_silent).then_some(letter));
            (has_vowel, last) = (has_vowel || is_vowel, letter);
        }
        rest = &rest[spelling.len()..];
    }
    key
}

fn counted<A: Automaton<State: Clone> + Sync>(
    snapshot: &Snapshot,
    automaton: &A,
) -> Result<HashMap<String, u32>> {
    let (segments, work) = (snapshot.segments(), snapshot.record_count() as usize / RECORDS_FOR_A_MATCH);
    let found = Plan::Quickest.by_segment(segments.len(), work, |number| {
        let (segment, mut found) = (&segments[number], Vec::new());
        for field in FIELDS {
            carrel_store::supervision::check()?;
            let reader = segment.field(field)?;
            let mut terms = reader.terms().search(automaton).into_stream()?;
            while let Some((text, term)) = terms.next() {
                found.push((String::from_utf8_lossy(text).into_owned(), segment.records_with(reader, term)));
            }
        }
        Ok(found)
    })?;
    let mut counts: HashMap<String, u32> = HashMap::new();
    found.into_iter().flatten().for_each(|(word, count)| *counts.entry(word).or_default() += count);
    Ok(counts)
}

/// Its state is how many bytes have agreed.
struct Starting<'a>(&'a [u8]);

impl Automaton for Starting<'_> {
    type State = Option<usize>;

    fn start(&self) -> Option<usize> {
        Some(0)
    }

    fn is_match(&self, state: &Option<usize>) -> bool {
        *state == Some(self.0.len())
    }

    fn can_match(&self, state: &Option<usize>) -> bool {
        state.is_some()
    }

    fn accept(&self, state: &Option<usize>, byte: u8) -> Option<usize> {
        state.and_then(|agreed| {
            self.0.get(agreed).map_or(Some(agreed), |&next| (next == byte).then_some(agreed + 1))
        })
    }
}

struct Within(DFA);

impl Automaton for Within {
    type State = u32;

    fn start(&self) -> u32 {
        self.0.initial_state()
    }

    fn is_match(&self, state: &u32) -> bool {
        matches!(self.0.distance(*state), Distance::Exact(_))
    }

    fn can_match(&self, state: &u32) -> bool {
        *state != SINK_STATE
    }

    fn accept(&self, state: &u32, byte: u8) -> u32 {
        self.0.transition(*state, byte)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_sound_alike_unless_a_consonant_or_the_first_vowel_differs() {
        for (one, other) in [
            ("austin", "austen"),
            ("homes", "holmes"),
            ("venus", "venice"),
            ("dessert", "desert"),
            ("checkov", "chekhov"),
        ] {
            assert!(sounds_alike(one, other), "{one}");
        }
        for (one, other) in [("games", "james"), ("ship", "shop"), ("cat", "car"), ("jane", "june")] {
            assert!(!sounds_alike(one, other), "{one}");
        }
    }
}
