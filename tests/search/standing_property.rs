//! Standing searches against a model that remembers which records each has matched.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use crate::support::{Library, deletion, seeded_runner, titled};

const WORDS: [&str; 3] = ["tide", "wave", "foam"];
/// Takes a title's words, as bits.
type Matches = fn(u8) -> bool;
const REQUESTS: [(&str, Matches); 4] = [
    ("T tide", |words| words & 1 != 0),
    ("T tide AND wave", |words| words & 3 == 3),
    ("T wave OR foam", |words| words & 6 != 0),
    ("T foam NOT tide", |words| words & 5 == 4),
];

#[derive(Clone, Debug)]
enum Event {
    /// Control numbers, each with its words or else its deletion.
    Load(Vec<(u8, Option<u8>)>),
    Add(usize, bool),
    Reindex,
    Run,
}

struct Search {
    matches: Matches,
    is_until_found: bool,
    is_closed: bool,
    seen: BTreeSet<u32>,
}

#[derive(Default)]
struct Model {
    /// By control number, an id and the words. A record that is loaded after its deletion is a new one.
    records: BTreeMap<u8, (u32, u8)>,
    last_id: u32,
    searches: Vec<Search>,
}

impl Model {
    fn run(&mut self) -> Vec<String> {
        let mut notices = Vec::new();
        for (number, search) in self.searches.iter_mut().enumerate().filter(|(_, search)| !search.is_closed) {
            let new = self
                .records
                .iter()
                .filter(|(_, (id, words))| (search.matches)(*words) && search.seen.insert(*id));
            let new: Vec<String> = new.map(|(number, _)| number.to_string()).collect();
            if !new.is_empty() {
                search.is_closed = search.is_until_found;
                notices.push(format!("{}: {}", number + 1, new.join(" ")));
            }
        }
        notices
    }

    fn put(&mut self, number: u8, words: Option<u8>) -> String {
        let Some(words) = words else {
            self.records.remove(&number);
            return deletion(&number.to_string());
        };
        self.last_id += 1;
        self.records.entry(number).or_insert((self.last_id, 0)).1 = words;
        let title: Vec<_> = (0..3).filter(|bit| words >> bit & 1 == 1).map(|bit| WORDS[bit]).collect();
        titled(&number.to_string(), &format!("Sea {}", title.join(" ")))
    }
}

#[test]
fn every_run_reports_what_the_model_does() {
    let event = prop_oneof![
        5 => prop::collection::vec((0..8_u8, prop::option::weighted(0.85, 0..8_u8)), 1..5).prop_map(Event::Load),
        2 => (0..REQUESTS.len(), prop::bool::weighted(0.25)).prop_map(|(request, idempotency_key)| Event::Add(request, idempotency_key)),
        1 => Just(Event::Reindex),
        3 => Just(Event::Run),
    ];
    let check = |events: Vec<Event>| {
        let (library, mut model) = (Library::new(), Model::default());
        for event in events.into_iter().chain([Event::Run]) {
            match event {
                Event::Load(records) => {
                    library.load(
                        records
                            .into_iter()
                            .map(|(number, words)| model.put(number, words))
                            .collect::<String>(),
                        &[],
                    );
                }
                Event::Add(request, is_until_found) => {
                    let (request, matches) = REQUESTS[request];
                    library.json(
                        &["standing", "add", request, "--until-found"][..3 + usize::from(is_until_found)],
                    );
                    let seen = model
                        .records
                        .values()
                        .filter(|(_, words)| matches(*words))
                        .map(|(id, _)| *id)
                        .collect();
                    model.searches.push(Search { matches, is_until_found, is_closed: false, seen });
                }
                Event::Reindex => drop(library.run(&["reindex"])),
                Event::Run => prop_assert_eq!(library.standing_run(), model.run()),
            }
        }
        Ok(())
    };
    seeded_runner(12).run(&prop::collection::vec(event, 15..40), check).unwrap();
}
