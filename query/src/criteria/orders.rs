//! The indexes that only staff have: those of acquisitions, and private notes.

use carrel_config::Profile;
use carrel_indexer::IndexField;
use carrel_record::text::fold;

use super::Piece;
use super::words::{self, pattern};
use crate::Mistake;
use crate::tree::{Node, Pattern};

pub(super) fn criterion(field: IndexField, value: &[Piece<'_>], text: &str) -> Result<Node, Mistake> {
    let (piece, at) = (value[0], value[0].at);
    match field {
        IndexField::Requester => words::in_fields(&[IndexField::Requester], value),
        IndexField::PrivateNote => words::in_fields(&[IndexField::PrivateNote], value),
        IndexField::Vendor => {
            Ok(Node::key(&[IndexField::Vendor], vec![pattern(&text.to_uppercase(), piece)?]))
        }
        IndexField::Fund => Ok(Node::key(&[IndexField::Fund], vec![pattern(&text.to_uppercase(), piece)?])),
        IndexField::Stage => stage(text, at),
        IndexField::Order => match text.trim_start_matches('#').parse::<u64>() {
            Ok(number) => Ok(Node::key(&[IndexField::Order], vec![Pattern::Exact(number.to_string())])),
            Err(_) => Err(Mistake::new(
                at,
                format!("\"{text}\" is not an order's number"),
                "Write it as in ORDER 12.",
            )),
        },
        _ => days(text, at),
    }
}

fn stage(text: &str, at: usize) -> Result<Node, Mistake> {
    let typed =
        fold::key(text).replace("cataloged", "catalogued").replace("canceled", "cancelled").replace(' ', "-");
    let is_meant = |name: &&str| *name == typed || (text.ends_with('*') && name.starts_with(&typed));
    let names = Profile::built_in().index_of(IndexField::Stage).map_or(&[][..], |index| &index.terms);
    match names
        .iter()
        .map(String::as_str)
        .filter(is_meant)
        .map(|name| Pattern::Exact(name.to_owned()))
        .collect::<Vec<_>>()
    {
        none if none.is_empty() => Err(Mistake::new(
            at,
            format!("\"{text}\" is not a stage"),
            format!("The stages are {}.", names.join(", ")),
        )),
        meant => Ok(Node::key(&[IndexField::Stage], meant)),
    }
}

/// A day, month or year, or a span of them: "2027-01", "2027-01-04..2027-02", "2026-2027" or "..2026".
fn days(text: &str, at: usize) -> Result<Node, Mistake> {
    let text = text.to_lowercase().replace(" to ", "..").replace(' ', "");
    let shape = text.replace(|sign: char| sign.is_ascii_digit(), "0");
    // A hyphen also makes a span: before a year, and at either end.
    let hyphen =
        shape.find("-0000").or(shape.strip_suffix('-').map(str::len)).filter(|_| !text.contains(".."));
    let (first, last) = hyphen.map_or_else(
        || text.split_once("..").unwrap_or((&text, &text)),
        |place| (&text[..place], &text[place + 1..]),
    );
    let is_bound = |bound: &str| {
        let fits = |range: std::ops::Range<usize>, most: &str| {
            bound.get(range).is_none_or(|part| ("01"..=most).contains(&part))
        };
        matches!(
            &*bound.replace(|sign: char| sign.is_ascii_digit(), "0"),
            "" | "0000" | "0000-00" | "0000-00-00"
        ) && fits(5..7, "12")
            && fits(8..10, "31")
    };
    if !(is_bound(first) && is_bound(last) && shape.contains('0')) {
        let hint = "Write it as in REQUESTED 2027-01-04, REQUESTED 2027-01 or REQUESTED 2027-01-04..2027-03.";
        return Err(Mistake::new(at, format!("\"{text}\" is not a date or a span"), hint));
    }
    Ok(Node::key(&[IndexField::Requested], vec![Pattern::Between(first.to_owned(), format!("{last}~"))]))
}
