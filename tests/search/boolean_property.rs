//! Random requests and BACKUP sequences, held against a plain scan of the records.

use std::collections::BTreeSet;

use proptest::prelude::*;

use crate::support::{Library, book, control_numbers, deletion, seeded_runner};

const WORDS: [&str; 9] = ["sea", "seal", "search", "moss", "fern", "tide", "owl", "bowl", "rare"];
const SURNAMES: [&str; 4] = ["smith", "jones", "lee", "grace"];
const FORENAMES: [&str; 4] = ["mary", "mark", "lee", "grace"];

struct Book {
    number: usize,
    card: Option<u32>,
    title: Vec<&'static str>,
    topic: &'static str,
    names: Vec<(&'static str, &'static str)>,
    year: u16,
}

#[derive(Clone, Debug)]
enum Term {
    TitleWords(Vec<&'static str>),
    TitlePhrase(&'static str, &'static str),
    TitleStart(&'static str),
    TitleEnd(&'static str),
    Topic(&'static str),
    Any(&'static str),
    Name(&'static str, &'static str),
    Years(u16, u16),
    Group(Chain),
}

type Chain = Vec<(&'static str, Term)>;

#[derive(Clone, Debug)]
enum Command {
    Find(Chain),
    Refine(Chain),
    Backup,
}

impl Book {
    fn random(number: usize, random: &mut fastrand::Rng) -> Book {
        // Squaring makes the last words rare, so that both ways of reading postings are taken.
        let word = |random: &mut fastrand::Rng| WORDS[(random.f64().powi(3) * 8.2) as usize];
        Book {
            number,
            card: random.bool().then(|| random.u32(70_000_000..70_000_400)),
            title: (0..random.usize(1..5)).map(|_| word(random)).collect(),
            topic: word(random),
            names: (0..random.usize(..3))
                .map(|_| (SURNAMES[random.usize(..4)], FORENAMES[random.usize(..4)]))
                .collect(),
            year: random.u16(1950..1960),
        }
    }

    fn mrk(&self) -> String {
        let mut fields =
            format!("008  900101s{}|245  00$a{}|650  \\0$a{}", self.year, self.title.join(" "), self.topic);
        fields.extend(self.card.map(|card| format!("|010  \\\\$a{card}")));
        fields
            .extend(self.names.iter().map(|(surname, forename)| format!("|700  1\\$a{surname}, {forename}")));
        book(&self.number.to_string(), &fields)
    }

    fn has(&self, term: &Term) -> bool {
        match term {
            Term::TitleWords(words) => words.iter().all(|word| self.title.contains(word)),
            Term::TitlePhrase(first, second) => self.title.windows(2).any(|pair| pair == [*first, *second]),
            Term::TitleStart(word) => self.title.iter().any(|own| own.starts_with(word)),
            Term::TitleEnd(word) => self.title.iter().any(|own| own.ends_with(word)),
            Term::Topic(word) => self.topic == *word,
            Term::Any(word) => self.topic == *word || self.title.contains(word),
            Term::Name(surname, forename) => {
                self.names.iter().any(|own| own.0 == *surname && own.1.starts_with(forename))
            }
            Term::Years(first, last) => (first..=last).contains(&&self.year),
            Term::Group(chain) => self.passes(self.has(&chain[0].1), &chain[1..]),
        }
    }

    fn passes(&self, so_far: bool, links: &[(&str, Term)]) -> bool {
        links.iter().fold(so_far, |so_far, (operator, term)| match *operator {
            "AND" => so_far && self.has(term),
            "OR" => so_far || self.has(term),
            _ => so_far && !self.has(term),
        })
    }
}

fn written(chain: &Chain, with_first_operator: bool) -> String {
    let link = |(place, (operator, term)): (usize, &(&str, Term))| {
        let term = match term {
            Term::TitleWords(words) => format!("T {}", words.join(" ")),
            Term::TitlePhrase(first, second) => format!("TITLE \"{first} {second}\""),
            Term::TitleStart(word) => format!("t {word}*"),
            Term::TitleEnd(word) => format!("T *{word}"),
            Term::Topic(word) => format!("S3 {word}"),
            Term::Any(word) => format!("ANY {word}"),
            Term::Name(surname, forename) => format!("PN {surname}, {forename}"),
            Term::Years(first, last) => format!("DATE {first}-{last}"),
            Term::Group(chain) => format!("({})", written(chain, false)),
        };
        if place > 0 || with_first_operator { format!("{operator} {term}") } else { term }
    };
    chain.iter().enumerate().map(link).collect::<Vec<_>>().join(" ")
}

fn chains(term: impl Strategy<Value = Term>) -> impl Strategy<Value = Chain> {
    prop::collection::vec((prop::sample::select(&["AND", "OR", "NOT", "AND NOT"][..]), term), 1..4)
}

fn commands() -> impl Strategy<Value = (Chain, Vec<Command>)> {
    let word = || prop::sample::select(&WORDS[..]);
    let forename = prop::sample::select(&["mary", "lee", "grace", "m", "l"][..]);
    let leaf = prop_oneof![
        prop::collection::vec(word(), 1..3).prop_map(Term::TitleWords),
        (word(), word()).prop_map(|(first, second)| Term::TitlePhrase(first, second)),
        word().prop_map(Term::TitleStart),
        word().prop_map(Term::TitleEnd),
        word().prop_map(Term::Topic),
        word().prop_map(Term::Any),
        (prop::sample::select(&SURNAMES[..]), forename)
            .prop_map(|(surname, forename)| Term::Name(surname, forename)),
        (1950..1960_u16, 0..4_u16).prop_map(|(first, span)| Term::Years(first, first + span)),
    ];
    let term = leaf.prop_recursive(3, 8, 3, |inner| chains(inner).prop_map(Term::Group)).boxed();
    let command = prop_oneof![
        1 => chains(term.clone()).prop_map(Command::Find),
        5 => chains(term.clone()).prop_map(Command::Refine),
        3 => Just(Command::Backup),
    ];
    (chains(term), prop::collection::vec(command, 0..15))
}

/// Loaded in several steps, so that the index has several segments and deleted documents.
fn catalogue() -> (Library, Vec<Book>) {
    let mut random = fastrand::Rng::with_seed(2709);
    let mut books: Vec<Book> = (0..1500).map(|number| Book::random(number, &mut random)).collect();
    let library = Library::with(books.iter().map(Book::mrk).collect::<String>());
    let mut changes = String::new();
    for book in books.iter_mut().step_by(7) {
        *book = Book::random(book.number, &mut random);
        changes += &book.mrk();
    }
    library.load(changes, &[]);
    let deleted = books.extract_if(.., |book| book.number % 11 == 0);
    library.load(deleted.map(|book| deletion(&book.number.to_string())).collect::<String>(), &[]);
    books.sort_by_key(|book| (book.card.unwrap_or(u32::MAX), book.number));
    (library, books)
}

#[test]
fn a_session_answers_as_a_plain_scan_does() {
    let (library, books) = catalogue();
    let outcome = seeded_runner(200).run(&commands(), |(first, rest)| {
        let mut stack: Vec<BTreeSet<usize>> = Vec::new();
        let (mut script, mut expected) = (String::new(), Vec::new());
        for command in std::iter::once(Command::Find(first)).chain(rest) {
            let scan = |test: &dyn Fn(usize, &Book) -> bool| {
                (0..books.len()).filter(|&place| test(place, &books[place])).collect::<BTreeSet<_>>()
            };
            let result = match &command {
                Command::Find(chain) => {
                    script += &format!("FIND {}\n", written(chain, false));
                    stack = vec![scan(&|_, book| book.has(&Term::Group(chain.clone())))];
                    stack[0].clone()
                }
                Command::Refine(chain) => {
                    script += &format!("{}\n", written(chain, true));
                    let refined =
                        scan(&|place, book| book.passes(stack[stack.len() - 1].contains(&place), chain));
                    stack.extend(Some(refined.clone()).filter(|refined| !refined.is_empty()));
                    refined
                }
                Command::Backup => {
                    script += "BACKUP\n";
                    stack.truncate((stack.len() - 1).max(1));
                    stack[stack.len() - 1].clone()
                }
            };
            let first_hits: Vec<String> =
                result.iter().take(10).map(|&place| books[place].number.to_string()).collect();
            expected.push((result.len() as u64, first_hits));
        }
        let answers = library.shell(&script);
        let answers: Vec<_> = answers
            .iter()
            .map(|answer| (answer["total"].as_u64().unwrap(), control_numbers(answer)))
            .collect();
        prop_assert_eq!(answers, expected, "{}", script);
        Ok(())
    });
    outcome.unwrap();
}
