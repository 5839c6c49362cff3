//! Carrel, driven through its command line.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::measure::{self, Loaded, Searched};
use crate::requests::Request;
use crate::serving::Server;

const PROGRAM: &str = env!("CARGO_BIN_EXE_carrel");

pub struct Carrel {
    folder: PathBuf,
}

impl Carrel {
    pub fn new(folder: PathBuf) -> Carrel {
        Carrel { folder }
    }

    pub fn load(&self, records: &Path) -> Result<Loaded> {
        fs::create_dir(&self.folder)?;
        let [program, data, here, load] = [PROGRAM, "--data", ".", "load"].map(OsStr::new);
        measure::load(&self.folder, &[program, data, here, load, records.as_os_str()])
    }

    pub fn export(&self, format: &str, target: &Path) -> Result<()> {
        let file = File::create(target)?;
        let status = Command::new(PROGRAM)
            .arg("--data")
            .arg(&self.folder)
            .args(["export", "--as", format])
            .stdout(file.try_clone()?)
            .status()?;
        ensure!(status.success(), "the export failed");
        Ok(file.sync_all()?)
    }

    pub fn serve(&self) -> Result<Server> {
        Server::of(&self.folder)
    }

    pub fn search(&self, requests: &[Request]) -> Result<Searched> {
        let script: String = requests.iter().map(|request| format!("FIND {}\n", request.find())).collect();
        let mut shell = Command::new(PROGRAM);
        let (time, output) = measure::script(
            shell.arg("--data").arg(&self.folder).args(["shell", "--format", "json"]),
            &script,
        )?;
        let mut searched = Searched { time, totals: Vec::new(), records: 0 };
        for line in output.lines() {
            let answer: Value = serde_json::from_str(line)?;
            searched.totals.push(answer["total"].as_u64().with_context(|| line.to_owned())? as usize);
            searched.records += answer["hits"].as_array().map_or(0, Vec::len);
        }
        Ok(searched)
    }
}
