//! Patrons' standing searches. A key, which is given with the first, is all that guards them.

use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode};
use carrel_query::{Hit, SavedQuery};
use carrel_services::Clock;
use carrel_services::links;
use carrel_services::standing::{self, Draft, Kind, Saved, Selection, SignUp, Standing, Subscriber};
use carrel_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Failure;
use crate::address::Address;
use crate::appearance::Language;
use crate::pages::MOST_PREVIEWED;
use crate::rate_limiter::Client;
use crate::state::App;

const NOTICES_AT_A_TIME: u32 = 100;
const FIRST_HITS: usize = 10;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewSearch {
    /// A FIND query. Without one, the address has the search, in the parameters of `/api/search`.
    #[serde(rename = "request")]
    query_text: Option<String>,
    #[serde(default)]
    kind: Kind,
    /// Notices go here once the address is confirmed.
    email: Option<String>,
    /// Adds the search to those of this key.
    key: Option<String>,
    /// Or else weekly.
    #[serde(default)]
    daily: bool,
    /// Notices go, without confirmation, to the patron whose token this request has.
    #[serde(default)]
    account: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Frequency {
    daily: bool,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Preview {
    /// How far it looks back.
    days: u16,
    /// The latest first.
    hits: Vec<Hit>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Kept {
    #[serde(flatten)]
    saved: Saved,
    /// Not given for an e-mail address, whose owner gets it by the link.
    pub key: Option<String>,
    feed: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Searches {
    searches: Vec<Standing>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Notices {
    notices: Vec<Notice>,
}

#[derive(Serialize, ToSchema)]
struct Notice {
    id: u64,
    search: u64,
    made_at: String,
    /// Of all the records. With none, the search has gone out of date.
    ids: Vec<u64>,
    /// The first ten.
    hits: Vec<Hit>,
}

impl Kept {
    pub(super) fn of(
        store: &Store,
        (saved, subscriber): (Saved, Option<Subscriber>),
    ) -> Result<Kept, Failure> {
        let site = links::site(store)?;
        let feed = subscriber.as_ref().map(|subscriber| format!("{site}{}/feed", subscriber.path()));
        Ok(Kept { saved, feed, key: subscriber.map(|subscriber| subscriber.secret) })
    }
}

/// Leaves a search standing.
#[utoipa::path(post, path = "/api/standing", request_body = NewSearch, responses((status = 201, body = Kept), (status = "4XX", body = Failure)))]
pub(super) async fn add(
    State(app): State<App>,
    client: Client,
    Language(locale): Language,
    headers: HeaderMap,
    address: Address,
    body: Result<Json<NewSearch>, JsonRejection>,
) -> Result<(StatusCode, Json<Kept>), Failure> {
    let Json(new) = body?;
    app.clone()
        .work(move |catalogue| {
            let mut query = address.query(catalogue)?;
            if let Some(query_text) = &new.query_text {
                query.steps = SavedQuery::from_text(catalogue.profile(), query_text, None)
                    .map_err(|mistake| Failure::in_line(mistake.into(), query_text))?
                    .steps;
            }
            let patron = new.account.then(|| super::account::patron_of(catalogue, &headers)).transpose()?;
            let way = match (&new.email, &new.key, &patron) {
                (Some(email), None, None) => SignUp::Email(email),
                (None, None, Some(patron)) => SignUp::Account(patron),
                (None, key, None) => key.as_deref().map_or(SignUp::Feed, SignUp::Beside),
                _ => {
                    return Err(Failure::bad_request(
                        "give \"email\" or \"key\", not both, and neither with \"account\"",
                    ));
                }
            };
            let draft = Draft { query, kind: new.kind, days: None, is_daily: new.daily };
            let kept = app.sign_up(catalogue, client, &draft, way, locale)?;
            Ok((StatusCode::CREATED, Json(Kept::of(catalogue.store(), kept)?)))
        })
        .await
}

/// The searches of one key.
#[utoipa::path(get, path = "/api/standing/{key}", params(("key" = String, Path)), responses((status = 200, body = Searches), (status = 404, body = Failure)))]
pub(super) async fn list(State(app): State<App>, Path(key): Path<String>) -> Result<Json<Searches>, Failure> {
    app.work(move |catalogue| {
        let store = catalogue.store();
        Ok(Json(Searches { searches: Subscriber::with_secret(store, &key)?.searches(store)? }))
    })
    .await
}

/// Up to ten titles that a search would have reported lately. It takes the parameters of `/api/search`.
#[utoipa::path(get, path = "/api/standing/preview", params(("q" = Option<String>, Query)), responses((status = 200, body = Preview), (status = "4XX", body = Failure)))]
pub(super) async fn preview(State(app): State<App>, address: Address) -> Result<Json<Preview>, Failure> {
    app.work(move |catalogue| {
        let ids = standing::preview(catalogue, &address.query(catalogue)?, MOST_PREVIEWED)?;
        Ok(Json(Preview { days: standing::PREVIEW_DAYS, hits: catalogue.hits_with_items(&ids)? }))
    })
    .await
}

/// Has a search run daily, or weekly.
#[utoipa::path(put, path = "/api/standing/{key}/{id}", params(("key" = String, Path), ("id" = u64, Path)), request_body = Frequency,
    responses((status = 200, body = Standing), (status = "4XX", body = Failure)))]
pub(super) async fn set_daily(
    State(app): State<App>,
    Path((key, id)): Path<(String, String)>,
    body: Result<Json<Frequency>, JsonRejection>,
) -> Result<Json<Standing>, Failure> {
    let Json(Frequency { daily }) = body?;
    app.work(move |catalogue| {
        let (store, id) = (catalogue.store(), id.parse().map_err(|_| Failure::not_found("standing search"))?);
        Ok(Json(Subscriber::with_secret(store, &key)?.set_daily(store, id, daily)?))
    })
    .await
}

/// Deletes a search.
#[utoipa::path(delete, path = "/api/standing/{key}/{id}", params(("key" = String, Path), ("id" = u64, Path)),
    responses((status = 204, description = "It is deleted"), (status = 404, body = Failure)))]
pub(super) async fn remove(
    State(app): State<App>,
    Path((key, id)): Path<(String, String)>,
) -> Result<StatusCode, Failure> {
    app.work(move |catalogue| {
        let id = id.parse().map_err(|_| Failure::not_found("standing search"))?;
        Subscriber::with_secret(catalogue.store(), &key)?.remove(catalogue.store(), id)?;
        Ok(StatusCode::NO_CONTENT)
    })
    .await
}

/// The latest 100 notices, the latest first.
#[utoipa::path(get, path = "/api/standing/{key}/notices",
    params(("key" = String, Path), ("search" = Option<u64>, Query), ("before" = Option<u64>, Query, description = "Only notices with a lower id")),
    responses((status = 200, body = Notices), (status = "4XX", body = Failure)))]
pub(super) async fn notices(
    State(app): State<App>,
    Path(key): Path<String>,
    address: Address,
) -> Result<Json<Notices>, Failure> {
    app.work(move |catalogue| {
        let store = catalogue.store();
        let selection = Selection {
            subscriber: Some(&Subscriber::with_secret(store, &key)?),
            search: address.number("search")?,
            before: address.number("before")?,
            limit: Some(NOTICES_AT_A_TIME),
            ..Selection::default()
        };
        let notice = |notice: standing::Notice| {
            let hits = notice.hits(store, &notice.ids[..notice.ids.len().min(FIRST_HITS)])?;
            Ok(Notice {
                id: notice.id,
                search: notice.search.id,
                made_at: Clock::moment(notice.made_at),
                ids: notice.ids,
                hits,
            })
        };
        Ok(Json(Notices {
            notices: standing::shown_notices(catalogue, &selection)?
                .into_iter()
                .map(notice)
                .collect::<Result<_, Failure>>()?,
        }))
    })
    .await
}
