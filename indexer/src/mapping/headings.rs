//! Gathers a record's headings for the two columns that hold them.

use carrel_record::Record;
use carrel_record::bibliographic::call_number;
use carrel_record::bibliographic::headings::{self, List};
use carrel_record::bibliographic::material::Material;
use carrel_record::text::fold::VALUE_BREAK;
use carrel_store::{Annotation, RecordFile};

use crate::mapping::document::Facts;
use crate::mapping::schema::{HeadingColumn, letter_of_list};
use crate::write::Batch;

/// `is_repeat` says that it is another heading of the record in a second script.
pub(crate) fn push(batch: &mut Batch, list: List, heading: &str, is_repeat: bool) {
    if !heading.is_empty() {
        let letter = letter_of_list(batch.profile, list);
        let text = batch.headings(HeadingColumn::of(list));
        text.push(if is_repeat { letter.to_ascii_uppercase() } else { letter });
        text.push_str(&heading[..heading.floor_char_boundary(1000)]);
        text.push(VALUE_BREAK);
    }
}

/// Headings are for patrons, so only the records that they may see have any.
pub(crate) fn push_all(batch: &mut Batch, file: RecordFile, record: &Record, facts: &Facts) {
    headings::each_with_script(record, |list, heading, is_repeat| push(batch, list, heading, is_repeat));
    let mut push = |list: List, heading: &str| push(batch, list, heading, false);
    for (level, keyword) in &facts.subjects.keywords {
        push(List::LEVELS[usize::from(level - 1)], keyword);
        push(List::Subject, keyword);
    }
    facts.languages.iter().for_each(|code| push(List::Language, code));
    facts.materials.iter().for_each(|material| push(List::Type, material.name()));
    facts.items.iter().for_each(|item| push(List::Location, &item.location));
    let mut shelved =
        facts.items.iter().map(|item| &item.call_number).filter(|number| !number.is_empty()).peekable();
    if shelved.peek().is_none() && (facts.unlisted.is_empty() || !facts.items.is_empty()) {
        call_number::classed_as(record).iter().for_each(|number| push(List::Shelf, number));
    }
    shelved.for_each(|number| push(List::Shelf, number));
    availability(file, record, facts).for_each(|state| push(List::Availability, state));
}

fn availability<'a>(file: RecordFile, record: &Record, facts: &'a Facts) -> impl Iterator<Item = &'a str> {
    let status =
        facts.notes.iter().find(|(note, _)| *note == Annotation::Status).map(|(_, status)| status.as_str());
    let is_on_order = file == RecordFile::InProcess && !facts.items.iter().any(|item| item.has_arrived());
    let is_remote = facts.materials.contains(&Material::Online);
    let has_version = headings::has_online_version(record);
    let states = [
        (is_on_order, status.unwrap_or("On order")),
        (
            !is_on_order && ((!is_remote && facts.unlisted.is_empty()) || !facts.items.is_empty()),
            headings::IN_THE_LIBRARY,
        ),
        (!is_on_order && (is_remote || has_version), "Online"),
    ];
    states.into_iter().filter_map(|(applies, state)| applies.then_some(state))
}
