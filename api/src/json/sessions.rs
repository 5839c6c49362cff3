//! FIND sessions for programs. The command page needs none: its stack is in its address.

use std::collections::{HashMap, HashSet};
use std::sync::Mutex;
use std::time::Duration;

use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use carrel_query::{Catalogue, Hit, Reply, SavedSession, Session, Step};
use carrel_services::Clock;
use carrel_services::accounts::digest;
use carrel_services::standing::{Draft, Kind, SignUp, Subscriber};
use carrel_store::{SessionCache, Store};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::standing;
use crate::Failure;
use crate::rate_limiter::Client;
use crate::state::{App, locked};

const MAX_SESSIONS: usize = 1_000;
const MAX_IDLE_SECONDS: i64 = 30 * 60;
const MAX_AGE_SECONDS: i64 = 12 * 60 * 60;
const FIRST_HITS: usize = 10;
/// An id starts with this much of a hash of its client.
const OWNER_LENGTH: usize = 8;
const POLL: Duration = Duration::from_millis(5);

pub(crate) struct Sessions {
    cache: SessionCache,
    /// Those that are running a command. A session's commands run one after another on this server.
    busy: Mutex<HashSet<String>>,
}

struct Busy(App, String);

#[derive(Serialize, Deserialize)]
struct Visit {
    session: SavedSession,
    /// Of the searches that it has left standing.
    key: Option<String>,
    started_at: i64,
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
    /// After KEEP.
    #[serde(skip_serializing_if = "Option::is_none")]
    kept: Option<standing::Kept>,
}

impl Default for Sessions {
    fn default() -> Sessions {
        Sessions { cache: SessionCache::of_kind("session"), busy: Mutex::default() }
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        locked(&self.0.sessions.busy).remove(&self.1);
    }
}

impl Sessions {
    /// When all are taken, the client that has most loses its idlest one, or is refused.
    fn start(&self, store: &Store, client: Client, now: i64) -> Result<String, Failure> {
        let owner = &digest(&format!("{} {client:?}", store.identity()?))[..OWNER_LENGTH];
        let open = self.cache.sweep(store, now)?;
        if open.len() >= MAX_SESSIONS {
            let mut by_owner: HashMap<Option<&str>, Vec<(i64, &str)>> = HashMap::new();
            for (id, expires_at) in &open {
                by_owner.entry(id.get(..OWNER_LENGTH)).or_default().push((*expires_at, id));
            }
            let own = by_owner.get(&Some(owner)).map_or(0, Vec::len);
            let most =
                by_owner.values().max_by_key(|sessions| sessions.len()).filter(|most| most.len() > own + 1);
            let reason = "there are 1,000 open sessions already; end one, or try later";
            let (_, idlest) = most
                .and_then(|most| most.iter().min())
                .ok_or_else(|| Failure::new(StatusCode::TOO_MANY_REQUESTS, reason))?;
            self.cache.remove(store, idlest)?;
        }
        let id = owner.to_owned() + &carrel_services::secret()?;
        let visit = Visit { session: SavedSession::default(), key: None, started_at: now };
        self.cache.put(store, &id, &visit, now + MAX_IDLE_SECONDS)?;
        Ok(id)
    }

    /// `work` is given the session and its key. What it leaves of them is kept, even if it fails.
    fn with<T>(
        &self,
        catalogue: &Catalogue,
        id: &str,
        now: i64,
        work: impl FnOnce(&mut Session, &mut Option<String>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let store = catalogue.store();
        let Visit { session, mut key, started_at } = self
            .cache
            .get(store, id, now)?
            .ok_or_else(|| Failure::not_found("session; one ends after 30 idle minutes, or 12 hours"))?;
        let mut session = Session::resume(catalogue, session)?;
        let outcome = work(&mut session, &mut key);
        let expires_at = (now + MAX_IDLE_SECONDS).min(started_at + MAX_AGE_SECONDS);
        self.cache.put(store, id, &Visit { session: session.save(), key, started_at }, expires_at)?;
        outcome
    }
}

/// Waits for the session without holding a worker, since its last command may be a long one.
async fn with_permit<T: Send + 'static>(
    app: App,
    id: String,
    job: impl FnOnce(&App, &Catalogue, &str) -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    while !locked(&app.sessions.busy).insert(id.clone()) {
        tokio::time::sleep(POLL).await;
    }
    let busy = Busy(app.clone(), id);
    app.work(move |catalogue| {
        let Busy(app, id) = &busy;
        job(app, catalogue, id)
    })
    .await
}

/// By the real clock, whatever day the server takes it to be.
fn now() -> i64 {
    Clock::default().seconds()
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
        hits: catalogue.hits_with_items(&found.ids)?,
        backed_up,
        kept: None,
    }))
}

/// Starts a session.
#[utoipa::path(post, path = "/api/sessions", responses((status = 201, body = SessionState), (status = 429, body = Failure)))]
pub(super) async fn start(
    State(app): State<App>,
    client: Client,
) -> Result<(StatusCode, Json<SessionState>), Failure> {
    let id = app.clone().work(move |catalogue| app.sessions.start(catalogue.store(), client, now())).await?;
    Ok((
        StatusCode::CREATED,
        Json(SessionState {
            id,
            stack: Vec::new(),
            total: 0,
            hits: Vec::new(),
            backed_up: false,
            kept: None,
        }),
    ))
}

/// A session's stack and present result.
#[utoipa::path(get, path = "/api/sessions/{id}", params(("id" = String, Path)), responses((status = 200, body = SessionState), (status = 404, body = Failure)))]
pub(super) async fn show(
    State(app): State<App>,
    Path(id): Path<String>,
) -> Result<Json<SessionState>, Failure> {
    with_permit(app, id, |app, catalogue, id| {
        app.sessions
            .with(catalogue, id, now(), |session, _| state_of(id.to_owned(), session, catalogue, false))
    })
    .await
}

/// Gives a session one line. A mistake leaves the stack as it was.
#[utoipa::path(post, path = "/api/sessions/{id}", params(("id" = String, Path)), request_body = Command,
    responses((status = 200, body = SessionState), (status = "4XX", body = Failure)))]
pub(super) async fn run(
    State(app): State<App>,
    Path(id): Path<String>,
    client: Client,
    body: Result<Json<Command>, JsonRejection>,
) -> Result<Json<SessionState>, Failure> {
    let Json(Command { command: line }) = body?;
    with_permit(app, id, move |app, catalogue, id| answer(app, catalogue, id, client, &line)).await
}

fn answer(
    app: &App,
    catalogue: &Catalogue,
    id: &str,
    client: Client,
    line: &str,
) -> Result<Json<SessionState>, Failure> {
    let store = catalogue.store();
    app.sessions.with(catalogue, id, now(), |before, key| {
        let (mut session, mut backed_up, mut kept) = (before.clone(), false, None);
        for reply in crate::pages::run_line(&mut session, catalogue, line)? {
            let subscriber = || key.as_deref().and_then(|key| Subscriber::with_secret(store, key).ok());
            match reply {
                Reply::BackedUp { .. } => backed_up = true,
                Reply::Keep { query, until_found } => {
                    let draft = Draft {
                        query: *query,
                        kind: Kind::until_found_if(until_found),
                        days: None,
                        is_daily: false,
                    };
                    let subscriber = subscriber();
                    let way = subscriber.as_ref().map_or(SignUp::Feed, |known| SignUp::Beside(&known.secret));
                    let saved = standing::Kept::of(
                        store,
                        app.sign_up(catalogue, client, &draft, way, &app.appearance.get().locales.all[0])?,
                    )?;
                    key.clone_from(&kept.insert(saved).key);
                }
                Reply::Scratch(id) => {
                    subscriber()
                        .ok_or_else(|| Failure::not_found("standing search of this session's"))?
                        .remove(store, id)?;
                }
                _ => {}
            }
        }
        *before = session;
        Ok(Json(SessionState { kept, ..state_of(id.to_owned(), before, catalogue, backed_up)?.0 }))
    })
}

/// Ends a session.
#[utoipa::path(delete, path = "/api/sessions/{id}", params(("id" = String, Path)), responses((status = 204, description = "It has ended, or was not there")))]
pub(super) async fn end(State(app): State<App>, Path(id): Path<String>) -> Result<StatusCode, Failure> {
    app.clone().work(move |catalogue| Ok(app.sessions.cache.remove(catalogue.store(), &id)?)).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sessions_are_bounded_in_number_idleness_and_age() {
        let (sessions, catalogue) =
            (Sessions::default(), Catalogue::open("no such folder".as_ref()).unwrap());
        let store = catalogue.store();
        let client = Client::at([10, 0, 0, 1].into());
        let ids: Vec<String> = (0..MAX_SESSIONS).map(|_| sessions.start(store, client, 0).unwrap()).collect();
        assert_eq!(sessions.start(store, client, 0).unwrap_err().status, StatusCode::TOO_MANY_REQUESTS);
        let is_alive =
            |number: usize, now| sessions.with(&catalogue, &ids[number], now, |_, _| Ok(())).is_ok();
        assert!((0..MAX_AGE_SECONDS).step_by(MAX_IDLE_SECONDS as usize / 2).all(|now| is_alive(0, now)));
        assert!(!is_alive(1, MAX_IDLE_SECONDS) && sessions.start(store, client, MAX_IDLE_SECONDS).is_ok());
        assert!(!is_alive(0, MAX_AGE_SECONDS));
    }
}
