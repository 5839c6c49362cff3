//! The result sets of one connection.

use std::collections::VecDeque;

use carrel_query::protocols::ResultSet;
use carrel_z3950::{Condition, Diagnostic};

use super::super::database::Database;

/// Past either, the oldest sets go. Refusing new ones would stop the many clients that never delete any.
const MOST_SETS: usize = 100;
const MOST_IDS: usize = 4_000_000;
const NAMES_REMEMBERED: usize = 1_000;
const LONGEST_NAME: usize = 200;

#[derive(Clone)]
pub(super) struct Set {
    pub records: ResultSet,
    pub database: Database,
}

#[derive(Default)]
pub(super) struct Sets {
    /// The oldest first.
    kept: VecDeque<(String, Set)>,
    dropped: VecDeque<String>,
}

impl Sets {
    pub(crate) fn check_name(name: &str) -> Result<(), Diagnostic> {
        if name.len() > LONGEST_NAME { Err(Condition::SET_NAME.with(name)) } else { Ok(()) }
    }

    pub(super) fn get(&self, name: &str) -> Result<&Set, Diagnostic> {
        let was_dropped = || self.dropped.iter().any(|own| own == name);
        let missing =
            || if was_dropped() { Condition::SET_DROPPED } else { Condition::NO_SUCH_SET }.with(name);
        self.kept.iter().rfind(|(own, _)| own == name).map(|(_, set)| set).ok_or_else(missing)
    }

    pub(super) fn put(&mut self, name: String, set: Set) {
        self.remove(&name);
        self.kept.push_back((name, set));
        let size = |kept: &VecDeque<(String, Set)>| {
            kept.iter().map(|(_, set)| set.records.ids().len()).sum::<usize>()
        };
        // A search and its sorted form stay, however large.
        while self.kept.len() > MOST_SETS || (self.kept.len() > 2 && size(&self.kept) > MOST_IDS) {
            self.dropped.extend(self.kept.pop_front().map(|(name, _)| name));
        }
        self.dropped.drain(..self.dropped.len().saturating_sub(NAMES_REMEMBERED));
    }

    /// Whether it was there.
    pub(super) fn remove(&mut self, name: &str) -> bool {
        self.dropped.retain(|own| own != name);
        self.kept.iter().position(|(own, _)| own == name).and_then(|place| self.kept.remove(place)).is_some()
    }
}
