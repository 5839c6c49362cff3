//! How long many standing searches take on one week's records. See docs/benchmarks/speed.md.

mod program;
mod words;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use carrel_query::{Catalogue, SavedQuery};
use carrel_record::Record;
use carrel_services::Clock;
use carrel_services::standing::{self, Draft, Kind};
use clap::Parser;
use fastrand::Rng;

use program::{carrel, records_in};

const SEARCHES_FOR_EACH_PERSON: usize = 10;
const TIMES_AS_LARGE: usize = 10;

#[derive(Parser)]
struct Arguments {
    /// The catalogue
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Files of new and corrected records, each run on its own
    #[arg(long, required = true, num_args = 1..)]
    weeks: Vec<PathBuf>,
    #[arg(long, default_value_t = 10_000)]
    searches: usize,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let searches = draw(&arguments.files, arguments.searches)?;
    println!(
        "| records | seconds to load the files | seconds of each run | the middle one beside the load | records reported | messages |\n|---|---|---|---|---|---|"
    );
    for copies in [1, TIMES_AS_LARGE] {
        let folder = tempfile::tempdir()?;
        let load = |files: &[PathBuf], source: usize| {
            carrel(folder.path(), &["load", "--source", &source.to_string()], files)
        };
        let (load_time, _) = load(&arguments.files, 0)?;
        (1..copies).try_for_each(|source| load(&arguments.files, source).map(drop))?;
        let size = keep_all(folder.path(), &searches)?;
        let (mut times, mut reported, mut messages) = (Vec::new(), 0, 0);
        for week in arguments.weeks.chunks(1) {
            load(week, 0)?;
            let (time, run) = carrel(folder.path(), &["standing", "run"], &[])?;
            let run = &run[0];
            ensure!(run["searches"] == searches.len(), "not every search was run");
            let notices = run["notices"].as_array().into_iter().flatten();
            reported += notices.map(|notice| notice["ids"].as_array().map_or(0, Vec::len)).sum::<usize>();
            messages += run["mail"]["written"].as_u64().unwrap_or(0);
            times.push(time);
        }
        let each: Vec<String> = times.iter().map(|time| format!("{time:.2}")).collect();
        times.sort_by(f64::total_cmp);
        let ratio = times[times.len() / 2] / load_time;
        println!("| {size} | {load_time:.1} | {} | {ratio:.2} | {reported} | {messages} |", each.join(", "));
    }
    Ok(())
}

/// Returns the size of the catalogue.
fn keep_all(folder: &Path, searches: &[SavedQuery]) -> Result<u64> {
    let catalogue = Catalogue::open(folder)?;
    for (number, query) in searches.iter().enumerate() {
        let draft = Draft { query: query.clone(), kind: Kind::Follow, days: None, is_daily: false };
        let address = format!("reader{}@example.org", number / SEARCHES_FOR_EACH_PERSON);
        standing::add(&catalogue, &draft, Some(&address), Clock::default())?;
    }
    Ok(catalogue.size()?)
}

fn draw(files: &[PathBuf], count: usize) -> Result<Vec<SavedQuery>> {
    let mut random = Rng::with_seed(1);
    let searches: Vec<SavedQuery> =
        records_in(files)?.iter().filter_map(|record| search_like(record, &mut random)).collect();
    ensure!(!searches.is_empty(), "the records have no plain words to search for");
    Ok((0..count).map(|_| searches[random.usize(..searches.len())].clone()).collect())
}

fn search_like(record: &Record, random: &mut Rng) -> Option<SavedQuery> {
    let kind = random.u8(..7);
    let mut word = |tags: &[&'static str]| {
        let texts = tags.iter().flat_map(|tag| record.values(tag, "a"));
        random.choice(texts.flat_map(words::plain_words).filter(|word| word.len() > 4).collect::<Vec<_>>())
    };
    let title = word(&["245"])?;
    let request = match kind {
        0 => format!("T \"{title}\""),
        1 => format!("T \"{title}\" AND T \"{}\"", word(&["245"])?),
        2 => format!("AUTHOR \"{}\" AND T \"{title}\"", word(&["100", "110"])?),
        3 => format!("SU \"{}\" OR T \"{title}\"", word(&["650"])?),
        4 => format!("T {}* NOT TYPE serial", &title[..5]),
        5 => {
            return Some(SavedQuery {
                words: format!("{title} {}", word(&["650"])?),
                ..SavedQuery::default()
            });
        }
        _ => {
            return Some(SavedQuery {
                filters: vec![("topic".to_owned(), record.values("650", "a").next()?.to_owned())],
                ..SavedQuery::default()
            });
        }
    };
    SavedQuery::from_text(Default::default(), &request, None).ok()
}
