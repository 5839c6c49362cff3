//! Suggestions while typing: headings that start as typed, then titles by any of their words and their author's.

use std::cmp::Reverse;

use carrel_indexer::IndexField::{self, MainAuthor, MainTitle, Subtitle};
use carrel_indexer::{HeadingOrdinal, Lexicon, Snapshot};
use carrel_record::bibliographic::headings::List;
use carrel_record::text::fold;
use rustc_hash::FxHashMap;
use serde::Serialize;
use utoipa::ToSchema;

use super::public;
use super::spelling::{self, Misspelling};
use crate::browse::is_article;
use crate::tree::{Node, Operator, Pattern};
use crate::{Catalogue, QueryError, Result, exec};

/// Suggestions are the commonest among this many headings that start right.
const HEADINGS_TO_WEIGH: usize = 5_000;
const MOST_WORDS: usize = 12;
/// Of each word.
const GUESSES_TO_TRY: usize = 4;
const TITLE_OR_AUTHOR: &[IndexField] = &[MainTitle, Subtitle, MainAuthor];

/// One completion of what is being typed.
#[derive(Debug, Serialize, ToSchema)]
pub struct Suggestion {
    /// As it is shown.
    pub text: String,
    /// `title`, `author` or `subject`.
    pub kind: &'static str,
    /// How many records have it.
    pub records: u32,
}

impl Catalogue {
    /// Up to `each` titles, names and subjects. If the text finds none, one typo in it is forgiven.
    pub fn suggest(&self, typed: &str, each: usize) -> Result<Vec<Suggestion>> {
        self.with_snapshot(|snapshot| suggestions(snapshot, typed, each))
    }
}

fn suggestions(snapshot: &Snapshot, typed: &str, each: usize) -> Result<Vec<Suggestion>> {
    let found = as_typed(snapshot, typed, each)?;
    let key = fold::key(typed);
    let words: Vec<&str> = key.split(' ').collect();
    if !found.is_empty() || words.len() > MOST_WORDS {
        return Ok(found);
    }
    let mut guesses = Vec::new();
    for (place, word) in words.iter().enumerate().filter(|(_, word)| word.chars().count() > 3) {
        let misspelling = if place + 1 == words.len() {
            Misspelling::UnfinishedWithEdit
        } else {
            Misspelling::EditDistance(1)
        };
        let is_known = spelling::is_public_word(snapshot, TITLE_OR_AUTHOR, word);
        let own = spelling::guesses(snapshot, word, misspelling)?.into_iter().take(GUESSES_TO_TRY);
        guesses.extend(own.map(|guess| (is_known, place, guess)));
    }
    guesses.sort_by_key(|&(is_known, ..)| is_known);
    for (_, place, guess) in guesses {
        let found =
            as_typed(snapshot, &[&words[..place], &[&guess], &words[place + 1..]].concat().join(" "), each)?;
        if !found.is_empty() {
            return Ok(found);
        }
    }
    Ok(Vec::new())
}

fn as_typed(snapshot: &Snapshot, typed: &str, each: usize) -> Result<Vec<Suggestion>> {
    let mut suggestions = Vec::new();
    for list in [List::Title, List::Author, List::Subject] {
        let (lexicon, key) = (snapshot.lexicon(list), list.key(typed));
        if key.len() < 2 {
            continue;
        }
        let mut places = starting_as(lexicon, list, &key);
        if list == List::Title && places.len() < each {
            let further = titles_with(snapshot, &key)?;
            places.extend(
                further.into_iter().filter(|place| !places.contains(place)).take(each).collect::<Vec<_>>(),
            );
        }
        let headings = places.into_iter().take(each).map(|place| lexicon.heading(place));
        suggestions.extend(headings.map(|heading| Suggestion {
            text: heading.text.to_owned(),
            kind: list.name(),
            records: heading.records,
        }));
    }
    Ok(suggestions)
}

/// The commonest first.
fn starting_as(lexicon: &Lexicon, list: List, key: &str) -> Vec<HeadingOrdinal> {
    let starting = |start: &str| lexicon.starting_with(list, start).take(HEADINGS_TO_WEIGH);
    let mut places: Vec<HeadingOrdinal> = starting(key).collect();
    match (list, key.split_once(' '), key.rsplit_once(' ')) {
        (List::Title, Some((article, rest)), _) if is_article(article) => places.extend(starting(rest)),
        // Arabic writes its article as part of the word.
        (List::Title, ..) if key.starts_with("ال") && key.len() > 6 => {
            places.extend(starting(&key["ال".len()..]))
        }
        // A name in direct order: "charles dar".
        (List::Author, _, Some((forenames, surname))) => {
            let forenames = format!(" {forenames}");
            places.extend(
                starting(surname).filter(|&place| lexicon.count_and_key(place).1.contains(&forenames)),
            );
        }
        _ => {}
    }
    places.sort_by_cached_key(|&place| {
        let (records, key) = lexicon.count_and_key(place);
        (Reverse(records), key.len(), place)
    });
    places.dedup();
    places
}

/// The titles of the records that have the words in their title or author, the last one as far as it is typed.
fn titles_with(snapshot: &Snapshot, key: &str) -> Result<Vec<HeadingOrdinal>> {
    let words: Vec<&str> = key.split(' ').take(MOST_WORDS).collect();
    let Some((last, earlier)) = words.split_last() else { return Ok(Vec::new()) };
    let whole =
        earlier.iter().filter(|word| !fold::is_stop_word(word)).map(|&word| Pattern::Exact(word.to_owned()));
    let patterns: Vec<Pattern> =
        whole.chain([Pattern::Truncated { text: format!("{last}*"), at: 0 }]).collect();
    let every_word = patterns.iter().map(|pattern| Node::key(TITLE_OR_AUTHOR, vec![pattern.clone()]));
    // A name alone is suggested as a name.
    let node =
        Node::joined(Operator::And, every_word.chain([Node::key(&[MainTitle, Subtitle], patterns.clone())]));
    let lexicon = snapshot.lexicon(List::Title);
    let (titles, mut counts) = (lexicon.places_in(List::Title), FxHashMap::<HeadingOrdinal, u32>::default());
    for (number, segment) in snapshot.segments().iter().enumerate() {
        let documents = match exec::evaluate(segment, &node, None) {
            // A start that too many words have suggests nothing.
            Err(QueryError::Mistake(_)) => Vec::new(),
            found => public(segment, found?)?,
        };
        for document in documents {
            let own = lexicon.places_of(number, document).filter(|place| titles.contains(place));
            // Of a title in two scripts, the one that is being typed.
            let typed = own
                .min_by_key(|&place| !words.iter().any(|word| lexicon.count_and_key(place).1.contains(word)));
            typed.into_iter().for_each(|place| *counts.entry(place).or_default() += 1);
        }
    }
    let mut places: Vec<HeadingOrdinal> = counts.keys().copied().collect();
    places.sort_by_cached_key(|&place| {
        let key = lexicon.count_and_key(place).1;
        (!key.split(' ').any(|word| word.starts_with(last)), Reverse(counts[&place]), key.len(), place)
    });
    Ok(places)
}
