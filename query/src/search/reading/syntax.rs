//! Quotes, operators, parentheses and prefixes. Nothing here is a mistake: what does not parse is words.

use std::iter::Peekable;
use std::vec::IntoIter;

use carrel_config::profile::IndexDefinition;

use crate::criteria::{Index, IndexNames};
use crate::find::MAX_NESTING;

const QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];

#[derive(Debug, PartialEq)]
pub(super) enum Syntax {
    Words { index: Option<Index>, text: String, is_quoted: bool },
    All(Vec<Syntax>),
    Any(Vec<Syntax>),
    Not(Box<Syntax>),
}

pub(super) struct Parsed {
    pub syntax: Syntax,
    pub(crate) has_operators: bool,
    /// They may be the words of a title: all is in capitals, or a space follows a prefix.
    pub(crate) is_ambiguous: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    Quoted(&'a str),
    /// With whether a space follows it.
    Prefix(Index, bool),
    Minus,
    Open,
    Close,
    And,
    Or,
    Not,
}

pub(super) fn parse(text: &str, names: IndexNames) -> Parsed {
    let tokens = tokens(text, names);
    let has_operators =
        tokens.iter().any(|token| matches!(token, Token::Prefix(..) | Token::Minus | Token::Or | Token::Not));
    let syntax =
        has_operators.then(|| Parser { tokens: tokens.clone().into_iter().peekable() }.expression(None, 0));
    match syntax.filter(Syntax::asks_for_something) {
        Some(syntax) => {
            let is_spaced = tokens.iter().any(|token| matches!(token, Token::Prefix(_, true)));
            Parsed { syntax, has_operators, is_ambiguous: is_spaced || !text.contains(char::is_lowercase) }
        }
        None => Parsed { syntax: without_operators(text), has_operators: false, is_ambiguous: false },
    }
}

/// Only quotes keep their meaning.
pub(super) fn without_operators(text: &str) -> Syntax {
    let words =
        |(text, is_quoted): (&str, bool)| Syntax::Words { index: None, text: text.to_owned(), is_quoted };
    Syntax::All(quoted_parts(text).map(words).collect())
}

/// Each with whether it is quoted. A quotation mark without its partner is only punctuation.
fn quoted_parts(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let has_pairs = text.matches(QUOTES).count().is_multiple_of(2);
    text.split(move |sign| has_pairs && QUOTES.contains(&sign)).zip([false, true].into_iter().cycle())
}

impl Syntax {
    fn asks_for_something(&self) -> bool {
        match self {
            Syntax::Words { text, .. } => text.contains(char::is_alphanumeric),
            Syntax::All(parts) | Syntax::Any(parts) => parts.iter().any(Syntax::asks_for_something),
            Syntax::Not(_) => false,
        }
    }
}

fn index_named(name: &str, names: IndexNames) -> Option<Index> {
    let has_prefix =
        |index: &&IndexDefinition| index.prefixes.iter().any(|own| own.eq_ignore_ascii_case(name));
    names.index(name).or_else(|| names.definitions().find(has_prefix).and_then(Index::of))
}

fn tokens(text: &str, names: IndexNames) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    for (part, is_quoted) in quoted_parts(text) {
        if is_quoted {
            tokens.push(Token::Quoted(part));
            continue;
        }
        for chunk in part.split_whitespace() {
            // Then a quotation follows without a space.
            let is_glued = part.as_bytes().as_ptr_range().end == chunk.as_bytes().as_ptr_range().end;
            push_chunk(chunk, is_glued, names, &mut tokens);
        }
    }
    // An operator needs something on both sides.
    for place in 0..tokens.len() {
        let follows = matches!(tokens[..place], [.., Token::Word(_) | Token::Quoted(_) | Token::Close]);
        let leads = !matches!(tokens.get(place + 1), None | Some(Token::Close | Token::Or | Token::And));
        tokens[place] = match tokens[place] {
            Token::And if !(follows && leads) => Token::Word("and"),
            Token::Or if !(follows && leads) => Token::Word("or"),
            Token::Not if !((follows || tokens[..place].ends_with(&[Token::And])) && leads) => {
                Token::Word("not")
            }
            token => token,
        };
    }
    tokens
}

fn push_chunk<'a>(mut chunk: &'a str, is_glued: bool, names: IndexNames, tokens: &mut Vec<Token<'a>>) {
    loop {
        let starts_value = |rest: &str| {
            rest.starts_with(|sign: char| sign.is_alphabetic() || sign == '(')
                || (rest.is_empty() && is_glued)
        };
        let prefix =
            || chunk.split_once(':').and_then(|(name, rest)| Some((index_named(name, names)?, rest)));
        let (token, rest) = if let Some(rest) = chunk.strip_prefix('(') {
            (Token::Open, rest)
        } else if let Some(rest) = chunk.strip_prefix('-').filter(|rest| starts_value(rest)) {
            (Token::Minus, rest)
        } else if let Some((index, rest)) = prefix() {
            let is_spaced = rest.is_empty() && !is_glued;
            // In "The English language: a history" the colon is the title's.
            let starts_term = !matches!(tokens.last(), Some(Token::Word(_)))
                || tokens.iter().any(|token| matches!(token, Token::Prefix(..)))
                || ["author:", "title:", "subject:"].contains(&chunk);
            if rest.is_empty() && !starts_term && (is_spaced || is_glued) {
                break;
            }
            (Token::Prefix(index, is_spaced), rest)
        } else {
            break;
        };
        tokens.push(token);
        chunk = rest;
    }
    let word = chunk.trim_end_matches(')');
    tokens.extend(match word {
        "" => None,
        "AND" => Some(Token::And),
        "OR" => Some(Token::Or),
        "NOT" => Some(Token::Not),
        _ => Some(Token::Word(word)),
    });
    tokens.extend(std::iter::repeat_n(Token::Close, chunk.len() - word.len()));
}

struct Parser<'a> {
    tokens: Peekable<IntoIter<Token<'a>>>,
}

impl Parser<'_> {
    /// As in FIND, words side by side belong together and operators bind from left to right. A minus holds for all.
    fn expression(&mut self, index: Option<Index>, depth: usize) -> Syntax {
        let mut excluded = Vec::new();
        let mut all = self.group(index, depth, &mut excluded);
        let mut nesting = depth;
        while let Some(mut operator) = self.tokens.next() {
            if operator == Token::Close && depth > 0 {
                break;
            }
            operator = self.tokens.next_if_eq(&Token::Not).unwrap_or(operator);
            let group = self.group(index, depth, &mut excluded);
            match (operator, &mut all[..]) {
                (Token::Or, [Syntax::Any(ways)]) => ways.push(Syntax::All(group)),
                (Token::Or, _) if nesting < MAX_NESTING => {
                    nesting += 1;
                    all = vec![Syntax::Any(vec![Syntax::All(all), Syntax::All(group)])];
                }
                (Token::Not, _) => all.push(Syntax::Not(Box::new(Syntax::All(group)))),
                _ => all.extend(group),
            }
        }
        all.extend(excluded);
        Syntax::All(all)
    }

    /// All up to the next operator or closing parenthesis.
    fn group(&mut self, outer: Option<Index>, depth: usize, excluded: &mut Vec<Syntax>) -> Vec<Syntax> {
        let (mut group, mut is_negated, mut prefix) = (Vec::new(), false, None);
        while let Some(token) =
            self.tokens.next_if(|token| !matches!(token, Token::Close | Token::And | Token::Or | Token::Not))
        {
            let index = prefix.map(|(index, _)| index).or(outer);
            let unit = match token {
                Token::Word(word) => {
                    let mut text = word.to_owned();
                    // A minus takes one word, and so does a prefix without a space after it.
                    while let Some(Token::Word(word)) = self.tokens.next_if(|next| {
                        matches!(next, Token::Word(_))
                            && !is_negated
                            && prefix.is_none_or(|(_, is_spaced)| is_spaced)
                    }) {
                        text.extend([" ", word]);
                    }
                    Syntax::Words { index, text, is_quoted: false }
                }
                Token::Quoted(text) => Syntax::Words { index, text: text.to_owned(), is_quoted: true },
                Token::Open if depth < MAX_NESTING => self.expression(index, depth + 1),
                Token::Prefix(index, is_spaced) => {
                    prefix = Some((index, is_spaced));
                    continue;
                }
                _ => {
                    is_negated |= token == Token::Minus;
                    continue;
                }
            };
            prefix = None;
            if std::mem::take(&mut is_negated) {
                excluded.push(Syntax::Not(Box::new(unit)))
            } else {
                group.push(unit)
            }
        }
        group
    }
}
