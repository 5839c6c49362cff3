//! A title's items: whose each barcode is, and where each item is now.

pub(crate) mod barcodes;
pub(crate) mod entered;
pub(crate) mod holdings;
pub(crate) mod statuses;
