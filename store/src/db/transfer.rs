//! Copies a whole store between PostgreSQL and a SQLite file.

use std::path::Path;
use std::time::Duration;

use crate::db::connection::Connection;
use crate::db::migrations;
use crate::{Result, Store, StoreError};

/// The database takes a moment to notice that a program has ended.
const PAUSES_FOR_OTHERS: [Duration; 20] = [Duration::from_millis(50); 20];
/// The property that tells a restored store from the one before it.
const RESTORATION: &str = "restoration";

/// The file gets the database's own format, which before a migration is not the latest.
pub(crate) fn to_file(database: &Connection, path: &Path) -> Result<()> {
    let (file, _reading) = (Connection::open(path)?, database.begin_read()?);
    let writing = file.begin_write()?;
    migrations::applied_to(database)?.iter().try_for_each(|migration| file.define(migration))?;
    copy_tables(database, &file, &file)?;
    writing.commit()
}

/// In one transaction. `file` has the latest format. `set_aside` is called first if the database holds a store.
pub(crate) fn to_database<T>(
    file: &Connection,
    database: &Connection,
    set_aside: impl FnOnce() -> Result<T>,
) -> Result<Option<T>> {
    let transaction = database.begin_write()?;
    let mut pauses = PAUSES_FOR_OTHERS.into_iter();
    while !database.postgres().map_or(Ok(true), |postgres| postgres.shut_others_out())? {
        let in_use =
            || StoreError::Refused("Carrel is running on that database; stop every node first".to_owned());
        std::thread::sleep(pauses.next().ok_or_else(in_use)?);
    }
    let aside = database.has_store()?.then(set_aside).transpose()?;
    // Names are taken from an empty store, so that none in a backup reaches the database as SQL.
    let model = Connection::in_memory()?;
    migrations::define_pending(&model)?;
    let tables = tables_of(&model)?.join(", ");
    if aside.is_some() {
        database.define(&format!("DROP TABLE IF EXISTS {tables}, carrel_memos"))?;
    }
    migrations::define_pending(database)?;
    copy_tables(file, database, &model)?;
    database.set_property(RESTORATION, &migrations::random_name())?;
    database.define(&format!("ANALYZE {tables}"))?;
    transaction.commit().map(|()| aside)
}

impl Store {
    /// New with each restore into PostgreSQL, which cannot reach the nodes' indexes to remove them.
    pub(crate) fn restoration(&self) -> Result<Option<String>> {
        self.connection.property(RESTORATION)
    }
}

fn tables_of(file: &Connection) -> Result<Vec<String>> {
    file.all("SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'", &[], |row| {
        row.get(0)
    })
}

/// `model` is a SQLite database with the same tables.
fn copy_tables(from: &Connection, to: &Connection, model: &Connection) -> Result<()> {
    for table in tables_of(model)? {
        let columns: Vec<String> =
            model.all("SELECT name FROM pragma_table_info($1)", &[(&table).into()], |row| row.get(0))?;
        let numbers: Vec<String> = (1..=columns.len()).map(|number| format!("${number}")).collect();
        let insert = format!("INSERT INTO {table} ({}) VALUES ({})", columns.join(", "), numbers.join(", "));
        from.scan(&format!("SELECT {} FROM {table}", columns.join(", ")), &[], |row| {
            to.insert(
                &insert,
                &(0..columns.len()).map(|column| row.value(column)).collect::<Result<Vec<_>>>()?,
            )
        })?;
    }
    Ok(())
}
