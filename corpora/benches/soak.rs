//! Whether a server stays well under a mixed load while files are loaded. See docs/benchmarks/speed.md.

mod generator;
mod memory;
mod program;
mod serving;
mod words;

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use carrel_record::Record;
use carrel_services::accounts::{self, Role};
use carrel_store::Store;
use clap::Parser;
use fastrand::Rng;
use serde_json::{Value, json};
use ureq::Agent;
use ureq::http::Request;

use program::{carrel, records_in};
use serving::{Server, client, percentiles};

const PATRONS: u64 = 6;
const PAUSE_OF_A_PATRON: Duration = Duration::from_millis(10);
const PAUSE_OF_THE_CLERK: Duration = Duration::from_millis(500);
const PAUSE_OF_THE_PROBE: Duration = Duration::from_millis(200);
const PAUSE_BETWEEN_LOADS: Duration = Duration::from_secs(3);
/// Each load replaces the records of the one before, so that the catalogue keeps its size.
const RECORDS_IN_A_LOAD: usize = 20_000;
const PATHS: [&str; 6] = [
    "search?q=",
    "api/search?sort=title&q=",
    "api/find?q=T+",
    "browse/titles?from=",
    "api/suggest?q=",
    "sru?operation=searchRetrieve&version=1.2&query=",
];

#[derive(Parser)]
struct Arguments {
    /// The catalogue
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(long, default_value_t = 10)]
    minutes: u64,
    /// This many clients keep sending the costliest requests that the limits allow, and nothing is loaded
    #[arg(long, default_value_t = 0)]
    costly: u64,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// Of one minute.
#[derive(Default)]
struct Tally {
    times: Vec<Duration>,
    /// By the first digit.
    statuses: [usize; 6],
    loads: usize,
    /// These two have only the times of plain searches, and of loans and returns.
    searches: Vec<Duration>,
    desk: Vec<Duration>,
    unready: usize,
    costly: usize,
}

struct Run {
    server: Server,
    agent: Agent,
    token: String,
    end: Instant,
    tally: Mutex<Tally>,
}

fn main() -> Result<()> {
    let (Arguments { files, minutes, costly, .. }, folder) = (Arguments::parse(), tempfile::tempdir()?);
    let (data, records) = (folder.path().join("data"), records_in(&files)?);
    ensure!(!records.is_empty(), "the files have no records");
    carrel(&data, &["load"], &files)?;
    reload(&data, &records, 0)?;
    carrel(&data, &["patron", "add", "P1", "--name", "Sample Reader"], &[])?;
    carrel(&data, &["item", "add", "1", "--barcode", "SOAK1"], &[])?;
    std::env::var("CARREL_STORE").map_or(Ok(()), |url| Store::share(&data, &url))?;
    accounts::add(&Store::open(&data)?, "clerk", &carrel_services::secret()?, &[Role::Administrator])?;
    let token = carrel(&data, &["user", "token", "clerk"], &[])?.1[0]["token"]
        .as_str()
        .context("no token")?
        .to_owned();
    let end = Instant::now() + Duration::from_secs(minutes * 60);
    let run = Run { server: Server::of(&data)?, agent: client(), token, end, tally: Mutex::default() };
    thread::scope(|scope| {
        let (run, records) = (&run, &records);
        let mut workers: Vec<_> =
            (0..PATRONS).map(|seed| scope.spawn(move || run.patron(records, seed))).collect();
        workers.extend([scope.spawn(|| run.clerk()), scope.spawn(|| run.probe())]);
        workers.extend((0..costly).map(|seed| scope.spawn(move || run.costly_client(seed))));
        workers.extend((costly == 0).then(|| scope.spawn(|| run.loader(&data, records))));
        run.watch(minutes)?;
        workers.into_iter().try_for_each(|worker| worker.join().map_err(|_| anyhow!("a client panicked"))?)
    })?;
    ensure!(carrel(&data, &["check"], &[])?.1[0]["ok"] == true, "the index and the store differ");
    Ok(())
}

/// Each seed gives other books under the same numbers, which would otherwise be kept beside the earlier ones.
fn reload(data: &Path, models: &[Record], seed: u64) -> Result<()> {
    let file = data.with_extension("mrc");
    generator::write_all(&file, generator::records(models, seed).take(RECORDS_IN_A_LOAD))?;
    carrel(data, &["load", "--source", "synthetic", "--trust-numbers"], &[file]).map(drop)
}

impl Run {
    fn note<T>(&self, change: impl FnOnce(&mut Tally) -> T) -> Result<T> {
        self.tally.lock().map(|mut tally| change(&mut tally)).map_err(|_| anyhow!("a client panicked"))
    }

    fn rounds(&self, pause: Duration) -> impl Iterator<Item = u64> {
        (1..).inspect(move |_| thread::sleep(pause)).take_while(|_| Instant::now() < self.end)
    }

    /// The answer is null unless it is JSON.
    fn ask(&self, method: &str, path: &str, body: Option<Value>) -> Result<Value> {
        let request = Request::builder().method(method).uri(format!("{}{path}", self.server.address("url")));
        let request = request
            .header("authorization", format!("Bearer {}", self.token))
            .header("content-type", "application/json");
        let started = Instant::now();
        let answer = match body {
            Some(body) => self.agent.run(request.body(body.to_string())?),
            None => self.agent.run(request.body(())?),
        };
        let (status, bytes) = match answer {
            Err(ureq::Error::StatusCode(status)) => (status, Vec::new()),
            answer => (200, answer?.body_mut().read_to_vec()?),
        };
        self.note(|tally| {
            tally.times.push(started.elapsed());
            tally.searches.extend(path.starts_with(PATHS[0]).then(|| started.elapsed()));
            tally.desk.extend(path.starts_with("api/staff/loans").then(|| started.elapsed()));
            tally.statuses[usize::from(status / 100)] += 1;
        })?;
        Ok(serde_json::from_slice(&bytes).unwrap_or_default())
    }

    fn patron(&self, records: &[Record], seed: u64) -> Result<()> {
        let mut random = Rng::with_seed(seed);
        let session = self.ask("POST", "api/sessions", Some(json!({})))?["id"]
            .as_str()
            .map(|id| format!("api/sessions/{id}"));
        let session = session.context("no session was started")?;
        for _ in self.rounds(PAUSE_OF_A_PATRON) {
            let place = random.usize(..records.len());
            let plain = records[place].values("245", "a").flat_map(words::plain_words);
            let Some(word) = random.choice(plain.collect::<Vec<_>>()) else { continue };
            match PATHS.get(random.usize(..PATHS.len() + 2)) {
                Some(path) => self.ask("GET", &format!("{path}{word}"), None),
                None if random.bool() => self.ask("GET", &format!("record/{}", 1 + place / 2), None),
                None => self.ask("POST", &session, Some(json!({ "command": format!("FIND T {word}") }))),
            }?;
        }
        Ok(())
    }

    /// Edits a record, and lends and takes back a copy.
    fn clerk(&self) -> Result<()> {
        let first = self.ask("GET", "api/staff/records/2", None)?["text"]
            .as_str()
            .context("no record")?
            .trim_end()
            .to_owned();
        for round in self.rounds(PAUSE_OF_THE_CLERK) {
            let version = self.ask("GET", "api/staff/records/2", None)?["version"].clone();
            let edit = json!({ "text": format!("{first}\n=500  \\\\$aEdit {round}"), "version": version, "anyway": true });
            self.ask("PUT", "api/staff/records/2", Some(edit))?;
            self.ask("POST", "api/staff/loans/issue", Some(json!({ "patron": "P1", "barcode": "SOAK1" })))?;
            self.ask("POST", "api/staff/loans/return", Some(json!({ "barcode": "SOAK1" })))?;
        }
        Ok(())
    }

    fn probe(&self) -> Result<()> {
        self.rounds(PAUSE_OF_THE_PROBE).try_for_each(|_| {
            let is_ready = self.agent.get(format!("{}readyz", self.server.address("url"))).call().is_ok();
            self.note(|tally| tally.unready += usize::from(!is_ready))
        })
    }

    /// Every request is new to the server. Odd clients give each up after a second, and the others wait.
    fn costly_client(&self, seed: u64) -> Result<()> {
        let patience = (seed % 2 == 1).then_some(Duration::from_secs(1));
        let agent: Agent = Agent::config_builder().proxy(None).timeout_global(patience).build().into();
        for round in self.rounds(Duration::ZERO) {
            let own = format!("x{seed}y{round}");
            let path = match (seed / 2 + round) % 4 {
                0 => format!(
                    "command?step=FIND+T+{own}{}",
                    format!("&step=OR+ANY+*ings{}", "+OR+*ing*".repeat(30)).repeat(29)
                ),
                1 => format!(
                    "search?q=the&step=FIND+T+{own}{}",
                    format!("&step=OR+ANY+%22{}%22", "a*+s*+".repeat(31)).repeat(29)
                ),
                2 => format!("sru?query={own}{}", "+or+cql.anywhere%3D*ion*".repeat(32)),
                _ => format!("api/find?q=ANY+{own}{}", "+OR+%22c*+s*%22".repeat(32)),
            };
            let answer = agent.get(format!("{}{path}", self.server.address("url"))).call();
            ensure!(
                !matches!(answer, Err(ureq::Error::StatusCode(400..500))),
                "the limits do not allow {path}"
            );
            self.note(|tally| tally.costly += 1)?;
        }
        Ok(())
    }

    fn loader(&self, data: &Path, models: &[Record]) -> Result<()> {
        self.rounds(PAUSE_BETWEEN_LOADS).try_for_each(|seed| {
            reload(data, models, seed).and_then(|()| self.note(|tally| tally.loads += 1))
        })
    }

    fn watch(&self, minutes: u64) -> Result<()> {
        println!(
            "| minute | requests | 4xx | 5xx | loads | costly requests | `/readyz` not 200 | p50 ms | p99 ms | searches, p99 | desk, p99 | slowest ms | server's MB, median | highest |\n|{}",
            "---|".repeat(14)
        );
        for minute in 1..=minutes {
            let sample = |_| {
                thread::sleep(Duration::from_secs(1));
                memory::megabytes_of(self.server.program.0.id())
            };
            let mut memory = (0..60).map(sample).collect::<Result<Vec<_>>>()?;
            memory.sort_by(f64::total_cmp);
            let Tally { mut times, statuses, loads, mut searches, mut desk, unready, costly } =
                self.note(std::mem::take)?;
            let slowest = times.iter().max().context("no request was answered for a minute")?.as_millis();
            let [median, slow] = percentiles(&mut times);
            ensure!(
                !searches.is_empty() && !desk.is_empty(),
                "no search or no loan was answered for a minute"
            );
            let [[_, searches], [_, desk]] = [&mut searches, &mut desk].map(|times| percentiles(times));
            println!(
                "| {minute} | {} | {} | {} | {loads} | {costly} | {unready} | {median:.1} | {slow:.0} | {searches:.0} | {desk:.0} | {slowest} | {:.0} | {:.0} |",
                times.len(),
                statuses[4],
                statuses[5],
                memory[30],
                memory[59]
            );
        }
        Ok(())
    }
}
