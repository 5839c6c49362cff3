//! How a text was read, and what each hit's score is made of.

use serde::Serialize;
use tantivy::DocId;
use utoipa::ToSchema;

use super::rank::{Matches, Ranker, Score};
use super::reading::{Focus, Reading, Role};

/// How a text of the search box was understood.
#[derive(Debug, Serialize, ToSchema)]
pub struct Explanation {
    /// What a complete match must satisfy.
    pub required: String,
    pub(crate) focus: Focus,
    /// Whether it was taken for a pasted citation.
    pub is_citation: bool,
    /// In the order in which they were typed.
    pub terms: Vec<TermReading>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct TermReading {
    /// As typed.
    pub word: String,
    pub role: Role,
    /// Its part of `text`, by its IDF. The weights add up to 1.
    pub weight: f32,
    /// What else will do for it: other spellings, numerals, synonyms, formats.
    pub variants: Vec<String>,
    /// The words of the catalogue that it and its variants meet by their stems.
    pub forms: Vec<String>,
}

/// One hit's score, and how it came about.
#[derive(Debug, Serialize, ToSchema)]
pub struct HitScore {
    /// What hits are ordered by.
    pub total: f32,
    /// What it is made of.
    #[serde(flatten)]
    pub parts: Score,
    /// The terms that the record has.
    pub terms: Vec<TermScore>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct TermScore {
    pub word: String,
    /// Its part of `text`.
    pub score: f32,
    /// None for a format or an edition.
    pub fields: Vec<&'static str>,
}

pub(super) fn reading(reading: &Reading, ranker: &Ranker<'_>) -> Explanation {
    let term = |(number, term): (usize, &super::reading::Term)| {
        let mut variants: Vec<String> = term.variants.iter().map(|variant| variant.text.clone()).collect();
        variants.retain(|text| *text != term.word);
        variants.dedup();
        let forms =
            ranker.forms(number).into_iter().filter(|_| term.role.is_scored()).map(str::to_owned).collect();
        TermReading {
            word: term.typed.clone(),
            role: term.role,
            weight: ranker.share(number),
            variants,
            forms,
        }
    };
    Explanation {
        required: reading
            .clauses
            .iter()
            .map(|clause| reading.describe(clause))
            .collect::<Vec<_>>()
            .join(" AND "),
        focus: reading.focus,
        is_citation: reading.is_citation,
        terms: reading.terms.iter().enumerate().map(term).collect(),
    }
}

pub(super) fn hit(
    reading: &Reading,
    ranker: &Ranker<'_>,
    matches: &Matches,
    segment: usize,
    document: DocId,
) -> HitScore {
    let (mut parts, terms) = ranker.explain(matches, segment, document);
    if matches.has_number(segment, document) {
        parts.number = super::rank::NUMBER;
    }
    let scored = reading.terms.iter().zip(terms).filter(|(_, (score, _))| *score > 0.0);
    let terms = scored.map(|(term, (score, fields))| TermScore {
        word: term.typed.clone(),
        score,
        fields: fields.names().collect(),
    });
    HitScore { total: parts.total(), parts, terms: terms.collect() }
}

impl Score {
    /// Each with its name, as JSON has it.
    pub fn parts(&self) -> [(&'static str, f32); 9] {
        [
            ("text", self.text),
            ("proximity", self.proximity),
            ("subject", self.subject),
            ("title", self.title),
            ("author", self.author),
            ("year", self.year),
            ("number", self.number),
            ("edition", self.edition),
            ("similarity", self.similarity),
        ]
    }
}
