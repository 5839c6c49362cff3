//! Other people's clients and servers, and a scripted web server. All stay on this machine.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

use tempfile::TempDir;

use crate::support::server::Running;
use crate::support::{eventually, finish, iso2709, outside_program};

/// Runs the commands in a folder of its own, and returns what was printed and the records it was sent.
pub fn yaz_client(commands: &str) -> (String, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new("yaz-client");
    command.args(["-m", "records"]).current_dir(&folder).env("HOME", folder.path());
    let run = finish(
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()),
        format!("{commands}\nquit\n").as_bytes(),
    );
    (String::from_utf8_lossy(&run.stdout).into_owned(), std::fs::read(folder.path().join("records")).unwrap())
}

pub fn zoomsh(commands: &[&str]) -> String {
    let run = outside_program("zoomsh", &[commands, &["quit"]].concat());
    run.text() + &run.stderr
}

/// One at which nothing listens.
pub fn free_address() -> String {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string()
}

pub struct Peer {
    _program: Running,
    _folder: TempDir,
    pub address: String,
}

impl Peer {
    pub fn ztest() -> Peer {
        Peer::start("yaz-ztest", &[], tempfile::tempdir().unwrap())
    }

    /// It answers Z39.50 and SRU.
    pub fn zebra(mrk: &str) -> Peer {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, content: &[u8]| std::fs::write(folder.path().join(name), content).unwrap();
        // Its stock profile has no index of ISBNs.
        write("marc21.abs", b"encoding utf-8\nattset bib1.att\nesetname F @\nmarc usmarc.mar\nxpath disable\nmelm 020 ISBN\nmelm 100 Author\nmelm 245 Title\n");
        write("records.mrc", &iso2709(mrk));
        write("zebra.cfg", b"profilePath: .:/usr/share/idzebra-2.0/tab\nattset: bib1.att\nrecordType: grs.marcxml.marc21\nencoding: utf-8\nstoreData: 1\n");
        write(
            "server.xml",
            br#"<yazgfs><server><config>zebra.cfg</config><cql2rpn>/usr/share/yaz/etc/pqf.properties</cql2rpn><retrievalinfo>
            <retrieval syntax="usmarc" name="F"/><retrieval syntax="xml" name="marcxml"><backend syntax="usmarc" name="F">
            <marc inputformat="marc" outputformat="marcxml" inputcharset="utf-8"/></backend></retrieval></retrievalinfo></server></yazgfs>"#,
        );
        let load =
            Command::new("zebraidx").args(["update", "records.mrc"]).current_dir(&folder).output().unwrap();
        assert!(load.status.success(), "{load:?}");
        Peer::start("zebrasrv", &["-f", "server.xml"], folder)
    }

    fn start(program: &str, flags: &[&str], folder: TempDir) -> Peer {
        let (address, mut command) = (free_address(), Command::new(program));
        command.args(flags).args(["-T", "-v", "none", &format!("tcp:{address}")]).current_dir(&folder);
        let program = Running(command.stderr(Stdio::null()).spawn().unwrap());
        eventually("the peer listens", || TcpStream::connect(&address).ok());
        Peer { _program: program, _folder: folder, address }
    }
}

/// Gives its answers in turn, each a status line with any headers, and a body.
pub struct Script {
    pub url: String,
    asked: Arc<Mutex<Vec<String>>>,
}

impl Script {
    pub fn of(answers: Vec<(&'static str, String)>) -> Script {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let script =
            Script { url: format!("http://{}/base", listener.local_addr().unwrap()), asked: Arc::default() };
        let asked = Arc::clone(&script.asked);
        std::thread::spawn(move || {
            for (head, body) in answers {
                let mut stream = listener.accept().unwrap().0;
                let lines: Vec<String> = BufReader::new(&stream)
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty())
                    .collect();
                asked.lock().unwrap().push(lines[0].split([' ', '?']).nth(2).unwrap().to_owned());
                write!(
                    stream,
                    "HTTP/1.1 {head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
                    body.len()
                )
                .unwrap();
            }
        });
        script
    }

    /// The query of each request so far.
    pub fn asked(&self) -> Vec<String> {
        self.asked.lock().unwrap().clone()
    }
}

pub fn marcxml(number: &str, title: &str) -> String {
    format!(
        r#"<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">{number}</controlfield><datafield tag="245" ind1="0" ind2="0"><subfield code="a">{title}</subfield></datafield></record>"#
    )
}
