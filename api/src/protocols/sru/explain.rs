//! The ZeeRex record in which the server describes itself.

use axum::http::Uri;
use carrel_config::Profile;
use carrel_config::profile::{CQL_SETS, CqlSet};
use carrel_query::protocols::cql;

use super::super::Call;
use super::super::schemas::Schema;
use super::super::xml::Xml;
use super::{MOST_RECORDS, MOST_TERMS, USUAL_RECORDS};

pub(super) const NAMESPACE: &str = "http://explain.z3950.org/dtd/2.0/";
const RELATIONS: [&str; 12] = ["=", "==", "exact", "adj", "all", "any", "<", "<=", ">", ">=", "<>", "within"];

pub(super) fn record(call: &Call, site: &str, version: &str) -> String {
    let address: Uri = format!("{site}{}", call.path).parse().unwrap_or_default();
    let transport = address.scheme_str().unwrap_or("http");
    let server =
        [("protocol", "SRU"), ("version", version), ("transport", transport), ("method", "GET POST SOAP")];
    let mut xml = Xml::default();
    xml.element("explain", &[("xmlns", NAMESPACE)], |xml| {
        xml.element("serverInfo", &server, |xml| {
            xml.leaf("host", address.host().unwrap_or_default());
            xml.leaf("port", address.port_u16().unwrap_or(if transport == "https" { 443 } else { 80 }));
            xml.leaf("database", address.path().trim_start_matches('/'));
        });
        xml.nest("databaseInfo", |xml| xml.leaf("title", call.app.latest_settings().library_name()));
        xml.nest("indexInfo", |xml| indexes(call.app.profile(), xml));
        xml.nest("schemaInfo", |xml| {
            for (_, name, title, identifier) in Schema::OFFERED {
                xml.element(
                    "schema",
                    &[("identifier", identifier), ("name", name), ("retrieve", "true")],
                    |xml| xml.leaf("title", title),
                );
            }
        });
        xml.nest("configInfo", configuration);
    });
    xml.0
}

fn indexes(profile: &'static Profile, xml: &mut Xml) {
    for CqlSet { name, identifier, .. } in CQL_SETS {
        xml.element("set", &[("name", name), ("identifier", identifier)], |_| ());
    }
    for index in cql::indexes(profile) {
        let [scan, sort] = [index.can_scan, index.can_sort].map(|can| can.to_string());
        for (set, name) in index.names.iter().filter_map(|name| name.split_once('.')) {
            xml.element("index", &[("search", "true"), ("scan", &scan), ("sort", &sort)], |xml| {
                xml.leaf("title", name);
                xml.nest("map", |xml| xml.element("name", &[("set", set)], |xml| xml.text(name)));
            });
        }
    }
}

fn configuration(xml: &mut Xml) {
    let mut put =
        |element: &str, kind: &str, text: &str| xml.element(element, &[("type", kind)], |xml| xml.text(text));
    put("default", "numberOfRecords", &USUAL_RECORDS.to_string());
    put("default", "retrieveSchema", "marcxml");
    put("setting", "maximumRecords", &MOST_RECORDS.to_string());
    put("setting", "maximumTerms", &MOST_TERMS.to_string());
    RELATIONS.into_iter().for_each(|relation| put("supports", "relation", relation));
    ["relevant", "unmasked"].into_iter().for_each(|modifier| put("supports", "relationModifier", modifier));
    ["*", "?"].into_iter().for_each(|mask| put("supports", "maskingCharacter", mask));
    put("supports", "anchoring", "^");
    put("supports", "sort", "");
}
