//! Subjects and class numbers for a book without copy, by a vote of the library's most similar records.

use std::collections::{BTreeMap, HashSet};

use carrel_query::{Catalogue, Hit, Neighbour};
use carrel_record::bibliographic::call_number;
use carrel_record::bibliographic::headings::{self, List};
use carrel_record::bibliographic::levels::Vocabulary;
use carrel_record::edit::line_of;
use carrel_record::text::fold;
use carrel_record::{Record, items};
use carrel_store::{RecordId, Store};
use serde::Serialize;
use utoipa::ToSchema;

use crate::Result;

const NEIGHBOURS: usize = 40;
/// A neighbour's vote is its similarity to this power, so that the nearest count most.
const SHARPNESS: i32 = 5;
/// A vote is divided by the number of the neighbour's headings to this power: one among many says less.
const DILUTION: f32 = 0.25;
/// A record that is less alike than this shares a word by chance.
const LEAST_SIMILARITY: f32 = 0.08;
/// A vote counts in full where the description has all of the heading's words, and by this share where it has none.
const WITHOUT_WORDS: f32 = 0.5;
/// What a heading's words are worth by themselves.
const FOR_WORDS: f32 = 0.1;
/// Those below this share of the best one's score are not offered.
const LEAST_SHARE: f32 = 0.4;
/// Words that start with so many letters alike are taken for one.
const LETTERS: usize = 5;
const MOST_SUBJECTS: usize = 5;
const MOST_OF_A_LEVEL: usize = 3;
const MOST_CLASSES: usize = 3;
const RECORDS_AS_EVIDENCE: usize = 3;

/// A heading, a term of a level, or a class number, with what speaks for it.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = CataloguingSuggestion)]
pub struct Suggestion {
    /// As people read it.
    pub text: String,
    /// Of a term: from 1 to 5.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<u8>,
    /// As a line for the editor.
    pub field: String,
    /// From 0 to 1.
    pub score: f32,
    /// How many of the similar records have it.
    pub records: usize,
    /// The most similar of those.
    pub evidence: Vec<Hit>,
    /// Whether the description has all of its words.
    pub in_description: bool,
}

/// In each list the likeliest comes first.
#[derive(Debug, Default, Serialize, ToSchema)]
#[schema(as = CataloguingSuggestions)]
pub struct Suggestions {
    /// Whole headings.
    pub subjects: Vec<Suggestion>,
    /// Terms, by level.
    pub levels: Vec<Suggestion>,
    /// Class numbers.
    pub classes: Vec<Suggestion>,
    /// The most similar record that has subjects.
    pub nearest: Option<Hit>,
}

/// One record's headings, terms or classes: each by its key, with its text and its line.
type Ballot = BTreeMap<String, (String, String)>;

/// The whole headings, the terms of each level, and the classes.
type Ballots = [Ballot; 7];
const CLASSES: usize = 6;

fn ballots_of(record: &Record, vocabulary: &Vocabulary, shelved: Vec<String>) -> Ballots {
    let (mut ballots, mut text) = (Ballots::default(), String::new());
    for field in record.fields() {
        if field.tag.number().and_then(|tag| headings::heading_of(field, tag, &mut text))
            == Some(List::Subject)
        {
            ballots[0]
                .entry(List::Subject.key(&text))
                .or_insert_with(|| (List::Subject.shown(&text), line_of(field)));
        }
    }
    let line = |tag: &str, text: &str| {
        format!("={tag}$a{}", text.replace('{', "(").replace('}', ")").replace('$', "{dollar}"))
    };
    let mut terms: Vec<(u8, String)> = vocabulary.subjects_of(record).keywords.into_iter().collect();
    headings::each(record, |list, text| terms.extend(list.level().map(|level| (level, list.shown(text)))));
    for (level, term) in terms {
        let field = format!("{}$2level{level}", line("690  \\7", &term));
        ballots[usize::from(level)].entry(fold::key(&term)).or_insert((term, field));
    }
    for number in shelved.into_iter().chain(call_number::classed_as(record)) {
        let class = call_number::class_of(&number);
        if !class.is_empty() {
            let field = line(call_number::field_for(&number), &class);
            ballots[CLASSES].entry(call_number::search_key(&class)).or_insert((class, field));
        }
    }
    ballots
}

fn starts_of(text: &str) -> HashSet<String> {
    let key = fold::key(text);
    let words = key.split(' ').filter(|word| word.len() > 2 && !fold::is_stop_word(word) && *word != "and");
    words.map(|word| word.strip_suffix('s').unwrap_or(word).chars().take(LETTERS).collect()).collect()
}

fn shelved_under(store: &Store, neighbour: &Neighbour) -> Result<Vec<String>> {
    let (holdings, layout) = (store.holdings_of(&neighbour.stored)?, store.layout_of(neighbour.stored.id)?);
    Ok(items::of(&neighbour.stored.record, &holdings, layout)
        .into_iter()
        .map(|item| item.call_number)
        .collect())
}

/// What the record has already is not offered. `own` is its id, if it is stored.
pub fn for_record(catalogue: &Catalogue, record: &Record, own: Option<RecordId>) -> Result<Suggestions> {
    let (store, record) = (catalogue.store(), &*record.as_marc21());
    let (vocabulary, mut voters) = (store.vocabulary(store.vocabulary_version()?)?, Vec::new());
    for neighbour in catalogue.neighbours(record, NEIGHBOURS)? {
        if Some(neighbour.stored.id) != own && neighbour.similarity >= LEAST_SIMILARITY {
            let shelved = shelved_under(store, &neighbour)?;
            voters.push((ballots_of(&neighbour.stored.record.as_marc21(), &vocabulary, shelved), neighbour));
        }
    }
    let described = record
        .fields()
        .filter(|field| matches!(field.meaning(), Some(100..=246 | 440 | 490 | 505 | 520 | 710 | 711)));
    let words = starts_of(&described.flat_map(|field| field.values("abnpt")).collect::<Vec<_>>().join(" "));
    let present = ballots_of(record, &vocabulary, Vec::new());
    let best = |kind: usize, most: usize| {
        let mut all = count(&voters, kind, &words);
        let least = all.first().map_or(0.0, |(_, best)| best.score * LEAST_SHARE);
        all.retain(|(key, suggestion)| suggestion.score >= least && !present[kind].contains_key(*key));
        all.into_iter().take(most).map(|(_, suggestion)| suggestion).collect::<Vec<_>>()
    };
    Ok(Suggestions {
        subjects: best(0, MOST_SUBJECTS),
        levels: (1..CLASSES).flat_map(|level| best(level, MOST_OF_A_LEVEL)).collect(),
        classes: best(CLASSES, MOST_CLASSES),
        nearest: voters
            .iter()
            .find(|(ballots, _)| !ballots[0].is_empty())
            .map(|(_, own)| Hit::of(&own.stored)),
    })
}

/// The best first, each with its key.
fn count<'a>(
    voters: &'a [(Ballots, Neighbour)],
    kind: usize,
    words: &HashSet<String>,
) -> Vec<(&'a String, Suggestion)> {
    let vote = |neighbour: &Neighbour| neighbour.similarity.powi(SHARPNESS);
    let has_voted = |ballots: &Ballots| {
        if kind == CLASSES {
            !ballots[kind].is_empty()
        } else {
            ballots[..CLASSES].iter().any(|own| !own.is_empty())
        }
    };
    let total: f32 = voters.iter().filter(|(ballots, _)| has_voted(ballots)).map(|(_, own)| vote(own)).sum();
    let mut tally = BTreeMap::new();
    for (ballots, neighbour) in voters {
        for (key, own) in &ballots[kind] {
            let (_, share, neighbours) = tally.entry(key).or_insert((own, 0.0, Vec::new()));
            *share += vote(neighbour) / (ballots[kind].len() as f32).powf(DILUTION) / total;
            neighbours.push(neighbour);
        }
    }
    let mut all = Vec::new();
    for (key, ((text, field), share, neighbours)) in tally {
        let own = starts_of(text);
        let named = own.intersection(words).count() as f32 / own.len().max(1) as f32;
        let score = match kind {
            CLASSES => share,
            _ => {
                (share * (WITHOUT_WORDS + (1.0 - WITHOUT_WORDS) * named) + FOR_WORDS * named * named)
                    / (1.0 + FOR_WORDS)
            }
        };
        let suggestion = Suggestion {
            text: text.clone(),
            level: (1..CLASSES).contains(&kind).then_some(kind as u8),
            field: field.clone(),
            score,
            records: neighbours.len(),
            evidence: neighbours.iter().take(RECORDS_AS_EVIDENCE).map(|own| Hit::of(&own.stored)).collect(),
            in_description: kind != CLASSES && named == 1.0,
        };
        all.push((key, suggestion));
    }
    all.sort_by(|one, other| other.1.score.total_cmp(&one.1.score));
    all
}
