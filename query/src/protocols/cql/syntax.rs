//! The grammar of CQL 1.1 to 2.0.

use std::iter::Peekable;
use std::vec::IntoIter;

use crate::find::{MAX_NESTING, MAX_QUERY_CHARACTERS};
use crate::protocols::{Problem, Refusal};

const RESERVED: [&str; 5] = ["and", "or", "not", "prox", "sortby"];

/// Clauses joined from left to right. The first has no operator.
#[derive(Default)]
pub(super) struct Group {
    /// Each context set's short name, empty for the default one, and its identifier.
    pub(crate) prefixes: Vec<(String, String)>,
    pub(crate) clauses: Vec<(Modified, Part)>,
}

pub(super) enum Part {
    Group(Group),
    /// The term still has its backslashes. A term alone has no index and no relation.
    Search {
        index: Option<(String, Modified)>,
        term: String,
    },
}

/// A relation, an operator or a sort key, with the names of its modifiers.
#[derive(Default)]
pub(super) struct Modified {
    pub name: String,
    pub(crate) modifiers: Vec<String>,
}

#[derive(PartialEq)]
enum Token {
    Word(String),
    Quoted(String),
    Comparison(&'static str),
    Sign(char),
}

struct Parser(Peekable<IntoIter<Token>>);

/// The query, and its sort keys.
pub(super) fn parse(text: &str) -> Result<(Group, Vec<Modified>), Refusal> {
    if text.chars().count() > MAX_QUERY_CHARACTERS {
        return Err(Problem::TOO_LONG.with(MAX_QUERY_CHARACTERS));
    }
    let mut parser = Parser(tokens(text)?.into_iter().peekable());
    let (group, mut keys) = (parser.group(0)?, Vec::new());
    if parser.keyword(&["sortby"]).is_some() {
        while keys.is_empty() || parser.0.peek().is_some() {
            keys.push(Modified { name: parser.term()?, modifiers: parser.modifiers()? });
        }
    }
    parser.0.next().map_or(Ok((group, keys)), |token| Err(unexpected(Some(token))))
}

fn tokens(mut text: &str) -> Result<Vec<Token>, Refusal> {
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start();
        let comparison =
            ["==", "<>", "<=", ">=", "=", "<", ">"].into_iter().find(|sign| text.starts_with(sign));
        let (token, length) = match (text.chars().next(), comparison) {
            (None, _) => return Ok(tokens),
            (_, Some(sign)) => (Token::Comparison(sign), sign.len()),
            (Some(sign @ ('(' | ')' | '/')), _) => (Token::Sign(sign), 1),
            (Some('"'), _) => {
                let mut is_escaped = false;
                let is_closing = |character: char| {
                    let is_closing = character == '"' && !is_escaped;
                    is_escaped = character == '\\' && !is_escaped;
                    is_closing
                };
                let length = text[1..]
                    .find(is_closing)
                    .ok_or_else(|| Problem::QUOTES.with("a quotation is not closed"))?;
                (Token::Quoted(text[1..=length].to_owned()), length + 2)
            }
            _ => {
                let length = text
                    .find(|sign: char| sign.is_whitespace() || "()=<>\"/".contains(sign))
                    .unwrap_or(text.len());
                (Token::Word(text[..length].to_owned()), length)
            }
        };
        tokens.push(token);
        text = &text[length..];
    }
}

fn unexpected(token: Option<Token>) -> Refusal {
    match token {
        None => Problem::SYNTAX.with("the query ends too early"),
        Some(Token::Sign('(' | ')')) => Problem::PARENTHESES.with("a parenthesis is out of place"),
        Some(Token::Sign(sign)) => Problem::SYNTAX.with(format!("{sign} is out of place")),
        Some(Token::Comparison(sign)) => Problem::SYNTAX.with(format!("{sign} is out of place")),
        Some(Token::Word(word) | Token::Quoted(word)) => {
            Problem::SYNTAX.with(format!("{word} is out of place; put a term of several words in quotes"))
        }
    }
}

impl Parser {
    fn group(&mut self, depth: usize) -> Result<Group, Refusal> {
        if depth > MAX_NESTING {
            return Err(Problem::PARENTHESES.with(format!("nested deeper than {MAX_NESTING}")));
        }
        let mut group = Group::default();
        while self.0.next_if_eq(&Token::Comparison(">")).is_some() {
            let first = self.term()?;
            let has_name = self.0.next_if_eq(&Token::Comparison("=")).is_some();
            group.prefixes.push(if has_name {
                (first.to_lowercase(), self.term()?)
            } else {
                (String::new(), first)
            });
        }
        group.clauses.push((Modified::default(), self.part(depth)?));
        while let Some(name) = self.keyword(&RESERVED[..4]) {
            group.clauses.push((Modified { name, modifiers: self.modifiers()? }, self.part(depth)?));
        }
        Ok(group)
    }

    fn part(&mut self, depth: usize) -> Result<Part, Refusal> {
        if self.0.next_if_eq(&Token::Sign('(')).is_some() {
            let group = self.group(depth + 1)?;
            return match self.0.next() {
                Some(Token::Sign(')')) => Ok(Part::Group(group)),
                None => Err(Problem::PARENTHESES.with("a parenthesis is not closed")),
                other => Err(unexpected(other)),
            };
        }
        let first = self.term()?;
        let name = match self.0.peek() {
            Some(Token::Comparison(sign)) => (*sign).to_owned(),
            Some(Token::Word(word)) if !RESERVED.contains(&word.to_lowercase().as_str()) => word.clone(),
            _ => return Ok(Part::Search { index: None, term: first }),
        };
        self.0.next();
        let relation = Modified { name, modifiers: self.modifiers()? };
        Ok(Part::Search { index: Some((first, relation)), term: self.term()? })
    }

    /// No modifier that Carrel knows has a value, so values are passed over.
    fn modifiers(&mut self) -> Result<Vec<String>, Refusal> {
        let mut names = Vec::new();
        while self.0.next_if_eq(&Token::Sign('/')).is_some() {
            names.push(self.term()?);
            if self.0.next_if(|token| matches!(token, Token::Comparison(_))).is_some() {
                self.term()?;
            }
        }
        Ok(names)
    }

    /// Even a reserved word is a term where only a term can stand.
    fn term(&mut self) -> Result<String, Refusal> {
        match self.0.next() {
            Some(Token::Word(text) | Token::Quoted(text)) => Ok(text),
            other => Err(unexpected(other)),
        }
    }

    fn keyword(&mut self, choices: &[&str]) -> Option<String> {
        let Some(Token::Word(word)) = self.0.peek() else { return None };
        let word = Some(word.to_lowercase()).filter(|word| choices.contains(&word.as_str()))?;
        self.0.next();
        Some(word)
    }
}
