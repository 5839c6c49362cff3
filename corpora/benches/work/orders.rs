//! The lists and the dashboard of acquisitions, beside a patron's result page.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use carrel_query::Catalogue;
use carrel_record::bibliographic::description;
use carrel_services::acquisitions::vendors::{self, VendorDetails};
use carrel_services::acquisitions::{Action, Step, intake, register, take_step};
use carrel_services::{Actor, Clock};

use crate::program::{carrel, records_in};
use crate::serving::{Server, client, percentiles};

const VENDORS: usize = 40;
const ORDERS_A_DAY: usize = 500;
const FETCHES: usize = 400;
#[rustfmt::skip]
const PAGES: [(&str, &str); 9] = [
    ("dashboard", "acquisitions"), ("open requests", "requests"), ("far down that list", "requests?before=1000"),
    ("of one stage", "requests?stage=ordered"), ("of one vendor and fund", "requests?vendor=V7&fund=F7"), ("that are due", "requests?due=true"),
    ("by FIND", "requests?q=VENDOR+V7+AND+STAGE+ORDERED+NOT+T+report"), ("budgets", "budgets"), ("spending by department", "reports?by=department"),
];

pub fn measure(files: &[PathBuf], count: usize) -> Result<()> {
    let folder = tempfile::tempdir()?;
    carrel(folder.path(), &["load"], files)?;
    let titles: Vec<String> = records_in(files)?.iter().map(description::title).collect();
    place_orders(folder.path(), &titles, count)?;
    let ([cookie, _], server, agent) = (crate::sign_in(folder.path())?, Server::of(folder.path())?, client());
    let fetch = |path: &str, sign: &str| -> Result<Duration> {
        let started = Instant::now();
        let page = agent
            .get(format!("{}{path}", server.address("url")))
            .header("cookie", &cookie)
            .call()?
            .body_mut()
            .read_to_vec()?;
        let time = started.elapsed();
        ensure!(String::from_utf8(page)?.contains(sign), "{path} shows nothing");
        Ok(time)
    };
    let searches = titles
        .iter()
        .step_by(101)
        .map(|title| crate::words::plain_words(title).take(2).collect::<Vec<_>>().join("+"));
    let mut times = <[Vec<Duration>; PAGES.len() + 1]>::default();
    // The pages take turns, so that a busy moment falls on all of them.
    for words in searches.filter(|words| !words.is_empty()).cycle().take(FETCHES) {
        times[0].push(fetch(&format!("search?q={words}"), "class=\"hit\"")?);
        for ((_, path), times) in PAGES.iter().zip(&mut times[1..]) {
            times.push(fetch(&format!("staff/{path}"), "<td")?);
        }
    }
    println!(
        "| page, with {count} open orders | p50 ms | p99 ms | p50 beside a result page |\n|---|---|---|---|"
    );
    let all = times.map(|mut times| percentiles(&mut times));
    for (name, [median, slow]) in ["a result page"].into_iter().chain(PAGES.map(|(name, _)| name)).zip(all) {
        println!("| {name} | {median:.2} | {slow:.1} | {:.2} |", median / all[0][0]);
    }
    Ok(())
}

/// Over as many days as it takes, up to today. The weekly run is off, so that they stay open.
fn place_orders(folder: &Path, titles: &[String], count: usize) -> Result<()> {
    std::fs::write(folder.join("carrel.toml"), "[weekly]\nschedule = \"off\"")?;
    let catalogue = Catalogue::open(folder)?;
    let today = Clock::default().today_in(catalogue.store());
    let actor =
        |days_ago: usize| Actor::named("bench", Clock { today: Some(today.plus(-(days_ago as i64)).0) });
    for number in 0..VENDORS {
        vendors::add(
            &catalogue,
            &VendorDetails {
                code: format!("V{number}"),
                name: Some(format!("Vendor {number}")),
                ..VendorDetails::default()
            },
            &actor(0),
        )?;
    }
    let ids: Vec<u64> = (1..=count as u64).collect();
    for (day, ids) in ids.chunks(ORDERS_A_DAY).enumerate() {
        let row = |&id: &u64| {
            let (id, words) = (id as usize, titles[id as usize % titles.len()].replace('"', " "));
            let title: String = words.chars().take(100).collect();
            format!(
                "Author {id},\"{title} {id}\",{}.50,V{},F{},Reader {},Department {}\n",
                id % 90,
                id % VENDORS,
                id % 11,
                id % 3_000,
                id % 30
            )
        };
        let sheet = "author,title,price,vendor,fund,requester,department\n".to_owned()
            + &ids.iter().map(row).collect::<String>();
        let actor = actor(count / ORDERS_A_DAY - day);
        intake::load(&catalogue, sheet.as_bytes(), None, true, &actor)?;
        take_step(&catalogue, ids, Action::Order, &Step::default(), &actor)?;
    }
    let open: u64 =
        register::dashboard(catalogue.store(), today)?.stages.iter().map(|tally| tally.requests).sum();
    ensure!(open == count as u64, "{open} orders were placed");
    Ok(())
}
