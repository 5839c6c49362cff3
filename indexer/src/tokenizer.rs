//! Carrel's folding, as tantivy tokenizers.

use carrel_record::fold::{Style, VALUE_BREAK, Words};
use carrel_record::names;
use tantivy::Index;
use tantivy::tokenizer::{Token, TokenStream, Tokenizer};

use crate::schema::{EDGE, Terms};

pub(crate) fn register(index: &Index) {
    for terms in [Terms::Words, Terms::Headings, Terms::Names, Terms::Keys] {
        let tokenizer = Folding { terms, words: Words::default(), token: Token::default() };
        index.fast_field_tokenizer().register(terms.tokenizer_name(), tokenizer.clone());
        index.tokenizers().register(terms.tokenizer_name(), tokenizer);
    }
}

#[derive(Clone)]
struct Folding {
    terms: Terms,
    words: Words,
    token: Token,
}

struct Stream<'a> {
    tokenizer: &'a mut Folding,
    text: &'a str,
    /// Filled only for a caller that pulls tokens one by one. Indexing has them pushed.
    pulled: Option<std::vec::IntoIter<Token>>,
}

impl Tokenizer for Folding {
    type TokenStream<'a> = Stream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Stream<'a> {
        Stream { tokenizer: self, text, pulled: None }
    }
}

impl TokenStream for Stream<'_> {
    fn process(&mut self, sink: &mut dyn FnMut(&Token)) {
        let Folding { terms, words, token } = &mut *self.tokenizer;
        let mut put = |text: &str, position: u32| {
            token.text.clear();
            token.text.push_str(text);
            token.position = position as usize;
            sink(token);
        };
        let (has_edges, mut next) = (matches!(terms, Terms::Headings | Terms::Names), 0);
        let mut emit = |text: &str, position: u32| {
            if has_edges && position > next {
                if next > 0 && next + 1 < position {
                    put(EDGE, next);
                }
                put(EDGE, position - 1);
            }
            next = position + 1;
            put(text, position);
        };
        match terms {
            Terms::Words | Terms::Headings => {
                words.fill(self.text, Style::default());
                words.iter().for_each(|word| emit(word.text, word.position));
            }
            Terms::Names => names::for_each_word(self.text, words, emit),
            Terms::Keys => {
                let mut start = 0;
                for end in
                    memchr::memchr_iter(VALUE_BREAK as u8, self.text.as_bytes()).chain([self.text.len()])
                {
                    if end > start {
                        emit(&self.text[start..end], 0);
                    }
                    start = end + 1;
                }
            }
        }
        if has_edges && next > 0 {
            put(EDGE, next);
        }
    }

    fn advance(&mut self) -> bool {
        if self.pulled.is_none() {
            let mut tokens = Vec::new();
            self.process(&mut |token| tokens.push(token.clone()));
            self.pulled = Some(tokens.into_iter());
        }
        self.pulled.as_mut().and_then(Iterator::next).map(|token| self.tokenizer.token = token).is_some()
    }

    fn token(&self) -> &Token {
        &self.tokenizer.token
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.tokenizer.token
    }
}
