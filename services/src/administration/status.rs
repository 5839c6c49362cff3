//! What needs an administrator's attention, in plain words.

use carrel_config::Settings;
use carrel_config::settings::Schedule;
use carrel_query::wording::counted;
use carrel_store::{ChangeSet, Counts, Store};

use crate::{Clock, Result, backups, outbox, weekly};

/// The last change set, and the last mail file, that an administrator has dismissed.
const SEEN_LOAD: &str = "seen_load";
const SEEN_MAIL_FILE: &str = "seen_mail_file";
const CHANGE_SETS_READ: u64 = 1_000;
const DAY_IN_SECONDS: i64 = 24 * 60 * 60;

/// What a finding is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    /// There is no recent backup.
    Backup,
    /// Mail waits after a failure.
    Outbox,
    /// Mail was only written as files.
    MailFiles,
    /// The load with this number has failed, wholly or in part.
    Load(u64),
    /// A complete load waits for leave to remove records.
    Removals,
    /// Loads and staff have changed the same fields.
    Conflicts,
    /// The last weekly run had failures.
    Weekly,
    /// Cards that are barcodes too.
    Cards,
    /// Settings that cannot be used.
    Settings,
}

/// One thing to see to.
pub struct Finding {
    /// What it is about.
    pub topic: Topic,
    /// What is wrong, and what to do.
    pub text: String,
}

impl Topic {
    /// Whether it is past, and so goes only by [`dismiss`].
    pub fn is_past(self) -> bool {
        matches!(self, Topic::MailFiles | Topic::Load(_))
    }
}

fn seen(store: &Store, property: &str) -> Result<u64> {
    Ok(store.sql().property(property)?.and_then(|text| text.parse().ok()).unwrap_or(0))
}

/// The gravest first.
pub fn findings(store: &Store, clock: Clock) -> Result<Vec<Finding>> {
    let mut all = Vec::new();
    let mut add = |topic: Topic, text: Option<String>| all.extend(text.map(|text| Finding { topic, text }));
    let some = |count: u64, noun: &str| (count > 0).then(|| counted(count, noun));
    // The message may quote a line of the file, with a password in it.
    let is_wrong = store.folder().is_some_and(|folder| Settings::read_strictly(folder).is_err());
    add(Topic::Settings, is_wrong.then(|| "carrel.toml has a mistake, and Carrel will not start again until it is corrected. The server's log names it.".to_owned()));
    add(
        Topic::Settings,
        store.settings().origins.fault.as_ref().map(|cause| {
            format!("Some settings from these pages are not in force until this is corrected: {cause}.")
        }),
    );
    add(Topic::Backup, about_backups(store, clock)?);
    let failed: Vec<_> = outbox::waiting(store)?.into_iter().filter_map(|message| message.failure).collect();
    add(
        Topic::Outbox,
        failed.last().map(|cause| {
            format!("{} could not be delivered. The last reason: {cause}", counted(failed.len(), "message"))
        }),
    );
    let seen_file = seen(store, SEEN_MAIL_FILE)?;
    let files = outbox::written_files(store).into_iter().filter(|&number| number > seen_file).count() as u64;
    add(Topic::MailFiles, some(files, "message").map(|count| format!("{count} reached nobody, as no mail server was set. Each is a file in the data folder's mail/.")));
    let seen_load = seen(store, SEEN_LOAD)?;
    for load in store.latest_change_sets(CHANGE_SETS_READ)?.iter().filter(|load| load.id > seen_load) {
        add(Topic::Load(load.id), about_load(load));
    }
    for (load, count) in store.pending_removals()? {
        add(
            Topic::Removals,
            Some(format!(
                "Load {load} lacks {} of its source. None is removed until you say so.",
                counted(count, "record")
            )),
        );
    }
    add(
        Topic::Weekly,
        weekly::last_failures(store)?
            .map(|text| format!("The last weekly routine could not do everything. {text}")),
    );
    add(
        Topic::Conflicts,
        some(store.conflict_count()?, "conflict")
            .map(|count| format!("{count} to review: a load and staff have changed the same field.")),
    );
    let cards = store.cards_that_are_barcodes()?.join(", ");
    add(
        Topic::Cards,
        (!cards.is_empty()).then(|| {
            format!(
                "These are both a patron's card and a copy's barcode: {cards}. Give one of each a new number."
            )
        }),
    );
    Ok(all)
}

fn about_backups(store: &Store, clock: Clock) -> Result<Option<String>> {
    let most_days =
        if matches!(store.settings().backup.schedule, Schedule::At { weekday: None, .. }) { 2 } else { 8 };
    Ok(match backups::last_made(store)?.map(|time| (clock.seconds() - time) / DAY_IN_SECONDS) {
        None => Some("No backup has been made yet.".to_owned()),
        Some(days) => (days >= most_days).then(|| format!("The last backup is {days} days old.")),
    })
}

fn about_load(load: &ChangeSet) -> Option<String> {
    let ChangeSet { description, started_at, counts, .. } = load;
    let what = match () {
        () if load.undone_by.is_some() => return None,
        () if !load.finished => {
            "has not finished. Unless it is still running, it was cut off: run it again, or undo it"
                .to_owned()
        }
        () if counts.rejected > 0 => format!("rejected {}", counted(counts.rejected, "record")),
        () if description.starts_with("load") && *counts == Counts::default() => {
            "failed: nothing could be taken from it".to_owned()
        }
        () => return None,
    };
    Some(format!("\"{description}\" of {started_at} {what}."))
}

/// The failed loads and mail files so far are no longer findings.
pub fn dismiss(store: &Store) -> Result<()> {
    let load = store.latest_change_sets(1)?.first().map_or(0, |load| load.id);
    store.sql().set_property(SEEN_LOAD, &load.to_string())?;
    let file = outbox::written_files(store).into_iter().max().unwrap_or(0);
    Ok(store.sql().set_property(SEEN_MAIL_FILE, &file.max(seen(store, SEEN_MAIL_FILE)?).to_string())?)
}
