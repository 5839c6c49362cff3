//! Changing one data field.

use crate::{Field, SUBFIELD_MARK};

pub(crate) struct Subfields {
    pub indicators: [char; 2],
    pub all: Vec<(char, String)>,
}

impl Subfields {
    pub(crate) fn of(field: Field<'_>) -> Subfields {
        let all = field.subfields().map(|subfield| (subfield.code, subfield.text.to_owned())).collect();
        Subfields { indicators: field.indicators(), all }
    }

    pub(crate) fn new(indicators: [char; 2]) -> Subfields {
        Subfields { indicators, all: Vec::new() }
    }

    /// Takes out those with one of `codes`, and puts `new` where the first of them stood, or else last.
    pub(crate) fn replace<'a>(&mut self, codes: &str, new: impl IntoIterator<Item = (char, &'a str)>) {
        let place = self.all.iter().position(|(code, _)| codes.contains(*code)).unwrap_or(self.all.len());
        self.all.retain(|(code, _)| !codes.contains(*code));
        self.all.splice(place..place, new.into_iter().map(|(code, text)| (code, text.to_owned())));
    }

    /// The field's data.
    pub(crate) fn finish(self) -> String {
        let mut data = String::from_iter(self.indicators);
        for (code, text) in self.all.iter().filter(|(_, text)| !text.is_empty()) {
            data.extend([SUBFIELD_MARK.into(), *code]);
            data.push_str(text);
        }
        data
    }
}
