//! The fields of the tantivy index.

use carrel_record::headings::List;
use tantivy::schema::{FAST, Field, INDEXED, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};

/// Raise this with any change to the schema, the mapping or the folding: indexes are then rebuilt.
pub(crate) const INDEX_FORMAT: u32 = 9;

/// The term at the position after a value, and before one that is not a field's first.
pub const EDGE: &str = "\0";

/// A field that is searched by its terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IndexField {
    Title,
    PersonalName,
    CorporateName,
    Subject,
    Place,
    Studied,
    Topic,
    Aspect,
    Form,
    Publisher,
    Location,
    Requester,
    Summary,
    /// The searchable words that belong to no other field.
    Rest,
    CardNumber,
    Isbn,
    Issn,
    Oclc,
    /// Standard numbers of other kinds, such as a DOI.
    OtherNumber,
    ControlNumber,
    CallNumber,
    Barcode,
    /// The names and codes of a record's terms in the library's vocabulary, and of all broader ones.
    VocabularyTerm,
    Language,
    Material,
    File,
    /// These three are for ranking: the words of the 245 and of the main entry.
    MainTitle,
    Subtitle,
    MainAuthor,
    /// These five, and `Requester`, are for staff.
    Vendor,
    Stage,
    Order,
    Fund,
    Requested,
    /// DOIs, addresses, and report and series numbers, for the search box.
    DocumentNumber,
    /// The keys of a record's subject headings.
    SubjectKey,
    /// The number of the edition.
    Edition,
    /// These two are for staff: the notes that patrons may not see, and the barcodes of withdrawn and hidden copies.
    PrivateNote,
    UnlistedBarcode,
    /// Every word that ranking reads, under its stem and with its BM25F frequency. It is made from the other fields.
    Ranked,
}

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

/// A number kept for every record, to filter or sort by.
#[derive(Clone, Copy)]
pub(crate) enum NumberField {
    Id,
    Sequence,
    CardOrder,
    /// 0 for a record without a date.
    FirstYear,
    LastYear,
    Work,
    /// A byte each: the lengths of title and subtitle, and whether there is a main entry.
    Shape,
    /// Of records that rank alike, the one with the higher number comes first.
    Precedence,
    /// The only one with several values.
    TitleHashes,
}

/// A column of headings, each after a letter that names its list. It is a capital if the heading only repeats
/// another of its record in a second script.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum HeadingColumn {
    /// Read for every result page.
    Facets,
    /// Larger, and read only to browse, sort and suggest.
    Filed,
}

impl HeadingColumn {
    pub const ALL: [HeadingColumn; 2] = [HeadingColumn::Facets, HeadingColumn::Filed];

    pub fn of(list: List) -> HeadingColumn {
        if list.is_facet() { HeadingColumn::Facets } else { HeadingColumn::Filed }
    }

    pub fn name(self) -> &'static str {
        ["Facets", "Filed"][self as usize]
    }
}

pub(crate) fn list_letter(list: List) -> char {
    char::from(b'a' + list as u8)
}

impl IndexField {
    #[rustfmt::skip]
    pub(crate) const ALL: [IndexField; 40] = {
        use IndexField::*;
        [
            Title, PersonalName, CorporateName, Subject, Place, Studied, Topic, Aspect, Form, Publisher, Location, Requester, Summary, Rest,
            CardNumber, Isbn, Issn, Oclc, OtherNumber, ControlNumber, CallNumber, Barcode, VocabularyTerm, Language, Material, File,
            MainTitle, Subtitle, MainAuthor, Vendor, Stage, Order, Fund, Requested, DocumentNumber, SubjectKey, Edition,
            PrivateNote, UnlistedBarcode, Ranked,
        ]
    };

    pub const LEVELS: &[IndexField] =
        &[IndexField::Place, IndexField::Studied, IndexField::Topic, IndexField::Aspect, IndexField::Form];

    pub(crate) fn field(self) -> Field {
        Field::from_field_id(self as u32)
    }

    pub(crate) fn holds_words(self) -> bool {
        !matches!(self.terms(), Terms::Keys | Terms::Impacts)
            || matches!(self, IndexField::MainTitle | IndexField::Subtitle | IndexField::MainAuthor)
    }

    /// Whether it is known where its values start and end.
    pub fn has_edges(self) -> bool {
        matches!(self.terms(), Terms::Headings | Terms::Names)
    }

    pub(crate) fn terms(self) -> Terms {
        match self {
            IndexField::PersonalName => Terms::Names,
            IndexField::Ranked => Terms::Impacts,
            IndexField::PrivateNote => Terms::Words,
            IndexField::Title | IndexField::CorporateName | IndexField::Subject => Terms::Headings,
            _ if self as u32 <= IndexField::Rest as u32 => Terms::Words,
            _ => Terms::Keys,
        }
    }
}

impl Terms {
    pub fn detail(self) -> IndexRecordOption {
        match self {
            Terms::Keys => IndexRecordOption::Basic,
            Terms::Impacts => IndexRecordOption::WithFreqs,
            _ => IndexRecordOption::WithFreqsAndPositions,
        }
    }

    pub fn tokenizer_name(self) -> &'static str {
        match self {
            Terms::Words => "words",
            Terms::Headings => "headings",
            Terms::Names => "names",
            Terms::Keys | Terms::Impacts => "keys",
        }
    }
}

impl NumberField {
    pub const ALL: [NumberField; 9] = [
        NumberField::Id,
        NumberField::Sequence,
        NumberField::CardOrder,
        NumberField::FirstYear,
        NumberField::LastYear,
        NumberField::Work,
        NumberField::Shape,
        NumberField::Precedence,
        NumberField::TitleHashes,
    ];

    pub fn field(self) -> Field {
        Field::from_field_id(IndexField::ALL.len() as u32 + self as u32)
    }

    pub fn name(self) -> &'static str {
        ["Id", "Sequence", "CardOrder", "FirstYear", "LastYear", "Work", "Shape", "Precedence", "TitleHashes"]
            [self as usize]
    }
}

/// Fields are added in the order of their enums, which is how `field` knows their numbers.
pub(crate) fn schema() -> Schema {
    let mut builder = Schema::builder();
    for field in IndexField::ALL {
        let indexing = TextFieldIndexing::default()
            .set_tokenizer(field.terms().tokenizer_name())
            .set_index_option(field.terms().detail())
            .set_fieldnorms(false);
        builder.add_text_field(&format!("{field:?}"), TextOptions::default().set_indexing_options(indexing));
    }
    for field in NumberField::ALL {
        match field {
            NumberField::Id => builder.add_u64_field(field.name(), FAST | INDEXED),
            _ => builder.add_u64_field(field.name(), FAST),
        };
    }
    for column in HeadingColumn::ALL {
        builder.add_text_field(column.name(), TextOptions::default().set_fast(Terms::Keys.tokenizer_name()));
    }
    builder.build()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_field_has_the_number_of_its_place_in_the_schema() {
        let schema = schema();
        for field in IndexField::ALL {
            assert_eq!(schema.get_field_name(field.field()), format!("{field:?}"));
        }
        for field in NumberField::ALL {
            assert_eq!(schema.get_field_name(field.field()), field.name());
        }
    }
}
