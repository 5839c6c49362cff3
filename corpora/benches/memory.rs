//! How much memory a program holds.

use anyhow::Result;

/// Without mapped files, which the system may take back. Needs Linux's `/proc`.
pub fn megabytes_of(process: u32) -> Result<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:")?.trim_end_matches("kB").trim().parse().ok());
    Ok(kilobytes.unwrap_or(0.0) * 1024.0 / 1e6)
}
