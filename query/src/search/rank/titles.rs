//! Tells which run of the typed words is a record's title, by the hashes that the index keeps of each title.

use std::ops::Range;

use carrel_indexer::{Segment, Sketch, TitleRow};
use carrel_record::bibliographic::work::TitleForm;
use carrel_record::text::fold;
use rustc_hash::FxHashMap;
use tantivy::DocId;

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
const MOST_SKETCHES: usize = 24;

pub(super) struct TitleForms {
    forms: FxHashMap<u64, Form>,
    /// Of the forms. With many of them, one that every title covers.
    sketches: Vec<Sketch>,
}

enum Form {
    Run(Range<usize>, f32),
    Studied,
    WordForWord,
    Pasted,
}

/// How the text is one record's title.
#[derive(Default)]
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
        let mut sketches: Vec<Sketch> = forms.keys().copied().map(Sketch::of).collect();
        sketches.sort_unstable();
        sketches.dedup();
        if sketches.len() > MOST_SKETCHES {
            sketches = vec![Sketch::default()];
        }
        TitleForms { forms, sketches }
    }

    /// Of several runs, the longest and most whole.
    #[inline]
    pub(super) fn matching(&self, segment: &Segment, document: DocId, title: TitleRow) -> TitleMatch {
        let mut found = TitleMatch::default();
        if !self.sketches.iter().fold(false, |may, &sketch| may | title.sketch.covers(sketch)) {
            return found;
        }
        segment.each_title_hash(document, |hash| match self.forms.get(&hash) {
            Some(Form::Run(run, worth))
                if worth * run.len() as f32 > found.worth * found.run.len() as f32 =>
            {
                (found.run, found.worth) = (run.clone(), *worth);
            }
            Some(Form::Studied) => found.is_study = true,
            Some(Form::WordForWord) => found.is_word_for_word = true,
            Some(Form::Pasted) => found.is_pasted = true,
            _ => {}
        });
        found
    }
}
