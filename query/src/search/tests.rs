//! Properties that must hold for any catalogue and search, tried on random ones.

use carrel_indexer::load::{Input, Load};
use carrel_store::{Destination, RecordFile};
use fastrand::Rng;
use tempfile::TempDir;

use super::*;

const SORTS: [Sort; 7] =
    [Sort::Relevance, Sort::Date, Sort::Oldest, Sort::Title, Sort::Author, Sort::CallNumber, Sort::Newest];

/// The first are much the commonest. Some have two forms.
fn word(random: &mut Rng) -> String {
    let rank = (random.f32().powi(3) * 26.0) as u8;
    format!("{}old{}", char::from(b'a' + rank), if random.u8(..5) == 0 { "s" } else { "" })
}

fn text(random: &mut Rng, longest: usize) -> String {
    Vec::from_iter((0..random.usize(1..=longest)).map(|_| word(random))).join(" ")
}

fn record(random: &mut Rng, number: usize) -> String {
    let status = if random.u8(..12) == 0 { 'd' } else { 'n' };
    let mut fields = vec![format!("=LDR  00000{status}am a2200000 a 4500\n=001  {number}\n=003  test")];
    let spelt = |random: &mut Rng, text: String| if random.u8(..4) == 0 { text.to_uppercase() } else { text };
    let [name, body, subject, place] = [2, 2, 2, 1].map(|longest| text(random, longest));
    let (name, subject) = (spelt(random, name), spelt(random, subject));
    for (chance, field) in [
        (2, format!("=041  0\\$a{}", random.choice(["eng", "fre", "ger"]).unwrap())),
        (2, format!("=050  00$aQA{}$b.B{}", random.u8(1..9), random.u8(1..4))),
        (3, format!("=100  1\\$6880-01$a{name}")),
        (3, format!("=110  2\\$a{body}")),
        (
            1,
            format!(
                "=245  00$a{} :$b{}",
                text(random, 4),
                if random.bool() { text(random, 3) } else { String::new() }
            ),
        ),
        (2, format!("=260  \\\\$c{}", random.u16(1975..2005))),
        (2, format!("=500  \\\\$a{}", text(random, 6))),
        (
            2,
            format!(
                "=650  \\0$a{subject}{}",
                if random.bool() { format!("$z{place}") } else { String::new() }
            ),
        ),
        (4, format!("=700  1\\$a{}", text(random, 2))),
        (3, format!("=880  1\\$6100-01$a{}", text(random, 1))),
    ] {
        fields.extend((random.u8(..chance) == 0).then_some(field));
    }
    fields.join("\n") + "\n\n"
}

/// Loads of many sizes, which replace and delete each other's records. The small ones are merged.
fn catalogue(random: &mut Rng) -> (Catalogue, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    for (size, file) in [900, 300, 40, 250, 9, 1, 3, 20, 2].into_iter().zip((0..).map(|load| load == 2)) {
        let mut numbers: Vec<usize> = (0..4_000).collect();
        random.shuffle(&mut numbers);
        let text: String = numbers[..size].iter().map(|&number| record(random, number)).collect();
        let into =
            Destination { file: if file { RecordFile::Copy } else { RecordFile::Catalog }, source: "" };
        let load = Load::new(vec![Input::from_bytes("records", text.as_bytes())], into, Default::default());
        load.run(folder.path(), &()).unwrap();
    }
    (Catalogue::open(folder.path()).unwrap(), folder)
}

fn search(random: &mut Rng) -> Search {
    let words = match random.u8(..12) {
        0 => String::new(),
        1 => format!("{} {}", text(random, 2), random.u16(1975..2005)),
        2 => format!("books about {}", text(random, 2)),
        3 => format!("{} OR {}", word(random), word(random)),
        4 => format!("\"{}\" -{}", text(random, 2), word(random)),
        5 => format!("{} {}", word(random), word(random).replace("old", "odl")),
        6 => format!("the {} by {}", text(random, 2), word(random)),
        _ => text(random, 3),
    };
    let filters =
        [(List::Language, "fre".to_owned()), (List::Topic, word(random)), (List::Author, word(random))];
    Search {
        words,
        takes_partial_matches: true,
        filters: filters.into_iter().filter(|_| random.u8(..10) == 0).collect(),
        years: (random.u8(..8) == 0).then_some((1980, 1995)),
        sort: if random.bool() { Sort::Relevance } else { SORTS[random.usize(..SORTS.len())] },
        groups_editions: random.bool(),
        offset: random.choice([0, 0, 10, 50]).unwrap(),
        limit: 10,
        facet_size: random.usize(..8),
        explains: true,
        ..Search::default()
    }
}

#[test]
fn pruned_and_parallel_searches_give_what_a_plain_one_does() {
    let mut pruned = 0;
    for seed in 0..3 {
        let random = &mut Rng::with_seed(seed);
        let (catalogue, _folder) = catalogue(random);
        let snapshot = catalogue.snapshot().unwrap();
        assert!(snapshot.segments().len() > 2);
        for _ in 0..300 {
            let search = search(random);
            let [plain, quickest, parallel] = [Plan::Plain, Plan::Quickest, Plan::Parallel]
                .map(|plan| format!("{:#?}", catalogue.search_by(&search, plan, |_| ()).unwrap()));
            assert!(plain == quickest && plain == parallel, "seed {seed}: {}", search.words);

            let reading = catalogue.interpreter(&snapshot).read(&search.words).unwrap();
            let [all, best] = [Plan::Plain, Plan::Parallel]
                .map(|plan| rank::Ranker::new(&snapshot, &reading).unwrap().with(plan).complete(1).unwrap());
            assert_eq!(all.evidence, best.evidence, "seed {seed}: {}", search.words);
            pruned += usize::from(best.scored.concat().len() < all.scored.concat().len() / 2);
        }
    }
    assert!(pruned > 200, "only {pruned} searches skipped much");
}

#[test]
fn facets_works_orders_and_lists_do_not_depend_on_the_segments() {
    let random = &mut Rng::with_seed(7);
    let (catalogue, folder) = catalogue(random);
    let exact = |search: Search| {
        let sort = if search.sort == Sort::Relevance { Sort::Title } else { search.sort };
        Search { sort, is_as_typed: true, takes_partial_matches: false, explains: false, ..search }
    };
    let searches: Vec<Search> = (0..400).map(|_| exact(search(random))).collect();
    let answers = |catalogue: &Catalogue| -> Vec<String> {
        let results = searches
            .iter()
            .map(|search| Results { changes: Changes::default(), ..catalogue.search(search).unwrap() });
        let lists = [List::Author, List::Subject, List::Title, List::Shelf];
        let pages = lists
            .iter()
            .flat_map(|&list| ["", "b", "cold d", "zz"].map(|from| catalogue.browse(list, from, 2, 30)));
        let suggestions =
            ["ao", "bold a", "col"].map(|typed| format!("{:?}", catalogue.suggest(typed, 5).unwrap()));
        let results = results.map(|results| format!("{results:?}"));
        results.chain(pages.map(|page| format!("{:?}", page.unwrap()))).chain(suggestions).collect()
    };
    let of_many = answers(&catalogue);
    carrel_indexer::rebuild(catalogue.store(), &|_| ()).unwrap();
    let rebuilt = Catalogue::open(folder.path()).unwrap();
    assert_eq!(rebuilt.snapshot().unwrap().segments().len(), 1);
    of_many.iter().zip(answers(&rebuilt)).for_each(|(of_many, of_one)| assert_eq!(*of_many, of_one));
}

#[test]
fn a_facets_count_is_that_of_its_filter_and_editions_add_up() {
    let random = &mut Rng::with_seed(8);
    let (catalogue, _folder) = catalogue(random);
    for words in (0..12).map(|_| word(random)).chain([String::new()]) {
        let plain = || Search { words: words.clone(), is_as_typed: true, ..Search::default() };
        let all = Search { facet_size: 6, groups_editions: true, limit: usize::MAX, ..plain() };
        let results = catalogue.search(&all).unwrap();
        assert_eq!(results.hits.len(), results.hit_total);
        assert_eq!(results.hits.iter().map(|hit| hit.editions).sum::<usize>(), results.total);
        for (list, value) in
            results.facets.iter().flat_map(|facet| facet.values.iter().map(|value| (facet.list, value)))
        {
            let filtered = Search { filters: vec![(list, value.value.clone())], ..plain() };
            assert_eq!(
                catalogue.search(&filtered).unwrap().total,
                value.count as usize,
                "{words}: {value:?}"
            );
        }
        for Decade { first_year, count } in results.decades {
            let filtered = Search { years: Some((first_year, first_year + 9)), ..plain() };
            assert_eq!(catalogue.search(&filtered).unwrap().total, count as usize);
        }
    }
}
