//! What benchmarks share: running the program, and reading records.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use carrel_record::Record;
use carrel_record::formats::read::{Event, Options, read};
use serde_json::Value;

/// Returns its seconds and its lines.
pub fn carrel(folder: &Path, arguments: &[&str], files: &[PathBuf]) -> Result<(f64, Vec<Value>)> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_carrel"));
    command.arg("--data").arg(folder).args(["--format", "json"]).args(arguments).args(files);
    let started = Instant::now();
    let output = command.output()?;
    let time = started.elapsed().as_secs_f64();
    ensure!(output.status.success(), "{arguments:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok((time, serde_json::Deserializer::from_slice(&output.stdout).into_iter().collect::<Result<_, _>>()?))
}

pub fn records_in(files: &[PathBuf]) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    for path in files {
        let mut keep = |event: Event| {
            if let Event::Record { record, .. } = event {
                records.push(record);
            }
            Ok(())
        };
        read(File::open(path).with_context(|| path.display().to_string())?, &Options::default(), &mut keep)?;
    }
    Ok(records)
}
