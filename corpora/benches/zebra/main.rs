//! Sets Carrel beside Zebra on the same records, in one run. See docs/benchmarks/speed.md.

mod carrel;
mod measure;
mod pages;
#[path = "../requests.rs"]
mod requests;
#[path = "../serving.rs"]
mod serving;
mod typesense;
#[path = "../words.rs"]
mod words;
mod yaz;
mod zebra;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use carrel_record::formats::read::{Event, Options, read};
use carrel_record::formats::write;
use carrel_record::{Kind, Record};
use clap::Parser;

use carrel::Carrel;
use measure::{Loaded, Searched};
use requests::Request;
use serving::Server;
use typesense::Typesense;
use zebra::Zebra;

const SAMPLE_SIZE: usize = 5_000;
const ROUNDS: usize = 3;

#[derive(Parser)]
struct Arguments {
    /// Files of MARC records
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// A zebra.cfg to use instead of the benchmark's own
    #[arg(long)]
    zebra_config: Option<PathBuf>,
    /// Typesense's server program, to time its faceted search too
    #[arg(long)]
    typesense: Option<PathBuf>,
    /// Requests of each kind
    #[arg(long, default_value_t = 200)]
    requests: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let folder = tempfile::tempdir()?;
    let mut random = fastrand::Rng::with_seed(arguments.seed);
    let records = folder.path().join("records.mrc");
    let (count, sample) = gather(&arguments.files, &records, &mut random)?;
    println!("{count} records, {:.0} MB", megabytes(records.metadata()?.len()));

    let (carrel, mut zebra, loaded) =
        compare_loads(&records, folder.path(), arguments.zebra_config.as_deref())?;

    compare_formats(&carrel, &loaded, folder.path())?;

    zebra.serve()?;
    let server = carrel.serve()?;
    println!(
        "\n| requests | Zebra, ms each | Carrel's FIND, ms | ratio | Carrel's Z39.50, ms | ratio | Carrel's hits | Zebra's hits |\n|---|---|---|---|---|---|---|---|"
    );
    let mut mix = Vec::new();
    for (kind, requests) in requests::draw(&sample, arguments.requests, &mut random) {
        compare_searches(kind, &requests, &carrel, &server, &zebra)?;
        mix.extend(requests);
    }
    random.shuffle(&mut mix);
    compare_searches("all, mixed", &mix, &carrel, &server, &zebra)?;

    let searches = requests::draw_typed(&sample, arguments.requests, &mut random);
    pages::compare(&searches, &server, &zebra)?;
    let Some(program) = arguments.typesense else { return Ok(()) };
    let typesense = Typesense::with(&program, &records, &folder.path().join("typesense"))?;
    pages::compare_with_typesense(&searches, &server, &typesense)
}

/// Writes one plain UTF-8 file for both programs, and keeps a random sample to draw requests from.
fn gather(files: &[PathBuf], target: &Path, random: &mut fastrand::Rng) -> Result<(usize, Vec<Record>)> {
    let mut out = BufWriter::new(File::create(target)?);
    let (mut count, mut sample) = (0, Vec::new());
    for path in files {
        let mut keep = |event: Event| {
            let Event::Record { record, .. } = event else { return Ok(()) };
            let Some(bytes) = write::iso2709(&record).ok().filter(|_| record.kind() == Kind::Bibliographic)
            else {
                return Ok(());
            };
            out.write_all(&bytes)?;
            count += 1;
            match random.usize(..count) {
                _ if sample.len() < SAMPLE_SIZE => sample.push(record),
                place if place < SAMPLE_SIZE => sample[place] = record,
                _ => {}
            }
            Ok(())
        };
        let name = || path.display().to_string();
        read(File::open(path).with_context(name)?, &Options::default(), &mut keep).with_context(name)?;
    }
    // Otherwise the first load would pay for writing this file out.
    out.into_inner()?.sync_all()?;
    ensure!(count > 0, "the files hold no bibliographic records");
    Ok((count, sample))
}

/// The two take turns, and the middle time of each counts. Returns both with the records in them.
fn compare_loads(
    records: &Path,
    folder: &Path,
    zebra_config: Option<&Path>,
) -> Result<(Carrel, Zebra, Loaded)> {
    let (mut ours, mut theirs, folder) = (Vec::new(), Vec::new(), folder.join("loads"));
    let (carrel, zebra) = loop {
        std::fs::create_dir(&folder)?;
        let (carrel, zebra) =
            (Carrel::new(folder.join("carrel")), Zebra::new(folder.join("zebra"), zebra_config)?);
        ours.push(carrel.load(records)?);
        theirs.push(zebra.load(records)?);
        if ours.len() == ROUNDS {
            break (carrel, zebra);
        }
        std::fs::remove_dir_all(&folder)?;
    };
    let [ours, theirs] = [("Carrel", ours), ("Zebra", theirs)].map(|(name, mut loads)| {
        println!("{name}'s loads: {:.1?}", loads.iter().map(|load| load.time).collect::<Vec<_>>());
        loads.sort_by_key(|load| load.time);
        loads.swap_remove(ROUNDS / 2)
    });
    print_loads(&ours, &theirs);
    Ok((carrel, zebra, ours))
}

fn print_loads(carrel: &Loaded, zebra: &Loaded) {
    println!("\n| load | Carrel | Zebra | ratio |\n|---|---|---|---|");
    let row = |name: &str, figure: fn(&Loaded) -> f64| {
        println!(
            "| {name} | {:.1} | {:.1} | {:.1} |",
            figure(carrel),
            figure(zebra),
            figure(zebra) / figure(carrel)
        );
    };
    row("seconds", |loaded| loaded.time.as_secs_f64());
    row("MB on disk", |loaded| megabytes(loaded.disk_bytes));
    row("MB of memory at the peak", |loaded| megabytes(loaded.peak_bytes));
}

/// Carrel against itself: the same records in the two wordy formats.
fn compare_formats(carrel: &Carrel, from_iso2709: &Loaded, folder: &Path) -> Result<()> {
    println!(
        "\n| Carrel loading | MB | seconds | speed beside ISO 2709 | MB of memory at the peak |\n|---|---|---|---|---|"
    );
    for format in ["marcxml", "json"] {
        let file = folder.join(format!("records.{format}"));
        carrel.export(format, &file)?;
        let Loaded { time, peak_bytes, .. } = Carrel::new(folder.join(format)).load(&file)?;
        let (size, speed) = (megabytes(file.metadata()?.len()), from_iso2709.time.div_duration_f64(time));
        println!(
            "| {format} | {size:.0} | {:.1} | {speed:.2} | {:.1} |",
            time.as_secs_f64(),
            megabytes(peak_bytes)
        );
        std::fs::remove_file(file)?;
    }
    Ok(())
}

fn compare_searches(
    kind: &str,
    requests: &[Request],
    carrel: &Carrel,
    server: &Server,
    zebra: &Zebra,
) -> Result<()> {
    if requests.is_empty() {
        return Ok(());
    }
    let ours = median_round(requests.len(), || carrel.search(requests))?;
    let served = median_round(requests.len(), || yaz::search(server.address("z3950"), requests))?;
    let theirs = median_round(requests.len(), || yaz::search(&zebra.address(), requests))?;
    // The shell is for staff, whose ANY has private notes too.
    for ((request, served), ours) in requests.iter().zip(&served.totals).zip(&ours.totals) {
        ensure!(
            served == ours || *served == public_total(server, request)?,
            "Z39.50 and FIND give different counts for {}",
            request.find()
        );
    }
    let each = |time: Duration| time.as_secs_f64() * 1000.0 / requests.len() as f64;
    let [our_time, served_time, their_time] = [ours.time, served.time, theirs.time].map(each);
    let [our_hits, their_hits] = [&ours, &theirs].map(|searched| searched.totals.iter().sum::<usize>());
    println!(
        "| {kind} | {their_time:.3} | {our_time:.3} | {:.1} | {served_time:.3} | {:.1} | {our_hits} | {their_hits} |",
        their_time / our_time,
        their_time / served_time
    );
    Ok(())
}

fn public_total(server: &Server, request: &Request) -> Result<usize> {
    let call = serving::client().get(format!("{}api/find", server.address("url"))).query("q", request.find());
    let answer: serde_json::Value = serde_json::from_str(&call.call()?.body_mut().read_to_string()?)?;
    Ok(serde_json::from_value(answer["total"].clone())?)
}

/// One round warms the caches; of the others, the middle one counts.
fn median_round(requests: usize, search: impl Fn() -> Result<Searched>) -> Result<Searched> {
    search()?;
    let mut rounds = (0..ROUNDS).map(|_| search()).collect::<Result<Vec<_>>>()?;
    rounds.sort_by_key(|round| round.time);
    let round = rounds.swap_remove(ROUNDS / 2);
    ensure!(round.totals.len() == requests, "{} of {requests} requests were answered", round.totals.len());
    let due: usize = round.totals.iter().map(|&total| total.min(10)).sum();
    ensure!(round.records == due, "{} records came back where {due} were due", round.records);
    Ok(round)
}

fn megabytes(bytes: u64) -> f64 {
    bytes as f64 / 1e6
}
