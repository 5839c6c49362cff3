use axum::Json;
use axum::extract::{Path, State};
use axum::response::Response;
use carrel_query::{Hit, Search, Title};
use carrel_record::bibliographic::description;
use carrel_record::formats::write::Format;
use carrel_record::items::Holding;
use carrel_services::citations::{self, Citation, Style};
use carrel_services::images;
use serde::Serialize;
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

use crate::Failure;
use crate::address::{Address, title_at};
use crate::download::download;
use crate::pages::LONGEST_LIST;
use crate::state::App;

/// Lists the export formats in the OpenAPI document.
pub(super) struct FormatName;

impl ToSchema for FormatName {}

impl PartialSchema for FormatName {
    fn schema() -> RefOr<Schema> {
        ObjectBuilder::new().schema_type(Type::String).enum_values(Some(Format::ALL.map(Format::name))).into()
    }
}

#[derive(Serialize, ToSchema)]
pub(super) struct RecordAnswer {
    #[serde(flatten)]
    hit: Hit,
    lines: Vec<Line>,
    /// Online versions, at http and https addresses only.
    links: Vec<Link>,
    /// Which volumes are held.
    holdings: Vec<Holding>,
    /// The titles in whose items it is bound or contained, each with those items.
    hosts: Vec<Hit>,
    /// The address of its cover, or its path on this server.
    #[serde(skip_serializing_if = "Option::is_none")]
    cover: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Bibliography {
    pub(super) citations: Vec<Citation>,
}

#[derive(Serialize, ToSchema)]
struct Line {
    label: &'static str,
    text: String,
    /// The same in the item's own script.
    #[serde(skip_serializing_if = "Option::is_none")]
    original: Option<String>,
    /// What to give `/api/search` as `f` for the records that share this line.
    #[serde(skip_serializing_if = "Option::is_none")]
    filter: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Link {
    url: String,
    label: String,
}

/// One record's description and items.
#[utoipa::path(get, path = "/api/records/{id}", params(("id" = u64, Path)), responses((status = 200, body = RecordAnswer), (status = 404, body = Failure)))]
pub(super) async fn record(
    State(app): State<App>,
    Path(id): Path<String>,
) -> Result<Json<RecordAnswer>, Failure> {
    app.work(move |catalogue| {
        let title = title_at(catalogue, &id)?;
        let (links, hosts) = (title.links(), catalogue.hosts(&title)?);
        let Title { stored, items, holdings, .. } = title;
        let line = |description::Line { label, text, original, heading }| Line {
            label,
            text,
            original,
            filter: heading.map(|(list, heading)| format!("{}:{heading}", list.name())),
        };
        Ok(Json(RecordAnswer {
            hit: Hit { items: Some(items), ..Hit::of(&stored) },
            lines: description::entry(&stored.record, &catalogue.profile().lines)
                .into_iter()
                .map(line)
                .collect(),
            holdings,
            cover: images::cover_finder(catalogue.store())?(stored.id, &stored.record)?,
            hosts: hosts
                .into_iter()
                .map(|host| Hit { items: Some(host.items), ..Hit::of(&host.stored) })
                .collect(),
            links: links.into_iter().map(|(url, label)| Link { url, label }).collect(),
        }))
    })
    .await
}

/// One record as a file, without its local and staff fields.
#[utoipa::path(get, path = "/api/records/{id}/export",
    params(("id" = u64, Path), ("as" = inline(FormatName), Query)),
    responses((status = 200, description = "The file"), (status = "4XX", body = Failure)))]
pub(super) async fn export_record(
    State(app): State<App>,
    Path(id): Path<String>,
    address: Address,
) -> Result<Response, Failure> {
    app.work(move |catalogue| {
        let id = title_at(catalogue, &id)?.stored.id;
        download(catalogue, &[id], address.text("as"), &format!("record-{id}"))
    })
    .await
}

/// A result of up to 1,000 records as a file. It takes the parameters of `/api/search` too.
#[utoipa::path(get, path = "/api/export",
    params(("q" = Option<String>, Query), ("as" = inline(FormatName), Query)),
    responses((status = 200, description = "The file"), (status = "4XX", body = Failure)))]
pub(super) async fn export_result(State(app): State<App>, address: Address) -> Result<Response, Failure> {
    app.work(move |catalogue| {
        let results = catalogue.search(&Search { limit: LONGEST_LIST, ..address.search(catalogue)? })?;
        if results.total > LONGEST_LIST {
            return Err(Failure::bad_request("a download may have 1,000 records at most; narrow the search"));
        }
        download(catalogue, &results.ids(), address.text("as"), "records")
    })
    .await
}

/// Formatted citations of up to 1,000 records, in alphabetical order. Without `id`, it takes the parameters of `/api/search`.
#[utoipa::path(get, path = "/api/citations",
    params(
        ("id" = Option<Vec<u64>>, Query),
        ("style" = Option<String>, Query, description = "`apa`, `mla` or `chicago`; `apa` without it"),
    ),
    responses((status = 200, body = Bibliography), (status = "4XX", body = Failure)))]
pub(super) async fn cite(State(app): State<App>, address: Address) -> Result<Json<Bibliography>, Failure> {
    app.work(move |catalogue| {
        let mut ids = address.numbers("id")?;
        if ids.is_empty() {
            ids = catalogue.search(&Search { limit: LONGEST_LIST + 1, ..address.search(catalogue)? })?.ids();
        }
        if ids.len() > LONGEST_LIST {
            return Err(Failure::bad_request(
                "a bibliography may have 1,000 records at most; narrow the search",
            ));
        }
        Ok(Json(Bibliography {
            citations: citations::bibliography(catalogue, &ids, Style::named(address.text("style"))?)?,
        }))
    })
    .await
}
