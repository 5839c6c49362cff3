//! Where the library's pages are. A request's `Host` header is never asked, as anyone can set it.

use carrel_store::Store;

use crate::Result;

const LAST_SERVED_AT: &str = "served_at";
const DEFAULT_SITE: &str = "http://127.0.0.1:8080";

/// Without a final slash: the setting, or else where the server last listened.
pub fn site(store: &Store) -> Result<String> {
    let url = store.settings().url.clone().or(store.sql().property(LAST_SERVED_AT)?);
    Ok(url.as_deref().unwrap_or(DEFAULT_SITE).trim_end_matches('/').to_owned())
}

/// Keeps the address at which a server listens, for the links in mail.
pub fn save_served_at(store: &Store, url: &str) -> Result<()> {
    Ok(store.sql().set_property(LAST_SERVED_AT, url)?)
}
