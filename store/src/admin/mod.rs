//! Checking, backing up, restoring and repairing a store.

pub(crate) mod audit;
pub(crate) mod backup;
pub(crate) mod data_folder;
pub(crate) mod erasure;
mod look;
pub(crate) mod repair;
pub(crate) mod restore;
pub(crate) mod settings;
