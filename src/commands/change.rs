//! Global change, and authority control.

use std::collections::HashSet;

use anyhow::Result;
use carrel_record::text::display::printable;
use carrel_services::ServiceError;
use carrel_services::cataloguing::authority_control::{self, Finding};
use carrel_services::cataloguing::global_change::{GlobalChange, Operation, Report};
use serde_json::json;

use super::{open_catalogue, refuse_unless_there};
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, counted, number, table};

const SAMPLES: usize = 10;

#[derive(clap::Args)]
#[command(subcommand_value_name = "CHANGE", subcommand_help_heading = "Changes")]
pub(crate) struct Arguments {
    /// A FIND query, in quotes, or ALL
    query: String,
    #[command(subcommand)]
    change: Change,
    /// Only in catalog, or only in in-process
    #[arg(long = "in", value_name = "FILE", global = true)]
    file: Option<String>,
    /// Only fields that have these words
    #[arg(long, value_name = "WORDS", global = true)]
    having: Option<String>,
    /// Show the differences of every record, and change nothing
    #[arg(long, global = true, conflicts_with = "yes")]
    dry_run: bool,
    /// Do not show the differences and ask
    #[arg(long, short, global = true)]
    yes: bool,
}

#[derive(clap::Subcommand)]
enum Change {
    /// Add a field, as in `add 590 Gift` or `add 655 '\7$aMaps.$2lcgft'`, or a subfield, as in `add '650$2' local`
    Add { field: String, text: String },
    /// Delete fields or subfields, as in `delete 9XX` or `delete '650$0'`
    Delete { field: String },
    /// Replace text in a field, a subfield or an indicator, as in `replace '650 ind2' 0 4`
    Replace {
        field: String,
        /// Empty for whatever the subfield holds
        #[arg(allow_hyphen_values = true)]
        old: String,
        #[arg(allow_hyphen_values = true)]
        new: String,
        /// Only where OLD is the whole subfield, whatever its case and punctuation
        #[arg(long)]
        whole: bool,
    },
    /// Give fields another tag, or subfields another code or field, as in `move '650$x' '650$v'`
    Move { field: String, to: String },
    /// Give items another location
    Location(ItemChange),
    /// Give items another type
    Type(ItemChange),
}

#[derive(clap::Args)]
struct ItemChange {
    new: String,
    /// Only those that have this one now
    #[arg(long, value_name = "OLD")]
    from: Option<String>,
}

#[derive(clap::Args)]
pub(crate) struct Headings {
    /// Correct the variants, as one load
    #[arg(long)]
    correct: bool,
    /// With --correct: the near misses too
    #[arg(long, requires = "correct")]
    near_misses: bool,
}

impl From<Change> for GlobalChange {
    fn from(change: Change) -> GlobalChange {
        let of = |operation, field, old, new| GlobalChange {
            operation,
            field,
            old,
            new,
            ..GlobalChange::default()
        };
        let none = String::new;
        match change {
            Change::Add { field, text } => of(Operation::Add, field, none(), text),
            Change::Delete { field } => of(Operation::Delete, field, none(), none()),
            Change::Replace { field, old, new, whole } => {
                GlobalChange { whole, ..of(Operation::Replace, field, old, new) }
            }
            Change::Move { field, to } => of(Operation::Move, field, none(), to),
            Change::Location(ItemChange { new, from }) => {
                of(Operation::Location, none(), from.unwrap_or_default(), new)
            }
            Change::Type(ItemChange { new, from }) => {
                of(Operation::Type, none(), from.unwrap_or_default(), new)
            }
        }
    }
}

pub(crate) fn run(
    Arguments { query, change, file, having, dry_run, yes }: Arguments,
    context: &Context,
) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    refuse_unless_there(catalogue.store(), context)?;
    let mut change = GlobalChange {
        q: query,
        file: file.unwrap_or_default(),
        having: having.unwrap_or_default(),
        ..change.into()
    };
    if !yes {
        let report = change.preview(&catalogue, usize::MAX, if dry_run { usize::MAX } else { SAMPLES })?;
        if dry_run || report.changed == 0 {
            context.format.print(differences(&report), &report)?;
            return Ok(Ending::Done);
        }
        if !output::agrees(&format!("{} Change them? [y/N] ", differences(&report)))? {
            return Err(
                ServiceError::Refused("nothing was changed; answer y, or give --yes".to_owned()).into()
            );
        }
        change.expected = Some(report.found);
    }
    tell(&change.apply(&catalogue, &context.stamp(), &|_, _| ())?, context)
}

fn differences(report: &Report) -> String {
    let mut lines = Vec::new();
    for sample in &report.samples {
        lines.push(format!("#{} {}", sample.id, sample.title));
        lines.extend(
            sample
                .differences
                .iter()
                .map(|own| format!("  {} {}", if own.added { '+' } else { '-' }, printable(&own.line))),
        );
    }
    lines.extend(report.reasons.iter().cloned());
    lines.extend(
        (report.items_removed > 0)
            .then(|| format!("This removes {}.", counted(report.items_removed, "item"))),
    );
    lines.push(format!("{} of {} would change.", number(report.changed), counted(report.found, "record")));
    lines.join("\n")
}

fn tell(report: &Report, context: &Context) -> Result<Ending> {
    report.reasons.iter().for_each(output::tell);
    let undo =
        report.change_set.map(|load| format!(" To take it back: `carrel undo {load}`.")).unwrap_or_default();
    context.format.print(format_args!("Changed {}.{undo}", counted(report.changed, "record")), report)?;
    Ok(Ending::refused_if(report.skipped > 0))
}

pub(crate) fn headings(Headings { correct, near_misses }: Headings, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let findings = authority_control::findings(catalogue.store(), &|_, _| ())?;
    if correct {
        let chosen: HashSet<_> = findings
            .into_iter()
            .map(|own| own.correction)
            .filter(|own| near_misses || own.reason.is_sure())
            .collect();
        return tell(
            &authority_control::correct(catalogue.store(), &chosen, &context.stamp(), &|_, _| ())?,
            context,
        );
    }
    let row = |Finding { correction, records, .. }: &Finding| {
        [
            number(*records),
            correction.reason.label().to_owned(),
            correction.heading.clone(),
            correction.established.clone(),
        ]
    };
    context.format.print(
        table(["#records", "why", "heading", "established"], findings.iter().map(row)),
        &json!({ "headings": findings }),
    )?;
    Ok(Ending::Done)
}
