use anyhow::Result;
use carrel_services::acquisitions::vendors::{self, Days, Vendor};
use serde_json::json;

use super::arguments::VendorDetails;
use crate::Ending;
use crate::arguments::Context;
use crate::commands::{create_catalogue, open_catalogue};
use crate::output::table;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Add a vendor or a publisher; it needs --name
    Add(VendorDetails),
    /// Change what is given, and leave the rest
    Set(VendorDetails),
    /// List them with their record
    List,
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let (vendor, verb) = match action {
        Action::Add(details) => {
            (vendors::add(&create_catalogue(context)?, &details.into(), &context.actor())?, "Added")
        }
        Action::Set(details) => {
            (vendors::change(&open_catalogue(context)?, &details.into(), &context.actor())?, "Changed")
        }
        Action::List => return list(context),
    };
    context.format.print(format_args!("{verb} {}: {}.", vendor.code, vendor.name), &vendor)?;
    Ok(Ending::Done)
}

fn list(context: &Context) -> Result<Ending> {
    let all = vendors::list(open_catalogue(context)?.store())?;
    let days = |days: &Days| {
        if days.count == 0 { String::new() } else { format!("{:.1} ± {:.1}", days.mean, days.deviation) }
    };
    let row = |Vendor { code, name, record, .. }: &Vendor| {
        let [orders, cancellations, reminders] =
            [record.orders, record.cancellations, record.reminders].map(|count| count.to_string());
        [
            code.clone(),
            name.clone(),
            orders,
            cancellations,
            reminders,
            days(&record.response),
            days(&record.delivery),
        ]
    };
    let heads =
        ["code", "name", "#orders", "#cancelled", "#reminders", "#days to answer", "#days to deliver"];
    context.format.print(table(heads, all.iter().map(row)), &json!({ "vendors": all }))?;
    Ok(Ending::Done)
}
