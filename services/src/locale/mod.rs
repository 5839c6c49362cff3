//! What patrons read, in their language. The messages are Fluent files.

mod set;
#[cfg(test)]
mod tests;
mod trial;

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::sync::Arc;

use carrel_query::{SavedQuery, wording};
use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use fluent_syntax::ast::Entry;
use unic_langid::{CharacterDirection, LanguageIdentifier};

pub use set::Locales;

/// The messages of one language. Those that it lacks are English.
pub struct Locale {
    /// As BCP 47 has it.
    pub tag: String,
    /// Whether it is written from right to left.
    pub is_right_to_left: bool,
    bundle: FluentBundle<Arc<FluentResource>>,
    /// The messages that take no argument, formatted once.
    plain: HashMap<String, &'static str>,
}

/// What is put into a message.
#[derive(Clone, Copy)]
pub enum Argument<'a> {
    /// As it is.
    Text(&'a dyn Display),
    /// With its digits grouped. It may choose a plural form.
    Count(usize),
}

impl Locale {
    /// A later resource overrides an earlier one.
    fn new(language: LanguageIdentifier, resources: &[Arc<FluentResource>]) -> Locale {
        let (tag, is_right_to_left) =
            (language.to_string(), language.character_direction() == CharacterDirection::RTL);
        let mut bundle = FluentBundle::new_concurrent(vec![language]);
        bundle.set_use_isolating(is_right_to_left);
        resources.iter().for_each(|resource| bundle.add_resource_overriding(Arc::clone(resource)));
        let mut plain = HashMap::new();
        for id in resources.iter().flat_map(|resource| message_ids(resource)).collect::<HashSet<_>>() {
            let mut faults = Vec::new();
            let text = bundle
                .get_message(id)
                .and_then(|message| message.value())
                .map(|pattern| bundle.format_pattern(pattern, None, &mut faults));
            // Leaked, as the locale is.
            plain.extend(text.map(|text| (id.to_owned(), &*text.into_owned().leak())));
        }
        bundle.set_formatter(Some(match plain.get("digit-group-separator").copied() {
            Some(",") => grouped::<',', _>,
            Some(".") => grouped::<'.', _>,
            _ => grouped::<'\u{202F}', _>,
        }));
        Locale { tag, is_right_to_left, bundle, plain }
    }

    /// The message with this id.
    pub fn text(&self, id: &str) -> &'static str {
        debug_assert!(self.plain.contains_key(id), "there is no message {id}");
        self.find(id).unwrap_or_default()
    }

    /// Likewise, for an id that is made from data.
    pub fn find(&self, id: &str) -> Option<&'static str> {
        self.plain.get(id).copied()
    }

    /// A message with these arguments.
    pub fn format(&self, id: &str, arguments: &[(&str, Argument<'_>)]) -> String {
        let mut values = FluentArgs::with_capacity(arguments.len());
        for &(name, argument) in arguments {
            match argument {
                Argument::Text(text) => values.set(name, text.to_string()),
                Argument::Count(count) => values.set(name, count),
            }
        }
        let pattern = self.bundle.get_message(id).and_then(|message| message.value());
        debug_assert!(pattern.is_some(), "there is no message {id}");
        pattern
            .map(|pattern| self.bundle.format_pattern(pattern, Some(&values), &mut Vec::new()).into_owned())
            .unwrap_or_default()
    }

    /// A message with one text in it.
    pub fn with(&self, id: &str, name: &str, text: impl Display) -> String {
        self.format(id, &[(name, Argument::Text(&text))])
    }

    /// A message with `$count` in it.
    pub fn counted(&self, id: &str, count: impl TryInto<usize>) -> String {
        self.format(id, &[("count", Argument::Count(count.try_into().unwrap_or(usize::MAX)))])
    }

    /// With its digits grouped.
    pub fn number(&self, count: impl TryInto<u64>) -> String {
        let digits = wording::number(count);
        if digits.len() > 3 { digits.replace(',', self.text("digit-group-separator")) } else { digits }
    }

    /// Translates a label that the profile or the code has in English, if there is a message for it.
    pub fn label<'a>(&self, english: &'a str) -> &'a str {
        self.by_english("label", english).unwrap_or(english)
    }

    /// The message whose id is this kind and the English words, with hyphens between them.
    pub fn by_english(&self, kind: &str, english: &str) -> Option<&'static str> {
        let mut id = String::with_capacity(kind.len() + english.len() + 1);
        id.push_str(kind);
        for word in english.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty()) {
            id.extend(["-", word]);
        }
        id.make_ascii_lowercase();
        self.find(&id)
    }

    /// Whether Carrel's untranslated words are in its language.
    pub fn is_english(&self) -> bool {
        self.tag.split('-').next() == Some("en")
    }

    /// A search on one line.
    pub fn describe(&self, query: &SavedQuery) -> String {
        if self.is_english() {
            query.description()
        } else {
            query.description_with(|word| self.label(word).to_owned())
        }
    }
}

fn message_ids(resource: &FluentResource) -> impl Iterator<Item = &str> {
    resource
        .entries()
        .filter_map(|entry| if let Entry::Message(message) = entry { Some(message.id.name) } else { None })
}

fn grouped<const SEPARATOR: char, Memoizer>(value: &FluentValue<'_>, _: &Memoizer) -> Option<String> {
    let FluentValue::Number(number) = value else { return None };
    Some(wording::number(number.value as u64).replace(',', SEPARATOR.encode_utf8(&mut [0; 4])))
}
