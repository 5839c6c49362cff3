//! nDCG@10 on judged test collections, beside SQLite FTS5's BM25 over the same text.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use rusqlite::Connection;
use serde::Deserialize;
use serde_json::Value;

use crate::labelled::top_ten;

const STOP_WORDS: &str = include_str!("../../../query/data/stop_words.txt");

/// All are by the query's number.
#[derive(Deserialize)]
struct Judgements {
    queries: BTreeMap<String, String>,
    #[serde(default)]
    short: BTreeMap<String, String>,
    relevant: BTreeMap<String, Vec<Value>>,
}

/// Takes every NAME.csv that has a NAME.json. Returns the ratio of the mean figures.
pub fn compare(collections: &Path, folder: &Path) -> Result<f64> {
    let entries = fs::read_dir(collections).with_context(|| collections.display().to_string())?;
    let mut paths: Vec<_> = entries
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|own| own == "json"))
        .collect();
    paths.sort();
    println!("| collection | queries | abstracts | Carrel | FTS5 | ratio |\n|---|---|---|---|---|---|");
    let mut runs = Vec::new();
    for (path, has_abstracts) in paths.iter().flat_map(|path| [(path, true), (path, false)]) {
        let name = path.file_stem().unwrap_or_default().display();
        let judgements: Judgements = serde_json::from_slice(&fs::read(path)?)?;
        let (sheet, abstracts) =
            (tempfile::NamedTempFile::with_suffix(".csv")?, if has_abstracts { "with" } else { "without" });
        let peer = prepare(&path.with_extension("csv"), has_abstracts, sheet.path())?;
        let catalogue =
            crate::loaded(&folder.join(format!("{name}-{abstracts}")), &[sheet.path().to_owned()])?;
        for (kind, queries) in [("full", &judgements.queries), ("short", &judgements.short)]
            .into_iter()
            .filter(|(_, own)| !own.is_empty())
        {
            let mut means = [0.0; 2];
            for (number, query) in queries {
                let relevant =
                    judgements.relevant[number].iter().map(|id| id.to_string().replace('"', "")).collect();
                let ours =
                    top_ten(&catalogue, query)?.1.into_iter().filter_map(|hit| hit.control_number).collect();
                for (mean, ranking) in means.iter_mut().zip([ours, bm25(&peer, query)?]) {
                    *mean += ndcg(&ranking, &relevant) / queries.len() as f64;
                }
            }
            let [ours, theirs] = means;
            println!(
                "| {name} | {} {kind} | {abstracts} | {ours:.3} | {theirs:.3} | {:.2} |",
                queries.len(),
                ours / theirs
            );
            runs.push(means);
        }
    }
    let [ours, theirs] =
        [0, 1].map(|side| runs.iter().map(|means| means[side]).sum::<f64>() / runs.len() as f64);
    println!("| mean | | | {ours:.3} | {theirs:.3} | {:.2} |", ours / theirs);
    Ok(ours / theirs)
}

/// Writes the records as a sheet for Carrel, and returns them in SQLite.
fn prepare(records: &Path, has_abstracts: bool, sheet: &Path) -> Result<Connection> {
    let (mut reader, mut writer, peer) =
        (csv::Reader::from_path(records)?, csv::Writer::from_path(sheet)?, Connection::open_in_memory()?);
    peer.execute(
        "CREATE VIRTUAL TABLE records USING fts5(id UNINDEXED, text, tokenize = 'porter unicode61')",
        [],
    )?;
    let header = reader.headers()?.clone();
    let kept = |row: &csv::StringRecord| -> Vec<String> {
        row.iter()
            .zip(&header)
            .filter(|(_, name)| has_abstracts || *name != "abstract")
            .map(|(cell, _)| cell.to_owned())
            .collect()
    };
    writer.write_record(kept(&header))?;
    for row in reader.records() {
        let cells = kept(&row?);
        peer.execute("INSERT INTO records VALUES (?1, ?2)", [&cells[0], &cells[1..].join(" ")])?;
        writer.write_record(cells)?;
    }
    writer.flush()?;
    Ok(peer)
}

/// The query's distinct words, less Carrel's own stop words, joined by OR.
fn bm25(peer: &Connection, query: &str) -> Result<Vec<String>> {
    let stop_words: HashSet<&str> =
        STOP_WORDS.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace).collect();
    let query = query.to_lowercase().replace('\'', "");
    let words = query
        .split(|sign: char| !sign.is_alphanumeric())
        .filter(|word| !word.is_empty() && !stop_words.contains(word));
    let mut words: Vec<String> = words.map(|word| format!("\"{word}\"")).collect();
    words.sort();
    words.dedup();
    let mut statement =
        peer.prepare_cached("SELECT id FROM records WHERE records MATCH ?1 ORDER BY rank LIMIT 10")?;
    Ok(statement.query_map([words.join(" OR ")], |row| row.get(0))?.collect::<Result<_, _>>()?)
}

/// With binary gains.
fn ndcg(ranking: &[String], relevant: &HashSet<String>) -> f64 {
    let gain = |place: usize| 1.0 / (place as f64 + 2.0).log2();
    let found: f64 = ranking
        .iter()
        .enumerate()
        .filter(|(_, id)| relevant.contains(*id))
        .map(|(place, _)| gain(place))
        .sum();
    found / (0..relevant.len().min(10)).map(gain).sum::<f64>()
}
