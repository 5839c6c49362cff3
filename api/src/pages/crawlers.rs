//! What search engines are told to fetch, and to leave alone.

use std::collections::BTreeSet;

use askama::Template;
use axum::extract::{Path, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use carrel_services::links;

use crate::Failure;
use crate::state::App;

/// The most that the sitemap protocol allows in one file. Ids decide, so a record stays in its file.
const IDS_IN_A_SITEMAP: u64 = 50_000;

/// Searches and facets make endless addresses. The others are private or for programs.
#[rustfmt::skip]
const DISALLOWED: [&str; 17] = [
    "/search", "/facet/", "/bibliography", "/command", "/alerts/", "/requests/", "/suggest", "/account", "/staff", "/api/",
    "/sru", "/unapi", "/subjects?", "/lists", "/language", "/record/*?", "/record/*/cite",
];

#[derive(Template)]
#[template(path = "sitemap.xml")]
struct Sitemap {
    root: &'static str,
    entry: &'static str,
    /// Each number makes an address with this.
    base: String,
    numbers: BTreeSet<u64>,
}

impl Sitemap {
    fn response(&self) -> Result<Response, Failure> {
        let text = self.render().map_err(Failure::fault)?;
        Ok(([(header::CONTENT_TYPE, "application/xml; charset=utf-8")], text).into_response())
    }
}

pub(super) async fn robots(State(app): State<App>) -> Result<String, Failure> {
    let site = app.work(|catalogue| Ok(links::site(catalogue.store())?)).await?;
    Ok(format!(
        "User-agent: *\nDisallow: {}\n\nSitemap: {site}/sitemap.xml\n",
        DISALLOWED.join("\nDisallow: ")
    ))
}

pub(super) async fn sitemap_index(State(app): State<App>) -> Result<Response, Failure> {
    app.work(|catalogue| {
        let (base, mut numbers) = (links::site(catalogue.store())? + "/sitemap/", BTreeSet::new());
        catalogue.each_public_id(|id| {
            numbers.insert(id / IDS_IN_A_SITEMAP);
        })?;
        Sitemap { root: "sitemapindex", entry: "sitemap", base, numbers }.response()
    })
    .await
}

pub(super) async fn sitemap(State(app): State<App>, Path(number): Path<String>) -> Result<Response, Failure> {
    app.work(move |catalogue| {
        let (wanted, mut numbers) = (number.parse::<u64>().ok(), BTreeSet::new());
        catalogue
            .each_public_id(|id| numbers.extend((Some(id / IDS_IN_A_SITEMAP) == wanted).then_some(id)))?;
        if numbers.is_empty() {
            return Err(Failure::not_found("sitemap"));
        }
        Sitemap { root: "urlset", entry: "url", base: links::site(catalogue.store())? + "/record/", numbers }
            .response()
    })
    .await
}
