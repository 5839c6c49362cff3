//! Values that are words.

use carrel_indexer::IndexField;
use carrel_record::text::fold::{self, Form, Style, Words};
use carrel_record::text::names;

use super::Piece;
use crate::Mistake;
use crate::tree::{MASKS, Name, NameWord, Node, Operator, Pattern, Spellings};

const STOP_WORDS: [&str; 8] = ["a", "an", "the", "of", "to", "from", "in", "on"];
const TWO_LETTER_INITIALS: [&str; 11] = ["ia", "iu", "ya", "yu", "ts", "kh", "zh", "sh", "ch", "th", "ph"];
const FEWEST_LETTERS_AFTER_STAR: usize = 3;

struct Word {
    spellings: Spellings,
    form: Form,
}

impl Word {
    fn exact(&self) -> Option<&str> {
        if let Pattern::Exact(text) = &self.spellings[0] { Some(text) } else { None }
    }

    fn is_stop_word(&self) -> bool {
        self.form == Form::Ampersand || self.exact().is_some_and(|text| STOP_WORDS.contains(&text))
    }

    fn initial(&self) -> Option<String> {
        self.exact().filter(|text| text.chars().count() == 1).and_then(names::initial_of)
    }
}

fn words_of(piece: Piece<'_>, separate_initials: bool) -> Result<Vec<Word>, Mistake> {
    let text = if piece.is_quoted { without_inner_stars(piece.text) } else { piece.text.to_owned() };
    // The star of "U.S.*" or "self-*" belongs to the word before it.
    let text = text.replace(".*", "*").replace("-*", "*");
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
    if !word.contains(MASKS) {
        return Ok(Pattern::Exact(word.to_owned()));
    }
    let star = if word.starts_with('*') { piece.text.find(" *").map(|space| space + 1) } else { None };
    let at = piece.at + star.filter(|_| !piece.text.starts_with('*')).or(piece.text.find('*')).unwrap_or(0);
    if word.starts_with(MASKS)
        && word.chars().filter(|character| !MASKS.contains(character)).count() < FEWEST_LETTERS_AFTER_STAR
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

/// Each word in turn, with none left out.
pub(crate) fn spellings(piece: Piece<'_>, separate_initials: bool) -> Result<Vec<Spellings>, Mistake> {
    let words: Vec<Spellings> =
        words_of(piece, separate_initials)?.into_iter().map(|word| word.spellings).collect();
    if words.is_empty() { Err(no_words(&[piece])) } else { Ok(words) }
}

/// Every word and phrase of the value, each in any of the fields.
pub(super) fn in_fields(fields: &'static [IndexField], value: &[Piece<'_>]) -> Result<Node, Mistake> {
    let (mut required, mut optional) = (Vec::new(), Vec::new());
    for &piece in value {
        let words = words_of(piece, false)?;
        for phrase in words.chunk_by(|_, next| piece.is_quoted || next.form == Form::Continuation) {
            let node =
                Node::Phrase { fields, words: phrase.iter().map(|word| word.spellings.clone()).collect() };
            if !piece.is_quoted && phrase[0].is_stop_word() {
                optional.push(node)
            } else {
                required.push(node)
            }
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
    let as_typed = name(value)?;
    let [piece] = value else { return Ok(as_typed) };
    let text = with_initials_spelled_out(piece.text);
    let other = (text != piece.text).then(|| name(&[Piece { text: &text, ..*piece }]).ok()).flatten();
    Ok(Node::joined(Operator::Or, [as_typed].into_iter().chain(other)))
}

/// Reads "JRR Tolkien" as "J R R Tolkien", and the one romanised letter of "Chekhov, IU." as "IU*".
fn with_initials_spelled_out(name: &str) -> String {
    let has_small_letters = name.contains(char::is_lowercase);
    let spelled_out = |word: &str| {
        let key = fold::key(word);
        let is_run = (2..=3).contains(&word.len())
            && word.bytes().all(|letter| letter.is_ascii_alphabetic())
            && (!key.contains(['a', 'e', 'i', 'o', 'u', 'y'])
                || (has_small_letters && !word.contains(char::is_lowercase)));
        match word.strip_suffix('.') {
            Some(_) if TWO_LETTER_INITIALS.contains(&key.as_str()) => format!("{key}*"),
            _ if is_run && name.trim() != word => word.chars().flat_map(|letter| [letter, ' ']).collect(),
            _ => word.to_owned(),
        }
    };
    name.split(' ').map(spelled_out).collect::<Vec<_>>().join(" ")
}

fn name(value: &[Piece<'_>]) -> Result<Node, Mistake> {
    let mut words: Vec<(NameWord, bool)> = Vec::new();
    let mut before_comma = None;
    for &piece in value {
        let mut at = piece.at;
        for text in piece.text.split_inclusive([',', '،', '，']) {
            for word in words_of(Piece { text, at, ..piece }, true)? {
                let initial = word.initial();
                let is_optional = word.is_stop_word() && initial.is_none() && !piece.is_quoted;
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
    let (surname, forenames) = words.split_at_mut(surname_length);
    surname.iter_mut().for_each(|(word, _)| word.is_before_comma = true);
    // Alone on its side of the comma, "An" or "To" is a name.
    for side in [surname, forenames] {
        if let [(_, is_optional)] = side {
            *is_optional = false;
        }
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
