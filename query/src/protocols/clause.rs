//! One term with all that is said about it. Both languages come through here to the query tree.

use carrel_config::Profile;
use carrel_config::profile::Normalization;
use carrel_indexer::IndexField;
use carrel_record::bibliographic::identifiers;
use carrel_record::bibliographic::work::TitleForm;
use carrel_record::text::fold::{self, ANY_LETTER};

use super::access::Access;
use super::{Problem, ProtocolQuery, Refusal, ResultSet};
use crate::browse::ARTICLES;
use crate::criteria::{Index, Piece, criterion, spellings};
use crate::find::{MAX_QUERY_CHARACTERS, MAX_STARS};
use crate::tree::{Edges, MASKS, Node, Operator, Pattern};

const MAX_CLAUSES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
    Unequal,
    /// The term has the two ends of a span.
    Within,
}

/// How a term's words are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wording {
    /// As FIND takes them.
    All,
    Any,
    Phrase,
}

#[derive(Clone, Debug)]
pub(super) struct Clause {
    pub access: Access,
    pub relation: Relation,
    pub wording: Wording,
    pub(crate) edges: Edges,
    /// With [`MASKS`].
    pub text: String,
    pub(crate) is_ranked: bool,
}

/// Takes the clauses of one query, and keeps it within bounds.
#[derive(Default)]
pub(super) struct Gatherer {
    clauses: usize,
    characters: usize,
    masks: usize,
    ranked_by: Vec<String>,
}

impl Gatherer {
    pub(super) fn node(&mut self, clause: &Clause) -> Result<Node, Refusal> {
        self.clauses += 1;
        self.characters += clause.text.chars().count();
        self.masks += clause.text.matches(MASKS).count();
        self.ranked_by.extend(clause.is_ranked.then(|| clause.text.clone()));
        match () {
            () if self.clauses > MAX_CLAUSES => Err(Problem::TOO_MANY_OPERATORS.with(MAX_CLAUSES)),
            () if self.characters > MAX_QUERY_CHARACTERS => Err(Problem::TOO_LONG.with(MAX_QUERY_CHARACTERS)),
            () if self.masks > MAX_STARS => Err(Problem::TOO_MANY_MASKS.with(MAX_STARS)),
            () => clause.node(),
        }
    }

    pub(super) fn set(&mut self, set: &ResultSet) -> Result<Node, Refusal> {
        // It counts as a clause, having about the cost of one.
        self.node(&Clause::plain(Access::AllRecords, "")).map(|_| set.node())
    }

    pub(super) fn finish(self, node: Node) -> ProtocolQuery {
        ProtocolQuery { node, ranked_by: self.ranked_by, order: Vec::new() }
    }
}

impl Clause {
    pub(super) fn plain(access: Access, text: &str) -> Clause {
        Clause {
            access,
            relation: Relation::Equal,
            wording: Wording::All,
            edges: Edges::default(),
            text: text.trim().to_owned(),
            is_ranked: false,
        }
    }

    pub(super) fn node(&self) -> Result<Node, Refusal> {
        let any_of = |nodes: Result<Vec<Node>, Refusal>| Ok(Node::joined(Operator::Or, nodes?));
        match self.access {
            Access::AllRecords => Ok(Node::All),
            _ if self.text.is_empty() => Err(Problem::EMPTY_TERM.with("")),
            _ if self.wording == Wording::Any => {
                let words = self.text.split_whitespace().filter(|word| word.contains(char::is_alphanumeric));
                let alone =
                    |word: &str| Clause { wording: Wording::All, text: word.to_owned(), ..*self }.node();
                any_of(words.map(alone).collect())
            }
            Access::Find(Index::Date) => self.years(),
            _ if self.relation != Relation::Equal => {
                Err(Problem::RELATION_FOR_INDEX.with("only dates have an order"))
            }
            Access::Find(index) => self.in_index(index),
            Access::Either(indexes) => any_of(indexes.iter().map(|&index| self.in_index(index)).collect()),
            Access::StandardNumber => self.standard_number(),
        }
    }

    fn in_index(&self, index: Index) -> Result<Node, Refusal> {
        let fields: &[IndexField] = match index {
            Index::Words(fields) => fields,
            Index::PersonalName => &[IndexField::PersonalName],
            Index::Author => &[IndexField::PersonalName, IndexField::CorporateName],
            Index::Any | Index::Level(_) => &[],
            _ => return self.key(index),
        };
        // In quotes, a single star between letters is punctuation.
        let is_quoted = self.wording == Wording::Phrase;
        let text = if is_quoted { with_inner_stars_doubled(&self.text) } else { self.text.clone() };
        let piece = Piece { text: &text, is_quoted, at: 0 };
        let node = if self.edges == Edges::default() {
            criterion(index, &[piece])
        } else if !fields.is_empty() && fields.iter().all(|&field| has_edges(field)) {
            let ways = fields.iter().map(|&field| self.at_edges(field, piece));
            ways.collect::<Result<Vec<_>, _>>().map(|ways| Node::joined(Operator::Or, ways))
        } else {
            let detail = "only titles, names and subjects can be searched from their start or whole";
            return Err(Problem::ANCHOR_FOR_INDEX.with(detail));
        };
        node.map_err(|mistake| {
            if self.text.contains(MASKS) { Problem::MASKED_WORD_TOO_SHORT } else { Problem::EMPTY_TERM }
                .with(mistake)
        })
    }

    /// A title starts with or after its article, and ends with or before its subtitle.
    fn at_edges(&self, field: IndexField, piece: Piece<'_>) -> Result<Node, crate::Mistake> {
        let words = spellings(piece, field == IndexField::PersonalName)?;
        let anchored = |edges: Edges| {
            let mut ways = vec![words.clone()];
            if field == IndexField::Title && edges.starts {
                let article = ARTICLES.map(|article| Pattern::Exact(article.to_owned())).to_vec();
                ways.push([&[article], &words[..]].concat());
            }
            Node::joined(Operator::Or, ways.into_iter().map(|words| Node::Anchored { field, words, edges }))
        };
        if field != IndexField::Title || self.edges != Edges::BOTH || self.text.contains(MASKS) {
            return Ok(anchored(self.edges));
        }
        let key = fold::key(&self.text);
        let significant: String = key.split(' ').filter(|word| !fold::is_stop_word(word)).collect();
        let hashes = [TitleForm::WordForWord.hash(&key.replace(' ', "")), TitleForm::Main.hash(&significant)];
        let proper = Node::joined(
            Operator::And,
            [anchored(Edges { starts: true, ends: false }), Node::TitleHash(hashes.into())],
        );
        Ok(Node::joined(Operator::Or, [anchored(Edges::BOTH), proper]))
    }

    /// Clients truncate whole ISBNs, since other catalogues index the binding with them.
    fn key(&self, index: Index) -> Result<Node, Refusal> {
        if self.text.contains(ANY_LETTER) {
            return Err(Problem::MASK.with("in a number, only * is a mask"));
        }
        let of = |text: &str| criterion(index, &[Piece { text, is_quoted: false, at: 0 }]);
        match index {
            Index::Isbn | Index::Issn | Index::CardNumber | Index::Oclc => {
                let whole = self.text.strip_suffix('*').and_then(|text| of(text).ok());
                match of(&self.text) {
                    Err(mistake) if self.text.contains('*') => {
                        Err(Problem::MASKED_WORD_TOO_SHORT.with(mistake))
                    }
                    // No record has a number that is none.
                    node => Ok(Node::joined(Operator::Or, node.into_iter().chain(whole))),
                }
            }
            _ => of(&self.text).map_err(|mistake| Problem::TERM_FORMAT.with(mistake)),
        }
    }

    /// A text is tried only as the kinds of number that it has the length of.
    fn standard_number(&self) -> Result<Node, Refusal> {
        let stem = self.text.strip_suffix('*');
        let bare = identifiers::other_number(&self.text);
        if stem.unwrap_or(&self.text).contains(MASKS) || bare.is_empty() {
            return Err(Problem::TERM_FORMAT.with("a number, with * at its end only"));
        }
        let fits = |index: &Index| match index {
            _ if stem.is_some() => true,
            Index::Issn => bare.trim_start_matches("issn").len() == 8,
            Index::Isbn => identifiers::isbn(&self.text).is_some() && !self.text.contains('/'),
            Index::Oclc => {
                identifiers::is_marked_oclc(&self.text) || self.text.bytes().all(|byte| byte.is_ascii_digit())
            }
            _ => !self.text.contains('.'),
        };
        let kinds = [Index::Isbn, Index::Issn, Index::CardNumber, Index::Oclc].into_iter().filter(fits);
        let mut ways = kinds.map(|index| self.key(index)).collect::<Result<Vec<_>, _>>()?;
        let pattern = if stem.is_some() {
            Pattern::Truncated { text: bare + "*", at: 0 }
        } else {
            Pattern::Exact(bare)
        };
        ways.push(Node::key(&[IndexField::OtherNumber], vec![pattern]));
        Ok(Node::joined(Operator::Or, ways))
    }

    fn years(&self) -> Result<Node, Refusal> {
        let text = match self.relation {
            Relation::Within => self.text.split_whitespace().map(year_of).collect::<Vec<_>>().join("-"),
            _ => year_of(&self.text).replace(ANY_LETTER, "u"),
        };
        let named = criterion(Index::Date, &[Piece { text: &text, is_quoted: false, at: 0 }]);
        let Ok(Node::Years { first, last }) = named else {
            return Err(Problem::TERM_FORMAT.with(&self.text));
        };
        let span = |first: u16, last: u16| (first <= last).then_some(Node::Years { first, last });
        let (before, after) = (span(1, first - 1), last.checked_add(1).and_then(|next| span(next, u16::MAX)));
        let spans = match self.relation {
            Relation::Less => [before, None],
            Relation::AtMost => [span(1, last), None],
            Relation::Equal | Relation::Within => [span(first, last), None],
            Relation::AtLeast => [span(first, u16::MAX), None],
            Relation::Greater => [after, None],
            Relation::Unequal => [before, after],
        };
        Ok(Node::joined(Operator::Or, spans.into_iter().flatten()))
    }
}

/// Whether the index knows where the field's values start and end. A library cannot change that of a built-in one.
fn has_edges(field: IndexField) -> bool {
    let normalization =
        Profile::built_in().index_of(field).map_or(Normalization::Phrases, |index| index.normalize);
    matches!(normalization, Normalization::Phrases | Normalization::Names)
}

/// Records are dated by the year, so the rest of "1987-03-01" or "19870301" says nothing.
fn year_of(date: &str) -> &str {
    let lengths: Vec<usize> = date.split('-').map(str::len).collect();
    let is_date = matches!(lengths[..], [8] | [4, 2, 2])
        && date.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
    if is_date { &date[..4] } else { date }
}

fn with_inner_stars_doubled(text: &str) -> String {
    let mut doubled = String::new();
    for (place, character) in text.char_indices() {
        doubled.push(character);
        if character == '*' && doubled.len() > 1 && text[place + 1..].starts_with(char::is_alphanumeric) {
            doubled.push('*');
        }
    }
    doubled
}
