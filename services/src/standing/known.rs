//! The records that a search will not report: those it matched when it was saved, and has reported since.

use carrel_store::{RecordId, Store};

use super::sql;
use crate::Result;

/// A run reads and writes only the blocks of the ids that it matched.
const BLOCK_BITS: u32 = 16;

/// Takes sorted ids, and returns those that were not known before.
pub(super) fn add(store: &Store, search: u64, ids: &[RecordId]) -> Result<Vec<RecordId>> {
    let mut unknown = Vec::new();
    for alike in ids.chunk_by(|one, next| one >> BLOCK_BITS == next >> BLOCK_BITS) {
        let (block, before) = (alike[0] >> BLOCK_BITS, unknown.len());
        let known = sql::known_ids(store, search, block)?;
        let mut known = known.unwrap_or_default();
        unknown.extend(alike.iter().filter(|id| known.binary_search(id).is_err()));
        if unknown.len() > before {
            known.extend_from_slice(&unknown[before..]);
            known.sort();
            sql::put_known_ids(store, search, block, &known)?;
        }
    }
    Ok(unknown)
}

/// Delta-encoded varints of sorted ids.
pub(super) fn packed(ids: &[RecordId]) -> Vec<u8> {
    let (mut bytes, mut last) = (Vec::with_capacity(ids.len() + 8), 0);
    for &id in ids {
        let mut rest = id - std::mem::replace(&mut last, id);
        while rest >= 0x80 {
            bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        bytes.push(rest as u8);
    }
    bytes
}

pub(super) fn unpacked(bytes: &[u8]) -> Vec<RecordId> {
    let mut last: RecordId = 0;
    let id = |groups: &[u8]| {
        last = last.wrapping_add(groups.iter().rfold(0, |gap, group| gap << 7 | u64::from(group & 0x7F)));
        last
    };
    bytes.split_inclusive(|&byte| byte < 0x80).map(id).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_was_not_known_comes_back_whatever_its_block() {
        let store = Store::open("no such folder".as_ref()).unwrap();
        let first = [1, 127, 128, 65_535, 65_536, 1 << 40];
        assert_eq!(add(&store, 1, &first).unwrap(), first);
        assert_eq!(add(&store, 1, &[1, 2, 65_536, 70_000, 1 << 40]).unwrap(), [2, 70_000]);
        assert_eq!(add(&store, 1, &[2, 128, 70_000]).unwrap(), [0; 0]);
        assert_eq!(add(&store, 2, &[2]).unwrap(), [2]);
    }
}
