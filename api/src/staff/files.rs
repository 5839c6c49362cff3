//! Uploads: a file to load, or a batch to match. Also the list of what has been done.

use std::fs::File;
use std::io::{self, Read, Write};

use askama::Template;
use axum::extract::Multipart;
use axum::extract::multipart::{MultipartError, MultipartRejection};
use axum::response::{IntoResponse, Response};
use carrel_indexer::load::{Input, Load, logged_notices};
use carrel_query::{Catalogue, Query};
use carrel_record::formats::read::{Event, Options, read};
use carrel_record::{Kind, Record};
use carrel_services::cataloguing::batches::{self, Batch, MOST_ROWS, State};
use carrel_services::{ServiceError, sources};
use carrel_store::{ChangeSet, Destination, RecordFile, Rules, Stamp};
use tempfile::NamedTempFile;

use super::jobs::{Job, Jobs};
use super::{Frame, Visit, file_in, id_in, text};
use crate::Failure;
use crate::address::{Address, Form};
use crate::components::Posted;

pub(super) const MAX_UPLOAD_BYTES: usize = 2 << 30;
const MAX_FIELD_BYTES: usize = 1 << 10;
const MAX_FIELDS: usize = 10;
const LOADS_SHOWN: u64 = 30;
const NOTICES_SHOWN: usize = 200;

#[derive(Template)]
#[template(path = "staff/files.html")]
struct FilesPage {
    frame: Frame,
    batches: Vec<Batch>,
    loads: Vec<ChangeSet>,
    conflicts: u64,
    usual_file: RecordFile,
    /// Each complete load that has stopped, with how many records it lacks.
    pending: Vec<(u64, u64)>,
    /// Of the load that has just been done.
    notices: Vec<String>,
    /// A scanned list that was refused, and why.
    isbns: String,
    failure: Option<Failure>,
}

pub(super) struct Upload {
    pub fields: Address,
    pub name: String,
    pub file: NamedTempFile,
}

/// Tells the job how much of a file has been read.
struct Counting<'a> {
    file: File,
    read: u64,
    size: u64,
    job: &'a Job,
}

impl Read for Counting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(buffer)?;
        self.read += length as u64;
        let text = if self.read < self.size {
            "Reading and storing the records."
        } else {
            "Making them searchable."
        };
        self.job.report(self.read, Some(self.size), text.to_owned());
        Ok(length)
    }
}

impl From<MultipartError> for Failure {
    fn from(error: MultipartError) -> Failure {
        Failure::new(error.status(), format!("the upload failed: {}", error.body_text()))
    }
}

impl Upload {
    /// The same for one form sent twice.
    pub(super) fn key(&self) -> Option<String> {
        self.fields.all("once").next().map(|key| format!("{key} {}", self.name))
    }

    /// The file must be the form's last field, so that none of it is kept before the token is checked.
    pub(super) async fn of(
        visit: &Visit,
        form: Result<Multipart, MultipartRejection>,
    ) -> Result<Upload, Failure> {
        let (mut form, mut fields) = (
            form.map_err(|_| Failure::new(axum::http::StatusCode::FORBIDDEN, "this takes the upload form"))?,
            Address::default(),
        );
        while let Some(mut field) = form.next_field().await?.filter(|_| fields.pairs().len() < MAX_FIELDS) {
            let Some(name) = field.file_name().map(carrel_record::text::display::printable) else {
                let (name, mut value) = (field.name().unwrap_or_default().to_owned(), Vec::new());
                while let Some(bytes) = field.chunk().await?.filter(|_| value.len() < MAX_FIELD_BYTES) {
                    value.extend_from_slice(&bytes);
                }
                fields = fields.with(&name, String::from_utf8_lossy(&value).trim());
                continue;
            };
            visit.member.check_csrf_token(fields.text("token"))?;
            let mut file =
                NamedTempFile::with_prefix_in(".upload-", visit.app.folder()).map_err(Failure::fault)?;
            while let Some(bytes) = field.chunk().await? {
                tokio::task::block_in_place(|| file.write_all(&bytes)).map_err(Failure::fault)?;
            }
            return if name.is_empty() {
                Err(Failure::bad_request("choose a file first"))
            } else {
                Ok(Upload { fields, name, file })
            };
        }
        visit.member.check_csrf_token(fields.text("token"))?;
        Err(Failure::bad_request("choose a file first"))
    }
}

/// All the titles of a file, or else why not. A batch with rows missing would look like a whole one.
pub(super) fn titles_in(file: impl Read, most: usize) -> Result<Vec<Record>, String> {
    let (mut records, mut cause) = (Vec::new(), None);
    let mut keep = |event| {
        match event {
            Event::Record { .. } if records.len() == most => {
                cause = Some(format!("has more than {}", text::counted(most, "title")))
            }
            Event::Record { record, .. } => {
                records.extend((record.kind() == Kind::Bibliographic).then_some(record))
            }
            Event::Rejected { place, cause: own, .. } => {
                cause = Some(format!("has a fault at {place}: {own}"))
            }
            Event::MemberFailed(own) => cause = Some(own),
            _ => {}
        }
        if cause.is_some() { Err(io::ErrorKind::InvalidData.into()) } else { Ok(()) }
    };
    let outcome = read(file, &Options::default(), &mut keep);
    cause.map_or_else(|| outcome.map(|()| records).map_err(|error| error.to_string()), Err)
}

/// A library's first file is its catalogue. Later ones are mostly MARC copy.
fn usual_file(catalogue: &Catalogue) -> Result<RecordFile, Failure> {
    let held = catalogue.find(&Query::in_file(RecordFile::Catalog), None, 0)?.total;
    Ok(if held == 0 { RecordFile::Catalog } else { RecordFile::Copy })
}

pub(super) async fn page(visit: Visit) -> Response {
    show(visit, String::new(), None).await
}

async fn show(visit: Visit, isbns: String, failure: Option<Failure>) -> Response {
    let folder = visit.app.folder().to_owned();
    visit
        .page(move |catalogue, frame, _| {
            let notices = frame
                .done
                .iter()
                .flat_map(|load| logged_notices(&folder, load.id))
                .take(NOTICES_SHOWN)
                .collect();
            Ok(FilesPage {
                frame,
                notices,
                isbns,
                failure,
                conflicts: catalogue.store().conflict_count()?,
                usual_file: usual_file(catalogue)?,
                pending: catalogue.store().pending_removals()?,
                batches: batches::list(catalogue.store())?,
                loads: catalogue.store().latest_change_sets(LOADS_SHOWN)?,
            })
        })
        .await
}

pub(super) async fn load(visit: Visit, form: Result<Multipart, MultipartRejection>) -> Response {
    let (folder, stamp) = (visit.app.folder().to_owned(), visit.stamp());
    let started = Upload::of(&visit, form).await.and_then(|Upload { fields, name, file }| {
        file_in(fields.text("into"), RecordFile::Copy)?;
        Jobs::start(&visit, format!("Loading {name}"), move |catalogue, job| {
            let into = file_in(fields.text("into"), usual_file(catalogue)?)?;
            let open = || -> io::Result<Box<dyn Read + '_>> {
                Ok(Box::new(Counting {
                    file: file.reopen()?,
                    read: 0,
                    size: file.as_file().metadata()?.len(),
                    job,
                }))
            };
            let (inputs, into) = (
                vec![Input { name, open: Box::new(open) }],
                Destination { file: into, source: fields.text("source") },
            );
            let rules = Rules {
                is_complete: !fields.text("complete").is_empty(),
                trusts_numbers: !fields.text("trust").is_empty(),
                ..Rules::default()
            };
            let report = Load { rules, ..Load::new(inputs, into, stamp) }
                .run(&folder, &())
                .map_err(ServiceError::from)?;
            Ok(format!("/staff/files?done={}", report.change_set))
        })
    });
    started.unwrap_or_else(|failure| visit.failure_page(failure))
}

pub(super) async fn start_batch(visit: Visit, form: Result<Multipart, MultipartRejection>) -> Response {
    let stamp = visit.stamp();
    let started = Upload::of(&visit, form).await.and_then(|upload| {
        let into = file_in(upload.fields.text("into"), RecordFile::InProcess)?;
        Jobs::start(&visit, format!("Matching {}", upload.name), move |catalogue, job| {
            let records = titles_in(upload.file.reopen().map_err(Failure::fault)?, MOST_ROWS);
            let records =
                records.map_err(|cause| Failure::bad_request(format!("{} {cause}", upload.name)))?;
            matched(catalogue, job, &upload.name, &records, into, &stamp)
        })
    });
    started.unwrap_or_else(|failure| visit.failure_page(failure))
}

pub(super) async fn start_batch_of_isbns(visit: Visit, posted: Posted) -> Response {
    let stamp = visit.stamp();
    let read = batches::records_of_isbns(posted.text("isbns")).map_err(Failure::from);
    match read.and_then(|records| Ok((records, file_in(posted.text("into"), RecordFile::Catalog)?))) {
        Ok((records, into)) => {
            Jobs::start(&visit, "Matching scanned ISBNs".to_owned(), move |catalogue, job| {
                matched(catalogue, job, "Scanned ISBNs", &records, into, &stamp)
            })
            .unwrap_or_else(|failure| visit.failure_page(failure))
        }
        Err(failure) => {
            let (status, isbns) = (failure.status, posted.text("isbns").to_owned());
            (status, show(visit, isbns, Some(failure)).await).into_response()
        }
    }
}

/// Returns the address of the new batch.
fn matched(
    catalogue: &Catalogue,
    job: &Job,
    name: &str,
    records: &[Record],
    into: RecordFile,
    stamp: &Stamp,
) -> Result<String, Failure> {
    let report = |done: usize| {
        job.report(
            done as u64,
            Some(records.len() as u64),
            format!("{} matched so far.", text::counted(done, "title")),
        )
    };
    Ok(format!("/staff/batches/{}", batches::create(catalogue, name, records, into, stamp, &report)?))
}

pub(super) async fn undo(visit: Visit, Form(input): Form) -> Response {
    let stamp = visit.stamp();
    let started = id_in(input.text("load")).and_then(|load| {
        Jobs::start(&visit, format!("Undoing change {load}"), move |catalogue, _| {
            Ok(format!(
                "/staff/files?done={}",
                carrel_services::undo::undo(catalogue.store(), load, &stamp)?.change_set
            ))
        })
    });
    started.unwrap_or_else(|failure| visit.failure_page(failure))
}

pub(super) async fn remove_absent(visit: Visit, Form(input): Form) -> Response {
    let stamp = visit.stamp();
    let started = id_in(input.text("load")).and_then(|load| {
        Jobs::start(&visit, format!("Removing the titles that load {load} lacks"), move |catalogue, _| {
            Ok(format!(
                "/staff/files?done={}",
                sources::remove_absent(catalogue.store(), load, &stamp)?.change_set
            ))
        })
    });
    started.unwrap_or_else(|failure| visit.failure_page(failure))
}
