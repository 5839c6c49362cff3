//! The see and see-also references of an authority record.

use crate::bibliographic::headings::{self, List};
use crate::text::fold;
use crate::{Field, Record};

/// A form that is not used, and the heading that is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    /// `Author` for a name, which may be a subject too; otherwise `Subject`.
    pub list: List,
    /// The form that is not used.
    pub variant: String,
    /// The form that it leads to.
    pub established: String,
}

/// How another heading stands to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// It takes this one in.
    Broader,
    /// It is a kind or a part of this one.
    Narrower,
    /// Any other, such as a pseudonym or a body's earlier name.
    Related,
}

impl Relation {
    /// In the order of their numbers, which stores keep.
    pub const ALL: [Relation; 3] = [Relation::Broader, Relation::Narrower, Relation::Related];

    /// As it is seen from the other heading.
    pub fn reversed(self) -> Relation {
        [Relation::Narrower, Relation::Broader, Relation::Related][self as usize]
    }
}

/// The headings in the record's 5XX, each with how it stands to the established one.
pub fn see_also(record: &Record) -> Vec<(Relation, String)> {
    let code = if record.is_unimarc() { '5' } else { 'w' };
    let related = |field: Field<'_>| {
        let relation = match field.value(code).and_then(|codes| codes.chars().next()) {
            Some('g' | 't') => Relation::Broader,
            Some('h') => Relation::Narrower,
            _ => Relation::Related,
        };
        Some((relation, heading(field)?.1))
    };
    in_block(record, 5).filter_map(related).collect()
}

/// Equal for the same words in any order, as people give a name either way round.
pub fn search_key<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let mut words: Vec<&str> = words.filter(|word| !word.is_empty() && !fold::is_stop_word(word)).collect();
    words.sort_unstable();
    words.join(" ")
}

/// The heading of an authority record, with the list that it belongs in.
pub fn established(record: &Record) -> Option<(List, String)> {
    // UNIMARC has it in 2XX.
    in_block(record, if record.is_unimarc() { 2 } else { 1 }).next().and_then(heading)
}

fn in_block(record: &Record, block: u16) -> impl Iterator<Item = Field<'_>> {
    record.fields().filter(move |field| field.tag.number().is_some_and(|tag| tag / 100 == block))
}

/// Each reference with the search keys under which it is found.
pub fn references(record: &Record) -> Vec<(Reference, Vec<String>)> {
    let Some((list, established)) = established(record) else { return Vec::new() };
    let reference = |field: Field<'_>| {
        let (_, variant) = heading(field)?;
        let mut forms = vec![variant.clone(), field.joined("ab")];
        // "Samuel Clemens" for "Clemens, Samuel Langhorne, 1835-1910".
        let name = field.value('a').and_then(|name| name.split_once(',')).filter(|_| field.tag == "400");
        forms.extend(name.map(|(surname, forenames)| {
            format!("{surname} {}", forenames.split_whitespace().next().unwrap_or_default())
        }));
        forms.truncate(if list == List::Author && field.values("vxyz").next().is_none() { 3 } else { 1 });
        let mut keys: Vec<String> = forms
            .iter()
            .map(|form| search_key(fold::key(form).split(' ')))
            .filter(|key| !key.is_empty())
            .collect();
        keys.sort();
        keys.dedup();
        Some((Reference { list, variant, established: established.clone() }, keys))
    };
    in_block(record, 4).filter_map(reference).collect()
}

/// A name and title is the heading of a work, which no list here files.
fn heading(field: Field<'_>) -> Option<(List, String)> {
    let tag = field.tag.number().filter(|_| field.value('t').is_none())?;
    let mut text = String::new();
    let list = if matches!(tag % 100, 0 | 10 | 11) && field.values("vxyz").next().is_none() {
        headings::name_of(field, tag, &mut text);
        List::Author
    } else {
        headings::subject_of(field, &mut text);
        List::Subject
    };
    (!text.is_empty()).then(|| (list, list.shown(&text)))
}
