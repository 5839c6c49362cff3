//! Cataloguing, acquisitions and circulation.

mod access;
mod acquisitions;
mod acquisitions_property;
mod acquisitions_web;
mod browser;
pub mod circulation;
mod circulation_property;
mod circulation_web;
mod desk;
mod editor;
mod forgetting;
mod global_change;
mod holdings;
mod idempotency;
mod matching;
mod search;
mod shell_editing;
