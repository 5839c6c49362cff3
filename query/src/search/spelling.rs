//! The catalogue's own words that a mistyped one may have been.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::LazyLock;

use carrel_indexer::IndexField::{self, *};
use carrel_indexer::Snapshot;
use levenshtein_automata::{DFA, Distance, LevenshteinAutomatonBuilder, SINK_STATE};
use tantivy_fst::Automaton;

use crate::Result;

/// Notes are left out: they have most of a catalogue's own misspellings.
const FIELDS: [IndexField; 4] = [Title, PersonalName, CorporateName, Subject];
const MOST_GUESSES: usize = 40;

/// Two letters swapped count as one slip.
static ONE_SLIP: LazyLock<LevenshteinAutomatonBuilder> =
    LazyLock::new(|| LevenshteinAutomatonBuilder::new(1, true));
static TWO_SLIPS: LazyLock<LevenshteinAutomatonBuilder> =
    LazyLock::new(|| LevenshteinAutomatonBuilder::new(2, true));

/// Commonest first. Numbers, and words too short or too long to guess at, have none.
pub(super) fn guesses(snapshot: &Snapshot, word: &str, allows_two_slips: bool) -> Result<Vec<String>> {
    let length = word.chars().count();
    if !(3..=40).contains(&length) || word.bytes().filter(u8::is_ascii_digit).count() > 1 {
        return Ok(Vec::new());
    }
    let builder = if allows_two_slips && length >= 6 { &TWO_SLIPS } else { &ONE_SLIP };
    let automaton = Within(builder.build_dfa(word));
    let mut counts: HashMap<String, u32> = HashMap::new();
    for (segment, field) in
        snapshot.segments().iter().flat_map(|segment| FIELDS.map(|field| (segment, field)))
    {
        let mut terms = segment.field(field).terms().search(&automaton).into_stream()?;
        while let Some((text, term)) = terms.next() {
            *counts.entry(String::from_utf8_lossy(text).into_owned()).or_default() += term.doc_freq;
        }
    }
    let mut guesses: Vec<(String, u32)> =
        counts.into_iter().filter(|(guess, _)| guess != word && !guess.ends_with('.')).collect();
    guesses.sort_by_cached_key(|(guess, count)| {
        (strsim::osa_distance(guess, word), Reverse(*count), guess.clone())
    });
    Ok(guesses.into_iter().take(MOST_GUESSES).map(|(guess, _)| guess).collect())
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
