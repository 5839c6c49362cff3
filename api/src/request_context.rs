//! What the jobs of one HTTP request know of it, and the warnings that they add to its answer.

use std::sync::{Arc, Mutex};

use axum::body::{Body, to_bytes};
use axum::extract::{ConnectInfo, Request, State};
use axum::http::{HeaderValue, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use carrel_services::locale::Locale;
use carrel_store::Warning;

use crate::Failure;
use crate::listener::Peer;
use crate::state::{App, locked};

/// A POST to these is a search.
const SEARCH_PATHS: [&str; 3] = ["/sru", "/oai", "/api/sessions"];

tokio::task_local! {
    static CURRENT: Arc<RequestContext>;
}

#[derive(Default)]
pub(crate) struct RequestContext {
    pub(crate) may_write: bool,
    is_for_staff: bool,
    pub(crate) locale: Option<&'static Locale>,
    /// Only where fetching it again does no harm.
    pub(crate) target: Option<Uri>,
    pub(crate) peer: Option<Peer>,
    /// The first.
    warning: Mutex<Option<String>>,
}

impl RequestContext {
    pub(crate) fn current() -> Arc<RequestContext> {
        CURRENT.try_with(Arc::clone).unwrap_or_default()
    }

    /// For a task that the request starts.
    pub(crate) fn passed_to<F: Future>(future: F) -> impl Future<Output = F::Output> {
        CURRENT.scope(RequestContext::current(), future)
    }

    /// The index's faults may name files, so patrons are not told of them.
    pub(crate) fn add_warning(&self, warning: &Warning) {
        if self.is_for_staff || matches!(warning, Warning::DamagedRecord(_)) {
            locked(&self.warning).get_or_insert_with(|| warning.to_string());
        }
    }
}

pub(crate) async fn provide(State(app): State<App>, request: Request, next: Next) -> Response {
    let path = request.uri().path();
    let is_under = |starts: &[&str]| starts.iter().any(|start| path.starts_with(start));
    let context = Arc::new(RequestContext {
        may_write: !request.method().is_safe() && !is_under(&SEARCH_PATHS),
        is_for_staff: is_under(&["/staff", "/api/staff"]),
        locale: Some(app.appearance.get().locale_for(request.headers())),
        target: request.method().is_safe().then(|| request.uri().clone()),
        peer: request.extensions().get::<ConnectInfo<Peer>>().map(|peer| peer.0.clone()),
        warning: Mutex::default(),
    });
    let response = CURRENT.scope(Arc::clone(&context), next.run(request)).await;
    let warning = locked(&context.warning).take();
    match warning {
        Some(warning) => with_warning(response, warning).await.into_response(),
        None => response,
    }
}

/// In a header, and in the body if that is a JSON object.
async fn with_warning(response: Response, warning: String) -> Result<Response, Failure> {
    let (mut head, body) = response.into_parts();
    let ascii = warning.replace(|sign: char| !matches!(sign, ' '..='~'), "?");
    head.headers.insert("carrel-warning", HeaderValue::try_from(ascii).map_err(Failure::fault)?);
    let bytes = to_bytes(body, usize::MAX).await.map_err(Failure::fault)?;
    let is_json = head.headers.get(header::CONTENT_TYPE).is_some_and(|kind| kind == "application/json");
    let body = match serde_json::from_slice(if is_json { &bytes } else { &[] }) {
        Ok(serde_json::Value::Object(mut object)) => {
            object.insert("warning".to_owned(), warning.into());
            head.headers.remove(header::CONTENT_LENGTH);
            Body::from(serde_json::Value::Object(object).to_string())
        }
        _ => Body::from(bytes),
    };
    Ok(Response::from_parts(head, body))
}
