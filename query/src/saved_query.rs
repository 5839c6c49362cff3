//! A search as it was given, in a form that can be kept and run again later.

use carrel_config::Profile;
use carrel_record::bibliographic::headings::List;
use carrel_record::bibliographic::series::Series;
use carrel_store::{RecordFile, RecordId};
use serde::{Deserialize, Serialize};

use crate::criteria::Audience;
use crate::criteria::IndexNames;
use crate::{FacetValue, Mistake, Query, Search, Session, form_query};

/// Stores keep this as JSON, so the JSON names of its fields never change. A record must answer every part.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedQuery {
    /// As typed in the search box.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub words: String,
    /// A FIND and its refinements.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<String>,
    /// An index's name and its value, from a form.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub boxes: Vec<(String, String)>,
    /// A list's name and a heading.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub filters: Vec<(String, String)>,
    /// Like filters, but a narrower term of the vocabulary will do.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub broad_filters: Vec<(String, String)>,
    /// Like filters, but of each list's one will do.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub alternatives: Vec<(String, String)>,
    /// Like filters, but a record must not have them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exclusions: Vec<(String, String)>,
    /// Only the titles in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub series: Option<Series>,
    /// The first and last year, both included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub years: Option<(u16, u16)>,
    /// Only the editions of this record's work.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub editions_of: Option<RecordId>,
    /// Only this file of records.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Instead of all the above: a book for the matcher to seek in `copy`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub like: Option<Like>,
    /// The steps may name the staff's indexes.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub for_staff: bool,
}

/// A book that is sought by its description.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Like {
    /// What lists call it.
    pub label: String,
    /// As the editor's text.
    pub record: String,
}

impl SavedQuery {
    /// Takes a patron's query that stands alone. The word FIND is optional.
    pub fn from_text(
        profile: &'static Profile,
        query_text: &str,
        file: Option<RecordFile>,
    ) -> Result<SavedQuery, Mistake> {
        SavedQuery::of(profile, query_text, file, false)
    }

    /// A FIND query that may use staff's indexes.
    pub fn from_staff_query(
        profile: &'static Profile,
        query_text: &str,
        file: Option<RecordFile>,
    ) -> Result<SavedQuery, Mistake> {
        SavedQuery::of(profile, query_text, file, true)
    }

    fn of(
        profile: &'static Profile,
        query_text: &str,
        file: Option<RecordFile>,
        for_staff: bool,
    ) -> Result<SavedQuery, Mistake> {
        crate::find::parse_for(query_text, IndexNames { profile, audience: Audience::staff_if(for_staff) })?;
        let terms = query_text[crate::find::command::after_find(query_text).unwrap_or(0)..].trim();
        let file = file.map(|file| file.name().to_owned());
        Ok(SavedQuery { steps: vec![format!("FIND {terms}")], file, for_staff, ..SavedQuery::default() })
    }

    /// All of the search but which part of its result is wanted, and in what order.
    pub fn search(&self, profile: &'static Profile) -> Result<Search, Mistake> {
        self.search_for(profile, Audience::staff_if(self.for_staff))
    }

    /// As `search`, for results that are mailed: `ANY` leaves private notes out.
    pub fn mailed_search(&self, profile: &'static Profile) -> Result<Search, Mistake> {
        self.search_for(profile, if self.for_staff { Audience::Addressee } else { Audience::Patrons })
    }

    fn search_for(&self, profile: &'static Profile, audience: Audience) -> Result<Search, Mistake> {
        let unknown = |what: &str| Mistake::new(0, format!("there is no {what}"), "Save the search anew.");
        let boxes: Vec<(&str, &str)> = self.boxes.iter().map(|(index, text)| (&**index, &**text)).collect();
        let file =
            self.file.as_deref().map(|name| RecordFile::searched(name).map_err(|_| unknown("such file")));
        let filter = |(name, heading): &(String, String)| {
            Ok((
                List::named(name)
                    .filter(|list| profile.lists.contains(list))
                    .ok_or_else(|| unknown(&format!("facet \"{name}\"")))?,
                heading.clone(),
            ))
        };
        let filters =
            |named: &[(String, String)]| named.iter().map(filter).collect::<Result<Vec<_>, Mistake>>();
        let queries = [
            self.series.as_ref().map(Query::in_series).transpose()?,
            Session::query_text_of(&self.steps, IndexNames { profile, audience })?,
            form_query(&boxes)?,
            file.transpose()?.map(Query::in_file),
        ];
        Ok(Search {
            words: self.words.clone(),
            ranked_by: self.boxes.clone(),
            queries: queries.into_iter().flatten().collect(),
            filters: filters(&self.filters)?,
            broad_filters: filters(&self.broad_filters)?,
            alternatives: filters(&self.alternatives)?,
            exclusions: filters(&self.exclusions)?,
            years: self.years,
            editions_of: self.editions_of,
            ..Search::default()
        })
    }

    /// On one line, for people. The steps read as one FIND query.
    pub fn description(&self) -> String {
        self.description_with(str::to_owned)
    }

    /// Likewise, with Carrel's own words in it translated.
    pub fn description_with(&self, word: impl Fn(&str) -> String) -> String {
        let step = |(number, step): (usize, &String)| {
            if number == 0 || crate::find::command::has_verb(step) {
                step.clone()
            } else {
                format!("AND {step}")
            }
        };
        let filter = |(name, heading): &(String, String)| {
            let label = List::named(name).map(|list| FacetValue::label_of(list, heading));
            format!("{}: {}", word(name), label.as_ref().unwrap_or(heading))
        };
        let mut parts =
            vec![self.words.clone(), self.steps.iter().enumerate().map(step).collect::<Vec<_>>().join(" ")];
        parts.extend(self.boxes.iter().map(|(index, text)| format!("{index} {text}")));
        parts.extend(self.filters.iter().chain(&self.broad_filters).map(filter));
        let mut alternatives = self.alternatives.clone();
        alternatives.sort_by(|one, other| one.0.cmp(&other.0));
        let groups = alternatives.chunk_by(|one, next| one.0 == next.0);
        parts
            .extend(groups.map(|group| {
                group.iter().map(filter).collect::<Vec<_>>().join(&format!(" {} ", word("or")))
            }));
        parts
            .extend(self.exclusions.iter().map(|exclusion| format!("{} {}", word("not"), filter(exclusion))));
        parts.extend(self.series.iter().map(|series| format!("{}: {}", word("series"), series.label())));
        parts.extend(self.years.map(|years| match years {
            (first, u16::MAX) => format!("{} {first}", word("from")),
            (..=1, last) => format!("{} {last}", word("until")),
            (first, last) => format!("{first} {} {last}", word("to")),
        }));
        parts.extend(self.editions_of.map(|id| format!("{} {id}", word("editions of record"))));
        parts.extend(self.file.iter().map(|file| format!("in {file}")));
        parts.extend(self.like.iter().map(|like| format!("Copy for {}", like.label)));
        parts.retain(|part| !part.is_empty());
        let text = if parts.is_empty() { word("All new titles") } else { parts.join("; ") };
        carrel_record::text::display::printable(&text)
    }
}
