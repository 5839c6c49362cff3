//! Values that are words.

use carrel_indexer::IndexField;
use carrel_record::fold::{Form, Style, Words};
use carrel_record::names;

use super::Piece;
use crate::Mistake;
use crate::tree::{Name, NameWord, Node, Operator, Pattern, Spellings};

const SMALL_WORDS: [&str; 8] = ["a", "an", "the", "of", "to", "from", "in", "on"];
const FEWEST_LETTERS_AFTER_STAR: usize = 3;

struct Word {
    spellings: Spellings,
    form: Form,
}

impl Word {
    fn exact(&self) -> Option<&str> {
        if let Pattern::Exact(text) = &self.spellings[0] { Some(text) } else { None }
    }

    fn is_small(&self) -> bool {
        self.form == Form::Ampersand || self.exact().is_some_and(|text| SMALL_WORDS.contains(&text))
    }

    fn initial(&self) -> Option<String> {
        self.exact().filter(|text| text.chars().count() == 1).and_then(names::initial_of)
    }
}

fn words_of(piece: Piece<'_>, separate_initials: bool) -> Result<Vec<Word>, Mistake> {
    let text = if piece.is_quoted { without_inner_stars(piece.text) } else { piece.text.to_owned() };
    let mut words: Vec<Word> = Vec::new();
    for word in Words::of(&text, Style { separate_initials, wildcards: true }).iter() {
        match (word.form, words.last_mut()) {
            (Form::Part, _) => {}
            (Form::Spelling, Some(last)) => last.spellings.push(pattern(word.text, piece)?),
            (form, _) => words.push(Word { spellings: vec![pattern(word.text, piece)?], form }),
        }
    }
    Ok(words)
}

/// In a quoted title such as "M*A*S*H", stars between letters are punctuation.
fn without_inner_stars(text: &str) -> String {
    let characters: Vec<char> = text.chars().collect();
    let is_letter = |place: usize| characters.get(place).is_some_and(|character| character.is_alphanumeric());
    let is_inner_star =
        |place: usize| characters[place] == '*' && is_letter(place.wrapping_sub(1)) && is_letter(place + 1);
    (0..characters.len()).map(|place| if is_inner_star(place) { ' ' } else { characters[place] }).collect()
}

pub(super) fn pattern(word: &str, piece: Piece<'_>) -> Result<Pattern, Mistake> {
    if !word.contains('*') {
        return Ok(Pattern::Exact(word.to_owned()));
    }
    let star = if word.starts_with('*') { piece.text.find(" *").map(|space| space + 1) } else { None };
    let at = piece.at + star.filter(|_| !piece.text.starts_with('*')).or(piece.text.find('*')).unwrap_or(0);
    if word.starts_with('*')
        && word.chars().filter(|&character| character != '*').count() < FEWEST_LETTERS_AFTER_STAR
    {
        return Err(Mistake::new(
            at,
            "a leading * needs three letters after it",
            "Write it as in *ology or *eart*.",
        ));
    }
    Ok(Pattern::Truncated { text: word.to_owned(), at })
}

fn no_words(value: &[Piece<'_>]) -> Mistake {
    Mistake::new(value[0].at, "there is no word to search for here", "Punctuation alone is not searched.")
}

/// Every word and phrase of the value, each in any of the fields.
pub(super) fn in_fields(fields: &'static [IndexField], value: &[Piece<'_>]) -> Result<Node, Mistake> {
    let (mut required, mut optional) = (Vec::new(), Vec::new());
    for &piece in value {
        let words = words_of(piece, false)?;
        for phrase in words.chunk_by(|_, next| piece.is_quoted || next.form == Form::Continuation) {
            let node =
                Node::Phrase { fields, words: phrase.iter().map(|word| word.spellings.clone()).collect() };
            if !piece.is_quoted && phrase[0].is_small() { optional.push(node) } else { required.push(node) }
        }
    }
    let phrases = if required.is_empty() { optional } else { required };
    if phrases.is_empty() { Err(no_words(value)) } else { Ok(Node::joined(Operator::And, phrases)) }
}

pub(super) fn has_initials(value: &[Piece<'_>]) -> bool {
    let words = || value.iter().flat_map(|&piece| words_of(piece, true).unwrap_or_default());
    value.iter().any(|piece| piece.text.contains('.'))
        && words().any(|word| word.initial().is_some())
        && words().count() > 1
}

pub(super) fn in_one_name(value: &[Piece<'_>]) -> Result<Node, Mistake> {
    let mut words: Vec<(NameWord, bool)> = Vec::new();
    let mut before_comma = None;
    for &piece in value {
        let mut at = piece.at;
        for text in piece.text.split_inclusive([',', '،', '，']) {
            for word in words_of(Piece { text, at, ..piece }, true)? {
                let initial = word.initial();
                let is_optional = word.is_small() && initial.is_none() && !piece.is_quoted;
                let is_initial = initial.is_some();
                let spellings = word.spellings.into_iter().chain(initial.map(Pattern::Exact)).collect();
                words.push((NameWord { spellings, is_initial, is_before_comma: false }, is_optional));
            }
            if text.ends_with([',', '،', '，']) {
                before_comma = before_comma.or(Some(words.len()));
            }
            at += text.len();
        }
    }
    let surname_length = before_comma.unwrap_or(0);
    // "An" and "To" are surnames too.
    for (word, is_optional) in &mut words[..surname_length] {
        word.is_before_comma = true;
        *is_optional &= surname_length > 1;
    }
    if words.iter().any(|(_, is_optional)| !is_optional) {
        words.retain(|(_, is_optional)| !is_optional);
    }
    if words.is_empty() {
        return Err(no_words(value));
    }
    let is_phrase = value.iter().all(|piece| piece.is_quoted);
    Ok(Node::Name(Name { words: words.into_iter().map(|(word, _)| word).collect(), is_phrase }))
}
