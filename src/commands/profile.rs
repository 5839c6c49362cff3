use anyhow::Result;
use carrel_config::Settings;
use carrel_indexer::IndexedAs;
use carrel_record::bibliographic::description;
use carrel_record::text::display::printable;
use carrel_services::{ServiceError, cataloguing};
use carrel_store::{RecordId, Store};
use serde_json::json;

use crate::Ending;
use crate::arguments::Context;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print the terms and headings that a record gets in each index
    Explain {
        /// Carrel's id of the record
        #[arg(value_parser = |text: &str| text.trim_start_matches('#').parse::<RecordId>())]
        id: RecordId,
    },
    /// Print the profile as tables in Markdown
    Table,
}

pub(crate) fn run(Arguments { action }: Arguments, context: &Context) -> Result<Ending> {
    let profile = Settings::read(&context.data)?.profile;
    match action {
        None => context.format.print(profile.to_toml().trim_end(), &json!(profile))?,
        Some(Action::Table) => context.format.print(profile.to_markdown().trim_end(), &json!(profile))?,
        Some(Action::Explain { id }) => explain(id, context)?,
    }
    Ok(Ending::Done)
}

fn explain(id: RecordId, context: &Context) -> Result<()> {
    let store = Store::open(&context.data)?;
    super::refuse_unless_there(&store, context)?;
    let stored = cataloguing::record(&store, id)?;
    if !stored.file.is_searched() {
        return Err(ServiceError::Refused(format!(
            "record #{id} is in {}, which is not indexed",
            stored.file
        ))
        .into());
    }
    let indexes = carrel_indexer::explain(&store, &stored)?;
    let mut text = format!("#{id} {}", description::title(&stored.record));
    for IndexedAs { index, terms, headings } in &indexes {
        let rows = [("", terms.join(" ")), ("headings: ", headings.join("; "))];
        for ((caption, row), name) in rows.into_iter().filter(|(_, row)| !row.is_empty()).zip([index, ""]) {
            text += &format!("\n{name:<13}{caption}{}", printable(&row));
        }
    }
    Ok(context.format.print(text, &json!({ "id": id, "indexes": indexes }))?)
}
