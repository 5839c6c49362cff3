//! Lists of names, subjects, titles and the shelf in filing order.

use carrel_indexer::{Heading, Lexicon};
use carrel_record::bibliographic::authority::Reference;
use carrel_record::bibliographic::headings::List;
use carrel_record::text::fold;
use carrel_store::RecordId;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Catalogue, Result};

pub(crate) const ARTICLES: [&str; 14] =
    ["the", "a", "an", "le", "la", "les", "der", "die", "das", "el", "los", "las", "il", "al"];
/// A library that loads a whole authority file has many references to headings it does not use.
const REFERENCES_TO_WEIGH: u64 = 2_000;

/// One screen of a browse list.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct BrowsePage {
    /// In filing order.
    pub entries: Vec<BrowseEntry>,
    /// What to give as `from` for the page before this one, and for the page after.
    pub previous: Option<String>,
    /// What to give as `from` for the page after this one.
    pub next: Option<String>,
}

/// One heading of a browse list.
#[derive(Debug, Serialize, ToSchema)]
pub struct BrowseEntry {
    /// As it is shown.
    pub heading: String,
    /// Where `heading` is a variant: the established heading, whose records are counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub see: Option<String>,
    /// How many records have it.
    pub records: u32,
    /// The id of one of them.
    #[schema(value_type = u64)]
    pub record: RecordId,
}

impl From<&Heading<'_>> for BrowseEntry {
    fn from(heading: &Heading<'_>) -> BrowseEntry {
        BrowseEntry {
            heading: heading.text(),
            see: None,
            records: heading.records,
            record: heading.first_record(),
        }
    }
}

impl Catalogue {
    /// `size` headings, of which the first `lead` come before `from`.
    pub fn browse(&self, list: List, from: &str, lead: u32, size: u32) -> Result<BrowsePage> {
        self.with_snapshot(|snapshot| self.page_of(&snapshot.lexicon(list), list, from, lead, size))
    }

    fn page_of(
        &self,
        lexicon: &Lexicon<'_>,
        list: List,
        from: &str,
        lead: u32,
        size: u32,
    ) -> Result<BrowsePage> {
        // The pages link to each other by key, which no typed text starts like.
        let key = from.strip_prefix('=').map_or_else(|| typed_key(lexicon, list, from), str::to_owned);
        let (mut earlier, size) = (lexicon.before(&key), size as usize);
        let leading: Vec<Heading<'_>> = earlier.by_ref().take(lead as usize).collect();
        let earlier: Vec<Heading<'_>> = earlier.take(size + 1).collect();
        let mut shown: Vec<Heading<'_>> =
            leading.into_iter().rev().chain(lexicon.from(&key)).take(size + 1).collect();
        let first = shown.first().map_or(&key, |first| (&first.key).min(&key)).clone();
        let next = (shown.len() > size).then(|| shown.pop()).flatten().map(|heading| heading.key);
        let mut entries: Vec<(String, BrowseEntry)> =
            shown.iter().map(|heading| (heading.key.clone(), heading.into())).collect();
        if matches!(list, List::Author | List::Subject) {
            let references = self.store().references_between(
                &first,
                next.as_deref().unwrap_or("\u{10FFFF}"),
                REFERENCES_TO_WEIGH,
            )?;
            entries.extend(
                references
                    .into_iter()
                    .filter_map(|(key, reference)| Some((key, followed(lexicon, list, reference)?))),
            );
            entries.sort_by(|one, other| one.0.cmp(&other.0));
        }
        // The list's first page has an empty key.
        let previous =
            earlier.windows(2).next_back().filter(|_| earlier.len() > size).map_or("", |pair| &pair[0].key);
        Ok(BrowsePage {
            entries: entries.into_iter().map(|(_, entry)| entry).collect(),
            previous: (!earlier.is_empty()).then(|| format!("={previous}")),
            next: next.map(|key| format!("={key}")),
        })
    }
}

pub(crate) fn is_article(word: &str) -> bool {
    ARTICLES.contains(&word)
}

/// People type a title with its article, which it is filed without.
pub(crate) fn typed_key(lexicon: &Lexicon<'_>, list: List, typed: &str) -> String {
    if fold::key(typed).is_empty() {
        return String::new();
    }
    let key = list.key(typed);
    match key.split_once(' ') {
        Some((article, rest))
            if list == List::Title && is_article(article) && lexicon.starting_with(&key).next().is_none() =>
        {
            rest.to_owned()
        }
        _ => key,
    }
}

/// The reference as an entry, if it leads to records in this list.
fn followed(lexicon: &Lexicon<'_>, list: List, reference: Reference) -> Option<BrowseEntry> {
    let key = list.key(&reference.established);
    // Records may have the name without its dates, or the subject only with subdivisions.
    let undated = key.trim_end_matches(|character: char| character.is_ascii_digit() || character == ' ');
    let heading = lexicon
        .exactly(&key)
        .or_else(|| lexicon.exactly(undated).filter(|_| reference.list == List::Author))
        .or_else(|| {
            lexicon.starting_with(&format!("{key} ")).find(|heading| heading.text().contains(" -- "))
        })?;
    let established = BrowseEntry::from(&heading);
    (list == List::Subject || reference.list == list).then_some(BrowseEntry {
        heading: reference.variant,
        see: Some(established.heading),
        ..established
    })
}
