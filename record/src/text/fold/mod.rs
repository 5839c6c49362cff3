//! Folds text and splits it into words, alike for records and for queries.

mod characters;
mod han;
mod splitter;

use std::cell::RefCell;
use std::ops::Range;

pub use han::variants as han_variants;

/// Ends one value and starts the next, so that no phrase spans the two.
pub const VALUE_BREAK: char = '\x1e';

/// In a query, stands for one letter. Unicode keeps it out of all text.
pub const ANY_LETTER: char = '\u{FDD0}';

/// How a text is split into words.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// In a personal name "J.R.R." is three initials; elsewhere "U.S.A." is one word.
    pub separate_initials: bool,
    /// `*` is kept as part of a word.
    pub wildcards: bool,
}

/// Why a word stands at its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The word as written.
    Written,
    /// A character that follows another in a script without spaces.
    Continuation,
    /// "and", written as an ampersand.
    Ampersand,
    /// An equal spelling of the word before: "bruecke" for "Brücke".
    Spelling,
    /// A piece of the word before, by which it is also found: "homme" of "l'homme".
    Part,
}

/// One folded word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word<'a> {
    /// Its letters.
    pub text: &'a str,
    /// Counted in words, for phrases.
    pub position: u32,
    /// Whether it is the word as written, or another form at the same position.
    pub form: Form,
}

/// The words of one text. Its buffers are used again for the next.
#[derive(Clone, Default)]
pub struct Words {
    folded: String,
    found: Found,
}

#[derive(Clone, Default)]
struct Found {
    /// The words that are not simply a part of the folded text.
    text: String,
    /// In the folded text, as if `text` followed it.
    spans: Vec<(Range<u32>, u32, Form)>,
}

impl Form {
    /// Whether the word takes a position of its own.
    pub fn is_main(self) -> bool {
        !matches!(self, Form::Spelling | Form::Part)
    }
}

impl Words {
    /// Folds and splits the text.
    pub fn of(text: &str, style: Style) -> Words {
        let mut words = Words::default();
        words.fill(text, style);
        words
    }

    /// Takes this text in place of the last one, and keeps the buffers.
    pub fn fill(&mut self, text: &str, style: Style) {
        self.found.text.clear();
        self.found.spans.clear();
        characters::fold(text, &mut self.folded);
        splitter::split(&self.folded, style, &mut self.found);
    }

    /// In the order of the text.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Word<'_>> {
        self.found.spans.iter().map(|(range, position, form)| {
            let (start, end, length) = (range.start as usize, range.end as usize, self.folded.len());
            let text = if start < length {
                &self.folded[start..end]
            } else {
                &self.found.text[start - length..end - length]
            };
            Word { text, position: *position, form: *form }
        })
    }
}

/// The folded words that people leave out of a title, or put in wrongly.
pub fn is_stop_word(word: &str) -> bool {
    matches!(word, "a" | "an" | "the" | "of" | "to" | "from" | "in" | "on" | "and" | "or" | "by" | "for")
}

/// The folded words, one spelling of each, with a space between them: a key for comparing texts.
pub fn key(text: &str) -> String {
    key_in(Style::default(), text)
}

/// Appends a hash as printable characters, of 6.5 bits each. A dictionary takes short terms much more quickly.
pub(crate) fn push_hash(mut hash: u64, length: usize, text: &mut String) {
    for _ in 0..length {
        text.push(char::from(b' ' + (hash % 95) as u8));
        hash /= 95;
    }
}

pub(crate) fn key_in(style: Style, text: &str) -> String {
    thread_local! {
        static BUFFERS: RefCell<Words> = RefCell::default();
    }
    BUFFERS.with_borrow_mut(|words| {
        words.fill(text, style);
        let mut key = String::with_capacity(text.len());
        for (place, word) in words.iter().filter(|word| word.form.is_main()).enumerate() {
            if place > 0 {
                key.push(' ');
            }
            key.push_str(word.text);
        }
        key
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn all_forms(text: &str) -> Vec<String> {
        Words::of(text, Style::default()).iter().map(|word| word.text.to_owned()).collect()
    }

    #[test]
    fn letters_lose_case_accents_and_special_shapes() {
        for (text, expected) in [
            (
                "Łódź Ærø STRAẞE Þórður Đà Nẵng Işık İzmir œuvre",
                "lodz aero strasse thordur da nang isik izmir oeuvre",
            ),
            (
                "Gogolʹ t︠s︡arʹ t͡sar Qurʼān ʻAlī ʿUmar obʺekt Hawai‘i",
                "gogol tsar tsar quran ali umar obekt hawaii",
            ),
            ("ΟΔΎΣΣΕΙΑΣ οδύσσειας Ёлка", "οδυσσειασ οδυσσειασ елка"),
            ("ﬁne Ｗｉｄｅ H₂O Windows™ col·lecció co\u{ad}op", "fine wide h2o windows colleccio coop"),
            ("שָׁלוֹם תנ\"ך תנ״ך בית־ספר", "שלומ תנכ תנכ בית ספר"),
            ("أَحْمَد إسلام مكتبـــة مصطفى کتاب ١٩٥٢", "احمد اسلام مكتبه مصطفي كتاب 1952"),
            ("किताब कातिब", "किताब कातिब"),
        ] {
            assert_eq!(key(text), expected);
        }
    }

    #[test]
    fn punctuation_splits_words_unless_it_carries_meaning() {
        for (text, expected) in [
            ("self-government/PL/1 [sic]—end", "self government pl 1 sic end"),
            ("C, C++, C#, C♯ and C++11; #1 a+b", "c c++ c# c# and c++ 11 1 a b"),
            ("U.S.A. U.S.A U. S. A. U.S. G.P.O. J.Smith С.Ш.А.", "usa usa usa us gpo j smith сша"),
            ("winter’s 'tale' l' homme", "winters tale lhomme"),
            ("Ph.D. Ph. D. PhD M.Sc Am[erican] [sic]", "phd phd phd msc american sic"),
            ("war & peace AT&T", "war and peace at t"),
            ("20,000 leagues 1,2 3.14", "20000 leagues 1 2 3 14"),
        ] {
            assert_eq!(key(text), expected);
        }
    }

    #[test]
    fn a_word_is_also_found_by_its_other_forms() {
        assert_eq!(all_forms("Brücke Bru\u{308}cke"), ["brucke", "bruecke", "brucke", "bruecke"]);
        assert_eq!(all_forms("Søren Århus poet"), ["soren", "soeren", "arhus", "aarhus", "poet"]);
        assert_eq!(
            all_forms("L'économie Shelley's Lʹvov"),
            ["leconomie", "economie", "shelleys", "shelley", "lvov"]
        );
    }

    #[test]
    fn scripts_without_spaces_are_split_into_characters() {
        assert_eq!(key("圖書館"), key("图书馆"));
        assert_eq!(key("図書館"), key("图书馆"));
        assert_eq!(key("C言語のガイド"), "c 言 语 の が い ど");
        assert_eq!(key("\u{1112}\u{1161}\u{11ab}국"), "한 국");
        let words = Words::of("中国 历史", Style::default());
        let forms: Vec<Form> = words.iter().map(|word| word.form).collect();
        assert_eq!(forms, [Form::Written, Form::Continuation, Form::Written, Form::Continuation]);
    }

    #[test]
    fn a_value_break_leaves_a_gap() {
        let words = Words::of("one two\x1ethree", Style::default());
        assert_eq!(words.iter().map(|word| word.position).collect::<Vec<_>>(), [0, 1, 3]);
    }
}
