//! The settings that are saved in the store, and so are the same on every node and part of every backup.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use carrel_config::Settings;
use carrel_config::settings::SettingsTable;

use crate::{Connection, Result, Store, StoreError};

/// Its value is TOML.
const PROPERTY: &str = "saved_settings";

pub(crate) fn read(connection: &Connection, folder: &Path) -> Result<Arc<Settings>> {
    let asked_at = Instant::now();
    let saved = if connection.has_store()? { connection.property(PROPERTY)? } else { None };
    Ok(Settings::read_with(folder, saved.unwrap_or_default(), asked_at)?)
}

impl Store {
    /// Takes in what has been saved since, by any node. Connections of this program are outdated from then on.
    pub fn latest_settings(&self) -> Result<Arc<Settings>> {
        let (Some(folder), asked_at) = (self.folder(), Instant::now()) else {
            return Ok(Arc::clone(&self.settings));
        };
        Ok(Settings::read_with(folder, self.connection.property(PROPERTY)?.unwrap_or_default(), asked_at)?)
    }

    /// Saves what `change` makes of the saved settings, unless that could not be used with `carrel.toml`.
    /// [`Store::latest_settings`] puts it in force.
    pub fn save_settings<E: From<StoreError>>(
        &self,
        change: impl FnOnce(&mut SettingsTable) -> Result<(), E>,
    ) -> Result<(), E> {
        let transaction = self.connection.begin_or_join_write()?;
        let mut saved = SettingsTable::parse(&self.connection.property(PROPERTY)?.unwrap_or_default())
            .unwrap_or_default();
        change(&mut saved)?;
        let text = saved.to_string();
        self.settings.with_saved(saved).map_err(StoreError::Refused)?;
        self.connection.set_property(PROPERTY, &text)?;
        // A replaced password must not linger in the file.
        self.erase_later(&["properties"])?;
        Ok(transaction.commit()?)
    }
}
