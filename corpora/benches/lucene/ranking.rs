//! The first ten by relevance, without facets, beside Lucene's BM25.

use std::time::Instant;

use anyhow::Result;
use carrel_query::{Catalogue, Search};

use crate::peer::{Counting, Lucene};
use crate::{ROUNDS, WARMING_ROUNDS, cells};

pub fn compare(catalogue: &Catalogue, lucene: &mut Lucene, kinds: &[(&str, Vec<Vec<String>>)]) -> Result<()> {
    println!(
        "\n| words | Carrel, ms each | Lucene counting all, ms | ratio | Carrel | Lucene counting to 1,000 | ratio | Carrel's hits | Lucene's hits |"
    );
    println!("|{}", "---|".repeat(9));
    let (mut all, mut count) = ([0.0; 4], 0);
    for (kind, searches) in kinds.iter().filter(|(_, searches)| !searches.is_empty()) {
        let (mut times, mut hits) = (<[Vec<f64>; 3]>::default(), [0; 2]);
        for _ in 0..WARMING_ROUNDS + ROUNDS {
            let (ours, our_hits) = rank(catalogue, searches)?;
            let [exact, quick] =
                [Counting::All, Counting::Some].map(|counting| lucene.rank(searches, counting));
            let exact = exact?;
            times.iter_mut().zip([ours, exact.seconds, quick?.seconds]).for_each(|(all, own)| all.push(own));
            hits = [our_hits, exact.hits];
        }
        let [ours, exact, quick] = times.map(|mut times| {
            times[WARMING_ROUNDS..].sort_by(f64::total_cmp);
            times[WARMING_ROUNDS + ROUNDS / 2]
        });
        let seconds = [ours, exact, ours, quick];
        println!("| {kind} | {} {} | {} |", cells(&seconds, searches.len()), hits[0], hits[1]);
        all.iter_mut().zip(seconds).for_each(|(sum, own)| *sum += own);
        count += searches.len();
    }
    println!("| all | {} | |", cells(&all, count));
    Ok(())
}

/// The seconds, and the sum of the counts.
fn rank(catalogue: &Catalogue, searches: &[Vec<String>]) -> Result<(f64, usize)> {
    let search = |words: &Vec<String>| Search { words: words.join(" "), limit: 10, ..Search::default() };
    let searches: Vec<Search> = searches.iter().map(search).collect();
    let started = Instant::now();
    let hits = searches.iter().map(|search| Ok(catalogue.search(search)?.total)).sum::<Result<usize>>()?;
    Ok((started.elapsed().as_secs_f64(), hits))
}
