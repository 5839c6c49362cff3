//! The commands of circulation.

pub mod arguments;
pub mod course;
pub mod fine;
pub mod hold;
pub mod loan;
pub mod patron;
