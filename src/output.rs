//! How answers and messages are printed.

use std::fmt::Display;
use std::io::{self, Write};

pub(crate) use carrel_query::wording::{changes, counted, number};
use carrel_query::{Hit, Mistake};
use carrel_record::text::display::printable;
use carrel_services::SheetReport;
use clap::ValueEnum;
use serde::Serialize;
use serde_json::json;
use textwrap::core::display_width;

use crate::Ending;

/// How much of a long query is shown on each side of a mistake.
const CHARACTERS_AROUND_MISTAKE: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
}

/// The JSON of a search.
#[derive(Serialize)]
pub(crate) struct Answer<'a> {
    pub total: usize,
    pub hits: &'a [Hit],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<&'a str>,
}

pub(crate) fn print(text: impl Display) -> io::Result<()> {
    io::stdout().write_all(format!("{text}\n").as_bytes())
}

pub(crate) fn print_json(value: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    io::stdout().write_all(&line)
}

impl Format {
    /// Prints an answer in this format.
    pub(crate) fn print(self, text: impl Display, json: &impl Serialize) -> io::Result<()> {
        if self == Format::Json { print_json(json) } else { print(text) }
    }
}

/// A message on standard error. Where that is closed there is nobody to tell.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// The width of the terminal, or `None` when the output goes elsewhere.
pub(crate) fn screen_width() -> Option<usize> {
    terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0).max(30))
}

/// A head that starts with `#` is over numbers.
pub(crate) fn table<const N: usize>(heads: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let lines: Vec<[String; N]> =
        [heads.map(|head| head.trim_start_matches('#').to_owned())].into_iter().chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        lines.iter().map(|line| display_width(&line[column])).max().unwrap_or(0)
    });
    let cell = |column: usize, text: &str| {
        let gap = " ".repeat(widths[column] - display_width(text));
        if heads[column].starts_with('#') { gap + text } else { text.to_owned() + &gap }
    };
    let line = |line: &[String; N]| {
        (0..N).map(|column| cell(column, &line[column])).collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    if lines.len() == 1 {
        "There are none.".to_owned()
    } else {
        lines.iter().map(line).collect::<Vec<_>>().join("\n")
    }
}

pub(crate) fn or_nothing(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub(crate) fn report_sheet(report: &SheetReport, format: Format) -> anyhow::Result<Ending> {
    report.notices.iter().for_each(|notice| tell(printable(notice)));
    format.print(report, report)?;
    Ok(Ending::refused_if(report.rejected > 0))
}

/// A numbered line for each hit, cut to the width of a terminal.
pub(crate) fn hit_list(hits: &[Hit]) -> String {
    hits.iter().enumerate().map(|(place, hit)| format!("{:>3}. {}\n", place + 1, hit_line(hit, 5))).collect()
}

/// Fits in a terminal after this many columns.
pub(crate) fn hit_line(hit: &Hit, indent: usize) -> String {
    let room = screen_width().unwrap_or(usize::MAX);
    let author =
        hit.author.as_ref().map(|author| format!(" / {}", shortened(author, room / 4))).unwrap_or_default();
    let date = hit.date.as_ref().map(|date| format!(" ({date})")).unwrap_or_default();
    let file = if hit.file == "catalog" { String::new() } else { format!(" {}", hit.file) };
    let after = format!("{author}{date}  [#{}{file}]", hit.id);
    let title = if hit.title.is_empty() { "[no title]" } else { &hit.title };
    shortened(title, room.saturating_sub(display_width(&after) + indent + 1).max(20)) + &after
}

fn shortened(text: &str, room: usize) -> String {
    if display_width(text) <= room {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |character: &char| {
        used += display_width(character.encode_utf8(&mut [0; 4]));
        used <= room
    };
    text.chars().take_while(fits).collect::<String>().trim_end().to_owned() + "…"
}

/// Shows a mistake with a caret under its place, and a hint.
pub(crate) fn report_mistake(line: &str, mistake: &Mistake, format: Format) -> io::Result<()> {
    let (before, after) = line.split_at_checked(mistake.at).unwrap_or((line, ""));
    let column = before.chars().count();
    if format == Format::Json {
        return print_json(&json!({ "error": mistake.message, "hint": mistake.hint, "column": column + 1 }));
    }
    let skipped = column.saturating_sub(CHARACTERS_AROUND_MISTAKE);
    let before = if skipped > 0 { "…" } else { "" }.to_owned()
        + &printable(&before.chars().skip(skipped).collect::<String>());
    let after = shortened(&printable(after), CHARACTERS_AROUND_MISTAKE);
    let indent = " ".repeat(display_width(&before));
    tell(format_args!(
        "  {before}{after}\n  {indent}^\nerror: {}\n{}",
        printable(&mistake.message),
        mistake.hint
    ));
    Ok(())
}

/// Asks on standard error, and reads the reply from standard input.
pub(crate) fn agrees(question: &str) -> io::Result<bool> {
    io::stderr().write_all(question.as_bytes())?;
    let mut reply = Vec::new();
    if io::BufRead::read_until(&mut io::Read::take(io::stdin().lock(), 100), b'\n', &mut reply)? == 0 {
        tell("");
    }
    Ok(matches!(&reply.trim_ascii().to_ascii_lowercase()[..], b"y" | b"yes"))
}
