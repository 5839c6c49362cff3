//! The type-1 query of Z39.50, with the Bib-1 attributes.

use carrel_config::Profile;
use carrel_record::text::fold::ANY_LETTER;
use carrel_z3950::rpn::{self, Rpn, Term, Value};
use carrel_z3950::{Condition, Diagnostic, SortBy};

use super::access::Access;
use super::clause::{Clause, Gatherer, Relation, Wording};
use super::{Problem, ProtocolQuery, Refusal, ResultSet, ScanStart, SortField, SortKey};
use crate::criteria::Index;
use crate::tree::{Edges, Node, Operator};

/// What a query needs of its connection.
pub trait Context {
    /// Says which index each use attribute means.
    fn profile(&self) -> &'static Profile;

    /// Decodes a term by the session's character set.
    fn text_of(&self, bytes: &[u8]) -> String {
        String::from_utf8_lossy(bytes).into_owned()
    }

    /// The session's result set of this name.
    fn set(&self, name: &str) -> Result<&ResultSet, Diagnostic> {
        Err(Condition::NO_SUCH_SET.with(name))
    }
}

/// UTF-8, and no result sets.
impl Context for &'static Profile {
    fn profile(&self) -> &'static Profile {
        self
    }
}

/// Reads the attributes of each term by Bib-1.
pub fn query(rpn: &Rpn, context: &dyn Context) -> Result<ProtocolQuery, Refusal> {
    let mut gatherer = Gatherer::default();
    node(rpn, context, &mut gatherer).map(|node| gatherer.finish(node))
}

/// A phrase or a whole field asks for headings; anything else, for words.
pub fn scan_start(term: &Term, context: &dyn Context) -> Result<ScanStart, Refusal> {
    let clause = clause(term, context)?;
    let is_of_headings = clause.wording == Wording::Phrase || clause.edges != Edges::default();
    Ok(ScanStart { access: clause.access, text: context.text_of(&term.bytes), is_of_headings })
}

/// Reads one key of a Sort request.
pub fn sort_key(profile: &'static Profile, key: &carrel_z3950::SortKey) -> Result<SortKey, Refusal> {
    let named = match &key.by {
        SortBy::Field(name) => Value::Name(name.clone()),
        SortBy::Attributes(attributes) => attribute(attributes, 1).cloned().unwrap_or(Value::Number(0)),
    };
    let field =
        access(profile, &named).and_then(SortField::of).ok_or_else(|| Problem::SORT_INDEX.with(&named))?;
    Ok(SortKey { field, is_descending: key.is_descending, has_missing_first: false })
}

fn node(query: &Rpn, context: &dyn Context, gatherer: &mut Gatherer) -> Result<Node, Refusal> {
    // Queries lean to the left, and so make one chain.
    let (mut first, mut rest) = (query, Vec::new());
    while let Rpn::Both(operator, operands) = first {
        first = &operands[0];
        rest.push((*operator, &operands[1]));
    }
    let mut links = vec![match first {
        Rpn::Term(term) => (Operator::And, gatherer.node(&clause(term, context)?)?),
        Rpn::Set(name) => (Operator::And, gatherer.set(context.set(name)?)?),
        Rpn::Unsupported(diagnostic) => return Err(diagnostic.clone().into()),
        Rpn::Both(..) => return Err(Problem::SYNTAX.with("")),
    }];
    for (operator, operand) in rest.into_iter().rev() {
        let operator = match operator {
            rpn::Operator::And => Operator::And,
            rpn::Operator::Or => Operator::Or,
            rpn::Operator::AndNot => Operator::Not,
        };
        links.push((operator, node(operand, context, gatherer)?));
    }
    Ok(Node::chain(links))
}

/// Of one type given twice, the later counts.
fn attribute(attributes: &[(i64, Value)], kind: i64) -> Option<&Value> {
    attributes.iter().rfind(|(own, _)| *own == kind).map(|(_, value)| value)
}

fn access(profile: &'static Profile, value: &Value) -> Option<Access> {
    match value {
        Value::Number(number) => Access::of_use(profile, *number),
        Value::Name(name) => match name.split_once('.') {
            Some((set, name)) => Access::named(profile, Some(&set.to_lowercase()), name),
            None => Access::named(profile, None, name),
        },
    }
}

fn clause(term: &Term, context: &dyn Context) -> Result<Clause, Refusal> {
    if let Some((kind, _)) = term.attributes.iter().find(|(kind, _)| !(1..=6).contains(kind)) {
        return Err(Condition::ATTRIBUTE_TYPE.with(kind).into());
    }
    let access = match attribute(&term.attributes, 1) {
        Some(value) => access(context.profile(), value).ok_or_else(|| Problem::INDEX.with(value))?,
        None => Access::Find(Index::Any),
    };
    let number = |kind: i64, condition: Condition| match attribute(&term.attributes, kind) {
        Some(Value::Name(name)) => Err(Refusal::from(condition.with(name))),
        Some(Value::Number(number)) => Ok(Some(*number)),
        None => Ok(None),
    };
    let unsupported = |condition: Condition, value: i64| Err(condition.with(value).into());
    let given = number(2, Condition::RELATION)?.unwrap_or(3);
    let relation = match given {
        1 => Relation::Less,
        2 => Relation::AtMost,
        3 | 102 => Relation::Equal,
        4 => Relation::AtLeast,
        5 => Relation::Greater,
        6 => Relation::Unequal,
        103 if access == Access::AllRecords => Relation::Equal,
        other => return Err(Problem::RELATION.with(other)),
    };
    let structure = number(4, Condition::STRUCTURE)?;
    let wording = match structure {
        Some(1 | 3 | 108) => Wording::Phrase,
        None | Some(2 | 6 | 101 | 102 | 107 | 109) => Wording::All,
        Some(4 | 5 | 100) if access == Access::Find(Index::Date) => Wording::All,
        Some(105 | 106) => Wording::Any,
        Some(other) => return unsupported(Condition::STRUCTURE, other),
    };
    // A number fills its subfield, so it starts one too.
    let is_number = !access.has_words();
    let is_first = match number(3, Condition::POSITION)? {
        None | Some(3) => false,
        Some(1) => true,
        Some(2) if is_number => true,
        Some(other) => return unsupported(Condition::POSITION, other),
    };
    let is_whole = match number(6, Condition::COMPLETENESS)? {
        None | Some(1) => false,
        Some(3) => true,
        Some(2) if is_number => true,
        Some(other) => return unsupported(Condition::COMPLETENESS, other),
    };
    let truncation = number(5, Condition::TRUNCATION)?;
    let is_list = structure == Some(6) || wording == Wording::Any;
    let text = masked(&context.text_of(&term.bytes).replace(ANY_LETTER, " "), truncation, is_list)?;
    let edges = Edges {
        starts: (is_first || is_whole) && !matches!(truncation, Some(2 | 3)),
        ends: is_whole && !matches!(truncation, Some(1 | 3)),
    };
    Ok(Clause { access, relation, wording, edges, text, is_ranked: given == 102 })
}

/// Of a list every word is truncated; of any other term, only its ends.
fn masked(text: &str, truncation: Option<i64>, is_list: bool) -> Result<String, Refusal> {
    // Without the attribute, a star means what it does in FIND.
    let Some(truncation) = truncation else { return Ok(text.trim().to_owned()) };
    let literal = text.replace('*', " ");
    let around = |left: &str, right: &str| {
        let parts = if is_list { literal.split_whitespace().collect() } else { vec![literal.as_str()] };
        let bare = parts.into_iter().map(|part| {
            part.trim_matches(|sign: char| sign.is_whitespace() || ",.;:/\"?!()[]-".contains(sign))
        });
        bare.filter(|part| !part.is_empty())
            .map(|part| format!("{left}{part}{right}"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let has_counted_mask =
        text.split('?').skip(1).any(|rest| rest.starts_with(|next: char| next.is_ascii_digit()));
    let masked = match truncation {
        1 => around("", "*"),
        2 => around("*", ""),
        3 => around("*", "*"),
        // Bib-1 has no 0, but Evergreen sends it for none.
        0 | 100 => literal,
        101 => literal.replace('#', "*"),
        104 if !has_counted_mask => literal.replace('?', "*").replace('#', &ANY_LETTER.to_string()),
        other => return Err(Problem::MASK.with(other)),
    };
    Ok(masked.trim().to_owned())
}
