//! What a load shows while it runs, and says at its end.

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use carrel_indexer::load::{Notice, Report, Watcher};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use crate::output::{self, number};

/// Of each severity. The load's log has them all.
const MOST_NOTICES_SHOWN: usize = 50;

/// Shows the bar and the notices while a load runs.
pub(crate) struct Progress {
    pub bar: ProgressBar,
    stored: AtomicU64,
    indexed: AtomicU64,
    shown: Mutex<Vec<Notice>>,
    /// A dry run has no log, so it prints every notice.
    prints_all: bool,
    /// The answer to any question about removals. Without one, the user is asked.
    pub agreement: Option<bool>,
}

impl Progress {
    pub(crate) fn new(files: &[PathBuf], prints_all: bool) -> Progress {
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
        let progress = Progress {
            bar,
            stored: AtomicU64::new(0),
            indexed: AtomicU64::new(0),
            shown: Mutex::default(),
            prints_all,
            agreement: Some(false),
        };
        progress.update();
        progress
    }

    /// Says where the rest is kept, and returns the JSON of the report.
    pub(crate) fn finish(&self, report: &Report) -> Value {
        self.bar.finish_and_clear();
        let shown = self.shown.lock().map(|shown| shown.clone()).unwrap_or_default();
        closing_messages(report, shown.len()).into_iter().for_each(output::tell);
        report_json(report, &shown)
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
        if alike < MOST_NOTICES_SHOWN {
            shown.push(notice.clone());
        }
        if alike < MOST_NOTICES_SHOWN || self.prints_all {
            self.bar.suspend(|| output::tell(notice));
        }
    }

    fn agrees(&self, titles: u64, all_titles: u64) -> bool {
        let question = format!(
            "The load lacks {} of its source's {} titles. Remove them? [y/N] ",
            number(titles),
            number(all_titles)
        );
        self.agreement.unwrap_or_else(|| self.bar.suspend(|| output::agrees(&question).unwrap_or(false)))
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

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn closing_messages(report: &Report, shown: usize) -> Vec<String> {
    let unshown =
        report.counts.warnings + report.counts.rejected + report.refused_inputs + report.notes - shown as u64;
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

fn report_json(report: &Report, shown: &[Notice]) -> Value {
    let notice_json = |notice: &Notice| {
        json!({
            "kind": format!("{:?}", notice.severity).to_lowercase(),
            "file": notice.input,
            "record": notice.place.map(|place| place.number),
            "offset": notice.place.and_then(|place| place.offset),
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
        "copies_added": counts.items_added,
        "copies_removed": counts.items_removed,
        "lost_copies": report.losses,
        "systems": report.systems,
        "joined": report.joined,
        "kept_edits": report.kept_edits,
        "kept_deletions": report.kept_deletions,
        "conflicts": report.conflicts,
        "unremoved": report.unremoved.map_or(0, |unremoved| unremoved.titles),
        "refused_files": report.refused_inputs,
        "authority_records": report.authority_records,
        "holdings_records": report.holdings_records,
        "unimarc_records": report.unimarc_records,
        "load": report.change_set,
        "notices": shown.iter().map(notice_json).collect::<Vec<_>>(),
        "log": path_json(&report.log),
        "rejects": path_json(&report.rejects),
    })
}
