//! OAI-PMH 2.0.

mod arguments;

use axum::response::{IntoResponse, Response};
use carrel_query::wording::capitalised;
use carrel_services::links;
use carrel_services::repository::{HarvestEntry, Repository, Selection, Set};
use jiff::Timestamp;

use super::schemas::Schema;
use super::xml::{SCHEMA_INSTANCE, Xml};
use super::{Call, with_status};
use crate::Failure;
use arguments::{FORMATS, List, OaiError, datestamp};

const NAMESPACE: &str = "http://www.openarchives.org/OAI/2.0/";
const RECORDS_ON_A_PAGE: usize = 200;
const IDENTIFIERS_ON_A_PAGE: usize = 1_000;

/// The inner result is for the errors that the protocol knows.
type Answer<T = ()> = Result<Result<T, OaiError>, Failure>;

struct Provider<'a> {
    call: &'a Call,
    repository: Repository<'a>,
    site: String,
    /// What every identifier starts with.
    stem: String,
    seal: String,
}

pub(super) async fn answer(call: Call) -> Response {
    let answered = call.work(|call, catalogue, database| {
        if database.file.is_some() && !database.needs_staff() {
            return Err(Failure::not_found("repository; ask /oai for the set of this name"));
        }
        // Taken first: whatever this answer lacks is then dated no earlier.
        let now = datestamp(Timestamp::now().as_second());
        let identity = catalogue.store().identity()?;
        let domain =
            call.app.settings.oai.repository.clone().unwrap_or_else(|| format!("carrel-{identity}.invalid"));
        let provider = Provider {
            call,
            repository: Repository { catalogue, is_of_copy: database.needs_staff() },
            site: links::site(catalogue.store())?,
            stem: format!("oai:{domain}:"),
            seal: format!("{identity} {}", database.name()),
        };
        provider.respond(&now)
    });
    answered.await.unwrap_or_else(|failure| with_status(&failure, failure.error.clone().into_response()))
}

impl Provider<'_> {
    fn base_url(&self) -> String {
        format!("{}{}", self.site, self.call.path)
    }

    fn respond(&self, now: &str) -> Result<Response, Failure> {
        let (mut body, checked) = (Xml::default(), arguments::check(self.call));
        let given: Vec<(&str, &str)> = self
            .call
            .parameters
            .iter()
            .filter(|_| checked.is_ok())
            .map(|(name, value)| (name.as_str(), value.as_str()))
            .collect();
        let outcome = match checked {
            Ok(verb) => self.fill(verb, &mut body)?.map(|()| verb),
            Err(error) => Err(error),
        };
        let location = format!("{NAMESPACE} {NAMESPACE}OAI-PMH.xsd");
        let mut xml = Xml::document();
        xml.element(
            "OAI-PMH",
            &[("xmlns", NAMESPACE), SCHEMA_INSTANCE, ("xsi:schemaLocation", &location)],
            |xml| {
                xml.leaf("responseDate", now);
                xml.element("request", &given, |xml| xml.text(&self.base_url()));
                match outcome {
                    Ok(verb) => xml.nest(verb, |xml| xml.markup(&body.0)),
                    Err(OaiError(code, message)) => {
                        xml.element("error", &[("code", code)], |xml| xml.text(&message))
                    }
                }
            },
        );
        Ok(xml.respond("text/xml"))
    }

    fn fill(&self, verb: &str, xml: &mut Xml) -> Answer {
        Ok(match verb {
            "Identify" => Ok(self.identify(xml)?),
            "ListSets" if self.call.text("resumptionToken").is_some() => Err(arguments::bad_token()),
            "ListSets" => {
                self.sets(xml);
                Ok(())
            }
            "ListMetadataFormats" => {
                let named =
                    self.call.text("identifier").map(|identifier| self.item(identifier)).transpose()?;
                named.transpose().map(|_| formats(xml))
            }
            "GetRecord" => {
                let item = self.item(self.call.text("identifier").unwrap_or_default())?;
                let format = arguments::format(self.call.text("metadataPrefix").unwrap_or_default());
                format.and_then(|(_, schema)| item.map(|item| self.record(xml, &item, schema)))
            }
            _ => match List::of(self.call, &self.repository, &self.seal) {
                Ok(list) => self.list(xml, list, verb == "ListRecords")?,
                Err(error) => Err(error),
            },
        })
    }

    fn identify(&self, xml: &mut Xml) -> Result<(), Failure> {
        let (settings, store) = (&self.call.app.latest_settings(), self.repository.catalogue.store());
        let sender = settings
            .mail
            .from
            .as_deref()
            .map(|from| from.rsplit('<').next().unwrap_or(from).trim_end_matches('>'));
        xml.leaf("repositoryName", settings.library_name());
        xml.leaf("baseURL", self.base_url());
        xml.leaf("protocolVersion", "2.0");
        xml.leaf(
            "adminEmail",
            settings.oai.admin_email.as_deref().or(sender).unwrap_or("nobody@example.invalid"),
        );
        xml.leaf("earliestDatestamp", datestamp(store.time_of(0)?));
        xml.leaf("deletedRecord", "persistent");
        xml.leaf("granularity", "YYYY-MM-DDThh:mm:ssZ");
        let namespace = format!("{NAMESPACE}oai-identifier");
        xml.nest("description", |xml| {
            xml.element(
                "oai-identifier",
                &[("xmlns", &namespace), ("xsi:schemaLocation", &format!("{namespace} {namespace}.xsd"))],
                |xml| {
                    xml.leaf("scheme", "oai");
                    xml.leaf("repositoryIdentifier", self.stem.split(':').nth(1).unwrap_or_default());
                    xml.leaf("delimiter", ":");
                    xml.leaf("sampleIdentifier", format!("{}1", self.stem));
                },
            );
        });
        Ok(())
    }

    fn sets(&self, xml: &mut Xml) {
        for set in self.repository.sets() {
            let name = match set {
                Set::File(file) => format!("The {file} file"),
                Set::Types => "Every type of material".to_owned(),
                Set::Type(material) => capitalised(material.name()),
            };
            xml.nest("set", |xml| {
                xml.leaf("setSpec", set);
                xml.leaf("setName", name);
            });
        }
    }

    fn item(&self, identifier: &str) -> Answer<HarvestEntry> {
        let id = identifier
            .strip_prefix(&self.stem)
            .filter(|id| !id.starts_with(['0', '+']))
            .and_then(|id| id.parse().ok());
        let item = id.map(|id| self.repository.item(id)).transpose()?.flatten();
        Ok(item.ok_or_else(|| OaiError("idDoesNotExist", "no record has this identifier".to_owned())))
    }

    fn list(&self, xml: &mut Xml, list: List, has_metadata: bool) -> Answer {
        let limit = if has_metadata { RECORDS_ON_A_PAGE } else { IDENTIFIERS_ON_A_PAGE };
        let (items, has_more) = self.repository.items(list.selection, limit)?;
        let Some(last) = items.last() else {
            return Ok(Err(OaiError("noRecordsMatch", "no record is of this set and time".to_owned())));
        };
        for item in &items {
            if has_metadata { self.record(xml, item, list.format.1) } else { self.header(xml, item) }
        }
        if has_more || list.cursor > 0 {
            let selection = Selection { after: last.id, ..list.selection };
            let rest = List { selection, cursor: list.cursor.saturating_add(items.len() as u64), ..list };
            let token = if has_more { rest.token(&self.seal) } else { String::new() };
            xml.element("resumptionToken", &[("cursor", &list.cursor.to_string())], |xml| xml.text(&token));
        }
        Ok(Ok(()))
    }

    fn header(&self, xml: &mut Xml, item: &HarvestEntry) {
        xml.element("header", item.record.is_none().then_some(("status", "deleted")).as_slice(), |xml| {
            xml.leaf("identifier", format!("{}{}", self.stem, item.id));
            xml.leaf("datestamp", datestamp(item.changed_at));
            item.sets.iter().for_each(|set| xml.leaf("setSpec", set));
        });
    }

    fn record(&self, xml: &mut Xml, item: &HarvestEntry, schema: Schema) {
        let page = (!self.repository.is_of_copy).then(|| format!("{}/record/{}", self.site, item.id));
        xml.nest("record", |xml| {
            self.header(xml, item);
            if let Some(record) = &item.record {
                xml.nest("metadata", |xml| xml.markup(&schema.render(record, page.as_deref())));
            }
        });
    }
}

fn formats(xml: &mut Xml) {
    for (prefix, schema) in FORMATS {
        xml.nest("metadataFormat", |xml| {
            xml.leaf("metadataPrefix", prefix);
            xml.leaf("schema", schema.namespace().1);
            xml.leaf("metadataNamespace", schema.namespace().0);
        });
    }
}
