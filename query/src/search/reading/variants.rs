//! What else will do for the typed words.

use std::ops::Range;

use carrel_indexer::FieldMask;
use carrel_indexer::IndexField::{self, *};
use carrel_record::bibliographic::authority::{self, Reference};
use carrel_record::bibliographic::headings::List;
use carrel_record::text::{fold, names};

use super::numerals::Number;
use super::roles::is_year;
use super::word_lists::{self, FORMATS, QUESTION_WORDS, SYNONYMS, Synonyms};
use super::{Role, Source, Term};
use crate::criteria::EVERY_WORD;
use crate::tree::{Name, NameWord, Node, Operator, Pattern, Spellings};

/// What a variant is worth beside the typed word, which is 1.
const SAME_WORD: f32 = 0.85;
const SYNONYM: f32 = 0.7;
const RELATED: f32 = 0.4;
/// Of the parts of a word, than the word.
const MOST_TIMES_RARER: u32 = 10;
const LONGEST_REFERENCE: usize = 8;
/// Besides words of three letters or more, a word may be split after these.
const SHORT_PREFIXES: [&str; 12] = ["co", "re", "de", "du", "di", "la", "le", "mc", "al", "e", "x", "o"];
const EDITION_WORDS: [&str; 3] = ["edition", "ed", "edn"];

/// Gives the see-references from a key.
type LookUp<'a> = dyn Fn(&str) -> Vec<Reference> + 'a;

/// What a reading needs to know of the library.
pub(crate) struct Vocabulary<'a> {
    /// Roughly how many records have a folded word. It keeps out words joined or split to no purpose.
    pub(crate) frequency: &'a dyn Fn(&str) -> u32,
    pub synonyms: &'a Synonyms,
    /// Those that a prefix such as `title:` may name.
    pub indexes: crate::criteria::IndexNames,
    /// The see-references from a key, if the library has any at all.
    pub references: Option<&'a LookUp<'a>>,
}

/// Terms that were typed side by side. Places count from the first of them.
struct Run<'a> {
    terms: &'a mut [Term],
    words: &'a [&'a str],
    /// The number of the first in its reading.
    first: usize,
    vocabulary: &'a Vocabulary<'a>,
}

pub(super) fn add_all(terms: &mut [Term], first: usize, vocabulary: &Vocabulary<'_>) {
    let words: Vec<String> = terms.iter().map(|term| term.word.clone()).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let mut run = Run { terms, words: &words, first, vocabulary };
    let mut number_end = 0;
    for place in 0..words.len() {
        if run.terms[place].is_fixed {
            continue;
        }
        run.add_synonyms(place);
        run.add_joined(place);
        if !run.terms[place].role.is_scored() {
            continue;
        }
        if place >= number_end && !run.add_edition(place) {
            number_end = place + run.add_numerals(place);
        }
        run.add_spellings(place);
        run.add_split(place);
        run.add_initials(place);
        run.add_format(place);
        run.hold_characters_together(place);
    }
    run.add_journal_abbreviations();
    run.add_references();
}

fn exact(word: &str) -> Spellings {
    vec![Pattern::Exact(word.to_owned())]
}

fn with_other_number(word: &str) -> String {
    word.strip_suffix('s').map_or_else(|| format!("{word}s"), str::to_owned)
}

impl Run<'_> {
    fn add(&mut self, span: Range<usize>, text: &str, source: Source, worth: f32) {
        let numbers = self.first + span.start..self.first + span.end;
        for term in self.terms[span].iter_mut().filter(|term| !term.is_fixed) {
            term.add(text, source.clone(), worth, numbers.clone());
        }
    }

    /// `text` is a folded word or phrase.
    fn add_text(&mut self, span: Range<usize>, text: &str, worth: f32) {
        self.add_phrase(span, text, EVERY_WORD, worth);
    }

    fn add_phrase(&mut self, span: Range<usize>, text: &str, fields: &'static [IndexField], worth: f32) {
        let source = match text.rsplit_once(' ') {
            None => Source::Word(text.to_owned()),
            Some((start, last)) => {
                let mut words: Vec<Spellings> = start.split(' ').map(exact).collect();
                words.push([exact(last), exact(&with_other_number(last))].concat());
                let longest = text
                    .split(' ')
                    .max_by_key(|word| (!fold::is_stop_word(word), word.len()))
                    .unwrap_or(last);
                Source::Within { word: longest.to_owned(), node: Node::Phrase { fields, words } }
            }
        };
        self.add(span, text, source, worth);
    }

    fn add_synonyms(&mut self, place: usize) {
        let (words, own) = (&self.words[place..], self.vocabulary.synonyms);
        for (length, text) in SYNONYMS.starting(words).chain(own.starting(words)) {
            self.add_text(place..place + length, text, SYNONYM);
        }
        // A library lists "car", and a patron types "cars".
        let other = with_other_number(words[0]);
        for (_, text) in own.starting(&[&other]).filter(|_| other.len() > 2) {
            self.add_text(place..place + 1, text, SYNONYM);
        }
    }

    fn add_spellings(&mut self, place: usize) {
        let word = self.words[place];
        let mut others = word_lists::other_spellings(word);
        if word.starts_with(|letter| ('ء'..='ي').contains(&letter)) && word.chars().count() >= 3 {
            // Arabic writes its article as part of the word.
            others.push(word.strip_prefix("ال").map_or_else(|| format!("ال{word}"), str::to_owned));
        }
        // An imprint writes a copyright date so.
        others.extend(is_year(word).then(|| format!("c{word}")));
        for (one, other) in [("men", "man"), ("man", "men")] {
            // "fishermen", but not "omen".
            others.extend(
                word.strip_suffix(one).filter(|start| start.len() > 3).map(|start| format!("{start}{other}")),
            );
        }
        others.iter().for_each(|other| self.add_text(place..place + 1, other, SAME_WORD));
        // Stems keep "dentistry" and "dentists" apart.
        let craft = word
            .strip_suffix("ry")
            .map_or_else(|| format!("{}ry", word.trim_end_matches('s')), str::to_owned);
        if craft.len().min(word.len()) >= 7 && (self.vocabulary.frequency)(&craft) > 0 {
            self.add_text(place..place + 1, &craft, RELATED);
        }
    }

    /// "bee keeping" and "hr 512" as one word.
    fn add_joined(&mut self, place: usize) {
        for length in 2..=3 {
            let Some(words) = self.words.get(place..place + length) else { return };
            let terms = &self.terms[place..place + length];
            let is_number = |word: &&str| word.starts_with(char::is_numeric);
            // "in formation" is not "information", and "1 2" is not "12".
            if terms.iter().any(|term| term.is_continuation)
                || words.iter().filter(|word| is_number(word)).count() > 1
            {
                return;
            }
            let joined = words.concat();
            let is_known =
                |word: &str| (self.vocabulary.frequency)(word) > 0 && !word_lists::is_stop_word(word);
            if !fold::is_stop_word(words[0]) && (is_known(&joined) || is_known(&with_other_number(&joined))) {
                self.add_text(place..place + length, &joined, SAME_WORD);
            }
        }
    }

    /// "handbook" and "k340" as two words.
    fn add_split(&mut self, place: usize) {
        let word = self.words[place];
        if word.contains(char::is_numeric) {
            let parts: Vec<&[u8]> =
                word.as_bytes().chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit()).collect();
            if (2..=4).contains(&parts.len()) && Number::starting(&[word]).is_none() {
                self.add_text(place..place + 1, &String::from_utf8_lossy(&parts.join(&b' ')), SAME_WORD);
            }
            return;
        }
        // In a large catalogue nearly any piece of a word is some record's word: "commit tee".
        let least = 1 + (self.vocabulary.frequency)(word) / MOST_TIMES_RARER;
        let is_known = |part: &str| (self.vocabulary.frequency)(part) >= least;
        for (head, tail) in word.char_indices().take(30).map(|(at, _)| word.split_at(at)) {
            let is_long_enough = (head.len() >= 3 || SHORT_PREFIXES.contains(&head)) && tail.len() >= 3;
            if is_long_enough
                && !fold::is_stop_word(head)
                && is_known(head)
                && (is_known(tail) || is_known(&with_other_number(tail)))
            {
                self.add_phrase(
                    place..place + 1,
                    &format!("{head} {tail}"),
                    &[Title, Subject, PersonalName, CorporateName, Summary],
                    SAME_WORD,
                );
            }
        }
    }

    /// Returns how many words the number has.
    fn add_numerals(&mut self, place: usize) -> usize {
        let Some((number, length)) = Number::starting(&self.words[place..]) else { return 0 };
        let typed = self.words[place..place + length].join(" ");
        let before = place.checked_sub(1).map(|before| self.words[before]);
        // "Henry VIII" is seldom "Henry eight".
        let is_roman = carrel_record::bibliographic::edition::roman(&typed).is_some();
        for (text, is_same_kind) in number.spellings().into_iter().filter(|(text, _)| *text != typed) {
            // Alone, "i", "v" and "x" are mostly a pronoun, a volume and an initial.
            match before.filter(|_| text.len() == 1 && text.starts_with(char::is_alphabetic)) {
                Some(before) => self.add_text(place..place + length, &format!("{before} {text}"), SYNONYM),
                None if text.len() == 1 && text.starts_with(char::is_alphabetic) => {}
                None => self.add_text(
                    place..place + length,
                    &text,
                    if is_same_kind && !is_roman { SAME_WORD } else { RELATED },
                ),
            }
        }
        length
    }

    /// "third edition", "3rd ed", "edition 3" or "3e". Returns whether there is one.
    fn add_edition(&mut self, place: usize) -> bool {
        let words = &self.words[place..];
        let is_edition = |word: Option<&&str>| word.is_some_and(|word| EDITION_WORDS.contains(word));
        let in_figures = |suffix: char| words[0].strip_suffix(suffix)?.parse::<u8>().ok().map(u32::from);
        let found = match Number::starting(words) {
            Some((number, length)) if is_edition(words.get(length)) && number.value < 200 => {
                Some((number.value, length + 1))
            }
            _ if is_edition(words.get(1)) => in_figures('d').map(|value| (value, 2)),
            _ if words[0] == "edition" => {
                words.get(1).and_then(|word| word.parse::<u8>().ok()).map(|value| (value.into(), 2))
            }
            _ => in_figures('e').filter(|_| place > 0).map(|value| (value, 1)),
        };
        let Some((value, length)) = found else { return false };
        let node = Node::key(&[Edition], exact(&value.to_string()));
        self.add(place..place + length, &format!("edition: {value}"), Source::Attribute(node), 1.0);
        true
    }

    fn add_format(&mut self, place: usize) {
        let Some((length, types)) = FORMATS.starting(&self.words[place..]).filter(|_| self.words.len() > 1)
        else {
            return;
        };
        let is_taken =
            self.terms[place].variants.iter().any(|variant| matches!(variant.source, Source::Attribute(_)));
        if !is_taken && self.terms[place].fields == FieldMask::ALL {
            let node = Node::key(&[Material], word_lists::entries(types).flat_map(exact).collect());
            self.add(place..place + length, &format!("type:{types}"), Source::Attribute(node), 1.0);
        }
    }

    /// "hp", "j.r.r." or "j" beside a word, as initials and surname in one name.
    fn add_initials(&mut self, place: usize) {
        let (word, is_dotted) = (self.words[place], self.terms[place].typed.contains('.'));
        let count = word.chars().count();
        if !word.chars().all(char::is_lowercase) || count > if is_dotted { 5 } else { 3 } {
            return;
        }
        let letters: Vec<String> = word.chars().map(String::from).collect();
        if is_dotted && count > 1 {
            self.add_text(place..place + 1, &letters.join(" "), SAME_WORD);
        }
        let name_word = |spellings: Spellings, is_initial: bool| NameWord {
            spellings,
            is_initial,
            is_before_comma: false,
        };
        for beside in [place.wrapping_sub(1), place + 1] {
            let Some(&surname) =
                self.words.get(beside).filter(|word| word.len() > 2 && !word_lists::is_stop_word(word))
            else {
                continue;
            };
            // A record may have fewer forenames than a citation has initials.
            let fewer = (is_dotted && count > 1).then_some((1, RELATED));
            for (length, worth) in [(count, SAME_WORD)].into_iter().chain(fewer) {
                let initials: Vec<String> =
                    letters[..length].iter().filter_map(|letter| names::initial_of(letter)).collect();
                let words = initials
                    .iter()
                    .map(|initial| name_word(exact(initial), true))
                    .chain([name_word(exact(surname), false)]);
                let node = Node::Name(Name { words: words.collect(), is_phrase: false });
                let source = Source::Within { word: surname.to_owned(), node };
                self.add(place..place + 1, &format!("name: {} {surname}", initials.join(" ")), source, worth);
            }
        }
    }

    /// A character of a script without spaces must stand beside one of its typed neighbours. The text may then be
    /// spread over a name and a title.
    fn hold_characters_together(&mut self, place: usize) {
        let forms = |word: &str| -> Vec<String> {
            let others = word
                .chars()
                .next()
                .filter(|_| word.chars().count() == 1)
                .map(fold::han_variants)
                .unwrap_or_default();
            std::iter::once(word.to_owned()).chain(others.iter().map(char::to_string)).collect()
        };
        let seconds = [place, place + 1]
            .into_iter()
            .filter(|&second| second > 0 && self.terms.get(second).is_some_and(|term| term.is_continuation));
        let spellings = |word: &&str| forms(word).into_iter().map(Pattern::Exact).collect();
        let pairs: Vec<Node> = seconds
            .map(|second| Node::Phrase {
                fields: EVERY_WORD,
                words: self.words[second - 1..=second].iter().map(spellings).collect(),
            })
            .collect();
        if !pairs.is_empty() {
            self.terms[place].variants.clear();
        }
        for (number, word) in
            forms(self.words[place]).into_iter().enumerate().skip(usize::from(pairs.is_empty()))
        {
            let source = if pairs.is_empty() {
                Source::Word(word.clone())
            } else {
                Source::Within { word: word.clone(), node: Node::joined(Operator::Or, pairs.clone()) }
            };
            self.add(place..place + 1, &word, source, if number == 0 { 1.0 } else { SAME_WORD });
        }
    }

    /// In "j comp physiol" each word may be the start of a word of a serial's title.
    fn add_journal_abbreviations(&mut self) {
        let is_sign =
            |word: Option<&&str>| word.is_some_and(|word| QUESTION_WORDS.journal.length_at(&[word]) > 0);
        if !(2..=6).contains(&self.words.len())
            || !(is_sign(self.words.first()) || is_sign(self.words.last()))
        {
            return;
        }
        for (place, word) in self.words.iter().enumerate().filter(|(_, word)| word.len() > 1) {
            let start = Node::key(&[MainTitle], vec![Pattern::Truncated { text: format!("{word}*"), at: 0 }]);
            let node = Node::joined(Operator::And, [Node::key(&[Material], exact("serial")), start]);
            self.add(
                place..place + 1,
                &format!("serial: {word}*"),
                Source::Node(node, FieldMask::MAIN_TITLE),
                SYNONYM,
            );
        }
    }

    /// The established form of any variant heading among the words. The longest variant says best what was meant.
    fn add_references(&mut self) {
        let Some(references) = self.vocabulary.references else { return };
        let mut is_taken = vec![false; self.words.len()];
        for length in (1..=self.words.len().min(LONGEST_REFERENCE)).rev() {
            for (start, words) in self.words.windows(length).enumerate() {
                let span = start..start + length;
                let has_content = self.terms[span.clone()].iter().any(|term| term.role == Role::Content);
                if !has_content || is_taken[span.clone()].contains(&true) {
                    continue;
                }
                for reference in references(&authority::search_key(words.iter().copied())) {
                    is_taken[span.clone()].fill(true);
                    self.add_heading(span.clone(), reference);
                }
            }
        }
    }

    fn add_heading(&mut self, span: Range<usize>, Reference { list, established, .. }: Reference) {
        // Records often have a name without the dates and fuller form that its authority gives.
        let is_addition = |sign: char| list == List::Author && (sign == '(' || sign.is_ascii_digit());
        let key = list.key(
            established.split(is_addition).next().filter(|main| !main.is_empty()).unwrap_or(&established),
        );
        let fields: &[IndexField] =
            if list == List::Author { &[PersonalName, CorporateName, Subject] } else { &[Subject] };
        let words = || key.split(' ').filter(|word| !fold::is_stop_word(word));
        let node = Node::joined(Operator::And, words().map(|word| Node::key(fields, exact(word))));
        let word = words().max_by_key(|word| word.len()).unwrap_or_default().to_owned();
        self.add(span.clone(), &key, Source::Within { word, node }, SAME_WORD);
        for term in self.terms[span].iter_mut().filter(|term| !term.is_fixed) {
            term.variants
                .last_mut()
                .into_iter()
                .for_each(|variant| variant.heading = Some(established.clone()));
        }
    }
}
