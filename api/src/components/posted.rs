//! What a form has sent.

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{FromRequest, Request};
use serde::de::DeserializeOwned;

use super::{Button, FormId};
use crate::Failure;

/// What every form has, and no service takes.
const OWN_NAMES: [&str; 4] = ["token", "once", "form", "action"];

/// Unlike an address, it keeps line breaks and empty values.
pub(crate) struct Posted {
    pairs: Vec<(String, String)>,
    /// The same for one form sent twice, and for nothing else.
    pub key: Option<String>,
}

impl<S: Send + Sync> FromRequest<S> for Posted {
    type Rejection = BytesRejection;

    async fn from_request(request: Request, state: &S) -> Result<Posted, BytesRejection> {
        let body = Bytes::from_request(request, state).await?;
        let pairs: Vec<_> = form_urlencoded::parse(&body)
            .map(|(name, value)| (name.into_owned(), value.trim().to_owned()))
            .collect();
        let key =
            pairs.iter().any(|(name, _)| name == "once").then(|| String::from_utf8_lossy(&body).into_owned());
        Ok(Posted { pairs, key })
    }
}

impl Posted {
    pub(crate) fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.pairs.iter().filter(move |(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    pub(crate) fn text(&self, name: &str) -> &str {
        self.all(name).next().unwrap_or_default()
    }

    pub(crate) fn form(&self) -> Option<FormId> {
        self.text("form").parse().ok()
    }

    pub(crate) fn button(&self) -> Option<Button> {
        self.text("action").parse().ok()
    }

    /// `None` if it is empty.
    pub(crate) fn given(&self, name: &str) -> Option<String> {
        Some(self.text(name)).filter(|text| !text.is_empty()).map(str::to_owned)
    }

    pub(crate) fn read<T: DeserializeOwned>(&self) -> Result<T, Failure> {
        read_query(&self.pairs, &OWN_NAMES)
    }
}

pub(crate) fn read_query<T: DeserializeOwned>(
    pairs: &[(String, String)],
    left_out: &[&str],
) -> Result<T, Failure> {
    let pairs = pairs.iter().filter(|(name, _)| !left_out.contains(&name.as_str()));
    let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
    serde_html_form::from_str(&query)
        .map_err(|error| Failure::bad_request(format!("a value cannot be read: {error}")))
}
