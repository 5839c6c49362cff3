//! Writes XML in which all text stays text.

use std::fmt::Display;

use axum::http::header;
use axum::response::{IntoResponse, Response};

pub(super) const SCHEMA_INSTANCE: (&str, &str) = ("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance");

#[derive(Default)]
pub(super) struct Xml(pub String);

impl Xml {
    pub(super) fn document() -> Xml {
        Xml("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned())
    }

    pub(crate) fn element(&mut self, name: &str, attributes: &[(&str, &str)], fill: impl FnOnce(&mut Xml)) {
        self.0.extend(["<", name]);
        for (attribute, value) in attributes {
            self.0.extend([" ", attribute, "=\""]);
            self.text(value);
            self.0.push('"');
        }
        self.0.push('>');
        fill(self);
        self.0.extend(["</", name, ">"]);
    }

    pub(crate) fn nest(&mut self, name: &str, fill: impl FnOnce(&mut Xml)) {
        self.element(name, &[], fill);
    }

    pub(super) fn leaf(&mut self, name: &str, text: impl Display) {
        self.nest(name, |xml| xml.text(&text.to_string()));
    }

    pub(super) fn text(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '&' => self.0.push_str("&amp;"),
                '<' => self.0.push_str("&lt;"),
                '>' => self.0.push_str("&gt;"),
                '"' => self.0.push_str("&quot;"),
                '\t' | '\n' => self.0.push(character),
                // XML cannot hold these in any form.
                ..' ' | '\u{FFFE}' | '\u{FFFF}' => self.0.push(' '),
                _ => self.0.push(character),
            }
        }
    }

    pub(super) fn markup(&mut self, markup: &str) {
        self.0.push_str(markup);
    }

    pub(crate) fn respond(self, media_type: &str) -> Response {
        ([(header::CONTENT_TYPE, format!("{media_type}; charset=utf-8"))], self.0 + "\n").into_response()
    }
}
