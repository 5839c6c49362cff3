//! End-to-end tests of the built program. The ignored ones need outside programs or outside data.

mod load;
mod operations;
mod protocols;
mod search;
mod staff;
mod support;
