//! Running it: backups, faults, upgrades and several nodes.

pub mod backups;
pub mod damage;
pub mod demo;
pub mod faults;
pub mod nodes;
pub mod operating;
pub mod overload;
pub mod recovery;
pub mod smtp;
pub mod statistics;
pub mod trials;
pub mod upgrading;
pub mod weekly;
