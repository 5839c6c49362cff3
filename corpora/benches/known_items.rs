//! How often the search box puts the wanted book first, on any records and searches. See docs/benchmarks/relevance.md.

mod labelled;

use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
struct Arguments {
    /// A header, then lines of kind, words and right control numbers, with tabs between
    searches: PathBuf,
    /// The records to search among
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Print each search whose first hit is wrong
    #[arg(long)]
    misses: bool,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let (arguments, folder) = (Arguments::parse(), tempfile::tempdir()?);
    let catalogue = labelled::load(folder.path(), &arguments.files)?;
    let tallies = labelled::tallies(&catalogue, &arguments.searches, arguments.misses)?;
    println!("{} records\n\n| searches | number | right first hit |\n|---|---|---|", catalogue.size()?);
    for (kind, tally) in tallies {
        println!("| {kind} | {} | {:.1}% |", tally.searches, 100.0 * tally.shares()[0]);
    }
    Ok(())
}
