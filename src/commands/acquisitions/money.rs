use std::io::Write;

use anyhow::Result;
use carrel_services::acquisitions::budgets::{self, Line, NewBudget};
use carrel_services::acquisitions::rates;
use serde_json::json;

use super::arguments;
use crate::Ending;
use crate::arguments::Context;
use crate::commands::{create_catalogue, open_catalogue};
use crate::output::{or_nothing, table};

#[derive(clap::Subcommand)]
pub(crate) enum RateAction {
    /// Say what one unit of a currency costs in the library's own
    Set { currency: String, rate: String },
    /// List the rates
    List,
}

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = false)]
pub(crate) struct Budget {
    /// The fiscal year; without it, the present one
    #[arg(long)]
    year: Option<i16>,
    #[command(subcommand)]
    action: Option<BudgetAction>,
}

#[derive(clap::Subcommand)]
enum BudgetAction {
    /// Set the budget of a vendor, of a fund, or for all
    Set(arguments::NewBudget),
}

#[derive(clap::Args)]
pub(crate) struct Spending {
    #[arg(long, value_enum, default_value = "subject")]
    by: arguments::Scope,
    /// The fiscal year; without it, the present one
    #[arg(long)]
    year: Option<i16>,
    /// Write it as CSV
    #[arg(long)]
    csv: bool,
}

pub(crate) fn rate(action: RateAction, context: &Context) -> Result<Ending> {
    match action {
        RateAction::Set { currency, rate } => {
            let rate = rates::set(&create_catalogue(context)?, &currency, &rate, &context.actor())?;
            context
                .format
                .print(format_args!("New orders in {} are at {}.", rate.currency, rate.rate), &rate)?;
        }
        RateAction::List => {
            let all = rates::list(open_catalogue(context)?.store())?;
            let rows = all
                .iter()
                .map(|rate| [rate.currency.clone(), rate.rate.to_string(), rate.set_on.to_string()]);
            context.format.print(table(["currency", "#rate", "set on"], rows), &json!({ "rates": all }))?;
        }
    }
    Ok(Ending::Done)
}

pub(crate) fn budget(Budget { year, action }: Budget, context: &Context) -> Result<Ending> {
    let all = match action {
        Some(BudgetAction::Set(new)) => budgets::set(
            &create_catalogue(context)?,
            &NewBudget { year: new.year.or(year), ..new.into() },
            &context.actor(),
        )?,
        None => {
            let catalogue = open_catalogue(context)?;
            budgets::of_year(
                catalogue.store(),
                year.unwrap_or(budgets::year_of(
                    catalogue.store(),
                    context.clock().today_in(catalogue.store()),
                )),
            )?
        }
    };
    let lines =
        [("in all", std::slice::from_ref(&all.total)), ("fund", &all.funds), ("vendor", &all.vendors)];
    let row = |kind: &str, line: &Line| {
        [
            format!("{kind} {}", line.code),
            or_nothing(line.budget),
            line.committed.to_string(),
            line.invoiced.to_string(),
            or_nothing(line.left),
        ]
    };
    let rows = lines.into_iter().flat_map(|(kind, lines)| lines.iter().map(move |line| row(kind, line)));
    context
        .format
        .print(table([&all.year.to_string(), "#budget", "#committed", "#invoiced", "#left"], rows), &all)?;
    Ok(Ending::Done)
}

pub(crate) fn spending(Spending { by, year, csv }: Spending, context: &Context) -> Result<Ending> {
    let (catalogue, by) = (open_catalogue(context)?, budgets::Scope::from(by));
    let year =
        year.unwrap_or(budgets::year_of(catalogue.store(), context.clock().today_in(catalogue.store())));
    let lines = budgets::spending(catalogue.store(), year, by)?;
    if csv {
        std::io::stdout().write_all(&budgets::as_csv(by, &lines)?)?;
    } else {
        let rows = lines
            .iter()
            .map(|line| [line.code.clone(), line.committed.to_string(), line.invoiced.to_string()]);
        context.format.print(
            table([by.name(), "#committed", "#invoiced"], rows),
            &json!({ "year": year, "by": by, "lines": lines }),
        )?;
    }
    Ok(Ending::Done)
}
