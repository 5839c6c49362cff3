//! The fields of the search index, and the roles by which the profile names them.

use carrel_record::Symbol;
use carrel_record::bibliographic::{call_number, identifiers};
use carrel_record::text::fold;
use serde::{Deserialize, Serialize};

macro_rules! index_fields {
    ($($(#[$about:meta])* $name:ident,)*) => {
        /// A field of the search index. The code knows the named ones; the profile may add others.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum IndexField {
            $($(#[$about])* $name,)*
            /// That of an index without a role, by the index's name.
            #[serde(skip)]
            Plain(Symbol),
        }

        enum Slot { $($name,)* }

        impl IndexField {
            pub(super) const NAMED: &[IndexField] = &[$(IndexField::$name,)*];

            /// A small number that no other named field has. `None` for a plain one.
            #[inline]
            pub const fn fixed_slot(self) -> Option<usize> {
                match self {
                    $(IndexField::$name => Some(Slot::$name as usize),)*
                    IndexField::Plain(_) => None,
                }
            }
        }
    };
}

index_fields! {
    /// All titles.
    Title,
    /// Each name takes fixed positions, so that words can be matched within one.
    PersonalName,
    /// Bodies and conferences.
    CorporateName,
    /// All subject words.
    Subject,
    /// Subject level 1.
    Place,
    /// Subject level 2: the person, body or organism.
    Studied,
    /// Subject level 3.
    Topic,
    /// Subject level 4.
    Aspect,
    /// Subject level 5.
    Form,
    /// Publishers' names.
    Publisher,
    /// Where the items are shelved.
    Location,
    /// Who asked for the title to be bought.
    Requester,
    /// Summaries and abstracts.
    Summary,
    /// The searchable words that belong to no other field.
    Note,
    /// The words of the 245's title proper, for ranking.
    MainTitle,
    /// Those of its subtitle.
    Subtitle,
    /// Those of the main entry.
    MainAuthor,
    /// The notes that patrons may not see.
    PrivateNote,
    /// LCCNs.
    CardNumber,
    /// In their long form.
    Isbn,
    /// ISSNs.
    Issn,
    /// OCLC numbers.
    Oclc,
    /// Standard numbers of other kinds, such as a DOI.
    OtherNumber,
    /// The 001.
    ControlNumber,
    /// Of the record and of its items.
    CallNumber,
    /// Of the items that patrons see.
    Barcode,
    /// Of withdrawn and hidden items, for staff.
    UnlistedBarcode,
    /// The names and codes of a record's terms in the library's vocabulary, and of all broader ones.
    VocabularyTerm,
    /// Language codes.
    Language,
    /// Types of material.
    Material,
    /// The record's file, and whether it is for staff only.
    File,
    /// Of the title's purchase requests, as are the next four.
    Vendor,
    /// How far a request has come.
    Stage,
    /// A request's number.
    Order,
    /// What a request is charged to.
    Fund,
    /// The day of a request.
    Requested,
    /// DOIs, addresses, and report and series numbers, for the search box.
    DocumentNumber,
    /// The keys of a record's subject headings.
    SubjectKey,
    /// The number of the edition.
    Edition,
    /// Every word that ranking reads, under its stem and with its BM25F frequency. It is made from the other fields.
    Ranked,
}

impl IndexField {
    /// The five subject levels, from level 1.
    pub const LEVELS: &[IndexField] =
        &[IndexField::Place, IndexField::Studied, IndexField::Topic, IndexField::Aspect, IndexField::Form];
}

/// What the code knows of a built-in index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// Every searchable word.
    Any,
    /// Personal and corporate names together.
    Author,
    /// The years of publication.
    Date,
    /// Only a facet.
    Availability,
    /// Matches every record.
    AllRecords,
    /// Authors, and names that are subjects.
    AnyName,
    /// Titles, names and subjects.
    AnyHeading,
    /// It has this field of the search index.
    #[serde(untagged)]
    Field(IndexField),
}

/// How an index's values become terms, alike for records and queries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Normalization {
    /// Folded words, with marks where each value starts and ends.
    #[default]
    Phrases,
    /// Folded words.
    Words,
    /// Personal names, with surname and forenames told apart.
    Names,
    /// The code makes the terms.
    Verbatim,
    /// The whole value, folded, as one term.
    Whole,
    /// By the Library of Congress's rule.
    Lccn,
    /// To 13 digits.
    Isbn,
    /// To 8 characters.
    Issn,
    /// To digits without leading zeros.
    Oclc,
    /// Letters and digits only.
    Number,
    /// Without spacing and punctuation.
    CallNumber,
}

impl Normalization {
    /// Whether a value is split into words, and not kept as one term.
    pub fn is_of_words(self) -> bool {
        matches!(self, Normalization::Phrases | Normalization::Words | Normalization::Names)
    }

    /// The one term of a value that is not split. `None` if it is not of the kind.
    pub fn key_of(self, value: &str) -> Option<String> {
        match self {
            Normalization::Lccn => identifiers::card_number(value),
            Normalization::Isbn => identifiers::isbn(value).or_else(|| identifiers::bare_digits(value)),
            Normalization::Issn => identifiers::issn(value).or_else(|| identifiers::bare_digits(value)),
            Normalization::Oclc => identifiers::oclc_number(value),
            Normalization::Number => Some(identifiers::other_number(value)),
            Normalization::CallNumber => Some(call_number::search_key(value)),
            _ => Some(fold::key(value)),
        }
    }
}
