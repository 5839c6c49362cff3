//! The commands of circulation.

pub(crate) mod arguments;
pub(crate) mod course;
pub(crate) mod fine;
pub(crate) mod hold;
pub(crate) mod loan;
pub(crate) mod patron;
pub(crate) mod stocktake;
