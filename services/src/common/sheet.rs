//! Reads a spreadsheet of requests or patrons.

use std::io::Read;

use carrel_record::formats::cells::heading_key;
use carrel_record::formats::read::table::{Row, Table};
use carrel_record::formats::read::{Event, TextEncoding};
use carrel_store::Counts;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::common::input::refused;
use crate::{Day, Result};

/// Each column's name, and its other headings as `heading_key` gives them, without a final s.
pub(crate) type Columns = &'static [(&'static str, &'static str)];

pub(crate) struct SheetRow {
    pub place: String,
    /// Each with its column's name, and none empty.
    cells: Vec<(&'static str, String)>,
}

/// What became of a spreadsheet.
#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct SheetReport {
    /// Rows that were new.
    pub added: u64,
    /// Rows that changed what was there.
    pub replaced: u64,
    /// Rows that changed nothing.
    pub unchanged: u64,
    /// Rows that were refused.
    pub rejected: u64,
    /// Each rejected row with its cause, and each column that was passed over.
    pub notices: Vec<String>,
}

impl SheetRow {
    pub(crate) fn get(&self, name: &str) -> Option<String> {
        let texts: Vec<&str> =
            self.cells.iter().filter(|(own, _)| *own == name).map(|(_, text)| text.as_str()).collect();
        (!texts.is_empty()).then(|| texts.join("; "))
    }
}

impl std::fmt::Display for SheetReport {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let SheetReport { added, replaced, unchanged, rejected, .. } = *self;
        write!(
            formatter,
            "Rows: {}.",
            carrel_query::wording::changes(Counts {
                added,
                replaced,
                unchanged,
                rejected,
                ..Counts::default()
            })
        )
    }
}

impl SheetReport {
    /// Passes a fault on.
    pub(crate) fn unless_refused<T>(&mut self, place: &str, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(refusal) if !refusal.is_fault() => {
                self.rejected += 1;
                self.notices.push(format!("{place}: {refusal}"));
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }
}

/// Where some rows show whether a column has the day or the month first, the others are read so too.
pub(crate) fn settle_days(rows: &mut [SheetRow], column: &str) {
    // With the day first, and with the month.
    let readings = |text: &str| -> Option<[Option<Day>; 2]> {
        let [one, other, year] = text.split(' ').next()?.split(['/', '-']).collect::<Vec<_>>()[..] else {
            return None;
        };
        (year.len() == 4).then(|| {
            [(other, one), (one, other)].map(|(month, day)| format!("{year}-{month}-{day}").parse().ok())
        })
    };
    let cells = rows.iter().filter_map(|row| readings(&row.get(column)?));
    let shown: Vec<usize> = cells
        .filter(|days| days.iter().flatten().count() == 1)
        .map(|days| usize::from(days[0].is_none()))
        .collect();
    let Some(&order) = shown.first().filter(|&first| shown.iter().all(|order| order == first)) else {
        return;
    };
    for (_, text) in rows.iter_mut().flat_map(|row| &mut row.cells).filter(|(own, _)| *own == column) {
        if let Some(day) = readings(text).and_then(|days| days[order]) {
            *text = day.to_string();
        }
    }
}

/// Once for each header. `fate` ends the warning.
pub(crate) fn warn_of_other_columns(
    row: &Row<'_>,
    sink: &mut dyn FnMut(Event) -> std::io::Result<()>,
    is_known: impl Fn(&str) -> bool,
    fate: &str,
) -> std::io::Result<()> {
    let mut others =
        row.headings.iter().filter(|heading| row.is_first && !heading.is_empty() && !is_known(heading));
    others.try_for_each(|heading| {
        sink(Event::Warning { place: None, message: format!("the column \"{heading}\" {fate}") })
    })
}

pub(crate) fn read(
    input: impl Read,
    encoding: Option<TextEncoding>,
    columns: Columns,
    most: usize,
) -> Result<(Vec<SheetRow>, SheetReport)> {
    let column = |heading: &str| {
        let key = heading_key(heading);
        let is_it = |other: &str| other.trim_end_matches('s') == key.trim_end_matches('s');
        columns
            .iter()
            .find(|(name, others)| is_it(&heading_key(name)) || others.split_whitespace().any(is_it))
            .map(|&(name, _)| name)
    };
    let advice = format!(
        "its columns may be: {}",
        columns.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ")
    );
    let (mut rows, mut report) = (Vec::new(), SheetReport::default());
    let mut note = |event: Event| {
        report.rejected += u64::from(matches!(event, Event::Rejected { .. } | Event::MemberFailed(_)));
        match event {
            Event::Rejected { place, cause, .. } => {
                report.notices.push(format!("row {}: {cause}", place.line.unwrap_or(place.number)))
            }
            Event::MemberFailed(message) | Event::Warning { message, .. } => report.notices.push(message),
            _ => {}
        }
        Ok(())
    };
    let weight = |heading: &str| column(heading).is_some().into();
    let table = Table::new(&weight, &advice);
    let outcome = table.read(input, encoding, &mut note, &mut |row, sink| {
        warn_of_other_columns(&row, sink, |heading| column(heading).is_some(), "is passed over")?;
        if rows.len() == most {
            return Err(std::io::Error::other(format!(
                "it has more than {} rows",
                carrel_query::wording::number(most)
            )));
        }
        let cells = row.headings.iter().zip(row.cells).filter(|(_, cell)| !cell.is_empty());
        let cells = cells.filter_map(|(heading, cell)| Some((column(heading)?, cell.clone()))).collect();
        rows.push(SheetRow { place: format!("row {}", row.place.line.unwrap_or(row.place.number)), cells });
        Ok(())
    });
    outcome.map(|()| (rows, report)).or_else(|error| refused(format!("the file {error}")))
}
