use anyhow::Result;
use carrel_services::cataloguing;
use carrel_services::circulation::stock;
use carrel_services::holdings::{self, NewItems};
use carrel_store::EnteredItem;
use serde_json::json;

use super::circulation::arguments::Mark;
use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{counted, or_nothing, table};

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Add items to a record of catalog or in-process
    Add(Add),
    /// List the items that were added to a record
    List { record: u64 },
    /// Remove an item. Its accession number is not used again
    Remove { accession: u64 },
    /// Mark an item as missing or lost. Returning it takes the mark off
    Mark {
        barcode: String,
        mark: Mark,
        /// What to bill for a lost loan, instead of the usual fee
        #[arg(long, value_name = "AMOUNT")]
        fee: Option<String>,
    },
    /// Take an item out of the collection for good, and enter it in the register
    Withdraw {
        barcode: String,
        #[arg(long, required = true)]
        reason: Option<String>,
    },
    /// Print the latest 100 of the register of withdrawals
    Withdrawals {
        #[arg(long, value_name = "ID")]
        before: Option<u64>,
    },
}

#[derive(clap::Args)]
pub(crate) struct Add {
    #[arg(value_name = "RECORD_ID")]
    record: u64,
    /// How many of which parts, as in '2c (v. 1-3)'; without it, one item
    #[arg(long, value_name = "TEXT")]
    items: Option<String>,
    /// One for each item; without any, they are made from the accession numbers
    #[arg(long = "barcode", value_name = "BARCODE", value_delimiter = ',')]
    barcodes: Vec<String>,
    #[arg(long = "library", value_name = "NAME")]
    branch: Option<String>,
    #[arg(long, value_name = "NAME")]
    location: Option<String>,
    /// Without it, that of the record's other items, or its own
    #[arg(long, value_name = "NUMBER")]
    call_number: Option<String>,
    /// What the lending rules call it; without it, the record's type of material
    #[arg(long = "type", value_name = "NAME")]
    item_type: Option<String>,
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let store = catalogue.store();
    match action {
        Action::Add(Add { record, items, barcodes, branch, location, call_number, item_type }) => {
            let call_number =
                call_number.map_or_else(|| holdings::own_call_number(&catalogue, record), Ok)?;
            let [items, library, location, item_type] =
                [items, branch, location, item_type].map(Option::unwrap_or_default);
            let added = holdings::add(
                &catalogue,
                record,
                &NewItems { items, library, location, call_number, item_type, barcodes },
                &context.stamp(),
            )?;
            let text = format!(
                "{}Added {}, as load {}.",
                lines(&added.items),
                counted(added.items.len(), "item"),
                added.change_set
            );
            context.format.print(text, &added)?;
        }
        Action::List { record } => {
            let items = store.owned_items_of(cataloguing::record(store, record)?.id)?;
            context.format.print(
                format_args!("{}{}.", lines(&items), counted(items.len(), "item")),
                &json!({ "items": items }),
            )?;
        }
        Action::Mark { barcode, mark, fee } => {
            let marked = stock::mark(&catalogue, &barcode, mark.into(), &fee, &context.actor())?;
            context.format.print(&marked.message, &marked)?;
        }
        Action::Withdraw { barcode, reason } => {
            let entry = stock::withdraw(&catalogue, &barcode, &reason, &context.actor())?;
            context.format.print(format_args!("Withdrawal {}: \"{}\".", entry.id, entry.title), &entry)?;
        }
        Action::Withdrawals { before } => {
            let all = stock::withdrawals(store, before)?;
            let rows = all.iter().map(|one| {
                [
                    one.id.to_string(),
                    one.on.to_string(),
                    or_nothing(one.accession),
                    one.barcode.clone(),
                    one.reason.clone(),
                    one.title.clone(),
                ]
            });
            context.format.print(
                table(["#id", "date", "#accession", "barcode", "reason", "title"], rows),
                &json!({ "withdrawals": all }),
            )?;
        }
        Action::Remove { accession } => {
            let (item, done) = holdings::remove(store, accession, &context.stamp())?;
            let text = format!("Removed item {accession}. To restore: `carrel undo {}`.", done.change_set);
            context.format.print(text, &json!({ "load": done.change_set, "items": [item] }))?;
        }
    }
    Ok(Ending::Done)
}

fn lines(items: &[EnteredItem]) -> String {
    let line = |EnteredItem {
                    accession, library, location, call_number, part, copy_number, barcode, ..
                }: &EnteredItem| {
        let item = format!("c.{copy_number}");
        let parts: Vec<&str> = [barcode, library, location, call_number, part, &item]
            .into_iter()
            .filter(|part| !part.is_empty())
            .map(String::as_str)
            .collect();
        format!("{accession:>6}  {}\n", parts.join("  "))
    };
    items.iter().map(line).collect()
}
