//! Loading and exporting.

mod citations;
mod containers;
mod damaged_input;
mod encodings;
mod exporting;
mod file_cases;
mod formats;
mod items;
mod loading;
mod marc8_oracle;
mod more_formats;
mod other_libraries_files;
mod real_catalogues;
mod sources;
mod sources_property;
mod spreadsheets;
mod undoing;
mod vocabulary;
