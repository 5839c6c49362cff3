//! Which terms and headings a record gets, by the profile.

pub(crate) mod document;
pub(crate) mod explain;
pub(crate) mod headings;
pub(crate) mod impact;
pub(crate) mod schema;
pub(crate) mod tag_table;
pub(crate) mod tokenizer;
