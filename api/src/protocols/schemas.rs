//! The XML forms of a record.

use carrel_record::Record;
use carrel_record::formats::dublin_core;
use carrel_record::formats::write::{MARCXML_NAMESPACE, marcxml_element};

use super::xml::{SCHEMA_INSTANCE, Xml};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Schema {
    Marcxml,
    DublinCore,
    /// The same in the container of OAI-PMH.
    OaiDublinCore,
}

impl Schema {
    /// Of SRU, each with its short name, its title and its identifier.
    pub(crate) const OFFERED: [(Schema, &str, &str, &str); 2] = [
        (Schema::Marcxml, "marcxml", "MARCXML", "info:srw/schema/1/marcxml-v1.1"),
        (Schema::DublinCore, "dc", "Dublin Core", "info:srw/schema/1/dc-v1.1"),
    ];

    /// Also by the names that other servers have made usual.
    pub(super) fn named(name: &str) -> Option<Schema> {
        match name.to_lowercase().trim_start_matches("info:srw/schema/1/") {
            "marcxml"
            | "marc21"
            | "marc21-xml"
            | "marcxml-v1.1"
            | "marcxml-1.1"
            | "http://www.loc.gov/marc21/slim" => Some(Schema::Marcxml),
            "dc" | "dc-v1.1" | "http://www.loc.gov/zing/srw/dcschema/v1.0/" => Some(Schema::DublinCore),
            _ => None,
        }
    }

    pub(super) fn identifier(self) -> &'static str {
        Schema::OFFERED[usize::from(self != Schema::Marcxml)].3
    }

    /// And where its XML schema is.
    pub(super) fn namespace(self) -> (&'static str, &'static str) {
        match self {
            Schema::Marcxml => {
                (MARCXML_NAMESPACE, "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd")
            }
            Schema::DublinCore => (
                "info:srw/schema/1/dc-schema",
                "http://www.loc.gov/standards/sru/recordSchemas/dc-schema.xsd",
            ),
            Schema::OaiDublinCore => (
                "http://www.openarchives.org/OAI/2.0/oai_dc/",
                "http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
            ),
        }
    }

    /// `page` is the address of the record's own page, if it has one.
    pub(crate) fn render(self, record: &Record, page: Option<&str>) -> String {
        let prefix = match self {
            Schema::Marcxml => return marcxml_element(record),
            Schema::DublinCore => "srw_dc",
            Schema::OaiDublinCore => "oai_dc",
        };
        let (mut xml, (namespace, location)) = (Xml::default(), self.namespace());
        let attributes = [
            (&*format!("xmlns:{prefix}"), namespace),
            ("xmlns:dc", "http://purl.org/dc/elements/1.1/"),
            SCHEMA_INSTANCE,
            ("xsi:schemaLocation", &format!("{namespace} {location}")),
        ];
        xml.element(&format!("{prefix}:dc"), &attributes, |xml| {
            dublin_core::elements(record)
                .iter()
                .for_each(|(name, text)| xml.leaf(&format!("dc:{name}"), text));
            page.into_iter().for_each(|page| xml.leaf("dc:identifier", page));
        });
        xml.0
    }
}
