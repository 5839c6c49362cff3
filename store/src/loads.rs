//! The record of each load: every change belongs to one.

use crate::{Outcome, Result, Store, Writer};

pub type LoadId = u64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub added: u64,
    pub replaced: u64,
    pub unchanged: u64,
    pub deleted: u64,
    pub rejected: u64,
    pub warnings: u64,
}

impl Counts {
    pub fn count(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Added => self.added += 1,
            Outcome::Replaced => self.replaced += 1,
            Outcome::Unchanged | Outcome::NothingToDelete => self.unchanged += 1,
            Outcome::Deleted => self.deleted += 1,
        }
    }
}

impl Store {
    pub fn start_load(&self, started_at: &str, description: &str) -> Result<LoadId> {
        let transaction = self.connection.begin_write()?;
        let id = self.connection.integer("SELECT max(id) FROM loads", &[])? + 1;
        self.connection.execute(
            "INSERT INTO loads (id, started_at, description) VALUES ($1, $2, $3)",
            &[id.into(), started_at.into(), description.into()],
        )?;
        transaction.commit()?;
        Ok(id.cast_unsigned())
    }
}

impl Writer<'_> {
    /// Keeps the load's counts true of what is committed, so that they hold after a crash too.
    pub fn note_progress(&self, counts: Counts, is_finished: bool) -> Result<()> {
        let Counts { added, replaced, unchanged, deleted, rejected, warnings } = counts;
        let values = [added, replaced, unchanged, deleted, rejected, warnings, is_finished.into(), self.load];
        self.store.connection.execute(
            "UPDATE loads SET added = $1, replaced = $2, unchanged = $3, deleted = $4, rejected = $5, warnings = $6,
             is_finished = $7 WHERE id = $8",
            &values.map(Into::into),
        )?;
        Ok(())
    }
}
