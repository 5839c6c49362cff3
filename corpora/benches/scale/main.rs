//! How each kind of work grows with the catalogue, on synthetic records. See docs/benchmarks/speed.md.

#[path = "../generator.rs"]
mod generator;
#[path = "../memory.rs"]
mod memory;
#[path = "../program.rs"]
mod program;
mod served;
#[path = "../serving.rs"]
mod serving;
#[path = "../words.rs"]
mod words;

use std::fs;
use std::path::{Path, PathBuf};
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
use served::{Figures, Library};
use serving::percentiles;

const SAMPLE: usize = 300;
const RECORDS_IN_A_WEEK: usize = 1_500;
/// A short load varies much, so it is repeated and the middle one counts.
const MOST_LOADS: usize = 3;
const SECONDS_OF_LOADS: f64 = 40.0;
const PROGRAM: &str = env!("CARGO_BIN_EXE_carrel");
/// An older program may need gigabytes for more.
const MOST_FOR_THE_BASELINE: usize = 2_000_000;

#[derive(Parser)]
struct Arguments {
    /// The records to recombine
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(long, value_delimiter = ',', default_value = "100000,1000000")]
    sizes: Vec<usize>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Another build of `carrel`, whose result pages are timed too
    #[arg(long)]
    baseline: Option<PathBuf>,
    /// Only write the records of the last size to this file
    #[arg(long)]
    write: Option<PathBuf>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let Arguments { files, sizes, seed, baseline, write, .. } = Arguments::parse();
    let models = records_in(&files)?;
    ensure!(!models.is_empty(), "the files have no records");
    if let Some(path) = write {
        return write_all(&path, generator::records(&models, seed).take(sizes[sizes.len() - 1]));
    }
    let columns = measure(&models, seed, &sizes, baseline.as_deref())?;
    let heads: String = sizes.iter().map(|size| format!(" {size} |")).collect();
    println!("| synthetic records |{heads}\n|{}", "---|".repeat(sizes.len() + 1));
    for (name, _) in &columns[0] {
        let cell = |column: &Figures| {
            column
                .iter()
                .find(|(own, _)| own == name)
                .map_or(" |".to_owned(), |(_, figure)| format!(" {figure:.2} |"))
        };
        println!("| {name} |{}", columns.iter().map(cell).collect::<String>());
    }
    Ok(())
}

/// The files and the catalogue of one size.
struct Trial {
    size: usize,
    folder: TempDir,
    /// Seconds and megabytes.
    loads: Vec<(f64, f64)>,
    finds: Vec<Duration>,
}

/// By size.
fn measure(models: &[Record], seed: u64, sizes: &[usize], baseline: Option<&Path>) -> Result<Vec<Figures>> {
    let sample: Vec<Record> = generator::records(models, seed).take(SAMPLE).collect();
    let searches: Vec<String> = sample.iter().filter_map(two_words).collect();
    ensure!(!searches.is_empty(), "the records have no plain words to search for");
    let prepare = |&size: &usize| {
        let trial = Trial { size, folder: tempfile::tempdir()?, loads: Vec::new(), finds: Vec::new() };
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
    trials
        .into_iter()
        .map(|trial| trial.finish(&searches, generator::records(models, seed + 1), baseline))
        .collect()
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

    fn finish(
        mut self,
        searches: &[String],
        edits: impl Iterator<Item = Record>,
        baseline: Option<&Path>,
    ) -> Result<Figures> {
        let (old_data, baseline) =
            (self.path("baseline"), baseline.filter(|_| self.size <= MOST_FOR_THE_BASELINE));
        let baseline = baseline.map(|program| Library { program, data: &old_data });
        if let Some(baseline) = baseline {
            ensure!(baseline.load(&self.path("all.mrc")).status()?.success(), "the baseline's load failed");
        }
        fs::remove_file(self.path("all.mrc"))?;
        self.loads.sort_by(|one, other| one.0.total_cmp(&other.0));
        let (load, data) = (self.loads[self.loads.len() / 2].0, self.path("data"));
        let memory = self.loads.iter().map(|&(_, megabytes)| megabytes).fold(0.0, f64::max);
        let files = [data.clone(), data.join("index")].into_iter().flat_map(fs::read_dir).flatten().flatten();
        let disk: u64 = files.flat_map(|entry| entry.metadata()).map(|file| file.len()).sum();
        let [find, _] = percentiles(&mut self.finds);
        let (matching, _) = carrel(&data, &["match", "--in", "catalog"], &[self.path("few.mrc")])?;
        let mut figures = vec![
            ("load, s", load),
            ("on disk, MB", disk as f64 / 1e6),
            ("the loader's own memory, MB", memory),
            ("one-shot `find`, ms", find),
            ("`match`, ms a record", matching * 1000.0 / SAMPLE as f64),
        ];
        let library = Library { program: Path::new(PROGRAM), data: &data };
        let times = served::page_times(&Vec::from_iter([library].into_iter().chain(baseline)), searches)?;
        let names =
            ["result page, ms", "result page, p99 ms", "the baseline's, ms", "the baseline's, p99 ms"];
        figures.extend(names.into_iter().zip(times.concat()));
        figures.extend(library.figures(searches, edits)?);
        figures.push(("weekly run, s", weekly(&data, searches, &self.path("week.mrc"))?));
        Ok(figures)
    }
}

fn two_words(record: &Record) -> Option<String> {
    let words = words::plain_words(&description::title(record)).take(2).collect::<Vec<_>>().join(" ");
    (!words.is_empty()).then_some(words)
}

/// Seconds.
fn weekly(data: &Path, searches: &[String], week: &Path) -> Result<f64> {
    let catalogue = Catalogue::open(data)?;
    for words in searches {
        let draft = Draft {
            is_daily: false,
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
    let (started, mut most) = (Instant::now(), 0.0_f64);
    let mut loader = Library { program: Path::new(PROGRAM), data }.load(file).spawn()?;
    while loader.try_wait()?.is_none() {
        most = most.max(memory::megabytes_of(loader.id())?);
        std::thread::sleep(Duration::from_millis(20));
    }
    ensure!(loader.wait()?.success(), "the load failed");
    Ok((started.elapsed().as_secs_f64(), most))
}
