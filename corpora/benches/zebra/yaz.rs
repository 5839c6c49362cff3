//! Searches a Z39.50 server on loopback with `yaz-client`.

use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::measure::{self, Searched};
use crate::requests::{Index, Request};

/// These bounds have up to `records` come with the count, in one round trip.
fn opening(address: &str, records: usize) -> String {
    format!("open tcp:{address}\nformat usmarc\nssub {records}\nlslb 2000000000\nmspn {records}\nsetnames\n")
}

/// In YAZ's prefix notation, with Bib-1 attributes.
fn prefix_query(Request { terms, operator }: &Request) -> String {
    let term = |(index, word): &(Index, String)| match index {
        Index::Title => format!("@attr 1=4 {word}"),
        Index::TitleStart => format!("@attr 1=4 @attr 5=1 {word}"),
        Index::Author => format!("@attr 1=1003 {word}"),
        Index::Any => format!("@attr 1=1016 {word}"),
    };
    format!("@{} ", operator.to_lowercase()).repeat(terms.len() - 1)
        + &terms.iter().map(term).collect::<Vec<_>>().join(" ")
}

pub fn search(address: &str, requests: &[Request]) -> Result<Searched> {
    let mut script = opening(address, 10);
    script.extend(requests.iter().map(|request| format!("find {}\n", prefix_query(request))));
    let (time, output) = measure::script(&mut Command::new("yaz-client"), &(script + "quit\n"))?;
    let total = |line: &str| line.strip_prefix("Number of hits: ")?.split(',').next()?.parse().ok();
    let records = output.lines().filter(|line| line.ends_with("Record type: USmarc")).count();
    Ok(Searched { time, totals: output.lines().filter_map(total).collect(), records })
}

/// How long each ranked search for all of its words takes, by the client's clock, with up to `records` sent back.
pub fn rank(address: &str, searches: &[Vec<String>], records: usize) -> Result<Vec<Duration>> {
    let mut script = opening(address, records);
    for words in searches {
        script += &format!(
            "find @attr 2=102 @attr 1=1016 {}{}\n",
            "@and ".repeat(words.len() - 1),
            words.join(" ")
        );
    }
    let (_, output) = measure::script(&mut Command::new("yaz-client"), &(script + "quit\n"))?;
    let seconds = |answer: &str| answer.split_once("Elapsed: ")?.1.lines().next()?.parse().ok();
    let answers = output.split("Search was a success.").skip(1);
    let times: Vec<Duration> = answers.filter_map(seconds).map(Duration::from_secs_f64).collect();
    ensure!(times.len() == searches.len(), "{} of {} searches were ranked", times.len(), searches.len());
    Ok(times)
}
