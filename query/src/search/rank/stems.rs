//! Finds the forms of a word in the `Ranked` field, by its stem in each language.

use carrel_indexer::{IndexField, Segment, ranked_term};
use carrel_record::text::stem::Language;
use tantivy::InvertedIndexReader;
use tantivy::postings::TermInfo;

use crate::Result;
use crate::search::reading::{Source, Term};

#[derive(Default)]
pub(super) struct Stems<'a> {
    word: &'a str,
    /// Each with a bit for every language that gives it.
    stems: Vec<(String, u32)>,
}

impl<'a> Stems<'a> {
    /// By variant. A term that is never read has none.
    pub(crate) fn of_variants(term: &'a Term) -> Vec<Stems<'a>> {
        let of_source = |source: &'a Source| match source {
            Source::Word(word) | Source::Within { word, .. } => Stems::of(word),
            Source::Node(..) | Source::Attribute(_) => Stems::default(),
        };
        term.variants.iter().filter(|_| term.is_read()).map(|variant| of_source(&variant.source)).collect()
    }

    fn of(word: &'a str) -> Stems<'a> {
        let mut stems: Vec<(String, u32)> = Vec::new();
        for language in Language::all().filter(|&language| language.for_word(word) == language) {
            let stem = language.stem(word);
            match stems.iter_mut().find(|(known, _)| *known == stem) {
                Some((_, languages)) => *languages |= 1 << language.number(),
                None => stems.push((stem.into_owned(), 1 << language.number())),
            }
        }
        Stems { word, stems }
    }

    /// Gives each form, whether it is the word itself, and its postings in one language.
    pub(crate) fn each_form(
        &self,
        segment: &Segment,
        ranked: &InvertedIndexReader,
        mut take: impl FnMut(&str, bool, &TermInfo),
    ) -> Result<()> {
        let mut form = Vec::new();
        for (stem, languages) in
            self.stems.iter().filter(|(stem, _)| segment.may_have(IndexField::Ranked, stem))
        {
            let bound = |last: u8| [stem.as_bytes(), &[last]].concat();
            let mut terms =
                ranked.terms().range().ge(bound(0)).lt(bound(ranked_term::AFTER_FORMS)).into_stream()?;
            while let Some((text, term)) = terms.next() {
                let parts = ranked_term::read(text, stem.len())
                    .filter(|(language, _)| languages >> language & 1 == 1);
                let Some((_, parts)) = parts else { continue };
                form.clear();
                parts.into_iter().for_each(|part| form.extend_from_slice(part));
                std::str::from_utf8(&form).into_iter().for_each(|form| take(form, form == self.word, term));
            }
        }
        Ok(())
    }
}
