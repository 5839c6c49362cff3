use axum::Json;
use axum::extract::{Path, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use carrel_query::{Catalogue, Hit, Search, Title};
use carrel_record::bibliographic::description;
use carrel_record::formats::write::{Format, Writer, Written};
use carrel_record::items::Holding;
use serde::Serialize;
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

use crate::Failure;
use crate::address::{Address, title_at};
use crate::pages::LONGEST_LIST;
use crate::state::App;

/// Lists the export formats in the OpenAPI document.
struct FormatName;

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

fn download(catalogue: &Catalogue, ids: &[u64], format: &str, stem: &str) -> Result<Response, Failure> {
    let unknown = || {
        Failure::bad_request(format!("\"as\" must be one of: {}", Format::ALL.map(Format::name).join(", ")))
    };
    let format = Format::named(format).ok_or_else(unknown)?;
    let mut file = Vec::new();
    let mut writer = Writer::new(&mut file, format).map_err(Failure::fault)?;
    for &id in ids {
        let Some(title) = catalogue.title(id)? else { continue };
        if let Written::LeftOut(cause) =
            writer.write(&title.stored.record, id, &[], Default::default()).map_err(Failure::fault)?
        {
            return Err(Failure::bad_request(format!("record {id} does not fit this format: {cause}")));
        }
    }
    writer.finish().map_err(Failure::fault)?;
    let disposition = format!("attachment; filename=\"{stem}.{}\"", format.extension());
    Ok((
        [
            (header::CONTENT_TYPE, format.content_type().to_owned()),
            (header::CONTENT_DISPOSITION, disposition),
        ],
        file,
    )
        .into_response())
}
