//! The library's settings: `carrel.toml` in the data folder.

use std::io;
use std::path::Path;

use carrel_record::Tag;
use carrel_record::copies::CopyFields;
use serde::Deserialize;

use crate::{Result, StoreError};

const SETTINGS_FILE: &str = "carrel.toml";

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// What the pages call the library.
    pub name: Option<String>,
    /// The fields in which this library's records keep their copies.
    pub copies: Vec<CopyFields>,
}

impl Settings {
    /// Without the file, every setting has its default.
    pub(crate) fn read(folder: &Path) -> Result<Settings> {
        let path = folder.join(SETTINGS_FILE);
        let wrong = |cause: String| StoreError::Settings { path: path.clone(), cause };
        let text = match std::fs::read_to_string(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Settings::default()),
            text => text.map_err(|error| wrong(error.to_string()))?,
        };
        let settings: Settings =
            toml::from_str(&text).map_err(|error| wrong(error.to_string().trim_end().to_owned()))?;
        match settings.copies.iter().find(|fields| Tag::new(fields.tag.as_bytes()).is_none()) {
            Some(fields) => Err(wrong(format!(
                "the tag \"{}\" under [[copies]] does not have three characters",
                fields.tag
            ))),
            None => Ok(settings),
        }
    }
}
