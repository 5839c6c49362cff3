//! Where the database is, and how it is trusted: a URL as PostgreSQL's own programs take it.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio_postgres::Config;
use tokio_postgres::config::{Host, SslMode, TargetSessionAttrs};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::tls::{self, Trust};
use crate::{Result, StoreError};

const USUAL_PORT: u16 = 5432;
const TIME_TO_CONNECT: Duration = Duration::from_secs(5);
/// After this long without a sign of life from its machine, the database counts as gone.
const SILENCE: Duration = Duration::from_secs(30);

/// It is shown without its user and password.
#[derive(Clone)]
pub(crate) struct Address {
    pub(super) config: Config,
    pub(super) tls: MakeRustlsConnect,
    silent_since: Arc<Mutex<Option<Instant>>>,
}

impl Address {
    pub(crate) fn parse(url: &str) -> Result<Address> {
        let wrong = |cause: String| StoreError::Address(cause);
        let after_scheme = url.strip_prefix("postgres://").or_else(|| url.strip_prefix("postgresql://"));
        let after_scheme =
            after_scheme.ok_or_else(|| wrong("it must be like postgres://USER@HOST/DATABASE".to_owned()))?;
        // Otherwise a part of the password would be taken for the host, and shown.
        if after_scheme.rsplit_once('@').is_some_and(|(user, _)| user.contains(['@', '/', '?'])) {
            return Err(wrong("in a name or password, write @ as %40, / as %2F and ? as %3F".to_owned()));
        }
        let (rest, query) = url.split_once('?').unwrap_or((url, ""));
        // The client library knows neither of these two in full.
        let (own, others): (Vec<&str>, Vec<&str>) = query
            .split('&')
            .filter(|pair| !pair.is_empty())
            .partition(|pair| pair.starts_with("sslmode=") || pair.starts_with("sslrootcert="));
        let given = |name: &str, variable: &str| {
            let value = own.iter().rev().find_map(|pair| pair.strip_prefix(name));
            let decoded = value.map(|value| percent_encoding::percent_decode_str(value).decode_utf8_lossy());
            decoded.map(String::from).or_else(|| std::env::var(variable).ok())
        };
        let mut config: Config = format!("{rest}?{}", others.join("&"))
            .parse()
            .map_err(|error| wrong(super::link::causes(&error)))?;
        let roots = given("sslrootcert=", "PGSSLROOTCERT");
        let (mode, trust) = match given("sslmode=", "PGSSLMODE").as_deref() {
            Some("disable") => (SslMode::Disable, Trust::Anyone),
            None | Some("allow" | "prefer") if roots.is_none() => (SslMode::Prefer, Trust::Anyone),
            Some("require") if roots.is_none() => (SslMode::Require, Trust::Anyone),
            Some("allow" | "prefer" | "require" | "verify-ca") => (SslMode::Require, Trust::Signed),
            None | Some("verify-full") => (SslMode::Require, Trust::SignedForItsName),
            Some(_) => {
                return Err(wrong(
                    "sslmode is disable, prefer, require, verify-ca or verify-full".to_owned(),
                ));
            }
        };
        config.ssl_mode(mode).target_session_attrs(TargetSessionAttrs::ReadWrite);
        config.keepalives_idle(SILENCE / 3).keepalives_interval(SILENCE / 6).tcp_user_timeout(SILENCE);
        config.connect_timeout(config.get_connect_timeout().copied().unwrap_or(TIME_TO_CONNECT));
        config.application_name(config.get_application_name().unwrap_or("carrel").to_owned());
        if let (None, Ok(password)) = (config.get_password(), std::env::var("PGPASSWORD")) {
            config.password(password);
        }
        if config.get_hosts().is_empty() && config.get_hostaddrs().is_empty() {
            config.host("/var/run/postgresql");
        }
        Ok(Address {
            config,
            tls: tls::connector(trust, roots.as_deref()).map_err(wrong)?,
            silent_since: Arc::default(),
        })
    }

    /// Since when no connection of this program has reached it.
    pub(super) fn silent_since(&self) -> MutexGuard<'_, Option<Instant>> {
        self.silent_since.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let host = match self.config.get_hosts().first() {
            Some(Host::Tcp(name)) => name,
            _ => "localhost",
        };
        let port = self.config.get_ports().first().unwrap_or(&USUAL_PORT);
        write!(formatter, "postgres://{host}:{port}/{}", self.config.get_dbname().unwrap_or_default())
    }
}
