use std::path::PathBuf;

use anyhow::{Context as _, Result};
use carrel_query::wording::capitalised;
use carrel_record::formats::read::TextEncoding;
use carrel_services::acquisitions::intake;
use carrel_services::acquisitions::register;
use carrel_services::acquisitions::{Action as Kind, Request, claim_due, letters, take_step};
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches, Subcommand, ValueEnum};
use serde_json::json;

use super::arguments::{Filter, NewRequest, Step, StepKind};
use crate::Ending;
use crate::arguments::Context;
use crate::commands::{create_catalogue, load, open_catalogue, outbox};
use crate::output::{self, counted, or_nothing, table};

#[derive(Subcommand)]
pub(crate) enum Action {
    /// Add a request. A likely duplicate is shown and refused
    Add(Box<NewRequest>),
    /// Add a request for each row of a spreadsheet
    Load {
        /// CSV or xlsx; - is standard input
        file: PathBuf,
        /// Take likely duplicates too
        #[arg(long)]
        force: bool,
        #[arg(long, value_name = "NAME")]
        encoding: Option<TextEncoding>,
    },
    /// List open requests, the latest first
    List(Filter),
    /// Show one with its items and its history
    Show { id: u64 },
    /// Claim and cancel what is due, as the weekly run does
    Run,
    /// Print the accession register
    Accessions {
        #[arg(long, default_value_t = 1, value_name = "NUMBER")]
        first: u64,
        /// Up to 1,000
        #[arg(long, default_value_t = 100)]
        limit: usize,
    },
    #[command(flatten)]
    Step(Box<Stepping>),
}

/// A subcommand for each step.
pub(crate) struct Stepping {
    kind: Kind,
    arguments: StepArguments,
}

#[derive(Args)]
struct StepArguments {
    /// It is done to all of them, or to none
    #[arg(required = true, value_name = "ID")]
    ids: Vec<u64>,
    #[command(flatten)]
    step: Step,
}

impl Subcommand for Stepping {
    fn augment_subcommands(command: Command) -> Command {
        let subcommand = |kind: &StepKind| {
            let (value, kind) = (kind.to_possible_value()?, Kind::from(*kind));
            let all = StepArguments::augment_args(Command::new(value.get_name().to_owned()))
                .about(value.get_help()?.clone());
            let is_foreign = |name: &str| name != "ids" && !kind.takes(name);
            Some(all.mut_args(|argument| {
                let is_hidden = is_foreign(argument.get_id().as_str());
                argument.hide(is_hidden)
            }))
        };
        command.subcommands(StepKind::value_variants().iter().filter_map(subcommand))
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Stepping::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        name.parse::<Kind>().is_ok()
    }
}

impl FromArgMatches for Stepping {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Stepping, clap::Error> {
        let found = matches.subcommand().and_then(|(name, own)| Some((name.parse::<Kind>().ok()?, own)));
        let (kind, own) = found.ok_or_else(|| clap::Error::new(clap::error::ErrorKind::MissingSubcommand))?;
        let all = Step::augment_args(Command::new(""));
        let is_foreign =
            |name: &str| !kind.takes(name) && own.value_source(name) == Some(ValueSource::CommandLine);
        if let Some(flag) = all
            .get_arguments()
            .find(|argument| is_foreign(argument.get_id().as_str()))
            .and_then(clap::Arg::get_long)
        {
            return Err(clap::Error::raw(
                clap::error::ErrorKind::UnknownArgument,
                format!("this step has no use for --{flag}"),
            ));
        }
        Ok(Stepping { kind, arguments: StepArguments::from_arg_matches(own)? })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Stepping::from_arg_matches(matches).map(|new| *self = new)
    }
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let catalogue = if matches!(action, Action::Add(_) | Action::Load { .. }) {
        create_catalogue(context)?
    } else {
        open_catalogue(context)?
    };
    let (store, actor, format) = (catalogue.store(), context.actor(), context.format);
    match action {
        Action::Add(new) => {
            let request = intake::add(&catalogue, &(*new).into(), &actor)?;
            format.print(
                format_args!(
                    "{} It has {}, on record #{}.",
                    last_step(&request),
                    counted(request.items.len(), "item"),
                    request.record.unwrap_or(0)
                ),
                &request,
            )?;
        }
        Action::Load { file, force, encoding } => {
            let input = load::open(&file).with_context(|| format!("cannot open {}", file.display()))?;
            return output::report_sheet(&intake::load(&catalogue, input, encoding, force, &actor)?, format);
        }
        Action::List(filter) => {
            let page = register::list(&catalogue, &filter.into(), actor.clock.today_in(catalogue.store()))?;
            let rows = page.requests.iter().map(|one| {
                [
                    one.id.to_string(),
                    one.stage.name().to_owned(),
                    one.vendor.clone(),
                    or_nothing(one.due),
                    one.title.clone(),
                ]
            });
            let more = page.next.map(|next| format!("\nThere are more: --before {next}")).unwrap_or_default();
            format.print(table(["#id", "stage", "vendor", "due", "title"], rows) + &more, &page)?;
        }
        Action::Show { id } => {
            let request = register::get(store, id)?;
            format.print(in_full(&request), &request)?;
        }
        Action::Run => {
            let done = claim_due(&catalogue, &actor)?;
            format.print(&done, &done)?;
            return outbox::send_due(store, context);
        }
        Action::Accessions { first, limit } => {
            let all = register::accessions(store, first, limit)?;
            let rows = all.iter().map(|one| {
                [
                    one.item.accession.to_string(),
                    one.item.added_on.clone(),
                    one.source.clone(),
                    or_nothing(one.invoice.as_ref().map(|(_, cost)| cost)),
                    format!("{} {}", one.title, one.item.part),
                ]
            });
            format.print(
                table(["#no.", "date", "source", "#cost", "title"], rows),
                &json!({ "accessions": all }),
            )?;
        }
        Action::Step(stepping) => {
            let done = take_step(
                &catalogue,
                &stepping.arguments.ids,
                stepping.kind,
                &stepping.arguments.step.into(),
                &actor,
            )?;
            let json = if let [one] = &done[..] { json!(one) } else { json!({ "requests": done }) };
            format.print(done.iter().map(last_step).collect::<Vec<_>>().join("\n"), &json)?;
            if matches!(stepping.kind, Kind::Catalogue | Kind::Receive) {
                return outbox::send_due(store, context);
            }
        }
    }
    Ok(Ending::Done)
}

fn last_step(request: &Request) -> String {
    let what = request
        .history
        .iter()
        .rfind(|entry| {
            !letters::Kind::ALL.iter().any(|kind| kind.is_notice() && entry.what.starts_with(kind.label()))
        })
        .map_or("", |entry| &entry.what);
    format!("Request {}: {what}. Stage: {}.", request.id, request.stage.label())
}

fn in_full(request: &Request) -> String {
    let [committed, invoiced] =
        request.sums().map(|sum| if request.orders.is_empty() { String::new() } else { sum.to_string() });
    let facts = [
        ("stage", request.stage.label().to_owned()),
        ("due", or_nothing(request.due)),
        ("kind", request.kind.name().to_owned()),
        ("record", or_nothing(request.record)),
        ("requester", [&*request.requester, &request.department, &request.email].join(" ")),
        ("fund", request.fund.clone()),
        ("price", or_nothing(request.price.as_ref())),
        ("vendor", request.vendor.clone()),
        (
            "confirmed",
            request.confirmed.iter().map(|(vendor, _)| vendor.as_str()).collect::<Vec<_>>().join(", "),
        ),
        ("committed", committed),
        ("invoiced", invoiced),
        ("note", request.note.clone()),
    ];
    let facts: String = facts
        .iter()
        .filter(|(_, text)| !text.trim().is_empty())
        .map(|(name, text)| format!("  {name:<10} {}\n", text.trim()))
        .collect();
    let items = request
        .items
        .iter()
        .zip(1..)
        .map(|(item, place): (_, usize)| [place.to_string(), item.label(), item.state().to_owned()]);
    let history = request
        .history
        .iter()
        .map(|entry| [entry.on.to_string(), entry.by.clone(), capitalised(&entry.what)]);
    format!(
        "Request {}: {} / {}\n{facts}\n{}\n\n{}",
        request.id,
        request.title,
        request.author,
        table(["#place", "item", "state"], items),
        table(["date", "by", "what"], history)
    )
}
