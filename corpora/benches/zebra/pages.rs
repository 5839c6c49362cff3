//! Whole result pages, with facets, beside Zebra's ranking of the same words and Typesense's faceted search.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use ureq::Agent;

use crate::serving::{Server, client, percentiles};
use crate::typesense::Typesense;
use crate::yaz;
use crate::zebra::Zebra;

const ROUNDS: usize = 5;
const CLIENTS: usize = 64;
const PAGES_PER_CLIENT: usize = 100;

pub fn compare(searches: &[(&str, Vec<Vec<String>>)], server: &Server, zebra: &Zebra) -> Result<()> {
    let address = |words: &Vec<String>| address(server, words);
    println!(
        "\n| words | page, ms | Zebra ranking, ms | ratio | Zebra ranking and sending ten, ms | ratio |\n|---|---|---|---|---|---|"
    );
    let (mut all, mut addresses) = (<[Vec<Duration>; 3]>::default(), Vec::new());
    for (kind, searches) in searches.iter().filter(|(_, searches)| !searches.is_empty()) {
        let agent = client();
        let round = || -> Result<[Vec<Duration>; 3]> {
            let pages = searches.iter().map(|words| fetch(&agent, &address(words)));
            Ok([
                pages.collect::<Result<_>>()?,
                yaz::rank(&zebra.address(), searches, 0)?,
                yaz::rank(&zebra.address(), searches, 10)?,
            ])
        };
        // The first round warms the caches. Taking turns spreads a busy moment over both programs.
        round()?;
        let mut times = <[Vec<Duration>; 3]>::default();
        for _ in 0..ROUNDS {
            times.iter_mut().zip(round()?).for_each(|(all, times)| all.extend(times));
        }
        print_row(kind, &mut times);
        all.iter_mut().zip(times).for_each(|(all, times)| all.extend(times));
        addresses.extend(searches.iter().map(address));
    }
    ensure!(!addresses.is_empty(), "the records have no plain words to search for");
    print_row("all", &mut all);
    crowd(&addresses)
}

pub fn compare_with_typesense(
    searches: &[(&str, Vec<Vec<String>>)],
    server: &Server,
    typesense: &Typesense,
) -> Result<()> {
    println!("\n| words | page, ms | Typesense, ms | ratio | ratio at p99 |\n|---|---|---|---|---|");
    let (mut all, agent) = (<[Vec<Duration>; 2]>::default(), client());
    let print = |kind: &str, times: &mut [Vec<Duration>; 2]| {
        let [ours, theirs] = times.each_mut().map(|times| percentiles(times));
        println!(
            "| {kind} | {} | {} | {:.1} | {:.1} |",
            cell(ours),
            cell(theirs),
            theirs[0] / ours[0],
            theirs[1] / ours[1]
        );
    };
    for (kind, searches) in searches.iter().filter(|(_, searches)| !searches.is_empty()) {
        let mut times = <[Vec<Duration>; 2]>::default();
        for round in 0..=ROUNDS {
            let ours = searches
                .iter()
                .map(|words| fetch(&agent, &address(server, words)))
                .collect::<Result<Vec<_>>>()?;
            let theirs = searches.iter().map(|words| typesense.search(words)).collect::<Result<Vec<_>>>()?;
            times.iter_mut().zip([ours, theirs]).filter(|_| round > 0).for_each(|(all, own)| all.extend(own));
        }
        print(kind, &mut times);
        all.iter_mut().zip(times).for_each(|(all, times)| all.extend(times));
    }
    print("all", &mut all);
    Ok(())
}

fn address(server: &Server, words: &[String]) -> String {
    format!("{}search?q={}", server.address("url"), words.join("+"))
}

fn cell([median, slow]: [f64; 2]) -> String {
    format!("{median:.2} ({slow:.1})")
}

fn crowd(addresses: &[String]) -> Result<()> {
    let started = Instant::now();
    let visit = |client_number: usize| {
        let agent = client();
        let share = addresses.iter().cycle().skip(client_number * PAGES_PER_CLIENT).take(PAGES_PER_CLIENT);
        share.filter_map(|address| fetch(&agent, address).ok()).collect::<Vec<_>>()
    };
    let mut times: Vec<Duration> = std::thread::scope(|scope| {
        let clients: Vec<_> = (0..CLIENTS).map(|number| scope.spawn(move || visit(number))).collect();
        clients.into_iter().flat_map(|client| client.join().unwrap_or_default()).collect()
    });
    let (rate, errors) =
        (times.len() as f64 / started.elapsed().as_secs_f64(), CLIENTS * PAGES_PER_CLIENT - times.len());
    ensure!(!times.is_empty(), "no page came");
    let [median, slow] = percentiles(&mut times);
    println!(
        "\n| clients | pages | errors | pages per second | p50 ms | p99 ms |\n|---|---|---|---|---|---|"
    );
    println!("| {CLIENTS} | {} | {errors} | {rate:.0} | {median:.1} | {slow:.1} |", times.len());
    Ok(())
}

fn fetch(agent: &Agent, address: &str) -> Result<Duration> {
    let started = Instant::now();
    let page = agent.get(address).call()?.body_mut().read_to_vec()?;
    let time = started.elapsed();
    let page = String::from_utf8(page)?;
    ensure!(page.contains("class=\"hit\"") && page.contains("facet-type"), "{address} lacks hits or facets");
    Ok(time)
}

fn print_row(kind: &str, times: &mut [Vec<Duration>; 3]) {
    let [ours, ranking, sending] = times.each_mut().map(|times| percentiles(times));
    let beside = |theirs: [f64; 2]| format!("{} | {:.2}", cell(theirs), theirs[0] / ours[0]);
    println!("| {kind} | {} | {} | {} |", cell(ours), beside(ranking), beside(sending));
}
