//! Z39.50, SRU and OAI-PMH, served and asked.

pub mod harvesting;
pub mod oai;
pub mod remote_targets;
pub mod sru;
pub mod z3950;
