use anyhow::Result;
use carrel_services::acquisitions::invoices::{self, NewInvoice, NewLine};
use carrel_services::acquisitions::letters;
use serde_json::json;

use crate::Ending;
use crate::arguments::Context;
use crate::commands::open_catalogue;
use crate::output::table;

const LISTED: u64 = 100;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Check an invoice against its orders, enter it, and print its inventory slip
    Add {
        vendor: String,
        /// The vendor's own number for it
        number: String,
        /// Each a request's id; with a count of items and a price if they are not as ordered, as in 12:2:4.50
        #[arg(required = true, value_name = "ID[:COUNT[:PRICE]]", value_parser = line)]
        lines: Vec<NewLine>,
        #[arg(long)]
        date: Option<String>,
        /// Postage and tax; on a foreign invoice with their currency, as in '12 USD' or '12 own'
        #[arg(long, value_name = "AMOUNT")]
        charges: Option<String>,
        /// What the lines and charges must add up to
        #[arg(long, value_name = "AMOUNT")]
        total: Option<String>,
        /// Take prices that differ from the orders', and go past a budget
        #[arg(long = "override")]
        overrides: bool,
        /// Only take prices that differ from the orders'
        #[arg(long)]
        override_price: bool,
        /// Only go past budgets
        #[arg(long)]
        override_budget: bool,
    },
    /// Take one back, for a mistake or a refund
    Void { vendor: String, number: String },
    /// List the latest 100
    List {
        #[arg(long, value_name = "ID")]
        before: Option<u64>,
    },
}

fn line(text: &str) -> Result<NewLine, std::num::ParseIntError> {
    let mut parts = text.splitn(3, ':').map(str::trim);
    let (request, copies) =
        (parts.next().unwrap_or_default().parse()?, parts.next().filter(|count| !count.is_empty()));
    Ok(NewLine {
        request,
        copies: copies.map(str::parse).transpose()?,
        price: parts.next().map(str::to_owned),
    })
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    match action {
        Action::Add {
            vendor,
            number,
            lines,
            date,
            charges,
            total,
            overrides,
            override_price,
            override_budget,
        } => {
            let invoice = invoices::add(
                &catalogue,
                &NewInvoice {
                    vendor,
                    number,
                    date,
                    lines,
                    charges,
                    total,
                    overrides,
                    override_price,
                    override_budget,
                },
                &context.actor(),
            )?;
            context.format.print(letters::get(catalogue.store(), invoice.slip)?.body.trim_end(), &invoice)?;
        }
        Action::Void { vendor, number } => {
            let invoice = invoices::void(&catalogue, &vendor, &number, &context.actor())?;
            context.format.print(format_args!("Invoice {} is void.", invoice.number), &invoice)?;
        }
        Action::List { before } => {
            let all = invoices::list(catalogue.store(), before, LISTED)?;
            let rows = all.iter().map(|one| {
                [
                    one.id.to_string(),
                    one.date.to_string(),
                    one.vendor.clone(),
                    one.number.clone(),
                    if one.void { "void".to_owned() } else { one.cost.to_string() },
                    one.slip.to_string(),
                ]
            });
            context.format.print(
                table(["#id", "date", "vendor", "number", "#cost", "#slip"], rows),
                &json!({ "invoices": all }),
            )?;
        }
    }
    Ok(Ending::Done)
}
