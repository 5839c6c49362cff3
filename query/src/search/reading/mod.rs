//! How a typed text is read: its terms, what will do for each, and which of them a record must have.

mod numerals;
mod roles;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod variants;
mod word_lists;

use std::ops::Range;

use carrel_indexer::{FieldMask, IndexField};
use carrel_record::bibliographic::work::TitleForm;
use carrel_record::text::fold;
use serde::Serialize;
use utoipa::ToSchema;

use crate::criteria::{self, Index, Piece};
use crate::tree::{Node, Operator};
use syntax::Syntax;
pub(super) use tokens::typed_words;
pub(super) use variants::Vocabulary;
pub(crate) use word_lists::{Synonyms, is_stop_word};

/// The words after these cannot change which book is meant.
const MOST_TERMS: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Reading {
    /// In the order typed, stop words too.
    pub terms: Vec<Term>,
    /// A complete match satisfies all of them.
    pub(crate) clauses: Vec<Clause>,
    /// The words that did not fit.
    pub(crate) overflow: Vec<String>,
    /// The hash of the text as typed.
    pub(crate) transcribed: Option<u64>,
    pub(crate) focus: Focus,
    pub is_citation: bool,
    pub(crate) has_operators: bool,
    /// Its question words or operators could be a title's words instead.
    pub(crate) may_be_a_title: bool,
}

#[derive(Clone)]
pub(super) struct Term {
    /// Folded.
    pub word: String,
    pub typed: String,
    pub role: Role,
    /// Where a record may have it.
    pub fields: FieldMask,
    /// The word itself first.
    pub variants: Vec<Variant>,
    /// Terms of one run were typed side by side.
    pub run: usize,
    /// It follows another character of a script without spaces.
    pub(crate) is_continuation: bool,
    /// Quoted or truncated, and so neither widened nor corrected.
    pub(crate) is_fixed: bool,
}

/// What part a typed word plays in a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// What is searched for.
    Content,
    /// Too common to be searched for.
    StopWord,
    /// Part of the asking, as in "where can I find".
    Question,
    /// Helps the ranking, but a record need not have it.
    Optional,
    /// A match must not have it.
    Excluded,
}

/// What a question asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Focus {
    #[default]
    Any,
    /// "Books about".
    Subject,
    /// "Books by".
    Author,
}

/// Something that will do for a term.
#[derive(Clone)]
pub(super) struct Variant {
    /// Folded words, or what else to call it.
    pub text: String,
    pub source: Source,
    /// 1 for the word itself.
    pub worth: f32,
    /// The terms that it stands for together.
    pub span: Range<usize>,
    /// It is an established heading that a see-reference led to.
    pub heading: Option<String>,
}

#[derive(Clone)]
pub(super) enum Source {
    /// This word, in any of its forms.
    Word(String),
    /// The word, in records that match the node. A phrase is scored by one of its words.
    Within { word: String, node: Node },
    /// The records that match the node, as if they had a word once in each of these fields.
    Node(Node, FieldMask),
    /// The records that have a format or edition.
    Attribute(Node),
}

#[derive(Clone)]
pub(super) enum Clause {
    Term(usize),
    /// Quoted text, with its quotes.
    Phrase(Node, String),
    /// A value of an index that is not ranked, such as a date. Partial matches must satisfy it too.
    Filter(Node, String),
    All(Vec<Clause>),
    Any(Vec<Clause>),
    Not(Box<Clause>),
}

impl Role {
    /// Whether its IDF is part of the score.
    pub(super) fn is_scored(self) -> bool {
        matches!(self, Role::Content | Role::Optional)
    }

    /// As an explanation gives it.
    pub fn name(self) -> &'static str {
        match self {
            Role::Content => "content",
            Role::StopWord => "stop word",
            Role::Question => "part of the question",
            Role::Optional => "optional",
            Role::Excluded => "excluded",
        }
    }
}

impl Reading {
    pub(super) fn of(text: &str, vocabulary: &Vocabulary<'_>) -> Reading {
        let parsed = syntax::parse(text, vocabulary.indexes);
        let mut reading = Reading::empty(text);
        reading.has_operators = parsed.has_operators;
        reading.is_citation = !parsed.has_operators && roles::is_citation(text);
        reading.clauses =
            Builder { reading: &mut reading, vocabulary, is_title: false }.group(&parsed.syntax, false);
        if text.contains(" -- ") && !reading.is_citation && !text.contains(" / ") {
            // So a catalogue writes a heading with its subdivisions.
            reading.focus = Focus::Subject;
        }
        let is_question = reading.terms.iter().any(|term| term.role == Role::Question);
        reading.may_be_a_title = parsed.is_ambiguous || (is_question && !parsed.has_operators);
        reading
    }

    /// With no operators and no question: only the smallest words may be lacking.
    pub(crate) fn of_title(text: &str, vocabulary: &Vocabulary<'_>) -> Reading {
        let mut reading = Reading::empty(text);
        let syntax = syntax::without_operators(text);
        reading.clauses = Builder { reading: &mut reading, vocabulary, is_title: true }.group(&syntax, false);
        reading
    }

    fn empty(text: &str) -> Reading {
        // Without the punctuation of a catalogue it was typed, not pasted.
        let is_pasted = text.contains(['.', '/', ':', ';', ',', '?']);
        Reading { transcribed: is_pasted.then(|| TitleForm::transcribed_hash([text])), ..Reading::default() }
    }

    /// Adds words that only rank, since an exact query has chosen the records.
    pub(crate) fn rank_by(&mut self, index: Index, text: &str) {
        let Some(fields) = ranked_fields(index) else { return };
        for term in self.push_terms(text, fields, false) {
            let term = &mut self.terms[term];
            term.role = if fold::is_stop_word(&term.word) { Role::StopWord } else { Role::Optional };
        }
    }

    /// Returns their numbers.
    fn push_terms(&mut self, text: &str, fields: FieldMask, is_quoted: bool) -> Range<usize> {
        let start = self.terms.len();
        let mut terms = tokens::terms(text, start, fields, is_quoted);
        self.overflow.extend(terms.drain(terms.len().min(MOST_TERMS - start)..).map(|term| term.word));
        self.terms.extend(terms);
        start..self.terms.len()
    }

    pub(super) fn content(&self) -> impl Iterator<Item = (usize, &Term)> {
        self.terms.iter().enumerate().filter(|(_, term)| term.role == Role::Content)
    }

    /// As a person would write it.
    pub(super) fn describe(&self, clause: &Clause) -> String {
        let joined = |clauses: &[Clause], operator: &str| match clauses {
            [one] => self.describe(one),
            _ => format!(
                "({})",
                clauses.iter().map(|clause| self.describe(clause)).collect::<Vec<_>>().join(operator)
            ),
        };
        match clause {
            Clause::Term(term) => self.terms[*term].typed.clone(),
            Clause::Phrase(_, text) | Clause::Filter(_, text) => text.clone(),
            Clause::All(clauses) => joined(clauses, " AND "),
            Clause::Any(clauses) => joined(clauses, " OR "),
            Clause::Not(clause) => format!("NOT {}", self.describe(clause)),
        }
    }
}

impl Term {
    /// A stop word that is not searched for counts only in the hashes of titles.
    pub(super) fn is_read(&self) -> bool {
        !matches!(self.role, Role::StopWord | Role::Question) || !fold::is_stop_word(&self.word)
    }

    pub(super) fn add(&mut self, text: &str, source: Source, worth: f32, span: Range<usize>) {
        self.variants.push(Variant { text: text.to_owned(), source, worth, span, heading: None });
    }
}

/// `None` for an index whose values are not ranked words.
fn ranked_fields(index: Index) -> Option<FieldMask> {
    match index {
        Index::Words([IndexField::Title]) => Some(FieldMask::TITLES),
        Index::Words(fields) => Some(FieldMask::of(fields)).filter(|&fields| fields != FieldMask::NONE),
        Index::Level(_) => Some(FieldMask::SUBJECT),
        Index::PersonalName => Some(FieldMask::PERSONAL_NAME),
        Index::Author => Some(FieldMask::NAMES),
        Index::Any => Some(FieldMask::ALL),
        _ => None,
    }
}

struct Builder<'a> {
    reading: &'a mut Reading,
    vocabulary: &'a Vocabulary<'a>,
    is_title: bool,
}

impl Builder<'_> {
    /// Words that are all stop words are searched for as they are.
    fn group(&mut self, syntax: &Syntax, is_negated: bool) -> Vec<Clause> {
        let start = self.reading.terms.len();
        let mut clauses = self.clauses(syntax, is_negated);
        if clauses.iter().all(|clause| matches!(clause, Clause::Not(_))) {
            let unsearched = self
                .reading
                .terms
                .iter_mut()
                .enumerate()
                .skip(start)
                .filter(|(_, term)| term.role != Role::Excluded);
            for (number, term) in unsearched {
                term.role = if is_negated { Role::Excluded } else { Role::Content };
                clauses.push(Clause::Term(number));
            }
        }
        clauses
    }

    fn clauses(&mut self, syntax: &Syntax, is_negated: bool) -> Vec<Clause> {
        match syntax {
            Syntax::Words { index, text, is_quoted } => self.words(*index, text, *is_quoted, is_negated),
            Syntax::All(parts) => {
                let mut clauses = Vec::new();
                for part in parts {
                    let has_prefix = matches!(part, Syntax::Words { index: Some(_), .. });
                    clauses.extend(if has_prefix {
                        self.group(part, is_negated)
                    } else {
                        self.clauses(part, is_negated)
                    });
                }
                clauses
            }
            Syntax::Any(ways) => {
                let ways = ways.iter().map(|way| self.group(way, is_negated)).filter(|way| !way.is_empty());
                let ways: Vec<Clause> = ways.map(Clause::All).collect();
                Vec::from_iter((!ways.is_empty()).then_some(Clause::Any(ways)))
            }
            Syntax::Not(part) => {
                let clauses = self.group(part, true);
                Vec::from_iter((!clauses.is_empty()).then(|| Clause::Not(Box::new(Clause::All(clauses)))))
            }
        }
    }

    fn words(&mut self, index: Option<Index>, text: &str, is_quoted: bool, is_negated: bool) -> Vec<Clause> {
        if self.reading.terms.len() == MOST_TERMS {
            self.reading.push_terms(text, FieldMask::NONE, is_quoted);
            return Vec::new();
        }
        let own_index = index.unwrap_or(Index::Any);
        let exact = || criteria::criterion(own_index, &[Piece { text, is_quoted, at: 0 }]).ok();
        let fields = ranked_fields(own_index);
        let is_exact = fields.is_none() || matches!(own_index, Index::Level(_));
        // A value that its index cannot take is words like any other.
        if let Some(node) = is_exact.then(exact).flatten() {
            if !is_negated {
                self.reading.rank_by(own_index, text);
            }
            return vec![Clause::Filter(node, format!("{}:{text}", own_index.name().to_lowercase()))];
        }
        let range = self.reading.push_terms(text, fields.unwrap_or(FieldMask::ALL), is_quoted);
        let Reading { terms, focus, is_citation, .. } = &mut *self.reading;
        let own = &mut terms[range.clone()];
        if is_quoted || self.is_title {
            roles::assign_to_title(own);
        } else {
            let asked = roles::assign(own, range.start == 0 && index.is_none(), *is_citation);
            *focus = asked.unwrap_or(*focus);
        }
        variants::add_all(own, range.start, self.vocabulary);
        let content = range.clone().filter(|&term| terms[term].role == Role::Content);
        let mut clauses: Vec<Clause> = content.map(Clause::Term).collect();
        if is_negated {
            terms[range.clone()]
                .iter_mut()
                .filter(|term| term.role.is_scored())
                .for_each(|term| term.role = Role::Excluded);
        }
        // A citation quotes a title, which the record may word otherwise.
        if is_quoted && !*is_citation && !range.is_empty() {
            let as_name =
                || criteria::criterion(Index::PersonalName, &[Piece { text, is_quoted, at: 0 }]).ok();
            let ways = [exact(), (own_index == Index::Any && range.len() > 1).then(as_name).flatten()];
            let phrase = Node::joined(Operator::Or, ways.into_iter().flatten());
            clauses.push(Clause::Phrase(phrase, format!("\"{}\"", text.trim())));
        }
        clauses
    }
}
