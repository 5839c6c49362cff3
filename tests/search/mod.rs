//! Searching, from the command line and the web.

mod alerts;
mod boolean_property;
pub mod browser;
mod cases;
mod crawlers;
mod facets;
mod indexes;
mod library;
mod privacy;
mod profile;
mod related;
mod search_box;
mod search_pages;
mod session;
mod standing;
mod standing_property;
mod terminal;
mod web_api;
mod web_pages;
