//! Asks a configured server over HTTP, with the patience that the protocols call for.

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use jiff::Timestamp;
use ureq::Agent;
use ureq::http::{HeaderMap, StatusCode, Uri, header};
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use super::reply::Reply;
use super::{Patience, Setback};

const MAX_REPLY_BYTES: u64 = 128 << 20;
const MOST_REDIRECTS: usize = 5;

/// The system's own, as for mail.
static ROOTS: LazyLock<RootCerts> = LazyLock::new(|| {
    let found = rustls_native_certs::load_native_certs().certs;
    RootCerts::Specific(Arc::new(found.iter().map(|root| Certificate::from_der(root).to_owned()).collect()))
});

pub(super) struct Web {
    agent: Agent,
    url: String,
    authorization: Option<String>,
    patience: Patience,
}

impl Web {
    pub(super) fn new(url: &str, credentials: Option<(String, String)>, patience: Patience) -> Web {
        #[expect(
            deprecated,
            reason = "mail uses this provider too, and the other one is a large C library to build"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let configuration = Agent::config_builder()
            .tls_config(
                TlsConfig::builder()
                    .unversioned_rustls_crypto_provider(provider)
                    .root_certs(ROOTS.clone())
                    .build(),
            )
            .timeout_global(Some(patience.timeout))
            .http_status_as_error(false)
            .max_redirects(0)
            .user_agent(concat!("Carrel/", env!("CARGO_PKG_VERSION")));
        Web {
            agent: configuration.build().into(),
            url: url.to_owned(),
            authorization: credentials
                .map(|(name, password)| format!("Basic {}", STANDARD.encode(format!("{name}:{password}")))),
            patience,
        }
    }

    /// An answer whose root element is `root`, or why there is none.
    pub(super) fn get(&self, parameters: &[(&str, &str)], root: &str) -> Result<Reply, String> {
        // Not every server reads a plus as a space.
        let query = form_urlencoded::Serializer::new(String::new())
            .extend_pairs(parameters)
            .finish()
            .replace('+', "%20");
        let url = format!(
            "{}{}{query}",
            self.url.trim_end_matches(['?', '&']),
            if self.url.trim_end_matches('?').contains('?') { '&' } else { '?' }
        );
        self.patience.retry(|| self.get_once(&url, root))
    }

    fn get_once(&self, url: &str, root: &str) -> Result<Reply, Setback> {
        let mut address: Uri =
            url.parse().map_err(|_| Setback::Lasting("its address cannot be read".to_owned()))?;
        for _ in 0..=MOST_REDIRECTS {
            let request = self.authorization.iter().fold(self.agent.get(&address), |request, value| {
                request.header(header::AUTHORIZATION, value)
            });
            let (head, body) = request.call().map_err(setback)?.into_parts();
            if let Some(next) = text_of(&head.headers, "location").filter(|_| head.status.is_redirection()) {
                address = redirected(&address, next)?;
                continue;
            }
            let cause = format!("it answers with HTTP {}", head.status);
            let is_passing = head.status.is_server_error() || [408, 429].contains(&head.status.as_u16());
            let bytes = body.into_with_config().limit(MAX_REPLY_BYTES).read_to_vec().map_err(setback)?;
            return match Reply::of(bytes, root) {
                _ if is_passing => {
                    Err(Setback::Passing(cause, text_of(&head.headers, "retry-after").and_then(pause_in)))
                }
                _ if head.status == StatusCode::UNAUTHORIZED => {
                    Err(Setback::Lasting(cause + "; check the username and password"))
                }
                // Some servers send their protocol's own errors with a status of 4XX.
                Err(_) if !head.status.is_success() => Err(Setback::Lasting(cause)),
                reply => reply,
            };
        }
        Err(Setback::Lasting("it redirects without end".to_owned()))
    }
}

fn text_of<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

fn setback(error: ureq::Error) -> Setback {
    match error {
        ureq::Error::Timeout(_) => Setback::TimedOut,
        ureq::Error::Io(error) => error.into(),
        ureq::Error::ConnectionFailed | ureq::Error::HostNotFound | ureq::Error::Protocol(_) => {
            Setback::Passing(error.to_string(), None)
        }
        other => Setback::Lasting(other.to_string()),
    }
}

/// Only the configured server is followed, or its twin with HTTPS.
fn redirected(from: &Uri, location: &str) -> Result<Uri, Setback> {
    let origin = |address: &Uri| {
        format!(
            "{}://{}",
            address.scheme_str().unwrap_or_default(),
            address.authority().map_or("", |own| own.as_str())
        )
    };
    let folder = from.path().rsplit_once('/').map_or("", |(folder, _)| folder);
    let whole = match location.split(['/', '?']).next().unwrap_or_default() {
        scheme if scheme.ends_with(':') => location.to_owned(),
        _ if location.starts_with("//") => format!("{}:{location}", from.scheme_str().unwrap_or_default()),
        _ if location.starts_with('/') => origin(from) + location,
        _ => format!("{}{folder}/{location}", origin(from)),
    };
    let is_same = |to: &Uri| {
        origin(to) == origin(from) || origin(to) == format!("https://{}", from.host().unwrap_or_default())
    };
    let elsewhere = || {
        format!(
            "it redirects to {}; if that is to be asked, name it in the settings",
            location.split('?').next().unwrap_or_default()
        )
    };
    whole.parse().ok().filter(is_same).ok_or_else(|| Setback::Lasting(elsewhere()))
}

/// `Retry-After` has seconds or a date.
fn pause_in(value: &str) -> Option<Duration> {
    let until = || jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(value).ok();
    let seconds = value
        .trim()
        .parse()
        .ok()
        .or_else(|| Some((until()?.as_second() - Timestamp::now().as_second()).max(0).cast_unsigned()));
    seconds.map(Duration::from_secs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_redirect_is_followed_only_to_the_same_server() {
        let from: Uri = "http://one.example/a/oai?verb=Identify".parse().unwrap();
        let to = |location| redirected(&from, location).ok().map(|to| to.to_string());
        assert_eq!(to("oai2?x=http://y").unwrap(), "http://one.example/a/oai2?x=http://y");
        assert_eq!(to("/b").unwrap(), "http://one.example/b");
        assert_eq!(to("https://one.example/b").unwrap(), "https://one.example/b");
        for other in ["http://two.example/", "//two.example/", "http://one.example:81/", "ftp://one.example/"]
        {
            assert_eq!(to(other), None, "{other}");
        }
    }

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        assert_eq!(pause_in("7"), Some(Duration::from_secs(7)));
        assert_eq!(pause_in("Sun, 06 Nov 1994 08:49:37 GMT"), Some(Duration::ZERO));
        assert_eq!(pause_in("soon"), None);
    }
}
