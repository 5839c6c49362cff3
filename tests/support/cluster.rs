//! A PostgreSQL cluster that belongs to one test, which may stop it.

use std::net::TcpListener;

use tempfile::TempDir;

use crate::support::{Library, outside_program};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/postgres");

pub struct Cluster {
    folder: TempDir,
    port: u16,
}

impl Cluster {
    pub fn new() -> Cluster {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let cluster = Cluster { folder: tempfile::tempdir().unwrap(), port };
        cluster.start();
        cluster
    }

    pub fn start(&self) {
        let run = outside_program(SCRIPT, &["start", self.path(), &self.port.to_string()]);
        assert_eq!(run.code, 0, "{}", run.stderr);
    }

    pub fn crash(&self) {
        outside_program(SCRIPT, &["stop", self.path()]);
    }

    /// To each of its processes.
    pub fn signal(&self, name: &str) {
        let script = r#"first=$(head -n 1 "$0/data/postmaster.pid"); kill -$1 $first; kill -$1 $(cat /proc/$first/task/*/children)"#;
        outside_program("sh", &["-c", script, self.path(), name]);
    }

    pub fn path(&self) -> &str {
        self.folder.path().to_str().unwrap()
    }

    pub fn url(&self) -> String {
        format!("postgres://carrel:for%20tests@127.0.0.1:{}/postgres", self.port)
    }

    /// A data folder of its own on this cluster's one library.
    pub fn node(&self) -> Library {
        Library::on_store(Some(self.url()))
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.crash();
    }
}

pub fn sql(url: &str, statements: &str) -> String {
    let run = outside_program("psql", &["-XAtq", "-c", statements, url]);
    assert_eq!(run.code, 0, "{}", run.stderr);
    run.text().trim().to_owned()
}
