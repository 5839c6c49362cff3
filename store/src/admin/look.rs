//! Carries the library's style sheet and translations in a backup.

use std::path::Path;
use std::{fs, io};

use carrel_config::settings::{LOOK_FOLDER, is_look_file, look_files};

use crate::admin::backup::at;
use crate::db::connection::Connection;
use crate::{Result, params};

/// Only a backup has this table.
const TABLE: &str = "CREATE TABLE IF NOT EXISTS look_files (name TEXT NOT NULL, data BYTEA NOT NULL)";

/// `copy` is the database that goes into the backup.
pub(super) fn pack(folder: &Path, copy: &Path) -> Result<()> {
    for (name, data) in look_files(folder).map_err(at(folder))? {
        let copy = Connection::open(copy)?;
        copy.define(TABLE)?;
        copy.execute("INSERT INTO look_files (name, data) VALUES ($1, $2)", params![&name, &data])?;
    }
    Ok(())
}

pub(super) fn unpack(backup: &Connection, folder: &Path) -> Result<()> {
    backup.define(TABLE)?;
    let files = backup.all("SELECT name, data FROM look_files", &[], |row| {
        Ok((row.get::<String>(0)?, row.bytes(1)?.to_vec()))
    })?;
    let place = folder.join(LOOK_FOLDER);
    for (name, data) in files.into_iter().filter(|(name, _)| is_look_file(name)) {
        let write = || -> io::Result<()> {
            fs::create_dir_all(&place)?;
            let mut file = fs::File::create(place.join(name))?;
            io::Write::write_all(&mut file, &data).and_then(|()| file.sync_all())
        };
        write().map_err(at(folder))?;
    }
    backup.define("DROP TABLE look_files")
}
