//! Acts as a member of staff, without a browser.

use serde_json::Value;

use crate::support::eventually;
use crate::support::server::{Reply, Server, form};

pub const PASSWORD: &str = "not the default";
const FORM: (&str, &str) = ("content-type", "application/x-www-form-urlencoded");

pub struct Clerk<'a> {
    server: &'a Server,
    pub cookie: String,
    pub csrf_token: String,
    pub bearer: String,
}

impl Server {
    pub fn add_user(&self, name: &str, role: &str) {
        assert_eq!(self.library.pipe(&["user", "add", name, "--role", role], PASSWORD).code, 0);
    }

    pub fn sign_in(&self, name: &str, password: &str) -> Reply {
        self.send_with(
            "POST",
            "/staff/sign-in",
            &[FORM],
            form(&[("name", name), ("password", password)]).as_bytes(),
        )
    }

    pub fn clerk(&self, name: &str, role: &str) -> Clerk<'_> {
        self.add_user(name, role);
        let cookie = self.sign_in(name, PASSWORD).headers["set-cookie"]
            .to_str()
            .unwrap()
            .split(';')
            .next()
            .unwrap()
            .to_owned();
        let bearer =
            format!("Bearer {}", self.library.json(&["user", "token", name])["token"].as_str().unwrap());
        let mut clerk = Clerk { server: self, cookie, bearer, csrf_token: String::new() };
        clerk.csrf_token = value_of(&clerk.get("/staff").body, "token");
        clerk
    }
}

/// Of the first field with this name.
pub fn value_of(page: &str, name: &str) -> String {
    page.split_once(&format!("name=\"{name}\" value=\""))
        .unwrap_or_else(|| panic!("no {name} in {page}"))
        .1
        .split('"')
        .next()
        .unwrap()
        .to_owned()
}

impl Clerk<'_> {
    /// With the same sign-in.
    pub fn at(self, server: &Server) -> Clerk<'_> {
        Clerk { server, cookie: self.cookie, csrf_token: self.csrf_token, bearer: self.bearer }
    }

    /// Follows redirects, and waits for a job to end.
    pub fn get(&self, path: &str) -> Reply {
        eventually("the job ends", || {
            let reply = self.server.send_with("GET", path, &[("cookie", &self.cookie)], b"");
            (!reply.body.contains("data-reload")).then(|| self.follow(reply))
        })
    }

    pub fn post(&self, path: &str, fields: &[(&str, &str)]) -> Reply {
        let body = form(&[&[("token", self.csrf_token.as_str())], fields].concat());
        self.follow(self.server.send_with("POST", path, &[FORM, ("cookie", &self.cookie)], body.as_bytes()))
    }

    pub fn upload(&self, path: &str, into: &str, file: &str) -> Reply {
        let part = |name: &str, more: &str, value: &str| {
            format!("--edge\r\nContent-Disposition: form-data; name=\"{name}\"{more}\r\n\r\n{value}\r\n")
        };
        let body = part("token", "", &self.csrf_token)
            + &part("into", "", into)
            + &part("file", "; filename=\"list.txt\"", file)
            + "--edge--\r\n";
        let headers = [("content-type", "multipart/form-data; boundary=edge"), ("cookie", &self.cookie)];
        self.follow(self.server.send_with("POST", path, &headers, body.as_bytes()))
    }

    pub fn call(&self, method: &str, path: &str, body: Value) -> Reply {
        let headers = [("content-type", "application/json"), ("authorization", &self.bearer)];
        self.server.send_with(method, &format!("/api/staff/{path}"), &headers, body.to_string().as_bytes())
    }

    fn follow(&self, reply: Reply) -> Reply {
        match reply.headers.get("location") {
            Some(next) => self.get(next.to_str().unwrap().split('#').next().unwrap()),
            None => reply,
        }
    }
}
