//! The settings that administrators have saved in the store. `carrel.toml` is laid over them.

use toml::Table;
pub use toml::Value as SettingValue;
use toml::Value;

use super::Settings;

/// Both may add to these lists. An entry of the file replaces a saved one of its name.
const NAMED_LISTS: [&str; 3] = ["targets", "harvests", "sources"];
/// They come from one place together, so that a password never goes to a host that the other has named.
const MAIL_SERVER: [&str; 5] = ["host", "port", "tls", "username", "password"];

/// Settings as they were written, without defaults. A path is keys joined by full stops, as in `mail.host`.
#[derive(Clone, Debug, Default)]
pub struct SettingsTable(Table);

/// Where the settings in force come from.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    /// What `carrel.toml` sets.
    pub file: SettingsTable,
    /// What the store holds.
    pub saved: SettingsTable,
    /// Why some of the saved settings are not in force, if any are not.
    pub fault: Option<String>,
}

impl SettingsTable {
    /// Reads TOML. The cause of a refusal quotes none of it, as it may hold passwords.
    pub fn parse(text: &str) -> Result<SettingsTable, String> {
        text.parse().map(SettingsTable).map_err(|error: toml::de::Error| error.message().to_owned())
    }

    /// The value at this path.
    pub fn get(&self, path: &str) -> Option<&Value> {
        let mut keys = path.split('.');
        let first = self.0.get(keys.next()?)?;
        keys.try_fold(first, |value, key| value.get(key))
    }

    /// `None` takes the value out.
    pub fn set(&mut self, path: &str, value: Option<Value>) {
        let Some((key, rest)) = path.split_once('.') else {
            match value {
                Some(value) => self.0.insert(path.to_owned(), value),
                None => self.0.remove(path),
            };
            return;
        };
        let mut inner = SettingsTable::of(self.0.get(key));
        inner.set(rest, value);
        self.set(key, (!inner.0.is_empty()).then(|| inner.into()));
    }

    /// The tables of the list at this path.
    pub fn entries(&self, path: &str) -> Vec<SettingsTable> {
        self.get(path)
            .and_then(Value::as_array)
            .into_iter()
            .flatten()
            .map(Some)
            .map(SettingsTable::of)
            .collect()
    }

    fn of(value: Option<&Value>) -> SettingsTable {
        SettingsTable(value.and_then(Value::as_table).cloned().unwrap_or_default())
    }

    /// Whether this table, as the file, leaves the saved value at this path without effect.
    pub fn locks(&self, path: &str) -> bool {
        let has_server = ["mail.host", "mail.password"].iter().any(|own| self.get(own).is_some());
        self.get(path).is_some()
            || (has_server && path.strip_prefix("mail.").is_some_and(|key| MAIL_SERVER.contains(&key)))
    }
}

impl From<SettingsTable> for Value {
    fn from(table: SettingsTable) -> Value {
        Value::Table(table.0)
    }
}

impl std::fmt::Display for SettingsTable {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

fn lay_over(file: &Table, saved: &mut Table) {
    let name = |entry: &Value| entry.get("name").and_then(Value::as_str).unwrap_or_default().to_lowercase();
    for (key, value) in file {
        // Codes of locations are the same in any case.
        saved.retain(|own, _| own == key || own.to_lowercase() != key.to_lowercase());
        match (value, saved.get_mut(key)) {
            (Value::Table(file), Some(Value::Table(saved))) => lay_over(file, saved),
            (Value::Array(file), Some(Value::Array(saved))) if NAMED_LISTS.contains(&key.as_str()) => {
                saved.retain(|own| file.iter().all(|other| name(other) != name(own)));
                saved.splice(0..0, file.iter().cloned());
            }
            // Among rules for the same loans the later holds.
            (Value::Array(file), Some(Value::Array(saved))) if key == "rules" => {
                saved.extend(file.iter().cloned())
            }
            _ => drop(saved.insert(key.clone(), value.clone())),
        }
    }
}

impl Settings {
    /// What would be in force with these saved settings and the same file, or why they cannot be.
    pub fn with_saved(&self, saved: SettingsTable) -> Result<Settings, String> {
        let (file, mut all) = (self.origins.file.clone(), saved.clone());
        MAIL_SERVER
            .map(|key| format!("mail.{key}"))
            .iter()
            .filter(|path| file.locks(path))
            .for_each(|path| all.set(path, None));
        lay_over(&file.0, &mut all.0);
        // The profile is the file's alone, and has been read.
        ["index", "line"].into_iter().for_each(|path| all.set(path, None));
        let settings: Settings =
            toml::from_str(&all.to_string()).map_err(|error| error.message().to_owned())?;
        let settings =
            Settings { profile: self.profile, origins: Origins { file, saved, fault: None }, ..settings };
        settings.fault().map_or(Ok(settings), Err)
    }

    /// A saved table that cannot be used is left out, since only a running Carrel can correct it. The others hold.
    pub(super) fn of(file: &str, saved: &str) -> Result<Settings, String> {
        let mut settings = Settings::parse(file)?;
        settings.origins.file = SettingsTable::parse(file)?;
        let (saved, mut fault) = SettingsTable::parse(saved)
            .map_or_else(|cause| (Default::default(), Some(cause)), |saved| (saved, None));
        for (key, value) in &saved.0 {
            let mut usable = settings.origins.saved.clone();
            usable.0.insert(key.clone(), value.clone());
            match settings.with_saved(usable) {
                Ok(more) => settings = more,
                Err(cause) => fault = Some(cause),
            }
        }
        (settings.origins.saved, settings.origins.fault) = (saved, fault);
        Ok(settings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_file_wins_key_by_key_and_lists_are_joined() {
        let file = "name = 'File'\n[locations]\nMAIN = 'Main'\n[circulation]\nclosed = [2027-04-02]\n[[circulation.rules]]\ndays = 7\n\
                    [[targets]]\nname = 'A'\nurl = 'z3950://file/a'";
        let saved = "name = 'Saved'\n[locations]\nmain = 'Old'\nEast = ''\n[circulation]\nhold_limit = 3\n[[circulation.rules]]\ndays = 9\n\
                     [[targets]]\nname = 'a'\nurl = 'z3950://saved/a'\n[[targets]]\nname = 'B'\nurl = 'z3950://saved/b'";
        let all = Settings::of(file, saved).unwrap();
        assert_eq!(
            (all.library_name(), all.circulation.hold_limit, all.circulation.closed.len()),
            ("File", 3, 1)
        );
        assert_eq!(all.locations.codes().collect::<Vec<_>>(), ["East", "MAIN"]);
        assert_eq!(
            all.circulation.rules.iter().map(|rule| rule.days).collect::<Vec<_>>(),
            [Some(9), Some(7)]
        );
        assert_eq!(
            all.targets.iter().map(|own| &*own.url).collect::<Vec<_>>(),
            ["z3950://file/a", "z3950://saved/b"]
        );
    }

    #[test]
    fn a_saved_password_never_goes_to_the_files_host() {
        let saved = "[mail]\nhost = 'saved'\nfrom = 'a@example.org'\nusername = 'u'\npassword = 'p'";
        let mail = Settings::of("[mail]\nhost = 'file'\nfrom = 'b@example.org'", saved).unwrap().mail;
        assert_eq!((mail.host.as_deref(), mail.password), (Some("file"), None));
    }

    #[test]
    fn a_saved_table_that_cannot_be_used_leaves_the_rest_in_force() {
        let all =
            Settings::of("name = 'File'", "[circulation]\ntime_zone = 'Mars/Olympus'\n[backup]\nkeep = 30")
                .unwrap();
        assert_eq!(all.backup.keep, 30);
        assert!(all.library_name() == "File" && all.origins.fault.unwrap().contains("no time zone"));
    }
}
