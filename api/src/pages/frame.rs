//! What every patron's page has: the library's name and links, and the words of one language.

use std::sync::Arc;

use carrel_config::settings::Look;
use carrel_query::wording::capitalised;
use carrel_record::bibliographic::headings::List;
use carrel_record::items::Item;
use carrel_services::locale::Locale;

use super::results::FROM_THE_BOX;
use crate::appearance::Appearance;
use crate::request_context::RequestContext;
use crate::state::App;

pub(crate) struct Frame {
    pub(crate) library_name: String,
    /// What stands in the search box.
    pub words: String,
    pub(crate) locale: &'static Locale,
    pub(crate) appearance: Arc<Appearance>,
    /// Where the switch of languages leads back to.
    pub(crate) target: String,
}

impl std::ops::Deref for Frame {
    type Target = Locale;

    fn deref(&self) -> &Locale {
        self.locale
    }
}

impl Frame {
    /// Must be called on the request's own task.
    pub(crate) fn of(app: &App, words: &str) -> Frame {
        let (context, appearance) = (RequestContext::current(), app.appearance.get());
        let target = context.target.as_ref().and_then(|uri| uri.path_and_query());
        Frame {
            library_name: appearance.settings.library_name().to_owned(),
            words: words.to_owned(),
            locale: context.locale.unwrap_or(&appearance.locales.all[0]),
            target: target.map_or("/", |path| path.as_str()).replace(&format!("&{FROM_THE_BOX}=true"), ""),
            appearance,
        }
    }

    pub(crate) fn look(&self) -> &Look {
        &self.appearance.settings.look
    }

    pub(crate) fn counts_searches(&self) -> bool {
        self.appearance.settings.search.report
    }

    /// Back and forward.
    pub(super) fn arrows(&self) -> [&'static str; 2] {
        if self.is_right_to_left { ["→", "←"] } else { ["←", "→"] }
    }

    /// A facet's value, given what English pages call it.
    pub(super) fn value_label(&self, list: List, value: &str, english: String) -> String {
        let translated = match list {
            List::Language => self.by_english("language", value),
            List::Type | List::Availability => self.by_english("label", &english),
            List::Location => return self.place(value),
            _ => None,
        };
        translated.map_or(english, str::to_owned)
    }

    /// Each with its label.
    pub(super) fn download_formats(&self) -> [(&'static str, &'static str); 3] {
        [("ris", "RIS"), ("bibtex", "BibTeX"), ("csv", self.text("spreadsheet"))]
    }

    /// What the library calls a location.
    pub(super) fn place(&self, code: &str) -> String {
        let name = self.appearance.settings.locations.name_of(code);
        let Some(name) = name else { return code.to_owned() };
        let by_parts = || name.split(", ").map(|part| self.label(part)).collect::<Vec<_>>().join(", ");
        self.by_english("label", &name).map_or_else(by_parts, str::to_owned)
    }

    /// Why an item cannot be borrowed now, if it cannot.
    pub(super) fn whereabouts(&self, item: &Item) -> String {
        let parts = [
            item.status
                .map(|status| self.by_english("item", status.label()).unwrap_or(status.label()).to_owned()),
            item.due.as_ref().map(|day| self.with("item-due", "day", day)),
            item.not_for_loan.then(|| self.text("item-not-for-loan").to_owned()),
        ];
        capitalised(parts.into_iter().flatten().collect::<Vec<_>>().join(self.text("comma")))
    }
}
