//! Brings a store of any earlier format to the present one.

use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

use carrel_record::Record;

use crate::admin::backup;
use crate::db::checksum;
use crate::db::connection::Connection;
use crate::{Result, Store, StoreError, Value, params};

/// A store's format is the number of these that it has had. A released one is never edited.
const MIGRATIONS: &[&str] = &[
    include_str!("../../migrations/001_records.sql"),
    include_str!("../../migrations/002_standing_searches.sql"),
    include_str!("../../migrations/003_cataloguing.sql"),
    include_str!("../../migrations/004_protocols.sql"),
    include_str!("../../migrations/005_acquisitions.sql"),
    include_str!("../../migrations/006_circulation.sql"),
    include_str!("../../migrations/007_search_readings.sql"),
    include_str!("../../migrations/008_sources.sql"),
    include_str!("../../migrations/009_checksums.sql"),
    include_str!("../../migrations/010_patrons_pages.sql"),
    include_str!("../../migrations/011_running_alone.sql"),
];

const FIRST_WITH_SOURCE_VERSIONS: usize = 8;
const FIRST_WITH_CHECKSUMS: usize = 9;
const FIRST_WITH_SEE_ALSO: usize = 10;
const ROWS_AT_A_TIME: u64 = 2_000;

pub(crate) fn apply(store: &Store) -> Result<()> {
    let connection = &store.connection;
    if pending(connection)?.is_empty() {
        return Ok(());
    }
    // Another program may do the work while this one waits.
    let _lock = store.lock("migration")?;
    match (pending(connection)?.len(), store.folder()) {
        (0, _) => return Ok(()),
        (count, Some(folder)) if count < MIGRATIONS.len() => backup::write_unaudited(
            connection,
            folder,
            &folder.join(format!("before-format-{}.backup", MIGRATIONS.len())),
        )?,
        _ => {}
    }
    let transaction = connection.begin_write()?;
    let format = applied_to(connection)?.len();
    define_pending(connection)?;
    if format < FIRST_WITH_CHECKSUMS {
        add_checksums(store)?;
    }
    let mut writer = store.writer_in(transaction, 0)?;
    if format < FIRST_WITH_SOURCE_VERSIONS {
        connection.set_property(crate::records::import::EARLIER_ROWS, &store.last_sequence()?.to_string())?;
        writer.derive_source_versions()?;
    }
    writer.follow_layouts()?;
    if format < FIRST_WITH_SEE_ALSO {
        store.file_all_headings()?;
    }
    connection.execute(
        "INSERT INTO properties (name, value) VALUES ('identity', $1) ON CONFLICT (name) DO NOTHING",
        &[random_name().as_str().into()],
    )?;
    connection.set_property("format", &MIGRATIONS.len().to_string())?;
    writer.commit()?;
    if (1..FIRST_WITH_CHECKSUMS).contains(&format) && !store.is_shared() {
        // Those formats left deleted loans in free pages. Without room for this, the store is sound all the same.
        let _ = connection.define("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
    }
    Ok(())
}

/// A record that is damaged already gets none, and so stays damaged.
fn add_checksums(store: &Store) -> Result<()> {
    let connection = &store.connection;
    for (table, key, id, fingerprint) in [
        ("records", "id", "id", "fingerprint"),
        ("earlier_versions", "sequence", "record_id", "CAST(NULL AS BIGINT)"),
        ("source_versions", "id", "record_id", "fingerprint"),
    ] {
        let select = format!(
            "SELECT {key}, {id}, dictionary, data, {fingerprint} FROM {table} WHERE {key} > $1 AND data IS NOT NULL
             ORDER BY {key} LIMIT {ROWS_AT_A_TIME}"
        );
        let update = format!("UPDATE {table} SET data = $1 WHERE {key} = $2");
        let mut after = 0;
        loop {
            let rows = connection.all(&select, params![after], |row| {
                let (id, frame, fingerprint) = (row.count(1)?, row.bytes(3)?, row.get::<Option<u64>>(4)?);
                let is_sound = |unpacked: &&[u8]| {
                    Record::from_stored(unpacked)
                        .is_some_and(|record| fingerprint.is_none_or(|own| own == record.fingerprint()))
                };
                let mut codec = store.codec.borrow_mut();
                let unpacked = crate::skip_damaged(codec.unpack(connection, row.integer(2)?, id, frame))?
                    .filter(is_sound);
                Ok((
                    row.count(0)?,
                    unpacked.map(|unpacked| [frame, &checksum::of_record(id, unpacked)].concat()),
                ))
            })?;
            let Some(&(last, _)) = rows.last() else { break };
            for (key, data) in rows.iter().filter_map(|(key, data)| Some((*key, data.as_ref()?))) {
                connection.execute(&update, params![Value::Bytes(data), key])?;
            }
            after = last;
        }
    }
    Ok(())
}

/// Within a write transaction.
pub(crate) fn define_pending(connection: &Connection) -> Result<()> {
    pending(connection)?.iter().try_for_each(|migration| connection.define(migration))?;
    connection.postgres().map_or(Ok(()), |_| connection.define(crate::db::session_cache::TABLE))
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
    if found < 1 {
        return Err(StoreError::Damaged("it does not say which format it has".to_owned()));
    }
    MIGRATIONS.get(found as usize..).ok_or(StoreError::TooNew { found, known: MIGRATIONS.len() as i64 })
}
