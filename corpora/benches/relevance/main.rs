//! How well the search box ranks, beside SQLite's BM25. It fails below the thresholds. See docs/benchmarks/relevance.md.

mod headings;
#[path = "../labelled.rs"]
mod labelled;
mod topical;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use carrel_query::Catalogue;
use clap::{Parser, ValueEnum};

use labelled::Tally;

const GPO: [&str; 4] = ["gpo-1.mrc.gz", "gpo-2.mrc.gz", "gpo-3.mrc.gz", "gpo-4.mrc.gz"];
const HATHI: [&str; 1] = ["hathi-books.ndjson.gz"];
const OTHERS: [&str; 3] = ["uva-marc8.mrc", "nyu-arabic.mrc.gz", "lc-sample.xml"];

#[derive(Parser)]
struct Arguments {
    /// The folder with topical/, catalogs/, known-items.tsv and patron-searches.tsv
    #[arg(default_value = "../shared/data")]
    data: PathBuf,
    /// Measure only these
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// Keep the loaded catalogues here, and use them again
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Print each search whose first hit is wrong
    #[arg(long)]
    misses: bool,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    Topical,
    Patrons,
    Headings,
    KnownItems,
}

/// What was measured, its figure, and the least that it may be.
type Figure = (String, f64, f64);

fn main() -> Result<()> {
    let (arguments, temporary) = (Arguments::parse(), tempfile::tempdir()?);
    let (data, folder) = (&arguments.data, arguments.keep.as_deref().unwrap_or(temporary.path()));
    let is_wanted = |part: Part| arguments.only.is_empty() || arguments.only.contains(&part);
    let catalogue = |name: &str, files: &[&[&str]]| {
        let files: Vec<PathBuf> =
            files.concat().iter().map(|file| data.join("catalogs").join(file)).collect();
        loaded(&folder.join(name), &files)
    };
    let mut figures: Vec<Figure> = Vec::new();
    if is_wanted(Part::Topical) {
        figures.push((
            "topical nDCG@10, as a ratio to FTS5's".to_owned(),
            topical::compare(&data.join("topical"), folder)?,
            1.06,
        ));
    }
    if is_wanted(Part::Patrons) {
        let tallies = labelled::tallies(
            &catalogue("all", &[&HATHI, &GPO, &OTHERS])?,
            &data.join("patron-searches.tsv"),
            arguments.misses,
        )?;
        let add = |sum: Tally, own: &Tally| Tally {
            searches: sum.searches + own.searches,
            first: sum.first + own.first,
            in_top_ten: sum.in_top_ten + own.in_top_ten,
        };
        let [first, in_top_ten] = tallies.values().fold(Tally::default(), add).shares();
        figures.push(("patrons' searches, right record first".to_owned(), first, 0.90));
        figures.push(("patrons' searches, right record in the top ten".to_owned(), in_top_ten, 0.96));
    }
    if is_wanted(Part::Headings) {
        let catalogue = catalogue("all", &[&HATHI, &GPO, &OTHERS])?;
        for (kind, codes) in [("main headings", "a"), ("headings with their subdivisions", "abvxyz")] {
            let (count, share) = headings::precision(&catalogue, codes, arguments.misses)?;
            figures.push((format!("{count} {kind}, hits that have the heading"), share, 0.85));
        }
    }
    let orders: [(&str, [&[&str]; 2]); 2] = [("HathiTrust", [&HATHI, &GPO]), ("GPO", [&GPO, &HATHI])];
    for (first, files) in orders.into_iter().filter(|_| is_wanted(Part::KnownItems)) {
        for (kind, tally) in
            labelled::tallies(&catalogue(first, &files)?, &data.join("known-items.tsv"), arguments.misses)?
        {
            let least = if kind == "typo" { 0.95 } else { 0.99 };
            figures.push((
                format!("known items first: {kind}, with {first} loaded first"),
                tally.shares()[0],
                least,
            ));
        }
    }
    println!("\n| measure | figure | threshold |\n|---|---|---|");
    figures.iter().for_each(|(name, figure, least)| println!("| {name} | {figure:.3} | {least:.2} |"));
    let missed: Vec<&str> =
        figures.iter().filter(|(_, figure, least)| figure < least).map(|(name, ..)| name.as_str()).collect();
    ensure!(missed.is_empty(), "below the threshold: {}", missed.join("; "));
    Ok(())
}

fn loaded(folder: &Path, files: &[PathBuf]) -> Result<Catalogue> {
    if folder.exists() { Ok(Catalogue::open(folder)?) } else { labelled::load(folder, files) }
}
