//! Hides the headings of some records, takes their works out of the catalogue, and asks for suggestions.

use std::collections::HashSet;
use std::fs;

use anyhow::Result;
use carrel_query::Catalogue;
use carrel_record::Record;
use carrel_record::bibliographic::headings::{self, List};
use carrel_record::bibliographic::work::Identity;
use carrel_record::bibliographic::{call_number, description};
use carrel_record::edit::Draft;
use carrel_record::formats::write;
use carrel_record::text::fold;
use carrel_services::cataloguing::suggestions::{self, Suggestion};

use crate::program::carrel;

const HIDDEN: usize = 2_000;
const AT: usize = 5;

/// What is equal for another edition: the work, and the whole title under any name.
fn marks(record: &Record) -> (u64, String) {
    let mut identity = Identity::default();
    identity.fill(record);
    (identity.work, fold::key(&description::title(record)))
}

/// In the record's order, each once: its whole headings, and its terms of the levels.
fn subjects_of(record: &Record) -> [Vec<String>; 2] {
    let mut all = [Vec::new(), Vec::new()];
    headings::each(record, |list, text| {
        let (own, key) = match list.level() {
            Some(level) => (&mut all[1], format!("{level} {}", fold::key(&list.shown(text)))),
            None if list == List::Subject => (&mut all[0], fold::key(&list.shown(text))),
            None => return,
        };
        own.extend((!own.contains(&key)).then_some(key));
    });
    all
}

fn keys(mut suggestions: Vec<Suggestion>) -> Vec<String> {
    suggestions.sort_by(|one, other| other.score.total_cmp(&one.score));
    let key = |own: &Suggestion| {
        format!("{}{}", own.level.map(|level| format!("{level} ")).unwrap_or_default(), fold::key(&own.text))
    };
    suggestions.iter().map(key).collect()
}

/// Of the first five.
fn f1(offered: &[String], right: &[String]) -> f64 {
    let offered = &offered[..offered.len().min(AT)];
    2.0 * offered.iter().filter(|own| right.contains(own)).count() as f64
        / (offered.len() + right.len()).max(1) as f64
}

pub fn measure(records: Vec<Record>, sample: u64) -> Result<()> {
    let mut hidden: Vec<&Record> = records
        .iter()
        .filter(|own| own.fingerprint() % 2 == sample % 2 && !subjects_of(own)[0].is_empty())
        .collect();
    hidden.sort_by_key(|record| record.fingerprint());
    hidden.truncate(HIDDEN);
    let (works, titles): (HashSet<u64>, HashSet<String>) = hidden.iter().map(|record| marks(record)).unzip();
    let (folder, mut kept) = (tempfile::tempdir()?, Vec::new());
    for record in &records {
        let (work, title) = marks(record);
        if !works.contains(&work) && !titles.contains(&title) {
            kept.extend_from_slice(&write::iso2709(record)?);
        }
    }
    fs::write(folder.path().join("kept"), kept)?;
    carrel(folder.path(), &["load"], &[folder.path().join("kept")])?;
    let (catalogue, mut sums) = (Catalogue::open(folder.path())?, [[0.0; 2]; 3]);
    for record in &hidden {
        let mut bare = Draft::of(record);
        bare.retain(|field| !matches!(field.meaning(), Some(43 | 50..=99 | 600..=699)));
        let offered = suggestions::for_record(&catalogue, &bare.finish(), None)?;
        let nearest = offered
            .nearest
            .map(|hit| catalogue.store().record(hit.id))
            .transpose()?
            .flatten()
            .map(|stored| stored.record);
        let (right, copied) = (subjects_of(record), nearest.as_ref().map(subjects_of).unwrap_or_default());
        for (kind, offered) in [offered.subjects, offered.levels].into_iter().enumerate() {
            sums[kind][0] += f1(&keys(offered), &right[kind]);
            sums[kind][1] += f1(&copied[kind], &right[kind]);
        }
        let classes = |record: &Record| {
            call_number::classed_as(record)
                .iter()
                .map(|number| call_number::class_of(number))
                .collect::<Vec<_>>()
        };
        let firsts = [
            offered.classes.first().map(|own| own.text.clone()),
            nearest.and_then(|own| classes(&own).pop()),
        ];
        for (sum, first) in sums[2].iter_mut().zip(firsts) {
            *sum += f64::from(first.is_some_and(|first| classes(record).contains(&first)));
        }
    }
    println!(
        "| of {} records, among {} | suggested | the nearest record's | ratio |\n|---|---|---|---|",
        hidden.len(),
        catalogue.size()?
    );
    for (name, [own, copied]) in
        ["whole headings, F1 at five", "terms of the levels, F1 at five", "the first class number is right"]
            .into_iter()
            .zip(sums)
    {
        let count = hidden.len() as f64;
        println!("| {name} | {:.3} | {:.3} | {:.2} |", own / count, copied / count, own / copied);
    }
    Ok(())
}
