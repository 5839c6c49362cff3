//! Shows settings as the texts of a form, and saves what is typed.

use std::path::{Component, Path};

use carrel_config::settings::{Origins, SettingValue as Value, SettingsTable};
use carrel_record::text::fold;
use carrel_store::Store;

use super::groups::{Group, Key, Kind};
use crate::common::input::refused;
use crate::{Amount, Result, ServiceError, backups, outbox};

const LONGEST_TEXT: usize = 20_000;

/// A setting as a form shows it.
pub struct Shown {
    /// Which one.
    pub key: &'static Key,
    /// Empty for the default, and for a password.
    pub text: String,
    /// Whether it has a value.
    pub is_set: bool,
    /// Whether `carrel.toml` decides it.
    pub is_locked: bool,
}

/// One entry of a list.
pub struct Entry {
    /// What tells it from the others.
    pub id: String,
    /// In the order of the group's keys.
    pub values: Vec<Shown>,
    /// Whether it stands in `carrel.toml`.
    pub is_locked: bool,
}

/// What was typed for a key's path.
pub type Typed<'a> = &'a dyn Fn(&str) -> String;

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// The part of an address before its host, if it has a user there.
fn user_in(address: &str) -> Option<&str> {
    let authority = address.split_once("://").map_or(address, |(_, rest)| rest).split('/').next()?;
    authority.rfind('@').map(|end| &authority[..=end])
}

fn shown(key: &'static Key, value: Option<&Value>, is_locked: bool) -> Shown {
    let line = |(one, other): (&str, String)| if other == one { other } else { format!("{one} = {other}") };
    let link = |link: &Value| Some(line((link.get("label")?.as_str()?, plain(link.get("url")?))));
    let lines: Vec<String> = match (key.kind, value) {
        (Kind::Password, _) | (_, None) => Vec::new(),
        (Kind::Server, Some(value)) => {
            vec![plain(value).replacen(user_in(&plain(value)).unwrap_or_default(), "", 1)]
        }
        (Kind::Links, Some(Value::Array(links))) => links.iter().filter_map(link).collect(),
        (_, Some(Value::Array(values))) => values.iter().map(plain).collect(),
        (_, Some(Value::Table(names))) => {
            names.iter().map(|(code, name)| line((code, plain(name)))).collect()
        }
        (_, Some(value)) => vec![plain(value)],
    };
    Shown { key, text: lines.join("\n"), is_set: value.is_some(), is_locked }
}

/// Of a group that is no list. Codes come twice if the file has some, since pages can add to those.
pub fn values(store: &Store, group: &Group) -> Vec<Shown> {
    let Origins { file, saved, .. } = &store.settings().origins;
    let both = |key: &'static Key| {
        let is_locked = file.locks(key.path);
        let own = (!is_locked || key.kind == Kind::Codes).then(|| shown(key, saved.get(key.path), false));
        is_locked.then(|| shown(key, file.get(key.path), true)).into_iter().chain(own)
    };
    group.keys.iter().flat_map(both).collect()
}

fn id_of(group: &Group, entry: &SettingsTable) -> String {
    let part = |key: &Key| entry.get(key.path).map(plain).unwrap_or_default().to_lowercase();
    // Rules compare their categories and types as searches do.
    let folded = |part: String| if group.naming_keys > 1 { fold::key(&part) } else { part };
    format!("/{}", group.keys[..group.naming_keys].iter().map(part).map(folded).collect::<Vec<_>>().join("/"))
}

/// An entry with nothing set.
pub fn blank(group: &Group) -> Vec<Shown> {
    group.keys.iter().map(|key| shown(key, None, false)).collect()
}

/// Of a list: the file's first.
pub fn entries(store: &Store, group: &Group) -> Vec<Entry> {
    let (Origins { file, saved, .. }, path) = (&store.settings().origins, group.list.unwrap_or_default());
    let entry = |table: SettingsTable, is_locked: bool| Entry {
        id: id_of(group, &table),
        values: group.keys.iter().map(|key| shown(key, table.get(key.path), is_locked)).collect(),
        is_locked,
    };
    let locked = file.entries(path).into_iter().map(|table| entry(table, true));
    locked.chain(saved.entries(path).into_iter().map(|table| entry(table, false))).collect()
}

pub(super) fn value_of(key: &Key, typed: &str) -> Result<Option<Value>> {
    let (text, label) = (typed.trim().replace("\r\n", "\n"), key.label);
    let wrong = |cause: &str| ServiceError::Refused(format!("{label}: {cause}"));
    let has_lines = matches!(key.kind, Kind::Paragraph | Kind::Lines | Kind::Codes | Kind::Links);
    if text.len() > LONGEST_TEXT
        || text.contains(|sign: char| sign.is_control() && !(has_lines && "\n\t".contains(sign)))
    {
        return Err(wrong("this is too long, or has a control character"));
    }
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let pair =
        |line| str::split_once(line, '=').map_or((line, line), |(one, other)| (one.trim(), other.trim()));
    let link = |(label, url)| {
        Value::Table(
            [("label", label), ("url", url)]
                .map(|(key, text): (&str, &str)| (key.to_owned(), text.into()))
                .into_iter()
                .collect(),
        )
    };
    Ok(Some(match key.kind {
        _ if text.is_empty() => return Ok(None),
        Kind::Count => {
            i64::from(text.parse::<u16>().map_err(|_| wrong("give a whole number from 0 to 65535"))?).into()
        }
        Kind::Money => {
            String::from(text.parse::<Amount>().map_err(|cause| wrong(&cause.to_string()))?).into()
        }
        Kind::Flag => (text == "true").into(),
        Kind::Server if user_in(&text).is_some() => {
            return Err(wrong("give the user name and the password in their own boxes"));
        }
        Kind::Inbox if !Path::new(&text).components().all(|part| matches!(part, Component::Normal(_))) => {
            return Err(wrong(
                "give a folder's name, without / or .. before it; carrel.toml can name any other",
            ));
        }
        Kind::Lines => lines.collect::<Vec<_>>().into(),
        Kind::Codes if lines.clone().any(|line| line.starts_with('=')) => {
            return Err(wrong("a line has no code before its ="));
        }
        Kind::Codes => {
            Value::Table(lines.map(pair).map(|(code, name)| (code.to_owned(), name.into())).collect())
        }
        Kind::Links => Value::Array(lines.map(pair).map(link).collect()),
        _ => text.into(),
    }))
}

/// Leaves alone what `is_locked`.
fn fill(
    table: &mut SettingsTable,
    group: &Group,
    typed: Typed<'_>,
    is_locked: impl Fn(&Key) -> bool,
) -> Result<()> {
    let before = table.clone();
    for key in group.keys.iter().filter(|key| !is_locked(key)) {
        let mut value = value_of(key, &typed(key.path))?;
        let beside = |name: &str| key.path.replace("password", name);
        if key.kind == Kind::Password && value.is_none() && table.get(&beside("username")).is_some() {
            value = before.get(key.path).cloned();
            let has_moved = ["host", "port", "tls", "url"]
                .map(beside)
                .iter()
                .any(|path| before.get(path) != table.get(path));
            if key.path == "mail.password" && table.get("mail.host").is_none() {
                // Without a server there is nothing to sign in to.
                table.set("mail.username", None);
                value = None;
            } else if has_moved && value.is_some() {
                return refused("the server has changed, so type its password again");
            }
        }
        table.set(key.path, value);
    }
    Ok(())
}

/// `replacing` is the id of the entry of a list that is changed. A refusal leaves all as it was.
pub fn save(store: &Store, group: &Group, replacing: Option<&str>, typed: Typed<'_>) -> Result<()> {
    let file = &store.settings().origins.file;
    change(store, |saved| {
        let Some(path) = group.list else {
            fill(saved, group, typed, |key| file.locks(key.path) && key.kind != Kind::Codes)?;
            let settings = store.settings().with_saved(saved.clone()).map_err(ServiceError::Refused)?;
            return match group.id {
                "mail" => outbox::check_sender(&settings),
                "backups" => backups::check_folder(store, &settings),
                _ => Ok(()),
            };
        };
        let mut entries = saved.entries(path);
        let place = replacing.map(|id| place_of(group, &entries, id)).transpose()?;
        let mut entry = place.map(|place| entries.remove(place)).unwrap_or_default();
        fill(&mut entry, group, typed, |_| false)?;
        let is_same = |other: &SettingsTable| id_of(group, other) == id_of(group, &entry);
        let what = group.keys[..group.naming_keys]
            .iter()
            .map(|key| key.label.to_lowercase())
            .collect::<Vec<_>>()
            .join(" and ");
        if file.entries(path).iter().any(is_same) {
            return refused(format!("carrel.toml has one with this {what}, and it is changed there"));
        } else if entries.iter().any(is_same) {
            return refused(format!("there is one with this {what} already; change that one"));
        }
        entries.insert(place.unwrap_or(entries.len()), entry);
        saved.set(path, Some(entries.into()));
        Ok(())
    })
}

/// Takes an entry out of its list.
pub fn remove(store: &Store, group: &Group, id: &str) -> Result<()> {
    change(store, |saved| {
        let path = group.list.unwrap_or_default();
        let mut entries = saved.entries(path);
        entries.remove(place_of(group, &entries, id)?);
        saved.set(path, (!entries.is_empty()).then(|| entries.into()));
        Ok(())
    })
}

fn place_of(group: &Group, entries: &[SettingsTable], id: &str) -> Result<usize> {
    let place = entries.iter().position(|entry| id_of(group, entry) == id);
    place.ok_or_else(|| ServiceError::Refused("that one has been removed or renamed meanwhile".to_owned()))
}

fn change(store: &Store, change: impl FnOnce(&mut SettingsTable) -> Result<()>) -> Result<()> {
    match store.save_settings(change) {
        Err(ServiceError::Refused(cause)) => refused(in_a_forms_words(&cause)),
        outcome => outcome.and_then(|()| Ok(store.latest_settings().map(drop)?)),
    }
}

/// A form has no tables, so "keep under \[backup\] must be" is "keep must be".
fn in_a_forms_words(cause: &str) -> String {
    let without_table = cause.split_once(" under [").and_then(|(before, rest)| {
        Some(format!("{before}{}", rest.split_once(']')?.1.trim_start_matches(']')))
    });
    let cause = without_table.unwrap_or_else(|| cause.to_owned());
    cause
        .replace("[mail]", "mail")
        .replace("missing field `url`", "give its address")
        .replace("missing field `name`", "give it a name")
}
