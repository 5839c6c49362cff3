//! Sets Carrel's warm searches beside Lucene's, on the same words and requests. See docs/benchmarks/speed.md.

mod peer;
#[path = "../program.rs"]
mod program;
mod ranking;
#[path = "../requests.rs"]
mod requests;
#[path = "../words.rs"]
mod words;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use carrel_query::Catalogue;
use clap::Parser;

use peer::Lucene;
use requests::Request;

/// Of every request, before any is timed. Java compiles what it has run often.
const WARMING_ROUNDS: usize = 20;
const ROUNDS: usize = 9;

#[derive(Parser)]
struct Arguments {
    /// Files of MARC records
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Requests of each kind
    #[arg(long, default_value_t = 200)]
    requests: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

struct Round {
    seconds: f64,
    hits: usize,
    entries: usize,
}

fn main() -> Result<()> {
    let (Arguments { files, requests, seed, .. }, folder) = (Arguments::parse(), tempfile::tempdir()?);
    let (data, records) = (folder.path().join("carrel"), program::records_in(&files)?);
    ensure!(!records.is_empty(), "the files have no records");
    let kinds = requests::draw(&records, requests, &mut fastrand::Rng::with_seed(seed));
    let typed = requests::draw_typed(&records, requests, &mut fastrand::Rng::with_seed(seed));
    drop(records);
    program::carrel(&data, &["load"], &files)?;
    let catalogue = Catalogue::open(&data)?;
    let mut lucene = Lucene::beside(&catalogue, folder.path())?;
    for (_, requests) in (0..WARMING_ROUNDS).flat_map(|_| &kinds) {
        lucene.search(requests, true)?;
        search(&catalogue, requests, true)?;
    }
    println!("{} records\n", catalogue.size()?);
    println!(
        "| requests | Carrel, ms each | Lucene, ms | ratio | with ten entries: Carrel | Lucene | ratio | Carrel's hits | Lucene's hits |"
    );
    println!("|{}", "---|".repeat(9));
    let (mut all, mut count) = ([0.0; 4], 0);
    for (kind, requests) in kinds.iter().filter(|(_, requests)| !requests.is_empty()) {
        let rounds = [
            compare(&catalogue, &mut lucene, requests, false)?,
            compare(&catalogue, &mut lucene, requests, true)?,
        ];
        let seconds: Vec<f64> = rounds.iter().flatten().map(|round| round.seconds).collect();
        println!(
            "| {kind} | {} {} | {} |",
            cells(&seconds, requests.len()),
            rounds[0][0].hits,
            rounds[0][1].hits
        );
        all.iter_mut().zip(seconds).for_each(|(sum, own)| *sum += own);
        count += requests.len();
    }
    println!("| all | {} | |", cells(&all, count));
    ranking::compare(&catalogue, &mut lucene, &typed)
}

fn cells(seconds: &[f64], requests: usize) -> String {
    let each = 1000.0 / requests as f64;
    let cells = seconds
        .chunks(2)
        .map(|pair| format!("{:.3} | {:.3} | {:.1} |", pair[0] * each, pair[1] * each, pair[1] / pair[0]));
    cells.collect::<Vec<_>>().join(" ")
}

/// The two take turns. Returns the middle round of each.
fn compare(
    catalogue: &Catalogue,
    lucene: &mut Lucene,
    requests: &[Request],
    reads_entries: bool,
) -> Result<[Round; 2]> {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        ours.push(search(catalogue, requests, reads_entries)?);
        theirs.push(lucene.search(requests, reads_entries)?);
    }
    ensure!(
        ours[0].hits != theirs[0].hits || ours[0].entries == theirs[0].entries,
        "not all entries were read"
    );
    Ok([ours, theirs].map(|mut rounds| {
        rounds.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
        rounds.swap_remove(ROUNDS / 2)
    }))
}

fn search(catalogue: &Catalogue, requests: &[Request], reads_entries: bool) -> Result<Round> {
    let lines: Vec<String> = requests.iter().map(Request::find).collect();
    let (started, mut hits, mut entries) = (Instant::now(), 0, 0);
    for line in &lines {
        let found = catalogue.find(&catalogue.parse(line)?, None, 10)?;
        hits += found.total;
        if reads_entries {
            entries += catalogue.hits(&found.ids)?.len();
        }
    }
    Ok(Round { seconds: started.elapsed().as_secs_f64(), hits, entries })
}
