//! End-to-end tests of the built program. The ignored ones need outside programs or outside data.

mod boolean_property;
mod cases;
mod damaged_input;
mod demo;
mod indexes;
mod loading;
mod marc8_oracle;
mod real_catalogues;
mod recovery;
mod session;
mod support;
mod terminal;
