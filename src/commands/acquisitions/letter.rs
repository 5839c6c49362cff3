use std::path::PathBuf;

use anyhow::{Context as _, Result};
use carrel_services::acquisitions::letters::{self, Kind, Letter, templates};
use serde_json::json;

use super::arguments::{LetterKind, Selection};
use crate::Ending;
use crate::arguments::Context;
use crate::commands::{create_catalogue, open_catalogue, outbox, read_text};
use crate::output::{self, counted, table};

const LISTED: u64 = 100;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Print the letters that would be issued. Nothing is changed
    Preview(Writing),
    /// Number the letters, move their requests on, keep them, and print them
    Issue(Writing),
    /// Print an issued letter again
    Show { number: u64 },
    /// List the latest 100
    List {
        #[arg(long, value_name = "NUMBER")]
        before: Option<u64>,
    },
    /// Print a kind's template, or replace it
    Template {
        /// As for `issue`, or slip
        #[arg(value_parser = Kind::named)]
        kind: Kind,
        /// The file with the new text; an empty one brings back the built-in text
        #[arg(long, value_name = "FILE")]
        set: Option<PathBuf>,
    },
}

#[derive(clap::Args)]
pub(crate) struct Writing {
    kind: LetterKind,
    #[command(flatten)]
    selection: Selection,
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let catalogue = if matches!(action, Action::Template { set: Some(_), .. }) {
        create_catalogue(context)?
    } else {
        open_catalogue(context)?
    };
    let (store, actor) = (catalogue.store(), context.actor());
    match action {
        Action::Preview(Writing { kind, selection }) => print(
            &letters::preview(&catalogue, kind.into(), &selection.into(), &actor)?,
            "would be issued",
            context,
        )?,
        Action::Issue(Writing { kind, selection }) => {
            print(&letters::issue(&catalogue, kind.into(), &selection.into(), &actor)?, "issued", context)?;
            return outbox::send_due(store, context);
        }
        Action::Show { number } => {
            let letter = letters::get(store, number)?;
            context.format.print(letter.body.trim_end(), &letter)?;
        }
        Action::List { before } => {
            let all = letters::list(store, before, LISTED)?;
            let rows = all.iter().map(|one| {
                [
                    one.number.to_string(),
                    one.issued_on.to_string(),
                    one.kind.label().to_owned(),
                    one.to.clone(),
                    one.sent_to.clone(),
                ]
            });
            context
                .format
                .print(table(["#no.", "date", "kind", "to", "sent to"], rows), &json!({ "letters": all }))?;
        }
        Action::Template { kind, set } => {
            let new = set
                .map(|path| read_text(&path).with_context(|| format!("cannot read {}", path.display())))
                .transpose()?;
            let text = new.map_or_else(
                || templates::get(store, kind),
                |text| templates::set(&catalogue, kind, &text, &actor),
            )?;
            context.format.print(&text, &json!({ "text": text }))?;
        }
    }
    Ok(Ending::Done)
}

/// A form feed starts each letter's own page.
fn print(letters: &[Letter], verb: &str, context: &Context) -> Result<()> {
    let between =
        if letters.first().is_some_and(|letter| letter.kind == Kind::Labels) { "\n" } else { "\u{C}\n" };
    let text = letters.iter().map(|letter| letter.body.as_str()).collect::<Vec<_>>().join(between);
    context.format.print(text.trim_end(), &json!({ "letters": letters }))?;
    output::tell(format_args!("{} {verb}.", counted(letters.len(), "letter")));
    Ok(())
}
