//! Seeded bit flips and kills. `CARREL_TEST_TRIALS=1000` runs the long form.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::staff::circulation::lending_in;
use crate::support::{Library, Run, book, titled};

const READINGS: [&str; 8] = [
    "export --as mrk",
    "find T_mosses_OR_tides --limit all",
    "find PN_wren_AND_T_\"of_norway\"_NOT_SU_*ology",
    "search mosess_norway --limit 30",
    "search wren_1",
    "patron show p1",
    "request show 1",
    "budget",
];

fn trials(usual: u64) -> u64 {
    std::env::var("CARREL_TEST_TRIALS").map_or(usual, |count| count.parse().unwrap())
}

fn books(prefix: &str, count: usize) -> String {
    let record = |number: usize| {
        let (subject, made_up) = (["Ecology", "Botany", "Geology"][number % 3], number * 7_919);
        let fields = format!(
            r"100  1\$aWren, A{number}|245  00$aMosses {prefix} {number} of Norway|520  \\$aOn {made_up} kinds|650  \0$a{subject}"
        );
        book(&format!("{prefix}{number}"), &fields)
    };
    (0..count).map(record).collect()
}

fn words(line: &str) -> Vec<String> {
    line.split(' ').chain(["--format", "json"]).map(|word| word.replace('_', " ")).collect()
}

fn run(library: &Library, line: &str) -> Run {
    library.run(&words(line).iter().map(String::as_str).collect::<Vec<_>>())
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files.into_iter().flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// With their times, since a flipped bit leaves those as they were.
fn copy_of(library: &Library, mut change: impl FnMut(&Path, &mut Vec<u8>)) -> Library {
    let (copy, root) = (Library::on_store(None), library.data().with_file_name(""));
    for path in files_in(&root) {
        let mut bytes = fs::read(&path).unwrap();
        change(&path, &mut bytes);
        let written = copy.write(path.strip_prefix(&root).unwrap().to_str().unwrap(), bytes);
        fs::File::open(written).unwrap().set_modified(path.metadata().unwrap().modified().unwrap()).unwrap();
    }
    copy
}

#[test]
fn a_flipped_bit_gives_the_right_answer_or_a_clear_error() {
    let library = lending_in(Library::on_store(None)).holding(books("a", 2_500));
    for line in [
        "vendor add V --name V",
        "request add --author Lark --title Ferns --price 5 --vendor V",
        "request order 1",
        "item add 9 --barcode X1",
        "loan issue p1 X1",
        "backup good",
    ] {
        library.does(line);
    }
    let right = READINGS.map(|line| run(&library, line).stdout);
    let (mut outcomes, mut wrong) = (BTreeMap::<_, u32>::new(), Vec::new());
    for seed in 0..trials(45) {
        let (mut random, kind) = (Rng::with_seed(seed), ["carrel.db", "index", "good"][seed as usize % 3]);
        let mut targets = files_in(&library.data().with_file_name(""));
        targets.retain(|path| path.iter().any(|part| part == kind) && path.metadata().unwrap().len() > 0);
        // Half go to any byte alike, and half to any file alike, or the small files would never be hit.
        let weight = |path: &PathBuf| if seed % 2 == 0 { path.metadata().unwrap().len() } else { 1 };
        let mut left = random.u64(..targets.iter().map(weight).sum::<u64>());
        let target = targets
            .iter()
            .find(|path| left.checked_sub(weight(path)).map(|rest| left = rest).is_none())
            .unwrap();
        let mut place = 0;
        let damaged = copy_of(&library, |path, bytes| {
            // Most of a small store is empty space, in which a flip would test nothing.
            let places = std::iter::repeat_with(|| random.usize(..bytes.len())).take(if path == target {
                1_000
            } else {
                0
            });
            if let Some(found) =
                places.into_iter().find(|&at| bytes[at..].iter().take(16).any(|&byte| byte != 0))
            {
                place = found;
                bytes[place] ^= 1 << random.u8(..8);
            }
        });
        let restore = (kind == "good").then(|| run(&damaged, "restore good --force"));
        let runs = READINGS.map(|line| run(&damaged, line));
        let is_clear = |run: &Run| {
            run.code != 0
                && ["damaged", "not a whole backup", "the store"].iter().any(|sign| run.stderr.contains(sign))
        };
        for ((line, run), right) in READINGS.iter().zip(&runs).zip(&right) {
            let is_right = run.code == 0 && run.stdout == *right;
            if !is_right && (kind != "carrel.db" || !is_clear(run)) {
                wrong.push(format!(
                    "seed {seed}, byte {place} of {}: {line}: exit {}, {}",
                    target.display(),
                    run.code,
                    run.stderr
                ));
            }
        }
        assert!(restore.as_ref().is_none_or(|run| run.code == 0 || is_clear(run)), "{restore:?}");
        let has_error = restore.iter().chain(&runs).any(|run| run.code != 0);
        let is_noticed = run(&damaged, "check").code != 0;
        assert!(is_noticed || !has_error || kind == "good", "seed {seed}: check passes");
        *outcomes
            .entry((
                kind,
                if has_error {
                    "a clear error"
                } else if is_noticed {
                    "right, and check reports it"
                } else {
                    "right"
                },
            ))
            .or_default() += 1;
    }
    println!("{outcomes:#?}");
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// What has been acknowledged, and so must be there.
#[derive(Default)]
struct Ledger {
    loads: Vec<u64>,
    edit: u64,
    loans: Vec<u64>,
}

#[test]
fn a_kill_during_a_load_edit_loan_backup_or_restore_loses_nothing_acknowledged() {
    let (count, library) = (trials(40), lending_in(Library::new()).holding(titled("e", "Edited 0")));
    library.settings("[[circulation.rules]]\nlimit = 9999");
    let barcodes: Vec<String> =
        (0..count).filter(|trial| trial % 5 == 2).map(|trial| format!("L{trial}")).collect();
    library.does(&format!("item add 1 --items {}c --barcode {}", barcodes.len(), barcodes.join(",")));
    library.does("backup kept");
    let (mut random, mut ledger) = (Rng::with_seed(9), Ledger::default());
    let (mut usual, mut killed) = ([Duration::from_millis(50); 5], [0; 5]);
    for trial in 0..count {
        let kind = trial as usize % 5;
        let (line, input) = match kind {
            0 => ("load -".to_owned(), books(&format!("k{trial}x"), 40)),
            1 => ("shell".to_owned(), "FIND ID e\nEDIT\nENTER ANYWAY\n".to_owned()),
            2 => (format!("loan issue p1 L{trial}"), String::new()),
            3 => ("backup kept --force".to_owned(), String::new()),
            _ => {
                library.does("backup fresh --force");
                ("restore fresh --force".to_owned(), String::new())
            }
        };
        let mut command = library.command(&words(&line).iter().map(String::as_str).collect::<Vec<_>>());
        command.env_remove("VISUAL").env("EDITOR", format!("sed -i 's/Edited [0-9]*/Edited {trial}/'"));
        command.stdin(fs::File::open(library.write("input", input)).unwrap()).stdout(Stdio::null());
        let (started, mut child, wait) =
            (Instant::now(), command.spawn().unwrap(), usual[kind].mul_f64(1.1 * random.f64()));
        while started.elapsed() < wait && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_micros(200));
        }
        // The first of each kind is timed, and so is every one that ends before its kill.
        if trial >= 5 {
            child.kill().unwrap();
        }
        let output = child.wait_with_output().unwrap();
        assert!(output.status.code().is_none_or(|code| code == 0), "{line}: {output:?}");
        match (output.status.success(), kind) {
            (false, _) => killed[kind] += 1,
            (_, 0) => ledger.loads.push(trial),
            (_, 1) => ledger.edit = trial,
            (_, 2) => ledger.loans.push(trial),
            _ => {}
        }
        usual[kind] = if output.status.success() { started.elapsed() } else { usual[kind].mul_f64(1.05) };
        ledger.assert_kept(&library);
        if kind == 3 {
            let path = library.data().with_file_name("kept");
            assert_eq!(Library::on_store(None).run(&["restore", path.to_str().unwrap()]).code, 0);
        }
    }
    println!("killed before their end, of each kind: {killed:?}");
    assert!(killed.iter().sum::<u64>() > 0);
}

impl Ledger {
    fn assert_kept(&self, library: &Library) {
        library.assert_sound();
        let loaded: Vec<String> = self.loads.iter().map(|trial| format!("k{trial}x")).collect();
        assert_eq!(library.total(&format!("T {}", loaded.join(" OR "))), 40 * self.loads.len() as u64);
        let title = library.does("find ID_e")["hits"][0]["title"].as_str().unwrap().to_owned();
        assert!(title.strip_prefix("Edited ").unwrap().parse::<u64>().unwrap() >= self.edit, "{title}");
        let loans = library.does("patron show p1")["loans"].to_string();
        assert!(self.loans.iter().all(|trial| loans.contains(&format!("\"L{trial}\""))));
    }
}

#[test]
fn an_index_that_lacks_any_one_file_and_its_list_of_files_is_rebuilt() {
    let library = Library::in_a_file(books("a", 20));
    for file in files_in(&library.data().join("index")) {
        let (copy, name) = (copy_of(&library, |_, _| {}), file.file_name().unwrap());
        for name in [name, ".managed.json".as_ref()] {
            fs::remove_file(copy.data().join("index").join(name)).ok();
        }
        assert_eq!(copy.total("T \"of norway\""), 20, "{name:?}");
    }
}
