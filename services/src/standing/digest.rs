//! Writes each person one message about all of their new notices.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};

use carrel_query::Hit;
use carrel_query::wording::{counted, number};
use carrel_store::{RecordId, Store};

use super::notices::{self, Notice};
use super::{State, Subscriber};
use crate::common::links;
use crate::outbox::{self, Letter};
use crate::{Clock, Result};

/// The property that holds the last notice which has gone into a digest.
const LAST_MAILED: &str = "standing_mailed";
const TITLES_SHOWN: usize = 10;
const NOTICES_SHOWN: usize = 100;
const LONGEST_TITLE: usize = 200;

struct Composer<'a> {
    store: &'a Store,
    site: String,
    /// Many notices share a record.
    entries: HashMap<(RecordId, bool), String>,
}

pub(super) fn queue_all(store: &Store, clock: Clock) -> Result<()> {
    let transaction = store.sql().begin_write()?;
    let new = notices::after(store, LAST_MAILED)?;
    let Some(last) = new.last().map(|notice| notice.id) else { return Ok(()) };
    let mut by_person: BTreeMap<u64, Vec<Notice>> = BTreeMap::new();
    for notice in new.into_iter().filter(|notice| notice.search.email.is_some()) {
        by_person.entry(notice.search.subscriber).or_default().push(notice);
    }
    let mut composer = Composer { store, site: links::site(store)?, entries: HashMap::new() };
    for (subscriber, notices) in by_person {
        outbox::queue(store, &composer.letter(&Subscriber::numbered(store, subscriber)?, &notices)?, clock)?;
    }
    store.sql().set_property(LAST_MAILED, &last.to_string())?;
    Ok(transaction.commit()?)
}

impl Composer<'_> {
    fn letter(&mut self, subscriber: &Subscriber, notices: &[Notice]) -> Result<Letter> {
        let (library, page) =
            (self.store.settings().library_name(), format!("{}{}", self.site, subscriber.path()));
        let mut body = String::new();
        for notice in notices.iter().take(NOTICES_SHOWN) {
            body += &self.section(notice, &page)?;
        }
        if let Some(more) = notices.len().checked_sub(NOTICES_SHOWN).filter(|&more| more > 0) {
            body += &format!("{} more of your searches have news:\n{page}/matches\n\n", number(more));
        }
        body += &format!(
            "-- \n{library}\nYour searches and their feed: {page}\nStop all of these messages: {page}/stop\n"
        );
        let subject = match (notices, notices.iter().map(|notice| notice.ids.len()).sum::<usize>()) {
            ([only], _) => format!("{}: {}", only.headline(), shortened(&only.search.query_text, 60)),
            (_, 0) => "Some of your searches have ended".to_owned(),
            (_, records) => format!("{} for your searches", counted(records, "new title")),
        };
        Ok(Letter {
            topic: subscriber.topic(),
            recipient: notices[0].search.email.clone().unwrap_or_default(),
            subject,
            body,
            unsubscribe: Some(format!("{page}/stop")),
        })
    }

    fn section(&mut self, notice: &Notice, page: &str) -> Result<String> {
        let search = &notice.search;
        let mut text = format!(
            "{} (search {})\n{}\n\n",
            notice.headline(),
            search.id,
            shortened(&search.query_text, LONGEST_TITLE)
        );
        for &id in notice.ids.iter().take(TITLES_SHOWN) {
            text += match self.entries.entry((id, search.staff)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => place.insert(
                    notice.hits(self.store, &[id])?.iter().map(|hit| entry(hit, &self.site)).collect(),
                ),
            };
        }
        if notice.ids.len() > TITLES_SHOWN {
            text += &format!("  All {}: {page}/matches?notice={}\n\n", number(notice.ids.len()), notice.id);
        }
        text += match (search.state, search.staff) {
            (State::Found, _) => "  This search has now ended.\n\n",
            (State::OutOfDate, true) => {
                "  This search is out of date. The book can go to original cataloguing.\n\n"
            }
            (State::OutOfDate, false) => {
                "  This search has now ended. You are welcome to leave it again.\n\n"
            }
            _ => "",
        };
        Ok(text)
    }
}

fn entry(hit: &Hit, site: &str) -> String {
    let facts: String =
        [&hit.author, &hit.date].into_iter().flatten().map(|fact| format!(" / {fact}")).collect();
    let place = if hit.file == "copy" {
        format!("In copy: FIND ID #{}", hit.id)
    } else {
        format!("{site}/record/{}", hit.id)
    };
    format!("  {}{facts}\n  {place}\n\n", shortened(&hit.title, LONGEST_TITLE))
}

fn shortened(text: &str, characters: usize) -> String {
    text.char_indices()
        .nth(characters)
        .map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
