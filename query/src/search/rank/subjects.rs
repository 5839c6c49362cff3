//! Which subject headings the text could be, whole or in part.

use carrel_indexer::FieldMask;
use carrel_record::bibliographic::subject_keys::SubjectKey;
use carrel_record::text::fold;

use crate::search::reading::{Reading, Role};

/// A shorter part of the text says too little by being a heading.
const LEAST_HEADING_SHARE: f32 = 0.3;
/// "Volcanoes -- Hawaii" is a little less the subject "volcanoes" than "Volcanoes" is.
pub(super) const SUBDIVIDED: f32 = 0.9;
const LONGEST_HEADING_RUN: usize = 5;

/// The keys of the whole text, of its runs of words, and of the whole text with one variant in place of its words.
/// `weights` are by term, and each key comes with its share of them.
pub(super) fn keys(reading: &Reading, weights: &[f32]) -> Vec<(String, f32)> {
    let terms = &reading.terms;
    let is_part = |&term: &usize| {
        matches!(terms[term].role, Role::Content | Role::Optional | Role::StopWord)
            && terms[term].fields.intersects(FieldMask::SUBJECT)
    };
    let parts: Vec<usize> =
        (0..terms.len()).filter(is_part).filter(|&term| !fold::is_stop_word(&terms[term].word)).collect();
    let share_of = |parts: &[usize]| parts.iter().map(|&term| weights[term]).sum::<f32>().min(1.0);
    let words = |parts: &[usize]| SubjectKey::of(parts.iter().map(|&term| terms[term].word.as_str()));
    let mut keys = vec![(words(&parts), share_of(&parts))];
    for run in (1..parts.len().min(LONGEST_HEADING_RUN + 1)).flat_map(|length| parts.windows(length)) {
        keys.push((words(run), share_of(run)));
    }
    for variant in parts.iter().flat_map(|&term| {
        terms[term].variants.iter().skip(1).filter(move |variant| variant.span.start == term)
    }) {
        let (own, others): (Vec<usize>, Vec<usize>) =
            parts.iter().partition(|term| variant.span.contains(term));
        let worth = 0.6 + 0.4 * variant.worth;
        keys.push((variant.text.split(' ').fold(words(&others), SubjectKey::with), share_of(&parts) * worth));
        keys.extend(
            (!others.is_empty()).then(|| (SubjectKey::of(variant.text.split(' ')), share_of(&own) * worth)),
        );
    }
    let term = |key: SubjectKey| {
        let mut text = String::new();
        key.push_to(&mut text);
        text
    };
    keys.retain(|&(_, share)| share >= LEAST_HEADING_SHARE);
    keys.into_iter()
        .flat_map(|(key, share)| [(term(key), share), (term(key.subdivided()), share * SUBDIVIDED)])
        .collect()
}
