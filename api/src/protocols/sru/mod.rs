//! SRU 1.1, 1.2 and 2.0.

mod explain;
mod request;

use axum::http::StatusCode;
use axum::response::Response;
use carrel_config::Profile;
use carrel_query::Catalogue;
use carrel_query::protocols::{ProtocolError, ProtocolQuery, cql, parse_pqf, type1};
use carrel_services::links;
use carrel_z3950::rpn::Rpn;

use super::database::Database;
use super::schemas::Schema;
use super::xml::Xml;
use super::{Call, with_status};
use crate::Failure;
use request::{Diagnostic, Manner, Operation};

const USUAL_RECORDS: usize = 10;
const MOST_RECORDS: usize = 500;
const USUAL_TERMS: usize = 20;
pub(super) const MOST_TERMS: usize = 500;

enum Trouble {
    /// With the count of a search that has one all the same.
    Refused(Diagnostic, usize),
    Failed(Failure),
}

impl<T: Into<Diagnostic>> From<T> for Trouble {
    fn from(diagnostic: T) -> Trouble {
        Trouble::Refused(diagnostic.into(), 0)
    }
}

fn failed(failure: impl Into<Failure>) -> Trouble {
    Trouble::Failed(failure.into())
}

fn trouble(error: ProtocolError) -> Trouble {
    match error {
        ProtocolError::Refused(refusal) => refusal.into(),
        ProtocolError::Fault(fault) => failed(fault),
    }
}

pub(super) async fn answer(mut call: Call) -> Response {
    let is_unreadable = call.envelope.is_some() && request::open_envelope(&mut call).is_none();
    let manner = Manner::of(&call);
    if is_unreadable {
        return manner.refusal(&Diagnostic(4, "the body is neither a form nor a SOAP request".to_owned()), 0);
    }
    let answered = call.work(move |call, catalogue, database| {
        let body = manner.check(call).map_err(Trouble::from).and_then(|()| match manner.operation {
            Operation::Search => search(call, catalogue, database, manner),
            Operation::Scan => scan(call, catalogue, database),
            Operation::Explain => {
                let (mut xml, site) = (Xml::default(), links::site(catalogue.store()).map_err(failed)?);
                manner.record(
                    &mut xml,
                    explain::NAMESPACE,
                    &explain::record(call, &site, manner.version),
                    |_| (),
                );
                Ok(xml)
            }
        });
        match body {
            Ok(body) => Ok(manner.response(|xml| xml.markup(&body.0))),
            Err(Trouble::Refused(diagnostic, count)) => Ok(manner.refusal(&diagnostic, count)),
            Err(Trouble::Failed(failure)) => Err(failure),
        }
    });
    answered.await.unwrap_or_else(|failure| {
        let number = match failure.status {
            StatusCode::UNAUTHORIZED | StatusCode::TOO_MANY_REQUESTS => 3,
            StatusCode::NOT_FOUND => 235,
            StatusCode::SERVICE_UNAVAILABLE => 2,
            _ => 1,
        };
        with_status(&failure, manner.refusal(&Diagnostic(number, failure.error.clone()), 0))
    })
}

/// The text of a query or scan clause, and whether it is in YAZ's prefix notation.
fn language<'a>(call: &'a Call, name: &str, prefix_name: &str) -> Result<(&'a str, bool), Diagnostic> {
    let own = call
        .text(name)
        .filter(|text| !text.trim().is_empty())
        .map(|text| (text, call.text("queryType") == Some("pqf")));
    own.or(call.text(prefix_name).map(|text| (text, true))).ok_or_else(|| Diagnostic(7, name.to_owned()))
}

fn query(call: &Call, profile: &'static Profile) -> Result<ProtocolQuery, Diagnostic> {
    let mut request = match language(call, "query", "x-pquery")? {
        (text, true) => type1::query(&parse_pqf(text)?, &profile)?,
        (text, false) if call.text("queryType") == Some("searchTerms") => {
            type1::query(&Rpn::term(&[], text), &profile)?
        }
        (text, false) => cql::query(profile, text)?,
    };
    request.order.extend(cql::sort_keys(profile, call.text("sortKeys").unwrap_or_default())?);
    Ok(request)
}

fn search(call: &Call, catalogue: &Catalogue, database: Database, manner: Manner) -> Result<Xml, Trouble> {
    let skipped =
        call.whole_number("startRecord", 1)?.checked_sub(1).ok_or(Diagnostic(6, "startRecord".to_owned()))?;
    let count = call.whole_number("maximumRecords", USUAL_RECORDS)?.min(MOST_RECORDS);
    let name = call.text("recordSchema").filter(|name| !name.is_empty()).unwrap_or("marcxml");
    let schema = Schema::named(name).ok_or_else(|| Diagnostic(66, name.to_owned()))?;
    let set = catalogue.result_set(query(call, catalogue.profile())?, database.file).map_err(trouble)?;
    let total = set.ids().len();
    if skipped >= total.max(1) && count > 0 {
        return Err(Trouble::Refused(Diagnostic(61, String::new()), total));
    }
    let (mut xml, mut records, site) =
        (Xml::default(), Xml::default(), links::site(catalogue.store()).map_err(failed)?);
    let ids = &set.ids()[skipped.min(total)..skipped.saturating_add(count).min(total)];
    for ((&id, place), title) in ids.iter().zip(skipped..).zip(catalogue.each_title(ids)) {
        let page = (!database.needs_staff()).then(|| format!("{site}/record/{id}"));
        let (identifier, data) = match title.map_err(failed)? {
            Some(title) => {
                (schema.identifier(), schema.render(&title.stored.record.as_marc21(), page.as_deref()))
            }
            None => ("info:srw/schema/1/diagnostics-v1.1", manner.diagnostic(&Diagnostic(65, String::new()))),
        };
        manner.record(&mut records, identifier, &data, |xml| {
            if manner.version != "1.1" {
                xml.leaf("zs:recordIdentifier", format!("#{id}"));
            }
            xml.leaf("zs:recordPosition", place + 1);
        });
    }
    xml.leaf("zs:numberOfRecords", total);
    if !records.0.is_empty() {
        xml.nest("zs:records", |xml| xml.markup(&records.0));
    }
    if skipped.saturating_add(count) < total {
        xml.leaf("zs:nextRecordPosition", skipped + count + 1);
    }
    if manner.is_second() {
        xml.leaf("zs:resultCountPrecision", "info:srw/vocabulary/resultCountPrecision/1/exact");
    }
    Ok(xml)
}

fn scan(call: &Call, catalogue: &Catalogue, database: Database) -> Result<Xml, Trouble> {
    let start = match language(call, "scanClause", "x-pScanClause")? {
        (text, false) => cql::scan_start(catalogue.profile(), text)?,
        (text, true) => match parse_pqf(text)? {
            Rpn::Term(term) => type1::scan_start(&term, &catalogue.profile())?,
            _ => return Err(Diagnostic(10, "a scan takes one term".to_owned()).into()),
        },
    };
    let (position, count) =
        (call.whole_number("responsePosition", 1)?, call.whole_number("maximumTerms", USUAL_TERMS)?);
    match count {
        0 => return Err(Diagnostic(6, "maximumTerms".to_owned()).into()),
        _ if count > MOST_TERMS => return Err(Diagnostic(121, MOST_TERMS.to_string()).into()),
        _ if position > count + 1 => return Err(Diagnostic(120, String::new()).into()),
        _ => {}
    }
    let (mut xml, (terms, _)) =
        (Xml::default(), catalogue.scan(&start, database.file, position, count).map_err(trouble)?);
    if !terms.is_empty() {
        xml.nest("zs:terms", |xml| {
            for term in &terms {
                xml.nest("zs:term", |xml| {
                    xml.leaf("zs:value", &term.term);
                    xml.leaf("zs:numberOfRecords", term.records);
                    xml.leaf("zs:displayTerm", &term.shown);
                });
            }
        });
    }
    Ok(xml)
}

impl Manner {
    fn response(self, fill: impl FnOnce(&mut Xml)) -> Response {
        let (name, second_namespace) = match self.operation {
            Operation::Explain => {
                ("zs:explainResponse", "http://docs.oasis-open.org/ns/search-ws/sruResponse")
            }
            Operation::Search => {
                ("zs:searchRetrieveResponse", "http://docs.oasis-open.org/ns/search-ws/sruResponse")
            }
            Operation::Scan => ("zs:scanResponse", "http://docs.oasis-open.org/ns/search-ws/scan"),
        };
        let namespace = if self.is_second() { second_namespace } else { "http://www.loc.gov/zing/srw/" };
        let response = |xml: &mut Xml| {
            xml.element(name, &[("xmlns:zs", namespace)], |xml| {
                xml.leaf("zs:version", self.version);
                fill(xml);
            });
        };
        let mut xml = Xml::document();
        match self.soap_namespace() {
            Some(soap) => {
                xml.element("soap:Envelope", &[("xmlns:soap", soap)], |xml| xml.nest("soap:Body", response))
            }
            None => response(&mut xml),
        }
        xml.respond("text/xml")
    }

    fn refusal(self, diagnostic: &Diagnostic, count: usize) -> Response {
        self.response(|xml| {
            if self.operation == Operation::Search {
                xml.leaf("zs:numberOfRecords", count);
            }
            xml.nest("zs:diagnostics", |xml| xml.markup(&self.diagnostic(diagnostic)));
        })
    }

    fn diagnostic(self, diagnostic: &Diagnostic) -> String {
        let namespace = if self.is_second() {
            "http://docs.oasis-open.org/ns/search-ws/diagnostic"
        } else {
            "http://www.loc.gov/zing/srw/diagnostic/"
        };
        let mut xml = Xml::default();
        xml.element("diag:diagnostic", &[("xmlns:diag", namespace)], |xml| {
            xml.leaf("diag:uri", format!("info:srw/diagnostic/1/{}", diagnostic.0));
            if !diagnostic.1.is_empty() {
                xml.leaf("diag:details", &diagnostic.1);
            }
            xml.leaf("diag:message", diagnostic.message());
        });
        xml.0
    }

    fn record(self, xml: &mut Xml, schema: &str, data: &str, rest: impl FnOnce(&mut Xml)) {
        xml.nest("zs:record", |xml| {
            xml.leaf("zs:recordSchema", schema);
            let name = if self.is_second() { "zs:recordXMLEscaping" } else { "zs:recordPacking" };
            xml.leaf(name, if self.is_escaped { "string" } else { "xml" });
            xml.nest("zs:recordData", |xml| if self.is_escaped { xml.text(data) } else { xml.markup(data) });
            rest(xml);
        });
    }
}
