//! The commands of acquisitions.

mod arguments;
pub mod invoice;
pub mod letter;
pub mod money;
pub mod request;
pub mod vendor;
