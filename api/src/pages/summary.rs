//! A record as it stands in a list.

use carrel_query::{Catalogue, Highlighter, MarkedText, Title};
use carrel_record::Record;
use carrel_record::bibliographic::dates::Years;
use carrel_record::bibliographic::headings::{self, List};
use carrel_record::bibliographic::material::Material;
use carrel_record::bibliographic::{call_number, description, languages};
use carrel_record::items::Item;
use carrel_record::text::display::clean;
use carrel_services::locale::Argument::Count;
use carrel_services::{circulation, images};

use super::{Frame, Link};
use crate::Failure;
use crate::address::Address;

pub(super) struct Summary {
    pub id: u64,
    /// Of its page.
    pub href: String,
    /// Empty if it has none.
    pub title: String,
    pub(crate) original_title: Option<String>,
    /// Of the item's text, as MARC codes it.
    pub(super) language: String,
    pub author: Option<Link>,
    pub(crate) material: Material,
    pub(crate) cover: Option<String>,
    /// Each may be empty.
    pub edition: String,
    pub(crate) imprint: String,
    pub date: String,
    /// These two are of an item that is on the shelf, if any is.
    pub location: String,
    pub call_number: String,
    /// How many other locations have items.
    pub(crate) other_locations: usize,
    pub(crate) is_on_order: bool,
    /// Of the title, or of further items.
    pub status: Option<String>,
    /// Where items are lent.
    pub(crate) shelf: Option<Shelf>,
    pub(crate) is_online: bool,
    /// Its first topic, or else its first subject of any kind.
    pub topic: Option<String>,
    /// To the matching editions that it stands for.
    pub(crate) editions: Option<Link>,
    /// The typed words that a partial match lacks.
    pub missing: Vec<String>,
    /// Only in a search for words.
    pub(crate) marks: Option<Marks>,
    /// Whether the page has a form for ticked titles.
    pub(crate) can_be_ticked: bool,
}

/// Why a hit matched.
pub(super) struct Marks {
    pub title: MarkedText,
    pub original_title: MarkedText,
    pub author: MarkedText,
    /// With its label, where those lack some of the words.
    pub line: Option<(&'static str, MarkedText)>,
}

/// How a title's shelf stands.
pub(super) enum Shelf {
    NoLongerHeld,
    /// With the item that will be back first.
    Empty(Box<Item>),
    NotForLoan,
    /// So many of so many are there.
    Has(usize, usize),
}

impl Shelf {
    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Shelf::NoLongerHeld | Shelf::Empty(_))
    }

    pub(super) fn text(&self, frame: &Frame) -> String {
        match *self {
            Shelf::NoLongerHeld => frame.text("no-longer-held").to_owned(),
            Shelf::Empty(ref item) => frame.whereabouts(item),
            Shelf::NotForLoan => frame.text("on-the-shelf-not-for-loan").to_owned(),
            Shelf::Has(there, all) if there == all => frame.text("on-the-shelf").to_owned(),
            Shelf::Has(there, all) => {
                frame.format("some-on-the-shelf", &[("count", Count(there)), ("total", Count(all))])
            }
        }
    }
}

impl Summary {
    /// Leaves out records that have just been deleted.
    pub(super) fn all(
        catalogue: &Catalogue,
        ids: impl IntoIterator<Item = u64>,
    ) -> Result<Vec<Summary>, Failure> {
        Summary::marked(catalogue, ids, None)
    }

    /// Likewise, with the words that matched.
    pub(super) fn marked(
        catalogue: &Catalogue,
        ids: impl IntoIterator<Item = u64>,
        highlighter: Option<&Highlighter>,
    ) -> Result<Vec<Summary>, Failure> {
        let store = catalogue.store();
        store.snapshot(|| {
            let (is_lending, cover_of) = (circulation::is_in_use(store)?, images::cover_finder(store)?);
            let summary = |title: &Title| {
                let (own, record) = (Summary::of(title, is_lending), &title.stored.record);
                let marks = highlighter.map(|highlighter| own.marks(&record.as_marc21(), highlighter));
                Ok(Summary { cover: cover_of(own.id, record)?, marks, ..own })
            };
            catalogue.titles(ids)?.iter().map(summary).collect()
        })
    }

    fn marks(&self, record: &Record, highlighter: &Highlighter) -> Marks {
        let author = self.author.as_ref().map(|link| link.text.clone());
        let [title, original_title, author] = [Some(self.title.clone()), self.original_title.clone(), author]
            .map(|text| highlighter.mark(text.unwrap_or_default()));
        Marks {
            line: highlighter.matched_line(record, &[&title, &original_title, &author]),
            title,
            original_title,
            author,
        }
    }

    /// Or words that say that there is none.
    pub(super) fn title_in<'a>(&'a self, frame: &Frame) -> &'a str {
        if self.title.is_empty() { frame.text("no-title") } else { &self.title }
    }

    /// For the `lang` of a text of the item's. Empty where that is not known.
    pub(super) fn language_of(&self, text: &str) -> String {
        languages::tag_for(&self.language, text)
    }

    /// The outline of a drawing of its format, on a square of 24.
    pub(super) fn icon(&self) -> &'static str {
        match self.material {
            Material::Book | Material::Thesis => "M5 19V5l2-2h12v14H7l-2 2 2 2h12M9 7h6",
            Material::Serial => "M7 17V4h14v15l-2 1H5l-2-2V9h4M10 8h8M10 12h8M10 16h5",
            Material::Map => "M3 6l6-2 6 2 6-2v14l-6 2-6-2-6 2zM9 4v14M15 6v14",
            Material::Score => "M9 18V5l11-2v13M9 18a3 3 0 1 1 0-.1M20 16a3 3 0 1 1 0-.1",
            Material::Audio => "M4 14a8 9 0 0 1 16 0v6h-4v-6h4M4 14v6h4v-6z",
            Material::Video => "M3 5h18v14H3zM10 9l5 3-5 3z",
            Material::Image => "M3 4h18v16H3zM3 17l6-6 5 5 3-3 4 4M16 8h.1",
            Material::Software => "M3 4h18v12H3zM8 20h8M12 16v4",
            Material::Archive | Material::Object => "M3 4h18v5H3zM5 9v11h14V9M10 13h4",
            _ => "M6 3h8l5 5v13H6zM14 3v5h5M9 13h7M9 17h7",
        }
    }

    pub(super) fn of(own @ Title { stored, items, status, .. }: &Title, is_lending: bool) -> Summary {
        let record = &*stored.record.as_marc21();
        let materials = Material::of(record);
        let publication = record
            .fields()
            .find(|field| field.tag == "260" || (field.tag == "264" && field.indicators()[1] != '4'));
        let at_hand = items.iter().find(|item| item.status.is_none()).or(items.first());
        let shelved = at_hand
            .into_iter()
            .chain(items)
            .map(|item| &item.call_number)
            .find(|number| !number.is_empty())
            .cloned();
        let mut locations: Vec<&str> =
            items.iter().map(Item::place).filter(|place| !place.is_empty()).collect();
        locations.sort_unstable();
        locations.dedup();
        Summary {
            id: stored.id,
            href: format!("/record/{}", stored.id),
            title: description::title(record),
            original_title: description::original_title(record),
            language: languages::codes_of(record).into_iter().next().unwrap_or_default(),
            author: author(record),
            material: materials[0],
            cover: None,
            edition: clean(record.values("250", "a").next().unwrap_or_default()),
            imprint: publication.map(|field| clean(&field.joined("ab"))).unwrap_or_default(),
            date: Years::of(record).map(|years| years.to_string()).unwrap_or_default(),
            location: at_hand.map(|item| item.location.clone()).unwrap_or_default(),
            other_locations: locations.len().saturating_sub(1),
            call_number: List::Shelf.shown(
                &shelved
                    .or_else(|| call_number::classed_as(record).into_iter().find(|_| !own.is_withdrawn))
                    .unwrap_or_default(),
            ),
            is_on_order: own.is_on_order(),
            status: status.clone(),
            shelf: if own.is_withdrawn {
                Some(Shelf::NoLongerHeld)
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
            marks: None,
            can_be_ticked: false,
        }
    }
}

fn shelf(items: &[Item]) -> Option<Shelf> {
    let there = items.iter().filter(|item| item.status.is_none()).count();
    let first_back = items
        .iter()
        .min_by_key(|item| (item.due.is_none(), &item.due, item.status.map(|status| status as u8)))?;
    match there {
        _ if items.iter().all(|item| item.barcode.is_empty()) => None,
        0 => Some(Shelf::Empty(first_back.clone().into())),
        _ if items.iter().all(|item| item.not_for_loan || item.status.is_some()) => Some(Shelf::NotForLoan),
        _ => Some(Shelf::Has(there, items.len())),
    }
}

fn author(record: &Record) -> Option<Link> {
    let field = headings::byline(record)?;
    let mut heading = String::new();
    let list = headings::heading_of(field, field.tag.number()?, &mut heading)?;
    Some(Link { text: clean(&field.joined("ab")), href: Address::heading_page(&list.shown(&heading)) })
}
