//! Searches whose right records are known, and the catalogues that they are made in.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use carrel_indexer::load::{Input, Load};
use carrel_query::{Catalogue, Hit, Results, Search};
use carrel_store::{Destination, RecordFile};

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub searches: u32,
    pub first: u32,
    pub in_top_ten: u32,
}

impl Tally {
    /// The shares with a right record first, and among the first ten.
    pub fn shares(self) -> [f64; 2] {
        [self.first, self.in_top_ten].map(|count| f64::from(count) / f64::from(self.searches))
    }
}

pub fn load(folder: &Path, files: &[PathBuf]) -> Result<Catalogue> {
    let input = |path: PathBuf| Input {
        name: path.display().to_string(),
        open: Box::new(move || Ok(Box::new(File::open(path)?))),
    };
    let (inputs, into) =
        (files.iter().cloned().map(input).collect(), Destination { file: RecordFile::Catalog, source: "" });
    let report = Load::new(inputs, into, Default::default()).run(folder, &())?;
    ensure!(report.refused_inputs == 0, "a file could not be loaded");
    Ok(Catalogue::open(folder)?)
}

/// As `carrel search` gives them.
pub fn top_ten(catalogue: &Catalogue, words: &str) -> Result<(Results, Vec<Hit>)> {
    let search =
        Search { words: words.to_owned(), takes_partial_matches: true, limit: 10, ..Search::default() };
    let results = catalogue.search(&search)?;
    let hits = catalogue.hits(&results.ids())?;
    Ok((results, hits))
}

/// By kind. The file has a header, then lines of kind, words and right control numbers, with tabs between.
pub fn tallies(
    catalogue: &Catalogue,
    searches: &Path,
    prints_misses: bool,
) -> Result<BTreeMap<String, Tally>> {
    let mut tallies: BTreeMap<String, Tally> = BTreeMap::new();
    for line in fs::read_to_string(searches).with_context(|| searches.display().to_string())?.lines().skip(1)
    {
        let [kind, words, right] = line.split('\t').collect::<Vec<_>>()[..] else {
            bail!("not three columns: {line}")
        };
        let (results, hits) = top_ten(catalogue, words)?;
        let place = hits
            .iter()
            .position(|hit| right.split(' ').any(|number| hit.control_number.as_deref() == Some(number)));
        let tally = tallies.entry(kind.to_owned()).or_default();
        tally.searches += 1;
        tally.first += u32::from(place == Some(0));
        tally.in_top_ten += u32::from(place.is_some());
        if prints_misses && place != Some(0) {
            let first =
                hits.first().map(|hit| format!("{} / {}", hit.title, hit.author.clone().unwrap_or_default()));
            let place = place.map_or("-".to_owned(), |place| (place + 1).to_string());
            println!(
                "{kind}\t{words}\t{place}\t{}\t{}",
                results.changes.corrected.unwrap_or_default(),
                first.unwrap_or_default()
            );
        }
    }
    Ok(tallies)
}
