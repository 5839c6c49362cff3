//! The web pages and the JSON API. Everything here is for patrons.

mod address;
mod failure;
mod json;
mod pages;
mod state;

use std::io;
use std::net::TcpListener;
use std::path::Path;

use axum::Router;
use axum::extract::{DefaultBodyLimit, Request};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};

use failure::Failure;
use state::App;

const MAX_ADDRESS_BYTES: usize = 16 << 10;
const MAX_BODY_BYTES: usize = 64 << 10;
/// Nothing comes from another host, and no script or style from inside a page.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src 'self'; \
    form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

/// Answers on `listener` until the program ends. The folder must hold a store.
pub fn serve(listener: TcpListener, folder: &Path, library_name: String) -> io::Result<()> {
    let app = App::new(folder, library_name);
    let routes = Router::new()
        .merge(pages::routes())
        .merge(json::routes())
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .layer(middleware::from_fn(guard))
        .with_state(app.clone());
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_multi_thread().enable_all().build()?.block_on(async {
        tokio::spawn(async move { app.work(|catalogue| Ok(catalogue.warm_up()?)).await });
        axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await
    })
}

async fn guard(request: Request, next: Next) -> Response {
    let mut response = match request.uri().path_and_query().map_or(0, |address| address.as_str().len()) {
        ..=MAX_ADDRESS_BYTES => next.run(request).await,
        _ => Failure::new(StatusCode::URI_TOO_LONG, "an address may be 16 KB long at most").into_response(),
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        // What a patron searched for is no business of the sites that records link to.
        (header::REFERRER_POLICY, "same-origin"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
