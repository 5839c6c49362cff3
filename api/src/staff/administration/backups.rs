//! Making and downloading backups.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use axum::body::Body;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use carrel_services::administration::groups::BACKUPS;
use carrel_services::backups;
use carrel_store::Store;
use futures_util::stream::try_unfold;

use super::super::screens::{Next, Scene};
use super::super::{Jobs, Visit};
use super::settings::{add_group, save};
use crate::Failure;
use crate::address::Address;
use crate::components::{Form, Page, Posted, Table, cell};

const PATH: &str = "/staff/backups";
const CHUNK_BYTES: u64 = 256 << 10;

fn all(store: &Store) -> Result<Vec<PathBuf>, Failure> {
    Ok(backups::list(store, &backups::folder_of(store)?)?)
}

fn name_of(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new(PATH, "Backups");
    page.text("A backup holds everything: records, patrons, loans, and the settings with their passwords. Keep one away from this machine, and keep it private. The command carrel restore brings it back.");
    page.add(Form::post("make", "Make a backup now", []).to("/staff/backups/new"));
    let row = |file: &PathBuf| {
        let (name, bytes) = (name_of(file), file.metadata().map_or(0, |own| own.len()));
        vec![
            cell(&name).to(Address::default().with("name", &name).link("/staff/backups/download")),
            cell(format!("{:.1} MB", (bytes as f64 / 1e6).max(0.1))),
        ]
    };
    page.add(Table::of(
        &["Download", "#Size"],
        "There is none in the folder.",
        all(scene.store)?.iter().rev().map(row),
    ));
    page.heading(BACKUPS.title);
    add_group(&mut page, scene, &BACKUPS).map(|()| page)
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    save(scene, posted, PATH, &[&BACKUPS])
}

pub(super) async fn make(visit: Visit) -> Response {
    let clock = visit.app.clock;
    let started = Jobs::start(&visit, "Making a backup".to_owned(), move |catalogue, _| {
        // It removes none, so that some clicks cannot push out the last week's.
        let made =
            backups::make(catalogue.store(), &backups::folder_of(catalogue.store())?, u16::MAX, clock)?;
        made.faults.first().map_or(Ok(PATH.to_owned()), |fault| {
            Err(Failure::new(
                StatusCode::CONFLICT,
                format!("the store is damaged, and so is this backup ({fault}); run `carrel check`"),
            ))
        })
    });
    started.unwrap_or_else(|failure| visit.failure_page(failure))
}

pub(super) async fn download(visit: Visit) -> Response {
    visit
        .respond(|catalogue, _, address| {
            // The name only chooses among the listed files, and never becomes a path.
            let path = all(catalogue.store())?.into_iter().find(|file| name_of(file) == address.text("name"));
            let path = path.ok_or_else(|| Failure::new(StatusCode::NOT_FOUND, "there is no such backup"))?;
            let file = File::open(&path).map_err(Failure::fault)?;
            let headers = [
                (header::CONTENT_TYPE, "application/octet-stream".to_owned()),
                (header::CONTENT_LENGTH, file.metadata().map_err(Failure::fault)?.len().to_string()),
                (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{}\"", name_of(&path))),
            ];
            Ok((headers, Body::from_stream(try_unfold(file, next_chunk))).into_response())
        })
        .await
}

async fn next_chunk(file: File) -> io::Result<Option<(Vec<u8>, File)>> {
    let read = move || {
        let mut chunk = Vec::new();
        (&file).take(CHUNK_BYTES).read_to_end(&mut chunk)?;
        Ok((!chunk.is_empty()).then_some((chunk, file)))
    };
    tokio::task::spawn_blocking(read).await?
}
