//! Requests from a spreadsheet.

use std::collections::HashMap;
use std::io::Read;

use carrel_query::Catalogue;
use carrel_record::formats::read::TextEncoding;
use carrel_record::text::fold;

use crate::acquisitions::Kind;
use crate::common::input::refused;
use crate::common::sheet::{self, Columns, SheetReport, SheetRow};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Result};

use super::{Details, NewRequest, Source, drafted, enter, source_of};

const MOST_ROWS: usize = 20_000;
/// Rows in one transaction, so that other writers get their turn.
const ROWS_AT_ONCE: usize = 500;

#[rustfmt::skip]
const COLUMNS: Columns = &[
    ("author", "authorname creator writer auteur autor autore"), ("title", "booktitle titre titel titulo titolo"),
    ("isbn", "isbn13 isbn10 ean"), ("publisher", ""), ("year", "publicationyear yearofpublication"), ("edition", "ed"),
    ("binding", "format"), ("requester", "requestedby requestor requestee"), ("email", "emailaddress requesteremail mail"),
    ("department", "dept section"), ("library", "branch"), ("fund", "fundcode budget"), ("price", "listprice unitprice cost"),
    ("currency", ""), ("vendor", "vendorcode supplier"), ("items", "copie quantity qty noofcopie numberofcopie"), ("rush", "urgent"),
    ("note", "remark comment"), ("kind", ""), ("patron", "card cardnumber patronid"),
];

/// Takes every good row. Loading a file again adds nothing, since its rows are then duplicates.
pub fn load(
    catalogue: &Catalogue,
    input: impl Read,
    encoding: Option<TextEncoding>,
    is_forced: bool,
    actor: &Actor,
) -> Result<SheetReport> {
    let (rows, mut report) = sheet::read(input, encoding, COLUMNS, MOST_ROWS)?;
    for (number, rows) in rows.chunks(ROWS_AT_ONCE).enumerate() {
        let (mut prepared, mut seen) = (Vec::new(), HashMap::new());
        for row in rows {
            let outcome =
                from_row(row).and_then(|new| drafted(catalogue.store(), &new, actor)).and_then(|request| {
                    let key = fold::key(&format!(
                        "{} / {} / {} / {}",
                        request.author, request.title, request.edition, request.year
                    ));
                    match seen.get(&key).filter(|_| !is_forced) {
                        Some(earlier) => refused(format!("it is the same as {earlier}")),
                        None => source_of(catalogue, &request, None, is_forced)
                            .map(|source| (key, request, source)),
                    }
                });
            if let Some((key, request, source)) = report.unless_refused(&row.place, outcome)? {
                seen.insert(key.clone(), &row.place);
                prepared.push((key, request, source));
            }
        }
        report.added +=
            UnitOfWork::run(catalogue, actor, &format!("load requests, part {}", number + 1), |work| {
                let (count, mut made) = (prepared.len() as u64, HashMap::new());
                for (key, mut request, source) in prepared {
                    enter(work, &mut request, made.get(&key).copied().flatten().map_or(source, Source::Own))?;
                    made.insert(key, request.record);
                }
                Ok(count)
            })?;
    }
    Ok(report)
}

fn from_row(row: &SheetRow) -> Result<NewRequest> {
    let rush = match row.get("rush").unwrap_or_default().to_lowercase().as_str() {
        "" | "no" | "n" | "false" | "0" | "-" => false,
        "yes" | "y" | "true" | "1" | "x" | "rush" | "urgent" => true,
        other => return refused(format!("rush is yes or no, not \"{other}\"")),
    };
    let [author, title, isbn, publisher, year] =
        ["author", "title", "isbn", "publisher", "year"].map(|name| row.get(name));
    let [vendor, fund, requester, email, department, library, edition, binding, note] =
        ["vendor", "fund", "requester", "email", "department", "library", "edition", "binding", "note"]
            .map(|name| row.get(name));
    // A spreadsheet may give a count or a year decimals.
    let [items, year] = [row.get("items"), year]
        .map(|cell| cell.map(|text| text.strip_suffix(".0").unwrap_or(&text).to_owned()));
    let price = row.get("price").map(|price| format!("{price} {}", row.get("currency").unwrap_or_default()));
    let details = Details {
        items,
        price,
        vendor,
        fund,
        requester,
        email,
        department,
        library,
        edition,
        binding,
        rush: Some(rush),
        patron: row.get("patron"),
        note,
    };
    let kind = row.get("kind").map_or(Ok(Kind::Purchase), |kind| kind.parse());
    let kind = kind.or_else(|_| refused("a kind is purchase, gift, exchange, approval or standing"))?;
    Ok(NewRequest { author, title, isbn, publisher, year, kind, details, ..NewRequest::default() })
}
