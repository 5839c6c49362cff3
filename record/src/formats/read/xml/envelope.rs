//! Reads the XML around the records: the prolog, and the parts of SRU and OAI-PMH replies that count.

use quick_xml::events::Event;

use super::{attribute, lenient_reader, text_of};
use crate::formats::read::Repairs;

#[derive(Default)]
pub(super) struct Prolog {
    pub encoding: String,
    /// Without its prefix.
    pub root: String,
}

pub(super) enum Finding {
    /// The OAI-PMH identifier of the record that follows.
    Identifier(String),
    Deleted(String),
    /// A record that SRU has packed as a string.
    EscapedRecord(String),
    /// An OAI-PMH error or an SRU diagnostic.
    Complaint(String),
}

pub(super) fn prolog(text: &str) -> Prolog {
    let mut reader = lenient_reader(text);
    let mut prolog = Prolog::default();
    loop {
        match reader.read_event() {
            Ok(Event::Decl(declaration)) => {
                prolog.encoding = declaration.encoding().and_then(Result::ok).unwrap_or_default().into_owned()
            }
            Ok(Event::Start(root)) => {
                return Prolog { root: root.local_name().as_ref().chars().take(100).collect(), ..prolog };
            }
            Ok(Event::Eof) | Err(_) => return prolog,
            Ok(_) => {}
        }
    }
}

/// `text` is a piece of a document, so its tags need not pair up.
pub(super) fn findings(text: &str) -> Vec<Finding> {
    let mut reader = lenient_reader(text);
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    let mut findings = Vec::new();
    let mut content = String::new();
    // Inside a header: whether it says "deleted".
    let mut header = None;
    loop {
        match reader.read_event() {
            Ok(Event::Start(element)) => {
                content.clear();
                match element.local_name().as_ref() {
                    "header" => header = Some(attribute(&element, "status") == "deleted"),
                    "error" => content = format!("{} ", attribute(&element, "code")),
                    _ => {}
                }
            }
            Ok(Event::End(element)) => {
                let content = std::mem::take(&mut content).trim().to_owned();
                match (element.local_name().as_ref(), header) {
                    ("header", _) => header = None,
                    _ if content.is_empty() => {}
                    ("identifier", Some(true)) => findings.push(Finding::Deleted(content)),
                    ("identifier", Some(false)) => findings.push(Finding::Identifier(content)),
                    ("recordData", _) => findings.push(Finding::EscapedRecord(content)),
                    ("error" | "message", _) => {
                        findings.push(Finding::Complaint(content.chars().take(200).collect()))
                    }
                    _ => {}
                }
            }
            Ok(Event::Eof) | Err(_) => return findings,
            Ok(event) => content.extend(text_of(&event, &mut Repairs::default())),
        }
    }
}
