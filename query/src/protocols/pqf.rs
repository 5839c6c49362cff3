//! The prefix notation in which YAZ's clients send a type-1 query over SRU.

use carrel_z3950::Condition;
use carrel_z3950::rpn::{BIB1, Operator, Rpn, Term, Value};

use super::{Problem, Refusal};
use crate::find::MAX_QUERY_CHARACTERS;

const MAX_NESTING: usize = 200;

/// A word, and whether it was quoted.
type Token = (String, bool);

/// Reads a query such as `@and @attr 1=4 tides sea`.
pub fn parse_pqf(text: &str) -> Result<Rpn, Refusal> {
    if text.chars().count() > MAX_QUERY_CHARACTERS {
        return Err(Problem::TOO_LONG.with(MAX_QUERY_CHARACTERS));
    }
    let mut tokens = tokens(text)?.into_iter();
    let query = operand(&mut tokens, Vec::new(), 0)?;
    tokens.next().map_or(Ok(query), |(extra, _)| Err(Problem::SYNTAX.with(extra)))
}

fn tokens(text: &str) -> Result<Vec<Token>, Refusal> {
    let (mut tokens, mut rest) = (Vec::new(), text.chars().peekable());
    while let Some(first) = rest.peek().copied() {
        if rest.next_if(|sign| sign.is_whitespace()).is_some() {
            continue;
        }
        let closing =
            rest.next_if(|sign| "\"{".contains(*sign)).map(|_| if first == '{' { '}' } else { '"' });
        let mut word = String::new();
        loop {
            match rest.next() {
                Some('\\') => word.extend(rest.next()),
                None if closing.is_some() => return Err(Problem::QUOTES.with(word)),
                Some(sign) if closing.map_or(!sign.is_whitespace(), |closing| sign != closing) => {
                    word.push(sign)
                }
                _ => break,
            }
        }
        tokens.push((word, closing.is_some()));
    }
    Ok(tokens)
}

/// Attributes before an operator hold for both of its operands.
fn operand(
    tokens: &mut dyn Iterator<Item = Token>,
    mut attributes: Vec<(i64, Value)>,
    depth: usize,
) -> Result<Rpn, Refusal> {
    if depth > MAX_NESTING {
        return Err(Problem::TOO_MANY_OPERATORS.with(MAX_NESTING));
    }
    let operator = loop {
        let mut next = || tokens.next().ok_or_else(|| Problem::SYNTAX.with("the query ends too early"));
        let (word, is_quoted) = next()?;
        match word.as_str() {
            _ if is_quoted || !word.starts_with('@') => {
                return Ok(Rpn::Term(Term { attributes, bytes: word.into_bytes() }));
            }
            "@and" => break Operator::And,
            "@or" => break Operator::Or,
            "@not" => break Operator::AndNot,
            "@prox" => return Err(Problem::PROXIMITY.with("")),
            "@set" => return Ok(Rpn::Set(next()?.0)),
            "@term" => drop(next()?),
            "@attrset" => check_set(&next()?.0)?,
            "@attr" => {
                let mut pair = next()?.0;
                if !pair.contains('=') {
                    check_set(&pair)?;
                    pair = next()?.0;
                }
                let parts = pair.split_once('=').and_then(|(kind, value)| Some((kind.parse().ok()?, value)));
                let (kind, value) = parts.ok_or_else(|| Problem::SYNTAX.with(&pair))?;
                attributes.retain(|(own, _)| *own != kind);
                attributes.push((
                    kind,
                    value.parse().map_or_else(|_| Value::Name(value.to_owned()), Value::Number),
                ));
            }
            _ => return Err(Problem::SYNTAX.with(word)),
        }
    };
    let first = operand(tokens, attributes.clone(), depth + 1)?;
    Ok(Rpn::Both(operator, Box::new([first, operand(tokens, attributes, depth + 1)?])))
}

fn check_set(name: &str) -> Result<(), Refusal> {
    let is_bib1 = name == BIB1 || name.replace('-', "").eq_ignore_ascii_case("bib1");
    if is_bib1 { Ok(()) } else { Err(Condition::ATTRIBUTE_SET.with(name).into()) }
}
