//! What an operator watches: health, readiness, metrics and the log of requests. None of it holds what anybody typed.

use std::time::Instant;

use axum::Json;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;
use serde::Serialize;

use crate::Failure;
use crate::routes::Routes;
use crate::state::App;

/// A bulk load keeps the index some seconds behind, which is about this many changes at most.
const MOST_LAG: u64 = 500_000;

type Labels<const N: usize> = [(&'static str, String); N];

pub(crate) struct Metrics {
    registry: Registry,
    requests: Family<Labels<2>, Counter>,
    seconds: Family<Labels<1>, Histogram, fn() -> Histogram>,
    /// In the order of the fields of [`Readiness`].
    gauges: [Gauge; 3],
}

#[derive(Serialize)]
struct Readiness {
    records: u64,
    /// Changes that the store has and searches do not see yet.
    index_lag: u64,
    outbox: u64,
}

impl Default for Metrics {
    fn default() -> Metrics {
        let mut metrics = Metrics {
            registry: Registry::with_prefix("carrel"),
            requests: Family::default(),
            seconds: Family::new_with_constructor(|| Histogram::new(exponential_buckets(0.001, 4.0, 8))),
            gauges: Default::default(),
        };
        metrics.registry.register("http_requests", "Requests by route and status", metrics.requests.clone());
        metrics.registry.register(
            "http_request_seconds",
            "Time to answer, by route",
            metrics.seconds.clone(),
        );
        let gauges = [
            ("records", "Records that can be found"),
            ("index_lag", "Changes that are not in the index yet"),
            ("outbox_messages", "Mail that has not been delivered"),
        ];
        gauges
            .into_iter()
            .zip(&metrics.gauges)
            .for_each(|((name, help), gauge)| metrics.registry.register(name, help, gauge.clone()));
        metrics
    }
}

pub(crate) fn routes() -> Routes {
    Routes::default()
        .route("/healthz", get(|| async { "ok\n" }))
        .route("/readyz", get(ready))
        .route("/metrics", get(metrics))
}

async fn readiness(app: &App) -> Result<Readiness, Failure> {
    app.probe
        .run(|catalogue| {
            let outbox = carrel_services::outbox::size(catalogue.store())?;
            Ok(Readiness { records: catalogue.size()?, index_lag: catalogue.index_lag()?, outbox })
        })
        .await
}

async fn ready(State(app): State<App>) -> Response {
    match readiness(&app).await {
        Ok(state) if state.index_lag <= MOST_LAG => Json(state).into_response(),
        Ok(state) => (StatusCode::SERVICE_UNAVAILABLE, Json(state)).into_response(),
        Err(failure) => Failure { status: StatusCode::SERVICE_UNAVAILABLE, ..failure }.into_response(),
    }
}

async fn metrics(State(app): State<App>) -> Result<Response, Failure> {
    // The counts of requests matter most just when the store fails.
    if let Ok(Readiness { records, index_lag, outbox }) = readiness(&app).await {
        for (gauge, value) in app.metrics.gauges.iter().zip([records, index_lag, outbox]) {
            gauge.set(value.cast_signed());
        }
    }
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &app.metrics.registry).map_err(Failure::fault)?;
    Ok(([(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], text)
        .into_response())
}

/// Names a request by its route's pattern, since a path or a query may hold a search or a secret.
pub(crate) async fn observe(State(app): State<App>, request: Request, next: Next) -> Response {
    let (started, method) = (Instant::now(), request.method().clone());
    let route = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let response = next.run(request).await;
    let (status, seconds) = (response.status().as_u16(), started.elapsed().as_secs_f64());
    tracing::debug!(%method, route, status, seconds, "request");
    app.metrics.requests.get_or_create(&[("route", route.clone()), ("status", status.to_string())]).inc();
    app.metrics.seconds.get_or_create(&[("route", route)]).observe(seconds);
    response
}
