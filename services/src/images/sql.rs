//! The SQL of uploaded images.

use carrel_store::{Store, Value, params};

use super::Image;
use crate::Result;

pub(super) fn put(store: &Store, id: u64, media_type: &str, data: &[u8]) -> Result<()> {
    let sql = "INSERT INTO images (id, media_type, data) VALUES ($1, $2, $3)
               ON CONFLICT (id) DO UPDATE SET media_type = $2, data = $3";
    Ok(store.sql().execute(sql, params![id, media_type, Value::Bytes(data)]).map(drop)?)
}

pub(super) fn delete(store: &Store, id: u64) -> Result<()> {
    Ok(store.sql().execute("DELETE FROM images WHERE id = $1", params![id]).map(drop)?)
}

pub(super) fn image(store: &Store, id: u64) -> Result<Option<Image>> {
    let sql = "SELECT media_type, data FROM images WHERE id = $1";
    Ok(store
        .sql()
        .first(sql, params![id], |row| Ok(Image { media_type: row.get(0)?, data: row.bytes(1)?.to_vec() }))?)
}

pub(super) fn has_between(store: &Store, first: u64, last: u64) -> Result<bool> {
    Ok(store
        .sql()
        .integer("SELECT 1 FROM images WHERE id BETWEEN $1 AND $2 LIMIT 1", params![first, last])?
        > 0)
}
