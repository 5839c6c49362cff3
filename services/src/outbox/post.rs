//! Hands a message to the mail server, or writes it as a file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use carrel_config::settings::{Mail, Tls};
use carrel_record::text::display::printable;
use carrel_store::Store;
use lettre::message::header::{ContentType, HeaderName, HeaderValue};
use lettre::message::{Mailbox, MultiPart};
use lettre::transport::smtp::authentication::Credentials;
use lettre::transport::smtp::extension::ClientId;
use lettre::{Message, SmtpTransport, Transport};

use super::Queued;

/// In the data folder.
pub(super) const FOLDER: &str = "mail";
const TIME_LIMIT: Duration = Duration::from_secs(20);

pub(super) struct Post {
    from: Mailbox,
    way: Way,
}

enum Way {
    Server(String, Box<SmtpTransport>),
    Folder(PathBuf),
}

pub(super) struct Undelivered {
    pub cause: String,
    pub(crate) is_for_good: bool,
    /// The fault is the server's or the folder's, and not this message's.
    pub(crate) stops_others: bool,
}

impl Post {
    pub(super) fn of(store: &Store) -> Result<Post, String> {
        let settings = store.settings();
        let mut from = sender(&settings.mail)?;
        from.name.get_or_insert_with(|| printable(settings.library_name()));
        let way = match &settings.mail.host {
            None => Way::Folder(store.folder().unwrap_or(Path::new(".")).join(FOLDER)),
            Some(host) => {
                let server =
                    server(host, &settings.mail).map_err(|error| format!("cannot use {host}: {error}"))?;
                Way::Server(host.clone(), Box::new(server))
            }
        };
        Ok(Post { from, way })
    }

    pub(super) fn folder(&self) -> Option<&Path> {
        if let Way::Folder(folder) = &self.way { Some(folder) } else { None }
    }

    pub(super) fn take(&self, queued: &Queued) -> Result<(), Undelivered> {
        let message = self.compose(queued).map_err(|cause| Undelivered {
            cause,
            is_for_good: true,
            stops_others: false,
        })?;
        match &self.way {
            Way::Folder(folder) => write(folder, queued.id, &message).map_err(|error| Undelivered {
                cause: format!("cannot write in {}: {error}", folder.display()),
                is_for_good: false,
                stops_others: true,
            }),
            Way::Server(host, server) => server.send(&message).map(drop).map_err(|error| {
                // These codes are about the server or the sign-in.
                let is_of_message = error
                    .status()
                    .is_some_and(|code| !matches!(u16::from(code), 421 | 432 | 454 | 521 | 530..=539))
                    || (error.is_client() && !queued.letter.recipient.is_ascii());
                Undelivered {
                    cause: printable(&format!("the mail server {host}: {error}")),
                    is_for_good: is_of_message && !error.is_transient(),
                    stops_others: !is_of_message,
                }
            }),
        }
    }

    fn compose(&self, Queued { message_id, queued_at, letter, .. }: &Queued) -> Result<Message, String> {
        let header = |name: &'static str, value: &str| {
            HeaderValue::new(HeaderName::new_from_ascii_str(name), value.to_owned())
        };
        let recipient = letter.recipient.parse().map_err(|error| format!("the address is wrong: {error}"))?;
        let mut message = Message::builder()
            .from(self.from.clone())
            .to(Mailbox::new(None, recipient))
            .subject(printable(&letter.subject))
            .date(SystemTime::UNIX_EPOCH + Duration::from_secs(queued_at.unsigned_abs()))
            .message_id(Some(message_id.clone()))
            .raw_header(header("Auto-Submitted", "auto-generated"));
        if let Some(address) = &letter.unsubscribe {
            // RFC 8058
            message = message
                .raw_header(header("List-Unsubscribe", &format!("<{address}>")))
                .raw_header(header("List-Unsubscribe-Post", "List-Unsubscribe=One-Click"));
        }
        let text = letter.body.clone();
        let message = match letter.html.clone() {
            Some(html) => message.multipart(MultiPart::alternative_plain_html(text, html)),
            None => {
                message.raw_header(header("MIME-Version", "1.0")).header(ContentType::TEXT_PLAIN).body(text)
            }
        };
        message.map_err(|error| error.to_string())
    }
}

pub(super) fn sender(mail: &Mail) -> Result<Mailbox, String> {
    let sender = mail.from.as_deref().unwrap_or("carrel@localhost");
    sender.parse().map_err(|error| format!("from under [mail] is not an address: {error}"))
}

fn server(host: &str, mail: &Mail) -> Result<SmtpTransport, lettre::transport::smtp::Error> {
    let mut server = match mail.tls {
        Tls::StartTls => SmtpTransport::starttls_relay(host)?,
        Tls::Tls => SmtpTransport::relay(host)?,
        Tls::None => SmtpTransport::builder_dangerous(host),
    };
    if let Some(name) = mail.hello_name.clone() {
        server = server.hello_name(ClientId::Domain(name));
    }
    if let Some(port) = mail.port {
        server = server.port(port);
    }
    if let Some((username, password)) = mail.username.clone().zip(mail.password.clone()) {
        server = server.credentials(Credentials::new(username, password));
    }
    Ok(server.timeout(Some(TIME_LIMIT)).build())
}

/// The file appears whole, and writing a message again replaces it.
fn write(folder: &Path, id: u64, message: &Message) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let draft = folder.join(".draft");
    let mut file = File::create(&draft)?;
    file.write_all(&message.formatted())?;
    file.sync_all()?;
    fs::rename(draft, folder.join(format!("{id:06}.eml")))
}
