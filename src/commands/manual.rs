//! The command reference, made from the command line's own definition.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::{Arg, Command, CommandFactory};
use serde_json::json;

use crate::Ending;
use crate::arguments::{self, Context};

const PREFACE: &str = "# Commands

`carrel manual` prints this page. [Exit codes, JSON and the data folder](output.md) says what the commands return.
";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Write a man page for each command into this folder, instead of printing Markdown
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

pub(crate) fn run(Arguments { folder }: Arguments, context: &Context) -> Result<Ending> {
    let mut program = arguments::Arguments::command().disable_help_subcommand(true);
    let Some(folder) = folder else {
        program.build();
        let text = PREFACE.to_owned() + &markdown(&program, "carrel");
        context.format.print(text.trim_end(), &json!({ "markdown": text }))?;
        return Ok(Ending::Done);
    };
    fs::create_dir_all(&folder)
        .and_then(|()| clap_mangen::generate_to(program, &folder))
        .with_context(|| format!("cannot write the man pages to {}", folder.display()))?;
    let done = format!("Wrote the man pages. Read the first with: man {}", folder.join("carrel.1").display());
    context.format.print(done, &json!({ "folder": folder.to_string_lossy() }))?;
    Ok(Ending::Done)
}

/// A section for the command, and one for each command under it.
fn markdown(command: &Command, name: &str) -> String {
    let depth = name.matches(' ').count();
    let usage = command.clone().render_usage().to_string().replace("Usage: ", "").replace("\n       ", "\n");
    let about = command.get_about().map(|about| escaped(&about.to_string())).unwrap_or_default();
    let mut text =
        format!("\n{} {name}\n\n{about}.\n\n```text\n{usage}\n```\n", "#".repeat(depth.max(1) + 1));
    let is_own = |argument: &&Arg| {
        !argument.is_hide_set() && argument.get_id() != "help" && (depth == 0 || !argument.is_global_set())
    };
    let arguments: String = command.get_arguments().filter(is_own).filter_map(list_item).collect();
    if !arguments.is_empty() {
        text += &format!("\n{arguments}");
    }
    let subcommands = command.get_subcommands().filter(|subcommand| subcommand.get_name() != "help");
    subcommands.fold(text, |text, subcommand| {
        text + &markdown(subcommand, &format!("{name} {}", subcommand.get_name()))
    })
}

/// `None` where the usage line says all that is known of the argument.
fn list_item(argument: &Arg) -> Option<String> {
    let takes_values = argument.get_action().takes_values();
    let values = if takes_values { argument.get_possible_values() } else { Vec::new() };
    let names: Vec<String> = values.iter().map(|value| format!("`{}`", value.get_name())).collect();
    let default = argument.get_default_values().first().filter(|_| takes_values);
    let sentences: String = [
        argument.get_help().map(|help| escaped(&help.to_string())),
        (!names.is_empty()).then(|| format!("One of {}", names.join(", "))),
        default.map(|value| format!("Default: `{}`", value.display())),
        argument.get_env().map(|name| format!("Environment: `{}`", name.display())),
    ]
    .into_iter()
    .flatten()
    .map(|sentence| format!(" {sentence}."))
    .collect();
    let explained: String = values
        .iter()
        .filter_map(|value| Some(format!("  - `{}`: {}.\n", value.get_name(), value.get_help()?)))
        .collect();
    let colon = if sentences.is_empty() { "" } else { ":" };
    (!(sentences.is_empty() && argument.is_positional()))
        .then(|| format!("- `{argument}`{colon}{sentences}\n{explained}"))
}

fn escaped(help: &str) -> String {
    help.trim_end_matches('.').replace('*', "\\*").replace('<', "\\<")
}
