//! Text, folded for the index or cleaned for people.

pub mod display;
pub mod fold;
pub mod names;
pub mod stem;
pub(crate) mod symbol;
