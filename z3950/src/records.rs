//! Records as they are sent.

use crate::Diagnostic;
use crate::ber::{EXTERNAL, GENERAL_STRING, OID, SEQUENCE, Writer};

pub(crate) const MARC21: &str = "1.2.840.10003.5.10";
const SUTRS: &str = "1.2.840.10003.5.101";
const OPAC: &str = "1.2.840.10003.5.102";
const XML: &str = "1.2.840.10003.5.109.10";
const APPLICATION_XML: &str = "1.2.840.10003.5.109.11";

/// A record syntax.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    /// ISO 2709.
    #[default]
    Marc21,
    /// Plain text.
    Sutrs,
    /// MARC with its holdings.
    Opac,
    /// An XML document.
    Xml,
    /// With its object identifier.
    Other(String),
}

impl Syntax {
    pub(crate) fn of(oid: String) -> Syntax {
        match oid.as_str() {
            MARC21 => Syntax::Marc21,
            SUTRS => Syntax::Sutrs,
            OPAC => Syntax::Opac,
            XML | APPLICATION_XML => Syntax::Xml,
            _ => Syntax::Other(oid),
        }
    }
}

/// One record of an answer.
pub enum Retrieved {
    /// In ISO 2709.
    Marc21(Vec<u8>),
    /// As plain text.
    Sutrs(Vec<u8>),
    /// A MARC 21 record with its copies.
    Opac(Vec<u8>, Vec<Holding>),
    /// As an XML document.
    Xml(String),
    /// Stands in the place of a record that cannot be sent.
    Surrogate(Diagnostic),
}

/// One copy. What is not known is empty.
#[derive(Default)]
pub struct Holding {
    /// Where it is shelved.
    pub location: Vec<u8>,
    /// As on its label.
    pub call_number: Vec<u8>,
    /// Its volume.
    pub part: Vec<u8>,
    /// For patrons.
    pub note: Vec<u8>,
    /// As on its label.
    pub barcode: Vec<u8>,
    /// Whether it is on the shelf.
    pub is_available: bool,
}

impl Retrieved {
    /// About as many bytes as it takes in a message.
    pub fn size(&self) -> usize {
        match self {
            Retrieved::Marc21(bytes) | Retrieved::Sutrs(bytes) => bytes.len(),
            Retrieved::Opac(bytes, holdings) => bytes.len() + 128 * holdings.len(),
            Retrieved::Xml(text) => text.len(),
            Retrieved::Surrogate(diagnostic) => diagnostic.detail.len(),
        }
    }

    pub(crate) fn write(&self, database: &str, writer: &mut Writer) {
        let external = |writer: &mut Writer| match self {
            Retrieved::Marc21(bytes) => write_octets(MARC21, bytes, writer),
            Retrieved::Xml(text) => write_octets(XML, text.as_bytes(), writer),
            Retrieved::Sutrs(text) => {
                writer.oid(OID, SUTRS);
                writer.nest(0, |writer| writer.bytes(GENERAL_STRING, text));
            }
            Retrieved::Opac(bytes, holdings) => {
                writer.oid(OID, OPAC);
                writer.nest(0, |writer| writer.nest(SEQUENCE, |writer| write_opac(bytes, holdings, writer)));
            }
            Retrieved::Surrogate(_) => {}
        };
        writer.nest(SEQUENCE, |writer| {
            writer.bytes(0, database);
            writer.nest(1, |writer| match self {
                Retrieved::Surrogate(diagnostic) => {
                    writer.nest(2, |writer| diagnostic.write(SEQUENCE, writer))
                }
                _ => writer.nest(1, |writer| writer.nest(EXTERNAL, external)),
            });
        });
    }
}

fn write_octets(syntax: &str, bytes: &[u8], writer: &mut Writer) {
    writer.oid(OID, syntax);
    writer.bytes(1, bytes);
}

fn write_opac(record: &[u8], holdings: &[Holding], writer: &mut Writer) {
    writer.nest(1, |writer| write_octets(MARC21, record, writer));
    if !holdings.is_empty() {
        writer.nest(2, |writer| {
            holdings.iter().for_each(|holding| writer.nest(2, |writer| holding.write(writer)))
        });
    }
}

impl Holding {
    fn write(&self, writer: &mut Writer) {
        for (tag, text) in [(9, &self.location), (11, &self.call_number), (14, &self.note), (17, &self.part)]
        {
            if !text.is_empty() {
                writer.bytes(tag, text);
            }
        }
        writer.nest(19, |writer| {
            writer.nest(SEQUENCE, |writer| {
                writer.boolean(1, self.is_available);
                if !self.barcode.is_empty() {
                    writer.bytes(5, &self.barcode);
                }
                // Whether it is renewable, and on hold.
                writer.boolean(6, false);
                writer.boolean(7, false);
            });
        });
    }
}
