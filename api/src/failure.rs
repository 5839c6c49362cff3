//! The one mapping from errors to HTTP.

use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use carrel_query::wording::capitalised;
use carrel_query::{Mistake, QueryError};
use carrel_services::ServiceError;
use carrel_services::locale::{Locale, Locales};
use carrel_services::matching::Candidate;
use carrel_store::StoreError;
use carrel_store::supervision::Interruption;
use serde::Serialize;
use utoipa::ToSchema;

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Failure {
    #[serde(skip)]
    pub status: StatusCode,
    pub error: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// Where in the request the mistake stands, counted in characters from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<usize>,
    /// The records that a refused request may be for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub duplicates: Vec<Candidate>,
}

impl Failure {
    pub(crate) fn new(status: StatusCode, error: impl Into<String>) -> Failure {
        Failure { status, error: error.into(), hint: None, column: None, duplicates: Vec::new() }
    }

    /// With its hint, for a page.
    pub(crate) fn sentence(&self) -> String {
        self.sentence_in(&Locales::built_in().all[0])
    }

    pub(crate) fn sentence_in(&self, locale: &Locale) -> String {
        format!("{} {}", self.reason_in(locale), self.hint.as_deref().unwrap_or_default())
    }

    /// Without its hint. A reason that has no message of its own stays English, after a general one.
    pub(crate) fn reason_in(&self, locale: &Locale) -> String {
        let english = || format!("{}.", capitalised(&self.error));
        match locale.by_english("error", &self.error) {
            Some(reason) => reason.to_owned(),
            None if locale.is_english() => english(),
            None if self.status == StatusCode::NOT_FOUND => locale.text("not-found").to_owned(),
            None => locale.with("refused", "reason", english()),
        }
    }

    pub(crate) fn bad_request(error: impl Into<String>) -> Failure {
        Failure::new(StatusCode::BAD_REQUEST, error)
    }

    pub(crate) fn not_found(what: &str) -> Failure {
        Failure::new(StatusCode::NOT_FOUND, format!("there is no such {what}"))
    }

    /// The cause goes to the operator, as it may name files.
    pub(crate) fn fault(cause: impl std::fmt::Display) -> Failure {
        tracing::error!("{cause}");
        Failure::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "the catalogue failed; the server's log has the cause",
        )
    }

    fn of_fault(error: ServiceError) -> Failure {
        let unavailable = |reason: &str| Failure::new(StatusCode::SERVICE_UNAVAILABLE, reason);
        let told = match error.store_fault() {
            Some(StoreError::Interrupted(Interruption::Overloaded)) => {
                return unavailable(
                    "too many costly searches are running; try a narrower one, or try again in a while",
                );
            }
            Some(StoreError::Interrupted(_)) => {
                return unavailable(
                    "the search took too long and was stopped; try a narrower one, or try again in a while",
                );
            }
            Some(StoreError::Unreachable(_)) => unavailable(
                "the catalogue's database cannot be reached, or does not answer; if you were making a change, look whether it was made",
            ),
            Some(fault @ StoreError::Busy) => unavailable(&fault.to_string()),
            Some(fault @ StoreError::Full) => {
                Failure::new(StatusCode::INSUFFICIENT_STORAGE, fault.to_string())
            }
            Some(fault @ StoreError::DamagedRecord(_)) => {
                Failure::new(StatusCode::INTERNAL_SERVER_ERROR, fault.to_string())
            }
            _ => return Failure::fault(error),
        };
        tracing::error!("{error}");
        told
    }

    /// With the column of a mistake in `line`.
    pub(crate) fn in_line(error: QueryError, line: &str) -> Failure {
        let column = if let QueryError::Mistake(mistake) = &error {
            line.get(..mistake.at).map(|before| before.chars().count() + 1)
        } else {
            None
        };
        Failure { column, ..error.into() }
    }
}

impl From<Mistake> for Failure {
    fn from(mistake: Mistake) -> Failure {
        Failure { hint: Some(mistake.hint), ..Failure::bad_request(mistake.message) }
    }
}

impl From<QueryError> for Failure {
    fn from(error: QueryError) -> Failure {
        match error {
            QueryError::Mistake(mistake) => mistake.into(),
            fault => ServiceError::from(fault).into(),
        }
    }
}

impl From<ServiceError> for Failure {
    fn from(error: ServiceError) -> Failure {
        let reason = error.to_string();
        match error {
            ServiceError::Duplicates(duplicates) => {
                Failure { duplicates, ..Failure::new(StatusCode::CONFLICT, reason) }
            }
            ServiceError::Mistake(mistake) => mistake.into(),
            ServiceError::Refused(reason) => Failure::bad_request(reason),
            ServiceError::NotFound(_) => Failure::new(StatusCode::NOT_FOUND, reason),
            ServiceError::TooMany(reason) => Failure::new(StatusCode::TOO_MANY_REQUESTS, reason),
            ServiceError::Fault(_) | ServiceError::Io(_) => Failure::of_fault(error),
        }
    }
}

impl From<StoreError> for Failure {
    fn from(fault: StoreError) -> Failure {
        ServiceError::Fault(fault.into()).into()
    }
}

impl From<JsonRejection> for Failure {
    fn from(rejection: JsonRejection) -> Failure {
        Failure::new(rejection.status(), rejection.body_text())
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        (self.status, Json(self)).into_response()
    }
}
