//! Tells which run of the typed words is a record's title, by the hashes that the index keeps of each title.

use std::cmp::Reverse;
use std::ops::Range;

use carrel_indexer::Segment;
use carrel_record::bibliographic::work::TitleForm;
use carrel_record::text::fold;
use rustc_hash::FxHashMap;

use crate::exec::Candidates;
use crate::search::reading::{Reading, Role};

/// How much of a title each form is.
const FORMS: [(TitleForm, f32); 5] = [
    (TitleForm::Main, 1.0),
    (TitleForm::Short, 0.95),
    (TitleForm::WithSubtitle, 0.95),
    (TitleForm::Uniform, 0.95),
    (TitleForm::Start, 0.4),
];
/// From this on, a form is a whole title.
pub(super) const WHOLE: f32 = 0.9;

pub(super) struct TitleForms {
    forms: FxHashMap<u64, Form>,
}

enum Form {
    Run(Range<usize>, f32),
    Studied,
    WordForWord,
    Pasted,
}

/// How the text is one record's title.
pub(super) struct TitleMatch {
    /// The terms that are the title, and how much of it they are.
    pub run: Range<usize>,
    pub worth: f32,
    pub(crate) is_word_for_word: bool,
    pub(crate) is_pasted: bool,
    /// The record is about a work of the typed title.
    pub(crate) is_study: bool,
}

impl TitleForms {
    pub(super) fn of(reading: &Reading) -> TitleForms {
        let terms = &reading.terms;
        let is_part =
            |&term: &usize| !fold::is_stop_word(&terms[term].word) && terms[term].role != Role::Excluded;
        let mut forms = FxHashMap::default();
        for start in (0..terms.len()).filter(is_part) {
            let (mut letters, mut has_content) = (String::new(), false);
            for end in (start..terms.len()).filter(is_part) {
                letters.push_str(&terms[end].word);
                has_content |= terms[end].role.is_scored();
                if has_content {
                    forms.extend(
                        FORMS.map(|(form, worth)| (form.hash(&letters), Form::Run(start..end + 1, worth))),
                    );
                    forms.insert(TitleForm::Studied.hash(&letters), Form::Studied);
                }
            }
        }
        let every_word: String = terms.iter().map(|term| term.word.as_str()).collect();
        forms.insert(TitleForm::WordForWord.hash(&every_word), Form::WordForWord);
        forms.extend(reading.transcribed.map(|hash| (hash, Form::Pasted)));
        TitleForms { forms }
    }

    /// The places in `documents` of those whose titles the text has, in order.
    pub(super) fn matching(&self, segment: &Segment, documents: &Candidates<'_>) -> Vec<(usize, TitleMatch)> {
        let mut forms: Vec<(usize, &Form)> = Vec::new();
        for (&hash, form) in &self.forms {
            let places = segment.documents_with_title(hash).filter_map(|own| documents.place_of(own));
            forms.extend(places.map(|place| (place, form)));
        }
        forms.sort_unstable_by_key(|&(place, _)| place);
        let of_title = |own: &[(usize, &Form)]| {
            (own[0].0, own.iter().fold(TitleMatch::NONE, |found, (_, form)| found.with(form)))
        };
        forms.chunk_by(|one, next| one.0 == next.0).map(of_title).collect()
    }
}

impl TitleMatch {
    pub(super) const NONE: TitleMatch =
        TitleMatch { run: 0..0, worth: 0.0, is_word_for_word: false, is_pasted: false, is_study: false };

    /// Of several runs, the longest and most whole counts, and then the first.
    fn with(mut self, form: &Form) -> TitleMatch {
        let merit = |run: &Range<usize>, worth: f32| (worth * run.len() as f32, worth, Reverse(run.start));
        match form {
            Form::Run(run, worth) if merit(run, *worth) > merit(&self.run, self.worth) => {
                (self.run, self.worth) = (run.clone(), *worth);
            }
            Form::Run(..) => {}
            Form::Studied => self.is_study = true,
            Form::WordForWord => self.is_word_for_word = true,
            Form::Pasted => self.is_pasted = true,
        }
        self
    }

    /// Whether it is the whole text, or a whole title with one of these terms.
    pub(super) fn takes_in(&self, terms: &[usize]) -> bool {
        self.is_word_for_word
            || self.is_pasted
            || (self.worth >= WHOLE && terms.iter().any(|term| self.run.contains(term)))
    }
}
