//! From a reader's request to the shelf.

pub mod budgets;
mod claiming;
pub mod intake;
pub mod invoices;
pub mod letters;
pub mod rates;
pub mod register;
mod request;
pub(crate) mod requesters;
mod sql;
mod stage;
mod steps;
pub mod vendors;

pub use claiming::{Claimed, claim_due};
pub use request::{Entry, Item, Kind, Order, Progress, Request};
pub use stage::{Action, Answer, Stage};
pub use steps::undo::last_step;
pub use steps::{Step, take_step};
