use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use anyhow::Result;
use carrel_indexer::load::{Input, Load, Notice, Report, Severity, Watcher};
use carrel_record::read::{Options, TextEncoding};
use carrel_store::RecordFile;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, Format, counted, number};

/// Of each severity. The load's log has them all.
const MOST_NOTICES_SHOWN: usize = 50;

#[derive(clap::Args)]
pub struct Arguments {
    /// MARC files, plain or gzipped; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file of records to load into: catalog, in-process or copy
    #[arg(long, default_value = "catalog", value_name = "FILE", value_parser = RecordFile::searched)]
    into: RecordFile,
    /// Where the records come from; they replace only records of the same source
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// Read the text as utf-8, marc-8, windows-1251, … instead of going by its bytes
    #[arg(long, value_name = "NAME")]
    encoding: Option<TextEncoding>,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let progress = Progress::new(&arguments.files);
    let load = Load {
        inputs: arguments.files.iter().map(|path| input(path.clone(), progress.bar.clone())).collect(),
        into: arguments.into,
        source: arguments.source.as_deref().unwrap_or_default(),
        options: Options { encoding: arguments.encoding },
        started_at: context.now(),
    };
    let report = load.run(&context.data, &progress);
    progress.bar.finish_and_clear();
    let report = report?;
    let shown = progress.shown.into_inner().unwrap_or_default();
    for note in closing_notes(&report, shown.len()) {
        output::tell(note);
    }
    match context.format {
        Format::Json => output::print_json(&report_json(&report, &shown))?,
        Format::Text if report.refused_inputs > 0 && report.counts == Default::default() => {}
        Format::Text => output::print(summary(&report, arguments.into))?,
    }
    Ok(Ending::refused_if(report.counts.rejected + report.refused_inputs > 0))
}

fn input<'a>(path: PathBuf, bar: ProgressBar) -> Input<'a> {
    let is_standard_input = path.as_os_str() == "-";
    let name = if is_standard_input { "standard input".to_owned() } else { path.display().to_string() };
    let open = move || -> io::Result<Box<dyn Read>> {
        Ok(if is_standard_input {
            Box::new(bar.wrap_read(io::stdin()))
        } else {
            Box::new(bar.wrap_read(File::open(path)?))
        })
    };
    Input { name, open: Box::new(open) }
}

/// Shows the bar and the notices while a load runs.
struct Progress {
    bar: ProgressBar,
    stored: AtomicU64,
    indexed: AtomicU64,
    shown: Mutex<Vec<Notice>>,
}

impl Progress {
    fn new(files: &[PathBuf]) -> Progress {
        let sizes = files
            .iter()
            .map(|path| path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len()));
        let (bar, template) = match sizes.sum() {
            Some(bytes) => (ProgressBar::new(bytes), "{bar:25} {percent:>3}% read, {msg}"),
            None => (ProgressBar::new_spinner(), "{spinner} {bytes} read, {msg}"),
        };
        bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        let progress =
            Progress { bar, stored: AtomicU64::new(0), indexed: AtomicU64::new(0), shown: Mutex::default() };
        progress.update();
        progress
    }

    fn update(&self) {
        let [stored, indexed] =
            [&self.stored, &self.indexed].map(|count| number(count.load(Ordering::Relaxed)));
        self.bar.set_message(format!("{stored} stored, {indexed} indexed"));
    }
}

impl Watcher for Progress {
    fn notice(&self, notice: &Notice) {
        let Ok(mut shown) = self.shown.lock() else { return };
        let alike = shown.iter().filter(|earlier| earlier.severity == notice.severity).count();
        if alike < MOST_NOTICES_SHOWN || notice.severity == Severity::Refused {
            self.bar.suspend(|| output::tell(notice));
            shown.push(notice.clone());
        }
    }

    fn stored(&self, changes: u64) {
        self.stored.store(changes, Ordering::Relaxed);
        self.update();
    }

    fn indexed(&self, changes: u64) {
        self.indexed.store(changes, Ordering::Relaxed);
        self.update();
    }
}

fn closing_notes(report: &Report, shown: usize) -> Vec<String> {
    let unshown = report.counts.warnings + report.counts.rejected + report.refused_inputs - shown as u64;
    let notes = [
        report
            .log
            .as_ref()
            .filter(|_| unshown > 0)
            .map(|path| format!("{} more like these are in {}", number(unshown), path.display())),
        report.rejects.as_ref().map(|path| format!("What was rejected is kept in {}", path.display())),
        report.originals.as_ref().map(|path| {
            format!("Records that lost bytes in a repair are kept as they came in {}", path.display())
        }),
    ];
    notes.into_iter().flatten().collect()
}

fn summary(report: &Report, into: RecordFile) -> String {
    let counts = report.counts;
    let [added, replaced, unchanged, deleted, rejected] =
        [counts.added, counts.replaced, counts.unchanged, counts.deleted, counts.rejected].map(number);
    let mut summary = format!(
        "Loaded into {into}: {added} added, {replaced} replaced, {unchanged} unchanged, {deleted} deleted, {rejected} rejected."
    );
    for (count, noun) in
        [(report.authority_records, "authority record"), (report.holdings_records, "holdings record")]
    {
        if count > 0 {
            summary += &format!(
                "\nAmong them, kept apart from the bibliographic records: {}.",
                counted(count, noun)
            );
        }
    }
    summary
}

fn report_json(report: &Report, shown: &[Notice]) -> Value {
    let notice_json = |notice: &Notice| {
        json!({
            "kind": format!("{:?}", notice.severity).to_lowercase(),
            "file": notice.input,
            "record": notice.place.map(|place| place.number),
            "offset": notice.place.map(|place| place.offset),
            "line": notice.place.and_then(|place| place.line),
            "message": notice.message,
        })
    };
    let path_json = |path: &Option<PathBuf>| path.as_ref().map(|path| path.display().to_string());
    let counts = report.counts;
    json!({
        "added": counts.added,
        "replaced": counts.replaced,
        "unchanged": counts.unchanged,
        "deleted": counts.deleted,
        "rejected": counts.rejected,
        "warnings": counts.warnings,
        "refused_files": report.refused_inputs,
        "load": report.load,
        "notices": shown.iter().map(notice_json).collect::<Vec<_>>(),
        "log": path_json(&report.log),
        "rejects": path_json(&report.rejects),
    })
}
