//! Brings a store of any earlier format to the present one.

use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

use crate::connection::Connection;
use crate::{Result, Store, StoreError};

/// A store's format is the number of these that it has had. A released one is never edited.
const MIGRATIONS: &[&str] = &[
    include_str!("../migrations/001_records.sql"),
    include_str!("../migrations/002_standing_searches.sql"),
    include_str!("../migrations/003_cataloguing.sql"),
    include_str!("../migrations/004_protocols.sql"),
    include_str!("../migrations/005_acquisitions.sql"),
    include_str!("../migrations/006_circulation.sql"),
    include_str!("../migrations/007_search_readings.sql"),
    include_str!("../migrations/008_sources.sql"),
];

const FIRST_WITH_SOURCE_VERSIONS: usize = 8;

pub(crate) fn apply(store: &Store) -> Result<()> {
    let connection = &store.connection;
    if pending(connection)?.is_empty() {
        return Ok(());
    }
    // Another program may do the work while this one waits.
    let _turn = store.take_turn("migration")?;
    match (pending(connection)?.len(), store.folder()) {
        (0, _) => return Ok(()),
        (count, Some(folder)) if count < MIGRATIONS.len() => {
            store.back_up(&folder.join(format!("before-format-{}.backup", MIGRATIONS.len())), true)?
        }
        _ => {}
    }
    let transaction = connection.begin_write()?;
    let lacks_source_versions = MIGRATIONS.len() - pending(connection)?.len() < FIRST_WITH_SOURCE_VERSIONS;
    define_pending(connection)?;
    let mut writer = store.writer_in(transaction, 0)?;
    if lacks_source_versions {
        connection.set_property(crate::import::EARLIER_ROWS, &store.last_sequence()?.to_string())?;
        writer.derive_source_versions()?;
    }
    writer.follow_layouts()?;
    store.file_missing_headings()?;
    connection.execute(
        "INSERT INTO properties (name, value) VALUES ('identity', $1) ON CONFLICT (name) DO NOTHING",
        &[random_name().as_str().into()],
    )?;
    connection.set_property("format", &MIGRATIONS.len().to_string())?;
    writer.commit().map(drop)
}

/// Within a write transaction.
pub(crate) fn define_pending(connection: &Connection) -> Result<()> {
    pending(connection)?.iter().try_for_each(|migration| connection.define(migration))?;
    connection.postgres().map_or(Ok(()), |_| connection.define(crate::memos::TABLE))
}

pub(crate) fn applied_to(connection: &Connection) -> Result<&'static [&'static str]> {
    Ok(&MIGRATIONS[..MIGRATIONS.len() - pending(connection)?.len()])
}

pub(crate) fn random_name() -> String {
    format!("{:016x}", RandomState::new().hash_one(SystemTime::now()))
}

fn pending(connection: &Connection) -> Result<&'static [&'static str]> {
    if !connection.has_store()? {
        return Ok(MIGRATIONS);
    }
    let found =
        connection.integer("SELECT CAST(value AS BIGINT) FROM properties WHERE name = 'format'", &[])?;
    MIGRATIONS.get(found as usize..).ok_or(StoreError::TooNew { found, known: MIGRATIONS.len() as i64 })
}
