//! The punctuation that ends a subfield, which belongs to the next element or to the field.

use super::Subfields;
use crate::text::display::clean;

/// What `clean` takes off the end of the text.
pub(super) fn ending(text: &str) -> &str {
    let text = text.trim_end();
    let bare = text.trim_end_matches([' ', '/', ':', ';', ',', '=']);
    let has_own_stop = !bare.ends_with('.') || clean(text).ends_with('.');
    &text[bare.len() - usize::from(!has_own_stop)..]
}

pub(super) fn bare(text: &str) -> &str {
    let text = text.trim_end();
    &text[..text.len() - ending(text).len()]
}

/// A full stop is not doubled, and follows no other sign that ends a field.
pub(super) fn ended(text: &str, ending: &str) -> String {
    let ending =
        ending.strip_prefix('.').filter(|_| text.ends_with(['.', '?', '!', ')', '-'])).unwrap_or(ending);
    format!("{text}{ending}")
}

impl Subfields {
    /// Changes, adds or removes the first subfield with this code. `order` has the codes as they follow each other,
    /// each with the punctuation that comes before it.
    pub(super) fn set_element(&mut self, code: char, text: &str, order: &[(char, &str)]) {
        let rank = |code: char| order.iter().position(|&(own, _)| own == code);
        let lead = |code: char| rank(code).map_or("", |rank| order[rank].1);
        let end_with = |all: &mut Vec<(char, String)>, place: usize, ending: &str| {
            all[place].1 = ended(bare(&all[place].1), ending);
        };
        match self.all.iter().position(|(own, _)| *own == code) {
            Some(place) if text.is_empty() => {
                let (_, old) = self.all.remove(place);
                if place > 0 && rank(self.all[place - 1].0).is_some() {
                    end_with(&mut self.all, place - 1, ending(&old));
                }
            }
            Some(place) => self.all[place].1 = ended(text, ending(&self.all[place].1)),
            None if text.is_empty() => {}
            None => {
                let earlier = self
                    .all
                    .iter()
                    .rposition(|(own, _)| rank(*own).is_some_and(|own| Some(own) < rank(code)));
                let first = self.all.iter().position(|(own, _)| rank(*own).is_some());
                let (place, after) = match earlier {
                    Some(earlier) => (earlier + 1, ending(&self.all[earlier].1).to_owned()),
                    None => first.map_or((self.all.len(), String::new()), |first| {
                        (first, lead(self.all[first].0).to_owned())
                    }),
                };
                earlier.into_iter().for_each(|earlier| end_with(&mut self.all, earlier, lead(code)));
                self.all.insert(place, (code, ended(text, &after)));
            }
        }
    }
}
