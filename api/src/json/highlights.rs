use carrel_query::{Catalogue, MarkedText, Results, TextPart, Title};
use carrel_record::bibliographic::description;
use serde::Serialize;
use utoipa::ToSchema;

use crate::Failure;

/// The words by which one hit matched.
#[derive(Serialize, ToSchema)]
pub(super) struct Highlight {
    id: u64,
    title: Vec<Part>,
    author: Vec<Part>,
    /// Where the title and the author lack some of the words: the line that has most of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<MatchedLine>,
}

#[derive(Serialize, ToSchema)]
struct MatchedLine {
    label: &'static str,
    parts: Vec<Part>,
}

/// A stretch of plain text.
#[derive(Serialize, ToSchema)]
struct Part {
    text: String,
    matched: bool,
}

impl Highlight {
    pub(super) fn all(catalogue: &Catalogue, results: &Results) -> Result<Vec<Highlight>, Failure> {
        let highlighter = &results.highlighter;
        let highlight = |Title { stored, .. }: &Title| {
            let record = &*stored.record.as_marc21();
            let title = highlighter.mark(description::title(record));
            let author = highlighter.mark(description::author(record).unwrap_or_default());
            let line = highlighter.matched_line(record, &[&title, &author]);
            Highlight {
                id: stored.id,
                title: parts(&title),
                author: parts(&author),
                line: line.map(|(label, line)| MatchedLine { label, parts: parts(&line) }),
            }
        };
        Ok(catalogue.titles(results.ids())?.iter().map(highlight).collect())
    }
}

fn parts(text: &MarkedText) -> Vec<Part> {
    text.parts().map(|TextPart { text, matched }| Part { text: text.to_owned(), matched }).collect()
}
