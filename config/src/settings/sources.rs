//! What the library says of each source of records.

use std::path::PathBuf;

use carrel_record::systems::{ItemFields, Layout, System, TagCondition};
use serde::Deserialize;

use super::Settings;
use crate::RecordFile;

/// One `[[sources]]`.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Written")]
pub struct Source {
    /// Empty for records loaded without one.
    pub name: String,
    system: System,
    /// Whether an equal 001 alone makes two records one.
    pub trust_numbers: bool,
    /// The folder of the inbox in which its files arrive. The next two are for those files.
    pub inbox: Option<PathBuf>,
    /// The file that its records go to.
    pub into: RecordFile,
    /// Whether each input holds all of the source's records.
    pub complete: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    name: String,
    system: Option<String>,
    number: Option<TagCondition>,
    hidden: Vec<TagCondition>,
    copies: Vec<ItemFields>,
    trust_numbers: bool,
    inbox: Option<PathBuf>,
    into: Option<String>,
    complete: bool,
}

impl TryFrom<Written> for Source {
    type Error = String;

    fn try_from(written: Written) -> Result<Source, String> {
        let Written { name, system, number, hidden, mut copies, trust_numbers, inbox, into, complete } =
            written;
        if copies.iter().any(|fields| fields.tag.0.is_empty()) {
            return Err("each [[sources.copies]] needs a tag".to_owned());
        }
        if inbox.is_none() && (complete || into.is_some()) {
            return Err(
                "complete and into are for a source's files in the inbox; name its folder with inbox"
                    .to_owned(),
            );
        }
        let mut known = system.map(|name| System::named(&name).cloned()).transpose()?.unwrap_or_default();
        known.items.retain(|built_in| copies.iter().all(|own| own.tag.0 != built_in.tag.0));
        copies.append(&mut known.items);
        let hidden = if hidden.is_empty() { known.hidden } else { hidden };
        let system = System { number: number.or(known.number), hidden, items: copies, ..known };
        let into =
            RecordFile::searched(into.as_deref().unwrap_or("catalog")).map_err(|error| error.to_string())?;
        Ok(Source { name, system, trust_numbers, inbox, into, complete })
    }
}

impl Settings {
    /// What the settings say of the source with this name.
    pub fn source(&self, name: &str) -> Option<&Source> {
        self.sources.iter().find(|source| source.name == name)
    }

    /// How this source's records give their numbers and items.
    pub fn layout(&self, source: &str) -> Layout<'_> {
        Layout {
            items: &self.copies,
            described: self.source(source).map(|source| &source.system),
            published: &self.profile.published,
        }
    }

    /// It changes with anything that changes how items and numbers are read.
    pub fn layout_version(&self) -> String {
        let sources: Vec<_> = self.sources.iter().map(|source| (&source.name, &source.system)).collect();
        let own =
            carrel_record::edit::identity::key_of_control_number(&format!("{:?} {sources:?}", self.copies));
        format!("{:016x}", own ^ carrel_record::systems::table_version())
    }
}
