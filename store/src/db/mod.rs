//! How SQLite and PostgreSQL are spoken to.

pub(crate) mod checksum;
pub(crate) mod codec;
pub(crate) mod connection;
pub(crate) mod migrations;
pub(crate) mod session_cache;
pub(crate) mod sharing;
pub mod supervision;
pub(crate) mod transfer;
pub(crate) mod values;
