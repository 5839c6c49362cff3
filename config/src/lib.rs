//! What a library has chosen: its settings, and the profile of its indexes.

pub mod profile;
mod record_file;
pub mod settings;

pub use profile::{IndexField, Profile};
pub use record_file::{RecordFile, UnknownFile};
pub use settings::{Settings, SettingsError};
