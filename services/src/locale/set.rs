//! A library's languages: the built-in ones, and its own files laid over them.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use carrel_config::settings::{LOOK_FOLDER, look_files};
use carrel_store::Store;
use fluent_bundle::FluentResource;
use unic_langid::LanguageIdentifier;

use super::trial::without_faulty;
use super::{Locale, message_ids};

/// English first.
pub(super) const BUILT_IN: [(&str, &str); 5] = [
    ("en", include_str!("../../locales/en.ftl")),
    ("es", include_str!("../../locales/es.ftl")),
    ("fr", include_str!("../../locales/fr.ftl")),
    ("de", include_str!("../../locales/de.ftl")),
    ("ar", include_str!("../../locales/ar.ftl")),
];
/// A library may give these for its own labels and for any language of records.
const OPEN_KINDS: [&str; 3] = ["label-", "language-", "error-"];
const MOST_ACCEPTED: usize = 20;

type Files = BTreeMap<String, Vec<u8>>;

/// Each set of files is parsed once and leaked, so that messages can be borrowed freely.
static KNOWN: Mutex<Vec<(Files, &'static Locales)>> = Mutex::new(Vec::new());

/// All that a library offers.
pub struct Locales {
    /// English first.
    pub all: Vec<Locale>,
    /// What is wrong in the library's files. The rest of each is used.
    pub faults: Vec<String>,
}

impl Locales {
    /// As the data folder has them now.
    pub fn of(folder: Option<&Path>) -> std::io::Result<&'static Locales> {
        let mut files = folder.map(look_files).transpose()?.unwrap_or_default();
        files.retain(|name, _| name.ends_with(".ftl"));
        Ok(Locales::with(files))
    }

    /// Without any files of the library's.
    pub fn built_in() -> &'static Locales {
        Locales::with(Files::new())
    }

    /// The Fluent file of a built-in language.
    pub fn source(tag: &str) -> Option<&'static str> {
        BUILT_IN.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(tag)).map(|(_, text)| text)
    }

    fn with(files: Files) -> &'static Locales {
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        known.iter().find(|(own, _)| *own == files).map(|&(_, locales)| locales).unwrap_or_else(|| {
            let locales = &*Box::leak(Box::new(Locales::parse(&files)));
            known.push((files, locales));
            locales
        })
    }

    pub(super) fn parse(files: &Files) -> Locales {
        let mut faults = Vec::new();
        let mut layers: Vec<(LanguageIdentifier, Vec<Arc<FluentResource>>)> = Vec::new();
        for (tag, text) in BUILT_IN {
            let english = layers.first().map(|(_, english)| english.clone()).unwrap_or_default();
            let own = resource(text.to_owned(), &mut |fault| faults.push(fault));
            layers.push((tag.parse().unwrap_or_default(), english.into_iter().chain([own]).collect()));
        }
        let english = Arc::clone(&layers[0].1[0]);
        let ids: HashSet<&str> = message_ids(&english).collect();
        // A language comes before its regional forms, which start from it.
        let mut files: Vec<_> = files.iter().collect();
        files.sort_by_key(|(name, _)| name.len());
        for (name, bytes) in files {
            let mut report = |fault: String| faults.push(format!("{LOOK_FOLDER}/{name}: {fault}"));
            let language = name.trim_end_matches(".ftl").parse::<LanguageIdentifier>().ok();
            let Some(language) = language.filter(|own| own.language.as_str().len() <= 3) else {
                report("its name must be a language tag, as in pt.ftl or pt-BR.ftl".to_owned());
                continue;
            };
            let Ok(text) = std::str::from_utf8(bytes) else {
                report("it must be saved as UTF-8".to_owned());
                continue;
            };
            let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
            let own = resource(text, &mut report);
            let is_unknown =
                |id: &&str| !ids.contains(id) && !OPEN_KINDS.iter().any(|kind| id.starts_with(kind));
            message_ids(&own)
                .filter(is_unknown)
                .for_each(|id| report(format!("Carrel has no message \"{id}\"")));
            if let Some((_, resources)) = layers.iter_mut().find(|(known, _)| *known == language) {
                resources.push(without_faulty(own, &language, resources, &mut report));
                continue;
            }
            let base = layers.iter().find(|(known, _)| known.language == language.language);
            let mut resources = base.map_or_else(|| vec![Arc::clone(&english)], |(_, base)| base.clone());
            resources.push(resource(format!("language-name = {language}"), &mut report));
            resources.push(without_faulty(own, &language, &resources, &mut report));
            layers.push((language, resources));
        }
        let all = layers.into_iter().map(|(language, resources)| Locale::new(language, &resources)).collect();
        Locales { all, faults }
    }

    /// The one with this tag, or else one of its language.
    pub fn named(&self, tag: &str) -> Option<&Locale> {
        let is_like = |one: &str, other: &str| {
            one.split('-')
                .next()
                .zip(other.split('-').next())
                .is_some_and(|(one, other)| one.eq_ignore_ascii_case(other))
        };
        let exact = self.all.iter().find(|own| own.tag.eq_ignore_ascii_case(tag));
        exact.or_else(|| self.all.iter().find(|own| is_like(&own.tag, tag)))
    }

    /// The first of these that the library has, or else English.
    pub fn first_of<'a>(&self, tags: impl IntoIterator<Item = &'a str>) -> &Locale {
        tags.into_iter().find_map(|tag| self.named(tag)).unwrap_or(&self.all[0])
    }

    /// The tags of an `Accept-Language` header, the most wanted first.
    pub fn accepted(header: &str) -> impl Iterator<Item = &str> {
        let mut ranges: Vec<(&str, f32)> = Vec::new();
        for range in header.split(',').take(MOST_ACCEPTED) {
            let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
            let weight = weight.trim().strip_prefix("q=").and_then(|number| number.parse().ok());
            ranges.extend(weight.filter(|&weight| weight > 0.0).map(|weight| (tag.trim(), weight)));
        }
        ranges.sort_by(|one, other| other.1.total_cmp(&one.1));
        ranges.into_iter().map(|(tag, _)| tag)
    }

    /// For mail to someone who chose this language, if any. Unreadable files do not hold mail up.
    pub(crate) fn for_mail(store: &Store, tag: Option<&str>) -> &'static Locale {
        let locales = Locales::of(store.folder()).unwrap_or_else(|_| Locales::built_in());
        locales.first_of(tag.into_iter().chain(store.settings().look.language.as_deref()))
    }
}

fn resource(text: String, report: &mut dyn FnMut(String)) -> Arc<FluentResource> {
    Arc::new(FluentResource::try_new(text).unwrap_or_else(|(rest, faults)| {
        for fault in faults {
            let start = fault.slice.as_ref().unwrap_or(&fault.pos).start;
            let line = 1 + rest.source().bytes().take(start).filter(|&byte| byte == b'\n').count();
            report(format!("line {line}: {fault}"));
        }
        rest
    }))
}
