//! Pages that are made of plain components: tables, facts and forms. One template writes them all.

pub(crate) mod account;
mod actions;
mod form;
mod posted;

use std::fmt::Display;

use axum::http::StatusCode;
use carrel_services::cataloguing::history::Difference;
use carrel_services::locale::{Locale, Locales};

use crate::Failure;
pub(crate) use actions::{Button, FormId};
pub(crate) use form::{Field, Form, Input};
pub(crate) use posted::{Posted, read_query};

pub(crate) struct Page {
    pub title: String,
    /// The path of the tab that it is under.
    pub(crate) section: &'static str,
    pub(crate) components: Vec<Component>,
    /// Staff's pages are English.
    pub(crate) locale: &'static Locale,
}

pub(crate) enum Component {
    Heading(String),
    Text(String),
    /// What went wrong.
    Alert(String),
    /// Stops the desk for an item that is held, with a heading and what to do.
    Hold(String, String),
    /// What has been done.
    Done(String),
    Links(Vec<Cell>),
    Facts(Vec<(&'static str, Cell)>),
    Table(Table),
    Form(Form),
    Differences(Vec<Difference>),
    /// Plain text to print, with its class.
    Sheet(&'static str, String),
    /// These three lay two runs of components side by side.
    Left,
    Right,
    Whole,
}

pub(crate) struct Table {
    /// One that starts with `#` is of numbers.
    pub heads: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// Said instead of a table without rows.
    pub empty: &'static str,
}

#[derive(Default)]
pub(crate) struct Cell {
    pub text: String,
    pub(crate) href: String,
    /// In smaller type, below.
    pub note: String,
    pub(crate) style: Style,
    pub(crate) is_ticked: bool,
}

#[derive(Default)]
pub(crate) enum Style {
    #[default]
    Plain,
    Badge,
    Warning,
    /// How much of it is filled, in percent, in a strong and a light shade.
    Bar(u32, u32),
    /// These four have a name and a value. The cell's text is their label.
    Check(&'static str, String),
    Radio(&'static str, String),
    Button(&'static str, String),
    Box(String, String),
}

impl Page {
    pub(crate) fn new(section: &'static str, title: impl Into<String>) -> Page {
        Page { section, ..Page::in_language(&Locales::built_in().all[0], title) }
    }

    pub(crate) fn in_language(locale: &'static Locale, title: impl Into<String>) -> Page {
        Page { title: title.into(), section: "", components: Vec::new(), locale }
    }

    /// What the address of a record's page starts with, for this page's reader.
    pub(crate) fn records_path(&self) -> &'static str {
        if self.section.starts_with("/staff") { "/staff/records/" } else { "/record/" }
    }

    pub(crate) fn add(&mut self, component: impl Into<Component>) {
        self.components.push(component.into());
    }

    pub(crate) fn heading(&mut self, text: impl Into<String>) {
        self.add(Component::Heading(text.into()));
    }

    pub(crate) fn text(&mut self, text: impl Into<String>) {
        self.add(Component::Text(text.into()));
    }

    /// Leaves out those that are empty.
    pub(crate) fn facts(&mut self, facts: impl IntoIterator<Item = (&'static str, Cell)>) {
        self.add(Component::Facts(facts.into_iter().filter(|(_, cell)| !cell.text.is_empty()).collect()));
    }

    pub(crate) fn links(&mut self, links: impl IntoIterator<Item = Cell>) {
        let links: Vec<Cell> = links.into_iter().collect();
        self.components.extend((!links.is_empty()).then_some(Component::Links(links)));
    }

    /// For a list that is numbered from 1 and has the latest first. `last` is the last number shown.
    pub(crate) fn link_earlier(&mut self, last: Option<u64>) {
        self.links(last.filter(|&last| last > 1).map(|last| cell("Earlier →").to(format!("?before={last}"))));
    }

    /// Says what has been done with a form, or why it was refused, and gives the page's status.
    pub(crate) fn report(&mut self, outcome: Option<(&Posted, Result<String, Failure>)>) -> StatusCode {
        match outcome {
            Some((posted, Err(failure))) => return self.refill(posted, failure),
            Some((_, Ok(message))) => self.components.insert(0, Component::Done(message)),
            None => {}
        }
        StatusCode::OK
    }

    /// For a page that may be shown at another's address.
    pub(crate) fn post_to(&mut self, path: &str) {
        for component in &mut self.components {
            if let Component::Form(form) = component
                && form.action.is_empty()
            {
                path.clone_into(&mut form.action);
            }
        }
    }

    /// Gives the form that was refused back as it was sent, with the reason.
    pub(crate) fn refill(&mut self, posted: &Posted, failure: Failure) -> StatusCode {
        let (reason, locale) = (failure.sentence_in(self.locale), self.locale);
        let form = self.components.iter_mut().find_map(|component| match component {
            Component::Form(form) if form.id == posted.text("form") => Some(form),
            _ => None,
        });
        match form {
            Some(form) => form.refill(posted, reason, &failure.duplicates, locale),
            None => self.components.insert(0, Component::Alert(reason)),
        }
        failure.status
    }
}

impl Table {
    pub(crate) fn of(
        heads: &[&str],
        empty: &'static str,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Table {
        Table {
            heads: heads.iter().map(|&head| head.to_owned()).collect(),
            empty,
            rows: rows.into_iter().collect(),
        }
    }

    pub(crate) fn is_of_numbers(&self, column: usize) -> bool {
        self.heads.get(column).is_some_and(|head| head.starts_with('#'))
    }
}

impl From<Table> for Component {
    fn from(table: Table) -> Component {
        Component::Table(table)
    }
}

impl From<Form> for Component {
    fn from(form: Form) -> Component {
        Component::Form(form)
    }
}

pub(crate) fn cell(text: impl Display) -> Cell {
    Cell { text: text.to_string(), ..Cell::default() }
}

/// Empty for `None`.
pub(crate) fn maybe(text: Option<impl Display>) -> Cell {
    text.map(cell).unwrap_or_default()
}

impl Cell {
    pub(crate) fn to(self, href: impl Into<String>) -> Cell {
        Cell { href: href.into(), ..self }
    }

    pub(crate) fn note(self, note: impl Display) -> Cell {
        Cell { note: note.to_string(), ..self }
    }

    pub(crate) fn style(self, style: Style) -> Cell {
        Cell { style, ..self }
    }

    pub(crate) fn warning_if(self, is_warning: bool) -> Cell {
        if is_warning { self.style(Style::Warning) } else { self }
    }
}
