use std::io;
use std::path::PathBuf;

use anyhow::Result;
use carrel_query::Catalogue;
use carrel_record::bibliographic::description;
use carrel_record::formats::read::{ColumnMap, Event, Options, TextEncoding, read};
use carrel_record::text::display::printable;
use carrel_record::{Kind, Record};
use carrel_services::matching::{self, Candidate, Matches};
use carrel_services::remote::Targets;
use carrel_store::RecordFile;
use serde::Serialize;

use super::load::{column_maps, files_under, name_of, open};
use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, Format, counted, number};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Anything that `load` reads; - is standard input
    #[arg(required_unless_present = "book", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// One book instead: its ISBN, or 'authors / title', and optionally ' / year'
    #[arg(long, value_name = "TEXT", conflicts_with = "files")]
    book: Option<String>,
    /// Where to look: catalog, in-process or copy
    #[arg(long = "in", default_value = "copy", value_name = "FILE", value_parser = RecordFile::searched)]
    file: RecordFile,
    /// Ask no other library, even where copy has nothing
    #[arg(long)]
    local: bool,
    /// As for `load`
    #[arg(long, value_name = "NAME")]
    encoding: Option<TextEncoding>,
    /// As for `load`
    #[arg(long = "map", value_name = "HEADING=FIELD", value_parser = column_maps)]
    columns: Vec<Vec<ColumnMap>>,
}

#[derive(Serialize)]
struct Answer<'a> {
    control_number: Option<&'a str>,
    title: String,
    #[serde(flatten)]
    matches: Matches,
    /// About the other libraries that were asked.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

struct Matcher<'a> {
    catalogue: &'a Catalogue,
    targets: Option<Targets<'a>>,
    file: RecordFile,
    format: Format,
    /// By the best verdict: match, review, none.
    tallies: [usize; 3],
    has_rejected: bool,
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let mut matcher = Matcher {
        catalogue: &catalogue,
        targets: (!arguments.local).then(|| Targets::new(&catalogue, context.stamp())),
        file: arguments.file,
        format: context.format,
        tallies: [0; 3],
        has_rejected: false,
    };
    if let Some(text) = &arguments.book {
        let record = matching::described(&catalogue, text, arguments.file)?;
        matcher.answer(&record)?;
    }
    let options =
        Options { encoding: arguments.encoding, columns: arguments.columns.concat(), ..Options::default() };
    for path in files_under(arguments.files, context) {
        let (name, mut fault) = (name_of(&path), None);
        let mut take = |event| {
            matcher.take(&name, event).map_err(|error| io::Error::other(fault.insert(error).to_string()))
        };
        let outcome = open(&path).map_err(|error| format!("cannot be opened: {error}"));
        let outcome =
            outcome.and_then(|input| read(input, &options, &mut take).map_err(|error| error.to_string()));
        fault.map_or(Ok(()), Err)?;
        if let Err(cause) = outcome {
            matcher.reject(format!("error: {name} {cause}"));
        }
    }
    let [matched, doubtful, unmatched] = matcher.tallies.map(number);
    let all = counted(matcher.tallies.iter().sum::<usize>(), "record");
    output::tell(format_args!(
        "{all} sought in {}: {matched} matched, {doubtful} to review, {unmatched} not found.",
        arguments.file
    ));
    Ok(Ending::refused_if(matcher.has_rejected))
}

impl Matcher<'_> {
    fn take(&mut self, name: &str, event: Event) -> Result<()> {
        match event {
            Event::Record { record, .. } if record.kind() == Kind::Bibliographic => self.answer(&record)?,
            Event::Rejected { place, cause, .. } => {
                self.reject(format!("rejected: {name}, {place}: {cause}"))
            }
            Event::MemberFailed(cause) => self.reject(format!("error: {name} {cause}")),
            Event::Warning { message, .. } => output::tell(printable(&format!("warning: {name}: {message}"))),
            _ => {}
        }
        Ok(())
    }

    fn reject(&mut self, message: String) {
        output::tell(printable(&message));
        self.has_rejected = true;
    }

    fn answer(&mut self, record: &Record) -> Result<()> {
        let matches = match &mut self.targets {
            Some(targets) => targets.matches(record, self.file)?,
            None => matching::find(self.catalogue, record, self.file)?,
        };
        let notes = self.targets.as_mut().map(Targets::new_messages).unwrap_or_default();
        notes.iter().for_each(|note| output::tell(format_args!("warning: {note}")));
        self.tallies[matches.candidates.first().map_or(2, |best| best.judgement.verdict as usize)] += 1;
        let answer = Answer {
            control_number: record.control_number(),
            title: description::title(record),
            matches,
            notes,
        };
        if self.format == Format::Json {
            return Ok(output::print_json(&answer)?);
        }
        let Matches { candidates, related } = &answer.matches;
        let listed: String =
            if candidates.is_empty() { related } else { candidates }.iter().map(lines).collect();
        let number = answer.control_number.map(|number| printable(number) + ": ").unwrap_or_default();
        let title = if answer.title.is_empty() { "[no title]" } else { &answer.title };
        Ok(output::print(format_args!(
            "{number}{title}\n{}{listed}",
            if candidates.is_empty() { "  nothing matches\n" } else { "" }
        ))?)
    }
}

fn lines(Candidate { hit, judgement }: &Candidate) -> String {
    format!(
        "  {:<7} {:.2}  {}\n{:16}{}\n",
        judgement.verdict.name(),
        judgement.score,
        output::hit_line(hit, 16),
        "",
        judgement.reasons.join("; ")
    )
}
