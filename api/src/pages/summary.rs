//! A record as it stands in a list.

use carrel_query::wording::capitalised;
use carrel_query::{Catalogue, Title};
use carrel_record::Record;
use carrel_record::bibliographic::call_number;
use carrel_record::bibliographic::dates::Years;
use carrel_record::bibliographic::description;
use carrel_record::bibliographic::headings::{self, List};
use carrel_record::bibliographic::material::Material;
use carrel_record::items::Item;
use carrel_record::text::display::clean;
use carrel_services::circulation;
use carrel_store::RecordFile;

use super::Link;
use crate::Failure;
use crate::address::Address;

pub(super) struct Summary {
    pub id: u64,
    pub title: String,
    pub(crate) original_title: Option<String>,
    pub author: Option<Link>,
    pub(crate) material: String,
    /// Each may be empty.
    pub edition: String,
    pub(crate) imprint: String,
    pub date: String,
    pub location: String,
    pub call_number: String,
    pub(crate) is_on_order: bool,
    /// Of the title, or of further items.
    pub status: Option<String>,
    /// How the shelf stands, where items are lent, and whether it is empty.
    pub(crate) shelf: Option<(String, bool)>,
    pub(crate) is_online: bool,
    /// Its first topic, or else its first subject of any kind.
    pub topic: Option<String>,
    /// To the matching editions that it stands for.
    pub(crate) editions: Option<Link>,
    /// The typed words that a partial match lacks.
    pub missing: Vec<String>,
}

impl Summary {
    /// Leaves out records that have just been deleted.
    pub(super) fn all(
        catalogue: &Catalogue,
        ids: impl IntoIterator<Item = u64>,
    ) -> Result<Vec<Summary>, Failure> {
        let is_lending = circulation::is_in_use(catalogue.store())?;
        Ok(catalogue.titles(ids)?.iter().map(|title| Summary::of(title, is_lending)).collect())
    }

    pub(super) fn of(own @ Title { stored, items, status, .. }: &Title, is_lending: bool) -> Summary {
        let record = &*stored.record.as_marc21();
        let materials = Material::of(record);
        let publication = record
            .fields()
            .find(|field| field.tag == "260" || (field.tag == "264" && field.indicators()[1] != '4'));
        let shelved = items.iter().map(|item| item.call_number.clone()).find(|number| !number.is_empty());
        let title = description::title(record);
        Summary {
            id: stored.id,
            title: if title.is_empty() { "[No title]".to_owned() } else { title },
            original_title: description::original_title(record),
            author: author(record),
            material: capitalised(materials[0].name()),
            edition: clean(record.values("250", "a").next().unwrap_or_default()),
            imprint: publication.map(|field| clean(&field.joined("ab"))).unwrap_or_default(),
            date: Years::of(record).map(|years| years.to_string()).unwrap_or_default(),
            location: items.first().map(|item| item.location.clone()).unwrap_or_default(),
            call_number: List::Shelf.shown(
                &shelved
                    .or_else(|| call_number::classed_as(record).into_iter().find(|_| !own.is_withdrawn))
                    .unwrap_or_default(),
            ),
            is_on_order: stored.file == RecordFile::InProcess,
            status: status.clone(),
            shelf: if own.is_withdrawn {
                Some(("No longer held".to_owned(), true))
            } else {
                shelf(items).filter(|_| own.tells_shelf(is_lending))
            },
            is_online: materials.contains(&Material::Online)
                || headings::has_online_version(record)
                || !own.holdings_links.is_empty(),
            topic: ["650", "651", "600", "610", "690"]
                .into_iter()
                .find_map(|tag| record.values(tag, "a").next())
                .map(clean),
            editions: None,
            missing: Vec::new(),
        }
    }
}

fn shelf(items: &[Item]) -> Option<(String, bool)> {
    let there = items.iter().filter(|item| item.status.is_none()).count();
    let first_back = items
        .iter()
        .min_by_key(|item| (item.due.is_none(), &item.due, item.status.map(|status| status as u8)))?;
    match there {
        _ if items.iter().all(|item| item.barcode.is_empty()) => None,
        0 => Some((capitalised(first_back.whereabouts()), true)),
        _ if items.iter().all(|item| item.not_for_loan || item.status.is_some()) => {
            Some(("On the shelf, not for loan".to_owned(), false))
        }
        _ if there == items.len() => Some(("On the shelf".to_owned(), false)),
        _ => Some((format!("{there} of {} on the shelf", items.len()), false)),
    }
}

fn author(record: &Record) -> Option<Link> {
    let field = headings::byline(record)?;
    let mut heading = String::new();
    let list = headings::heading_of(field, field.tag.number()?, &mut heading)?;
    Some(Link { text: clean(&field.joined("ab")), href: Address::heading_link(list, &list.shown(&heading)) })
}
