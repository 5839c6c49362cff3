//! The wording of letters, which the library can change. The first line is the subject.

use carrel_query::Catalogue;
use carrel_store::Store;

use super::Kind;
use crate::acquisitions::sql;
use crate::common::input::{self, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Result};

/// The names that a template may have in braces.
pub const BLANKS: [&str; 10] =
    ["library", "number", "date", "name", "address", "agent", "terms", "titles", "total", "text"];

const HEAD: &str = "{library}\nLetter {number}, {date}\n\n{name}\nFor the attention of {agent}\n{address}";
const FOOT: &str = "{text}\n\nYours faithfully,\n{library}";

fn usual(kind: Kind) -> String {
    let (subject, opening, closing) = match kind {
        Kind::Query => ("Query", "Please tell us which of these titles you can supply, and at what price.", ""),
        Kind::Order => ("Purchase order", "Please supply these titles, and give our number for each on your invoice.", "Total: {total}\nTerms: {terms}"),
        Kind::Claim => ("Reminder", "We have not received the items below. Please send them, or tell us when you can.", ""),
        Kind::Cancellation => ("Cancellation", "Please cancel our order for the items below.", ""),
        Kind::InvoiceClaim => ("Invoice wanted", "We have received the items below, but no invoice for them. Please send it.", ""),
        Kind::Quote => ("Request for quotes", "We are looking for these out-of-print titles. Please quote price and condition.", ""),
        Kind::Free => return format!("Letter {{number}} from {{library}}\n{HEAD}\n\n{{text}}\n\n{{titles}}\n\nYours faithfully,\n{{library}}"),
        Kind::Labels => return "Label for {name}\n{name}\n{agent}\n{address}".to_owned(),
        Kind::Arrival => {
            return "What you asked for has arrived\nDear {name},\n\nWhat you asked us to get is now in the library:\n\n{titles}\n\n{text}\n\n{library}".to_owned();
        }
        Kind::Receipt => {
            return "What you asked for has come\nDear {name},\n\nWhat you asked us to get has come, and is being catalogued. We will write again when it is on the shelf.\n\n{titles}\n\n{text}\n\n{library}".to_owned();
        }
        Kind::Approval => ("Request on approval", "Please send these titles on approval. This is not an order: we will tell you which we keep.", ""),
        Kind::Slip => return "Inventory slip {number}\n{library}\nInventory slip {number}, {date}\n\n{name}\n{text}\n\n{titles}\n\nTotal: {total}".to_owned(),
    };
    let parts = [HEAD, opening, "{titles}", closing, FOOT];
    format!(
        "{subject} from {{library}}, letter {{number}}\n{}",
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
    )
}

/// The library's own template, or else the built-in one.
pub fn get(store: &Store, kind: Kind) -> Result<String> {
    let own = sql::template(store, kind)?;
    Ok(own.unwrap_or_else(|| usual(kind)))
}

/// An empty text brings back the built-in one.
pub fn set(catalogue: &Catalogue, kind: Kind, text: &str, actor: &Actor) -> Result<String> {
    let text = input::lines(text.trim_start_matches('\u{FEFF}'), "a template")?;
    let mut named = text.split('{').skip(1).map(|rest| rest.split_once('}').map_or(rest, |(name, _)| name));
    if let Some(unknown) = named.find(|name| !BLANKS.contains(name)) {
        let unknown: String = unknown.chars().take(20).collect();
        return refused(format!("\"{{{unknown}\" is no blank; they are {{{}}}", BLANKS.join("}, {")));
    }
    if text.lines().count() == 1 {
        return refused("a template has its subject on the first line, and the letter below it");
    }
    UnitOfWork::run(catalogue, actor, &format!("change the template: {}", kind.label()), |work| {
        sql::delete_template(work.store, kind)?;
        if !text.is_empty() {
            sql::add_template(work.store, kind, &text)?;
        }
        get(work.store, kind)
    })
}

/// The subject and the body. A line whose blanks are all empty is left out. What is put in is not read again.
pub(super) fn fill(template: &str, blanks: &[(&str, String)]) -> (String, String) {
    let filled = |line: &str| {
        let mut parts = line.split('{');
        let (mut text, mut has_value) = (parts.next().unwrap_or_default().to_owned(), !line.contains('{'));
        for (name, rest) in parts.filter_map(|part| part.split_once('}')) {
            let value = blanks.iter().find(|(own, _)| *own == name).map_or("", |(_, value)| value);
            has_value |= !value.is_empty();
            text.extend([value, rest]);
        }
        has_value.then_some(text)
    };
    let (subject, body) = template.split_once('\n').unwrap_or_default();
    let mut lines: Vec<String> = body.lines().filter_map(filled).collect();
    lines.dedup_by(|next, last| next.is_empty() && last.is_empty());
    (filled(subject).unwrap_or_default().replace('\n', " "), lines.join("\n").trim().to_owned() + "\n")
}
