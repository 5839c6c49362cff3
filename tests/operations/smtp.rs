//! Delivery to a real mail server.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::{Command, Stdio};

use carrel_store::Store;
use serde_json::Value;

use crate::support::mailbox::{Mail, mail_in};
use crate::support::server::Running;
use crate::support::{Library, finish, outside_program, titled};

struct Office {
    library: Library,
    port: u16,
}

impl Office {
    /// Has a notice to send to each address.
    fn new(addresses: &[&str]) -> Office {
        let library = Library::new();
        for address in addresses {
            library.json(&["standing", "add", "T tides", "--email", address]);
        }
        library.load(titled("a", "Tides of Świnoujście"), &[]);
        Office { library, port: TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port() }
    }

    fn set(&self, further: &str) {
        self.library.settings(&format!(
            "[mail]\nhost = \"127.0.0.1\"\nport = {}\nfrom = \"library@example.org\"\n{further}",
            self.port
        ));
    }

    fn start_server(&self, certificate: &[&str]) -> Running {
        // Debian's own Python is the one that has its packages.
        let mut command = Command::new("/usr/bin/python3");
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/smtp_server.py")).arg(self.port.to_string());
        let mut server = Running(
            command
                .arg(self.library.data().join("maildir"))
                .args(certificate)
                .stdout(Stdio::piped())
                .spawn()
                .unwrap(),
        );
        assert_eq!(BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "ready");
        server
    }

    fn received(&self) -> Vec<Mail> {
        mail_in(&self.library.data().join("maildir/new"))
    }
}

#[test]
#[ignore = "needs python3-aiosmtpd"]
fn mail_waits_while_the_server_is_down_and_keeps_its_message_id() {
    let office = Office::new(&["one@example.org"]);
    office.set("tls = \"none\"");
    let down = office.library.run(&["standing", "run"]);
    assert!(down.code == 1 && down.text().contains("Connection refused"), "{}", down.text());
    let store = Store::open(&office.library.data()).unwrap();
    let queued = store.sql().first("SELECT message_id FROM outbox", &[], |row| row.get::<String>(0)).unwrap();

    let _server = office.start_server(&[]);
    assert_eq!([(); 2].map(|()| office.library.json(&["standing", "run"])["mail"]["sent"].clone()), [1, 0]);
    let [mail] = &office.received()[..] else { panic!("not one message") };
    assert_eq!(
        (mail.header("Message-ID"), mail.header("X-RcptTo")),
        (queued.as_deref(), Some("one@example.org"))
    );
    assert!(mail.body.contains("Tides of Świnoujście"));
}

#[test]
#[ignore = "needs python3-aiosmtpd"]
fn a_refused_address_holds_up_no_other_and_is_set_aside() {
    let office = Office::new(&["gone@example.org", "one@example.org"]);
    office.set("tls = \"none\"");
    let _server = office.start_server(&[]);
    assert_eq!([(); 6].map(|()| office.library.run(&["standing", "run"]).code), [1, 1, 1, 1, 1, 0]);
    assert_eq!(office.received().len(), 1);
    assert!(office.library.run(&["outbox", "list"]).text().contains("set aside after 5 attempts"));
    assert_eq!([(); 2].map(|()| office.library.run(&["outbox", "discard", "1"]).code), [0, 1]);
}

#[test]
#[ignore = "needs python3-aiosmtpd and openssl"]
fn starttls_needs_a_trusted_certificate_and_the_right_password() {
    let office = Office::new(&["one@example.org"]);
    let paths = ["certificate", "key"].map(|name| office.library.data().join(name));
    let [certificate, key] = paths.each_ref().map(|path| path.to_str().unwrap());
    let request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE -out";
    let arguments: Vec<&str> = request.split(' ').chain([certificate, "-keyout", key]).collect();
    assert_eq!(outside_program("openssl", &arguments).code, 0);
    let _server = office.start_server(&[certificate, key]);
    let send = |password: &str, is_trusted: bool| -> Value {
        office.set(&format!("username = \"carrel\"\npassword = \"{password}\""));
        let mut command = office.library.command(&["standing", "run", "--format", "json"]);
        finish(command.envs(is_trusted.then_some(("SSL_CERT_FILE", certificate))), b"").json()["mail"].clone()
    };
    assert!(send("sesame", false)["failures"][0].as_str().unwrap().contains("certificate"));
    assert!(send("wrong", true)["failures"][0].as_str().unwrap().contains("535"));
    assert_eq!(send("sesame", true)["sent"], 1);
    assert_eq!(office.received().len(), 1);
}

#[test]
#[ignore = "needs python3-aiosmtpd"]
fn a_server_that_is_set_on_the_page_gets_a_test_message_and_the_name_to_greet_with() {
    let office = Office::new(&["one@example.org"]);
    let port = office.port.to_string();
    let web = crate::support::server::Server::of(office.library);
    let clerk = web.clerk("one", "administrator");
    let test = || clerk.post("/staff/mail", &[("form", "test"), ("to", "me@example.org")]).body;
    assert!(test().contains("No mail server is set; save one first"));
    let own = [
        ("mail.from", "library@example.org"),
        ("mail.tls", "none"),
        ("mail.hello_name", "library.example.org"),
    ];
    clerk.saves(
        "mail",
        &[&[("form", "mail"), ("mail.host", "127.0.0.1"), ("mail.port", &port)], &own[..]].concat(),
    );
    assert!(test().contains("Connection refused"));
    web.library.run(&["standing", "run"]);
    assert!(clerk.get("/staff/status").body.contains("1 message could not be delivered"));
    let other = Office { library: Library::new().holding(titled("a", "Tides")), port: office.port };
    let _server = other.start_server(&[]);
    assert!(test().contains("has taken a message"));
    clerk.post("/staff/mail", &[("form", "outbox")]);
    let received = other.received();
    assert_eq!(
        received.iter().map(|mail| mail.header("X-Hello")).collect::<Vec<_>>(),
        [Some("library.example.org"); 2]
    );
}
