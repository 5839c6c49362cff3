//! Searching, from the command line and the web.

pub mod alerts;
pub mod boolean_property;
pub mod browser;
pub mod cases;
pub mod indexes;
pub mod privacy;
pub mod profile;
pub mod search_box;
pub mod search_pages;
pub mod session;
pub mod standing;
pub mod standing_property;
pub mod terminal;
pub mod web_api;
pub mod web_pages;
