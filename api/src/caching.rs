//! Validators, so that a browser or a proxy need not fetch again what it has, and compression of what it lacks.

use axum::body::{Body, HttpBody, to_bytes};
use axum::extract::Request;
use axum::http::{Extensions, HeaderMap, HeaderValue, Method, StatusCode, Version, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tower_http::CompressionLevel;
use tower_http::compression::predicate::SizeAbove;
use tower_http::compression::{CompressionLayer, Predicate};
use xxhash_rust::xxh3::xxh3_64;

use crate::Failure;

/// Anything smaller fits one packet anyway.
const SMALLEST_TO_COMPRESS: u16 = 1_024;
/// Hashing more would hold up an async thread.
const LARGEST_TO_HASH: u64 = 4 << 20;

/// A private answer has secrets beside text that a stranger can choose. Its compressed length would give them away (BREACH).
pub(crate) fn compression() -> CompressionLayer<impl Predicate> {
    let is_public = |_: StatusCode, _: Version, headers: &HeaderMap, _: &Extensions| !is_private(headers);
    let predicate = SizeAbove::new(SMALLEST_TO_COMPRESS.into()).and(is_public);
    CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(predicate)
}

fn is_private(headers: &HeaderMap) -> bool {
    headers.get(header::CACHE_CONTROL).is_some_and(|policy| policy == "no-store")
}

/// The tag is a hash of the answer, so it changes with anything that the answer shows, such as a loan.
pub(crate) async fn validate(request: Request, next: Next) -> Response {
    let is_read = matches!(*request.method(), Method::GET | Method::HEAD);
    let known: Vec<HeaderValue> = request.headers().get_all(header::IF_NONE_MATCH).iter().cloned().collect();
    let response = next.run(request).await;
    let is_small =
        response.body().size_hint().exact().is_some_and(|size| (1..=LARGEST_TO_HASH).contains(&size));
    if !is_read || response.status() != StatusCode::OK || is_private(response.headers()) || !is_small {
        return response;
    }
    with_tag(response, &known).await.into_response()
}

async fn with_tag(response: Response, known: &[HeaderValue]) -> Result<Response, Failure> {
    let (mut head, body) = response.into_parts();
    let bytes = to_bytes(body, usize::MAX).await.map_err(Failure::fault)?;
    // Weak, since it is the same with and without compression.
    let tag = format!("W/\"{:016x}\"", xxh3_64(&bytes));
    let mut listed = known.iter().filter_map(|list| list.to_str().ok()).flat_map(|list| list.split(','));
    let is_known = listed.any(|own| ["*", &tag[2..]].contains(&own.trim().trim_start_matches("W/")));
    head.headers.insert(header::ETAG, HeaderValue::try_from(tag).map_err(Failure::fault)?);
    head.headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-cache"));
    if is_known {
        head.status = StatusCode::NOT_MODIFIED;
        head.headers.remove(header::CONTENT_LENGTH);
        head.headers.append(header::VARY, HeaderValue::from_static("accept-encoding"));
    }
    Ok(Response::from_parts(head, if is_known { Body::empty() } else { Body::from(bytes) }))
}
