//! Looks headings up in the authority records.

use carrel_record::Record;
use carrel_record::bibliographic::authority;
use carrel_record::bibliographic::headings::{self, List};
use carrel_store::Store;
use serde::Serialize;
use utoipa::ToSchema;

use super::editor::text_of;
use crate::Result;

const MOST_HEADINGS: u64 = 15;

/// A heading that the authority records have.
#[derive(Serialize, ToSchema)]
pub struct Heading {
    /// In its established form.
    pub heading: String,
    /// The variant that led to it, if one did.
    pub from: Option<String>,
    /// As a line for the editor. A name comes as an added entry.
    pub field: String,
}

/// The established headings that start as typed, and those that a variant which starts so leads to.
pub fn look_up(store: &Store, text: &str) -> Result<Vec<Heading>> {
    let (mut found, mut keys) = (Vec::new(), vec![List::Author.key(text), List::Subject.key(text)]);
    keys.dedup();
    for key in keys.iter().filter(|key| !key.is_empty()) {
        let end = format!("{key}{}", char::MAX);
        found.extend(
            store
                .authorities_between(key, &end, MOST_HEADINGS)?
                .iter()
                .filter_map(|record| heading(record, None)),
        );
        for (_, reference) in store.references_between(key, &end, MOST_HEADINGS)? {
            let established = reference.list.key(&reference.established);
            let records = store.authorities_between(&established, &format!("{established} "), 1)?;
            found.extend(records.first().and_then(|record| heading(record, Some(reference.variant))));
        }
    }
    let mut seen = std::collections::HashSet::new();
    found.retain(|heading| seen.insert(heading.field.clone()));
    Ok(found)
}

fn heading(record: &Record, from: Option<String>) -> Option<Heading> {
    let ((list, heading), text) = (authority::established(record)?, text_of(record).ok()?);
    let line = text.lines().find(|line| line.starts_with("=1"))?;
    let (ending, indicator, subfields) = (line.get(2..4)?, line.get(6..7)?, line.get(8..)?);
    // 008/11 says which thesaurus it is of.
    let thesaurus =
        if record.control_text("008").and_then(|fixed| fixed.get(11..12)) == Some("a") { '0' } else { '4' };
    let field = if list == List::Author {
        format!("=7{ending}  {indicator}\\{subfields}")
    } else {
        format!("=6{ending}  {indicator}{thesaurus}{subfields}")
    };
    Some(Heading { heading, from, field })
}

/// A note for each heading of the record that the authorities know as a variant.
pub(super) fn variants_in(store: &Store, record: &Record) -> Result<Vec<String>> {
    let (mut notes, mut text) = (Vec::new(), String::new());
    for field in record.fields() {
        let list = field.tag.number().and_then(|tag| headings::heading_of(field, tag, &mut text));
        let Some(list) = list.filter(|&list| list != List::Title) else { continue };
        let key = list.key(text.split(" -- ").next().unwrap_or_default());
        let end = format!("{key} ");
        if store.authorities_between(&key, &end, 1)?.is_empty() {
            let note = |(_, reference): (String, authority::Reference)| {
                format!(
                    "{}: the authorities have \"{}\" for \"{}\"",
                    field.tag, reference.established, reference.variant
                )
            };
            notes.extend(store.references_between(&key, &end, 3)?.into_iter().map(note));
        }
    }
    Ok(notes)
}
