//! The library's look and languages, as the server has last read them.

use std::path::Path;
use std::sync::{Arc, Mutex};

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, header};
use carrel_config::Settings;
use carrel_services::locale::{Locale, Locales};

use crate::credentials::Cookie;
use crate::state::{App, locked};

pub(crate) const LANGUAGE_COOKIE: Cookie = Cookie { name: "carrel_language", path: "/" };
/// No script or style comes from inside a page, and nothing from another host but the covers that the library asks for.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; \
    form-action 'self'; base-uri 'none'; frame-ancestors 'none'; img-src 'self'";

pub(crate) struct Appearance {
    pub settings: Arc<Settings>,
    pub locales: &'static Locales,
    pub content_security_policy: HeaderValue,
}

/// A background task renews it, so that no request reads a file for it.
#[derive(Clone)]
pub(crate) struct LatestAppearance(Arc<Mutex<Arc<Appearance>>>);

/// The language that a request asks for.
#[derive(Clone, Copy)]
pub(crate) struct Language(pub &'static Locale);

impl Appearance {
    fn of(settings: Arc<Settings>, locales: &'static Locales) -> Appearance {
        let policy = settings
            .covers
            .all_hosts()
            .fold(CONTENT_SECURITY_POLICY.to_owned(), |policy, host| policy + " " + host);
        let content_security_policy =
            policy.try_into().unwrap_or(HeaderValue::from_static(CONTENT_SECURITY_POLICY));
        Appearance { settings, locales, content_security_policy }
    }

    /// By the switch, or else by the browser, or else the library's own.
    pub(crate) fn locale_for(&self, headers: &HeaderMap) -> &'static Locale {
        let (chosen, accepted) = (LANGUAGE_COOKIE.read(headers), headers.get(header::ACCEPT_LANGUAGE));
        let accepted = Locales::accepted(accepted.and_then(|value| value.to_str().ok()).unwrap_or_default());
        self.locales.first_of(
            chosen.as_deref().into_iter().chain(accepted).chain(self.settings.look.language.as_deref()),
        )
    }
}

impl LatestAppearance {
    pub(crate) fn new(folder: &Path, settings: Settings) -> LatestAppearance {
        let locales = Locales::of(Some(folder)).unwrap_or_else(|_| Locales::built_in());
        LatestAppearance(Arc::new(Mutex::new(Arc::new(Appearance::of(Arc::new(settings), locales)))))
    }

    pub(crate) fn get(&self) -> Arc<Appearance> {
        Arc::clone(&locked(&self.0))
    }

    /// What cannot be read stays as it was. Returns what is wrong with the translations.
    pub(crate) fn renew(&self, folder: &Path) -> Vec<String> {
        let (before, locales) = (self.get(), Locales::of(Some(folder)));
        let settings = Settings::read(folder).unwrap_or_else(|_| Arc::clone(&before.settings));
        *locked(&self.0) =
            Arc::new(Appearance::of(settings, locales.as_ref().map_or(before.locales, |&locales| locales)));
        locales.map_or_else(
            |cause| vec![format!("the folder look cannot be read: {cause}")],
            |locales| locales.faults.clone(),
        )
    }
}

impl FromRequestParts<App> for Language {
    type Rejection = std::convert::Infallible;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Language, Self::Rejection> {
        Ok(Language(app.appearance.get().locale_for(&parts.headers)))
    }
}
