//! What lets a browser search the catalogue, and a reference manager cite from it.

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use carrel_record::formats::write::Format;
use carrel_services::links;

use super::xml::Xml;
use crate::Failure;
use crate::address::{Address, title_at};
use crate::state::App;

/// MARC is left out: Zotero would prefer it, and cannot read every record in it.
const CITATION_FORMATS: [Format; 2] = [Format::Ris, Format::Bibtex];

pub(super) async fn open_search(State(app): State<App>) -> Result<Response, Failure> {
    let site = app.work(|catalogue| Ok(links::site(catalogue.store())?)).await?;
    let settings = app.latest_settings();
    let (name, mut xml) = (settings.library_name(), Xml::document());
    let cut = |length: usize| match name.char_indices().nth(length) {
        Some((end, ' ')) => &name[..end],
        Some((end, _)) => name[..end].rsplit_once(' ').map_or(&name[..end], |(words, _)| words),
        None => name,
    };
    xml.element("OpenSearchDescription", &[("xmlns", "http://a9.com/-/spec/opensearch/1.1/")], |xml| {
        xml.leaf("ShortName", cut(16).trim_end());
        xml.leaf("LongName", cut(48).trim_end());
        xml.leaf("Description", format!("Search {}", cut(1_000)));
        xml.leaf("InputEncoding", "UTF-8");
        xml.element("Image", &[("type", "image/svg+xml")], |xml| {
            xml.text(&format!("{site}/assets/icon.svg"))
        });
        for (media_type, relation, path) in [
            ("text/html", "results", "/search?q={searchTerms}"),
            ("application/json", "results", "/api/search?q={searchTerms}"),
            ("application/opensearchdescription+xml", "self", "/opensearch.xml"),
        ] {
            xml.element(
                "Url",
                &[("type", media_type), ("rel", relation), ("template", &format!("{site}{path}"))],
                |_| (),
            );
        }
    });
    Ok(xml.respond("application/opensearchdescription+xml"))
}

pub(super) async fn unapi(State(app): State<App>, address: Address) -> Result<Response, Failure> {
    let id = address.text("id").to_owned();
    let id = app
        .work(move |catalogue| (!id.is_empty()).then(|| Ok(title_at(catalogue, &id)?.stored.id)).transpose())
        .await?;
    match (id, address.text("format")) {
        (Some(id), format) if CITATION_FORMATS.iter().any(|own| own.name() == format) => {
            Ok((StatusCode::FOUND, Redirect::to(&format!("/api/records/{id}/export?as={format}")))
                .into_response())
        }
        (_, "") => {
            let (mut xml, named) = (Xml::document(), id.map(|id| id.to_string()));
            xml.element("formats", named.as_deref().map(|id| ("id", id)).as_slice(), |xml| {
                for format in CITATION_FORMATS {
                    xml.element("format", &[("name", format.name()), ("type", format.media_type())], |_| ());
                }
            });
            Ok((
                if id.is_some() { StatusCode::MULTIPLE_CHOICES } else { StatusCode::OK },
                xml.respond("application/xml"),
            )
                .into_response())
        }
        _ => Err(Failure::new(StatusCode::NOT_ACCEPTABLE, "give an id, and the format ris or bibtex")),
    }
}
