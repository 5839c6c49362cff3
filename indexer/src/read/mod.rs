//! The index as searches read it.

pub(crate) mod checked_directory;
pub(crate) mod lexicon;
pub(crate) mod segment;
pub(crate) mod segment_list;
pub(crate) mod shelves;
pub(crate) mod snapshot;
