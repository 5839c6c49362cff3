//! A result or a list, to print: with call numbers, or in a style of citation.

use askama::Template;
use axum::extract::State;
use axum::response::Response;
use carrel_query::{Catalogue, Search, Sort};
use carrel_services::citations::{self, Citation, Style};

use super::summary::Summary;
use super::{Frame, Link, respond};
use crate::Failure;
use crate::address::Address;
use crate::state::App;

/// The most records in a bibliography or a download.
pub(crate) const LONGEST_LIST: usize = 1_000;
/// The `style` that is none of citation.
pub(super) const PLAIN: &str = "plain";

#[derive(Template)]
#[template(path = "bibliography.html")]
pub(super) struct BibliographyPage {
    frame: Frame,
    source: Source,
    style: Option<Style>,
    /// One of these two is empty.
    hits: Vec<Summary>,
    citations: Vec<Citation>,
}

/// What a bibliography is of.
pub(super) struct Source {
    /// It may be empty.
    pub name: String,
    pub ids: Vec<u64>,
    /// Whether there were more than a bibliography may have.
    pub is_cut_short: bool,
    pub back: Link,
    pub address: Address,
    /// With the address and a `style`, it gives the bibliography.
    pub path: String,
    /// With the address and `as`, it gives a file.
    pub download_path: String,
}

pub(super) async fn page(State(app): State<App>, address: Address) -> Response {
    respond(app, "", move |catalogue, frame| {
        let (search, rest) = (address.search(catalogue)?, address.without(&["style"]));
        let sort = if search.sort == Sort::Relevance { Sort::Author } else { search.sort };
        let results = catalogue.search(&Search { sort, limit: LONGEST_LIST, ..search })?;
        let source = Source {
            name: address.text("q").to_owned(),
            ids: results.ids(),
            is_cut_short: results.total > LONGEST_LIST,
            back: Link { text: frame.text("back-to-results").to_owned(), href: rest.link("/search") },
            path: "/bibliography".to_owned(),
            address: rest,
            download_path: "/api/export".to_owned(),
        };
        BibliographyPage::of(catalogue, frame, source, address.text("style"))
    })
    .await
}

impl BibliographyPage {
    pub(super) fn of(
        catalogue: &Catalogue,
        frame: Frame,
        source: Source,
        style: &str,
    ) -> Result<BibliographyPage, Failure> {
        let style = (!["", PLAIN].contains(&style)).then(|| Style::named(style)).transpose()?;
        let (hits, citations) = match style {
            Some(style) => (Vec::new(), citations::bibliography(catalogue, &source.ids, style)?),
            None => (Summary::all(catalogue, source.ids.iter().copied())?, Vec::new()),
        };
        Ok(BibliographyPage { frame, source, style, hits, citations })
    }

    /// Each with its link, and whether it is the present one.
    fn styles(&self) -> impl Iterator<Item = (&'static str, String, bool)> {
        [None].into_iter().chain(Style::ALL.map(Some)).map(|style| {
            let href = self
                .source
                .address
                .with("style", style.map_or(PLAIN, Style::name).to_lowercase())
                .link(&self.source.path);
            (style.map_or(self.frame.text("with-call-numbers"), Style::name), href, style == self.style)
        })
    }
}
