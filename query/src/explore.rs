//! The five subject levels of a search, where each choice narrows the others.

use carrel_record::bibliographic::headings::List;
use carrel_store::RecordId;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Catalogue, FacetValue, Relatives, Result, Search};

/// Where a patron stands among the subjects.
#[derive(Debug, Serialize, ToSchema)]
pub struct Exploration {
    /// The records that have all that is chosen.
    pub total: usize,
    /// Place, who or what is studied, topic, aspect and form.
    pub levels: Vec<Level>,
    /// The first of those records.
    #[serde(skip)]
    pub ids: Vec<RecordId>,
}

/// One subject level.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = SubjectLevel)]
pub struct Level {
    /// As a filter names it.
    #[schema(value_type = String)]
    pub list: List,
    /// Its terms that the search has.
    pub chosen: Vec<ChosenTerm>,
    /// The commonest of its other terms among the records.
    pub values: Vec<FacetValue>,
}

/// A term that has been chosen, with those that could take its place.
#[derive(Debug, Serialize, ToSchema)]
pub struct ChosenTerm {
    /// As it was given.
    pub heading: String,
    /// Each is counted with the other choices.
    #[serde(flatten)]
    pub relatives: Relatives,
}

impl Catalogue {
    /// With up to `search.facet_size` terms of each level.
    pub fn explore(&self, search: &Search) -> Result<Exploration> {
        let chosen: Vec<&(List, String)> = search.filters.iter().chain(&search.broad_filters).collect();
        let counted = Search {
            facet_lists: List::LEVELS.into(),
            facet_size: search.facet_size + chosen.len(),
            is_as_typed: true,
            ..search.clone()
        };
        let (mut results, mut levels) = (self.search(&counted)?, Vec::new());
        for list in List::LEVELS {
            let Some(facet) = results.facets.iter_mut().find(|facet| facet.list == list) else { continue };
            let mut level = Level { list, chosen: Vec::new(), values: std::mem::take(&mut facet.values) };
            for &own @ (_, heading) in chosen.iter().filter(|(own, _)| *own == list) {
                let mut rest = search.clone();
                rest.filters.retain(|other| other != own);
                rest.broad_filters.retain(|other| other != own);
                level.values.retain(|value| list.key(&value.value) != list.key(heading));
                level.chosen.push(ChosenTerm {
                    heading: heading.clone(),
                    relatives: self.relatives(list, heading, Some(&rest))?,
                });
            }
            level.values.truncate(search.facet_size);
            levels.push(level);
        }
        Ok(Exploration { total: results.complete, ids: results.ids(), levels })
    }
}
