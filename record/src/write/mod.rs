//! Writes records in the formats that other systems read.

mod iso2709;

pub(crate) use iso2709::leader;
pub use iso2709::{TooLong, iso2709};
