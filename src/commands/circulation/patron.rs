use std::path::PathBuf;

use anyhow::{Context as _, Result};
use carrel_record::formats::read::TextEncoding;
use carrel_services::circulation::account::{self, PatronAccount};
use carrel_services::circulation::patrons::{self, Patron};
use carrel_services::circulation::sign_in;
use serde_json::json;

use super::arguments::{Filter, PatronDetails};
use super::{hold, loan};
use crate::Ending;
use crate::arguments::Context;
use crate::commands::{create_catalogue, load, open_catalogue, user};
use crate::output::{self, counted, or_nothing, table};

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Add a patron; it needs --name
    Add(PatronDetails),
    /// Change what is given, and leave the rest
    Set(PatronDetails),
    /// Add or update a patron for each row of a spreadsheet
    Load {
        /// CSV or xlsx, with the columns id and name; - is standard input
        file: PathBuf,
        /// Take only this department's rows, or all as its own if the file names none
        #[arg(long)]
        department: Option<String>,
        #[arg(long, value_name = "NAME")]
        encoding: Option<TextEncoding>,
    },
    /// Show one with their loans, holds and fines
    Show { id: String },
    /// List 50, by name
    List(Filter),
    /// Set the password for the patron's account. It is asked for, or read from standard input
    Password { id: String },
    /// Remove a patron, or a department's, unless loans or fines are open
    Remove {
        #[arg(required_unless_present = "department", conflicts_with = "department")]
        id: Option<String>,
        #[arg(long)]
        department: Option<String>,
    },
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let catalogue = &if matches!(action, Action::Add(_) | Action::Load { .. }) {
        create_catalogue(context)
    } else {
        open_catalogue(context)
    }?;
    let (store, actor, format) = (catalogue.store(), &context.actor(), context.format);
    let (verb, patron) = match action {
        Action::Add(details) => ("Added", patrons::add(catalogue, &details.into(), actor)?),
        Action::Set(details) => ("Changed", patrons::change(catalogue, &details.into(), actor)?),
        Action::Password { id } => (
            "Set the password of",
            sign_in::set_password(store, &patrons::get(store, &id)?.id, &user::new_password()?)?,
        ),
        Action::Remove { id: Some(id), .. } => ("Removed", patrons::remove(catalogue, &id, actor)?),
        Action::Remove { department, .. } => {
            let (removed, kept) =
                patrons::remove_department(catalogue, &department.unwrap_or_default(), actor)?;
            kept.iter().for_each(output::tell);
            format.print(
                format_args!("Removed {}.", counted(removed, "patron")),
                &json!({ "removed": removed, "kept": kept }),
            )?;
            return Ok(Ending::refused_if(!kept.is_empty()));
        }
        Action::Load { file, department, encoding } => {
            let input = load::open(&file).with_context(|| format!("cannot open {}", file.display()))?;
            return output::report_sheet(
                &patrons::load(catalogue, input, encoding, department.as_deref(), actor)?,
                format,
            );
        }
        Action::Show { id } => {
            let own = account::of(store, &id)?;
            return Ok(format.print(in_full(&own), &own).map(|()| Ending::Done)?);
        }
        Action::List(filter) => {
            let all = patrons::list(store, &filter.into())?;
            return Ok(format.print(listed(&all), &json!({ "patrons": all })).map(|()| Ending::Done)?);
        }
    };
    format.print(format_args!("{verb} {}: {}.", patron.id, patron.name), &patron)?;
    Ok(Ending::Done)
}

fn listed(all: &[Patron]) -> String {
    let rows = all
        .iter()
        .cloned()
        .map(|one| [one.id, one.name, one.category, one.department, or_nothing(one.expires), one.email]);
    table(["id", "name", "category", "department", "expires", "e-mail"], rows)
}

fn in_full(PatronAccount { patron, loans, holds, owed, .. }: &PatronAccount) -> String {
    format!(
        "{}{}\n\nLoans\n{}\n\nHolds\n{}\n\nOwed: {owed}",
        listed(std::slice::from_ref(patron)),
        [("Phone", &patron.phone), ("Address", &patron.address), ("Note", &patron.note)]
            .map(|(label, text)| if text.is_empty() { String::new() } else { format!("\n{label}: {text}") })
            .concat(),
        loan::listed(loans),
        hold::listed(holds)
    )
}
