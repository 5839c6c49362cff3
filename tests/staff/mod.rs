//! Cataloguing, acquisitions and circulation.

mod access;
mod acquisitions;
mod acquisitions_money;
mod acquisitions_property;
mod acquisitions_steps;
mod acquisitions_web;
mod administration;
mod browser;
pub mod circulation;
mod circulation_desk;
mod circulation_property;
mod circulation_web;
mod desk;
mod editor;
mod first_run;
mod forgetting;
mod global_change;
mod holdings;
mod idempotency;
mod matching;
mod search;
mod shell_editing;
mod stocktaking;
