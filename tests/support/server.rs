//! Runs `carrel serve` on a free port of this machine, and speaks HTTP to it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

use serde_json::Value;
use ureq::Agent;
use ureq::http::{HeaderMap, Request};

use crate::support::{Library, control_numbers, outside_program};

/// A program that ends with the test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Server {
    program: Mutex<Running>,
    /// Without a final slash.
    pub url: String,
    pub z3950: String,
    /// The path of the first run, if it has printed one.
    pub setup: Option<String>,
    pub library: Library,
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
}

impl Reply {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("{}", self.body))
    }
}

impl Server {
    pub fn of(library: Library) -> Server {
        Server::logging_to(library, Stdio::inherit())
    }

    pub fn logging_to(library: Library, log: Stdio) -> Server {
        let mut command = library.command(&["serve", "--listen", "0", "--z3950", "0", "--format", "json"]);
        Server::started_by(command.stderr(log), library)
    }

    pub fn started_by(command: &mut Command, library: Library) -> Server {
        let mut program = Running(command.spawn().unwrap());
        let line = BufReader::new(program.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let [url, z3950] = ["url", "z3950"]
            .map(|name| serde_json::from_str::<Value>(&line).unwrap()[name].as_str().unwrap().to_owned());
        assert!(url.starts_with("http://127.0.0.1:"), "{url}");
        let setup =
            serde_json::from_str::<Value>(&line).unwrap()["setup"].as_str().map(|own| own.replace(&url, "/"));
        Server {
            program: Mutex::new(program),
            setup,
            url: url.trim_end_matches('/').to_owned(),
            z3950,
            library,
        }
    }

    pub fn process_id(&self) -> u32 {
        self.program.lock().unwrap().0.id()
    }

    pub fn kill(&self) {
        self.program.lock().unwrap().0.kill().unwrap();
    }

    /// Lets it finish what it has begun.
    pub fn stop(self) -> Library {
        let mut program = self.program.into_inner().unwrap();
        outside_program("sh", &["-c", &format!("kill -TERM {}", program.0.id())]);
        assert!(program.0.wait().unwrap().success());
        self.library
    }

    pub fn with(records: &[String]) -> Server {
        Server::of(Library::with(records.concat()))
    }

    pub fn send(&self, method: &str, path: &str, body: &str) -> Reply {
        self.send_with(method, path, &[("content-type", "application/json")], body.as_bytes())
    }

    /// Posts a form, and follows where it leads.
    pub fn submit(&self, path: &str, fields: &[(&str, &str)]) -> Reply {
        let reply = self.send_with(
            "POST",
            path,
            &[("content-type", "application/x-www-form-urlencoded")],
            form(fields).as_bytes(),
        );
        if let Some(next) = reply.headers.get("location") { self.get(next.to_str().unwrap()) } else { reply }
    }

    /// Does not follow redirects.
    pub fn send_with(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        self.try_send(method, path, headers, body).unwrap_or_else(|| panic!("no answer to {path}"))
    }

    /// `None` if the server is gone.
    pub fn try_send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Option<Reply> {
        let agent: Agent =
            Agent::config_builder().http_status_as_error(false).max_redirects(0).proxy(None).build().into();
        let request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let response = match method {
            "POST" | "PUT" => agent.run(request.body(body).unwrap()),
            _ => agent.run(request.body(()).unwrap()),
        };
        let (head, mut body) = response.ok()?.into_parts();
        Some(Reply { status: head.status.as_u16(), headers: head.headers, body: body.read_to_string().ok()? })
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, "")
    }

    pub fn page(&self, path: &str) -> String {
        let reply = self.get(path);
        assert_eq!(reply.status, 200, "{path}: {}", reply.body);
        reply.body
    }

    pub fn json(&self, path: &str) -> Value {
        serde_json::from_str(&self.page(path)).unwrap()
    }

    /// The control numbers of the hits, in order, with spaces between.
    pub fn search(&self, query: &str) -> String {
        control_numbers(&self.json(&format!("/api/search?{query}"))).join(" ")
    }
}

pub fn form(fields: &[(&str, &str)]) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish()
}

pub fn encoded(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect()
}
