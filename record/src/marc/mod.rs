//! The record itself: its layout in memory, its tags and its fields.

pub(crate) mod builder;
pub(crate) mod leader;
pub(crate) mod packed;
pub(crate) mod record;
pub(crate) mod repairs;
pub mod selector;
pub(crate) mod tag;
pub(crate) mod unimarc;
