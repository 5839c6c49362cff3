//! How each kind of work grows with the catalogue, on synthetic records. See docs/benchmarks/speed.md.

mod generator;
mod memory;
mod program;
mod serving;
mod words;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use carrel_query::{Catalogue, SavedQuery};
use carrel_record::Record;
use carrel_record::bibliographic::description;
use carrel_services::Clock;
use carrel_services::standing::{self, Draft, Kind};
use clap::Parser;
use tempfile::TempDir;

use generator::write_all;
use program::{carrel, records_in};
use serving::{Server, client, percentiles};

const SAMPLE: usize = 300;
const RECORDS_IN_A_WEEK: usize = 1_500;
/// A short load varies much, so it is repeated and the middle one counts.
const MOST_LOADS: usize = 3;
const SECONDS_OF_LOADS: f64 = 150.0;
#[rustfmt::skip]
const ROWS: [&str; 16] = [
    "load, s", "on disk, MB", "the loader's own memory, MB", "one-shot `find`, ms", "`match`, ms a record", "weekly run, s",
    "start to first page, s", "start to first browse, s", "the server's own memory, MB", "FIND, ms", "result page, ms",
    "result page, p99 ms", "facets of all records, ms", "browse, ms", "suggestions, ms", "first page after an edit, ms",
];

#[derive(Parser)]
struct Arguments {
    /// The records to recombine
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(long, value_delimiter = ',', default_value = "100000,1000000")]
    sizes: Vec<usize>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Only write the records of the last size to this file
    #[arg(long)]
    write: Option<PathBuf>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let Arguments { files, sizes, seed, write, .. } = Arguments::parse();
    let models = records_in(&files)?;
    ensure!(!models.is_empty(), "the files have no records");
    if let Some(path) = write {
        return write_all(&path, generator::records(&models, seed).take(sizes[sizes.len() - 1]));
    }
    let columns = measure(&models, seed, &sizes)?;
    let heads: String = sizes.iter().map(|size| format!(" {size} |")).collect();
    println!("| synthetic records |{heads} last beside first |\n|{}", "---|".repeat(sizes.len() + 2));
    for (row, name) in ROWS.iter().enumerate() {
        let cells: String = columns.iter().map(|column| format!(" {:.2} |", column[row])).collect();
        println!("| {name} |{cells} {:.1} |", columns[columns.len() - 1][row] / columns[0][row]);
    }
    Ok(())
}

/// The files and the catalogue of one size.
struct Trial {
    folder: TempDir,
    /// Seconds and megabytes.
    loads: Vec<(f64, f64)>,
    finds: Vec<Duration>,
}

/// For each size, its figures in the order of `ROWS`.
fn measure(models: &[Record], seed: u64, sizes: &[usize]) -> Result<Vec<Vec<f64>>> {
    let sample: Vec<Record> = generator::records(models, seed).take(SAMPLE).collect();
    let searches: Vec<String> = sample.iter().filter_map(two_words).collect();
    ensure!(!searches.is_empty(), "the records have no plain words to search for");
    let prepare = |&size: &usize| {
        let trial = Trial { folder: tempfile::tempdir()?, loads: Vec::new(), finds: Vec::new() };
        let mut records = generator::records(models, seed);
        write_all(&trial.path("all.mrc"), records.by_ref().take(size))?;
        write_all(&trial.path("week.mrc"), records.take(RECORDS_IN_A_WEEK))?;
        write_all(&trial.path("few.mrc"), sample.iter().cloned()).map(|()| trial)
    };
    let mut trials = sizes.iter().map(prepare).collect::<Result<Vec<_>>>()?;
    // The sizes take turns, so that a slow spell of the machine falls on all of them.
    for _ in 0..MOST_LOADS {
        trials.iter_mut().try_for_each(Trial::load_again)?;
    }
    for words in &searches {
        for trial in &mut trials {
            let (seconds, _) = carrel(&trial.path("data"), &["find", "T", words], &[])?;
            trial.finds.push(Duration::from_secs_f64(seconds));
        }
    }
    trials.into_iter().map(|trial| trial.finish(&searches, generator::records(models, seed + 1))).collect()
}

impl Trial {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn load_again(&mut self) -> Result<()> {
        if self.loads.iter().map(|(seconds, _)| seconds).sum::<f64>() < SECONDS_OF_LOADS {
            self.loads.last().map(|_| fs::remove_dir_all(self.path("data"))).transpose()?;
            self.loads.push(load(&self.path("data"), &self.path("all.mrc"))?);
        }
        Ok(())
    }

    fn finish(mut self, searches: &[String], edits: impl Iterator<Item = Record>) -> Result<Vec<f64>> {
        fs::remove_file(self.path("all.mrc"))?;
        self.loads.sort_by(|one, other| one.0.total_cmp(&other.0));
        let (load, data) = (self.loads[self.loads.len() / 2].0, self.path("data"));
        let memory = self.loads.iter().map(|&(_, megabytes)| megabytes).fold(0.0, f64::max);
        let files = [data.clone(), data.join("index")].into_iter().flat_map(fs::read_dir).flatten().flatten();
        let disk: u64 = files.flat_map(|entry| entry.metadata()).map(|file| file.len()).sum();
        let [find, _] = percentiles(&mut self.finds);
        let (matching, _) = carrel(&data, &["match", "--in", "catalog"], &[self.path("few.mrc")])?;
        let served = serve(&data, searches, edits)?;
        let weekly = weekly(&data, searches, &self.path("week.mrc"))?;
        let first = [load, disk as f64 / 1e6, memory, find, matching * 1000.0 / SAMPLE as f64, weekly];
        Ok([&first[..], &served].concat())
    }
}

fn two_words(record: &Record) -> Option<String> {
    let words = words::plain_words(&description::title(record)).take(2).collect::<Vec<_>>().join(" ");
    (!words.is_empty()).then_some(words)
}

/// `edits` are other versions of stored records.
fn serve(data: &Path, searches: &[String], edits: impl Iterator<Item = Record>) -> Result<[f64; 10]> {
    let (started, server, agent) = (Instant::now(), Server::of(data)?, client());
    let fetch = |path: &str, words: &str| -> Result<Duration> {
        let (started, address) =
            (Instant::now(), format!("{}{path}{}", server.address("url"), words.replace(' ', "+")));
        // A request gives up while a large index is still being prepared.
        loop {
            match agent.get(&address).call() {
                Err(ureq::Error::StatusCode(408)) => {}
                answer => return Ok(answer?.body_mut().read_to_vec().map(|_| started.elapsed())?),
            }
        }
    };
    let start = fetch("search?q=", &searches[0]).map(|_| started.elapsed().as_secs_f64())?;
    let whole_start = fetch("browse/titles?from=", &searches[0]).map(|_| started.elapsed().as_secs_f64())?;
    let times = |path: &str| {
        let times = searches.iter().map(|words| fetch(path, words)).collect::<Result<Vec<_>>>();
        times.map(|mut times| percentiles(&mut times))
    };
    let ([exact, _], [page, slow_page], [browse, _], [suggest, _]) = (
        times("api/find?q=T+")?,
        times("search?q=")?,
        times("browse/titles?from=")?,
        times("api/suggest?q=")?,
    );
    let [facets, _] =
        percentiles(&mut (0..5).map(|_| fetch("api/search?q=", "")).collect::<Result<Vec<_>>>()?);
    let memory = memory::megabytes_of(server.program.0.id())?;
    let after_edit = |record: Record| {
        let file = [data.with_extension("mrc")];
        write_all(&file[0], [record].into_iter())?;
        carrel(data, &["load"], &file)?;
        let time = fetch("search?q=", &searches[0]);
        fetch("browse/titles?from=", &searches[0]).and(time)
    };
    let [edited, _] = percentiles(&mut edits.take(5).map(after_edit).collect::<Result<Vec<_>>>()?);
    Ok([start, whole_start, memory, exact, page, slow_page, facets, browse, suggest, edited])
}

/// Seconds.
fn weekly(data: &Path, searches: &[String], week: &Path) -> Result<f64> {
    let catalogue = Catalogue::open(data)?;
    for words in searches {
        let draft = Draft {
            query: SavedQuery::from_text(Default::default(), &format!("T \"{words}\""), None)?,
            kind: Kind::Follow,
            days: None,
        };
        standing::add(&catalogue, &draft, None, Clock::default())?;
    }
    fs::create_dir_all(data.join("inbox"))?;
    fs::rename(week, data.join("inbox/week.mrc"))?;
    Ok(carrel(data, &["weekly"], &[])?.0)
}

/// Its seconds, and the most megabytes that it held.
fn load(data: &Path, file: &Path) -> Result<(f64, f64)> {
    let (started, mut command, mut most) =
        (Instant::now(), Command::new(env!("CARGO_BIN_EXE_carrel")), 0.0_f64);
    let mut loader = command.arg("--data").arg(data).arg("load").arg(file).stdout(Stdio::null()).spawn()?;
    while loader.try_wait()?.is_none() {
        most = most.max(memory::megabytes_of(loader.id())?);
        std::thread::sleep(Duration::from_millis(20));
    }
    ensure!(loader.wait()?.success(), "the load failed");
    Ok((started.elapsed().as_secs_f64(), most))
}
