//! What tells one edition from another, read from a record in a form that can be compared.

mod carrier;
mod numbers;

use crate::bibliographic::contributors::{self, Role};
use crate::bibliographic::dates::Years;
use crate::bibliographic::{identifiers, languages};
use crate::text::fold::{self, Style, Words};
use crate::{Field, Record};
pub use carrier::Carrier;
pub(crate) use numbers::edition;
pub use numbers::{Extent, roman};

/// The rest of a longer text does not tell books apart, and comparing takes quadratic time.
const MOST_WORDS: usize = 96;
const MOST_NAMES: usize = 12;

/// Words that most publishers' names have, or that stand for none.
const COMMON_IN_IMPRINTS: &str = "co company inc ltd limited pub publ publisher publishers publishing publications press \
    printed print printer printers son sons bros brothers book books sale sold etc sn sl np nd s n l not identified \
    unknown place publication verlag editions house distributed";
const COMMON_IN_STATEMENTS: &str = "edited ed editor editors with introduction introd translated tr notes compiled prepared \
    illustrated illustrations illus et al others de par von etc";

/// What a record does not say is empty.
#[derive(Default)]
pub struct Edition {
    /// The 245, and the same in other scripts.
    pub titles: Vec<Title>,
    /// Of the statement of responsibility.
    pub statement: Vec<String>,
    /// The main entry first, if `has_main_entry`.
    pub names: Vec<Name>,
    /// Whether the record has a 1XX.
    pub has_main_entry: bool,
    /// Of publication.
    pub years: Option<Years>,
    /// Every year in the imprint and the 008, sorted.
    pub all_years: Vec<u16>,
    /// The words of its name.
    pub publisher: Vec<String>,
    /// The words of the place of publication.
    pub place: Vec<String>,
    /// The code in the 008.
    pub country: String,
    /// The words of the edition statement.
    pub edition: Vec<String>,
    /// As that statement gives it.
    pub edition_number: Option<u32>,
    /// Pages and volumes.
    pub extent: Extent,
    /// Its numbers within its series.
    pub series_numbers: Vec<u32>,
    /// Government document and report numbers, and a map's coordinates, each with its tag.
    pub marks: Vec<(&'static str, String)>,
    /// Its MARC code.
    pub language: String,
    /// Text, map, sound and so on, by leader/06.
    pub content: char,
    /// Whether it is a serial.
    pub is_serial: bool,
    /// What it is printed or kept on.
    pub carrier: Carrier,
    /// Whether an 856 says that it is itself online.
    pub links_to_itself: bool,
    /// The codes of the languages that the 041 or the uniform title gives, if it is a translation.
    pub translated_into: Vec<String>,
    /// The words of their surnames.
    pub translators: Vec<String>,
    /// Its standard numbers.
    pub numbers: Vec<Number>,
    /// Grows with the record's access points and description.
    pub fullness: usize,
}

/// A title, as folded words.
#[derive(Default)]
pub struct Title {
    /// Without stop words, unless it has no others.
    pub main: Vec<String>,
    /// The words after the title proper.
    pub subtitle: Vec<String>,
    /// Of 245 $n and $p.
    pub part: Vec<String>,
    /// Of the last $p, which tells the parts of one section apart.
    pub last_part: Vec<String>,
    /// In the whole title, however they are written.
    pub numbers: Vec<u32>,
    /// Those after a word such as "volume" or "part", and those of $n, in their order.
    pub part_numbers: Vec<String>,
}

/// A person or body, as folded words.
pub struct Name {
    /// A surname, or the whole of a name that is not inverted.
    pub entry: Vec<String>,
    /// Or their initials.
    pub forenames: Vec<String>,
    /// Otherwise it is a body or a conference.
    pub is_person: bool,
}

/// A standard number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    /// Which kind it is.
    pub scheme: Scheme,
    /// In its one spelling.
    pub value: String,
    /// From $z: cancelled, invalid, or another edition's.
    pub is_cancelled: bool,
}

/// A kind of standard number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scheme {
    /// International Standard Book Number.
    Isbn,
    /// International Standard Serial Number.
    Issn,
    /// The Library of Congress's.
    CardNumber,
    /// WorldCat's.
    Oclc,
}

impl Scheme {
    /// As the reasons for a verdict give it.
    pub fn name(self) -> &'static str {
        ["ISBN", "ISSN", "card number", "OCLC number"][self as usize]
    }
}

impl Title {
    /// Those of all its parts, in order.
    pub fn words(&self) -> impl Iterator<Item = &String> + Clone {
        self.main.iter().chain(&self.subtitle).chain(&self.part)
    }

    fn of(field: Field<'_>) -> Title {
        let whole = field.value('a').unwrap_or_default();
        let (main, rest) = whole.split_once(": ").or_else(|| whole.split_once("; ")).unwrap_or((whole, ""));
        let every_word = words(field.values("abfnp"));
        let mut part_numbers = numbers::parts_in(&words(field.values("ab")));
        part_numbers.extend(words(field.values("n")).iter().filter_map(|word| numbers::designation(word)));
        part_numbers.extend(numbers::parts_in(&words(field.values("p"))));
        let main = words([main]);
        Title {
            main: if main.iter().all(|word| fold::is_stop_word(word)) { main } else { significant(main, "") },
            subtitle: significant(words(std::iter::once(rest).chain(field.values("bf"))), ""),
            part: significant(words(field.values("np")), ""),
            last_part: significant(words(field.values("p").last()), ""),
            numbers: every_word.iter().filter_map(|word| numbers::in_title(word)).collect(),
            part_numbers,
        }
    }
}

impl Name {
    fn of(field: Field<'_>) -> Option<Name> {
        let is_person = field.meaning().is_some_and(|tag| tag % 100 == 0 || tag == 720);
        let text = field.joined(if is_person { "a" } else { "ab" });
        let (entry, forenames) = text.split_once([',', '،']).filter(|_| is_person).unwrap_or((&text, ""));
        let entry = significant(words([entry]), "");
        (!entry.is_empty()).then(|| Name { entry, forenames: words([forenames]), is_person })
    }
}

impl Edition {
    /// Reads what the record says of its edition.
    pub fn of(record: &Record) -> Edition {
        let record = &*record.as_marc21();
        let meaning = |tags: &'static [u16]| {
            record.fields().filter(move |field| field.meaning().is_some_and(|tag| tags.contains(&tag)))
        };
        let imprint = |codes: &'static str| meaning(&[260, 264]).flat_map(move |field| field.values(codes));
        let main_entries: Vec<Name> = meaning(&[100, 110, 111]).filter_map(Name::of).collect();
        let edition = words(record.values("250", "a"));
        let mut titles: Vec<Title> =
            meaning(&[245]).map(Title::of).filter(|title| title.words().next().is_some()).take(3).collect();
        // That is where a spreadsheet's volume column goes.
        let volume = record.values("500", "a").find(|note| note.starts_with("vol. ") && note.len() < 24);
        let volume = numbers::parts_in(&words(volume));
        titles.iter_mut().for_each(|title| title.part_numbers.extend_from_slice(&volume));
        Edition {
            titles,
            statement: significant(words(record.values("245", "c")), COMMON_IN_STATEMENTS),
            has_main_entry: !main_entries.is_empty(),
            names: main_entries
                .into_iter()
                .chain(meaning(&[700, 710, 711, 720]).filter_map(Name::of))
                .take(MOST_NAMES)
                .collect(),
            years: Years::of(record),
            all_years: numbers::years_in(imprint("c").chain(record.fixed_data(7..11))),
            publisher: significant(words(imprint("b")), COMMON_IN_IMPRINTS),
            place: significant(words(imprint("a")), COMMON_IN_IMPRINTS),
            country: country(record),
            edition_number: numbers::edition(&edition),
            edition: significant(edition, "ed edition edn aufl auflage"),
            extent: Extent::of(record),
            series_numbers: ["490", "440", "830"]
                .into_iter()
                .flat_map(|tag| numbers::digits_in(&record.values(tag, "v").collect::<Vec<_>>().join(" ")))
                .collect(),
            marks: marks(record),
            language: languages::codes_of(record)
                .into_iter()
                .next()
                .filter(|code| !["und", "mul", "zxx"].contains(&code.as_str()))
                .unwrap_or_default(),
            content: match record.leader_byte(6) {
                b't' | b'm' | b' ' => 'a',
                code => code.into(),
            },
            is_serial: record.leader_byte(7) == b's',
            carrier: carrier::carrier(record),
            links_to_itself: carrier::links_to_itself(record),
            translated_into: translated_into(record),
            translators: contributors::of(record)
                .iter()
                .filter(|contributor| contributor.role == Role::Translator)
                .take(MOST_NAMES)
                .flat_map(|translator| words(translator.name.split(',').next()))
                .collect(),
            numbers: standard_numbers(record),
            fullness: record
                .fields()
                .filter(|field| field.tag.number().is_some_and(|tag| (10..850).contains(&tag)))
                .map(|field| 1 + usize::from(field.tag.number() >= Some(600)))
                .sum(),
        }
    }
}

fn words<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let (mut all, mut words) = (Vec::new(), Words::default());
    for text in texts {
        words.fill(text, Style::default());
        all.extend(
            words.iter().filter(|word| word.form.is_main()).take(MOST_WORDS).map(|word| word.text.to_owned()),
        );
    }
    all.truncate(MOST_WORDS);
    all
}

fn significant(mut words: Vec<String>, common: &str) -> Vec<String> {
    words.retain(|word| {
        !fold::is_stop_word(word)
            && !common.as_bytes().split(|&byte| byte == b' ').any(|known| known == word.as_bytes())
    });
    words
}

fn translated_into(record: &Record) -> Vec<String> {
    let named = record.values("240", "l").chain(record.values("130", "l")).flat_map(|text| text.split('&'));
    let mut codes: Vec<String> = named
        .flat_map(|name| languages::codes_for(name.trim_matches([' ', '.'])))
        .map(str::to_owned)
        .collect();
    for field in record.fields_tagged("041").filter(|field| field.value('h').is_some()) {
        codes.extend(field.values("a").filter_map(|text| text.get(..3)).map(str::to_lowercase));
    }
    codes
}

fn marks(record: &Record) -> Vec<(&'static str, String)> {
    let mut marks = Vec::new();
    for (tag, codes) in [("086", "az"), ("088", "az"), ("027", "az"), ("028", "a")] {
        let letters = |text: &str| {
            text.split('(')
                .next()
                .unwrap_or_default()
                .to_lowercase()
                .replace(|sign: char| !sign.is_alphanumeric(), "")
        };
        marks.extend(record.values(tag, codes).take(MOST_NAMES).map(|text| (tag, letters(text))));
    }
    marks.extend(record.fields_tagged("034").take(MOST_NAMES).map(|field| ("034", field.joined("defg"))));
    marks.retain(|(_, mark)| !mark.is_empty());
    marks
}

/// A state or province counts as its country, since older records give only that.
fn country(record: &Record) -> String {
    match record.fixed_data(15..18).unwrap_or_default().as_bytes() {
        [b'a'..=b'z', b'a'..=b'z', last @ (b'u' | b'k' | b'c' | b'a' | b'r')] => char::from(*last).into(),
        [b'u', b's', _] => "u".to_owned(),
        [b'u', b'k', _] => "k".to_owned(),
        [b'x', b'x', _] => String::new(),
        [first @ b'a'..=b'z', second @ b'a'..=b'z', _] => {
            [char::from(*first), char::from(*second)].iter().collect()
        }
        _ => String::new(),
    }
}

fn standard_numbers(record: &Record) -> Vec<Number> {
    type Reader = fn(&str) -> Option<String>;
    let marked_oclc: Reader =
        |text| identifiers::is_marked_oclc(text).then(|| identifiers::oclc_number(text))?;
    let fields: [(&str, Scheme, Reader); 4] = [
        ("020", Scheme::Isbn, identifiers::isbn),
        ("022", Scheme::Issn, identifiers::issn),
        ("010", Scheme::CardNumber, identifiers::card_number),
        ("035", Scheme::Oclc, marked_oclc),
    ];
    let own = identifiers::oclc_control_number(record).map(|value| Number {
        scheme: Scheme::Oclc,
        value,
        is_cancelled: false,
    });
    let mut numbers = Vec::from_iter(own);
    for (tag, scheme, read) in fields {
        for (code, is_cancelled) in [("a", false), ("z", true)] {
            numbers.extend(record.values(tag, code).filter_map(read).take(MOST_WORDS).map(|value| Number {
                scheme,
                value,
                is_cancelled,
            }));
        }
    }
    numbers
}
