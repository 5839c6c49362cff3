//! How staff and patrons alike show who they are: cookies, bearer tokens, and the token of a form.

use axum::http::{HeaderMap, HeaderName, StatusCode, header};
use axum::response::AppendHeaders;
use carrel_query::Catalogue;
use carrel_services::accounts::digest;
use carrel_services::circulation::patrons::Patron;
use carrel_services::circulation::sign_in;

use crate::Failure;
use crate::state::App;

pub(crate) struct Cookie {
    pub name: &'static str,
    pub path: &'static str,
}

impl Cookie {
    pub(crate) fn read(&self, headers: &HeaderMap) -> Option<String> {
        let mut cookies = texts(headers, header::COOKIE)
            .flat_map(|value| value.split(';'))
            .filter_map(|cookie| cookie.trim().split_once('='));
        cookies.find(|&(name, _)| name == self.name).map(|(_, secret)| secret.trim().to_owned())
    }

    pub(crate) fn set(&self, app: &App, secret: &str, seconds: i64) -> [(HeaderName, String); 1] {
        let (Cookie { name, path }, is_https) =
            (self, app.latest_settings().url.as_deref().is_some_and(|url| url.starts_with("https:")));
        let secure = if is_https { "; Secure" } else { "" };
        [(
            header::SET_COOKIE,
            format!("{name}={secret}; Path={path}; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}"),
        )]
    }
}

fn texts(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    headers.get_all(name).into_iter().filter_map(|value| value.to_str().ok())
}

/// The cookie is set for each path that needs it, so that searches do not carry who is searching.
pub(crate) const PATRON_COOKIES: [Cookie; 3] = [
    Cookie { name: "carrel_patron", path: "/account" },
    Cookie { name: "carrel_patron", path: "/alerts" },
    Cookie { name: "carrel_patron", path: "/lists" },
];

pub(crate) fn set_patron_cookies(
    app: &App,
    secret: &str,
    seconds: i64,
) -> AppendHeaders<Vec<(HeaderName, String)>> {
    AppendHeaders(PATRON_COOKIES.iter().flat_map(|cookie| cookie.set(app, secret, seconds)).collect())
}

/// The patron whom the cookie has signed in.
pub(crate) fn signed_in_patron(
    catalogue: &Catalogue,
    headers: &HeaderMap,
) -> Result<Option<Patron>, Failure> {
    let holder = PATRON_COOKIES[0].read(headers).map(|secret| sign_in::holder_of(catalogue.store(), &secret));
    Ok(holder.transpose()?.flatten())
}

pub(crate) fn bearer(headers: &HeaderMap) -> Option<String> {
    let mut credentials = texts(headers, header::AUTHORIZATION).filter_map(|value| value.split_once(' '));
    credentials
        .find(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
        .map(|(_, secret)| secret.trim().to_owned())
}

/// Every form carries this. Another site can have the cookie sent, but cannot know it.
pub(crate) fn csrf_token(secret: &str) -> String {
    digest(&format!("form {secret}"))
}

pub(crate) fn check_csrf_token(secret: &str, given: &str) -> Result<(), Failure> {
    // Hashed again, so that the time of comparing tells nothing.
    if digest(given) == digest(&csrf_token(secret)) {
        return Ok(());
    }
    Err(Failure::new(
        StatusCode::FORBIDDEN,
        "this form is from another sign-in or another site; open the page again",
    ))
}

/// Browsers say where a request comes from. Other programs say nothing, and carry no one else's cookie.
pub(crate) fn check_origin(headers: &HeaderMap) -> Result<(), Failure> {
    let text = |name: &str| headers.get(name).and_then(|value| value.to_str().ok());
    let is_own = match (text("sec-fetch-site"), text("origin")) {
        (Some(site), _) => matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => [text("host"), text("x-forwarded-host")]
            .contains(&Some(origin.split_once("://").unwrap_or_default().1)),
        (None, None) => true,
    };
    if is_own {
        Ok(())
    } else {
        Err(Failure::new(StatusCode::FORBIDDEN, "this form was sent from another site"))
    }
}
