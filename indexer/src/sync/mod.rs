//! Keeps the index level with the store's change log.

pub(crate) mod check;
pub(crate) mod folder;
pub(crate) mod follower;
pub(crate) mod overlay;
pub(crate) mod periodic_task;
pub(crate) mod refresher;
pub(crate) mod search_index;
