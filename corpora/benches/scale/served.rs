//! What a server of one catalogue takes to start and to answer, with and without edits.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use carrel_record::Record;
use ureq::Agent;

use crate::generator::write_all;
use crate::memory::megabytes_of;
use crate::serving::{Server, client, percentiles};

const STARTS: usize = 5;
const ROUNDS_OF_PAGES: usize = 5;
const EDITS: usize = 15;
const PATRONS: usize = 6;
/// The patrons search for so long without edits, and then with them, and so on in turn.
const SPELL: Duration = Duration::from_secs(10);
const SPELLS: usize = 2;
const PAGE: &str = "search?q=";
const BROWSE: &str = "browse/titles?from=";
const SUGGEST: &str = "api/suggest?q=";

pub type Figures = Vec<(&'static str, f64)>;

/// A program with its data folder.
#[derive(Clone, Copy)]
pub struct Library<'a> {
    pub program: &'a Path,
    pub data: &'a Path,
}

fn fetch(agent: &Agent, server: &Server, path: &str, words: &str) -> Result<Duration> {
    let (started, address) =
        (Instant::now(), format!("{}{path}{}", server.address("url"), words.replace(' ', "+")));
    Ok(agent.get(&address).call()?.body_mut().read_to_vec().map(|_| started.elapsed())?)
}

/// The median and the 99th percentile of each one's result pages. They take turns, after a round that warms them.
pub fn page_times(libraries: &[Library<'_>], searches: &[String]) -> Result<Vec<[f64; 2]>> {
    let start = |library: &Library<'_>| {
        let (server, agent) = (Server::run_by(library.program, library.data)?, client());
        fetch(&agent, &server, BROWSE, &searches[0]).map(|_| (server, agent, Vec::new()))
    };
    let mut servers = libraries.iter().map(start).collect::<Result<Vec<_>>>()?;
    for _ in 0..=ROUNDS_OF_PAGES {
        for (server, agent, times) in &mut servers {
            for words in searches {
                times.push(fetch(agent, server, PAGE, words)?);
            }
        }
    }
    Ok(servers.iter_mut().map(|(_, _, times)| percentiles(&mut times[searches.len()..])).collect())
}

impl Library<'_> {
    pub fn load(&self, file: &Path) -> Command {
        let mut command = Command::new(self.program);
        command.arg("--data").arg(self.data).arg("load").arg(file).stdout(Stdio::null());
        command
    }

    fn edit(&self, record: Option<Record>) -> Result<()> {
        let file = self.data.with_extension("mrc");
        write_all(&file, record.into_iter())?;
        // Its title is another, so without the flag it would be added beside the stored one.
        ensure!(self.load(&file).arg("--trust-numbers").status()?.success(), "an edit failed");
        Ok(())
    }

    /// `edits` are other versions of stored records.
    pub fn figures(&self, searches: &[String], mut edits: impl Iterator<Item = Record>) -> Result<Figures> {
        let mut figures = Vec::new();
        for (name, path) in [
            ("start to first page, ms", PAGE),
            ("start to first browse, ms", BROWSE),
            ("start to first suggestions, ms", SUGGEST),
        ] {
            let start = |words: &String| {
                let (started, server) = (Instant::now(), Server::run_by(self.program, self.data)?);
                fetch(&client(), &server, path, words).map(|_| started.elapsed())
            };
            figures.push((
                name,
                percentiles(&mut searches.iter().take(STARTS).map(start).collect::<Result<Vec<_>>>()?)[0],
            ));
        }
        let (server, agent) = (Server::run_by(self.program, self.data)?, client());
        for (name, path, searches) in [
            ("FIND, ms", "api/find?q=T+", searches),
            ("browse, ms", BROWSE, searches),
            ("suggestions, ms", SUGGEST, searches),
            ("facets of all records, ms", "api/search?q=", &vec![String::new(); STARTS]),
        ] {
            let times = searches.iter().map(|words| fetch(&agent, &server, path, words));
            figures.push((name, percentiles(&mut times.collect::<Result<Vec<_>>>()?)[0]));
        }
        let mut times = Vec::new();
        for words in searches.iter().take(EDITS) {
            fetch(&agent, &server, PAGE, words)?;
            self.edit(edits.next())?;
            times.push(fetch(&agent, &server, PAGE, words)?);
        }
        figures.push(("first page after an edit, ms", percentiles(&mut times)[0]));
        figures.extend(self.crowded(&server, searches, edits)?);
        Ok(figures)
    }

    fn crowded(
        &self,
        server: &Server,
        searches: &[String],
        mut edits: impl Iterator<Item = Record>,
    ) -> Result<Figures> {
        let (mut times, mut edit_times, mut memory) = (<[Vec<Duration>; 2]>::default(), Vec::new(), 0.0_f64);
        for has_edits in [false, true].repeat(SPELLS) {
            let (is_over, started) = (AtomicBool::new(false), Instant::now());
            let visit = |patron: usize| {
                let (agent, own) =
                    (client(), searches.iter().cycle().skip(patron * searches.len() / PATRONS));
                let own = own.take_while(|_| !is_over.load(Relaxed));
                own.map(|words| fetch(&agent, server, PAGE, words)).collect::<Result<Vec<_>>>()
            };
            let mut each_second = |second: u64| -> Result<()> {
                if has_edits {
                    let began = Instant::now();
                    self.edit(edits.next())?;
                    edit_times.push(began.elapsed());
                }
                memory = memory.max(megabytes_of(server.program.0.id())?);
                std::thread::sleep(Duration::from_secs(second).saturating_sub(started.elapsed()));
                Ok(())
            };
            std::thread::scope(|scope| {
                let patrons: Vec<_> = (0..PATRONS).map(|patron| scope.spawn(move || visit(patron))).collect();
                let outcome = (1..=SPELL.as_secs()).try_for_each(&mut each_second);
                is_over.store(true, Relaxed);
                for patron in patrons {
                    times[usize::from(has_edits)]
                        .extend(patron.join().map_err(|_| anyhow!("a patron failed"))??);
                }
                outcome
            })?;
        }
        let [[_, calm], [_, edited]] = times.each_mut().map(|times| percentiles(times));
        Ok(vec![
            ("six patrons, p99 ms", calm),
            ("six patrons and an edit each second, p99 ms", edited),
            ("such an edit, ms", percentiles(&mut edit_times)[0]),
            ("the server's own memory, MB", memory),
        ])
    }
}
