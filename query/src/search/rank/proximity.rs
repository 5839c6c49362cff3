//! Evidence from words that stand in a record as they were typed, or near each other.

use carrel_indexer::{FieldMask, IndexField};
use tantivy::DocId;

use super::Ranker;
use super::table::Row;
use crate::Result;
use crate::exec::{Occurrence, Terms, document_of};
use crate::tree::Pattern;

/// The most that each adds, for a text of one pair of words. In a longer text, words meet by chance.
const PHRASE: f32 = 0.22;
const NEARNESS: f32 = 0.07;
/// In words.
const NEAR: u64 = 4;

/// Each field that has positions, with the fields of ranking that it holds and what a pair of words counts for there.
const FIELDS: [(IndexField, FieldMask, f32); 6] = [
    (IndexField::Title, FieldMask::TITLES, 2.0),
    (IndexField::Subject, FieldMask::SUBJECT, 1.5),
    (IndexField::PersonalName, FieldMask::PERSONAL_NAME, 1.5),
    (IndexField::CorporateName, FieldMask::CORPORATE_NAME, 1.0),
    (IndexField::Summary, FieldMask::SUMMARY, 1.0),
    (IndexField::Note, FieldMask::NOTE, 0.5),
];

impl Ranker<'_> {
    /// By row. The rows are of one segment, and in order.
    pub(super) fn proximity(&self, segment: usize, rows: &[Row<'_>]) -> Result<Vec<f32>> {
        let terms = &self.reading.terms;
        let scored: Vec<usize> = (0..terms.len()).filter(|&term| terms[term].role.is_scored()).collect();
        let is_pair = |&[one, next]: &[usize; 2]| {
            terms[one].run == terms[next].run && terms[one].word != terms[next].word
        };
        let pairs: Vec<[usize; 2]> =
            scored.windows(2).map(|pair| [pair[0], pair[1]]).filter(is_pair).collect();
        // By row and pair: how often it is a phrase, and how often near.
        let mut counts = vec![[0.0_f32; 2]; rows.len() * pairs.len()];
        for (field, fields, weight) in FIELDS {
            let has_pair =
                |row: &Row<'_>, pair: &[usize; 2]| pair.iter().all(|&term| row.cells[term].is_in(fields));
            if !rows.iter().any(|row| pairs.iter().any(|pair| has_pair(row, pair))) {
                continue;
            }
            let mut occurrences = vec![Vec::new(); terms.len()];
            for &term in &scored {
                let has_a_pair =
                    |row: &&Row<'_>| pairs.iter().any(|pair| pair.contains(&term) && has_pair(row, pair));
                let holders: Vec<&Row<'_>> = rows.iter().filter(has_a_pair).collect();
                occurrences[term] = self.occurrences(segment, field, term, &holders)?;
            }
            for (row, counts) in rows.iter().zip(counts.chunks_mut(pairs.len().max(1))) {
                for (pair, counts) in pairs.iter().zip(counts).filter(|(pair, _)| has_pair(row, pair)) {
                    let [first, second] = pair.map(|term| of_document(&occurrences[term], row.document));
                    // Stop words may be between them. A name is inverted.
                    let before = if field == IndexField::PersonalName { NEAR } else { 0 };
                    let reaches = [(before, before.max((pair[1] - pair[0]) as u64)), (NEAR, NEAR)];
                    for (count, (before, after)) in counts.iter_mut().zip(reaches) {
                        let has_partner = |&&place: &&Occurrence| {
                            let next = second.partition_point(|&other| other + before < place);
                            second.get(next).is_some_and(|&other| other <= place + after)
                        };
                        *count += weight * first.iter().filter(has_partner).count() as f32;
                    }
                }
            }
        }
        let weights: Vec<f32> = pairs.iter().map(|&[one, next]| self.share(one) + self.share(next)).collect();
        let sum: f32 = weights.iter().sum::<f32>().max(1.0) * (pairs.len().min(4) as f32).sqrt();
        let of_row = |row: usize| {
            let own = counts[row * pairs.len()..].iter().zip(&weights);
            own.map(|(&[phrase, near], weight)| {
                weight / sum * (PHRASE * phrase / (phrase + 1.0) + NEARNESS * near / (near + 1.0))
            })
            .sum()
        };
        Ok((0..rows.len()).map(of_row).collect())
    }

    fn occurrences(
        &self,
        segment: usize,
        field: IndexField,
        term: usize,
        rows: &[&Row<'_>],
    ) -> Result<Vec<Occurrence>> {
        let (mut occurrences, lookup) = (Vec::new(), &self.lookups[segment][term]);
        let all_forms = rows.iter().fold(0, |forms, row| forms | row.cells[term].forms);
        for bit in (0..8).map(|place| 1 << place).filter(|bit| all_forms & bit != 0) {
            let documents: Vec<DocId> =
                rows.iter().filter(|row| row.cells[term].forms & bit != 0).map(|row| row.document).collect();
            let forms = lookup.forms(bit).map(|form| Pattern::Exact(form.to_owned())).collect();
            occurrences
                .extend(Terms::matching(&self.segments[segment], &[field], &forms)?.occurrences(&documents)?);
        }
        occurrences.sort_unstable();
        occurrences.dedup();
        Ok(occurrences)
    }
}

fn of_document(occurrences: &[Occurrence], document: DocId) -> &[Occurrence] {
    let start = occurrences.partition_point(|&other| document_of(other) < document);
    &occurrences[start..occurrences.partition_point(|&other| document_of(other) <= document)]
}
