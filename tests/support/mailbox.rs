//! Reads the mail that the program has written or sent.

use std::fs;
use std::path::Path;

use mail_parser::MessageParser;

use crate::support::{Library, eventually};

pub struct Mail {
    /// Names and raw values.
    headers: Vec<(String, String)>,
    pub subject: String,
    pub body: String,
    pub html: Option<String>,
}

impl Mail {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    /// The path of the first link in the body that has this in it.
    pub fn link(&self, part: &str) -> String {
        let link = self.body.split_whitespace().find(|word| word.starts_with("http") && word.contains(part));
        format!(
            "/{}",
            link.unwrap_or_else(|| panic!("no {part} in {}", self.body)).splitn(4, '/').nth(3).unwrap()
        )
    }
}

/// In the order of their names.
pub fn mail_in(folder: &Path) -> Vec<Mail> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| !path.ends_with(".draft"));
    paths.sort();
    let read = |path| {
        let bytes = fs::read(path).unwrap();
        let message = MessageParser::new().parse(&bytes).unwrap();
        Mail {
            headers: message
                .headers_raw()
                .map(|(name, value)| (name.to_owned(), value.trim().to_owned()))
                .collect(),
            subject: message.subject().unwrap().to_owned(),
            html: message.html_part(0).filter(|part| part.is_text_html()).map(|part| part.to_string()),
            body: message.body_text(0).unwrap().into_owned(),
        }
    };
    paths.into_iter().map(read).collect()
}

impl Library {
    pub fn mail(&self) -> Vec<Mail> {
        mail_in(&self.data().join("mail"))
    }

    /// Counted from 1.
    pub fn wait_for_mail(&self, number: usize) -> Mail {
        eventually("the mail is written", || self.mail().into_iter().nth(number - 1))
    }
}
