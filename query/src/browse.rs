//! Lists of names, subjects, titles and the shelf in filing order, and suggestions from them.

use std::cmp::Reverse;

use carrel_indexer::{Heading, Lexicon};
use carrel_record::authority::Reference;
use carrel_record::fold;
use carrel_record::headings::List;
use carrel_store::RecordId;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Catalogue, Result};

pub(crate) const ARTICLES: [&str; 14] =
    ["the", "a", "an", "le", "la", "les", "der", "die", "das", "el", "los", "las", "il", "al"];
/// Suggestions are the commonest among this many headings that start right.
const HEADINGS_TO_WEIGH: usize = 5_000;
/// A library that loads a whole authority file has many references to headings it does not use.
const REFERENCES_TO_WEIGH: u64 = 2_000;

#[derive(Debug, Default, Serialize, ToSchema)]
pub struct BrowsePage {
    pub entries: Vec<BrowseEntry>,
    /// What to give as `from` for the page before this one, and for the page after.
    pub previous: Option<String>,
    pub next: Option<String>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct BrowseEntry {
    pub heading: String,
    /// Where `heading` is a variant: the established heading, whose records are counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub see: Option<String>,
    pub records: u32,
    /// The id of one of them.
    #[schema(value_type = u64)]
    pub record: RecordId,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Suggestion {
    pub text: String,
    /// `title`, `author` or `subject`.
    pub kind: &'static str,
    pub records: u32,
}

impl From<Heading<'_>> for BrowseEntry {
    fn from(heading: Heading<'_>) -> BrowseEntry {
        BrowseEntry {
            heading: heading.text.to_owned(),
            see: None,
            records: heading.records,
            record: heading.first_record,
        }
    }
}

impl Catalogue {
    /// `size` headings, of which the first `lead` come before `from`.
    pub fn browse(&self, list: List, from: &str, lead: u32, size: u32) -> Result<BrowsePage> {
        let snapshot = self.snapshot()?;
        let lexicon = snapshot.lexicon(list);
        let places = lexicon.places_in(list);
        // The pages link to each other by key, which no typed text starts like.
        let key = from.strip_prefix('=').map_or_else(|| typed_key(lexicon, list, from), str::to_owned);
        let start = lexicon.seek(list, &key).saturating_sub(lead).max(places.start);
        let end = (start + size).min(places.end);
        let key_at = |place: u32| places.contains(&place).then(|| lexicon.heading(place).key);
        let mut entries: Vec<(String, BrowseEntry)> = (start..end)
            .map(|place| lexicon.heading(place))
            .map(|heading| (heading.key.to_owned(), heading.into()))
            .collect();
        let first = key_at(start).map_or(key.as_str(), |first| first.min(&key));
        if matches!(list, List::Author | List::Subject) {
            let references = self.store().references_between(
                first,
                key_at(end).unwrap_or("\u{10FFFF}"),
                REFERENCES_TO_WEIGH,
            )?;
            entries.extend(
                references
                    .into_iter()
                    .filter_map(|(key, reference)| Some((key, followed(lexicon, list, reference)?))),
            );
            entries.sort_by(|one, other| one.0.cmp(&other.0));
        }
        let earlier = start.saturating_sub(size).max(places.start);
        Ok(BrowsePage {
            entries: entries.into_iter().map(|(_, entry)| entry).collect(),
            previous: (start > places.start).then(|| {
                format!("={}", key_at(earlier).filter(|_| earlier > places.start).unwrap_or_default())
            }),
            next: key_at(end).map(|key| format!("={key}")),
        })
    }

    /// Titles, names and subjects that start as typed: up to `each` of every kind.
    pub fn suggest(&self, typed: &str, each: usize) -> Result<Vec<Suggestion>> {
        let snapshot = self.snapshot()?;
        let mut suggestions = Vec::new();
        for list in [List::Title, List::Author, List::Subject] {
            let (lexicon, key) = (snapshot.lexicon(list), list.key(typed));
            if key.len() < 2 {
                continue;
            }
            let mut places: Vec<u32> = lexicon.starting_with(list, &key).take(HEADINGS_TO_WEIGH).collect();
            match (list, key.split_once(' '), key.rsplit_once(' ')) {
                (List::Title, Some((article, rest)), _) if is_article(article) => {
                    places.extend(lexicon.starting_with(list, rest).take(HEADINGS_TO_WEIGH))
                }
                // A name in direct order: "charles dar".
                (List::Author, _, Some((forenames, surname))) => {
                    let has_forenames =
                        |place: &u32| lexicon.heading(*place).key.contains(&format!(" {forenames}"));
                    places.extend(
                        lexicon.starting_with(list, surname).take(HEADINGS_TO_WEIGH).filter(has_forenames),
                    );
                }
                _ => {}
            }
            places.sort_by_cached_key(|&place| {
                let (records, key) = lexicon.count_and_key(place);
                (Reverse(records), key.len(), place)
            });
            places.dedup();
            let suggestion = |heading: Heading<'_>| Suggestion {
                text: heading.text.to_owned(),
                kind: list.name(),
                records: heading.records,
            };
            suggestions.extend(places.into_iter().take(each).map(|place| suggestion(lexicon.heading(place))));
        }
        Ok(suggestions)
    }
}

fn is_article(word: &str) -> bool {
    ARTICLES.contains(&word)
}

/// People type a title with its article, which it is filed without.
pub(crate) fn typed_key(lexicon: &Lexicon, list: List, typed: &str) -> String {
    if fold::key(typed).is_empty() {
        return String::new();
    }
    let key = list.key(typed);
    match key.split_once(' ') {
        Some((article, rest))
            if list == List::Title && is_article(article) && lexicon.starting_with(list, &key).is_empty() =>
        {
            rest.to_owned()
        }
        _ => key,
    }
}

/// The reference as an entry, if it leads to records in this list.
fn followed(lexicon: &Lexicon, list: List, reference: Reference) -> Option<BrowseEntry> {
    let key = list.key(&reference.established);
    // Records may have the name without its dates, or the subject only with subdivisions.
    let undated = key.trim_end_matches(|character: char| character.is_ascii_digit() || character == ' ');
    let subdivided = lexicon
        .starting_with(list, &format!("{key} "))
        .find(|&place| lexicon.heading(place).text.contains(" -- "));
    let place = lexicon
        .exactly(list, &key)
        .next()
        .or_else(|| lexicon.exactly(list, undated).next().filter(|_| reference.list == List::Author))
        .or(subdivided)?;
    let established = BrowseEntry::from(lexicon.heading(place));
    (list == List::Subject || reference.list == list).then_some(BrowseEntry {
        heading: reference.variant,
        see: Some(established.heading),
        ..established
    })
}
