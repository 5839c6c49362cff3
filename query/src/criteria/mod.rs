//! What a value means in each index. Every query language comes through here.

mod index;
mod numbers;
mod orders;
mod words;

use carrel_indexer::IndexField::{self, *};
use carrel_record::bibliographic::material::Material as MaterialType;
use carrel_record::bibliographic::{languages, levels};
use carrel_record::items;

use crate::tree::{Node, Operator, Pattern};
use crate::{Mistake, Query};
pub(crate) use index::{Audience, Index, IndexNames, index_named};
pub(crate) use numbers::{is_only_a_number, numbers_in};
pub(crate) use words::spellings;

/// The subject levels are left out: their words are in `Subject` too.
pub(crate) const EVERY_WORD: &[IndexField] =
    &[Title, Subject, CorporateName, PersonalName, Publisher, Summary, Note];

const EVERY_WORD_FOR_STAFF: &[IndexField] =
    &[Title, Subject, CorporateName, PersonalName, Publisher, Summary, Note, PrivateNote];

/// A stretch of a value: quoted or not.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub text: &'a str,
    pub(crate) is_quoted: bool,
    /// Where it stands in the query.
    pub at: usize,
}

/// `value` has at least one piece.
pub(crate) fn criterion(index: Index, value: &[Piece<'_>]) -> Result<Node, Mistake> {
    criterion_for(index, value, false)
}

/// Staff also find private notes, and the barcodes of items that are not listed.
pub(crate) fn criterion_for(index: Index, value: &[Piece<'_>], is_staff: bool) -> Result<Node, Mistake> {
    let at = value[0].at;
    let text = || value.iter().map(|piece| piece.text.trim()).collect::<Vec<_>>().join(" ");
    match index {
        Index::Words(fields) => words::in_fields(fields, value),
        Index::Level(level) => subject_level(level, value, &text()),
        Index::Barcode => {
            let fields: &[IndexField] = if is_staff { &[Barcode, UnlistedBarcode] } else { &[Barcode] };
            Ok(Node::key(fields, vec![words::pattern(&items::barcode_key(&text()), value[0])?]))
        }
        Index::PersonalName => words::in_one_name(value),
        Index::Author => Ok(Node::joined(
            Operator::Or,
            [words::in_one_name(value)?, words::in_fields(&[CorporateName], value)?],
        )),
        Index::Any => {
            let mut ways =
                vec![words::in_fields(if is_staff { EVERY_WORD_FOR_STAFF } else { EVERY_WORD }, value)?];
            if words::has_initials(value) {
                ways.extend(words::in_one_name(value).ok());
            }
            ways.extend(numbers::unmistakable(&text()));
            Ok(Node::joined(Operator::Or, ways))
        }
        Index::CardNumber | Index::Isbn | Index::Issn | Index::Oclc => numbers::standard(index, &text(), at),
        Index::Id => numbers::id(&text(), at),
        Index::CallNumber => numbers::call_number(&text(), at),
        Index::Date => numbers::years(&text(), at),
        Index::Language => language(&text(), at),
        Index::Type => material(&text(), at),
        Index::Keys(field, normalization) => numbers::normalized(field, normalization, &text(), at),
        Index::Staff(field) => orders::criterion(field, value, &text()),
    }
}

/// The query of a search form: every box that is filled in, each given with its index's name.
/// Nothing typed in a box is an operator; only quotes and stars keep their meaning.
pub fn form_query(boxes: &[(&str, &str)]) -> Result<Option<Query>, Mistake> {
    let mut nodes = Vec::new();
    for &(name, text) in boxes.iter().filter(|(_, text)| !text.trim().is_empty()) {
        let index = index_named(name);
        let parts: Vec<&str> = text.split(['"', '“', '”']).collect();
        let pieces = parts.iter().enumerate().map(|(number, text)| Piece {
            text,
            is_quoted: parts.len() % 2 == 1 && number % 2 == 1,
            at: 0,
        });
        crate::find::check_stars(text, 0..text.len())?;
        nodes.push(criterion(index, &pieces.collect::<Vec<_>>())?);
    }
    Ok((!nodes.is_empty()).then(|| Query(Node::joined(Operator::And, nodes))))
}

/// The words of the value, or the whole value as a term of the vocabulary, which takes in narrower ones.
fn subject_level(level: u8, value: &[Piece<'_>], text: &str) -> Result<Node, Mistake> {
    let by_words =
        words::in_fields(std::slice::from_ref(&IndexField::LEVELS[usize::from(level - 1)]), value)?;
    let key = levels::search_key(level, text);
    let term = match text.find('*') {
        None => Pattern::Exact(key),
        Some(star) if star + 1 == text.len() => Pattern::Truncated { text: key + "*", at: value[0].at },
        Some(_) => return Ok(by_words),
    };
    Ok(Node::joined(Operator::Or, [by_words, Node::key(&[VocabularyTerm], vec![term])]))
}

fn language(text: &str, at: usize) -> Result<Node, Mistake> {
    let mut codes: Vec<String> = languages::codes_for(text).into_iter().map(str::to_owned).collect();
    // Records also carry codes that have been withdrawn.
    if codes.is_empty() && text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        codes.push(text.to_ascii_lowercase());
    }
    if codes.is_empty() {
        let hint = "Give its English name or its code, as in LANGUAGE French or LANGUAGE fre.";
        return Err(Mistake::new(at, format!("\"{text}\" is not a known language"), hint));
    }
    Ok(Node::key(&[Language], codes.into_iter().map(Pattern::Exact).collect()))
}

fn material(text: &str, at: usize) -> Result<Node, Mistake> {
    let Some(material) = MaterialType::named(text) else {
        let hint = format!("The types are {}.", MaterialType::all_names().collect::<Vec<_>>().join(", "));
        return Err(Mistake::new(at, format!("\"{text}\" is not a type of material"), hint));
    };
    Ok(Node::key(&[Material], vec![Pattern::Exact(material.name().to_owned())]))
}
