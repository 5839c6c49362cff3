//! What a CQL query means here.

mod syntax;

use carrel_config::Profile;
use carrel_config::profile::CQL_SETS;
use carrel_record::text::fold::ANY_LETTER;

use super::access::Access;
use super::clause::{Clause, Gatherer, Relation, Wording};
use super::{Problem, ProtocolQuery, Refusal, ScanStart, SortField, SortKey};
use crate::criteria::Index;
use crate::tree::{Edges, Node, Operator};
use syntax::{Group, Modified, Part};

/// For the explain record.
pub struct IndexDescription {
    /// Each with its context set, as in `dc.title`.
    pub names: &'static [String],
    /// Whether SRU's scan takes it.
    pub can_scan: bool,
    /// Whether `sortBy` takes it.
    pub can_sort: bool,
}

/// The indexes that SRU's explain lists.
pub fn indexes(profile: &'static Profile) -> impl Iterator<Item = IndexDescription> {
    profile.indexes.iter().filter_map(|index| {
        let access = Access::of(index)?;
        Some(IndexDescription {
            names: &index.cql,
            can_scan: access.scanned_fields().is_some(),
            can_sort: SortField::of(access).is_some(),
        })
    })
}

/// Parses CQL, with its `sortBy`.
pub fn query(profile: &'static Profile, text: &str) -> Result<ProtocolQuery, Refusal> {
    let ((group, keys), mut gatherer) = (syntax::parse(text)?, Gatherer::default());
    let node = Scope(Vec::new(), profile).group(&group, &mut gatherer)?;
    let scope = Scope(Vec::new(), profile).with(&group);
    Ok(ProtocolQuery {
        order: keys.iter().map(|key| scope.sort_key(key)).collect::<Result<_, _>>()?,
        ..gatherer.finish(node)
    })
}

/// `==`, `exact` and `adj` ask for headings; any other relation, for words.
pub fn scan_start(profile: &'static Profile, text: &str) -> Result<ScanStart, Refusal> {
    let (group, keys) = syntax::parse(text)?;
    let ([(_, Part::Search { index, term })], []) = (&group.clauses[..], &keys[..]) else {
        return Err(Problem::SYNTAX.with("a scan takes one index, relation and term"));
    };
    let clause = Scope(Vec::new(), profile).with(&group).clause(index.as_ref(), term)?;
    if clause.relation != Relation::Equal {
        return Err(Problem::RELATION.with("a scan takes no range"));
    }
    let is_adjacent =
        index.as_ref().is_some_and(|(_, relation)| relation.name.to_lowercase().ends_with("adj"));
    Ok(ScanStart {
        access: clause.access,
        text: clause.text,
        is_of_headings: is_adjacent || clause.edges.starts,
    })
}

/// The `sortKeys` parameter: for each key its path, schema, direction, case and missing value.
pub fn sort_keys(profile: &'static Profile, text: &str) -> Result<Vec<SortKey>, Refusal> {
    let key = |text: &str| {
        let mut parts = text.split(',');
        let [path, _, ascending, case, missing] =
            [(); 5].map(|()| parts.next().unwrap_or_default().trim_matches('"'));
        let modifiers = [
            if matches!(ascending, "0" | "false") { "descending" } else { "ascending" },
            if matches!(case, "1" | "true") { "respectCase" } else { "ignoreCase" },
            match missing {
                "" => "ignoreCase",
                "highValue" => "missingHigh",
                "lowValue" => "missingLow",
                _ => "missingValue",
            },
        ];
        let name = path.rsplit('/').next().unwrap_or_default().replace(':', ".");
        Scope(Vec::new(), profile)
            .sort_key(&Modified { name, modifiers: modifiers.map(str::to_owned).to_vec() })
    };
    text.split_whitespace().map(key).collect()
}

/// The prefixes that have been assigned, the latest last, and the indexes that there are.
#[derive(Clone)]
struct Scope<'a>(Vec<&'a (String, String)>, &'static Profile);

impl<'a> Scope<'a> {
    fn with(&self, group: &'a Group) -> Scope<'a> {
        Scope(self.0.iter().copied().chain(&group.prefixes).collect(), self.1)
    }

    fn group(&self, group: &'a Group, gatherer: &mut Gatherer) -> Result<Node, Refusal> {
        let (scope, mut links) = (self.with(group), Vec::new());
        for (operator, part) in &group.clauses {
            let operator = match (operator.name.as_str(), operator.modifiers.first()) {
                ("prox", _) => return Err(Problem::PROXIMITY.with("")),
                (_, Some(modifier)) => return Err(Problem::BOOLEAN_MODIFIER.with(modifier)),
                ("or", _) => Operator::Or,
                ("not", _) => Operator::Not,
                _ => Operator::And,
            };
            let node = match part {
                Part::Group(inner) => scope.group(inner, gatherer)?,
                Part::Search { index, term } => gatherer.node(&scope.clause(index.as_ref(), term)?)?,
            };
            links.push((operator, node));
        }
        Ok(Node::chain(links))
    }

    /// The usual name of the set that a prefix stands for. `None` where no default has been assigned.
    fn set(&self, prefix: &str) -> Result<Option<&'static str>, Refusal> {
        let prefix = prefix.to_lowercase();
        let (found, given) = match self.0.iter().rfind(|(name, _)| *name == prefix) {
            Some((_, identifier)) => (
                CQL_SETS.iter().find(|set| set.signs.iter().any(|part| identifier.contains(part))),
                identifier,
            ),
            None if prefix.is_empty() => return Ok(None),
            None => (CQL_SETS.iter().find(|set| set.name == prefix.replace("srw", "cql")), &prefix),
        };
        found.map(|set| Some(set.name)).ok_or_else(|| Problem::CONTEXT_SET.with(given))
    }

    fn access(&self, index: &str) -> Result<Access, Refusal> {
        let (prefix, name) = index.split_once('.').unwrap_or(("", index));
        if name.eq_ignore_ascii_case("resultSetId") {
            return Err(Problem::RESULT_SETS.with(""));
        }
        Access::named(self.1, self.set(prefix)?, name).ok_or_else(|| Problem::INDEX.with(index))
    }

    /// In small letters and without its prefix, if it has none or that of `set`.
    fn bare(&self, name: &str, set: &str) -> String {
        match name.split_once('.') {
            Some((prefix, bare)) if self.set(prefix) == Ok(Some(set)) => bare.to_lowercase(),
            _ => name.to_lowercase(),
        }
    }

    fn clause(&self, index: Option<&(String, Modified)>, term: &str) -> Result<Clause, Refusal> {
        let usual = Modified { name: "=".to_owned(), modifiers: Vec::new() };
        let relation = index.map_or(&usual, |(_, relation)| relation);
        let access = index.map_or(Ok(Access::Find(Index::Any)), |(index, _)| self.access(index))?;
        let (mut clause, mut is_masked) = (Clause::plain(access, ""), true);
        match self.bare(&relation.name, "cql").as_str() {
            _ if access == Access::AllRecords => {}
            // Several words are written in quotes, and so are a phrase, as in FIND. But a client's keyword box means words.
            "=" if term.trim().contains(char::is_whitespace) && access != Access::Find(Index::Any) => {
                clause.wording = Wording::Phrase
            }
            "=" | "scr" | "all" => {}
            "any" => clause.wording = Wording::Any,
            "adj" => clause.wording = Wording::Phrase,
            "==" | "exact" => clause.edges = Edges::BOTH,
            "<" => clause.relation = Relation::Less,
            "<=" => clause.relation = Relation::AtMost,
            ">=" => clause.relation = Relation::AtLeast,
            ">" => clause.relation = Relation::Greater,
            "<>" => clause.relation = Relation::Unequal,
            "within" => clause.relation = Relation::Within,
            _ => return Err(Problem::RELATION.with(&relation.name)),
        }
        for modifier in &relation.modifiers {
            match self.bare(modifier, "cql").as_str() {
                "ignorecase" | "ignoreaccents" | "word" | "masked" | "number" | "isodate" => {}
                "unmasked" => is_masked = false,
                "relevant" => clause.is_ranked = true,
                "string" if matches!(relation.name.as_str(), "=" | "==") => clause.edges = Edges::BOTH,
                _ => return Err(Problem::RELATION_MODIFIER.with(modifier)),
            }
        }
        read_term(term.trim(), is_masked, &mut clause)?;
        if clause.edges != Edges::default()
            && matches!(self.bare(&relation.name, "cql").as_str(), "any" | "all")
        {
            return Err(Problem::ANCHOR_PLACE.with("use = or adj with ^"));
        }
        Ok(clause)
    }

    fn sort_key(&self, key: &Modified) -> Result<SortKey, Refusal> {
        let field = self
            .access(&key.name)
            .ok()
            .and_then(SortField::of)
            .ok_or_else(|| Problem::SORT_INDEX.with(&key.name))?;
        let (mut is_descending, mut is_missing_low) = (false, None);
        for modifier in &key.modifiers {
            match self.bare(modifier, "sort").as_str() {
                "ascending" => is_descending = false,
                "descending" => is_descending = true,
                "missinglow" => is_missing_low = Some(true),
                "missinghigh" => is_missing_low = Some(false),
                "ignorecase" | "ignoreaccents" => {}
                "respectcase" => return Err(Problem::SORT_CASE.with(modifier)),
                "missingomit" | "missingfail" | "missingvalue" => {
                    return Err(Problem::SORT_MISSING_VALUE.with(modifier));
                }
                _ => return Err(Problem::SORT_MODIFIER.with(modifier)),
            }
        }
        Ok(SortKey {
            field,
            is_descending,
            has_missing_first: is_missing_low.is_some_and(|is_low| is_low != is_descending),
        })
    }
}

/// Puts the term's text, masks and anchors in the clause.
fn read_term(term: &str, is_masked: bool, clause: &mut Clause) -> Result<(), Refusal> {
    let mut characters = term.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' if is_masked => match characters.next() {
                Some('*' | '?' | '^' | '\\') => clause.text.push(' '),
                Some('"') => clause.text.push('"'),
                other => return Err(Problem::ESCAPE.with(other.unwrap_or('\\'))),
            },
            '*' if !is_masked => clause.text.push(' '),
            ANY_LETTER => clause.text.push(' '),
            '?' if is_masked => clause.text.push(ANY_LETTER),
            '^' if is_masked && clause.text.is_empty() => clause.edges.starts = true,
            '^' if is_masked && characters.as_str().is_empty() => clause.edges.ends = true,
            '^' if is_masked => return Err(Problem::ANCHOR_PLACE.with(term)),
            _ => clause.text.push(character),
        }
    }
    clause.text = clause.text.trim().to_owned();
    // At the end of a whole field, a star stands for further words too.
    clause.edges.starts &= !clause.text.starts_with('*');
    clause.edges.ends &= !clause.text.ends_with('*');
    if clause.edges != Edges::default() || term.contains('^') {
        clause.wording = Wording::Phrase;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::find::parse_query;

    #[test]
    fn a_query_is_the_tree_of_the_same_find() {
        for (cql, find) in [
            ("tides", "ANY tides"),
            ("\"tides wren\"", "ANY tides wren"),
            ("srw.serverChoice = \"tides wren\"", "ANY tides wren"),
            ("cql.serverChoice adj \"high tides\"", "ANY \"high tides\""),
            ("dc.title=\"origin of species\"", "T \"origin of species\""),
            ("title ALL \"origin of species\"", "T origin of species"),
            (
                "title=a or author=b AND (bath.isbn=0306406152 not date=1990)",
                "T a OR AUTHOR b AND (ISBN 0306406152 NOT DATE 1990)",
            ),
            (
                "> x = \"info:srw/cql-context-set/1/dc-v1.1\" x.title cql.adj/cql.ignoreCase geology",
                "T geology",
            ),
            ("dc.date within \"1900 1950\"", "DATE 1900-1950"),
            ("dc.date>=1950-03-01", "DATE 1950-"),
            ("title = and", "T \"and\""),
        ] {
            assert_eq!(query(Profile::built_in(), cql).unwrap().node, parse_query(find).unwrap().0, "{cql}");
        }
    }

    #[test]
    fn what_is_wrong_or_unsupported_has_its_number() {
        let nested = format!("{}a{}", "(".repeat(40), ")".repeat(40));
        let long = ["a"; 300].join(" or ");
        #[rustfmt::skip]
        let cases = [
            ("", 10), ("two words", 10), ("a and", 10), ("(a", 13), ("a)", 13), (&nested, 13), ("\"a", 14),
            ("x.title=a", 15), ("> dc = \"other\" dc.title=a", 15), ("dc.rights=a", 16), ("title encloses a", 19),
            ("title =/fuzzy a", 20), ("title > a", 22), ("publisher == a", 22), ("title=\"\\a\"", 26), ("title=\"\"", 27),
            ("isbn=03?", 28), ("title=*a", 29), ("title=\"a ^b\"", 32), ("date=soon", 36), (&long, 38), ("a prox b", 39),
            ("a and/rel.combine=sum b", 46), ("cql.resultSetId=1", 50), ("a sortby isbn", 88), ("a sortby title/missingOmit", 92),
        ];
        for (cql, number) in cases {
            assert_eq!(query(Profile::built_in(), cql).unwrap_err().problem.sru, number, "{cql}");
        }
    }
}
