//! Records and reports as files.

use axum::http::header;
use axum::response::{IntoResponse, Response};
use carrel_query::Catalogue;
use carrel_record::formats::write::{Format, Writer, Written};

use crate::Failure;

pub(crate) fn download(
    catalogue: &Catalogue,
    ids: &[u64],
    format: &str,
    stem: &str,
) -> Result<Response, Failure> {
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

/// `stem` is the program's own text, and never a user's.
pub(crate) fn csv_download(stem: &str, bytes: Vec<u8>) -> Response {
    let disposition = format!("attachment; filename=\"{stem}.csv\"");
    (
        [
            (header::CONTENT_TYPE, "text/csv; charset=utf-8".to_owned()),
            (header::CONTENT_DISPOSITION, disposition),
        ],
        bytes,
    )
        .into_response()
}
