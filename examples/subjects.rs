//! Counts the topical subjects of the records that a FIND query finds in a library's catalogue.
//!
//! `cargo run --example subjects -- carrel-data 'PN darwin'`

use std::collections::BTreeMap;
use std::error::Error;

use carrel::Catalogue;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let (folder, query) =
        arguments.next().zip(arguments.next()).ok_or("give a data folder and a FIND query")?;
    let catalogue = Catalogue::open_for_patrons(folder)?;

    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for hit in catalogue.find(&query, usize::MAX)?.hits {
        // Another program may have deleted it since.
        let Some(record) = catalogue.record(hit.id)? else { continue };
        for subject in record.values("650", "a") {
            *counts.entry(subject.trim_end_matches('.').to_owned()).or_default() += 1;
        }
    }
    for (subject, count) in counts {
        println!("{count:>6}  {subject}");
    }
    Ok(())
}
