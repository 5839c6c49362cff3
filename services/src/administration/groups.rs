//! The settings that pages can change, in the groups that are saved together.

use Kind::*;

/// One setting.
pub struct Key {
    /// In `carrel.toml`; in a list, within one of its entries.
    pub path: &'static str,
    /// What pages call it.
    pub label: &'static str,
    /// How it is typed.
    pub kind: Kind,
    /// Its default, or an example.
    pub hint: &'static str,
}

/// How a setting is typed. An empty text always stands for the default.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// One line.
    Text,
    /// Text with line breaks.
    Paragraph,
    /// A whole number.
    Count,
    /// An amount.
    Money,
    /// `true` or `false`.
    Flag,
    /// One of these values, each with its label.
    Choice(&'static [(&'static str, &'static str)]),
    /// The tag of one of the library's languages.
    Language,
    /// It says where a password goes, so that one must be typed again when this changes.
    Server,
    /// It is never shown, and stays as it is if nothing is typed.
    Password,
    /// A folder within the data folder. Staff see what is loaded from it, so no other will do.
    Inbox,
    /// One value to a line.
    Lines,
    /// Lines of `CODE = Name`.
    Codes,
    /// Lines of `Label = address`.
    Links,
}

/// What one form saves.
pub struct Group {
    /// The name of its form.
    pub id: &'static str,
    /// What pages call it.
    pub title: &'static str,
    /// The path of the list of which it describes an entry, if it does.
    pub list: Option<&'static str>,
    /// How many of the first keys tell one entry from another.
    pub naming_keys: usize,
    /// In the order of the form.
    pub keys: &'static [Key],
}

const fn key(path: &'static str, label: &'static str, kind: Kind, hint: &'static str) -> Key {
    Key { path, label, kind, hint }
}

const fn group(id: &'static str, title: &'static str, keys: &'static [Key]) -> Group {
    Group { id, title, list: None, naming_keys: 0, keys }
}

const fn list(path: &'static str, naming_keys: usize, group: Group) -> Group {
    Group { list: Some(path), naming_keys, ..group }
}

pub(super) const NAME: Key = key("name", "The library's name", Text, "Library catalogue");

/// The library's name and look.
#[rustfmt::skip]
pub const LOOK: Group = group("look", "Name and look", &[
    NAME,
    key("url", "Its address, for links in mail", Text, "https://catalogue.example.org"),
    key("look.language", "Language of mail", Language, "English"),
    key("look.accent", "Colour of links", Text, "#1f5c4d"),
    key("look.header", "Colour of the top bar", Text, "#faf8f3"),
    key("look.notice", "Notice on the home page", Paragraph, ""),
    key("look.links", "Links on every page, one to a line", Links, "Opening hours = https://example.org/hours"),
    key("covers.provider", "Covers from; it learns what patrons look at", Text, "https://covers.example.org/{isbn}.jpg"),
]);

/// Whether searches are counted.
pub const SEARCHES: Group =
    group("counting", "Counting", &[key("search.report", "Count searches", Flag, "No")]);

/// One lending rule.
#[rustfmt::skip]
pub const RULES: Group = list("circulation.rules", 2, group("rule", "Rules", &[
    key("category", "Category of patron", Text, "All"),
    key("item_type", "Type of copy", Text, "All"),
    key("days", "Days of a loan", Count, "14"),
    key("limit", "Loans at a time", Count, "4"),
    key("renewals", "Renewals", Count, "2"),
    key("fine_per_day", "Fine for a day", Money, "0.10"),
    key("fine_cap", "Highest fine", Money, "None"),
]));

/// What holds for all loans.
#[rustfmt::skip]
pub const LENDING: Group = group("lending", "For all loans", &[
    key("circulation.fine_limit", "No loans if more is owed than", Money, "No limit"),
    key("circulation.lost_fee", "Fee for a lost copy", Money, "30.00"),
    key("circulation.pick_up_days", "Days to pick up a hold", Count, "7"),
    key("circulation.due_soon_days", "Remind, days before due", Count, "2"),
    key("circulation.recall_days", "Days to return a recall", Count, "7"),
    key("circulation.hold_limit", "Holds at a time", Count, "10"),
    key("circulation.self_service", "Patrons may lend to themselves", Flag, "Yes"),
]);

/// When the library is closed.
#[rustfmt::skip]
pub const CLOSED: Group = group("closed", "Closed days", &[
    key("circulation.closed", "One to a line", Lines, "sunday\n12-25\n2027-04-02\n2027-08-01..2027-08-15"),
    key("circulation.time_zone", "The library's time zone", Text, "As in Europe/Lisbon"),
]);

/// The lists of locations and of types.
#[rustfmt::skip]
pub const LOCATIONS: Group = group("locations", "Locations", &[
    key("locations", "Locations, one to a line", Codes, "Reading room\nJUV = Children's library"),
    key("item_types", "Names for types of copies, one to a line", Codes, "REF = Reference book"),
]);

/// The mail server.
#[rustfmt::skip]
pub const MAIL: Group = group("mail", "Mail server", &[
    key("mail.host", "Server", Server, "smtp.example.org"),
    key("mail.tls", "Encryption", Choice(&[("starttls", "STARTTLS"), ("tls", "TLS"), ("none", "None")]), "The usual: STARTTLS"),
    key("mail.port", "Port", Count, "The usual one"),
    key("mail.from", "Sender's address", Text, "library@example.org"),
    key("mail.username", "User name", Text, ""),
    key("mail.password", "Password", Password, ""),
    key("mail.hello_name", "Name to greet the server with", Text, "library.example.org"),
]);

/// One server that is asked for copy.
#[rustfmt::skip]
pub const TARGETS: Group = list("targets", 1, group("target", "Z39.50 and SRU servers to search", &[
    key("name", "Name", Text, ""),
    key("url", "Address", Server, "z3950://host:210/database"),
    key("username", "User name", Text, ""),
    key("password", "Password", Password, ""),
    key("timeout_seconds", "Seconds to wait", Count, "10"),
    key("version", "SRU version", Text, "1.1"),
    key("schema", "SRU schema", Text, "marcxml"),
]));

/// One repository that is harvested.
#[rustfmt::skip]
pub const HARVESTS: Group = list("harvests", 1, group("harvest", "OAI-PMH repositories to harvest", &[
    key("name", "Name", Text, ""),
    key("url", "Address", Server, "https://host/oai"),
    key("set", "Set", Text, "All records"),
    key("username", "User name", Text, ""),
    key("password", "Password", Password, ""),
    key("weekly", "Every week", Flag, "Yes"),
]));

/// One source of records.
#[rustfmt::skip]
pub const SOURCES: Group = list("sources", 1, group("source", "Sources", &[
    key("name", "Name", Text, ""),
    key("system", "Written by", Choice(&[
        ("Koha", "Koha"), ("Evergreen", "Evergreen"), ("Symphony", "Symphony"), ("Sierra", "Sierra"), ("Alma", "Alma"),
        ("Aleph", "Aleph"), ("MARC 21", "None of these"),
    ]), "Whichever is recognised"),
    key("trust_numbers", "An equal number is enough", Flag, "No"),
    key("inbox", "Its folder in the inbox", Inbox, "None"),
    key("into", "Load those files into", Choice(&[("catalog", "Catalogue"), ("in-process", "In process"), ("copy", "MARC copy")]), "Catalogue"),
    key("complete", "Each is the whole source", Flag, "No"),
]));

/// The weekly routine.
#[rustfmt::skip]
pub const WEEKLY: Group = group("weekly", "Weekly routine", &[
    key("weekly.schedule", "When, or off", Text, "monday 06:00"),
    key("weekly.inbox", "Folder of files to load", Inbox, "inbox"),
    key("weekly.retention_days", "Days to keep unused MARC copy", Count, "For ever"),
    key("standing.holding_days", "Days to wait for MARC copy", Count, "180"),
    key("acquisitions.claims", "Claims before cancelling", Count, "2"),
]);

/// Dated backups.
#[rustfmt::skip]
pub const BACKUPS: Group = group("backups", "Schedule", &[
    key("backup.schedule", "When, or off", Text, "daily 02:00"),
    key("backup.folder", "Folder, best on another disk", Text, "backups"),
    key("backup.keep", "How many to keep", Count, "7"),
]);
