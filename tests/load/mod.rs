//! Loading and exporting.

pub mod citations;
pub mod containers;
pub mod damaged_input;
pub mod encodings;
pub mod exporting;
pub mod file_cases;
pub mod formats;
pub mod items;
pub mod loading;
pub mod marc8_oracle;
pub mod more_formats;
pub mod other_libraries_files;
pub mod real_catalogues;
pub mod sources;
pub mod sources_property;
pub mod spreadsheets;
pub mod undoing;
pub mod vocabulary;
