//! The index as searches read it.

pub(crate) mod checked_directory;
pub(crate) mod filing;
pub(crate) mod lexicon;
pub(crate) mod rows;
pub(crate) mod segment_headings;
pub(crate) mod shelves;
pub(crate) mod snapshot;
pub(crate) mod word_filter;
