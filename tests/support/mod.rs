//! Runs the program in a folder of its own.

pub mod cluster;
pub mod editing;
pub mod mailbox;
pub mod peers;
pub mod protocol_samples;
pub mod server;
pub mod staff_client;
pub mod visitor;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use carrel_record::Record;
use carrel_record::formats::read::{Event, Options, read};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_carrel");

pub struct Library {
    folder: TempDir,
    /// The address of its PostgreSQL database, if it has one.
    store: Option<String>,
}

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Run {
    pub fn text(&self) -> String {
        String::from_utf8(self.stdout.clone()).unwrap()
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn json(&self) -> Value {
        let mut lines = self.json_lines();
        assert_eq!(lines.len(), 1, "{}", self.stderr);
        lines.remove(0)
    }

    pub fn assert_says(&self, message: &str) {
        assert!(self.stderr.contains(message), "no {message:?} in: {}", self.stderr);
    }

    /// Added, replaced, unchanged, deleted and rejected.
    pub fn counts(&self) -> [u64; 5] {
        let report = self.json();
        ["added", "replaced", "unchanged", "deleted", "rejected"].map(|name| report[name].as_u64().unwrap())
    }
}

impl Library {
    /// With `CARREL_TEST_STORE`, its store is a new schema of that PostgreSQL database.
    pub fn new() -> Library {
        Library::on_store(std::env::var("CARREL_TEST_STORE").ok().map(|url| {
            let schema = format!("test_{}", carrel_services::secret().unwrap());
            crate::support::cluster::sql(&url, &format!("CREATE SCHEMA {schema}"));
            format!("{url}{}options=-csearch_path%3D{schema}", if url.contains('?') { '&' } else { '?' })
        }))
    }

    pub fn on_store(store: Option<String>) -> Library {
        let library = Library { folder: tempfile::tempdir().unwrap(), store };
        library.store.iter().for_each(|url| carrel_store::Store::share(&library.data(), url).unwrap());
        library
    }

    /// For a test of SQLite's own files.
    pub fn in_a_file(records: impl AsRef<[u8]>) -> Library {
        Library::on_store(None).holding(records)
    }

    /// As `CARREL_STORE` takes it.
    pub fn store(&self) -> &str {
        self.store.as_deref().unwrap_or_default()
    }

    /// The start of a line for a shell.
    pub fn program(&self) -> String {
        format!("{PROGRAM} --data {} --store '{}'", self.data().display(), self.store())
    }

    pub fn with(records: impl AsRef<[u8]>) -> Library {
        Library::new().holding(records)
    }

    pub fn holding(self, records: impl AsRef<[u8]>) -> Library {
        let run = self.load(records, &[]);
        assert_eq!(run.code, 0, "{}", run.stderr);
        self
    }

    pub fn data(&self) -> PathBuf {
        self.folder.path().join("carrel-data")
    }

    /// Writes a file beside the data folder, where commands find it by its name.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments).current_dir(&self.folder).env_remove("CARREL_DATA").env_remove("LINES");
        command.env("CARREL_STORE", self.store());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        finish(&mut self.command(arguments), input.as_ref())
    }

    pub fn json(&self, arguments: &[&str]) -> Value {
        self.run(&[arguments, &["--format", "json"]].concat()).json()
    }

    /// Runs a line whose words are split at spaces, with `_` for a space in a word. It must be done.
    pub fn does(&self, line: &str) -> Value {
        let run = self.tries(line);
        assert_eq!(run.code, 0, "{line}: {}", run.stderr);
        run.json()
    }

    pub fn refuses(&self, line: &str, reason: &str) -> Value {
        let run = self.tries(line);
        assert_eq!(run.code, 1, "{line}: {}", run.stderr);
        run.assert_says(reason);
        run.json()
    }

    fn tries(&self, line: &str) -> Run {
        let words: Vec<String> = line.split(' ').map(|word| word.replace('_', " ")).collect();
        self.run(&words.iter().map(String::as_str).chain(["--format", "json"]).collect::<Vec<_>>())
    }

    pub fn load(&self, records: impl AsRef<[u8]>, flags: &[&str]) -> Run {
        self.pipe(&[&["load", "-", "--format", "json"], flags].concat(), records)
    }

    pub fn load_path(&self, path: &Path) -> Run {
        self.run(&["load", path.to_str().unwrap(), "--format", "json"])
    }

    /// The control numbers of all that a request finds, sorted, with spaces between.
    pub fn find(&self, request: &str) -> String {
        let answer = self.json(&["find", request, "--limit", "all"]);
        assert!(answer["error"].is_null(), "{request}: {answer}");
        let mut numbers = control_numbers(&answer);
        assert_eq!(answer["total"], numbers.len());
        numbers.sort();
        numbers.join(" ")
    }

    pub fn total(&self, request: &str) -> u64 {
        let answer = self.json(&["find", request]);
        answer["total"].as_u64().unwrap_or_else(|| panic!("{request}: {answer}"))
    }

    pub fn shell(&self, script: &str) -> Vec<Value> {
        self.pipe(&["shell", "--format", "json"], script).json_lines()
    }

    pub fn export(&self, format: &str) -> Vec<u8> {
        let run = self.run(&["export", "--as", format]);
        assert_eq!(run.code, 0, "{}", run.stderr);
        run.stdout
    }

    pub fn settings(&self, toml: &str) {
        self.write("carrel-data/carrel.toml", toml);
    }

    pub fn standing_run(&self) -> Vec<String> {
        notices(&self.json(&["standing", "run"]))
    }

    pub fn assert_sound(&self) {
        let findings = self.json(&["check"]);
        assert_eq!(findings["ok"], true, "{findings}");
    }
}

/// Runs a command whose three streams are piped.
pub fn finish(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The program may rightly stop reading early.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(!stderr.contains("panicked"), "{stderr}");
    Run { code: output.status.code().unwrap(), stdout: output.stdout, stderr }
}

pub fn outside_program(name: &str, arguments: &[&str]) -> Run {
    finish(
        Command::new(name)
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped()),
        b"",
    )
}

pub fn control_numbers(answer: &Value) -> Vec<String> {
    let hits = answer["hits"].as_array().unwrap_or_else(|| panic!("{answer}"));
    hits.iter().map(|hit| hit["control_number"].as_str().unwrap_or("-").to_owned()).collect()
}

/// A book in `.mrk` form, with `|` between its fields.
pub fn book(control_number: &str, fields: &str) -> String {
    let agency = if fields.contains("003  ") { "" } else { "=003  Test\n" };
    format!(
        "=LDR  00000nam a2200000 a 4500\n=001  {control_number}\n{agency}={}\n\n",
        fields.replace('|', "\n=")
    )
}

pub fn titled(control_number: &str, title: &str) -> String {
    book(control_number, &format!("245  00$a{title}"))
}

pub fn deletion(control_number: &str) -> String {
    format!("=LDR  00000dam a2200000 a 4500\n=001  {control_number}\n=003  Test\n\n")
}

/// The records that can be read from these bytes.
pub fn records(bytes: &[u8]) -> Vec<Record> {
    let mut records = Vec::new();
    let mut keep = |event| {
        if let Event::Record { record, .. } = event {
            records.push(record);
        }
        Ok(())
    };
    read(bytes, &Options::default(), &mut keep).unwrap();
    records
}

pub fn iso2709(mrk: &str) -> Vec<u8> {
    records(mrk.as_bytes())
        .iter()
        .flat_map(|record| carrel_record::formats::write::iso2709(record).unwrap().into_owned())
        .collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub fn assert_finds(library: &Library, cases: &[(&str, &str)]) {
    for (request, expected) in cases {
        assert_eq!(library.find(request), *expected, "{request}");
    }
}

/// A file of other people's data, which is not part of the project.
pub fn outside_data(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(name);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

pub fn seeded_runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(2709),
        failure_persistence: None,
        ..Config::default()
    })
}

/// Waits for another program, for a minute at most.
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let pause = || std::thread::sleep(std::time::Duration::from_millis(20));
    (0..3_000)
        .find_map(|_| {
            look().or_else(|| {
                pause();
                None
            })
        })
        .unwrap_or_else(|| panic!("it never happens that {what}"))
}

/// Each notice of a run as "search: control numbers".
pub fn notices(run: &Value) -> Vec<String> {
    let line = |notice: &Value| {
        let mut numbers: Vec<_> = notice["control_numbers"]
            .as_array()
            .unwrap()
            .iter()
            .map(|number| number.as_str().unwrap())
            .collect();
        numbers.sort();
        format!("{}: {}", notice["search"], numbers.join(" "))
    };
    run["notices"].as_array().unwrap_or_else(|| panic!("{run}")).iter().map(line).collect()
}

impl Drop for Library {
    fn drop(&mut self) {
        // Hundreds of schemas would slow the database down.
        if let Some((_, schema)) =
            self.store().split_once("search_path%3D").filter(|_| !std::thread::panicking())
        {
            crate::support::cluster::sql(self.store(), &format!("DROP SCHEMA {schema} CASCADE"));
        }
    }
}
