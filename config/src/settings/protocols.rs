//! The settings of the protocols that Carrel serves, and of the servers that it may ask.

use std::collections::HashSet;

use serde::Deserialize;

/// The table `[z3950]`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Z3950 {
    /// For clients that propose none.
    pub charset: Charset,
    /// Further names of `Default`, in SRU and OAI-PMH too.
    pub databases: Vec<String>,
    /// How many clients may be connected at once.
    pub connections: u16,
    /// A client that is silent for this long is dropped.
    pub idle_seconds: u16,
}

/// The encoding of terms and records over Z39.50.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq)]
pub enum Charset {
    /// Unicode.
    #[default]
    #[serde(rename = "utf-8", alias = "UTF-8", alias = "utf8")]
    Utf8,
    /// MARC's own older encoding.
    #[serde(rename = "marc-8", alias = "MARC-8", alias = "marc8")]
    Marc8,
}

/// The table `[oai]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Oai {
    /// The contact that `Identify` gives.
    pub admin_email: Option<String>,
    /// The domain name in the records' identifiers.
    pub repository: Option<String>,
}

/// Another library's Z39.50 or SRU server.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Target {
    /// Also the source under which its records are loaded.
    pub name: String,
    /// Of an SRU server, or a Z39.50 database.
    pub url: String,
    /// For a server that asks for a sign-in.
    pub username: Option<String>,
    /// Goes with `username`.
    pub password: Option<String>,
    /// How long an answer is waited for.
    #[serde(default = "search_timeout")]
    pub timeout_seconds: u16,
    /// The rest is for SRU, whose servers each have their own names.
    pub version: Option<String>,
    /// The record schema to ask for.
    pub schema: Option<String>,
    /// What the server calls its indexes.
    #[serde(default)]
    pub indexes: Indexes,
}

/// An empty name says that the server has no such index.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Indexes {
    /// For title words.
    pub title: Option<String>,
    /// For names.
    pub author: Option<String>,
    /// For subject words.
    pub subject: Option<String>,
    /// For the publisher.
    pub publisher: Option<String>,
    /// For the year.
    pub date: Option<String>,
    /// For an ISBN.
    pub isbn: Option<String>,
    /// For an ISSN.
    pub issn: Option<String>,
    /// For an LC card number.
    pub lccn: Option<String>,
    /// For any word.
    pub any: Option<String>,
}

/// An OAI-PMH repository.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Harvest {
    /// Also the source under which its records are loaded.
    pub name: String,
    /// The repository's base URL.
    pub url: String,
    /// Only this set is harvested.
    pub set: Option<String>,
    /// Without it, the repository's own for MARCXML.
    pub prefix: Option<String>,
    /// For a repository that asks for a sign-in.
    pub username: Option<String>,
    /// Goes with `username`.
    pub password: Option<String>,
    /// How long a page is waited for.
    #[serde(default = "harvest_timeout")]
    pub timeout_seconds: u16,
    /// Whether the weekly routine harvests it.
    #[serde(default = "yes")]
    pub weekly: bool,
}

fn search_timeout() -> u16 {
    10
}

fn harvest_timeout() -> u16 {
    120
}

fn yes() -> bool {
    true
}

impl Default for Z3950 {
    fn default() -> Z3950 {
        Z3950 { charset: Charset::Utf8, databases: Vec::new(), connections: 128, idle_seconds: 600 }
    }
}

impl Harvest {
    /// One that is named by its address.
    pub fn at(url: &str) -> Harvest {
        Harvest {
            name: url.to_owned(),
            url: url.to_owned(),
            set: None,
            prefix: None,
            username: None,
            password: None,
            timeout_seconds: harvest_timeout(),
            weekly: false,
        }
    }
}

impl Target {
    /// The host with its port, and the database, if this is a Z39.50 server.
    pub fn z3950_address(&self) -> Option<(String, &str)> {
        let rest = ["z3950://", "z39.50s://", "tcp:"].iter().find_map(|start| self.url.strip_prefix(start));
        let rest = rest.or((!self.url.contains("://")).then_some(&self.url))?;
        let (host, database) = rest.split_once('/').unwrap_or((rest, ""));
        let has_port = host.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
        let address = if has_port { host.to_owned() } else { format!("{host}:210") };
        (!host.is_empty()).then_some((address, if database.is_empty() { "Default" } else { database }))
    }
}

/// Whether the address is for HTTP or HTTPS.
pub fn is_web(url: &str) -> bool {
    url.starts_with("http://") || url.starts_with("https://")
}

pub(super) fn fault(settings: &super::Settings) -> Option<String> {
    let mut names = HashSet::new();
    let targets = settings.targets.iter().map(|target| {
        let is_known = is_web(&target.url) || target.z3950_address().is_some();
        let example = "\"z3950://host:210/database\" or \"https://host/sru\"";
        ("targets", &target.name, target.timeout_seconds, (!is_known).then_some(example))
    });
    let harvests = settings.harvests.iter().map(|harvest| {
        let example = (!is_web(&harvest.url)).then_some("\"https://host/oai\"");
        ("harvests", &harvest.name, harvest.timeout_seconds, example)
    });
    for (table, name, timeout, example) in targets.chain(harvests) {
        if name.trim().is_empty() || !names.insert((table, name.to_lowercase())) {
            return Some(format!("each of the [[{table}]] needs a name of its own"));
        }
        if let Some(example) = example {
            return Some(format!("the url of \"{name}\" under [[{table}]] must be like {example}"));
        }
        if timeout == 0 {
            return Some(format!("timeout_seconds of \"{name}\" under [[{table}]] must be 1 or more"));
        }
    }
    let is_domain = |name: &str| {
        name.contains('.') && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-".contains(&byte))
    };
    if !settings.oai.repository.as_deref().is_none_or(is_domain) {
        return Some(
            "repository under [oai] must be a domain name, as in \"library.example.org\"".to_owned(),
        );
    }
    (settings.z3950.connections == 0 || settings.z3950.idle_seconds == 0)
        .then(|| "connections and idle_seconds under [z3950] must be 1 or more".to_owned())
}
