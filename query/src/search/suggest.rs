//! Suggestions while typing: headings that start as typed, then titles by any of their words and their author's.

use std::cmp::Reverse;

use carrel_indexer::IndexField::{self, MainAuthor, MainTitle, Subtitle};
use carrel_indexer::{Heading, HeadingNumber, Lexicon, SegmentList, Snapshot};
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

/// Suggestions are the commonest among this many headings that start right, or records that have the words.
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
        let mut headings = starting_as(&lexicon, list, &key);
        if list == List::Title && headings.len() < each {
            let further = titles_with(snapshot, &lexicon, &key)?.into_iter();
            let further = further.filter(|key| headings.iter().all(|known| known.key != *key));
            headings.extend(Vec::from_iter(further.take(each).filter_map(|key| lexicon.exactly(&key))));
        }
        suggestions.extend(headings.into_iter().take(each).map(|heading| Suggestion {
            text: heading.text(),
            kind: list.name(),
            records: heading.records,
        }));
    }
    Ok(suggestions)
}

/// The commonest first.
fn starting_as<'a>(lexicon: &'a Lexicon<'_>, list: List, key: &str) -> Vec<Heading<'a>> {
    let starting = |start: &str| lexicon.starting_with(start).take(HEADINGS_TO_WEIGH);
    let mut headings: Vec<Heading<'a>> = starting(key).collect();
    match (list, key.split_once(' '), key.rsplit_once(' ')) {
        (List::Title, Some((article, rest)), _) if is_article(article) => headings.extend(starting(rest)),
        // Arabic writes its article as part of the word.
        (List::Title, ..) if key.starts_with("ال") && key.len() > 6 => {
            headings.extend(starting(&key["ال".len()..]))
        }
        // A name in direct order: "charles dar".
        (List::Author, _, Some((forenames, surname))) => {
            let forenames = format!(" {forenames}");
            headings.extend(starting(surname).filter(|heading| heading.key.contains(&forenames)));
        }
        _ => {}
    }
    headings.sort_by(|one, other| {
        let order = |heading: &Heading<'_>| (Reverse(heading.records), heading.key.len());
        order(one).cmp(&order(other)).then_with(|| one.key.cmp(&other.key))
    });
    headings.dedup_by(|next, kept| next.key == kept.key);
    headings
}

/// The keys of the titles of the records that have the words in their title or author, the last one as far as it is typed.
fn titles_with(snapshot: &Snapshot, titles: &Lexicon<'_>, key: &str) -> Result<Vec<String>> {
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
    let mut found = Vec::new();
    for (number, segment) in snapshot.segments().iter().enumerate() {
        let documents = match exec::evaluate(segment, &node, None) {
            // A start that too many words have suggests nothing.
            Err(QueryError::Mistake(_)) => Vec::new(),
            found => public(segment, found?),
        };
        let id = segment.ids(documents.len());
        found.extend(documents.into_iter().map(|document| (Reverse(id(document)), number, document)));
    }
    if found.len() > HEADINGS_TO_WEIGH {
        found.select_nth_unstable(HEADINGS_TO_WEIGH);
        found.truncate(HEADINGS_TO_WEIGH);
    }
    let with_titles = |(_, segment, document): (_, usize, _)| {
        (segment, Vec::from_iter(titles.parts()[segment].headings_of(document)))
    };
    let mut found: Vec<(usize, Vec<HeadingNumber>)> = found.into_iter().map(with_titles).collect();
    found.sort_unstable();
    let mut counts = FxHashMap::<String, u32>::default();
    let mut readers: Vec<_> = titles.parts().iter().map(SegmentList::keys).collect();
    for alike in found.chunk_by(|one, next| one == next) {
        // Of a title in two scripts, the one that is being typed.
        let own = alike[0].1.iter().map(|&heading| readers[alike[0].0].of(heading));
        let typed = own.min_by_key(|key| !words.iter().any(|word| key.contains(word)));
        typed.into_iter().for_each(|key| *counts.entry(key).or_default() += alike.len() as u32);
    }
    let order = |(key, count): (String, u32)| {
        (!key.split(' ').any(|word| word.starts_with(last)), Reverse(count), key.len(), key)
    };
    let mut keys: Vec<_> = counts.into_iter().map(order).collect();
    keys.sort_unstable();
    Ok(keys.into_iter().map(|(.., key)| key).collect())
}
