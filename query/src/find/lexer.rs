//! Splits a query into words, quoted text and parentheses.

use std::ops::Range;

use crate::Mistake;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Quoted,
    Open,
    Close,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// Of quoted text, without the quotation marks.
    pub range: Range<usize>,
}

/// Whether the character at `at` opens or closes quoted text. Inside a Hebrew word it marks an
/// abbreviation, and after a digit, outside quoted text, it means inches.
pub(super) fn is_quote(line: &str, at: usize, is_inside: bool) -> bool {
    let mut rest = line[at..].chars();
    let is_hebrew = |character: Option<char>| character.is_some_and(|letter| ('א'..='ת').contains(&letter));
    rest.next().is_some_and(|character| "\"“”„‟«»＂".contains(character)) && {
        let before = line[..at].chars().next_back();
        let means_inches = !is_inside
            && before.is_some_and(|character| character.is_ascii_digit())
            && !line[at..].chars().skip(1).any(|later| later == '"');
        !(means_inches || is_hebrew(before) && is_hebrew(rest.next()))
    }
}

pub(super) fn tokens(line: &str, range: Range<usize>) -> Result<Vec<Token>, Mistake> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut characters =
        line[range.clone()].char_indices().map(|(place, character)| (range.start + place, character));
    while let Some((at, character)) = characters.next() {
        let end = at + character.len_utf8();
        match (character, tokens.last_mut()) {
            ('(', _) => tokens.push(Token { kind: Kind::Open, range: at..end }),
            (')', _) => tokens.push(Token { kind: Kind::Close, range: at..end }),
            _ if character.is_whitespace() => {}
            _ if is_quote(line, at, false) => {
                let unclosed = || {
                    Mistake::new(
                        at,
                        "this quotation mark is not closed",
                        "Put a second one after the phrase.",
                    )
                };
                let (closing, _) =
                    characters.find(|&(place, _)| is_quote(line, place, true)).ok_or_else(unclosed)?;
                tokens.push(Token { kind: Kind::Quoted, range: end..closing });
            }
            (_, Some(Token { kind: Kind::Word, range })) if range.end == at => range.end = end,
            _ => tokens.push(Token { kind: Kind::Word, range: at..end }),
        }
    }
    Ok(tokens)
}
