//! Cataloguing, acquisitions and circulation.

pub mod access;
pub mod acquisitions;
pub mod acquisitions_property;
pub mod acquisitions_web;
pub mod browser;
pub mod circulation;
pub mod circulation_property;
pub mod circulation_web;
pub mod desk;
pub mod forgetting;
pub mod holdings;
pub mod idempotency;
pub mod matching;
pub mod shell_editing;
