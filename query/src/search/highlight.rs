//! Marks the words of a hit that matched, and finds the line that has those which its title lacks.

use std::ops::Range;

use carrel_record::text::display::{clean, printable};
use carrel_record::text::fold::{Style, Words};
use carrel_record::{Field, Record};

use super::rank::Ranker;
use super::reading::{Reading, Role, Source, is_stop_word};

/// In bytes: how much of a long line is shown, and how much of that comes before the first mark.
const SNIPPET_LENGTH: usize = 220;
const SNIPPET_LEAD: usize = 60;

/// A bit for each term of a reading.
type Terms = u64;

/// The folded words by which a search matched.
#[derive(Debug, Default)]
pub struct Highlighter {
    words: Vec<(String, Terms)>,
    /// With `*` in them.
    patterns: Vec<(String, Terms)>,
    /// Those that a complete match must have.
    required: Terms,
}

/// A text, some of whose words matched.
#[derive(Clone, Debug, Default)]
pub struct MarkedText {
    /// All of it.
    pub text: String,
    marks: Vec<Range<usize>>,
    terms: Terms,
}

/// A stretch of a text.
#[derive(Debug)]
pub struct TextPart<'a> {
    /// As the record has it.
    pub text: &'a str,
    /// Whether the search matched it.
    pub matched: bool,
}

impl MarkedText {
    /// In order. Together they are the whole text.
    pub fn parts(&self) -> impl Iterator<Item = TextPart<'_>> {
        let ends = self.marks.iter().flat_map(|mark| [mark.start, mark.end]).chain([self.text.len()]);
        let parts = ends.enumerate().scan(0, |start, (number, end)| {
            Some(TextPart { text: &self.text[std::mem::replace(start, end)..end], matched: number % 2 == 1 })
        });
        parts.filter(|part| !part.text.is_empty())
    }

    fn mark(&mut self, range: Range<usize>, terms: Terms) {
        self.terms |= terms;
        match self.marks.last_mut() {
            _ if terms == 0 => {}
            Some(last) if last.end == range.start => last.end = range.end,
            _ => self.marks.push(range),
        }
    }
}

impl Highlighter {
    pub(super) fn of(reading: &Reading, ranker: &Ranker<'_>) -> Highlighter {
        let mut highlighter = Highlighter::default();
        for (number, term) in reading.terms.iter().enumerate().take(Terms::BITS as usize) {
            if !term.role.is_scored() {
                continue;
            }
            let bit = 1 << number;
            highlighter.required |= if term.role == Role::Content { bit } else { 0 };
            let phrases =
                term.variants.iter().filter(|variant| matches!(variant.source, Source::Within { .. }));
            let in_phrases =
                phrases.flat_map(|variant| variant.text.split(' ')).filter(|word| !is_stop_word(word));
            for word in ranker.all_forms(number).chain(in_phrases).chain([term.word.as_str()]) {
                let known =
                    if word.contains('*') { &mut highlighter.patterns } else { &mut highlighter.words };
                match known.iter_mut().find(|(own, _)| own == word) {
                    Some((_, terms)) => *terms |= bit,
                    None => known.push((word.to_owned(), bit)),
                }
            }
        }
        highlighter
    }

    /// Marks each word of the text that the search would match.
    pub fn mark(&self, text: String) -> MarkedText {
        let (mut marked, mut folded) = (MarkedText::default(), Words::default());
        if !self.words.is_empty() || !self.patterns.is_empty() {
            each_word(&text, |range| marked.mark(range.clone(), self.terms_of(&text[range], &mut folded)));
        }
        MarkedText { text, ..marked }
    }

    /// The line with most of the required words that `shown` lacks, and its label.
    pub fn matched_line(&self, record: &Record, shown: &[&MarkedText]) -> Option<(&'static str, MarkedText)> {
        let lacking = shown.iter().fold(self.required, |lacking, text| lacking & !text.terms);
        if lacking == 0 {
            return None;
        }
        let mut best: Option<(u32, &'static str, MarkedText)> = None;
        for (label, line) in lines(record, &|field| self.has_any(field, lacking)) {
            let line = self.mark(line);
            let found = (line.terms & lacking).count_ones();
            if found > best.as_ref().map_or(0, |best| best.0) {
                best = Some((found, label, line));
            }
            if found == lacking.count_ones() {
                break;
            }
        }
        best.map(|(_, label, line)| (label, self.snippet(line, lacking)))
    }

    /// Asked first, since setting a field out as a line costs more.
    fn has_any(&self, field: Field<'_>, terms: Terms) -> bool {
        let (mut found, mut folded) = (0, Words::default());
        for subfield in field.subfields().filter(|subfield| subfield.code.is_ascii_lowercase()) {
            each_word(subfield.text, |range| found |= self.terms_of(&subfield.text[range], &mut folded));
        }
        found & terms != 0
    }

    fn snippet(&self, line: MarkedText, lacking: Terms) -> MarkedText {
        let MarkedText { text, marks, .. } = &line;
        if text.len() <= SNIPPET_LENGTH {
            return line;
        }
        let is_lacking =
            |mark: &&Range<usize>| self.mark(text[(*mark).clone()].to_owned()).terms & lacking != 0;
        let first = marks.iter().find(is_lacking).cloned().unwrap_or_default();
        let mut start = text.floor_char_boundary(first.start.saturating_sub(SNIPPET_LEAD));
        let mut end = text.floor_char_boundary(start + SNIPPET_LENGTH).max(first.end);
        if start > 0 {
            start += text[start..first.start].find(' ').map_or(0, |space| space + 1);
        }
        if end < text.len() {
            end = text[first.end..end].rfind(' ').map_or(end, |space| first.end + space);
        }
        let ellipsis = |is_cut: bool| if is_cut { "…" } else { "" };
        self.mark([ellipsis(start > 0), &text[start..end], ellipsis(end < text.len())].concat())
    }

    fn terms_of(&self, word: &str, folded: &mut Words) -> Terms {
        let of_folded = |word: &str| {
            let exact = self.words.iter().filter(|(own, _)| own.eq_ignore_ascii_case(word));
            let truncated =
                self.patterns.iter().filter(|(pattern, _)| fits(pattern, &word.to_ascii_lowercase()));
            exact.chain(truncated).fold(0, |all, (_, terms)| all | terms)
        };
        if word.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            return of_folded(word);
        }
        folded.fill(word, Style::default());
        folded.iter().fold(0, |all, word| all | of_folded(word.text))
    }
}

/// Each with its label, the likeliest to tell why a record matched first.
fn lines<'a>(
    record: &'a Record,
    has_word: &'a dyn Fn(Field<'_>) -> bool,
) -> impl Iterator<Item = (&'static str, String)> {
    let tagged = move |is_wanted: fn(u16) -> bool| {
        record.fields().filter(move |&field| field.meaning().is_some_and(is_wanted) && has_word(field))
    };
    let contents = tagged(|tag| tag == 505).flat_map(|field| {
        field.joined("agrt").split("--").map(|part| ("Contents", clean(part))).collect::<Vec<_>>()
    });
    let subjects = tagged(|tag| (600..700).contains(&tag)).map(|field| {
        let parts = [field.joined("abcdqt")].into_iter().chain(field.values("vxyz").map(str::to_owned));
        ("Subject", parts.map(|part| clean(&part)).collect::<Vec<_>>().join(" › "))
    });
    let plain = move |label: &'static str, is_wanted: fn(u16) -> bool, codes: &'static str| {
        tagged(is_wanted).map(move |field| (label, printable(&field.joined(codes))))
    };
    contents
        .chain(subjects)
        .chain(plain("Summary", |tag| tag == 520, "ab"))
        .chain(plain("Other title", |tag| matches!(tag, 130 | 240 | 242 | 246 | 247 | 730 | 740), "abnp"))
        .chain(plain("Series", |tag| matches!(tag, 440 | 490 | 830), "anpv"))
        .chain(plain("Also by", |tag| matches!(tag, 700 | 710 | 711), "abt"))
        .chain(plain("Note", |tag| matches!(tag, 500 | 502 | 511), "a"))
}

/// Without the punctuation around it. Each character of a script without spaces is a word.
fn each_word(text: &str, mut take: impl FnMut(Range<usize>)) {
    let mut word: Option<Range<usize>> = None;
    for (place, sign) in text.char_indices() {
        let end = place + sign.len_utf8();
        if sign.is_ascii_alphanumeric() {
            word = Some(word.map_or(place, |word| word.start)..end);
            continue;
        }
        let stands_alone = matches!(sign, '\u{E00}'..='\u{EFF}' | '\u{2E80}'..='\u{D7AF}' | '\u{F900}'..='\u{FAFF}' | '\u{20000}'..);
        let is_combining = matches!(sign, '\u{300}'..='\u{36F}' | '\u{FE20}'..='\u{FE2F}');
        if !stands_alone
            && (sign.is_alphanumeric() || (word.is_some() && (is_combining || matches!(sign, '+' | '#'))))
        {
            word = Some(word.map_or(place, |word| word.start)..end);
        } else if !matches!(sign, '.' | '\'' | '’') {
            word.take().into_iter().chain(stands_alone.then_some(place..end)).for_each(&mut take);
        }
    }
    word.into_iter().for_each(take);
}

fn fits(pattern: &str, word: &str) -> bool {
    let mut pieces = pattern.split('*');
    let (first, last) = (pieces.next().unwrap_or_default(), pieces.next_back().unwrap_or_default());
    let middle = word.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    middle.and_then(|middle| pieces.try_fold(middle, |rest, piece| Some(rest.split_once(piece)?.1))).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(words: &[&str], text: &str) -> String {
        let (patterns, words) =
            words.iter().map(|word| (word.to_string(), 1)).partition(|(word, _)| word.contains('*'));
        let text = Highlighter { words, patterns, required: 1 }.mark(text.to_owned());
        text.parts()
            .map(|part| if part.matched { format!("[{}]", part.text) } else { part.text.to_owned() })
            .collect()
    }

    #[test]
    fn words_are_marked_as_they_are_folded() {
        assert_eq!(marked(&["tide", "us"], "TIDE, tides (U.S.)"), "[TIDE], tides ([U.S].)");
        assert_eq!(
            marked(&["brucke", "homme"], "Die Brücke-Welt : l'homme."),
            "Die [Brücke]-Welt : [l'homme]."
        );
        assert_eq!(marked(&["geolog*", "*ean"], "Geology of the ocean"), "[Geology] of the [ocean]");
        assert_eq!(marked(&["北", "京"], "老北京话"), "老[北京]话");
    }

    proptest::proptest! {
        #[test]
        fn parts_and_snippets_keep_to_the_text(text in "(\\PC{0,40} tide ){0,9}\\PC{0,300}") {
            let highlighter = Highlighter { words: vec![("tide".to_owned(), 1)], patterns: Vec::new(), required: 1 };
            let marked = highlighter.mark(text.clone());
            assert_eq!(marked.parts().map(|part| part.text).collect::<String>(), text);
            assert_eq!(highlighter.snippet(marked.clone(), 1).terms, marked.terms);
        }
    }
}
