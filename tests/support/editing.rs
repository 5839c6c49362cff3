//! A cataloguer who edits one record over and over, through whichever server answers.

use serde_json::json;

use crate::support::server::Server;
use crate::support::{Library, book};

pub struct Editor {
    pub id: u64,
    bearer: String,
    attempts: u32,
    pub acknowledged: Vec<u32>,
}

fn text(id: u64, edit: u32) -> String {
    book(&format!("e{id}"), &format!(r"245  00$aEdited r{id} e{edit}|500  \\$aNoted e{edit}"))
}

/// The records 1 to `count`, for an empty library.
pub fn to_edit(count: u64) -> String {
    (1..=count).map(|id| text(id, 0)).collect()
}

impl Editor {
    pub fn of(id: u64, bearer: &str) -> Editor {
        Editor { id, bearer: bearer.to_owned(), attempts: 0, acknowledged: Vec::new() }
    }

    /// Returns the word that the record now has, if the edit was acknowledged.
    pub fn edit(&mut self, server: &Server) -> Option<String> {
        let headers = [("content-type", "application/json"), ("authorization", &self.bearer)];
        let call = |method, body: String| {
            let reply = server.try_send(
                method,
                &format!("/api/staff/records/{}", self.id),
                &headers,
                body.as_bytes(),
            )?;
            assert!([200, 503].contains(&reply.status), "{}: {}", reply.status, reply.body);
            (reply.status == 200).then(|| reply.json())
        };
        self.attempts += 1;
        let version = call("GET", String::new())?["version"].clone();
        call("PUT", json!({ "text": text(self.id, self.attempts), "version": version }).to_string())?;
        self.acknowledged.push(self.attempts);
        Some(format!("e{}", self.attempts))
    }

    /// Every acknowledged edit is in the record's history, every version is whole, and the last is found.
    pub fn assert_kept(&self, library: &Library) {
        let history = carrel_store::Store::open(&library.data()).unwrap().history(self.id).unwrap();
        let edit_in = |version: carrel_store::Version| {
            let record = version.stored.unwrap().record;
            let [title, note] = ["245", "500"].map(|tag| {
                record.values(tag, "a").next().unwrap().rsplit_once(" e").unwrap().1.parse::<u32>().unwrap()
            });
            assert_eq!(title, note);
            title
        };
        let kept: Vec<u32> = history.into_iter().map(edit_in).collect();
        assert!(!self.acknowledged.is_empty() && self.acknowledged.iter().all(|edit| kept.contains(edit)));
        assert!(kept.is_sorted_by(|earlier, later| earlier < later));
        assert_eq!(library.total(&format!("T r{} AND e{}", self.id, kept[kept.len() - 1])), 1);
    }
}
