//! What the runs have found, kept for the feed and the matched-records list.

use carrel_query::{Catalogue, Hit};
use carrel_store::{RecordFile, RecordId, Store, StoreError};

use super::sql::notices;
use super::{Standing, Subscriber};
use crate::locale::{Locale, Locales};
use crate::{Clock, Result};

/// What one run found for one search.
pub struct Notice {
    /// Its number.
    pub id: u64,
    /// The search.
    pub search: Standing,
    /// In seconds since 1970.
    pub made_at: i64,
    /// With none, the notice says that the search is out of date.
    pub ids: Vec<RecordId>,
}

/// Which notices are wanted. What is not given does not narrow them.
#[derive(Default)]
pub struct Selection<'a> {
    /// Only those for this subscriber.
    pub subscriber: Option<&'a Subscriber>,
    /// Only those of the search with this number.
    pub search: Option<u64>,
    /// Only the one with this number.
    pub notice: Option<u64>,
    /// Only those with a higher number.
    pub after: u64,
    /// Only those with a lower number.
    pub before: Option<u64>,
    /// Only this many of the latest.
    pub limit: Option<u32>,
}

impl Notice {
    /// As the records are now. Those that were deleted, or that a patron may not see, are left out.
    pub fn hits(&self, store: &Store, ids: &[RecordId]) -> Result<Vec<Hit>> {
        let stored = store.records(ids).collect::<Result<Vec<_>, StoreError>>()?;
        let mut hits = Vec::new();
        for stored in &stored {
            let is_shown = (self.search.staff || stored.file != RecordFile::Copy)
                && (self.search.sees_hidden() || !store.layout_of(stored.id)?.hides(&stored.record));
            hits.extend(is_shown.then(|| Hit::of(stored)));
        }
        Ok(hits)
    }

    /// When it was made, as YYYY-MM-DD.
    pub fn day(&self) -> String {
        Clock::moment(self.made_at).chars().take_while(|&sign| sign != 'T').collect()
    }

    /// "3 new matches"
    pub fn headline(&self) -> String {
        self.headline_in(&Locales::built_in().all[0])
    }

    /// The same in this language.
    pub fn headline_in(&self, locale: &Locale) -> String {
        match self.ids.len() {
            0 => locale.text("not-found-in-time").to_owned(),
            count => locale.counted("new-matches", count),
        }
    }
}

/// As `notices`, but a patron's lack the records that have been hidden since.
pub fn shown_notices(catalogue: &Catalogue, selection: &Selection<'_>) -> Result<Vec<Notice>> {
    let mut shown = Vec::new();
    for mut notice in notices(catalogue.store(), selection)? {
        let hidden = catalogue.hidden_among(notice.ids.iter().copied().filter(|_| !notice.search.staff))?;
        notice.ids.retain(|id| !hidden.contains(id));
        shown.extend((hidden.is_empty() || !notice.ids.is_empty()).then_some(notice));
    }
    Ok(shown)
}

/// The notices after the one whose number is in this property, the earliest first.
pub(super) fn after(store: &Store, property: &str) -> Result<Vec<Notice>> {
    let after = store.sql().property(property)?.and_then(|number| number.parse().ok()).unwrap_or(0);
    Ok(notices(store, &Selection { after, ..Selection::default() })?.into_iter().rev().collect())
}
