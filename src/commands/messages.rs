use anyhow::{Result, bail};
use carrel_config::settings::{LOOK_FOLDER, look_files};
use carrel_services::locale::Locales;

use crate::Ending;
use crate::arguments::Context;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Print this language's built-in messages, to start a file from: en, es, fr, de or ar
    language: Option<String>,
}

pub(super) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    if let Some(tag) = arguments.language {
        let Some(text) = Locales::source(&tag) else {
            bail!("\"{tag}\" is not built in; start from en, es, fr, de or ar")
        };
        context
            .format
            .print(format_args!("{}", text.trim_end()), &serde_json::json!({ "messages": text }))?;
        return Ok(Ending::Done);
    }
    let Locales { all, faults } = Locales::of(Some(&context.data))?;
    let tags: Vec<&str> = all.iter().map(|locale| &*locale.tag).collect();
    let lines: String = faults.iter().map(|fault| format!("\n{fault}")).collect();
    let has_own = look_files(&context.data)?.keys().any(|name| name.ends_with(".ftl"));
    let lines = if has_own {
        lines
    } else {
        format!("\nThere is no .ftl file in {}.", context.data.join(LOOK_FOLDER).display())
    };
    let answer = serde_json::json!({ "languages": tags, "faults": faults });
    context.format.print(format_args!("Languages: {}.{lines}", tags.join(", ")), &answer)?;
    Ok(if faults.is_empty() { Ending::Done } else { Ending::Refused })
}
