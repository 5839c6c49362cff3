use anyhow::Result;
use carrel_config::Settings;
use carrel_config::settings::{Harvest, is_web};
use carrel_services::ServiceError;
use carrel_services::remote::harvest;
use carrel_store::Counts;
use serde::Serialize;

use super::weekly::Refusals;
use crate::Ending;
use crate::arguments::Context;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The name of one of the [[harvests]] in the settings, or a repository's address; without it, all in the settings
    #[arg(value_name = "SOURCE")]
    source: Option<String>,
    /// Only this set of the repository
    #[arg(long, requires = "source")]
    set: Option<String>,
    /// The metadata prefix, where it is not found by itself
    #[arg(long, requires = "source")]
    prefix: Option<String>,
    /// Ask for every record, not only for what has changed
    #[arg(long)]
    full: bool,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    counts: Counts,
    harvests: Vec<harvest::Harvested>,
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let mut sources = match carrel_store::Store::open(&context.data)? {
        store if store.folder().is_some() => store.settings().harvests.clone(),
        _ => Settings::read(&context.data)?.harvests.clone(),
    };
    if let Some(given) = &arguments.source {
        let named = sources
            .into_iter()
            .find(|source| source.name.eq_ignore_ascii_case(given) || source.url == *given);
        let unknown = || {
            ServiceError::NotFound(format!("harvest \"{given}\" in the settings, and it is no web address"))
        };
        let source = named.or_else(|| is_web(given).then(|| Harvest::at(given))).ok_or_else(unknown)?;
        sources = vec![Harvest {
            set: arguments.set.or(source.set),
            prefix: arguments.prefix.or(source.prefix),
            ..source
        }];
    }
    if sources.is_empty() {
        let advice = "give a repository's address, or name some under [[harvests]] in carrel.toml";
        return Err(ServiceError::Refused(advice.to_owned()).into());
    }
    let mut answer = Answer { counts: Counts::default(), harvests: Vec::new() };
    for source in &sources {
        let done = harvest::run(&context.data, source, arguments.full, &context.stamp(), &Refusals)?;
        answer.counts += done.counts;
        answer.harvests.push(done);
    }
    context
        .format
        .print(answer.harvests.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"), &answer)?;
    Ok(Ending::refused_if(answer.harvests.iter().any(harvest::Harvested::has_failed)))
}
