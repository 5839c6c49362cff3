//! What all the services use.

pub(crate) mod clock;
pub(crate) mod error;
pub(crate) mod idempotency;
pub(crate) mod input;
pub mod links;
pub(crate) mod sheet;
pub(crate) mod unit_of_work;
