//! Running it: backups, faults, upgrades and several nodes.

mod backups;
mod damage;
mod demo;
pub mod faults;
mod manual;
mod nodes;
mod operating;
mod overload;
mod packages;
mod recovery;
mod smtp;
mod statistics;
mod trials;
mod upgrading;
mod weekly;
