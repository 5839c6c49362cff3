//! What the settings mean for one loan.

use carrel_config::settings::{Cents, Circulation, Rule};
use carrel_record::text::fold;

use crate::{Amount, Day};

const USUAL_DAYS: u16 = 14;
const USUAL_LIMIT: u16 = 4;
const USUAL_RENEWALS: u16 = 2;
const USUAL_FINE: Cents = Cents(10);

#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub days: u16,
    /// Of all of a patron's loans, and of those of this type.
    pub limit: u16,
    pub(crate) limit_of_type: Option<u16>,
    pub renewals: u16,
    pub(crate) fine_per_day: Amount,
    pub(crate) fine_cap: Option<Amount>,
}

/// A rule for both is closest, then one for the type, then one for the category. Among equals the later holds.
pub(super) fn terms(policy: &Circulation, category: &str, item_type: &str) -> Terms {
    let fits = |named: &Option<String>, own: &str| {
        named.as_deref().is_none_or(|named| fold::key(named) == fold::key(own))
    };
    let mut rules: Vec<&Rule> = policy
        .rules
        .iter()
        .filter(|rule| fits(&rule.category, category) && fits(&rule.item_type, item_type))
        .collect();
    rules.sort_by_key(|rule| (rule.item_type.is_some(), rule.category.is_some()));
    let closest = || rules.iter().rev();
    let limit = |is_of_type: bool| {
        closest().filter(|rule| rule.item_type.is_some() == is_of_type).find_map(|rule| rule.limit)
    };
    Terms {
        days: closest().find_map(|rule| rule.days).unwrap_or(USUAL_DAYS),
        limit: limit(false).unwrap_or(USUAL_LIMIT),
        limit_of_type: limit(true),
        renewals: closest().find_map(|rule| rule.renewals).unwrap_or(USUAL_RENEWALS),
        fine_per_day: closest().find_map(|rule| rule.fine_per_day).unwrap_or(USUAL_FINE).into(),
        fine_cap: closest().find_map(|rule| rule.fine_cap).map(Amount::from),
    }
}

/// That many days on, or the first open day after that.
pub(super) fn open_day(policy: &Circulation, from: Day, days: u16) -> Day {
    let day = from.plus(days);
    (0..100_000).map(|more| day.plus(more)).find(|day| policy.is_open_on(day.0)).unwrap_or(day)
}

/// After `first`, up to and with `last`.
pub(super) fn open_days(policy: &Circulation, first: Day, last: Day) -> usize {
    (1..=last.days_since(first).min(100_000)).filter(|&days| policy.is_open_on(first.plus(days).0)).count()
}
