//! Takes "London : Harbour, 1987." or "Harbour (1987), Hardcover" apart.

use super::{Brief, Element};
use crate::bibliographic::dates::Years;

impl Brief {
    /// It gives only what is not known yet.
    pub(super) fn push_imprint(&mut self, text: &str) {
        let is_date = |rest: &str| {
            let rest = rest.trim_start_matches([' ', ',', '(', '[', 'c', '©', '.']);
            rest.get(..4).and_then(Years::in_text).is_some()
        };
        let breaks = text.match_indices([',', '(', ' ']).map(|(place, _)| place);
        let date = std::iter::once(0).chain(breaks.take(200)).find(|&place| is_date(&text[place..]));
        let (names, date) = text.split_at(date.unwrap_or(text.len()));
        let (place, publisher) = names.split_once(':').unwrap_or(("", names));
        let year = Years::in_text(date).map(|years| years.first.to_string()).unwrap_or_default();
        for (element, text) in
            [(Element::Place, place), (Element::Publisher, publisher), (Element::Year, &year)]
        {
            if !self.has(element.clone()) {
                self.push(element, text.trim_matches([' ', ',', ';']));
            }
        }
    }
}
