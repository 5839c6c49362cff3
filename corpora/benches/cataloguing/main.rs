//! How good the suggested subjects are, and how fast a global change is. See docs/guide/cataloguing.md.

#[path = "../program.rs"]
mod program;
mod subjects;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use clap::Parser;

use program::carrel;

#[derive(Parser)]
struct Arguments {
    /// The records
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Measure the subjects only, on the sample with this number. Sample 1 is the one for tuning
    #[arg(long, value_name = "NUMBER")]
    sample: Option<u64>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let Arguments { files, sample, .. } = Arguments::parse();
    if sample.is_none() {
        time_global_change(&files)?;
    }
    subjects::measure(program::records_in(&files)?, sample.unwrap_or(0))
}

fn exported(folder: &Path) -> Result<Vec<u8>> {
    Ok(Command::new(env!("CARGO_BIN_EXE_carrel"))
        .arg("--data")
        .arg(folder)
        .args(["export", "--as", "marc"])
        .output()?
        .stdout)
}

fn time_global_change(files: &[PathBuf]) -> Result<()> {
    let (folder, scratch) = (tempfile::tempdir()?, tempfile::tempdir()?);
    // Unpacked first, so that the load is timed at its quickest.
    carrel(scratch.path(), &["load"], files)?;
    let (before, plain) = (exported(scratch.path())?, scratch.path().join("all.mrc"));
    fs::write(&plain, &before)?;
    let (loading, _) = carrel(folder.path(), &["load"], &[plain])?;
    let (changing, report) =
        carrel(folder.path(), &["change", "ALL", "add", "590", "Changed in bulk.", "--yes"], &[])?;
    ensure!(exported(folder.path())? != before, "the change changed nothing");
    let (undoing, _) = carrel(folder.path(), &["undo", &report[0]["load"].to_string()], &[])?;
    println!(
        "| changed | seconds to load | to change | beside the load | to undo | the same bytes after the undo |\n|---|---|---|---|---|---|"
    );
    println!(
        "| {} | {loading:.1} | {changing:.1} | {:.2} | {undoing:.1} | {} |\n",
        report[0]["changed"],
        changing / loading,
        exported(folder.path())? == before
    );
    Ok(())
}
