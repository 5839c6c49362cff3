//! The fields of the tantivy index.

use carrel_config::profile::Normalization;
use carrel_config::{IndexField, Profile};
use carrel_record::bibliographic::headings::List;
use tantivy::schema::{Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};

/// Raise this with any change to the schema or to how terms are made: indexes are then rebuilt. A change to the profile needs none.
pub(crate) const INDEX_FORMAT: u32 = 12;

/// The term at the position after a value, and before one that is not a field's first.
pub const EDGE: &str = "\0";

/// How a field's text becomes terms. The schema names it as the field's tokenizer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Terms {
    Words,
    /// Words, with [`EDGE`] beside each value. Names have it too.
    Headings,
    Names,
    /// Each value is one term, as it stands.
    Keys,
    /// They have no text of their own, and a posting's frequency is an [`Impact`](crate::Impact).
    Impacts,
}

/// One of a segment's two tables of headings. In a batch, each heading comes after a letter that names its list. It is
/// a capital if the heading only repeats another of its record in a second script.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum HeadingColumn {
    /// Read for every result page.
    Facets,
    /// Larger, and read only to browse, sort and suggest.
    Filed,
}

impl HeadingColumn {
    pub(crate) const ALL: [HeadingColumn; 2] = [HeadingColumn::Facets, HeadingColumn::Filed];

    pub(crate) fn of(list: List) -> HeadingColumn {
        if list.can_be_counted() { HeadingColumn::Facets } else { HeadingColumn::Filed }
    }
}

pub(crate) fn letter_of_list(profile: &Profile, list: List) -> char {
    char::from(b'a' + profile.lists.iter().position(|&own| own == list).unwrap_or(0) as u8)
}

/// Where its list stands in the profile.
pub(crate) fn place_of_letter(letter: u8) -> usize {
    letter.to_ascii_lowercase().wrapping_sub(b'a').into()
}

/// tantivy's field for a slot of the profile.
pub(crate) fn field_at(slot: usize) -> Field {
    Field::from_field_id(slot as u32)
}

/// tantivy's field for one that every profile has.
pub(crate) fn named_field(field: IndexField) -> Field {
    field_at(field.fixed_slot().unwrap_or_default())
}

impl Terms {
    pub(crate) fn of(field: IndexField, normalization: Normalization) -> Terms {
        match normalization {
            _ if field == IndexField::Ranked => Terms::Impacts,
            Normalization::Phrases => Terms::Headings,
            Normalization::Words => Terms::Words,
            Normalization::Names => Terms::Names,
            _ => Terms::Keys,
        }
    }

    pub(crate) fn detail(self) -> IndexRecordOption {
        match self {
            Terms::Keys => IndexRecordOption::Basic,
            Terms::Impacts => IndexRecordOption::WithFreqs,
            _ => IndexRecordOption::WithFreqsAndPositions,
        }
    }

    pub(crate) fn tokenizer_name(self) -> &'static str {
        match self {
            Terms::Words => "words",
            Terms::Headings => "headings",
            Terms::Names => "names",
            Terms::Keys | Terms::Impacts => "keys",
        }
    }
}

pub(crate) fn schema(profile: &Profile) -> Schema {
    let mut builder = Schema::builder();
    for &(field, normalization) in &profile.fields {
        let terms = Terms::of(field, normalization);
        let indexing = TextFieldIndexing::default()
            .set_tokenizer(terms.tokenizer_name())
            .set_index_option(terms.detail())
            .set_fieldnorms(false);
        builder.add_text_field(&format!("{field:?}"), TextOptions::default().set_indexing_options(indexing));
    }
    builder.build()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_field_has_the_number_of_its_place_in_the_schema() {
        let schema = schema(Profile::built_in());
        for &(field, _) in &Profile::built_in().fields {
            assert_eq!(schema.get_field_name(named_field(field)), format!("{field:?}"));
        }
    }
}
