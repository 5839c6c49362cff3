use axum::Json;
use axum::extract::State;
use carrel_services::images::{self, Subject};
use serde::Serialize;
use utoipa::ToSchema;

use crate::Failure;
use crate::state::App;

#[derive(Serialize, ToSchema)]
pub(super) struct Library {
    name: String,
    /// For the home page. It may be empty.
    notice: String,
    /// Its path on this server.
    logo: Option<&'static str>,
    links: Vec<LibraryLink>,
    /// The tags of those in which the pages can be had.
    languages: Vec<&'static str>,
}

#[derive(Serialize, ToSchema)]
struct LibraryLink {
    label: String,
    url: String,
}

/// What the library says of itself.
#[utoipa::path(get, path = "/api/library", responses((status = 200, body = Library)))]
pub(super) async fn describe(State(app): State<App>) -> Result<Json<Library>, Failure> {
    let languages = app.appearance.get().locales.all.iter().map(|locale| &*locale.tag).collect();
    app.work(move |catalogue| {
        let settings = catalogue.store().settings();
        Ok(Json(Library {
            name: settings.library_name().to_owned(),
            notice: settings.look.notice.clone(),
            logo: images::has(catalogue.store(), Subject::Logo)?.then_some("/logo"),
            links: settings
                .look
                .links
                .iter()
                .map(|link| LibraryLink { label: link.label.clone(), url: link.url.clone() })
                .collect(),
            languages,
        }))
    })
    .await
}
