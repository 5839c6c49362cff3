//! The terms and headings that one record gets.

use carrel_record::text::fold::Words;
use carrel_store::{Store, StoredRecord};
use serde::Serialize;

use crate::mapping::document::DocumentBuilder;
use crate::mapping::schema::{HeadingColumn, Terms, place_of_letter};
use crate::mapping::tokenizer;
use crate::write::Batch;
use crate::{EDGE, Result};

/// What one index holds of a record.
#[derive(Serialize)]
pub struct IndexedAs {
    /// The index's name.
    pub index: &'static str,
    /// Each once, in the order of the record.
    pub terms: Vec<String>,
    /// For its facet and its browse list.
    pub headings: Vec<String>,
}

/// By the profile in force, whether or not the search index has been built with it yet. Indexes that get nothing are left out.
pub fn explain(store: &Store, stored: &StoredRecord) -> Result<Vec<IndexedAs>> {
    let profile = store.settings().profile;
    let (mut builder, mut batch) = (DocumentBuilder::new(store), Batch::new(profile));
    builder.refresh()?;
    builder.build(stored, 0, &mut batch)?;
    let marked = HeadingColumn::ALL.map(|column| batch.headings(column).clone()).concat();
    let mut explained = Vec::new();
    for index in &profile.indexes {
        let (mut terms, mut headings) = (Vec::<String>::new(), Vec::new());
        if let Some(field) = index.field {
            tokenizer::each_term(
                Terms::of(field, index.normalize),
                batch.text(field),
                &mut Words::default(),
                |term, _| {
                    terms.extend(
                        (term != EDGE && terms.iter().all(|own| own != term)).then(|| term.to_owned()),
                    );
                },
            );
        }
        for (letter, text) in tokenizer::keys(&marked).filter_map(|key| key.split_at_checked(1)) {
            let list = profile
                .lists
                .get(place_of_letter(letter.as_bytes()[0]))
                .copied()
                .filter(|&list| [index.headings, index.values].contains(&Some(list)));
            headings.extend(list.map(|list| list.shown(text)).filter(|shown| !headings.contains(shown)));
        }
        explained.extend((terms.len() + headings.len() > 0).then_some(IndexedAs {
            index: &index.name,
            terms,
            headings,
        }));
    }
    Ok(explained)
}
