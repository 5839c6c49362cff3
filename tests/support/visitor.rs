//! A patron's browser, as far as cookies and forms go.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::support::server::{Reply, Server, form};
use crate::support::staff_client::PASSWORD;

pub struct Visitor<'a> {
    server: &'a Server,
    language: &'static str,
    /// By path and name.
    cookies: RefCell<BTreeMap<(String, String), String>>,
}

impl Server {
    pub fn visitor(&self, language: &'static str) -> Visitor<'_> {
        Visitor { server: self, language, cookies: RefCell::default() }
    }

    /// Their address is the card's, in small letters, at example.org.
    pub fn add_patron(&self, card: &str) {
        self.library
            .does(&format!("patron add {card} --name Reader --email {}@example.org", card.to_lowercase()));
        self.library.pipe(&["patron", "password", card], PASSWORD);
    }
}

impl Visitor<'_> {
    pub fn sign_in(&self, card: &str) {
        let page =
            self.post("/account/sign-in", &[("form", "sign-in"), ("card", card), ("password", PASSWORD)]);
        assert!(page.body.contains("/account/sign-out"), "{}", page.body);
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], "")
    }

    pub fn page(&self, path: &str) -> String {
        let reply = self.get(path);
        assert_eq!(reply.status, 200, "{path}: {}", reply.body);
        reply.body
    }

    pub fn post(&self, path: &str, fields: &[(&str, &str)]) -> Reply {
        self.send("POST", path, &[], &form(fields))
    }

    /// Follows redirects.
    pub fn send(&self, method: &str, path: &str, more: &[(&str, &str)], body: &str) -> Reply {
        let own = |((start, name), value): (&(String, String), &String)| {
            path.starts_with(start).then(|| format!("{name}={value}"))
        };
        let cookies = self.cookies.borrow().iter().filter_map(own).collect::<Vec<_>>().join("; ");
        let headers = [
            ("cookie", &*cookies),
            ("accept-language", self.language),
            ("content-type", "application/x-www-form-urlencoded"),
        ];
        let reply = self.server.send_with(method, path, &[&headers, more].concat(), body.as_bytes());
        for cookie in reply.headers.get_all("set-cookie") {
            let parts: Vec<_> =
                cookie.to_str().unwrap().split("; ").filter_map(|part| part.split_once('=')).collect();
            self.cookies
                .borrow_mut()
                .insert((parts[1].1.to_owned(), parts[0].0.to_owned()), parts[0].1.to_owned());
        }
        match reply.headers.get("location") {
            Some(next) => self.get(next.to_str().unwrap()),
            None => reply,
        }
    }
}

/// The address of the first link that starts so.
pub fn link_in(page: &str, start: &str) -> String {
    let (_, rest) =
        page.split_once(&format!("href=\"{start}")).unwrap_or_else(|| panic!("no {start} in {page}"));
    format!("{start}{}", rest.split('"').next().unwrap().replace("&#38;", "&"))
}

#[track_caller]
pub fn assert_has(page: &str, texts: &[&str]) {
    texts.iter().for_each(|text| assert!(page.contains(text), "no {text:?} in {page}"));
}
