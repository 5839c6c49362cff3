//! What the protocols call the files of records, and who may search which.

use axum::http::StatusCode;
use carrel_config::Settings;
use carrel_services::accounts::{self, Credential};
use carrel_store::RecordFile;

use crate::Failure;
use crate::rate_limiter::Client;
use crate::state::App;

/// A name with its password, or any name with an API token.
pub(super) type Credentials = (String, String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Database {
    /// `None` for all that patrons see.
    pub file: Option<RecordFile>,
}

impl Database {
    pub(crate) const PUBLIC: Database = Database { file: None };

    /// A file's name comes before the library's own.
    pub(super) fn named(name: &str, settings: &Settings) -> Option<Database> {
        let mut public = settings.z3950.databases.iter().map(String::as_str).chain(["", "default"]);
        let file = RecordFile::searched(name).ok().map(|file| Database { file: Some(file) });
        file.or_else(|| public.any(|own| own.eq_ignore_ascii_case(name)).then_some(Database::PUBLIC))
    }

    pub(super) fn name(self) -> &'static str {
        self.file.map_or("Default", RecordFile::name)
    }

    pub(crate) fn needs_staff(self) -> bool {
        self.file == Some(RecordFile::Copy)
    }
}

pub(super) async fn admit(
    app: &App,
    client: Client,
    credentials: Option<Credentials>,
) -> Result<(), Failure> {
    let missing =
        || Failure::new(StatusCode::UNAUTHORIZED, "copy needs a staff name and password, or a token");
    let ((name, secret), shared) = (credentials.ok_or_else(missing)?, app.clone());
    let checked = app.work(move |catalogue| {
        match accounts::holder_of(catalogue.store(), &secret, Credential::Token)? {
            Some(_) => Ok(()),
            None if name.is_empty() => Err(missing()),
            None => shared.check_password(catalogue, client, &name, &secret).map(drop),
        }
    });
    checked.await.map_err(|failure| match failure.status {
        StatusCode::FORBIDDEN => Failure { status: StatusCode::UNAUTHORIZED, ..failure },
        _ => failure,
    })
}
