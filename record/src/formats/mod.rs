//! The file formats in which records come and go.

pub(crate) mod brief;
pub mod cells;
pub mod dublin_core;
pub mod marc8;
pub(crate) mod mnemonics;
pub mod read;
pub mod write;
