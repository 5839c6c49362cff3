//! Gives a call of the staff API that is repeated with its `Idempotency-Key` the first one's answer.
//!
//! Acquisitions and payments also keep the key in their own transaction, for longer and through a crash.

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::Duration;

use axum::body::{Body, to_bytes};
use axum::extract::Request;
use axum::http::{StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use carrel_services::Clock;
use carrel_services::accounts::digest;
use carrel_store::SessionCache;

use super::MAX_BODY_BYTES;
use crate::Failure;
use crate::request_context::RequestContext;
use crate::state::{App, locked};

pub(super) const HEADER: &str = "idempotency-key";
/// Short, since an answer may say who has borrowed what.
const SECONDS_KEPT: i64 = 60 * 60;
const POLL: Duration = Duration::from_millis(10);

pub(crate) struct Answers {
    /// Each is a status and its JSON.
    cache: SessionCache,
    running: Mutex<HashSet<String>>,
}

struct Running(App, String);

impl Default for Answers {
    fn default() -> Answers {
        Answers { cache: SessionCache::of_kind("answer"), running: Mutex::default() }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        locked(&self.0.answers.running).remove(&self.1);
    }
}

pub(super) async fn run_once(
    app: &App,
    operator: &str,
    request: Request,
    next: Next,
) -> Result<Response, Failure> {
    let (head, body) = request.into_parts();
    let too_long = |_| Failure::new(StatusCode::PAYLOAD_TOO_LARGE, "a request may have 2 MB at most");
    let body = to_bytes(body, MAX_BODY_BYTES).await.map_err(too_long)?;
    let key = head.headers.get(HEADER);
    let name =
        digest(&format!("{operator}\n{} {}\n{key:?}\n{}", head.method, head.uri, STANDARD.encode(&body)));
    while !locked(&app.answers.running).insert(name.clone()) {
        tokio::time::sleep(POLL).await;
    }
    let answering = answer(Running(app.clone(), name), Request::from_parts(head, Body::from(body)), next);
    // In a task of its own, since a client that gives up on the first call is the one that will repeat it.
    tokio::spawn(RequestContext::passed_to(answering)).await.map_err(Failure::fault)?
}

async fn answer(running: Running, request: Request, next: Next) -> Result<Response, Failure> {
    let (now, app, name) = (Clock::default().seconds(), running.0.clone(), running.1.clone());
    let known = running.0.work_for_staff(move |catalogue| {
        Ok(app.answers.cache.get::<(u16, String)>(catalogue.store(), &name, now)?)
    });
    if let Some((status, json)) = known.await? {
        let status = StatusCode::from_u16(status).map_err(Failure::fault)?;
        return Ok((status, [(header::CONTENT_TYPE, "application/json")], json).into_response());
    }
    let (head, body) = next.run(request).await.into_parts();
    let body = to_bytes(body, usize::MAX).await.map_err(Failure::fault)?;
    if head.status.is_success() {
        let (app, entry) =
            (running.0.clone(), (head.status.as_u16(), String::from_utf8_lossy(&body).into_owned()));
        let keeping = app.work_for_staff(move |catalogue| {
            let Running(app, name) = &running;
            app.answers.cache.sweep(catalogue.store(), now)?;
            Ok(app.answers.cache.put(catalogue.store(), name, &entry, now + SECONDS_KEPT)?)
        });
        // The work is done, and its answer must say so. A failure has been logged.
        let _ = keeping.await;
    }
    Ok(Response::from_parts(head, Body::from(body)))
}
