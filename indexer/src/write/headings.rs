//! Files the headings of a segment that is being made, as [`HeadingTable`](crate::tables::headings::HeadingTable) reads them.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use carrel_config::Profile;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashMap;
use tantivy::DocId;
use xxhash_rust::xxh3::xxh3_64;

use super::batch::Texts as BatchTexts;
use crate::mapping::schema::{HeadingColumn, place_of_letter};
use crate::mapping::tokenizer;
use crate::tables::documents::Row;
use crate::tables::file::ColumnWriter;
use crate::tables::headings::{is_combined, is_kept_by_document};
use crate::tables::runs::RunsDraft;
use crate::tables::texts::Texts;
use crate::varint;

/// Of a text that has no key, and so is not filed.
const UNFILED: u32 = u32::MAX;

pub(super) struct HeadingsDraft {
    profile: &'static Profile,
    column: HeadingColumn,
    /// Each distinct text, and then its key.
    joined: String,
    entries: Vec<Entry>,
    /// Places in `entries`, each with its hash.
    known: HashTable<(u32, u32)>,
    hasher: RandomState,
    /// Places in `entries`.
    of_documents: RunsDraft<u32>,
}

struct Entry {
    start: u32,
    key_start: u32,
    end: u32,
    uses: u32,
    /// Its list's place in the profile.
    list: u8,
    is_repeat: bool,
}

/// The numbers that the entries get.
#[derive(Default)]
struct Numbering {
    /// By heading, the entry that it is written as.
    headings: Vec<u32>,
    /// By spelling: its entry, and its heading.
    spellings: Vec<(u32, u32)>,
    /// By entry: its own number, and its heading's.
    of_entries: Vec<(u32, u32)>,
}

/// `HashTable` looks at the highest bits as well as the lowest.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl HeadingsDraft {
    pub(super) fn new(profile: &'static Profile, column: HeadingColumn) -> HeadingsDraft {
        let (joined, entries, known, hasher, of_documents) = Default::default();
        HeadingsDraft { profile, column, joined, entries, known, hasher, of_documents }
    }

    /// Takes a batch of `count` documents.
    pub(super) fn add(&mut self, texts: &BatchTexts, count: DocId) {
        let mut texts = texts.iter().peekable();
        for document in 0..count {
            let own = texts.next_if(|&(own, _)| own == document).map_or("", |(_, text)| text);
            for (letter, text) in tokenizer::keys(own).filter_map(|marked| marked.split_at_checked(1)) {
                let letter = letter.as_bytes()[0];
                let entry = self.entry(place_of_letter(letter), letter.is_ascii_uppercase(), text);
                self.push(entry);
            }
            self.end_document();
        }
    }

    /// The place of this text among the distinct ones. `list` is a place in the profile.
    pub(super) fn entry(&mut self, list: usize, is_repeat: bool, text: &str) -> u32 {
        // Only facets leave a second script out.
        let is_repeat = is_repeat && self.column == HeadingColumn::Facets;
        let hash = self.hasher.hash_one((list, text)) as u32;
        let is_same = |&(place, own_hash): &(u32, u32)| {
            own_hash == hash && {
                let own = &self.entries[place as usize];
                (usize::from(own.list), own.is_repeat) == (list, is_repeat) && self.text(place) == text
            }
        };
        if let Some(&(place, _)) = self.known.find(spread(hash), is_same) {
            return place;
        }
        let (place, start) = (self.entries.len() as u32, self.joined.len() as u32);
        self.joined.push_str(text);
        let key_start = self.joined.len() as u32;
        self.joined.extend(self.profile.lists.get(list).map(|list| list.key(text)));
        let end = self.joined.len() as u32;
        self.entries.push(Entry { start, key_start, end, uses: 0, list: list as u8, is_repeat });
        self.known.insert_unique(spread(hash), (place, hash), |&(_, hash)| spread(hash));
        place
    }

    /// The present document has it.
    pub(super) fn push(&mut self, entry: u32) {
        self.entries[entry as usize].uses += 1;
        self.of_documents.values.push(entry);
    }

    pub(super) fn end_document(&mut self) {
        self.of_documents.end_row();
    }

    pub(super) fn memory(&self) -> usize {
        self.joined.len()
            + size_of_val(&self.entries[..])
            + self.known.allocation_size()
            + self.of_documents.memory()
    }

    fn text(&self, entry: u32) -> &str {
        let Entry { start, key_start, .. } = self.entries[entry as usize];
        &self.joined[start as usize..key_start as usize]
    }

    fn key(&self, entry: u32) -> &str {
        let Entry { key_start, end, .. } = self.entries[entry as usize];
        &self.joined[key_start as usize..end as usize]
    }

    fn list(&self, entry: u32) -> usize {
        self.entries[entry as usize].list.into()
    }

    fn numbering(&self) -> Numbering {
        // The list and the key's first bytes, by which most are sorted without following a pointer.
        let head = |entry: u32| {
            let (mut head, key) = ([self.list(entry) as u8; 24], self.key(entry).as_bytes());
            let length = key.len().min(head.len() - 1);
            head[1..][..length].copy_from_slice(&key[..length]);
            head[1 + length..].fill(0);
            let words = head.as_chunks().0;
            ([words[0], words[1], words[2]].map(u64::from_be_bytes), entry)
        };
        let filed = (0..self.entries.len() as u32).filter(|&entry| !self.key(entry).is_empty());
        let mut sorted: Vec<([u64; 3], u32)> = filed.map(head).collect();
        let order = |one: &([u64; 3], u32), other: &([u64; 3], u32)| {
            one.0.cmp(&other.0).then_with(|| self.key(one.1).cmp(self.key(other.1)))
        };
        sorted.par_sort_unstable_by(order);
        let mut numbering =
            Numbering { of_entries: vec![(UNFILED, UNFILED); self.entries.len()], ..Numbering::default() };
        let mut spelt = Vec::new();
        for alike in sorted.chunk_by_mut(|one, next| order(one, next).is_eq()) {
            let (heading, of) = (numbering.headings.len() as u32, |entry: u32| &self.entries[entry as usize]);
            alike.sort_unstable_by_key(|&(_, entry)| {
                (of(entry).is_repeat, Reverse(of(entry).uses), self.text(entry))
            });
            let (commonest, list) = (alike[0].1, self.profile.lists[self.list(alike[0].1)]);
            numbering.headings.push(commonest);
            for &(_, entry) in &*alike {
                let is_shown_alike =
                    entry == commonest || list.shown(self.text(entry)) == list.shown(self.text(commonest));
                numbering.of_entries[entry as usize] = (heading, heading);
                spelt.extend((of(entry).is_repeat || !is_shown_alike).then_some((entry, heading)));
            }
        }
        for (number, &(entry, _)) in (numbering.headings.len() as u32..).zip(&spelt) {
            numbering.of_entries[entry as usize].0 = number;
        }
        Numbering { spellings: spelt, ..numbering }
    }

    /// `rows` are by document.
    pub(super) fn write(&self, rows: &[Row]) -> ColumnWriter {
        let (numbering, mut columns) = (self.numbering(), ColumnWriter::default());
        let Numbering { headings, spellings, .. } = &numbering;
        let start_of = |list: usize| headings.partition_point(|&entry| self.list(entry) < list) as u32;
        columns.numbers((0..=self.profile.lists.len()).map(start_of));
        let spelt = headings.iter().chain(spellings.iter().map(|(entry, _)| entry));
        Texts::write(spelt.map(|&entry| self.text(entry)), &mut columns);
        let keys =
            headings.iter().filter(|_| self.column == HeadingColumn::Facets).map(|&entry| self.key(entry));
        columns.numbers(keys.map(|key| xxh3_64(key.as_bytes())));
        let is_repeat = |entry: u32| u32::from(self.entries[entry as usize].is_repeat);
        columns.numbers(spellings.iter().map(|&(entry, heading)| heading << 1 | is_repeat(entry)));
        self.write_documents(&numbering, rows, &mut columns);
        columns
    }

    fn write_documents(&self, numbering: &Numbering, rows: &[Row], columns: &mut ColumnWriter) {
        let first_combination = (numbering.headings.len() + numbering.spellings.len()) as u32;
        let (mut of_documents, mut combinations) = (RunsDraft::<u32>::default(), Combinations::default());
        let (mut postings, mut own, mut combined) = (Vec::new(), Vec::new(), Vec::new());
        // By heading, the last document that had it.
        let mut last_holders = vec![DocId::MAX; numbering.headings.len()];
        for (document, row) in (0..).zip(rows) {
            for &entry in self.of_documents.of(document as usize) {
                let (number, heading) = numbering.of_entries[entry as usize];
                if number != UNFILED
                    && std::mem::replace(&mut last_holders[heading as usize], document) != document
                {
                    postings.push((number, document));
                    match self.profile.lists[self.list(entry)] {
                        list if is_combined(list) => combined.push(number),
                        list => own.extend(is_kept_by_document(list).then_some(number)),
                    }
                }
            }
            if self.column == HeadingColumn::Facets {
                of_documents.values.push(first_combination + combinations.add(&mut combined, row.years));
            }
            of_documents.values.append(&mut own);
            of_documents.end_row();
        }
        let postings = postings.iter().map(|&(number, document)| (number as usize, document));
        encoded(&RunsDraft::grouped(first_combination as usize, postings), &combinations.sizes)
            .write_as_bytes(columns);
        of_documents.write(columns);
        combinations.headings.write(columns);
        columns.numbers(combinations.decades.into_iter());
    }
}

/// The distinct combinations, in the order in which they were met.
#[derive(Default)]
struct Combinations {
    /// By the headings of each, with its decades after them.
    numbers: FxHashMap<Vec<u32>, u32>,
    headings: RunsDraft<u32>,
    decades: Vec<u32>,
    sizes: Vec<u32>,
}

impl Combinations {
    /// Counts one more document, and empties `headings`.
    fn add(&mut self, headings: &mut Vec<u32>, (first, last): (u16, u16)) -> u32 {
        let decades =
            if first == 0 { 0 } else { u32::from(first.max(last) / 10) << 16 | u32::from(first / 10 + 1) };
        headings.push(decades);
        let number = self.numbers.get(headings).copied().unwrap_or_else(|| {
            self.numbers.insert(headings.clone(), self.sizes.len() as u32);
            self.headings.values.extend(&headings[..headings.len() - 1]);
            self.headings.end_row();
            self.decades.push(decades);
            self.sizes.push(0);
            self.sizes.len() as u32 - 1
        });
        headings.clear();
        self.sizes[number as usize] += 1;
        number
    }
}

fn encoded(postings: &RunsDraft<DocId>, combination_sizes: &[u32]) -> RunsDraft<u8> {
    let mut bytes = RunsDraft::default();
    let listed = (0..postings.len()).map(|number| (postings.of(number).len() as u32, postings.of(number)));
    for (count, documents) in listed.chain(combination_sizes.iter().map(|&size| (size, &[][..]))) {
        varint::write(count.into(), |byte| bytes.values.push(byte));
        let mut last = 0;
        for &document in documents {
            varint::write((document - std::mem::replace(&mut last, document)).into(), |byte| {
                bytes.values.push(byte)
            });
        }
        bytes.end_row();
    }
    bytes
}
