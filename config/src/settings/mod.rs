//! The library's settings: `carrel.toml` in the data folder, over those that are saved in the store.

mod acquisitions;
mod circulation;
mod file;
mod look;
mod protocols;
mod saved;
mod sources;

use std::collections::BTreeMap;
use std::path::PathBuf;

use carrel_record::systems::ItemFields;
use serde::Deserialize;

use crate::profile::{IndexTable, LineTable, Mistake, Profile};
pub use acquisitions::Acquisitions;
pub use circulation::{Cents, Circulation, Rule};
pub use file::SettingsError;
pub use look::{CodeNames, Colour, Covers, LOOK_FOLDER, Link, Look, STYLE_SHEET, is_look_file, look_files};
pub use protocols::{Charset, Harvest, Indexes, Oai, Target, Z3950, is_web};
pub use saved::{Origins, SettingValue, SettingsTable};
pub use sources::Source;

/// Its name in the data folder.
pub const SETTINGS_FILE: &str = "carrel.toml";
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// All that is set, with the defaults of the rest.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// What the pages call the library.
    pub name: Option<String>,
    /// Where people reach the pages. Links in mail start with it.
    pub url: Option<String>,
    /// Whether the last address in `X-Forwarded-For` is to be believed.
    pub behind_proxy: bool,
    /// Of one client. With 0 there is no limit.
    pub requests_per_minute: Option<u32>,
    /// How long a patron's request may take.
    pub search_seconds: Option<std::num::NonZero<u16>>,
    /// The fields in which this library's records keep their items.
    pub copies: Vec<ItemFields>,
    /// Each `[[sources]]`.
    pub sources: Vec<Source>,
    /// Colours, links and the notice.
    pub look: Look,
    /// Where covers come from.
    pub covers: Covers,
    /// Names for the codes of locations.
    pub locations: CodeNames,
    /// Names for the codes of item types.
    pub item_types: CodeNames,
    /// The search box.
    pub search: Search,
    /// How mail is sent.
    pub mail: Mail,
    /// The matcher's thresholds and weights.
    pub matching: Matching,
    /// Standing searches.
    pub standing: Standing,
    /// The weekly routine.
    pub weekly: Weekly,
    /// Dated backups.
    pub backup: Backup,
    /// Orders and claims.
    pub acquisitions: Acquisitions,
    /// The lending policy.
    pub circulation: Circulation,
    /// The Z39.50 server.
    pub z3950: Z3950,
    /// The OAI-PMH repository.
    pub oai: Oai,
    /// Asked for copy, in this order.
    pub targets: Vec<Target>,
    /// The repositories that are harvested.
    pub harvests: Vec<Harvest>,
    /// The built-in profile, with the library's `[[index]]` and `[[line]]` tables applied.
    #[serde(skip)]
    pub profile: &'static Profile,
    /// What was written where.
    #[serde(skip)]
    pub origins: Origins,
    index: Vec<IndexTable>,
    line: Vec<LineTable>,
}

/// The table `[search]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Search {
    /// Each group is words or phrases that stand for each other in the search box.
    pub synonyms: Vec<Vec<String>>,
    /// Whether what patrons search for is counted.
    pub report: bool,
}

/// The table `[mail]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mail {
    /// Without one, messages are written as files.
    pub host: Option<String>,
    /// Without one, the usual port for `tls`.
    pub port: Option<u16>,
    /// How the connection is encrypted.
    pub tls: Tls,
    /// For a server that asks for a sign-in.
    pub username: Option<String>,
    /// Goes with `username`.
    pub password: Option<String>,
    /// The sender's address.
    pub from: Option<String>,
    /// The name with which Carrel greets the server. Some servers insist on a domain name.
    pub hello_name: Option<String>,
}

/// How a connection to the mail server is encrypted.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Tls {
    /// Upgraded by STARTTLS, which must succeed.
    #[default]
    StartTls,
    /// From the first byte.
    Tls,
    /// Not at all.
    None,
}

/// The table `[standing]`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Standing {
    /// How long an until-found search waits.
    pub holding_days: u16,
    /// From one network address.
    pub sign_ups_per_hour: u16,
}

/// The table `[weekly]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Weekly {
    /// When a server runs the routine.
    pub schedule: Schedule,
    /// From the data folder, unless it is absolute.
    pub inbox: Option<PathBuf>,
    /// Without it, `copy` is never purged.
    pub retention_days: Option<u16>,
}

/// The table `[backup]`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Backup {
    /// When a server makes one.
    pub schedule: Schedule,
    /// From the data folder, unless it is absolute.
    pub folder: PathBuf,
    /// How many of the latest stay.
    pub keep: u16,
}

/// When a server does recurring work, in local time.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(try_from = "String")]
pub enum Schedule {
    /// Never.
    Off,
    /// The weekday counts from 0 for Monday; without one, every day.
    At {
        /// From 0 for Monday.
        weekday: Option<i8>,
        /// From 0 to 23.
        hour: i8,
        /// From 0 to 59.
        minute: i8,
    },
}

/// The table `[matching]`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Matching {
    /// The lowest score for each verdict.
    pub r#match: f32,
    /// The lowest score that is worth a look.
    pub review: f32,
    /// In place of the fitted ones.
    pub weights: BTreeMap<String, f32>,
}

impl Default for Matching {
    fn default() -> Matching {
        Matching { r#match: 0.6, review: 0.55, weights: BTreeMap::new() }
    }
}

impl Default for Standing {
    fn default() -> Standing {
        Standing { holding_days: 180, sign_ups_per_hour: 10 }
    }
}

impl Default for Backup {
    fn default() -> Backup {
        Backup {
            schedule: Schedule::At { weekday: None, hour: 2, minute: 0 },
            folder: "backups".into(),
            keep: 7,
        }
    }
}

impl Default for Schedule {
    fn default() -> Schedule {
        Schedule::At { weekday: Some(0), hour: 6, minute: 0 }
    }
}

impl TryFrom<String> for Schedule {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Schedule, &'static str> {
        Schedule::parse(&text.to_lowercase())
            .ok_or("a schedule is a day and a time, as in \"monday 06:00\" or \"daily 23:30\", or \"off\"")
    }
}

impl Schedule {
    fn parse(text: &str) -> Option<Schedule> {
        let (day, time) = match text.split_whitespace().collect::<Vec<_>>()[..] {
            ["off"] => return Some(Schedule::Off),
            [day] => (day, "06:00"),
            [day, time] => (day, time),
            _ => return None,
        };
        let weekday = match day {
            "daily" => None,
            "weekly" => Some(0),
            _ => Some(WEEKDAYS.iter().position(|name| day.len() >= 3 && name.starts_with(day))? as i8),
        };
        let (hour, minute) = time.split_once(':')?;
        let below = |text: &str, limit: i8| text.parse().ok().filter(|number| (0..limit).contains(number));
        Some(Schedule::At { weekday, hour: below(hour, 24)?, minute: below(minute, 60)? })
    }
}

impl Settings {
    pub(crate) fn parse(text: &str) -> Result<Settings, String> {
        let mut settings: Settings =
            toml::from_str(text).map_err(|error| error.to_string().trim_end().to_owned())?;
        let with_line =
            |Mistake { at, cause }| format!("line {}, {cause}", 1 + text[..at].matches('\n').count());
        settings.profile =
            Profile::with(settings.index.split_off(0), settings.line.split_off(0)).map_err(with_line)?;
        settings.fault().map_or(Ok(settings), Err)
    }

    /// What pages and letters call the library.
    pub fn library_name(&self) -> &str {
        self.name.as_deref().unwrap_or("Library catalogue")
    }

    fn fault(&self) -> Option<String> {
        let is_web_address = |url: &str| {
            is_web(url) && url.bytes().all(|byte| byte.is_ascii_graphic() && !b"<>\"?#".contains(&byte))
        };
        let Mail { host, username, password, from, hello_name, .. } = &self.mail;
        let is_host = |name: &str| {
            !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-".contains(&byte))
        };
        let Matching { r#match, review, .. } = self.matching;
        let is_repeated =
            |source: &Source| self.sources.iter().filter(|other| other.name == source.name).count() > 1;
        let faults = [
            (self.copies.iter().any(|fields| fields.tag.0.is_empty()), "each [[copies]] needs a tag"),
            (self.sources.iter().any(is_repeated), "two [[sources]] have the same name"),
            (
                !(0.0 < review && review <= r#match && r#match <= 1.0),
                "under [matching], review must be above 0 and at most match, and match at most 1",
            ),
            (
                !self.url.as_deref().is_none_or(is_web_address),
                "url must be like \"https://catalogue.example.org\"",
            ),
            (host.is_some() && from.is_none(), "[mail] has a host, and so needs from, the sender's address"),
            (
                !hello_name.as_deref().is_none_or(is_host),
                "hello_name under [mail] must be like \"library.example.org\"",
            ),
            (username.is_some() != password.is_some(), "[mail] needs both username and password, or neither"),
            (
                self.search.synonyms.iter().any(|group| {
                    group.len() < 2 || !group.iter().all(|text| text.contains(char::is_alphanumeric))
                }),
                "each group of synonyms under [search] needs two words or phrases, as in [[\"car\", \"automobile\"]]",
            ),
            (
                self.backup.keep == 0,
                "keep under [backup] must be 1 or more; schedule = \"off\" makes no backups",
            ),
            (self.standing.holding_days == 0, "holding_days under [standing] must be 1 or more"),
            (
                self.weekly.retention_days == Some(0),
                "retention_days under [weekly] must be 1 or more; leave it out to keep all copy",
            ),
        ];
        let fault = faults.into_iter().find(|&(applies, _)| applies);
        fault
            .map(|(_, cause)| cause.to_owned())
            .or_else(|| look::fault(self))
            .or_else(|| protocols::fault(self))
            .or_else(|| acquisitions::fault(self))
            .or_else(|| self.circulation.fault())
    }
}
