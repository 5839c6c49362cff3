//! The library's logo, and covers: uploaded, linked from a record, or from a provider.

mod sql;

use std::io::Read;

use carrel_query::Catalogue;
use carrel_record::Record;
use carrel_record::bibliographic::{description, identifiers};
use carrel_store::{RecordId, Store};
use imagesize::ImageType;

use crate::common::input::refused;
use crate::{Result, ServiceError};

const MOST_BYTES: u64 = 1 << 20;
/// A small file may unpack to more than a phone can show.
const LONGEST_SIDE: usize = 4_000;

/// What an image is of.
#[derive(Clone, Copy)]
pub enum Subject {
    /// The library.
    Logo,
    /// The record with this id.
    Cover(RecordId),
}

/// An uploaded image.
pub struct Image {
    /// As its content shows.
    pub media_type: String,
    /// The file.
    pub data: Vec<u8>,
}

impl Subject {
    /// No record has the id 0.
    fn id(self) -> u64 {
        if let Subject::Cover(id) = self { id } else { 0 }
    }
}

/// Replaces any that is there. The file's name counts for nothing.
pub fn put(catalogue: &Catalogue, subject: Subject, file: impl Read) -> Result<()> {
    check_is_there(catalogue, subject)?;
    let mut data = Vec::new();
    file.take(MOST_BYTES + 1).read_to_end(&mut data)?;
    if data.len() as u64 > MOST_BYTES {
        return refused("an image may have 1 MB at most; make it smaller");
    }
    // SVG is left out, since it can hold scripts.
    let media_type = match imagesize::image_type(&data) {
        Ok(ImageType::Png) => "image/png",
        Ok(ImageType::Jpeg) => "image/jpeg",
        Ok(ImageType::Gif) => "image/gif",
        Ok(ImageType::Webp) => "image/webp",
        _ => return refused("this is not a PNG, JPEG, GIF or WebP image"),
    };
    match imagesize::blob_size(&data).map(|size| (size.width, size.height)) {
        Ok((1..=LONGEST_SIDE, 1..=LONGEST_SIDE)) => {
            sql::put(catalogue.store(), subject.id(), media_type, &data)
        }
        Ok((width @ 1.., height @ 1..)) => {
            refused(format!("this image has {width} by {height} pixels, and a side may have 4,000 at most"))
        }
        _ => refused("this image is damaged"),
    }
}

/// It is no error if there is none.
pub fn remove(catalogue: &Catalogue, subject: Subject) -> Result<()> {
    check_is_there(catalogue, subject)?;
    sql::delete(catalogue.store(), subject.id())
}

/// A cover only if the catalogue's user may see its record.
pub fn get(catalogue: &Catalogue, subject: Subject) -> Result<Image> {
    check_is_there(catalogue, subject)?;
    sql::image(catalogue.store(), subject.id())?.ok_or_else(no_such)
}

/// Whether one has been uploaded.
pub fn has(store: &Store, subject: Subject) -> Result<bool> {
    sql::has_between(store, subject.id(), subject.id())
}

/// Gives the address of a record's cover: the uploaded one, or else one on a host that the library has named.
pub fn cover_finder(store: &Store) -> Result<impl Fn(RecordId, &Record) -> Result<Option<String>>> {
    let (has_uploads, covers) =
        (sql::has_between(store, 1, i64::MAX.cast_unsigned())?, &store.settings().covers);
    Ok(move |id: RecordId, record: &Record| {
        if has_uploads && has(store, Subject::Cover(id))? {
            return Ok(Some(format!("/covers/{id}")));
        }
        if covers.all_hosts().next().is_none() {
            return Ok(None);
        }
        let record = &*record.as_marc21();
        let provided = || {
            let isbn = record
                .values("020", "a")
                .filter(|text| identifiers::is_valid_isbn(text))
                .find_map(identifiers::isbn)?;
            Some(covers.provider.as_ref()?.replace("{isbn}", &isbn))
        };
        let linked = description::covers(record).find(|address| covers.admits(address));
        Ok(linked.or_else(provided))
    })
}

/// At a merge, the kept record takes the other's cover if it has none.
pub(crate) fn pass_on(store: &Store, from: RecordId, to: RecordId) -> Result<()> {
    match sql::image(store, from)? {
        Some(cover) if !has(store, Subject::Cover(to))? => {
            sql::put(store, to, &cover.media_type, &cover.data)
        }
        _ => Ok(()),
    }
}

fn check_is_there(catalogue: &Catalogue, subject: Subject) -> Result<()> {
    match subject {
        Subject::Cover(id) if catalogue.title(id)?.is_none() => Err(no_such()),
        _ => Ok(()),
    }
}

fn no_such() -> ServiceError {
    ServiceError::NotFound("such image or record".to_owned())
}
