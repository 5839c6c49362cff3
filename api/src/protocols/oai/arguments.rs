//! Reads and checks the arguments of OAI-PMH, and keeps a list's in its resumption token.

use carrel_services::accounts::digest;
use carrel_services::repository::{Repository, Selection};
use jiff::Timestamp;

use super::super::Call;
use super::super::schemas::Schema;

pub(super) const FORMATS: [(&str, Schema); 2] =
    [("oai_dc", Schema::OaiDublinCore), ("marc21", Schema::Marcxml)];

/// Each verb with its required and its optional arguments, and whether its list can be resumed.
const VERBS: [(&str, &[&str], &[&str], bool); 6] = [
    ("Identify", &[], &[], false),
    ("ListMetadataFormats", &[], &["identifier"], false),
    ("ListSets", &[], &[], true),
    ("GetRecord", &["identifier", "metadataPrefix"], &[], false),
    ("ListIdentifiers", &["metadataPrefix"], &["from", "until", "set"], true),
    ("ListRecords", &["metadataPrefix"], &["from", "until", "set"], true),
];

/// Its code and a message.
pub(super) struct OaiError(pub &'static str, pub String);

/// A list, and how far into it a harvester is.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub format: (&'static str, Schema),
    pub selection: Selection,
    /// How many records have been sent.
    pub(crate) cursor: u64,
}

/// Returns the verb.
pub(super) fn check(call: &Call) -> Result<&'static str, OaiError> {
    let count = |name: &str| call.parameters.iter().filter(|(own, _)| own == name).count();
    let found = VERBS.iter().find(|(verb, ..)| call.text("verb") == Some(verb) && count("verb") == 1);
    let &(verb, required, optional, is_resumable) = found.ok_or_else(|| {
        OaiError("badVerb", format!("give one verb of: {}", VERBS.map(|(verb, ..)| verb).join(", ")))
    })?;
    let is_resumed = is_resumable && count("resumptionToken") > 0;
    let (required, optional) =
        if is_resumed { (&["resumptionToken"][..], &[][..]) } else { (required, optional) };
    let wrong = |name: &str, fault: &str| Err(OaiError("badArgument", format!("{name} {fault}")));
    // The answer repeats the arguments, and its schema allows only these signs in them.
    let is_name = |value: &str| {
        !value.is_empty()
            && value.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.!~*'()".contains(&byte))
    };
    for (name, value) in call.parameters.iter().filter(|(name, _)| name != "verb") {
        match name.as_str() {
            name if !required.contains(&name) && !optional.contains(&name) => {
                return wrong(name, "is not allowed here");
            }
            name if count(name) > 1 => return wrong(name, "is given twice"),
            "metadataPrefix" if !is_name(value) => return wrong(name, "is no prefix"),
            "set" if !value.split(':').all(is_name) => return wrong(name, "is no name of a set"),
            "from" | "until" if moment(value, "00:00:00").is_none() => {
                return wrong(name, "must be like 2001-02-03 or 2001-02-03T04:05:06Z");
            }
            _ => {}
        }
    }
    match (required.iter().find(|name| count(name) == 0), call.text("from").zip(call.text("until"))) {
        (Some(name), _) => wrong(name, "is missing"),
        (_, Some((from, until))) if from.len() != until.len() => {
            wrong("from", "and until must be equally exact")
        }
        (_, Some((from, until))) if from > until => wrong("from", "is later than until"),
        _ => Ok(verb),
    }
}

/// `time` is that of a day given without one.
fn moment(text: &str, time: &str) -> Option<i64> {
    let full = if text.len() == 10 { format!("{text}T{time}Z") } else { text.to_owned() };
    let is_in_form = full.replace(|sign: char| sign.is_ascii_digit(), "0") == "0000-00-00T00:00:00Z";
    // Read as a civil time, which unlike a timestamp reaches to the end of the year 9999.
    let civil: jiff::civil::DateTime = full.strip_suffix('Z').filter(|_| is_in_form)?.parse().ok()?;
    Some(civil.duration_since(jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0)).as_secs())
}

pub(super) fn datestamp(seconds: i64) -> String {
    Timestamp::from_second(seconds).unwrap_or_default().to_string()
}

pub(super) fn format(prefix: &str) -> Result<(&'static str, Schema), OaiError> {
    let found = FORMATS.into_iter().find(|(own, _)| *own == prefix);
    found.ok_or_else(|| OaiError("cannotDisseminateFormat", "the formats are oai_dc and marc21".to_owned()))
}

impl List {
    /// `seal` is of this repository alone, since ids mean nothing in another.
    pub(super) fn of(call: &Call, repository: &Repository<'_>, seal: &str) -> Result<List, OaiError> {
        if let Some(token) = call.text("resumptionToken") {
            return List::resumed(token, repository, seal).ok_or_else(bad_token);
        }
        let format = format(call.text("metadataPrefix").unwrap_or_default())?;
        let set = call.text("set").map(|name| {
            let found = repository.sets().into_iter().find(|set| set.to_string() == name);
            found.ok_or_else(|| OaiError("noRecordsMatch", format!("there is no set {name}")))
        });
        let bound = |name: &str, time: &str| moment(call.text(name)?, time);
        let selection = Selection {
            set: set.transpose()?,
            from: bound("from", "00:00:00"),
            until: bound("until", "23:59:59"),
            after: 0,
        };
        Ok(List { format, selection, cursor: 0 })
    }

    pub(super) fn token(&self, seal: &str) -> String {
        let Selection { set, from, until, after } = self.selection;
        let [from, until] = [from, until].map(|time| time.map(|time| time.to_string()).unwrap_or_default());
        let set = set.map(|set| set.to_string().replace(':', "~")).unwrap_or_default();
        let text = format!("{}.{set}.{from}.{until}.{after}.{}", self.format.0, self.cursor);
        format!("{text}.{}", &digest(&format!("{seal} {text}"))[..8])
    }

    fn resumed(token: &str, repository: &Repository<'_>, seal: &str) -> Option<List> {
        let [prefix, set, from, until, after, cursor, _] = token.split('.').collect::<Vec<_>>()[..] else {
            return None;
        };
        let selection = Selection {
            set: repository.sets().into_iter().find(|own| own.to_string() == set.replace('~', ":")),
            from: from.parse().ok(),
            until: until.parse().ok(),
            after: after.parse().ok()?,
        };
        Some(List { format: format(prefix).ok()?, selection, cursor: cursor.parse().ok()? })
            .filter(|list| list.token(seal) == token)
    }
}

pub(super) fn bad_token() -> OaiError {
    OaiError("badResumptionToken", "this repository did not give that token".to_owned())
}
