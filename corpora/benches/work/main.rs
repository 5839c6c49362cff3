//! Whether the staff's pages stay quick in a large library. See docs/benchmarks/speed.md.

mod loans;
mod orders;
#[path = "../program.rs"]
mod program;
#[path = "../serving.rs"]
mod serving;
#[path = "../words.rs"]
mod words;

use std::path::{Path, PathBuf};

use anyhow::Result;
use carrel_services::accounts::{self, Credential, Role};
use carrel_store::Store;
use clap::Parser;

#[derive(Parser)]
struct Arguments {
    /// The catalogue
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// With 0 of these, or of copies, that part is left out
    #[arg(long, default_value_t = 50_000)]
    orders: usize,
    /// In the large library. Each record gets as many copies as it takes
    #[arg(long, default_value_t = 100_000)]
    patrons: usize,
    #[arg(long, default_value_t = 500_000)]
    items: usize,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let Arguments { files, orders, patrons, items, .. } = Arguments::parse();
    if orders > 0 {
        orders::measure(&files, orders)?;
    }
    if items > 0 {
        loans::measure(&files, patrons, items)?;
    }
    Ok(())
}

/// The cookie and the CSRF token of a new administrator.
fn sign_in(folder: &Path) -> Result<[String; 2]> {
    let store = Store::open(folder)?;
    accounts::add(&store, "bench", &carrel_services::secret()?, &[Role::Administrator])?;
    let secret = accounts::issue(&store, "bench", Credential::SignIn)?;
    Ok([format!("carrel_staff={secret}"), accounts::digest(&format!("form {secret}"))])
}
