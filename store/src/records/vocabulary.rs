//! The library's subject vocabulary. Each one loaded is kept, under the number of its load.

use carrel_record::bibliographic::levels::{Term, Vocabulary};

use crate::{ChangeSetId, Result, Store, Writer};

impl Store {
    /// Which vocabulary is in force; 0 for none.
    pub fn vocabulary_version(&self) -> Result<ChangeSetId> {
        let sql = "SELECT CAST(value AS BIGINT) FROM properties WHERE name = 'vocabulary'";
        Ok(self.connection.integer(sql, &[])?.cast_unsigned())
    }

    /// The one that this change set loaded.
    pub fn vocabulary(&self, version: ChangeSetId) -> Result<Vocabulary> {
        let sql = "SELECT level, code, keyword, broader, synonyms FROM vocabulary_terms WHERE vocabulary = $1 ORDER BY place";
        let terms = self.connection.all(sql, &[version.into()], |row| {
            Ok(Term {
                level: row.integer(0)? as u8,
                code: row.text(1)?.to_owned(),
                keyword: row.text(2)?.to_owned(),
                broader: row.text(3)?.to_owned(),
                synonyms: row.text(4)?.lines().map(str::to_owned).collect(),
            })
        })?;
        Ok(Vocabulary::new(terms))
    }
}

impl Writer<'_> {
    /// Keeps the terms as the vocabulary of this load, and returns its version.
    pub fn keep_vocabulary(&self, terms: &[Term]) -> Result<ChangeSetId> {
        for (place, Term { level, code, keyword, broader, synonyms }) in (0_u64..).zip(terms) {
            let synonyms = synonyms.join("\n");
            let [code, keyword, broader, synonyms] =
                [code, keyword, broader, &synonyms].map(|text| text.as_str().into());
            self.store.connection.execute(
                "INSERT INTO vocabulary_terms (vocabulary, place, level, code, keyword, broader, synonyms)
                 VALUES ($1, $2, $3, $4, $5, $6, $7)",
                &[
                    self.change_set.into(),
                    place.into(),
                    u64::from(*level).into(),
                    code,
                    keyword,
                    broader,
                    synonyms,
                ],
            )?;
        }
        Ok(self.change_set)
    }

    /// Puts a vocabulary in force, and logs a change to each record whose subjects it changes.
    /// Returns how many those are.
    pub fn use_vocabulary(&mut self, version: ChangeSetId) -> Result<usize> {
        let earlier = self.store.vocabulary_version()?;
        let (before, after) = (self.store.vocabulary(earlier)?, self.store.vocabulary(version)?);
        let mut changed = Vec::new();
        self.store.each_record(|stored| -> Result<()> {
            let record = stored.record.as_marc21();
            changed.extend(
                (stored.file.is_searched() && before.subjects_of(&record) != after.subjects_of(&record))
                    .then_some(stored.id),
            );
            Ok(())
        })?;
        changed.iter().try_for_each(|&id| self.touch(id))?;
        self.store.connection.set_property("vocabulary", &version.to_string())?;
        let sql = "UPDATE loads SET vocabulary_before = $1, vocabulary_after = $2 WHERE id = $3";
        self.store.connection.execute(sql, &[earlier.into(), version.into(), self.change_set.into()])?;
        Ok(changed.len())
    }
}
