//! What other libraries are asked. Their indexes do not fold words as ours do.

use std::cmp::Reverse;

use carrel_query::form_query;
use carrel_record::Record;
use carrel_record::bibliographic::edition::Edition;
use carrel_record::bibliographic::identifiers;
use carrel_record::text::fold::{Style, Words};
use carrel_z3950::rpn::Rpn;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

const TITLE_WORDS: usize = 5;
const MOST_WORDS: usize = 300;
const APOSTROPHES: [char; 2] = ['\'', '’'];

/// The surest first: numbers, the words as written, other spellings of them, and then only the words with one spelling.
pub(super) fn queries_for(record: &Record) -> Vec<Rpn> {
    let (record, profile) = (&*record.as_marc21(), Edition::of(record));
    let fields = ["245", "880", "100", "110", "111", "700", "710", "711", "720"];
    let text = fields
        .into_iter()
        .flat_map(|tag| record.values(tag, "ab"))
        .flat_map(str::split_whitespace)
        .take(MOST_WORDS)
        .collect::<Vec<_>>()
        .join(" ");
    let mut words: Vec<&str> =
        profile.titles.iter().take(1).flat_map(|title| &title.main).map(String::as_str).collect();
    // Initials and hyphened words are run together here, and not elsewhere.
    if words.iter().any(|word| word_for(word, &text).is_some()) {
        words.retain(|word| word_for(word, &text).is_some());
    }
    // A long word is the likelier to be rare.
    words.sort_by_key(|word| Reverse(word.len()));
    let is_plain = |word: &&str| written_form(word, &text).is_none();
    let title = words.iter().copied().take(TITLE_WORDS).collect::<Vec<_>>().join(" ");
    let plain_title = words.iter().copied().filter(is_plain).take(TITLE_WORDS).collect::<Vec<_>>().join(" ");
    let name = profile
        .names
        .first()
        .and_then(|name| name.entry.iter().max_by_key(|word| word.len()))
        .map_or("", String::as_str);
    let year = profile.years.filter(|years| years.first == years.last).map(|years| years.first.to_string());

    let query = |boxes: &[(&str, &str)]| form_query(boxes).ok()??.outline();
    let mut queries: Vec<Option<Rpn>> =
        record.values("020", "a").take(3).map(|isbn| query(&[("ISBN", isbn)])).collect();
    queries.push(identifiers::card_number_of(record).and_then(|number| query(&[("CRD", &number)])));
    queries.push(record.values("022", "a").next().and_then(|issn| query(&[("ISSN", issn)])));
    if !title.is_empty() {
        let written = |boxes: &[(&str, &str)], text: &str| query(boxes).map(|query| as_written(query, text));
        let (named, decomposed) = ([("T", title.as_str()), ("AUTHOR", name)], text.nfd().collect::<String>());
        queries.push(year.and_then(|year| written(&[named[0], named[1], ("DATE", &year)], &text)));
        queries.extend([
            written(&named, &text),
            written(&named[..1], &text),
            written(&named[..1], &decomposed),
            query(&named[..1]),
        ]);
        if !plain_title.is_empty() {
            let plain =
                [("T", plain_title.as_str()), ("AUTHOR", Some(name).filter(is_plain).unwrap_or_default())];
            queries.push(query(&plain));
        }
    }
    let mut distinct = Vec::new();
    for query in queries.into_iter().flatten() {
        if !distinct.contains(&query) {
            distinct.push(query);
        }
    }
    distinct
}

/// Puts back each word of the query as `text` has it, with its accents and apostrophes.
pub(super) fn as_written(query: Rpn, text: &str) -> Rpn {
    match query {
        Rpn::Term(mut term) => {
            if let Some(word) = written_form(&String::from_utf8_lossy(&term.bytes), text) {
                term.bytes = word.into_bytes();
            }
            Rpn::Term(term)
        }
        Rpn::Both(operator, operands) => {
            Rpn::Both(operator, Box::new(operands.map(|operand| as_written(operand, text))))
        }
        other => other,
    }
}

/// `None` where folding changes no more than its case.
fn written_form(folded: &str, text: &str) -> Option<String> {
    word_for(folded, text)
        .filter(|word| !word.eq_ignore_ascii_case(folded))
        .map(|word| word.replace('’', "'"))
}

fn word_for<'a>(folded: &str, text: &'a str) -> Option<&'a str> {
    let is_in_word =
        |sign: char| sign.is_alphanumeric() || is_combining_mark(sign) || APOSTROPHES.contains(&sign);
    text.split(|sign| !is_in_word(sign)).map(|word| word.trim_matches(APOSTROPHES)).find(|word| {
        Words::of(word, Style::default())
            .iter()
            .filter(|own| own.form.is_main())
            .map(|own| own.text)
            .eq([folded])
    })
}
