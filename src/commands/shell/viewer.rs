//! DISPLAY and the paging commands: which record of the result is shown, and which screen of it.

use anyhow::Result;
use carrel_query::{Catalogue, Display, Mistake, Paging, QueryError, Session};
use carrel_record::bibliographic::description;
use carrel_store::{RecordId, StoredRecord};
use serde_json::json;

use crate::output::{self, Format, counted, number};

/// The heading, the line of paging commands and the prompt.
const LINES_AROUND_SCREEN: usize = 3;

pub(super) struct Viewer {
    is_typed: bool,
    /// The whole result in display order; empty until a record is shown.
    ids: Vec<RecordId>,
    record: usize,
    screen: usize,
    is_tagged: bool,
}

impl Viewer {
    pub(super) fn new(is_typed: bool) -> Viewer {
        Viewer { is_typed, ids: Vec::new(), record: 0, screen: 0, is_tagged: false }
    }

    /// The record on the screen.
    pub(super) fn shown(&self) -> Option<RecordId> {
        self.ids.get(self.record).copied()
    }

    pub(super) fn close(&mut self) {
        *self = Viewer::new(self.is_typed);
    }

    pub(super) fn display(
        &mut self,
        catalogue: &Catalogue,
        session: &Session,
        display: Display,
        at: usize,
        format: Format,
    ) -> Result<()> {
        let ids = session.result(catalogue, usize::MAX)?.ids;
        // DISPLAY MARC alone turns the record on the screen into tags.
        let number = display.number.unwrap_or(if display.is_tagged && self.record < ids.len() {
            self.record + 1
        } else {
            1
        });
        if !(1..=ids.len()).contains(&number) {
            let hint = if ids.is_empty() {
                "Widen it with OR, or start again with FIND."
            } else {
                "Give a number within it."
            };
            return Err(mistake(at, format!("the result has {}", counted(ids.len(), "record")), hint));
        }
        *self =
            Viewer { ids, record: number - 1, is_tagged: display.is_tagged, ..Viewer::new(self.is_typed) };
        if display.is_all && format == Format::Text {
            for record in 0..self.ids.len() {
                self.record = record;
                let stored = self.current(catalogue, at)?;
                output::print(format_args!(
                    "{}\n{}\n",
                    self.heading(&stored),
                    self.lines(catalogue, &stored)?.join("\n")
                ))?;
            }
            return Ok(());
        }
        self.show(catalogue, at, format)
    }

    pub(super) fn page(
        &mut self,
        catalogue: &Catalogue,
        session: &Session,
        paging: Paging,
        at: usize,
        format: Format,
    ) -> Result<()> {
        if self.ids.is_empty() {
            return self.display(catalogue, session, Display::default(), at, format);
        }
        let screens =
            self.lines(catalogue, &self.current(catalogue, at)?)?.len().div_ceil(self.screen_height());
        (self.record, self.screen) = match paging {
            Paging::NextScreen if self.screen + 1 < screens => (self.record, self.screen + 1),
            Paging::PreviousScreen if self.screen > 0 => (self.record, self.screen - 1),
            Paging::NextRecord if self.record + 1 < self.ids.len() => (self.record + 1, 0),
            Paging::PreviousRecord if self.record > 0 => (self.record - 1, 0),
            _ => return Ok(self.say_end(paging, format)?),
        };
        self.show(catalogue, at, format)
    }

    fn say_end(&self, paging: Paging, format: Format) -> std::io::Result<()> {
        let message = match paging {
            Paging::NextScreen => "This is the record's last screen. +B shows the next record.",
            Paging::PreviousScreen => "This is the record's first screen. -B shows the record before.",
            Paging::NextRecord => "This is the last record.",
            Paging::PreviousRecord => "This is the first record.",
        };
        format.print(
            message,
            &json!({ "total": self.ids.len(), "position": self.record + 1, "message": message }),
        )
    }

    fn current(&self, catalogue: &Catalogue, at: usize) -> Result<StoredRecord> {
        let stored = catalogue.store().record(self.ids[self.record])?;
        stored.ok_or_else(|| {
            mistake(
                at,
                "this record has just been deleted".to_owned(),
                "DISPLAY shows the result as it is now.",
            )
        })
    }

    fn show(&self, catalogue: &Catalogue, at: usize, format: Format) -> Result<()> {
        let stored = self.current(catalogue, at)?;
        if format == Format::Json {
            let lines: Vec<_> = self
                .labelled(catalogue, &stored)?
                .into_iter()
                .map(|(label, text)| json!({ "label": label, "text": text }))
                .collect();
            return Ok(output::print_json(&json!({
                "total": self.ids.len(),
                "hits": catalogue.hits(&self.ids[self.record..self.ids.len().min(self.record + 10)])?,
                "position": self.record + 1,
                "record": catalogue.hits_with_items(&[stored.id])?.pop(),
                "lines": lines,
            }))?);
        }
        let lines = self.lines(catalogue, &stored)?;
        let screens: Vec<&[String]> = lines.chunks(self.screen_height()).collect();
        let screen = self.screen.min(screens.len() - 1);
        output::print(format_args!("{}\n{}", self.heading(&stored), screens[screen].join("\n")))?;
        let ways_on = [
            (screen + 1 < screens.len(), "+ more of this record"),
            (screen > 0, "- back"),
            (self.record + 1 < self.ids.len(), "+B next record"),
            (self.record > 0, "-B previous record"),
        ];
        let ways_on: Vec<&str> =
            ways_on.into_iter().filter(|&(is_open, _)| is_open).map(|(_, way)| way).collect();
        Ok(if ways_on.is_empty() { Ok(()) } else { output::print(format_args!("({})", ways_on.join(", "))) }?)
    }

    fn heading(&self, stored: &StoredRecord) -> String {
        let [place, total] = [self.record + 1, self.ids.len()].map(|count| number(count as u64));
        let control_number = stored
            .record
            .control_number()
            .map(|number| format!(", {}", carrel_record::text::display::printable(number)));
        format!(
            "Record {place} of {total}  [#{} {}{}]",
            stored.id,
            stored.file,
            control_number.unwrap_or_default()
        )
    }

    fn labelled(&self, catalogue: &Catalogue, stored: &StoredRecord) -> Result<Vec<(String, String)>> {
        Ok(if self.is_tagged { description::tagged(&stored.record) } else { catalogue.entry(stored)? })
    }

    fn lines(&self, catalogue: &Catalogue, stored: &StoredRecord) -> Result<Vec<String>> {
        let label_width = if self.is_tagged { 7 } else { 15 };
        let room = output::screen_width().map_or(usize::MAX, |width| width - label_width - 1);
        let mut lines = Vec::new();
        let mut last_label = String::new();
        for (label, text) in self.labelled(catalogue, stored)? {
            let mut shown = if label == last_label && !self.is_tagged { "" } else { &label };
            for part in textwrap::wrap(&text, room) {
                lines.push(format!("{shown:<label_width$}{part}"));
                shown = "";
            }
            last_label = label;
        }
        Ok(lines)
    }

    /// A script gets whole records, unless it sets LINES.
    fn screen_height(&self) -> usize {
        let terminal = || {
            terminal_size::terminal_size().filter(|_| self.is_typed).map(|(_, height)| usize::from(height.0))
        };
        let height = terminal().or_else(|| std::env::var("LINES").ok()?.parse().ok());
        height.map_or(usize::MAX, |height| height.saturating_sub(LINES_AROUND_SCREEN).max(3))
    }
}

fn mistake(at: usize, message: String, hint: &str) -> anyhow::Error {
    QueryError::from(Mistake::new(at, message, hint)).into()
}
