//! Records side by side, with the words marked that the first of them lacks.

use std::collections::HashSet;

use carrel_query::Catalogue;
use carrel_record::Record;
use carrel_record::bibliographic::description;
use carrel_record::text::fold;
use carrel_services::cataloguing;
use carrel_services::matching::{Candidate, Judgement};

use crate::Failure;

const LABELS: [&str; 14] = [
    "Title",
    "Author",
    "Edition",
    "Published",
    "Description",
    "Type",
    "ISBN",
    "ISSN",
    "Card number",
    "Series",
    "Also by",
    "Call number",
    "Subject",
    "Language",
];
const LINES_IN_A_CELL: usize = 6;

#[derive(Default)]
pub(super) struct Comparison {
    pub columns: Vec<Column>,
}

pub(super) struct Column {
    /// `None` for the book that is sought.
    pub id: Option<u64>,
    pub file: &'static str,
    pub judgement: Option<Judgement>,
    pub fields: usize,
    lines: Vec<description::Line>,
}

/// Lines of words, each with whether it is marked.
type Cell<'a> = Vec<Vec<(&'a str, bool)>>;

impl Comparison {
    pub(crate) fn of_sought(catalogue: &Catalogue, record: &Record) -> Comparison {
        Comparison {
            columns: vec![Column {
                id: None,
                file: "",
                judgement: None,
                fields: 0,
                lines: description::entry(record, &catalogue.profile().lines),
            }],
        }
    }

    pub(super) fn add(
        &mut self,
        catalogue: &Catalogue,
        id: u64,
        judgement: Option<Judgement>,
    ) -> Result<(), Failure> {
        let stored = cataloguing::record(catalogue.store(), id)?;
        let (fields, lines) =
            (stored.record.fields().len(), description::entry(&stored.record, &catalogue.profile().lines));
        self.columns.push(Column { id: Some(id), file: stored.file.name(), judgement, fields, lines });
        Ok(())
    }

    pub(crate) fn add_all(
        &mut self,
        catalogue: &Catalogue,
        candidates: impl IntoIterator<Item = Candidate>,
    ) -> Result<(), Failure> {
        candidates
            .into_iter()
            .try_for_each(|Candidate { hit, judgement }| self.add(catalogue, hit.id, Some(judgement)))
    }

    pub(crate) fn has_records(&self) -> bool {
        self.columns.iter().any(|column| column.id.is_some())
    }

    /// Each label with a cell for each column.
    pub(super) fn rows(&self) -> Vec<(&'static str, Vec<Cell<'_>>)> {
        let row = |label: &'static str| {
            let texts: Vec<Vec<&str>> = self.columns.iter().map(|column| column.texts(label)).collect();
            let first = texts.iter().find(|texts| !texts.is_empty())?;
            let known: HashSet<String> =
                first.iter().flat_map(|text| text.split(' ')).map(fold::key).collect();
            Some((
                label,
                texts.iter().map(|texts| texts.iter().map(|text| marked(text, &known)).collect()).collect(),
            ))
        };
        LABELS.into_iter().filter_map(row).collect()
    }
}

impl Column {
    fn texts(&self, label: &str) -> Vec<&str> {
        self.lines
            .iter()
            .filter(|line| line.label == label)
            .take(LINES_IN_A_CELL)
            .map(|line| line.text.as_str())
            .collect()
    }
}

fn marked<'a>(text: &'a str, known: &HashSet<String>) -> Vec<(&'a str, bool)> {
    let is_new = |key: String| !key.is_empty() && !known.contains(&key);
    text.split(' ').map(|word| (word, is_new(fold::key(word)))).collect()
}
