//! Searching, from the command line and the web.

mod alerts;
mod boolean_property;
pub mod browser;
mod cases;
mod crawlers;
mod facets;
mod following;
mod indexes;
mod languages;
mod library;
mod lists;
mod look;
mod patrons_browser;
mod privacy;
mod profile;
mod related;
mod report;
mod result_pages;
mod search_box;
mod search_pages;
mod session;
mod standing;
mod standing_property;
mod subjects;
mod terminal;
mod web_api;
mod web_pages;
