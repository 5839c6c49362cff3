//! The profile's fields by tag, as the document builder reads them.

use carrel_config::Profile;
use carrel_config::profile::IndexDefinition;
use carrel_record::marc::selector::Selector;
use carrel_store::Annotation;

use crate::IndexField;

/// What acquisitions says of a record.
pub(crate) const ANNOTATION_FIELDS: [(Annotation, IndexField); 6] = [
    (Annotation::Requester, IndexField::Requester),
    (Annotation::Vendor, IndexField::Vendor),
    (Annotation::Stage, IndexField::Stage),
    (Annotation::Order, IndexField::Order),
    (Annotation::Fund, IndexField::Fund),
    (Annotation::Requested, IndexField::Requested),
];

/// Takes some subfields into one index.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub selector: &'static Selector,
    pub index: &'static IndexDefinition,
    pub target: IndexField,
}

/// By tag. It is empty if there are no rules.
pub(crate) struct Mapping(Vec<Vec<Rule>>);

impl Mapping {
    /// Of the private indexes, or of the others.
    pub(crate) fn of(profile: &'static Profile, is_private: bool) -> Mapping {
        let mut rules = Vec::new();
        for index in profile.indexes.iter().filter(|index| index.private == is_private) {
            for (target, selector) in
                index.field.into_iter().flat_map(|field| index.fields.iter().map(move |own| (field, own)))
            {
                rules.resize(1_000, Vec::new());
                selector
                    .tags()
                    .for_each(|tag| rules[usize::from(tag)].push(Rule { selector, index, target }));
            }
        }
        Mapping(rules)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) fn rules_for(&self, tag: u16) -> &[Rule] {
        self.0.get(usize::from(tag)).map_or(&[], Vec::as_slice)
    }
}
