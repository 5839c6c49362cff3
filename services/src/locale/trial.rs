//! Tries a library's messages before patrons see them.

use std::sync::Arc;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::resolver::ResolverError;
use fluent_bundle::resolver::errors::ReferenceKind;
use fluent_bundle::{FluentArgs, FluentError, FluentResource};
use fluent_syntax::ast::{Entry, Resource};
use unic_langid::LanguageIdentifier;

use super::message_ids;

/// Between them they choose every plural form of every language.
const COUNTS: [u32; 8] = [0, 1, 2, 3, 5, 11, 100, 1_000_000];

type Bundle = FluentBundle<Arc<FluentResource>>;

/// `own` without the messages that cannot be formatted. It is laid over `base`, which starts with English.
pub(super) fn without_faulty(
    own: Arc<FluentResource>,
    language: &LanguageIdentifier,
    base: &[Arc<FluentResource>],
    report: &mut dyn FnMut(String),
) -> Arc<FluentResource> {
    let (english, whole) =
        (bundle(language, base.iter().take(1)), bundle(language, base.iter().chain([&own])));
    let mut faulty = Vec::new();
    for id in message_ids(&own) {
        let names: Vec<String> =
            faults(&english, id, &FluentArgs::new()).into_iter().filter_map(variable).collect();
        let fault = COUNTS.into_iter().find_map(|count| {
            faults(&whole, id, &names.iter().map(|name| (name.as_str(), count)).collect()).into_iter().next()
        });
        if let Some(fault) = fault {
            report(format!("\"{id}\" is not used: {}", explained(fault, &names)));
            faulty.push(id);
        }
    }
    if faulty.is_empty() {
        return own;
    }
    let is_sound =
        |entry: &&Entry<&str>| !matches!(entry, Entry::Message(message) if faulty.contains(&message.id.name));
    let rest = Resource { body: own.entries().filter(is_sound).cloned().collect() };
    Arc::new(
        FluentResource::try_new(fluent_syntax::serializer::serialize(&rest)).unwrap_or_else(|(rest, _)| rest),
    )
}

fn bundle<'a>(
    language: &LanguageIdentifier,
    resources: impl Iterator<Item = &'a Arc<FluentResource>>,
) -> Bundle {
    let mut bundle = FluentBundle::new_concurrent(vec![language.clone()]);
    resources.for_each(|resource| bundle.add_resource_overriding(Arc::clone(resource)));
    bundle
}

fn faults(bundle: &Bundle, id: &str, arguments: &FluentArgs<'_>) -> Vec<FluentError> {
    let mut faults = Vec::new();
    match bundle.get_message(id).map(|message| message.value()) {
        Some(Some(pattern)) => drop(bundle.format_pattern(pattern, Some(arguments), &mut faults)),
        Some(None) => faults.push(ResolverError::NoValue(id.to_owned()).into()),
        None => {}
    }
    faults
}

fn variable(fault: FluentError) -> Option<String> {
    match fault {
        FluentError::ResolverError(ResolverError::Reference(ReferenceKind::Variable { id })) => Some(id),
        _ => None,
    }
}

fn explained(fault: FluentError, names: &[String]) -> String {
    let mut known: Vec<String> = names.iter().map(|name| format!("${name}")).collect();
    known.sort();
    known.dedup();
    match (variable(fault.clone()), fault) {
        (Some(name), _) if known.is_empty() => format!("it has ${name}, and takes no variable"),
        (Some(name), _) => format!("it has ${name}, and takes only {}", known.join(", ")),
        (None, FluentError::ResolverError(fault)) => fault.to_string(),
        (None, fault) => fault.to_string(),
    }
}
