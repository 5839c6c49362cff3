//! What other programs speak: Z39.50, SRU, OAI-PMH, OpenSearch and unAPI.

mod database;
mod discovery;
mod oai;
mod schemas;
mod sru;
mod xml;
pub(crate) mod z3950;

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Path, Request};
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use carrel_query::Catalogue;

use crate::Failure;
use crate::rate_limiter::Client;
use crate::routes::Routes;
use crate::state::App;
use database::{Credentials, Database};

pub(crate) fn routes() -> Routes {
    Routes::default()
        .route("/sru", get(sru::answer).post(sru::answer))
        .route("/sru/{database}", get(sru::answer).post(sru::answer))
        .route("/oai", get(oai::answer).post(oai::answer))
        .route("/oai/{database}", get(oai::answer).post(oai::answer))
        .route("/opensearch.xml", get(discovery::open_search))
        .route("/unapi", get(discovery::unapi))
}

/// A request of SRU or OAI-PMH.
struct Call {
    app: App,
    client: Client,
    path: String,
    /// As the path names it, if it does.
    database: Option<String>,
    /// Of the address and of a posted form, as they were given.
    parameters: Vec<(String, String)>,
    /// A posted body that is XML.
    envelope: Option<Bytes>,
    credentials: Option<Credentials>,
}

impl FromRequest<App> for Call {
    type Rejection = Response;

    async fn from_request(request: Request, app: &App) -> Result<Call, Response> {
        let (mut head, body) = request.into_parts();
        let client = Client::from_request_parts(&mut head, app).await.map_err(IntoResponse::into_response)?;
        let database = Option::<Path<String>>::from_request_parts(&mut head, app)
            .await
            .map_err(IntoResponse::into_response)?;
        let credentials =
            head.headers.get(header::AUTHORIZATION).and_then(|value| credentials_in(value.to_str().ok()?));
        let (address, is_posted) = (head.uri.clone(), head.method == Method::POST);
        let body = Bytes::from_request(Request::from_parts(head, body), app)
            .await
            .map_err(IntoResponse::into_response)?;
        let is_xml = body.trim_ascii_start().starts_with(b"<");
        let form = if is_posted && !is_xml { body.trim_ascii() } else { &[] };
        let pairs = form_urlencoded::parse(address.query().unwrap_or_default().as_bytes())
            .chain(form_urlencoded::parse(form));
        Ok(Call {
            app: app.clone(),
            client,
            path: address.path().to_owned(),
            database: database.map(|Path(name)| name),
            parameters: pairs.map(|(name, value)| (name.into_owned(), value.into_owned())).collect(),
            envelope: is_xml.then(|| body.clone()),
            credentials,
        })
    }
}

fn credentials_in(authorization: &str) -> Option<Credentials> {
    let (scheme, value) = authorization.split_once(' ')?;
    if scheme.eq_ignore_ascii_case("bearer") {
        return Some((String::new(), value.trim().to_owned()));
    }
    let pair = String::from_utf8(STANDARD.decode(value.trim()).ok()?)
        .ok()
        .filter(|_| scheme.eq_ignore_ascii_case("basic"))?;
    pair.split_once(':').map(|(name, password)| (name.to_owned(), password.to_owned()))
}

impl Call {
    fn text(&self, name: &str) -> Option<&str> {
        self.parameters.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// Runs `job` on the database that the path names, if the caller may see it.
    async fn work(
        self,
        job: impl FnOnce(&Call, &Catalogue, Database) -> Result<Response, Failure> + Send + 'static,
    ) -> Result<Response, Failure> {
        let database = Database::named(self.database.as_deref().unwrap_or_default(), &self.app.settings);
        let (app, database) = (self.app.clone(), database.ok_or_else(|| Failure::not_found("database"))?);
        if !database.needs_staff() {
            return app.work(move |catalogue| job(&self, catalogue, database)).await;
        }
        database::admit(&app, self.client, self.credentials.clone()).await?;
        app.work_for_staff(move |catalogue| job(&self, catalogue, database)).await
    }
}

/// Gives an answer the status of a failure, with what tells a client how to try again.
fn with_status(failure: &Failure, body: Response) -> Response {
    match failure.status {
        StatusCode::UNAUTHORIZED => {
            (failure.status, [(header::WWW_AUTHENTICATE, "Basic realm=\"staff\", charset=\"UTF-8\"")], body)
                .into_response()
        }
        StatusCode::SERVICE_UNAVAILABLE => {
            (StatusCode::SERVICE_UNAVAILABLE, [(header::RETRY_AFTER, "30")], body).into_response()
        }
        status => (status, body).into_response(),
    }
}
