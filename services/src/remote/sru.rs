//! Searches an SRU server.

use carrel_config::settings::{Indexes, Target};
use carrel_z3950::rpn::{Operator, Rpn, Term, Value};

use super::Miss;
use super::reply::Reply;
use super::targets::Found;
use super::web::Web;

/// Those that are about the query, and not about the server or our way of asking.
const QUERY_DIAGNOSTICS: std::ops::RangeInclusive<u16> = 10..=49;

/// Fetches up to `limit` records.
pub(super) fn search(web: &Web, target: &Target, query: &Rpn, limit: usize) -> Result<Found, Miss> {
    let Some(query) = cql(query, &target.indexes) else { return Ok(Found::default()) };
    let version = target.version.as_deref().unwrap_or("1.1");
    let (mut total, mut answers, mut surrogates, mut passed) = (0, Vec::new(), Vec::new(), 0);
    while passed < limit {
        let (start, count) = ((passed + 1).to_string(), (limit - passed).to_string());
        let parameters = [
            ("operation", "searchRetrieve"),
            ("version", version),
            ("query", &query),
            ("startRecord", &start),
            ("maximumRecords", &count),
            ("recordSchema", target.schema.as_deref().unwrap_or("marcxml")),
        ];
        let reply = web
            .get(&parameters[usize::from(version == "2.0")..], "searchRetrieveResponse")
            .map_err(Miss::Dead)?;
        let sent = reply.all("recordData").count();
        total =
            total.max(reply.text("numberOfRecords").and_then(|number| number.parse().ok()).unwrap_or(sent));
        if sent == 0 {
            refusal(&reply).filter(|_| passed == 0).map_or(Ok(()), Err)?;
            break;
        }
        passed += sent;
        if reply.has_surrogates {
            surrogates.extend(reply.diagnostic().map(|(_, said)| said));
        }
        answers.push(reply.bytes);
        if passed >= total {
            break;
        }
    }
    Ok(Found { total, answers, surrogates })
}

fn refusal(reply: &Reply) -> Option<Miss> {
    let (number, said) = reply.diagnostic()?;
    let cause = format!("it answers with {said}");
    match number {
        // Some servers say of an empty result that its first record is out of range.
        61 => None,
        _ if QUERY_DIAGNOSTICS.contains(&number) => Some(Miss::Refused(cause)),
        _ => Some(Miss::Dead(cause)),
    }
}

/// Leaves out the terms of indexes that the server lacks.
fn cql(query: &Rpn, indexes: &Indexes) -> Option<String> {
    match query {
        Rpn::Term(term) => clause(term, indexes),
        Rpn::Both(operator, operands) => match (cql(&operands[0], indexes), cql(&operands[1], indexes)) {
            (Some(one), Some(other)) => {
                let name = match operator {
                    Operator::And => "and",
                    Operator::Or => "or",
                    Operator::AndNot => "not",
                };
                Some(if matches!(operands[1], Rpn::Both(..)) {
                    format!("{one} {name} ({other})")
                } else {
                    format!("{one} {name} {other}")
                })
            }
            (one, other) => one.or(other),
        },
        _ => None,
    }
}

fn clause(term: &Term, indexes: &Indexes) -> Option<String> {
    let has = |kind: i64, value: i64| term.attributes.contains(&(kind, Value::Number(value)));
    let names = [
        (4, &indexes.title, "dc.title"),
        (1003, &indexes.author, "dc.creator"),
        (21, &indexes.subject, "dc.subject"),
        (1018, &indexes.publisher, "dc.publisher"),
        (31, &indexes.date, "dc.date"),
        (7, &indexes.isbn, "bath.isbn"),
        (8, &indexes.issn, "bath.issn"),
        (9, &indexes.lccn, "bath.lccn"),
        (1016, &indexes.any, "cql.serverChoice"),
    ];
    let (_, own, usual) = names.into_iter().find(|&(use_attribute, ..)| has(1, use_attribute))?;
    let index = Some(own.as_deref().unwrap_or(usual)).filter(|index| !index.is_empty())?;
    let text = String::from_utf8_lossy(&term.bytes).replace(['"', '\\', '*', '?', '^'], " ");
    Some(format!("{index}=\"{text}{}\"", if has(5, 1) { "*" } else { "" }))
}
