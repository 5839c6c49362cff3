//! A message that lists titles, as text and as HTML.

use askama::Template;
use carrel_query::Hit;
use carrel_store::Store;

use super::Letter;
use crate::Result;
use crate::locale::Locale;

const LONGEST_TITLE: usize = 200;
const USUAL_ACCENT: &str = "#1f5c4d";

#[derive(Template)]
#[template(path = "listing.html")]
pub(crate) struct Listing<'a> {
    pub locale: &'a Locale,
    pub subject: String,
    pub sections: Vec<Section>,
    /// Each a label and an address, below the library's name.
    pub links: Vec<(&'static str, String)>,
    library: &'a str,
    accent: String,
}

#[derive(Default)]
pub(crate) struct Section {
    pub heading: String,
    /// It may be empty, as may `note`.
    pub subheading: String,
    pub entries: Vec<Entry>,
    /// A label and an address.
    pub more: Option<(String, String)>,
    pub note: &'static str,
}

#[derive(Clone)]
pub(crate) struct Entry {
    title: String,
    /// The author and the date.
    facts: Vec<String>,
    /// Its page, or for copy the query that finds it.
    place: String,
    has_page: bool,
}

impl Entry {
    pub(crate) fn of(hit: Hit, site: &str) -> Entry {
        let has_page = hit.file != "copy";
        Entry {
            title: shortened(&hit.title, LONGEST_TITLE),
            facts: [hit.author, hit.date].into_iter().flatten().collect(),
            place: if has_page {
                format!("{site}/record/{}", hit.id)
            } else {
                format!("In copy: FIND ID #{}", hit.id)
            },
            has_page,
        }
    }
}

impl<'a> Listing<'a> {
    pub(crate) fn new(store: &'a Store, locale: &'a Locale, subject: String) -> Listing<'a> {
        let settings = store.settings();
        let accent =
            settings.look.accent.map_or_else(|| USUAL_ACCENT.to_owned(), |accent| accent.to_string());
        Listing {
            locale,
            subject,
            sections: Vec::new(),
            links: Vec::new(),
            library: settings.library_name(),
            accent,
        }
    }

    pub(crate) fn letter(self, topic: String, recipient: String) -> Result<Letter> {
        let (body, html) = (self.text(), self.render().map_err(std::io::Error::other)?);
        Ok(Letter { topic, recipient, subject: self.subject, body, html: Some(html), unsubscribe: None })
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for Section { heading, subheading, entries, more, note } in &self.sections {
            text.extend([
                heading.as_str(),
                "\n",
                subheading,
                if subheading.is_empty() { "\n" } else { "\n\n" },
            ]);
            for Entry { title, facts, place, .. } in entries {
                text.extend(["  ", title]);
                facts.iter().for_each(|fact| text.extend([" / ", fact]));
                text.extend(["\n  ", place, "\n\n"]);
            }
            text.extend(more.iter().map(|(label, address)| format!("  {label}: {address}\n\n")));
            text.extend((!note.is_empty()).then(|| format!("  {note}\n\n")));
        }
        text.extend(["-- \n", self.library, "\n"]);
        text.extend(self.links.iter().map(|(label, address)| format!("{label}: {address}\n")));
        text
    }
}

pub(crate) fn shortened(text: &str, characters: usize) -> String {
    text.char_indices()
        .nth(characters)
        .map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
