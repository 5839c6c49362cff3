//! Mail is queued in the transaction of the work that causes it, and stays until it is delivered.

mod listing;
mod post;
mod sql;

use std::fmt;
use std::path::PathBuf;

use carrel_query::wording::counted;
use carrel_store::Store;
use serde::Serialize;

use crate::{Clock, Result, ServiceError, secret};
pub(crate) use listing::{Entry, Listing, Section, shortened};
use post::{Post, Undelivered};
pub(crate) use sql::{change_topic, has_topic};
pub use sql::{size, waiting};

/// The wait doubles with each attempt, up to the longest.
const FIRST_WAIT_SECONDS: i64 = 60;
const LONGEST_WAIT_SECONDS: i64 = 6 * 60 * 60;
/// A message that the server has refused for good this often is set aside.
const MOST_REFUSALS: u64 = 5;

/// A message to be mailed.
pub struct Letter {
    /// What it is about, so that it can be withdrawn.
    pub topic: String,
    /// One address.
    pub recipient: String,
    /// On one line.
    pub subject: String,
    /// Plain text.
    pub body: String,
    /// The same as HTML.
    pub(crate) html: Option<String>,
    /// The address at which one POST stops such mail.
    pub(crate) unsubscribe: Option<String>,
}

/// A message that has not been delivered.
#[derive(Serialize)]
pub struct Waiting {
    /// Its number in the outbox.
    pub id: u64,
    /// Its address.
    pub recipient: String,
    /// Its subject line.
    pub subject: String,
    pub(crate) queued_at: String,
    /// How often delivery has been tried.
    pub attempts: u64,
    /// Whether it was refused so often that it is no longer tried.
    pub set_aside: bool,
    /// Why the last attempt failed.
    pub failure: Option<String>,
}

/// What one round of delivery has done.
#[derive(Debug, Default, Serialize, utoipa::ToSchema)]
pub struct Delivery {
    /// How many messages the mail server took.
    pub sent: u64,
    /// As `.eml` files, for want of a mail server.
    pub written: u64,
    /// Where the `.eml` files are.
    #[schema(value_type = Option<String>)]
    pub folder: Option<PathBuf>,
    /// Still in the outbox.
    pub waiting: u64,
    /// Why each failed attempt did.
    pub failures: Vec<String>,
}

/// Which messages to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Round {
    /// Those whose wait is over.
    Due,
    /// All that are not set aside, without waiting.
    Waiting,
    /// Those that were set aside too.
    All,
}

struct Queued {
    id: u64,
    message_id: String,
    queued_at: i64,
    attempts: u64,
    letter: Letter,
}

impl fmt::Display for Delivery {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.folder {
            Some(folder) => write!(
                formatter,
                "No mail server is set: {} written as .eml in {}.",
                counted(self.written, "message"),
                folder.display()
            )?,
            None => write!(formatter, "Mail: {} sent.", counted(self.sent, "message"))?,
        }
        self.failures.iter().try_for_each(|failure| write!(formatter, "\nNot delivered: {failure}"))?;
        match self.waiting {
            0 => Ok(()),
            count => write!(
                formatter,
                "\nThe outbox keeps {}; `carrel outbox list` says why.",
                counted(count, "message")
            ),
        }
    }
}

/// One plain address, trimmed. Nothing that could end a header or name a second recipient passes.
pub(crate) fn checked_address(text: &str) -> Result<String> {
    let address = text.trim();
    let is_plain = address.len() <= 254
        && !address
            .contains(|sign: char| sign.is_control() || sign.is_whitespace() || "\"<>[],;:".contains(sign));
    if is_plain && address.parse::<lettre::Address>().is_ok() {
        return Ok(address.to_owned());
    }
    Err(ServiceError::Refused("that is not an e-mail address; give one like reader@example.org".to_owned()))
}

/// Must be called in a write transaction.
pub fn queue(store: &Store, letter: &Letter, clock: Clock) -> Result<()> {
    let id = store.sql().next_number("outbox")?;
    sql::add(store, id, &message_id(store)?, letter, clock.seconds())?;
    Ok(())
}

pub(crate) fn check_sender(settings: &carrel_config::Settings) -> Result<()> {
    post::sender(&settings.mail).map(drop).map_err(|_| {
        ServiceError::Refused("the sender's address must be like library@example.org".to_owned())
    })
}

/// Sends a message at once, and keeps none. The refusal has the server's answer.
pub fn send_test(store: &Store, recipient: &str, clock: Clock) -> Result<()> {
    let (recipient, library) = (checked_address(recipient)?, store.settings().library_name());
    if store.settings().mail.host.is_none() {
        return Err(ServiceError::Refused("no mail server is set; save one first".to_owned()));
    }
    let (subject, body) =
        (format!("Test message from {library}"), "Mail from the catalogue works.\n".to_owned());
    let letter = Letter { topic: String::new(), recipient, subject, body, html: None, unsubscribe: None };
    let queued =
        Queued { id: 0, message_id: message_id(store)?, queued_at: clock.seconds(), attempts: 0, letter };
    let sent = Post::of(store).and_then(|post| post.take(&queued).map_err(|failure| failure.cause));
    sent.map_err(|cause| ServiceError::Refused(format!("it was not sent: {cause}")))
}

/// The numbers of the messages that this node has written as files.
pub(crate) fn written_files(store: &Store) -> Vec<u64> {
    let files = store
        .folder()
        .and_then(|folder| folder.join(post::FOLDER).read_dir().ok())
        .into_iter()
        .flatten()
        .flatten();
    files.filter_map(|file| file.file_name().to_str()?.strip_suffix(".eml")?.parse().ok()).collect()
}

fn message_id(store: &Store) -> Result<String> {
    Ok(format!("<{}@{}.carrel>", secret()?, store.identity()?))
}

/// Takes back the unsent mail on this topic.
pub fn withdraw(store: &Store, topic: &str) -> Result<()> {
    sql::delete_topic(store, topic)
}

/// For mail that waits when its recipient's address is corrected.
pub(crate) fn readdress(store: &Store, topic: &str, recipient: &str) -> Result<()> {
    if recipient.is_empty() {
        return withdraw(store, topic);
    }
    sql::readdress(store, topic, recipient)
}

/// Drops one message unsent.
pub fn discard(store: &Store, id: u64) -> Result<()> {
    sql::delete(store, id)?
        .then_some(())
        .ok_or_else(|| ServiceError::NotFound(format!("message {id} in the outbox")))
}

/// A message leaves the outbox only after it is delivered, so a crash sends one twice at worst.
pub fn deliver(store: &Store, round: Round, clock: Clock) -> Result<Delivery> {
    let mut delivery = Delivery::default();
    if next(store, 0, round, clock)?.is_some() {
        let _lock = store.lock("outbox")?;
        match Post::of(store) {
            Ok(post) => deliver_by(&post, store, round, clock, &mut delivery)?,
            Err(cause) => delivery.failures.push(cause),
        }
    }
    delivery.waiting = size(store)?;
    Ok(delivery)
}

fn deliver_by(post: &Post, store: &Store, round: Round, clock: Clock, delivery: &mut Delivery) -> Result<()> {
    let mut after = 0;
    while let Some(queued) = next(store, after, round, clock)? {
        after = queued.id;
        let Err(Undelivered { cause, is_for_good, stops_others }) = post.take(&queued) else {
            sql::delete(store, queued.id)?;
            delivery.folder = post.folder().map(Into::into);
            *(if delivery.folder.is_some() { &mut delivery.written } else { &mut delivery.sent }) += 1;
            continue;
        };
        let due_at =
            clock.seconds() + LONGEST_WAIT_SECONDS.min(FIRST_WAIT_SECONDS << queued.attempts.min(16));
        sql::record_failure(store, queued.id, &cause, is_for_good, due_at)?;
        delivery.failures.push(format!("message {}: {cause}", queued.id));
        if stops_others {
            break;
        }
    }
    Ok(())
}

fn next(store: &Store, after: u64, round: Round, clock: Clock) -> Result<Option<Queued>> {
    let due_by = if round == Round::Due { clock.seconds() } else { i64::MAX };
    let refusals = if round == Round::All { i64::MAX } else { MOST_REFUSALS.cast_signed() };
    sql::next(store, after, due_by, refusals)
}
