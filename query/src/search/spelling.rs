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

/// How a typed word may differ from the one that was meant.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    Unfinished,
    OneSlip,
    TwoSlips,
}

/// Commonest first. Numbers, and words too short or too long to guess at, have none.
pub(super) fn guesses(snapshot: &Snapshot, word: &str, doubt: Doubt) -> Result<Vec<String>> {
    let length = word.chars().count();
    if !(3..=40).contains(&length) || word.bytes().filter(u8::is_ascii_digit).count() > 1 {
        return Ok(Vec::new());
    }
    let counts = match doubt {
        Doubt::Unfinished => counted(snapshot, &Starting(word.as_bytes()))?,
        Doubt::TwoSlips if length >= 6 => counted(snapshot, &Within(TWO_SLIPS.build_dfa(word)))?,
        _ => counted(snapshot, &Within(ONE_SLIP.build_dfa(word)))?,
    };
    let mut guesses: Vec<(String, u32)> = counts
        .into_iter()
        .filter(|(guess, count)| *count > 0 && guess != word && !guess.ends_with('.'))
        .collect();
    guesses.sort_by_cached_key(|(guess, count)| {
        let distance = if let Doubt::Unfinished = doubt { 0 } else { strsim::osa_distance(guess, word) };
        (distance, Reverse(*count), guess.clone())
    });
    Ok(guesses.into_iter().take(MOST_GUESSES).map(|(guess, _)| guess).collect())
}

fn counted<A: Automaton<State: Clone>>(snapshot: &Snapshot, automaton: &A) -> Result<HashMap<String, u32>> {
    let mut counts: HashMap<String, u32> = HashMap::new();
    for (segment, field) in
        snapshot.segments().iter().flat_map(|segment| FIELDS.map(|field| (segment, field)))
    {
        let reader = segment.field(field)?;
        let mut terms = reader.terms().search(automaton).into_stream()?;
        while let Some((text, term)) = terms.next() {
            *counts.entry(String::from_utf8_lossy(text).into_owned()).or_default() +=
                segment.records_with(reader, term);
        }
    }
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
