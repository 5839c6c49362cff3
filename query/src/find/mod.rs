//! The FIND language.

pub(crate) mod command;
mod lexer;
mod parser;

use std::ops::Range;

use crate::criteria::{Index, IndexNames};
use crate::tree::{MASKS, Node, Operator};
use crate::{Mistake, Query};

/// What HELP prints.
pub const HELP: &str = include_str!("help.txt");
/// Longer queries are refused.
pub const MAX_QUERY_CHARACTERS: usize = 10_000;
pub(crate) const MAX_NESTING: usize = 32;
/// Each truncated word may cost a pass over a whole dictionary.
pub(crate) const MAX_STARS: usize = 64;

/// Terms with the operators before them, and the index that carries over from the last.
#[derive(Clone)]
pub(crate) struct Terms {
    pub links: Vec<(Operator, Node)>,
    pub(crate) last_index: Option<Index>,
    /// The index that the first term took over from an earlier line.
    pub carried_index: Option<Index>,
}

/// What terms are read in the light of.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    /// Then the first term may have an operator before it.
    pub(crate) is_refinement: bool,
    pub index: Option<Index>,
    pub names: IndexNames,
}

/// Parses a query that stands alone, with the built-in public indexes. The word FIND is optional.
#[cfg(test)]
pub(crate) fn parse_query(text: &str) -> Result<Query, Mistake> {
    parse_for(text, IndexNames::default())
}

pub(crate) fn parse_for(text: &str, names: IndexNames) -> Result<Query, Mistake> {
    check_length(text)?;
    let start = command::after_find(text).unwrap_or(0);
    Ok(Query(Node::chain(
        parse_terms(text, start..text.len(), Reading { names, ..Reading::default() })?.links,
    )))
}

pub(crate) fn parse_terms(line: &str, range: Range<usize>, reading: Reading) -> Result<Terms, Mistake> {
    check_stars(line, range.clone())?;
    parser::parse(line, &lexer::tokens(line, range.clone())?, range.end, reading)
}

pub(crate) fn check_stars(line: &str, range: Range<usize>) -> Result<(), Mistake> {
    if let Some((place, _)) = line[range.clone()].match_indices(MASKS).nth(MAX_STARS) {
        return Err(Mistake::new(
            range.start + place,
            format!("a query may have {MAX_STARS} stars at most"),
            "Split it into several queries.",
        ));
    }
    Ok(())
}

pub(crate) fn check_length(line: &str) -> Result<(), Mistake> {
    match line.char_indices().nth(MAX_QUERY_CHARACTERS) {
        None => Ok(()),
        Some((at, _)) => Err(Mistake::new(
            at,
            "a query may be 10,000 characters long at most",
            "Split it into several queries.",
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::criteria::Audience;

    fn assert_same(one: &str, other: &str) {
        assert_eq!(parse_query(one).unwrap(), parse_query(other).unwrap(), "{one}");
    }

    #[test]
    fn an_index_name_counts_only_at_the_start_of_a_term_and_before_a_value() {
        assert_same("find personal name smith and jones", "PN smith AND PN jones");
        assert_same("T glory AND title", "T glory AND T \"title\"");
        assert_same("T subject catalogs", "T \"subject\" \"catalogs\"");
        assert_same("T glory AND subject catalogs", "T glory AND SU catalogs");
        assert_same("T glory AND \"subject\" catalogs", "T glory AND T subject catalogs");
        assert_same("T (glory OR honor) AND NOT war", "(T glory OR T honor) NOT T war");
    }

    #[test]
    fn parentheses_without_an_operator_belong_to_the_value() {
        assert_same("CN Geological Survey (U.S.) library", "CN geological survey us library");
        assert_same("OCLC (OCoLC)ocm0004521", "OCLC 4521");
        assert_same("ISBN 080442957X (pbk.)", "ISBN 9780804429573");
        assert_same("T war (peace OR love)", "T war AND (peace OR love)");
    }

    #[test]
    fn stop_words_are_optional_unless_quoted_or_alone() {
        assert_same("T the taming of a shrew", "T taming shrew");
        assert_same("T to the", "T \"to\" \"the\"");
        assert_ne!(parse_query("T \"the\" shrew"), parse_query("T shrew"));
    }

    #[test]
    fn the_names_of_the_staffs_indexes_are_words_to_patrons_and_where_no_value_of_theirs_follows() {
        assert_same("T trust AND fund raising", "T trust AND T fund raising");
        assert!(parse_query("VENDOR val").unwrap_err().message.contains("not an index"));
        for words in ["T law AND order theory", "T film AND stage fright"] {
            assert_eq!(
                parse_for(words, IndexNames { audience: Audience::Staff, ..IndexNames::default() }),
                parse_query(words)
            );
        }
        assert_ne!(
            parse_for(
                "T law AND order 12",
                IndexNames { audience: Audience::Staff, ..IndexNames::default() }
            ),
            parse_query("T law AND order 12")
        );
        assert!(
            parse_for(
                "VENDOR val AND STAGE odered",
                IndexNames { audience: Audience::Staff, ..IndexNames::default() }
            )
            .unwrap_err()
            .message
            .contains("not a stage")
        );
    }

    #[test]
    fn a_mistake_is_placed() {
        for (marked, message) in [
            ("FIND ^", "needs an index"),
            ("FIND ^hamlet", "not an index"),
            ("FIND ^TITEL hamlet", "not an index"),
            ("FIND T^", "needs a value"),
            ("T have AND^", "must follow AND"),
            ("T a OR ^NOT b", "must follow OR"),
            ("T ^(a OR b", "not closed"),
            ("T a^) OR b", "no opening"),
            ("T (^)", "must follow ("),
            ("T ^\"art of", "not closed"),
            ("T bio ^*gy", "three letters"),
            ("T ^?!", "no word"),
            ("(T a) ^b", "AND, OR or NOT"),
            ("DATE ^1999-1900", "ends before"),
            ("TYPE ^scroll", "not a type"),
        ] {
            let mistake = parse_query(&marked.replace('^', "")).unwrap_err();
            assert!(mistake.message.contains(message), "{marked}: {mistake}");
            assert_eq!(Some(mistake.at), marked.find('^'), "{marked}");
        }
        assert!(parse_query("FIND TITEL hamlet").unwrap_err().hint.contains("TITLE"));
    }

    #[test]
    fn a_query_past_a_limit_is_refused() {
        let nested = |depth| format!("{}T a{}", "(".repeat(depth), ")".repeat(depth));
        assert!(parse_query(&nested(MAX_NESTING)).is_ok());
        for query_text in [
            nested(MAX_NESTING + 1),
            nested(4_000),
            format!("T {}", "ab ".repeat(3_400)),
            format!("T {}", "a* ".repeat(65)),
        ] {
            assert!(parse_query(&query_text).unwrap_err().message.contains("at most"));
        }
    }
}
