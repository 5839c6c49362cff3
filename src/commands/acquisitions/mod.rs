//! The commands of acquisitions.

mod arguments;
pub(crate) mod invoice;
pub(crate) mod letter;
pub(crate) mod money;
pub(crate) mod request;
pub(crate) mod vendor;
