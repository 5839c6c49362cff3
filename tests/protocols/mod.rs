//! Z39.50, SRU and OAI-PMH, served and asked.

mod harvesting;
mod oai;
mod remote_targets;
mod sru;
mod z3950;
