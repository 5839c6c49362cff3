//! Checksums of what is stored. SQLite has none of its own.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::{RecordId, Result, StoreError};

/// It takes in the id, so that a record is never taken for another.
pub(crate) fn of_record(id: RecordId, unpacked: &[u8]) -> [u8; 4] {
    (xxh3_64_with_seed(unpacked, id) as u32).to_le_bytes()
}

fn of_text(text: &str) -> String {
    format!("{:08x}", xxh3_64(text.as_bytes()) as u32)
}

/// JSON, a tab and the checksum.
pub fn with_checksum(json: &str) -> String {
    format!("{json}\t{}", of_text(json))
}

/// The JSON alone. Rows last written by format 8 or earlier have no checksum.
pub fn verified(stored: &str) -> Result<&str> {
    match stored.split_once('\t') {
        Some((json, checksum)) if checksum == of_text(json) => Ok(json),
        Some(_) => Err(StoreError::Damaged("a row does not match its checksum".to_owned())),
        None => Ok(stored),
    }
}
