//! The library's colours, style sheet and images, and the switch of languages.

use std::io;

use axum::extract::{Path, State};
use axum::http::header;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use carrel_config::settings::{Colour, LOOK_FOLDER, Look, STYLE_SHEET};
use carrel_services::images::{self, Image, Subject};

use crate::Failure;
use crate::address::{Address, own_path};
use crate::appearance::LANGUAGE_COOKIE;
use crate::routes::Routes;
use crate::state::App;

const SECONDS_IN_A_YEAR: i64 = 365 * 24 * 60 * 60;
/// Short, so that a librarian soon sees a change.
const CACHING: &str = "max-age=60";
const WHITE: [u8; 3] = [255; 3];
const DARK_PAPER: [u8; 3] = [0x17, 0x1a, 0x18];

pub(super) fn routes() -> Routes {
    Routes::default()
        .route("/assets/library.css", get(style_sheet))
        .route("/logo", get(|State(app): State<App>| image(app, Subject::Logo)))
        .route("/covers/{id}", get(cover))
        .route("/language", get(choose_language))
}

/// The logo is in it too, so that no page need ask the store whether there is one.
async fn style_sheet(State(app): State<App>) -> Result<Response, Failure> {
    let path = app.folder().join(LOOK_FOLDER).join(STYLE_SHEET);
    app.work(move |catalogue| {
        let mut sheet = colours(&catalogue.store().settings().look);
        if images::has(catalogue.store(), Subject::Logo)? {
            sheet += ".library .logo { display: inline-block; content: url(/logo); }\n";
        }
        match std::fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            own => {
                sheet += String::from_utf8_lossy(&own.map_err(Failure::fault)?).trim_start_matches('\u{FEFF}')
            }
        }
        Ok(([(header::CONTENT_TYPE, "text/css; charset=utf-8"), (header::CACHE_CONTROL, CACHING)], sheet)
            .into_response())
    })
    .await
}

fn colours(look: &Look) -> String {
    let of_accent = |accent: Colour| {
        let [tint, light, dark_tint] =
            [accent.mixed(WHITE, 92), accent.mixed(WHITE, 62), accent.mixed(DARK_PAPER, 75)];
        format!(
            ":root {{ --accent: {accent}; --tint: {tint}; }}\n\
             @media screen and (prefers-color-scheme: dark) {{ :root {{ --accent: {light}; --tint: {dark_tint}; }} }}\n"
        )
    };
    let of_header = |header: Colour| {
        let ink = header.ink();
        format!(
            ".masthead {{ background: {header}; }}\n.bar > a, .bar nav a, .bar summary {{ color: {ink}; }}\n\
             .masthead :focus-visible {{ outline-color: {ink}; }}\n.masthead .search-box input {{ color: var(--ink); }}\n\
             .masthead .search-box button {{ border-color: {ink}; }}\n"
        )
    };
    look.accent.map(of_accent).into_iter().chain(look.header.map(of_header)).collect()
}

async fn cover(State(app): State<App>, Path(id): Path<String>) -> Result<Response, Failure> {
    image(app, Subject::Cover(id.parse().map_err(|_| Failure::not_found("record"))?)).await
}

async fn image(app: App, subject: Subject) -> Result<Response, Failure> {
    let Image { media_type, data } = app.work(move |catalogue| Ok(images::get(catalogue, subject)?)).await?;
    Ok(([(header::CONTENT_TYPE, &*media_type), (header::CACHE_CONTROL, CACHING)], data).into_response())
}

async fn choose_language(State(app): State<App>, address: Address) -> Response {
    let locale = app.appearance.get().locales.named(address.text("language"));
    let cookie = locale.map(|locale| LANGUAGE_COOKIE.set(&app, &locale.tag, SECONDS_IN_A_YEAR));
    (cookie, Redirect::to(own_path(address.text("next")).unwrap_or("/"))).into_response()
}
