//! The web pages. Each is rendered on the server from a template, which escapes all text.

mod account;
mod alerts;
mod bibliography;
mod browse;
mod command;
mod crawlers;
mod facet;
mod frame;
mod heading;
mod home;
mod lists;
mod look;
mod matches;
mod record;
mod reserves;
mod results;
mod series;
mod subjects;
mod suggestions;
mod summary;

use askama::Template;
use axum::extract::State;
use axum::http::{Uri, header};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::{MethodRouter, get, post};
use carrel_query::Catalogue;

use crate::Failure;
use crate::components::{Component, Input, Page, Style};
use crate::routes::Routes;
use crate::state::App;
pub(crate) use alerts::MOST_PREVIEWED;
pub(crate) use bibliography::LONGEST_LIST;
pub(crate) use command::run_line;
pub(crate) use frame::Frame;
pub(crate) use record::MOST_SIMILAR;
pub(crate) use subjects::TERMS_OF_A_LEVEL;

struct Link {
    text: String,
    href: String,
}

#[derive(Template)]
#[template(path = "failure.html")]
struct FailurePage {
    frame: Frame,
    failure: Failure,
}

#[derive(Template)]
#[template(path = "components.html")]
struct ComponentPage<'a> {
    frame: Frame,
    page: Page,
    token: &'a str,
    idempotency_key: String,
}

fn component_page(frame: Frame, page: Page, token: &str) -> Result<Response, Failure> {
    html(&ComponentPage { frame, page, token, idempotency_key: carrel_services::secret()? })
}

pub(crate) fn routes() -> Routes {
    Routes::default()
        .route("/", get(home::home))
        .route("/search", get(results::page))
        .route("/facet/{name}", get(facet::page))
        .route("/series", get(series::page))
        .route("/advanced", get(home::advanced))
        .route("/new", get(home::new_titles))
        .route("/bibliography", get(bibliography::page))
        .route("/record/{id}", get(record::page))
        .route("/record/{id}/marc", get(record::marc))
        .route("/record/{id}/cite", get(record::cite))
        .route("/subjects", get(subjects::page))
        .route("/heading", get(heading::page))
        .merge(lists::routes())
        .merge(look::routes())
        .route("/alerts/follow", post(alerts::follow))
        .route("/browse", get(|| async { Redirect::to("/browse/subjects") }))
        .route("/browse/{list}", get(browse::page))
        .route("/command", get(command::page))
        .route("/alerts/new", get(alerts::form).post(alerts::sign_up))
        .route("/alerts/sent", get(alerts::sent))
        .route("/alerts/confirm/{secret}", get(alerts::ask_to_confirm).post(alerts::confirm))
        .route("/alerts/{secret}", get(alerts::own).post(alerts::change))
        .route("/alerts/{secret}/stop", get(alerts::ask_to_stop).post(alerts::stop))
        .route("/alerts/{secret}/matches", get(matches::list))
        .route("/alerts/{secret}/feed", get(matches::feed))
        .route("/reserves", get(reserves::page))
        .merge(account::routes())
        .route("/suggest", get(suggestions::form).post(suggestions::submit))
        .route("/requests/{key}", get(suggestions::progress))
        .route(
            "/assets/blocks.css",
            asset("text/css; charset=utf-8", include_str!("../../assets/blocks.css")),
        )
        .route("/assets/style.css", asset("text/css; charset=utf-8", include_str!("../../assets/style.css")))
        .route(
            "/assets/suggest.js",
            asset("text/javascript; charset=utf-8", include_str!("../../assets/suggest.js")),
        )
        .route("/assets/icon.svg", asset("image/svg+xml", include_str!("../../assets/icon.svg")))
        .route("/robots.txt", get(crawlers::robots))
        .route("/sitemap.xml", get(crawlers::sitemap_index))
        .route("/sitemap/{number}", get(crawlers::sitemap))
}

pub(crate) fn asset(media_type: &'static str, text: &'static str) -> MethodRouter<App> {
    get(move || async move {
        ([(header::CONTENT_TYPE, media_type), (header::CACHE_CONTROL, "max-age=3600")], text)
    })
}

pub(crate) async fn not_found(State(app): State<App>, address: Uri) -> Response {
    if address.path().starts_with("/api/") {
        Failure::not_found("route").into_response()
    } else {
        failure_page(&app, "", Failure::not_found("page"))
    }
}

/// Builds and renders a page off the async threads. A failure becomes a page too.
pub(crate) async fn respond<P: Template>(
    app: App,
    words: &str,
    build: impl FnOnce(&Catalogue, Frame) -> Result<P, Failure> + Send + 'static,
) -> Response {
    respond_with(app, words, move |catalogue, frame| html(&build(catalogue, frame)?)).await
}

/// As `respond`, for what may be a redirect or a file.
pub(crate) async fn respond_with(
    app: App,
    words: &str,
    build: impl FnOnce(&Catalogue, Frame) -> Result<Response, Failure> + Send + 'static,
) -> Response {
    let frame = Frame::of(&app, words);
    app.work(move |catalogue| build(catalogue, frame))
        .await
        .unwrap_or_else(|failure| failure_page(&app, words, failure))
}

pub(crate) fn html(page: &impl Template) -> Result<Response, Failure> {
    // The language comes from either.
    Ok(([(header::VARY, "accept-language, cookie")], Html(page.render().map_err(Failure::fault)?))
        .into_response())
}

fn failure_page(app: &App, words: &str, failure: Failure) -> Response {
    (failure.status, html(&FailurePage { frame: Frame::of(app, words), failure })).into_response()
}
