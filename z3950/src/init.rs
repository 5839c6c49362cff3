//! What the two sides agree on when they meet.

use crate::ber::{EXTERNAL, Element, OID, Result, SEQUENCE, VISIBLE_STRING, Writer};

const NEGOTIATION: &str = "1.2.840.10003.15.3";
const UTF8: &str = "1.0.10646.1.0.8";

/// A bit for each service.
pub struct Options;

impl Options {
    /// The two services that every server has.
    pub const SEARCH_AND_PRESENT: u32 = 0b11;
    /// Result sets can be deleted.
    pub const DELETE: u32 = 1 << 2;
    /// Indexes can be scanned.
    pub const SCAN: u32 = 1 << 7;
    /// Result sets can be sorted.
    pub const SORT: u32 = 1 << 8;
    /// A session may have several result sets.
    pub const NAMED_SETS: u32 = 1 << 14;
    /// The character set can be negotiated.
    pub const NEGOTIATION: u32 = 1 << 17;
}

/// An encoding of terms and records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// Unicode.
    Utf8,
    /// MARC's own older encoding.
    Marc8,
    /// One that Carrel does not write.
    Other,
}

/// Of the request and of the response.
#[derive(Clone, Debug, Default)]
pub struct Init {
    /// A bit for each, the lowest for version 1.
    pub versions: u32,
    /// The bits of [`Options`].
    pub options: u32,
    /// The preferred size of a message, in bytes.
    pub message_size: usize,
    /// The size of the largest single record, in bytes.
    pub record_size: usize,
    /// A name and a password.
    pub credentials: Option<(String, String)>,
    /// The one that is proposed, or agreed.
    pub charset: Option<Charset>,
}

impl Init {
    pub(crate) fn read(message: &Element<'_>) -> Result<Init> {
        let size = |tag: u32| message.get(tag)?.integer().map(|size| size.try_into().unwrap_or(0));
        Ok(Init {
            versions: message.get(3)?.bits(),
            options: message.get(4)?.bits(),
            message_size: size(5)?,
            record_size: size(6)?,
            credentials: message.find(7).and_then(credentials),
            charset: proposed_charset(message),
        })
    }

    pub(crate) fn write_request(&self, writer: &mut Writer) {
        self.write_start(writer);
        if let Some((name, password)) = &self.credentials {
            writer.nest(7, |writer| {
                writer.nest(SEQUENCE, |writer| {
                    writer.bytes(1, name);
                    writer.bytes(2, password);
                });
            });
        }
        write_product(writer);
        self.write_charset(1, writer);
    }

    pub(crate) fn write_response(&self, writer: &mut Writer) {
        self.write_start(writer);
        writer.boolean(12, true);
        write_product(writer);
        self.write_charset(2, writer);
    }

    fn write_start(&self, writer: &mut Writer) {
        writer.bits(3, self.versions);
        writer.bits(4, self.options);
        writer.integer(5, self.message_size);
        writer.integer(6, self.record_size);
    }

    /// A proposal of one set, with the tag 1, has the shape of a response, with 2.
    fn write_charset(&self, tag: u32, writer: &mut Writer) {
        let Some(charset) = self.charset else { return };
        let choice = |writer: &mut Writer| match charset {
            Charset::Utf8 => writer.nest(2, |writer| writer.oid(2, UTF8)),
            // Told that MARC-8 is selected, yaz-client fails to encode its own requests. Leaders say it anyway.
            Charset::Marc8 | Charset::Other => writer.bytes(4, []),
        };
        let negotiation = |writer: &mut Writer| {
            writer.nest(tag, |writer| {
                writer.nest(1, choice);
                writer.boolean(3, charset == Charset::Utf8);
            });
        };
        write_negotiation(negotiation, writer);
    }
}

fn write_product(writer: &mut Writer) {
    writer.bytes(111, "Carrel");
    writer.bytes(112, env!("CARGO_PKG_VERSION"));
}

fn write_negotiation(fill: impl FnOnce(&mut Writer), writer: &mut Writer) {
    writer.nest(201, |writer| {
        writer.nest(SEQUENCE, |writer| {
            writer.nest(4, |writer| {
                writer.oid(OID, NEGOTIATION);
                writer.nest(0, fill);
            });
        });
    });
}

/// As "name/password", or in parts.
fn credentials(choice: &Element<'_>) -> Option<(String, String)> {
    let (name, password) = match choice.find(VISIBLE_STRING).map(Element::text) {
        Some(open) => open.split_once('/').map(|(name, password)| (name.to_owned(), password.to_owned()))?,
        None => {
            let parts = choice.find(SEQUENCE)?;
            (parts.find(1).map(Element::text).unwrap_or_default(), parts.find(2)?.text())
        }
    };
    (!password.is_empty()).then_some((name, password))
}

/// The first that Carrel writes. Version 2 has the proposal inside the user information.
fn proposed_charset(message: &Element<'_>) -> Option<Charset> {
    let information = message.find(201).or_else(|| message.find(11)?.find(EXTERNAL)?.at(&[0, 201]))?;
    let externals = information.children.iter().filter_map(|unit| unit.find(4));
    let mut negotiations =
        externals.filter(|external| external.find(OID).is_some_and(|oid| oid.oid() == NEGOTIATION));
    let known = |set: &Element<'_>| {
        let name = match set.context()? {
            2 => set.find(2)?.oid(),
            // YAZ's clients name any other set in plain text.
            _ => set.at(&[2, 1])?.text().to_lowercase().replace(['-', '_'], ""),
        };
        match name.as_str() {
            UTF8 | "utf8" => Some(Charset::Utf8),
            "marc8" | "marc8s" => Some(Charset::Marc8),
            _ => None,
        }
    };
    Some(negotiations.next()?.at(&[0, 1, 1])?.children.iter().find_map(known).unwrap_or(Charset::Other))
}
