//! Makes terms and operators of a query's tokens.

use super::lexer::{Kind, Token};
use super::{MAX_NESTING, Reading, Terms};
use crate::Mistake;
use crate::criteria::Audience;
use crate::criteria::{Index, IndexNames, Piece, criterion, criterion_for};
use crate::tree::{Node, Operator};

pub(super) fn parse(
    line: &str,
    tokens: &[Token],
    end: usize,
    Reading { is_refinement, index, names }: Reading,
) -> Result<Terms, Mistake> {
    let mut parser = Parser { line, tokens, next: 0, end, index, names };
    let first = if is_refinement { parser.operator() } else { None };
    let carried_index = index.filter(|_| parser.index_name().is_none() && parser.word(parser.next).is_some());
    let links = parser.chain(first.unwrap_or(Operator::And), 0)?;
    if parser.next < tokens.len() {
        return Err(Mistake::new(
            parser.place(),
            "this parenthesis has no opening one",
            "Remove it, or put the text in quotes.",
        ));
    }
    Ok(Terms { links, last_index: parser.index, carried_index })
}

/// Whether the tokens start with an index name and a value.
pub(super) fn starts_with_index(line: &str, tokens: &[Token], names: IndexNames) -> bool {
    Parser { line, tokens, next: 0, end: line.len(), index: None, names }.index_name().is_some()
}

/// A pasted number often brings its label along: "ISBN: 080442957X".
fn is_label(word: &str, name: &str) -> bool {
    ["ISBN", "ISSN", "LCCN", "OCLC"].contains(&name)
        && word.strip_suffix(':').is_some_and(|word| word.eq_ignore_ascii_case(name))
}

struct Parser<'a> {
    line: &'a str,
    tokens: &'a [Token],
    next: usize,
    end: usize,
    /// The index last named, which carries over.
    index: Option<Index>,
    names: IndexNames,
}

impl<'a> Parser<'a> {
    fn kind(&self, token: usize) -> Option<Kind> {
        self.tokens.get(token).map(|token| token.kind)
    }

    fn word(&self, token: usize) -> Option<&'a str> {
        self.tokens
            .get(token)
            .filter(|token| token.kind == Kind::Word)
            .map(|token| &self.line[token.range.clone()])
    }

    fn place(&self) -> usize {
        self.tokens.get(self.next).map_or(self.end, |token| token.range.start)
    }

    fn operator_at(&self, token: usize) -> Option<Operator> {
        let word = self.word(token)?;
        let operators = [("AND", Operator::And), ("OR", Operator::Or), ("NOT", Operator::Not)];
        operators.into_iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|(_, operator)| operator)
    }

    fn starts_value(&self, token: usize) -> bool {
        self.kind(token).is_some_and(|kind| kind != Kind::Close) && self.operator_at(token).is_none()
    }

    fn operator(&mut self) -> Option<Operator> {
        let operator = self.operator_at(self.next)?;
        let is_and_not = operator == Operator::And && self.operator_at(self.next + 1) == Some(Operator::Not);
        self.next += 1 + usize::from(is_and_not);
        Some(if is_and_not { Operator::Not } else { operator })
    }

    /// The longest index name that stands here with a value after it, and its number of words.
    fn index_name(&self) -> Option<(Index, usize)> {
        let stands_here = |name: &str| {
            name.split(' ').zip(self.next..).all(|(part, token)| {
                self.word(token).is_some_and(|word| word.eq_ignore_ascii_case(part) || is_label(word, part))
            })
        };
        let found = self
            .names
            .all()
            .filter(|(name, _)| stands_here(name))
            .filter_map(|(name, index)| Some((Index::of(index)?, name.split(' ').count())));
        let has_value = |&(index, length): &(Index, usize)| {
            self.starts_value(self.next + length) && !self.is_plain_word(index)
        };
        found.filter(has_value).max_by_key(|&(_, length)| length)
    }

    /// In "T law AND order theory", ORDER is not meant.
    fn is_plain_word(&self, index: Index) -> bool {
        matches!(index, Index::Staff(_))
            && self.index.is_some_and(|carried| !matches!(carried, Index::Staff(_)))
            && {
                let value = Parser { next: self.next + 1, index: None, ..*self }.pieces();
                !value.is_empty() && criterion(index, &value).is_err()
            }
    }

    fn chain(&mut self, first: Operator, depth: usize) -> Result<Vec<(Operator, Node)>, Mistake> {
        let mut links = vec![(first, self.term(depth)?)];
        while let Some(operator) = self.operator() {
            links.push((operator, self.term(depth)?));
        }
        if self.starts_value(self.next) {
            return Err(Mistake::new(
                self.place(),
                "AND, OR or NOT is missing here",
                "Join the terms with one of them.",
            ));
        }
        Ok(links)
    }

    fn term(&mut self, depth: usize) -> Result<Node, Mistake> {
        if !self.starts_value(self.next) {
            return Err(self.missing_term());
        }
        if let Some((index, length)) = self.index_name() {
            self.index = Some(index);
            self.next += length;
        }
        let pieces = self.pieces();
        let mut nodes = Vec::new();
        if !pieces.is_empty() {
            nodes.push(criterion_for(
                self.index.ok_or_else(|| self.missing_index(pieces[0]))?,
                &pieces,
                self.names.audience == Audience::Staff,
            )?);
        }
        if self.kind(self.next) == Some(Kind::Open) {
            nodes.push(self.group(depth + 1)?);
        }
        Ok(Node::joined(Operator::And, nodes))
    }

    fn group(&mut self, depth: usize) -> Result<Node, Mistake> {
        let open = self.place();
        if depth > MAX_NESTING {
            return Err(Mistake::new(
                open,
                format!("parentheses may be nested {MAX_NESTING} deep at most"),
                "Refine the search in steps.",
            ));
        }
        self.next += 1;
        let links = self.chain(Operator::And, depth)?;
        if self.kind(self.next) != Some(Kind::Close) {
            return Err(Mistake::new(
                open,
                "this parenthesis is not closed",
                "Put ) at the end of the group.",
            ));
        }
        self.next += 1;
        Ok(Node::chain(links))
    }

    /// The value that starts here: stretches of words, and quoted texts.
    fn pieces(&mut self) -> Vec<Piece<'a>> {
        let mut pieces: Vec<Piece<'a>> = Vec::new();
        while self.starts_value(self.next) {
            let token = &self.tokens[self.next];
            let last = match token.kind {
                Kind::Open => self.end_of_qualifier(!pieces.is_empty()),
                _ => Some(self.next),
            };
            let Some(last) = last else { break };
            let (is_quoted, end) = (token.kind == Kind::Quoted, self.tokens[last].range.end);
            let continued = pieces.pop_if(|piece| !piece.is_quoted && !is_quoted);
            let at = continued.map_or(token.range.start, |piece| piece.at);
            pieces.push(Piece { text: &self.line[at..end], is_quoted, at });
            self.next = last + 1;
        }
        pieces
    }

    /// Parentheses around plain words are part of a value, as in "Survey (U.S.)" or "(OCoLC)4521",
    /// unless they are all that the term has.
    fn end_of_qualifier(&self, follows_text: bool) -> Option<usize> {
        let close = (self.next + 1..)
            .find(|&token| self.word(token).is_none() || self.operator_at(token).is_some())?;
        let precedes_text = || {
            let inside = Parser { next: self.next + 1, ..*self };
            self.word(close + 1).is_some() && self.starts_value(close + 1) && inside.index_name().is_none()
        };
        (self.kind(close) == Some(Kind::Close) && (follows_text || precedes_text())).then_some(close)
    }

    fn missing_term(&self) -> Mistake {
        let Some(before) =
            self.next.checked_sub(1).map(|token| self.line[self.tokens[token].range.clone()].to_uppercase())
        else {
            return Mistake::new(
                self.place(),
                "a query needs an index and a value",
                "For example: FIND T hamlet",
            );
        };
        let hint = "To search for the words and, or, not, put them in quotes: T \"to have and have not\".";
        Mistake::new(self.place(), format!("a term must follow {before}"), hint)
    }

    fn missing_index(&self, piece: Piece<'_>) -> Mistake {
        let word = piece.text.split_whitespace().next().unwrap_or_default();
        let names = || self.names.all().map(|(name, _)| name);
        if let Some(name) = names().find(|name| !piece.is_quoted && piece.text.eq_ignore_ascii_case(name)) {
            let hint = "Put the words to search for after it; and, or, not need quotes.";
            return Mistake::new(piece.at + piece.text.len(), format!("{name} needs a value"), hint);
        }
        let typed = word.to_uppercase();
        let hint = match names().find(|name| name.len() > 3 && strsim::osa_distance(name, &typed) <= 1) {
            Some(name) => format!("Did you mean {name}?"),
            None => "Start with an index such as T, PN, SU or ANY, as in FIND ANY hamlet.".to_owned(),
        };
        Mistake::new(piece.at, format!("\"{word}\" is not an index name"), hint)
    }
}
