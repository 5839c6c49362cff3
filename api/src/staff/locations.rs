//! The locations from which staff choose.

use carrel_query::Catalogue;
use carrel_record::bibliographic::headings::List;

use crate::Failure;
use crate::components::Field;

const MOST_IN_USE: usize = 200;

pub(super) struct Locations {
    /// The library's list: each code with its label.
    pub listed: Vec<(String, String)>,
    /// Offered while there is no list.
    pub in_use: Vec<String>,
}

impl Locations {
    pub(super) fn of(catalogue: &Catalogue) -> Result<Locations, Failure> {
        let names = &catalogue.store().settings().locations;
        let labelled = |code: &str| {
            (
                code.to_owned(),
                names.name_of(code).map_or_else(|| code.to_owned(), |name| format!("{name} ({code})")),
            )
        };
        let listed: Vec<_> = names.codes().map(labelled).collect();
        let in_use = if listed.is_empty() {
            in_use(catalogue)?.into_iter().map(|(code, _)| code).collect()
        } else {
            Vec::new()
        };
        Ok(Locations { listed, in_use })
    }

    /// With the present one too, so that saving an item does not move it.
    pub(super) fn options(&self, present: &str) -> Vec<(String, String)> {
        let is_missing = !present.is_empty() && self.listed.iter().all(|(code, _)| code != present);
        let own = is_missing.then(|| (present.to_owned(), present.to_owned()));
        [Default::default()].into_iter().chain(self.listed.iter().cloned()).chain(own).collect()
    }

    pub(super) fn field(self, name: &'static str) -> Field {
        if self.listed.is_empty() {
            return Field { suggestions: self.in_use, ..Field::line(name, "Location") };
        }
        Field::choice(name, "Location", self.options(""))
    }
}

/// Each with its number of titles, the commonest first.
pub(super) fn in_use(catalogue: &Catalogue) -> Result<Vec<(String, u32)>, Failure> {
    Ok(catalogue
        .facet_values(List::Location, MOST_IN_USE)?
        .into_iter()
        .map(|own| (own.value, own.count))
        .collect())
}
