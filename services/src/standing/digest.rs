//! Writes each person one message about all of their new notices.

use std::collections::{BTreeMap, HashMap, hash_map};

use carrel_store::{RecordId, Store};

use super::notices::{self, Notice};
use super::{State, Subscriber};
use crate::common::links;
use crate::locale::Argument::Text;
use crate::locale::{Locale, Locales};
use crate::outbox::{self, Entry, Letter, Listing, Section, shortened};
use crate::{Clock, Result};

/// The property that holds the last notice which has gone into a digest.
const LAST_MAILED: &str = "standing_mailed";
const TITLES_SHOWN: usize = 10;
const NOTICES_SHOWN: usize = 100;
const LONGEST_QUERY: usize = 200;

struct Composer<'a> {
    store: &'a Store,
    site: String,
    /// Many notices share a record.
    entries: HashMap<(RecordId, bool), Vec<Entry>>,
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
        let locale = Locales::for_mail(self.store, subscriber.language.as_deref());
        let subject = match (notices, notices.iter().map(|notice| notice.ids.len()).sum::<usize>()) {
            ([only], _) => {
                format!("{}: {}", only.headline_in(locale), shortened(&only.search.description(locale), 60))
            }
            (_, 0) => locale.text("digest-searches-ended").to_owned(),
            (_, records) => locale.counted("digest-new-titles", records),
        };
        let (mut listing, page) =
            (Listing::new(self.store, locale, subject), format!("{}{}", self.site, subscriber.path()));
        for notice in notices.iter().take(NOTICES_SHOWN) {
            listing.sections.push(self.section(locale, notice, &page)?);
        }
        if let Some(more) = notices.len().checked_sub(NOTICES_SHOWN).filter(|&more| more > 0) {
            listing.sections.push(Section {
                heading: locale.counted("digest-more-searches", more),
                more: Some((locale.text("matched-records").to_owned(), format!("{page}/matches"))),
                ..Section::default()
            });
        }
        let stop = format!("{page}/stop");
        listing.links =
            vec![(locale.text("digest-own-page"), page), (locale.text("digest-stop"), stop.clone())];
        let letter =
            listing.letter(subscriber.topic(), notices[0].search.email.clone().unwrap_or_default())?;
        Ok(Letter { unsubscribe: Some(stop), ..letter })
    }

    fn section(&mut self, locale: &Locale, notice: &Notice, page: &str) -> Result<Section> {
        let (search, mut entries) = (&notice.search, Vec::new());
        for &id in notice.ids.iter().take(TITLES_SHOWN) {
            entries.extend_from_slice(match self.entries.entry((id, search.staff)) {
                hash_map::Entry::Occupied(known) => known.into_mut(),
                hash_map::Entry::Vacant(place) => place.insert(
                    notice
                        .hits(self.store, &[id])?
                        .into_iter()
                        .map(|hit| Entry::of(hit, &self.site))
                        .collect(),
                ),
            });
        }
        let all = || {
            (locale.counted("digest-all", notice.ids.len()), format!("{page}/matches?notice={}", notice.id))
        };
        Ok(Section {
            heading: locale.format(
                "digest-heading",
                &[("news", Text(&notice.headline_in(locale))), ("number", Text(&search.id))],
            ),
            subheading: shortened(&search.description(locale), LONGEST_QUERY),
            entries,
            more: (notice.ids.len() > TITLES_SHOWN).then(all),
            note: match (search.state, search.staff) {
                (State::Found, _) => locale.text("digest-ended"),
                (State::OutOfDate, true) => locale.text("digest-out-of-date"),
                (State::OutOfDate, false) => locale.text("digest-ended-in-vain"),
                _ => "",
            },
        })
    }
}
