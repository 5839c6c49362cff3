//! What surrounds a name or a subject: its variants, and the headings above, below and beside it.

use std::cmp::Reverse;

use carrel_record::bibliographic::authority::{self, Relation};
use carrel_record::bibliographic::headings::List;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Catalogue, Result, Search};

/// The lists in which a subject is looked for. Among equals the first counts.
const SUBJECT_LISTS: [List; 6] =
    [List::Topic, List::Place, List::Studied, List::Form, List::Aspect, List::Subject];
/// A library that loads a whole authority file has many references to headings that it does not use.
const REFERENCES_TO_WEIGH: u64 = 500;
const MOST_TO_COUNT: usize = 60;
const SUBDIVISIONS_TO_WEIGH: usize = 1_000;
const MOST_SUBDIVISIONS: usize = 15;
const MOST_ASSOCIATED: usize = 8;

/// A heading, with how many records have it.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct CountedHeading {
    /// The list that it is in.
    #[schema(value_type = String)]
    pub list: List,
    /// As it is shown.
    pub heading: String,
    /// Whether it is a term of the vocabulary, and its narrower terms are counted with it. A search takes it as `under`, not `f`.
    pub includes_narrower: bool,
    /// Of those that patrons may see.
    pub records: usize,
}

/// What the vocabulary and the authorities say of a heading. Only headings that lead to records are given.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct Relatives {
    /// Forms that are not used.
    pub variants: Vec<String>,
    /// Those that take it in.
    pub broader: Vec<CountedHeading>,
    /// Its kinds and parts.
    pub narrower: Vec<CountedHeading>,
    /// Other see-also references.
    pub related: Vec<CountedHeading>,
}

/// All that the page of a name or a subject says.
#[derive(Debug, Serialize, ToSchema)]
pub struct HeadingEntry {
    /// As the catalogue has it.
    pub heading: String,
    /// The search for the works by it, if there are any.
    pub by: Option<CountedHeading>,
    /// The search for the works about it, if there are any.
    pub about: Option<CountedHeading>,
    /// From the vocabulary and the authorities.
    #[serde(flatten)]
    pub relatives: Relatives,
    /// The commonest subject headings that start with it.
    pub subdivisions: Vec<CountedHeading>,
    /// The names and topics that its records most often have too, with the number of those records.
    pub associated: Vec<CountedHeading>,
}

impl CountedHeading {
    /// Narrows a search to it.
    pub fn narrow(&self, mut search: Search) -> Search {
        let filters = if self.includes_narrower { &mut search.broad_filters } else { &mut search.filters };
        filters.push((self.list, self.heading.clone()));
        search
    }
}

impl Catalogue {
    /// `None` if no record that patrons may see has it.
    pub fn heading_entry(&self, heading: &str) -> Result<Option<HeadingEntry>> {
        let by = self.commonest_in(&[List::Author], heading)?;
        let about = self.subject(heading)?;
        let Some(main) = [&about, &by].into_iter().flatten().max_by_key(|own| own.records).cloned() else {
            return Ok(None);
        };
        let listed = about.as_ref().map_or(main.list, |about| about.list);
        Ok(Some(HeadingEntry {
            relatives: self.relatives(listed, &main.heading, None)?,
            subdivisions: self.subdivisions(&main.heading)?,
            associated: self.associated(&main)?,
            heading: main.heading,
            by,
            about,
        }))
    }

    /// With `within`, they are subjects, and are counted among that search's records.
    pub(crate) fn relatives(&self, list: List, heading: &str, within: Option<&Search>) -> Result<Relatives> {
        let (store, mut relatives) = (self.store(), Relatives::default());
        let vocabulary = store.vocabulary(store.vocabulary_version()?)?;
        let mut others: Vec<(Relation, CountedHeading)> = Vec::new();
        if let Some(term) = list.level().and_then(|level| vocabulary.find(level, heading)) {
            relatives.variants.extend(term.synonyms.iter().cloned());
            let broader = vocabulary.broader(term).map(|own| (Relation::Broader, own));
            for (relation, own) in
                broader.chain(vocabulary.narrower(term).map(|own| (Relation::Narrower, own)))
            {
                others.push((
                    relation,
                    CountedHeading {
                        list,
                        heading: own.keyword.clone(),
                        includes_narrower: true,
                        records: 0,
                    },
                ));
            }
        }
        for (relation, other) in store.see_also(heading, REFERENCES_TO_WEIGH)? {
            let as_name = within.is_none().then(|| self.commonest_in(&[List::Author], &other)).transpose()?;
            let found = self.commonest_in(subject_lists(&other), &other)?.or(as_name.flatten());
            others.extend(found.map(|found| (relation, found)));
        }
        let everything = Search::default();
        for (relation, other) in others.into_iter().take(MOST_TO_COUNT) {
            let records = self.count(other.narrow(within.unwrap_or(&everything).clone()))?;
            let group = match relation {
                Relation::Broader => &mut relatives.broader,
                Relation::Narrower => &mut relatives.narrower,
                Relation::Related => &mut relatives.related,
            };
            if records > 0 && group.iter().all(|known| known.heading != other.heading) {
                group.push(CountedHeading { records, ..other });
            }
        }
        for key in [List::Author, List::Subject].map(|list| list.key(heading)) {
            for record in store.authorities_between(&key, &format!("{key} "), 10)? {
                for (reference, _) in authority::references(&record) {
                    relatives.variants.extend(
                        (!relatives.variants.contains(&reference.variant)).then_some(reference.variant),
                    );
                }
            }
        }
        Ok(relatives)
    }

    /// In the list where it has most records, with the narrower terms of the vocabulary.
    fn subject(&self, heading: &str) -> Result<Option<CountedHeading>> {
        let vocabulary = self.store().vocabulary(self.store().vocabulary_version()?)?;
        let mut best = self.commonest_in(subject_lists(heading), heading)?;
        for (list, level) in List::LEVELS.into_iter().zip(1..) {
            let Some(term) = vocabulary.find(level, heading) else { continue };
            let own =
                CountedHeading { list, heading: term.keyword.clone(), includes_narrower: true, records: 0 };
            let records = self.count(own.narrow(Search::default()))?;
            if records > best.as_ref().map_or(0, |best| best.records) {
                best = Some(CountedHeading { records, ..own });
            }
        }
        Ok(best)
    }

    fn commonest_in(&self, lists: &[List], heading: &str) -> Result<Option<CountedHeading>> {
        self.with_snapshot(|snapshot| {
            let found = lists.iter().filter(|list| self.profile().lists.contains(list)).filter_map(|&list| {
                let lexicon = snapshot.lexicon(list);
                let own = lexicon.exactly(&list.key(heading))?;
                Some(CountedHeading {
                    list,
                    heading: own.text(),
                    includes_narrower: false,
                    records: own.records as usize,
                })
            });
            Ok(found.min_by_key(|own| Reverse(own.records)))
        })
    }

    fn count(&self, search: Search) -> Result<usize> {
        Ok(self.search(&Search { offset: 0, limit: 0, facet_size: 0, is_as_typed: true, ..search })?.complete)
    }

    fn subdivisions(&self, heading: &str) -> Result<Vec<CountedHeading>> {
        let (list, key) = (List::Subject, List::Subject.key(heading));
        self.with_snapshot(|snapshot| {
            let lexicon = snapshot.lexicon(list);
            let mut all: Vec<_> =
                lexicon.starting_with(&format!("{key} ")).take(SUBDIVISIONS_TO_WEIGH).collect();
            all.sort_by_key(|own| Reverse(own.records));
            let counted = all.iter().map(|own| CountedHeading {
                list,
                heading: own.text(),
                includes_narrower: false,
                records: own.records as usize,
            });
            let is_subdivided = |own: &CountedHeading| {
                own.heading.match_indices(" -- ").any(|(end, _)| list.key(&own.heading[..end]) == key)
            };
            Ok(counted.filter(is_subdivided).take(MOST_SUBDIVISIONS).collect())
        })
    }

    fn associated(&self, main: &CountedHeading) -> Result<Vec<CountedHeading>> {
        let search = Search {
            facet_size: MOST_ASSOCIATED + 1,
            facet_lists: vec![List::Author, List::Topic],
            ..Search::default()
        };
        let mut associated = Vec::new();
        for facet in self.search(&main.narrow(search))?.facets {
            let list = facet.list;
            let others =
                facet.values.into_iter().filter(|other| list.key(&other.value) != list.key(&main.heading));
            associated.extend(others.take(MOST_ASSOCIATED).map(|other| CountedHeading {
                list,
                heading: other.value,
                includes_narrower: false,
                records: other.count as usize,
            }));
        }
        Ok(associated)
    }
}

/// The levels hold only the parts of a heading.
fn subject_lists(heading: &str) -> &'static [List] {
    if heading.contains(" -- ") { &[List::Subject] } else { &SUBJECT_LISTS }
}
