//! End-to-end tests of the built program. The ignored ones need outside programs or outside data.

mod boolean_property;
mod cases;
mod citations;
mod containers;
mod copies;
mod damaged_input;
mod demo;
mod encodings;
mod exporting;
mod formats;
mod indexes;
mod loading;
mod marc8_oracle;
mod other_libraries_files;
mod real_catalogues;
mod recovery;
mod session;
mod spreadsheets;
mod statistics;
mod support;
mod terminal;
mod undoing;
mod vocabulary;
