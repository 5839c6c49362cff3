use std::fmt::{self, Write};

use anyhow::Result;
use carrel_query::{Changes, Explanation, Hit, HitScore, Search};
use carrel_record::text::display::printable;
use serde::Serialize;

use super::find::limit;
use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, counted};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Whatever a patron might type: a title, a name, a question, a citation, a number. Quote it all if it has -word
    #[arg(required = true, allow_negative_numbers = true)]
    words: Vec<String>,
    /// How many hits to list
    #[arg(long, default_value = "10", value_name = "N|all", value_parser = limit)]
    limit: usize,
    /// Offer another spelling, but never search for it instead
    #[arg(long)]
    as_typed: bool,
    /// Show how the text was read, and the parts of each score
    #[arg(long)]
    explain: bool,
}

#[derive(Serialize)]
struct Answer {
    total: usize,
    complete: usize,
    hits: Vec<Hit>,
    #[serde(flatten)]
    changes: Changes,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Explanation>,
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let results = catalogue.search(&Search {
        words: arguments.words.join(" "),
        is_as_typed: arguments.as_typed,
        takes_partial_matches: true,
        limit: arguments.limit,
        explains: arguments.explain,
        ..Search::default()
    })?;
    let answer = Answer {
        total: results.total,
        complete: results.complete,
        hits: catalogue.ranked_hits(results.hits, false)?,
        changes: results.changes,
        explanation: results.explanation,
    };
    context.format.print(&answer, &answer)?;
    Ok(Ending::Done)
}

impl fmt::Display for Answer {
    fn fmt(&self, text: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Changes { corrected, suggestion, see, .. } = &self.changes;
        corrected
            .iter()
            .try_for_each(|words| writeln!(text, "Searched instead for: {}", printable(words)))?;
        suggestion.iter().try_for_each(|words| writeln!(text, "Did you mean: {}", printable(words)))?;
        see.iter().try_for_each(|heading| writeln!(text, "Including books under: {heading}"))?;
        self.explanation.iter().try_for_each(|explanation| write_reading(text, explanation))?;
        for (place, hit) in self.hits.iter().enumerate() {
            if place == self.complete {
                writeln!(text, "Partial matches:")?;
            }
            writeln!(text, "{:>3}. {}", place + 1, output::hit_line(hit, 5))?;
            if !hit.missing.is_empty() {
                writeln!(text, "     lacks: {}", printable(&hit.missing.join(", ")))?;
            }
            hit.score.iter().try_for_each(|score| write_score(text, score))?;
        }
        write!(text, "{}", counted(self.complete, "record"))?;
        if self.total > self.complete {
            write!(text, " with every word, and {} with some", self.total - self.complete)?;
        }
        text.write_char('.')
    }
}

fn write_reading(text: &mut impl Write, explanation: &Explanation) -> fmt::Result {
    let kind = if explanation.is_citation { " a citation" } else { "" };
    writeln!(text, "Read as{kind}: {}", printable(&explanation.required))?;
    for term in &explanation.terms {
        write!(text, "  {}: {}", printable(&term.word), term.role.name())?;
        if term.weight > 0.0 {
            write!(text, ", weight {:.2}", term.weight)?;
        }
        for (label, words) in [("or", &term.variants), ("found as", &term.forms)]
            .into_iter()
            .filter(|(_, words)| !words.is_empty())
        {
            write!(text, "; {label} {}", printable(&words.join(", ")))?;
        }
        writeln!(text)?;
    }
    Ok(())
}

fn write_score(text: &mut impl Write, score: &HitScore) -> fmt::Result {
    let parts = score.parts.parts().into_iter().filter(|(_, part)| part.abs() >= 0.0005);
    let parts: Vec<String> = parts.map(|(name, part)| format!("{name} {part:.3}")).collect();
    writeln!(text, "     {:.3} = {}", score.total, parts.join(" + "))?;
    score.terms.iter().try_for_each(|term| {
        let place =
            if term.fields.is_empty() { "format or edition".to_owned() } else { term.fields.join(", ") };
        writeln!(text, "       {} {:.3}: {place}", printable(&term.word), term.score)
    })
}
