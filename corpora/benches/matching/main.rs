//! How often the matcher is right about labelled pairs, and how fast it is. See docs/guide/matching.md.

mod fit;
#[path = "../program.rs"]
mod program;

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use carrel_record::Record;
use carrel_record::formats::write;
use clap::Parser;
use serde_json::Value;

use program::{carrel, records_in};

const FOLDS: u64 = 5;
const RECORDS_TO_TIME: usize = 1_000;

#[derive(Parser)]
struct Arguments {
    /// A header, then two control numbers and 1 for the same edition or else 0, with commas between
    pairs: PathBuf,
    /// The records that the pairs name
    records: PathBuf,
    /// Fit weights on all the pairs, and write them to this file instead of measuring
    #[arg(long, value_name = "FILE")]
    fit: Option<PathBuf>,
    /// Print the pairs that get the wrong verdict, or `review`; but only of one half, to keep the other unread
    #[arg(long)]
    misses: bool,
    /// Also time 1,000 of these records against all of them
    #[arg(long, num_args = 1.., value_name = "FILE")]
    speed: Vec<PathBuf>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

struct Pair<'a> {
    records: [&'a Record; 2],
    is_same: bool,
    fold: u64,
    is_unread: bool,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let records = records_in(std::slice::from_ref(&arguments.records))?;
    let pairs = pairs_in(&arguments.pairs, &records)?;
    if let Some(target) = arguments.fit {
        return Ok(fs::write(target, fit::weights(pairs.iter()))?);
    }
    measure(&pairs, arguments.misses)?;
    if arguments.speed.is_empty() { Ok(()) } else { time(&arguments.speed) }
}

/// Pairs that are linked by a record fall in the same fold and half.
fn pairs_in<'a>(path: &Path, records: &'a [Record]) -> Result<Vec<Pair<'a>>> {
    let places: HashMap<&str, usize> = records
        .iter()
        .enumerate()
        .filter_map(|(place, record)| Some((record.control_number()?, place)))
        .collect();
    let (mut links, mut parents): (Vec<_>, Vec<usize>) = (Vec::new(), (0..records.len()).collect());
    let root = |parents: &[usize], place| {
        std::iter::successors(Some(place), |&place| (parents[place] != place).then(|| parents[place]))
            .last()
            .unwrap_or(place)
    };
    for line in fs::read_to_string(path).with_context(|| path.display().to_string())?.lines().skip(1) {
        let [one, other, label] = line.split(',').collect::<Vec<_>>()[..] else {
            bail!("not three columns: {line}")
        };
        let place = |number: &str| {
            places.get(number).copied().with_context(|| format!("there is no record {number}"))
        };
        let (one, other) = (place(one)?, place(other)?);
        let joined = root(&parents, one);
        parents[joined] = root(&parents, other);
        links.push((one, other, label == "1"));
    }
    let pair = |(one, other, is_same): (usize, usize, bool)| Pair {
        records: [&records[one], &records[other]],
        is_same,
        fold: records[root(&parents, one)].fingerprint() % FOLDS,
        is_unread: records[root(&parents, one)].fingerprint() % 2 == 1,
    };
    Ok(links.into_iter().map(pair).collect())
}

/// Each fold of the pairs is matched with weights that were fitted on the other folds.
fn measure(pairs: &[Pair<'_>], prints_misses: bool) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let side = |side: usize, fold: Option<u64>| {
        let mut seen = BTreeSet::new();
        let records = pairs
            .iter()
            .filter(|pair| fold.is_none_or(|fold| pair.fold == fold))
            .map(|pair| pair.records[side]);
        written(records.filter(|record| seen.insert(record.control_number())), &folder.path().join("records"))
    };
    carrel(folder.path(), &["load", "--into", "copy"], &[side(1, None)?])?;
    let mut answers = Vec::new();
    for fold in 0..FOLDS {
        let weights = fit::weights(pairs.iter().filter(|pair| pair.fold != fold));
        fs::write(folder.path().join("carrel.toml"), format!("[matching.weights]\n{weights}"))?;
        answers.extend(carrel(folder.path(), &["match"], &[side(0, Some(fold))?])?.1);
    }
    let mut verdicts: HashMap<[Option<&str>; 2], (&Value, bool)> = HashMap::new();
    for answer in &answers {
        for candidate in answer["candidates"].as_array().into_iter().flatten() {
            verdicts.insert(
                [answer, candidate].map(|record| record["control_number"].as_str()),
                (candidate, candidate["verdict"] == "match"),
            );
        }
    }
    let verdict = |pair: &Pair<'_>| verdicts.get(&pair.records.map(Record::control_number)).copied();
    println!("| pairs | number | verdicts | precision | recall | F1 |\n|---|---|---|---|---|---|");
    for (half, only_unread) in [("all", false), ("the unread half", true)] {
        let pairs: Vec<&Pair<'_>> = pairs.iter().filter(|pair| pair.is_unread || !only_unread).collect();
        for (name, takes_review) in [("`match`", false), ("`match` and `review`", true)] {
            let is_taken =
                |pair: &Pair<'_>| verdict(pair).is_some_and(|(_, is_match)| is_match || takes_review);
            let count =
                |counts: &dyn Fn(&Pair<'_>) -> bool| pairs.iter().filter(|pair| counts(pair)).count() as f64;
            let right = count(&|pair| pair.is_same && is_taken(pair));
            let (precision, recall) = (right / count(&is_taken), right / count(&|pair| pair.is_same));
            println!(
                "| {half} | {} | {name} | {precision:.4} | {recall:.4} | {:.4} |",
                pairs.len(),
                2.0 * precision * recall / (precision + recall)
            );
        }
    }
    for pair in pairs.iter().filter(|pair| prints_misses && !pair.is_unread) {
        if verdict(pair).map_or(pair.is_same, |(_, is_match)| !(is_match && pair.is_same)) {
            let [one, other] = pair.records.map(|record| record.control_number().unwrap_or_default());
            println!(
                "{one}\t{other}\t{}\t{}",
                u8::from(pair.is_same),
                verdict(pair).map_or(&Value::Null, |found| found.0)
            );
        }
    }
    Ok(())
}

fn time(files: &[PathBuf]) -> Result<()> {
    let (folder, records) = (tempfile::tempdir()?, records_in(files)?);
    let sample = records.iter().step_by((records.len() / RECORDS_TO_TIME).max(1)).take(RECORDS_TO_TIME);
    let (sample, all) = (
        written(sample, &folder.path().join("sample"))?,
        written(records.iter(), &folder.path().join("all"))?,
    );
    let (loading, _) = carrel(folder.path(), &["load", "--into", "copy"], &[all])?;
    let (matching, answers) = carrel(folder.path(), &["match"], &[sample])?;
    let finds_itself = |answer: &&Value| {
        answer["candidates"]
            .as_array()
            .into_iter()
            .flatten()
            .any(|candidate| candidate["control_number"] == answer["control_number"])
    };
    println!(
        "\n| records | seconds to load | sought | seconds to match | beside the load | found themselves |\n|---|---|---|---|---|---|"
    );
    println!(
        "| {} | {loading:.1} | {} | {matching:.1} | {:.2} | {} |",
        records.len(),
        answers.len(),
        matching / loading,
        answers.iter().filter(finds_itself).count()
    );
    Ok(())
}

fn written<'a>(records: impl Iterator<Item = &'a Record>, path: &Path) -> Result<PathBuf> {
    let mut file = File::create(path)?;
    for record in records {
        file.write_all(&write::iso2709(record)?)?;
    }
    file.sync_all()?;
    Ok(path.to_owned())
}
