//! The parts of an SRU or OAI-PMH answer around its records. It is read leniently, so that one bad record
//! costs no other.

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event;

use super::Setback;

/// What lies inside these is left to the reader of records.
const RECORD_HOLDERS: [&str; 3] = ["metadata", "recordData", "about"];

/// An SRU diagnostic.
const TEMPORARILY_UNAVAILABLE: u16 = 2;

pub(super) struct Reply {
    pub bytes: Vec<u8>,
    /// Whether an SRU diagnostic stands in the place of a record.
    pub has_surrogates: bool,
    /// Each element's name without its prefix, and its text, in the order in which they end.
    /// That of an OAI-PMH error starts with its code.
    elements: Vec<(String, String)>,
}

impl Reply {
    pub(super) fn of(bytes: Vec<u8>, root: &str) -> Result<Reply, Setback> {
        let text = String::from_utf8_lossy(&bytes);
        let mut reader = Reader::from_str(&text);
        let configuration = reader.config_mut();
        (configuration.allow_dangling_amp, configuration.expand_empty_elements) = (true, true);
        (configuration.check_end_names, configuration.allow_unmatched_ends) = (false, true);
        let (mut elements, mut content, mut has_root, mut holder) = (Vec::new(), String::new(), false, None);
        let mut has_surrogates = false;
        while let Some(event) = reader.read_event().ok().filter(|event| *event != Event::Eof) {
            match event {
                Event::End(end) if holder.is_none_or(|holder| end.local_name().as_ref() == holder) => {
                    elements.push((
                        end.local_name().as_ref().to_owned(),
                        std::mem::take(&mut content).trim().to_owned(),
                    ));
                    holder = None;
                }
                Event::Start(start)
                    if holder == Some("recordData") && start.local_name().as_ref() == "diagnostic" =>
                {
                    (holder, has_surrogates) = (None, true);
                }
                _ if holder.is_some() => {}
                Event::Start(start) => {
                    has_root |= start.local_name().as_ref() == root;
                    holder = RECORD_HOLDERS.into_iter().find(|&name| start.local_name().as_ref() == name);
                    let code = start.try_get_attribute("code").ok().flatten();
                    content = code.map(|code| format!("{} ", code.value)).unwrap_or_default();
                }
                Event::Text(text) => content.push_str(&text.xml10_content()),
                Event::CData(text) => content.push_str(&text.xml10_content()),
                Event::GeneralRef(name) => {
                    content.push_str(resolve_xml_entity(&name).unwrap_or_default());
                    content.extend(name.resolve_char_ref().ok().flatten());
                }
                _ => {}
            }
        }
        let is_empty = text.trim().is_empty();
        let reply = Reply { bytes, has_surrogates, elements };
        match reply.diagnostic() {
            Some((TEMPORARILY_UNAVAILABLE, said)) if reply.all("recordData").count() == 0 => {
                Err(Setback::Passing(format!("it answers with {said}"), None))
            }
            _ if reply.all(root).count() > 0 => Ok(reply),
            _ if has_root || is_empty => {
                Err(Setback::Passing("its answer is empty or cut off".to_owned(), None))
            }
            _ => Err(Setback::Lasting(format!("its answer has no <{root}>; check the address"))),
        }
    }

    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.elements.iter().filter(move |(own, _)| own == name).map(|(_, text)| text.as_str())
    }

    /// The number of SRU's first, and the whole of it in words.
    pub(super) fn diagnostic(&self) -> Option<(u16, String)> {
        let number = self.text("uri")?.rsplit('/').next()?.parse().unwrap_or(1);
        let said: Vec<&str> = ["message", "details"].into_iter().filter_map(|name| self.text(name)).collect();
        Some((number, format!("diagnostic {number} ({})", said.join(": "))))
    }

    /// The first that is not empty.
    pub(super) fn text(&self, name: &str) -> Option<&str> {
        self.all(name).find(|text| !text.is_empty())
    }
}
