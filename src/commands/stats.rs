use std::cmp::Reverse;
use std::collections::BTreeMap;

use anyhow::Result;
use carrel_record::Tag;
use carrel_record::bibliographic::languages;
use carrel_services::statistics::{Distribution, Statistics, TagUse, statistics};
use carrel_store::RecordFile;

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{counted, number};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Tags whose occurrences and lengths to describe, such as 245 650
    #[arg(value_name = "TAG", value_parser = tag)]
    tags: Vec<Tag>,
    /// The same, as an option
    #[arg(long = "tag", value_name = "TAG", value_parser = tag, value_delimiter = ',')]
    further_tags: Vec<Tag>,
    /// Only this file: catalog, in-process, copy, authority or holdings
    #[arg(long = "in", value_name = "FILE")]
    file: Option<RecordFile>,
}

fn tag(text: &str) -> Result<Tag, &'static str> {
    Tag::new(text.to_ascii_uppercase().as_bytes()).ok_or("a tag has three characters, such as 245 or 020")
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let statistics = statistics(
        open_catalogue(context)?.store(),
        arguments.file,
        &[arguments.tags, arguments.further_tags].concat(),
    )?;
    let sections = if statistics.tags.is_empty() {
        overview(&statistics)
    } else {
        statistics.tags.iter().map(tag_use).collect()
    };
    context.format.print(sections.join("\n\n"), &statistics)?;
    Ok(Ending::Done)
}

fn overview(statistics: &Statistics) -> Vec<String> {
    let language =
        |code: &str| languages::name_of(code).map_or(code.to_owned(), |name| format!("{code} {name}"));
    let decade = |start: &str| if start.ends_with('0') { format!("{start}s") } else { start.to_owned() };
    vec![
        format!("{} in all.", counted(statistics.records, "bibliographic record")),
        table("File", &statistics.files, true, str::to_owned),
        table("Type", &statistics.types, true, str::to_owned),
        table("Language", &statistics.languages, true, language),
        table("Decade", &statistics.decades, false, decade),
    ]
}

fn table(
    heading: &str,
    counts: &BTreeMap<String, u64>,
    largest_first: bool,
    label: impl Fn(&str) -> String,
) -> String {
    let mut rows: Vec<(&String, &u64)> = counts.iter().collect();
    if largest_first {
        rows.sort_by_key(|&(_, count)| Reverse(count));
    }
    rows.into_iter().fold(heading.to_owned(), |table, (name, &count)| {
        format!("{table}\n{:>12}  {}", number(count), label(name))
    })
}

fn tag_use(usage: &TagUse) -> String {
    let row = |name: &str, cells: Vec<String>| {
        cells.iter().fold(format!("\n{name:<22}"), |row, cell| format!("{row}{cell:>10}"))
    };
    let figures = |name: &str, distribution: &Option<Distribution>| {
        let Some(Distribution { minimum, maximum, mean, deviation, percentiles }) = distribution else {
            return String::new();
        };
        let summary =
            [minimum.to_string(), maximum.to_string(), format!("{mean:.2}"), format!("{deviation:.2}")];
        row(name, summary.into_iter().chain(percentiles.values().map(usize::to_string)).collect())
    };
    let percents = usage
        .occurrences
        .iter()
        .flat_map(|distribution| distribution.percentiles.keys().map(|percent| format!("{percent}%")));
    let headings =
        ["minimum", "maximum", "mean", "deviation"].map(String::from).into_iter().chain(percents).collect();
    let title = format!(
        "Tag {}: {} in {}.",
        usage.tag,
        counted(usage.fields, "field"),
        counted(usage.records, "record")
    );
    [
        title,
        row("", headings),
        figures("Occurrences a record", &usage.occurrences),
        figures("Length in characters", &usage.length),
    ]
    .concat()
}
