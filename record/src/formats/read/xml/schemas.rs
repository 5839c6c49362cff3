//! Tells which schema other than MARCXML a document has.

use memchr::memmem;
use quick_xml::events::Event;

use super::tree::Node;
use super::{dublin_core, lenient_reader, mods, onix, turbomarc};
use crate::Record;
use crate::formats::read::{MAX_NESTING, Repairs};

pub(super) struct Schema {
    /// Of the element that holds one record.
    pub element: String,
    pub parse: fn(&Node, &mut Repairs) -> Result<Record, String>,
}

/// By the first element that only one schema has. `None` for MARCXML, and for what is not known.
pub(super) fn of(head: &[u8]) -> Option<Schema> {
    let text = String::from_utf8_lossy(head);
    let (mut reader, mut open) = (lenient_reader(&text), Vec::<String>::new());
    reader.config_mut().check_end_names = false;
    let mentions = |word: &str| memmem::find(head, word.as_bytes()).is_some();
    loop {
        let name = match reader.read_event().ok()? {
            Event::Start(_) if open.len() > MAX_NESTING => return None,
            Event::Start(element) => element.local_name().as_ref().to_owned(),
            Event::End(_) => {
                open.pop();
                continue;
            }
            Event::Eof => return None,
            _ => continue,
        };
        let is_onix = || open.first().is_some_and(|root| root.eq_ignore_ascii_case("ONIXMessage"));
        let (element, parse): (_, fn(&Node, &mut Repairs) -> _) = match name.as_str() {
            "leader" | "controlfield" | "datafield" | "html" | "rss" | "svg" => return None,
            "mods" => (name, mods::parse),
            "Product" | "product" if is_onix() => (name, onix::parse),
            "r" if mentions("turbomarc") => (name, turbomarc::parse),
            "dc" => (name, dublin_core::parse),
            "title" if mentions("purl.org/dc/") => (open.pop()?, dublin_core::parse),
            _ => {
                open.push(name);
                continue;
            }
        };
        return Some(Schema { element, parse });
    }
}
