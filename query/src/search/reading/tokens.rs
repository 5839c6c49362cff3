//! Splits a stretch of typed text into terms.

use std::ops::Range;

use carrel_indexer::{FieldMask, IndexField};
use carrel_record::text::fold::{self, Form, Style, Words};

use super::{Role, Source, Term};
use crate::criteria::EVERY_WORD;
use crate::tree::{Node, Pattern, Spellings};

/// Each may cost a pass over several dictionaries.
const MOST_TRUNCATED: usize = 8;
const SPELLING_WORTH: f32 = 1.0;
const PART_WORTH: f32 = 0.8;

/// Each has only the word itself as its variants. `first` is the number that the first will have.
pub(super) fn terms(text: &str, first: usize, fields: FieldMask, is_quoted: bool) -> Vec<Term> {
    let text = &with_usable_stars(text, is_quoted);
    let mut terms: Vec<Term> = Vec::new();
    for word in Words::of(text, Style { separate_initials: false, wildcards: true }).iter() {
        match (word.form, terms.last_mut()) {
            (Form::Spelling | Form::Part, Some(last)) => {
                let worth = if word.form == Form::Part { PART_WORTH } else { SPELLING_WORTH };
                if (word.form == Form::Spelling || word.text.len() > 3) && !word.text.contains('*') {
                    last.add(word.text, Source::Word(word.text.to_owned()), worth, 0..0);
                }
            }
            _ => terms.push(Term {
                word: word.text.to_owned(),
                typed: word.text.to_owned(),
                role: Role::Content,
                fields,
                variants: Vec::new(),
                run: first,
                is_continuation: word.form == Form::Continuation,
                is_fixed: is_quoted || word.text.contains('*'),
            }),
        }
    }
    let typed = typed_words(text);
    for term in &mut terms {
        if let Some((place, _)) = typed.iter().find(|(_, key)| *key == term.word) {
            term.typed = text[place.clone()].to_owned();
        }
    }
    if !is_quoted {
        join_letters(&mut terms);
    }
    for (number, term) in (first..).zip(&mut terms) {
        let (word, others) = (term.word.clone(), std::mem::take(&mut term.variants));
        if word.contains('*') {
            add_truncated(term, &word, number);
        } else {
            term.add(&word, Source::Word(word.clone()), 1.0, number..number + 1);
        }
        term.variants.extend(others);
    }
    terms
}

/// Where each word stands in the text, with its folded form. A word that folds to several is among them too.
pub(crate) fn typed_words(text: &str) -> Vec<(Range<usize>, String)> {
    let is_break = |sign: char| {
        sign.is_whitespace()
            || (sign.is_ascii_punctuation() && !"'.+#*".contains(sign))
            || "“”„«»–—،".contains(sign)
    };
    let (mut words, mut start) = (Vec::new(), 0);
    for chunk in text.split_inclusive(is_break) {
        let word = chunk.trim_end_matches(is_break);
        let has_initials = word.matches('.').count() > 1;
        let word = if has_initials { word } else { word.trim_end_matches('.') };
        if word.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            words.push((start..start + word.len(), word.to_ascii_lowercase()));
        } else {
            let key = fold::key(word);
            if key.contains(' ') {
                let letters =
                    word.char_indices().map(|(at, letter)| start + at..start + at + letter.len_utf8());
                words.extend(
                    letters
                        .filter(|place| place.len() > 2)
                        .map(|place| (place.clone(), fold::key(&text[place]))),
                );
            }
            words.push((start..start + word.len(), key));
        }
        start += chunk.len();
    }
    words
}

/// A star counts in a word of three letters or more. Those of "M*A*S*H" are punctuation.
fn with_usable_stars(text: &str, is_quoted: bool) -> String {
    let mut count = 0;
    let chunk = |chunk: &str| {
        let mut words = chunk
            .split(|sign: char| !sign.is_alphanumeric() && sign != '*')
            .filter(|word| word.contains('*'));
        let is_usable =
            |word: &str| word.matches('*').count() <= 2 && word.matches(char::is_alphanumeric).count() >= 3;
        count += usize::from(chunk.contains('*'));
        let is_inner = is_quoted && chunk.trim_end().trim_matches('*').contains('*');
        if words.all(is_usable) && count <= MOST_TRUNCATED && !is_inner {
            chunk.to_owned()
        } else {
            chunk.replace('*', " ")
        }
    };
    text.split_inclusive(' ').map(chunk).collect()
}

/// "j r r" is read as "J.R.R." is. "a" and "i" beside one other letter are more likely words.
fn join_letters(terms: &mut Vec<Term>) {
    let is_letter = |term: &Term| term.word.len() == 1 && term.word.starts_with(char::is_alphabetic);
    let mut start = 0;
    while start < terms.len() {
        let length = terms[start..].iter().take_while(|term| is_letter(term)).count();
        let run = &terms[start..start + length];
        if length > 2 || (length == 2 && !run.iter().any(|term| matches!(&*term.word, "a" | "i"))) {
            let word: String = run.iter().map(|term| term.word.as_str()).collect();
            let typed = run.iter().map(|term| format!("{}.", term.typed)).collect();
            terms.drain(start + 1..start + length);
            (terms[start].word, terms[start].typed) = (word, typed);
        }
        start += 1;
    }
}

fn add_truncated(term: &mut Term, word: &str, number: usize) {
    let patterns: Spellings = vec![Pattern::Truncated { text: word.to_owned(), at: 0 }];
    let for_ranking: &'static [IndexField] =
        &[IndexField::MainTitle, IndexField::Subtitle, IndexField::MainAuthor];
    for field in EVERY_WORD.chunks(1).chain(for_ranking.chunks(1)) {
        let source = Source::Node(Node::key(field, patterns.clone()), FieldMask::of(field));
        term.add(word, source, 1.0, number..number + 1);
    }
}
