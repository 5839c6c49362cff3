//! What stands on catalogue cards, and in what order they and a book catalogue are filed.

use std::collections::{BTreeMap, BTreeSet};

use carrel_query::Title;
use carrel_record::Record;
use carrel_record::bibliographic::authority::{self, Reference};
use carrel_record::bibliographic::call_number;
use carrel_record::bibliographic::headings::{self, List};
use carrel_record::items::Item;
use carrel_store::Store;

use crate::Result;

/// One heading under which a title is filed.
pub struct Entry {
    /// The list that it is filed in.
    pub list: List,
    /// What it is filed under.
    pub heading: String,
    /// The place of the title among those that were given.
    pub title: usize,
    /// Whether this is the main entry, which needs no heading above it.
    pub is_main: bool,
}

/// A title as a card describes it. What the record lacks is empty.
pub struct Description {
    /// Carrel's id of the record.
    pub id: u64,
    /// As on the label.
    pub call_number: String,
    /// The main entry.
    pub author: String,
    /// Title, responsibility, edition and imprint.
    pub body: String,
    /// Extent and series.
    pub collation: String,
    /// The first few.
    pub notes: Vec<String>,
    /// Or nothing.
    pub isbn: String,
    /// The other headings of the set.
    pub(crate) tracings: String,
}

const NOTES_ON_A_CARD: usize = 2;
/// What a card holds below its headings, counted with care for wide letters.
const LINES_ON_A_CARD: usize = 11;
const CHARACTERS_IN_A_LINE: usize = 52;

impl Description {
    /// The paragraphs of each card of an entry. What does not fit goes on to a further card.
    pub fn cards(&self, entry: &Entry, items: &[Item]) -> Vec<Vec<String>> {
        let mut paragraphs = vec![format!("{}.", self.body), self.collation.clone()];
        if entry.list == List::Shelf {
            paragraphs
                .extend(items.iter().map(|item| format!("{} {} {}", item.location, item.part, item.barcode)));
        } else if entry.is_main {
            let isbn = (!self.isbn.is_empty()).then(|| format!("ISBN {}", self.isbn));
            paragraphs.extend(self.notes.iter().cloned().chain(isbn).chain([self.tracings.clone()]));
        }
        let (mut cards, mut room): (Vec<Vec<String>>, usize) = (Vec::new(), 0);
        for paragraph in paragraphs.iter().filter(|paragraph| !paragraph.trim().is_empty()) {
            let lines = textwrap::wrap(paragraph, CHARACTERS_IN_A_LINE);
            for part in lines.chunks(LINES_ON_A_CARD) {
                if part.len() > room {
                    cards.push(Vec::new());
                    room = LINES_ON_A_CARD;
                }
                room -= part.len();
                cards.last_mut().into_iter().for_each(|card| card.push(part.join(" ")));
            }
        }
        cards
    }

    /// What a card says of the title.
    pub fn of(title @ Title { stored, .. }: &Title) -> Description {
        let record = &*stored.record.as_marc21();
        let text = |tag: &str, codes: &str| {
            record
                .field(tag)
                .map(|field| carrel_record::text::display::clean(&field.joined(codes)))
                .unwrap_or_default()
        };
        let joined = |parts: &[String]| {
            parts
                .iter()
                .filter(|part| !part.is_empty())
                .map(|part| part.trim_end_matches('.'))
                .collect::<Vec<_>>()
                .join(". — ")
        };
        let imprint =
            Some(text("260", "abc")).filter(|text| !text.is_empty()).unwrap_or_else(|| text("264", "abc"));
        let series = Some(text("490", "av") + &text("440", "av"))
            .filter(|series| !series.is_empty())
            .map(|series| format!("({series})"));
        let own = own_headings(record);
        let subjects = (1..)
            .zip(own.iter().filter(|(list, _)| *list == List::Subject))
            .map(|(number, (_, heading))| format!("{number}. {heading}."));
        let others = own.iter().skip(1).filter(|(list, _)| *list != List::Subject).map(|(list, heading)| {
            if *list == List::Title { "Title".to_owned() } else { list.shown(heading) }
        });
        let others = (1..)
            .zip(others)
            .map(|(number, heading)| format!("{}. {}.", roman(number), heading.trim_end_matches('.')));
        Description {
            id: stored.id,
            call_number: call_number_of(title),
            author: own
                .first()
                .filter(|(list, _)| *list == List::Author)
                .map(|(list, name)| list.shown(name))
                .unwrap_or_default(),
            body: joined(&[text("245", "abfgnpc"), text("250", "ab"), imprint]),
            collation: joined(&[text("300", "abce"), series.unwrap_or_default()]),
            notes: ["500", "502", "504"]
                .into_iter()
                .flat_map(|tag| record.values(tag, "a"))
                .take(NOTES_ON_A_CARD)
                .map(carrel_record::text::display::printable)
                .collect(),
            isbn: text("020", "a"),
            tracings: subjects.chain(others).collect::<Vec<_>>().join(" "),
        }
    }
}

pub(crate) fn call_number_of(Title { stored, items, .. }: &Title) -> String {
    let numbers = items
        .iter()
        .map(|item| item.call_number.clone())
        .chain(call_number::classed_as(&stored.record.as_marc21()));
    List::Shelf.shown(&numbers.into_iter().find(|number| !number.is_empty()).unwrap_or_default())
}

/// The main entry first: the 1XX, or else the title.
fn own_headings(record: &Record) -> Vec<(List, String)> {
    let mut all: Vec<(List, String)> = Vec::new();
    headings::each(record, |list, text| {
        if matches!(list, List::Author | List::Subject | List::Title)
            && !all.iter().any(|(own, known)| *own == list && list.key(known) == list.key(text))
        {
            all.push((list, if list == List::Subject { list.shown(text) } else { text.to_owned() }));
        }
    });
    let has_main_entry = ["100", "110", "111"].into_iter().any(|tag| record.field(tag).is_some());
    let main = all
        .iter()
        .position(|(list, _)| *list == if has_main_entry { List::Author } else { List::Title })
        .unwrap_or(0);
    all.get_mut(..=main).unwrap_or_default().rotate_right(usize::from(main > 0));
    all
}

/// The entries of these titles in the lists, filed in one alphabet: by heading, main entry and title.
/// Those of the shelf list come last, in call-number order.
pub fn filed(titles: &[Title], lists: &[List]) -> Vec<Entry> {
    let mut keyed = Vec::new();
    for (place, title) in titles.iter().enumerate() {
        let mut own = own_headings(&title.stored.record.as_marc21());
        let first_key = |wanted: Option<List>| {
            own.iter()
                .find(|(list, _)| wanted.is_none_or(|wanted| *list == wanted))
                .map(|(list, heading)| list.key(heading))
                .unwrap_or_default()
        };
        let within = (first_key(None), first_key(Some(List::Title)));
        own.extend(
            lists
                .contains(&List::Shelf)
                .then(|| (List::Shelf, call_number_of(title)))
                .filter(|(_, number)| !number.is_empty()),
        );
        for (number, (list, heading)) in own.into_iter().enumerate() {
            // In a catalogue by author, a title with none is filed by its own words.
            if lists.contains(&list) || (number == 0 && lists.contains(&List::Author)) {
                let entry = Entry { list, heading: list.shown(&heading), title: place, is_main: number == 0 };
                keyed.push(((list == List::Shelf, list.key(&heading), list, within.clone()), entry));
            }
        }
    }
    keyed.sort_by(|one, other| one.0.cmp(&other.0));
    keyed.into_iter().map(|(_, entry)| entry).collect()
}

/// The see references that lead to these titles' names and subjects, as variants with their headings, in filing order.
pub fn references(store: &Store, titles: &[Title]) -> Result<Vec<Reference>> {
    let mut keys = BTreeSet::new();
    for (list, heading) in titles.iter().flat_map(|title| own_headings(&title.stored.record.as_marc21())) {
        let starts = heading.match_indices(" -- ").map(|(end, _)| &heading[..end]).chain([heading.as_str()]);
        keys.extend(
            starts
                .filter(|_| list != List::Title)
                .flat_map(|start| [List::Author, list].map(|list| list.key(start))),
        );
    }
    let mut filed = BTreeMap::new();
    for key in keys {
        for record in store.authorities_between(&key, &format!("{key} "), 1)? {
            for (reference, _) in authority::references(&record) {
                filed.insert((reference.list.key(&reference.variant), key.clone()), reference);
            }
        }
    }
    Ok(filed.into_values().collect())
}

fn roman(number: usize) -> String {
    "X".repeat(number / 10) + ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"][number % 10]
}
