//! Turns a field's text into its terms.

use carrel_record::text::fold::{Style, VALUE_BREAK, Words};
use carrel_record::text::names;

use crate::mapping::schema::{EDGE, Terms};

/// Hands over each term with its position. `words` is only a buffer.
#[inline]
pub(crate) fn each_term(terms: Terms, text: &str, words: &mut Words, mut take: impl FnMut(&str, u32)) {
    let (has_edges, mut next) = (matches!(terms, Terms::Headings | Terms::Names), 0);
    let mut emit = |text: &str, position: u32| {
        if has_edges && position > next {
            if next > 0 && next + 1 < position {
                take(EDGE, next);
            }
            take(EDGE, position - 1);
        }
        next = position + 1;
        take(text, position);
    };
    match terms {
        Terms::Words | Terms::Headings => {
            words.fill(text, Style::default());
            words.iter().for_each(|word| emit(word.text, word.position));
        }
        Terms::Names => names::for_each_word(text, words, emit),
        Terms::Keys => keys(text).zip(0..).for_each(|(key, position)| emit(key, position)),
        Terms::Impacts => {}
    }
    if has_edges && next > 0 {
        take(EDGE, next);
    }
}

/// The values that are not empty.
pub(crate) fn keys(text: &str) -> impl Iterator<Item = &str> {
    let ends = memchr::memchr_iter(VALUE_BREAK as u8, text.as_bytes()).chain([text.len()]);
    let values = ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end]));
    values.filter(|key| !key.is_empty())
}
