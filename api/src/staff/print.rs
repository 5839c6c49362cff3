//! Pages to print: spine labels, barcodes, cards, process slips and a book catalogue.

use std::fmt::Write;

use askama::Template;
use axum::response::Response;
use barcoders::sym::code128::Code128;
use carrel_query::{Catalogue, Title};
use carrel_record::bibliographic::authority::Reference;
use carrel_record::bibliographic::headings::List;
use carrel_record::bibliographic::{call_number, description};
use carrel_record::items::{self, Item};
use carrel_services::printing::{self, Description, Entry};
use carrel_store::{RecordFile, as_holdings};

use super::{Frame, Visit, text};
use crate::Failure;
use crate::address::Address;

const MOST_TITLES: usize = 5_000;
/// Modules of white that a scanner needs on each side.
const QUIET_ZONE: usize = 10;

/// Each one's parameter value and label.
const KINDS: [(&str, &str); 9] = [
    ("labels", "Spine labels"),
    ("barcodes", "Barcodes"),
    ("cards", "Catalogue cards"),
    ("references", "See-reference cards"),
    ("book-cards", "Book cards"),
    ("slips", "Process slips"),
    ("authors", "Book catalogue by author"),
    ("titles", "Book catalogue by title"),
    ("subjects", "Book catalogue by subject"),
];

/// Each one's class in the style sheet, which has its measures; its label; and how many labels it has.
const SHEETS: [(&str, &str, usize); 5] = [
    ("avery-5160", "Letter, 30 of 2⅝ × 1 in (Avery 5160)", 30),
    ("avery-5167", "Letter, 80 of 1¾ × ½ in (Avery 5167)", 80),
    ("avery-l7160", "A4, 21 of 63.5 × 38.1 mm (Avery L7160)", 21),
    ("avery-l7159", "A4, 24 of 63.5 × 33.9 mm (Avery L7159)", 24),
    ("avery-l7651", "A4, 65 of 38.1 × 21.2 mm (Avery L7651)", 65),
];

#[derive(Template)]
#[template(path = "staff/print.html")]
struct PrintPage {
    frame: Frame,
    address: Address,
    kind: (&'static str, &'static str),
    titles: Vec<Title>,
    /// Of the same titles.
    descriptions: Vec<Description>,
    entries: Vec<Entry>,
    references: Vec<Reference>,
    /// Labels to leave empty on a sheet that has been begun.
    skipped: u8,
    failure: Option<Failure>,
}

/// As an SVG path, one unit to a module.
struct Bars {
    width: usize,
    path: String,
}

pub(super) async fn page(visit: Visit) -> Response {
    visit
        .page(|catalogue, frame, address| {
            let kind = KINDS.into_iter().find(|(name, _)| *name == address.text("kind")).unwrap_or(KINDS[0]);
            let (titles, failure) = chosen(catalogue, &address)
                .map_or_else(|failure| (Vec::new(), Some(failure)), |titles| (titles, None));
            let lists: &[List] = match kind.0 {
                "cards" => &[List::Author, List::Title, List::Subject, List::Shelf],
                "authors" => &[List::Author],
                "titles" => &[List::Title],
                "subjects" => &[List::Subject],
                _ => &[],
            };
            let (entries, descriptions) =
                (printing::filed(&titles, lists), titles.iter().map(Description::of).collect());
            let references = if kind.0 == "references" {
                printing::references(catalogue.store(), &titles)?
            } else {
                Vec::new()
            };
            Ok(PrintPage {
                references,
                frame,
                skipped: address.number("skip")?.unwrap_or(0),
                address,
                kind,
                titles,
                descriptions,
                entries,
                failure,
            })
        })
        .await
}

/// By a FIND query, or by accession numbers, and then with only those items.
fn chosen(catalogue: &Catalogue, address: &Address) -> Result<Vec<Title>, Failure> {
    let too_many = || Failure::bad_request("5,000 can be printed at a time; choose fewer");
    if let Some(first) = address.number::<u32>("first")? {
        let last = address.number::<u32>("last")?.unwrap_or(u32::MAX);
        let items = catalogue.store().items_between(first.into(), last.into(), MOST_TITLES as u64 + 1)?;
        let mut titles = Vec::new();
        for own in items.chunk_by(|one, next| one.record == next.record) {
            let with_own = |title: Title| Title {
                items: items::of(&as_holdings(own), &[], Default::default()),
                ..title
            };
            titles.extend(catalogue.title(own[0].record)?.map(with_own));
        }
        return if items.len() > MOST_TITLES { Err(too_many()) } else { Ok(titles) };
    }
    let Some(query) = address.all("q").last().map(|request| catalogue.parse(request)).transpose()? else {
        return Ok(Vec::new());
    };
    let mut ids = Vec::new();
    for file in [RecordFile::Catalog, RecordFile::InProcess] {
        ids.extend(catalogue.find(&query, Some(file), MOST_TITLES + 1)?.ids);
    }
    if ids.len() > MOST_TITLES { Err(too_many()) } else { Ok(catalogue.titles(ids)?) }
}

impl PrintPage {
    fn has_choice(&self) -> bool {
        !(self.address.text("q").is_empty() && self.address.text("first").is_empty())
    }

    fn items(&self) -> Vec<(&Item, String)> {
        let with_title = |title: &'_ Title| description::title(&title.stored.record);
        let all = self
            .titles
            .iter()
            .flat_map(|title| title.items.iter().map(move |item| (item, with_title(title))));
        all.filter(|(item, _)| {
            !(if self.kind.0 == "labels" { &item.call_number } else { &item.barcode }).is_empty()
        })
        .collect()
    }

    fn sheet(&self) -> Option<(&'static str, &'static str, usize)> {
        SHEETS.into_iter().find(|(name, ..)| *name == self.address.text("sheet"))
    }

    /// The labels of each sheet. Those to skip are `None`.
    fn sheets(&self) -> Vec<Vec<Option<(&Item, String)>>> {
        let labels: Vec<_> =
            (0..self.skipped).map(|_| None).chain(self.items().into_iter().map(Some)).collect();
        labels.chunks(self.sheet().map_or(usize::MAX, |(.., labels)| labels)).map(<[_]>::to_vec).collect()
    }

    fn spine_lines(&self, item: &Item) -> Vec<String> {
        let mut lines = call_number::lines(&item.call_number);
        lines.extend((!item.part.is_empty()).then(|| item.part.clone()));
        lines
    }

    /// Whether the entry at this place is the first under its heading.
    fn starts_heading(&self, place: usize) -> bool {
        let key = |entry: &Entry| entry.list.key(&entry.heading);
        place.checked_sub(1).is_none_or(|before| key(&self.entries[before]) != key(&self.entries[place]))
    }

    /// Code 128. `None` for characters that it does not have.
    fn bars(&self, barcode: &str) -> Option<Bars> {
        let is_pairs = barcode.len().is_multiple_of(2) && barcode.bytes().all(|byte| byte.is_ascii_digit());
        // These signs choose the character set: C for pairs of digits, and else B.
        let modules = Code128::new(format!("{}{barcode}", if is_pairs { 'Ć' } else { 'Ɓ' }))
            .ok()
            .filter(|_| barcode.is_ascii())?
            .encode();
        let (mut path, mut start) = (String::new(), QUIET_ZONE);
        for run in modules.chunk_by(|one, next| one == next) {
            if run[0] == 1 {
                write!(path, "M{start} 0h{0}v1h-{0}z", run.len()).ok()?;
            }
            start += run.len();
        }
        Some(Bars { width: start + QUIET_ZONE, path })
    }
}
