//! FIND sessions for programs. The command page needs none: its stack is in its address.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use carrel_query::{Catalogue, Hit, Reply, Session, Step};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Failure;
use crate::state::{App, locked};

const MAX_SESSIONS: usize = 1_000;
const MAX_IDLE: Duration = Duration::from_secs(30 * 60);
const MAX_AGE: Duration = Duration::from_secs(12 * 60 * 60);
const FIRST_HITS: usize = 10;

#[derive(Default)]
pub(crate) struct Sessions(Mutex<HashMap<String, Kept>>);

struct Kept {
    session: Arc<Mutex<Session>>,
    started: Instant,
    last_used: Instant,
}

#[derive(Deserialize, ToSchema)]
pub(super) struct Command {
    /// One line of the FIND language, such as `FIND T glory` or `BACKUP`.
    command: String,
}

#[derive(Serialize, ToSchema)]
pub(super) struct SessionState {
    id: String,
    /// From the FIND up.
    stack: Vec<Step>,
    /// Of the top of the stack; but 0 after a refinement that found nothing and was taken back.
    total: usize,
    hits: Vec<Hit>,
    backed_up: bool,
}

impl Kept {
    fn is_alive(&self, now: Instant) -> bool {
        now - self.last_used < MAX_IDLE && now - self.started < MAX_AGE
    }
}

impl Sessions {
    fn start(&self, now: Instant) -> Result<String, Failure> {
        let mut sessions = locked(&self.0);
        sessions.retain(|_, kept| kept.is_alive(now));
        if sessions.len() >= MAX_SESSIONS {
            return Err(Failure::new(
                StatusCode::TOO_MANY_REQUESTS,
                "there are 1,000 open sessions already; end one, or try later",
            ));
        }
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(Failure::fault)?;
        let id = format!("{:032x}", u128::from_ne_bytes(random));
        sessions.insert(id.clone(), Kept { session: Arc::default(), started: now, last_used: now });
        Ok(id)
    }

    fn get(&self, id: &str, now: Instant) -> Result<Arc<Mutex<Session>>, Failure> {
        let mut sessions = locked(&self.0);
        let kept = sessions.get_mut(id).filter(|kept| kept.is_alive(now));
        let kept =
            kept.ok_or_else(|| Failure::not_found("session; one ends after 30 idle minutes, or 12 hours"))?;
        kept.last_used = now;
        Ok(Arc::clone(&kept.session))
    }
}

fn state_of(
    id: String,
    session: &Session,
    catalogue: &Catalogue,
    backed_up: bool,
) -> Result<Json<SessionState>, Failure> {
    let found = if backed_up { Default::default() } else { session.result(catalogue, FIRST_HITS)? };
    Ok(Json(SessionState {
        id,
        stack: session.steps(),
        total: found.total,
        hits: catalogue.hits_with_copies(&found.ids)?,
        backed_up,
    }))
}

/// Starts a session.
#[utoipa::path(post, path = "/api/sessions", responses((status = 201, body = SessionState), (status = 429, body = Failure)))]
pub(super) async fn start(State(app): State<App>) -> Result<(StatusCode, Json<SessionState>), Failure> {
    let id = app.sessions.start(Instant::now())?;
    Ok((
        StatusCode::CREATED,
        Json(SessionState { id, stack: Vec::new(), total: 0, hits: Vec::new(), backed_up: false }),
    ))
}

/// A session's stack and present result.
#[utoipa::path(get, path = "/api/sessions/{id}", params(("id" = String, Path)), responses((status = 200, body = SessionState), (status = 404, body = Failure)))]
pub(super) async fn show(
    State(app): State<App>,
    Path(id): Path<String>,
) -> Result<Json<SessionState>, Failure> {
    let session = app.sessions.get(&id, Instant::now())?;
    app.work(move |catalogue| state_of(id, &locked(&session), catalogue, false)).await
}

/// Gives a session one line. A mistake leaves the stack as it was.
#[utoipa::path(post, path = "/api/sessions/{id}", params(("id" = String, Path)), request_body = Command,
    responses((status = 200, body = SessionState), (status = "4XX", body = Failure)))]
pub(super) async fn run(
    State(app): State<App>,
    Path(id): Path<String>,
    body: Result<Json<Command>, JsonRejection>,
) -> Result<Json<SessionState>, Failure> {
    let Json(Command { command: line }) =
        body.map_err(|rejection| Failure::new(rejection.status(), rejection.body_text()))?;
    let kept = app.sessions.get(&id, Instant::now())?;
    app.work(move |catalogue| {
        let mut kept = locked(&kept);
        let mut session = kept.clone();
        let backed_up = crate::pages::run_line(&mut session, catalogue, &line)?
            .iter()
            .any(|reply| matches!(reply, Reply::BackedUp { .. }));
        *kept = session;
        state_of(id, &kept, catalogue, backed_up)
    })
    .await
}

/// Ends a session.
#[utoipa::path(delete, path = "/api/sessions/{id}", params(("id" = String, Path)), responses((status = 204, description = "It has ended, or was not there")))]
pub(super) async fn end(State(app): State<App>, Path(id): Path<String>) -> StatusCode {
    locked(&app.sessions.0).remove(&id);
    StatusCode::NO_CONTENT
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sessions_are_bounded_in_number_idleness_and_age() {
        let (sessions, start) = (Sessions::default(), Instant::now());
        let ids: Vec<String> = (0..MAX_SESSIONS).map(|_| sessions.start(start).unwrap()).collect();
        assert_eq!(sessions.start(start).unwrap_err().status, StatusCode::TOO_MANY_REQUESTS);
        let mut now = start;
        while now + MAX_IDLE / 2 < start + MAX_AGE {
            now += MAX_IDLE / 2;
            assert!(sessions.get(&ids[0], now).is_ok());
        }
        assert!(sessions.get(&ids[1], now).is_err() && sessions.start(now).is_ok());
        assert!(sessions.get(&ids[0], start + MAX_AGE).is_err());
    }
}
