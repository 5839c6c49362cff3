//! Loads a file into a throw-away catalogue, and searches it.
//!
//! `cargo run --example search -- corpora/data/sample-catalog.mrk origin of species`

use std::error::Error;

use carrel::{Catalogue, LoadOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let file = arguments.next().ok_or("give a file of records, and then the words to search for")?;
    let words = arguments.collect::<Vec<_>>().join(" ");

    let folder = tempfile::tempdir()?;
    let catalogue = Catalogue::open(folder.path())?;
    let report = catalogue.load(file, &LoadOptions::default())?;
    report.messages.iter().for_each(|message| eprintln!("{message}"));

    let results = catalogue.search(&words, 10)?;
    println!("{} of {} records match.", results.total, report.added);
    for hit in results.hits {
        println!("{} / {}", hit.title, hit.author.unwrap_or_default());
    }
    Ok(())
}
