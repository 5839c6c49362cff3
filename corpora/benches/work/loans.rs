//! A loan at the desk of a large library, beside one in a small library, and during a bulk load.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use carrel_query::Catalogue;
use carrel_record::formats::write::iso2709;
use carrel_services::circulation::{loans, patrons};
use carrel_services::{Actor, Clock};
use carrel_store::EnteredItem;
use fastrand::Rng;
use tempfile::TempDir;
use ureq::Agent;

use crate::program::{carrel, records_in};
use crate::serving::{Server, client, percentiles};

const SMALL: usize = 1_000;
const LOANS_TIMED: usize = 1_000;
/// One item in this many is on loan all the while.
const ON_LOAN: usize = 50;

struct Library {
    server: Server,
    folder: TempDir,
    agent: Agent,
    sign_in: [String; 2],
    patrons: usize,
    items: usize,
}

pub fn measure(files: &[PathBuf], patrons: usize, items: usize) -> Result<()> {
    let (records, few) = (records_in(files)?, tempfile::NamedTempFile::new()?);
    let share = records.iter().step_by((items / SMALL).max(1)).filter_map(|record| iso2709(record).ok());
    std::fs::write(few.path(), share.flat_map(|bytes| bytes.into_owned()).collect::<Vec<u8>>())?;
    let libraries =
        [Library::of(&[few.path().to_owned()], SMALL, SMALL)?, Library::of(files, patrons, items)?];
    let (mut times, mut random) = (<[Vec<Duration>; 3]>::default(), Rng::with_seed(1));
    for _ in 0..LOANS_TIMED {
        for (library, times) in libraries.iter().zip(&mut times) {
            times.push(library.lend_and_return(&mut random)?);
        }
    }
    let large = &libraries[1];
    let (load_time, _) = std::thread::scope(|scope| {
        let load = scope.spawn(|| carrel(large.folder.path(), &["load", "--into", "copy"], files));
        while !load.is_finished() {
            times[2].push(large.lend_and_return(&mut random)?);
        }
        load.join().map_err(|_| anyhow!("the load has panicked"))?
    })?;
    println!(
        "\n| patrons | copies | meanwhile | loans timed | p50 ms | p99 ms | slowest ms | p50 beside the small library |\n|---|---|---|---|---|---|---|---|"
    );
    let (least, loading) =
        (percentiles(&mut times[0])[0], format!("a load of {} records, in {load_time:.1} s", records.len()));
    for ((Library { patrons, items, .. }, meanwhile), mut times) in
        [(&libraries[0], ""), (large, ""), (large, &loading)].into_iter().zip(times)
    {
        let [median, slow] = percentiles(&mut times);
        println!(
            "| {patrons} | {items} | {meanwhile} | {} | {median:.2} | {slow:.1} | {:.1} | {:.2} |",
            times.len(),
            times[times.len() - 1].as_secs_f64() * 1000.0,
            median / least
        );
    }
    Ok(())
}

impl Library {
    fn of(files: &[PathBuf], patrons: usize, items: usize) -> Result<Library> {
        let (folder, actor) = (tempfile::tempdir()?, Actor::named("bench", Clock::default()));
        carrel(folder.path(), &["load"], files)?;
        let catalogue = Catalogue::open(folder.path())?;
        let (records, mut writer) =
            (catalogue.size()?, catalogue.store().start_change_set(&actor.stamp, "add copies")?);
        for number in 0..items as u64 {
            let (accession, record, item) = (number + 1, number % records + 1, (number / records + 1) as u32);
            writer.set_item(
                accession,
                Some(&EnteredItem {
                    accession,
                    record,
                    copy_number: item,
                    barcode: format!("B{number}"),
                    ..EnteredItem::default()
                }),
            )?;
        }
        carrel_indexer::catch_up(catalogue.store(), writer.commit()?, usize::MAX)?;
        let rows: String = (0..patrons).map(|number| format!("P{number},Reader {number}\n")).collect();
        patrons::load(&catalogue, format!("id,name\n{rows}").as_bytes(), None, None, &actor)?;
        for number in 0..items / ON_LOAN {
            loans::issue(
                &catalogue,
                &format!("P{}", number % patrons),
                &format!("B{}", number * ON_LOAN),
                None,
                false,
                &actor,
            )?;
        }
        Ok(Library {
            sign_in: crate::sign_in(folder.path())?,
            server: Server::of(folder.path())?,
            folder,
            agent: client(),
            patrons,
            items,
        })
    }

    /// The time of the loan, from sending the scan to the last byte of the desk's next page.
    fn lend_and_return(&self, random: &mut Rng) -> Result<Duration> {
        let barcode =
            format!("B{}", random.usize(..self.items / ON_LOAN) * ON_LOAN + random.usize(1..ON_LOAN));
        let (address, [cookie, token]) = (
            format!(
                "{}staff/circulation?patron=P{}",
                self.server.address("url"),
                random.usize(..self.patrons)
            ),
            &self.sign_in,
        );
        let scan = |action: &str, answer: &str| -> Result<Duration> {
            let (started, fields) = (
                Instant::now(),
                [("token", token.as_str()), ("form", "scan"), ("code", &barcode), ("action", action)],
            );
            let page = self
                .agent
                .post(&address)
                .header("cookie", cookie)
                .send_form(fields)?
                .body_mut()
                .read_to_vec()?;
            let time = started.elapsed();
            ensure!(String::from_utf8(page)?.contains(answer), "{barcode} was not taken");
            Ok(time)
        };
        scan("", "is lent until").and_then(|time| scan("return", "is returned").map(|_| time))
    }
}
