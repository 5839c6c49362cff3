//! What benchmarks of the server share.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use serde_json::Value;
use ureq::Agent;

/// A server that ends with the benchmark.
pub struct Running(pub Child);

pub struct Server {
    #[allow(dead_code, reason = "only some benchmarks look at its memory")]
    pub program: Running,
    addresses: Value,
}

impl Drop for Running {
    fn drop(&mut self) {
        // Both fail only if the server is gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Server {
    #[allow(dead_code, reason = "one benchmark always names the program")]
    pub fn of(folder: &Path) -> Result<Server> {
        Server::run_by(Path::new(env!("CARGO_BIN_EXE_carrel")), folder)
    }

    pub fn run_by(program: &Path, folder: &Path) -> Result<Server> {
        let mut command = Command::new(program);
        command
            .arg("--data")
            .arg(folder)
            .args(["serve", "--listen", "0", "--z3950", "0", "--format", "json"]);
        let mut program = Running(command.stdout(Stdio::piped()).spawn()?);
        let mut line = String::new();
        BufReader::new(program.0.stdout.take().context("the server has no output")?).read_line(&mut line)?;
        Ok(Server { program, addresses: serde_json::from_str(&line)? })
    }

    /// `url`, which ends in a slash, or `z3950`.
    pub fn address(&self, name: &str) -> &str {
        self.addresses[name].as_str().unwrap_or_default()
    }
}

pub fn client() -> Agent {
    Agent::config_builder().proxy(None).build().into()
}

/// The 50th and 99th, in milliseconds.
pub fn percentiles(times: &mut [Duration]) -> [f64; 2] {
    times.sort();
    [50, 99].map(|percent| times[(times.len() * percent).div_ceil(100) - 1].as_secs_f64() * 1000.0)
}
