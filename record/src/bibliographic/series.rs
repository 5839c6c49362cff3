//! The series that a record is in, and its place there.

use serde::{Deserialize, Serialize};

use crate::text::display::clean;
use crate::text::fold;
use crate::{Field, Record};

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(default)]
pub struct Series {
    /// As the title index has it.
    pub title: String,
    /// The person or body under which it is entered. It may be empty.
    pub name: String,
}

impl Series {
    /// Whatever their case and punctuation.
    pub fn is(&self, other: &Series) -> bool {
        fold::key(&self.title) == fold::key(&other.title) && fold::key(&self.name) == fold::key(&other.name)
    }

    /// With its name.
    pub fn label(&self) -> String {
        if self.name.is_empty() {
            self.title.clone()
        } else {
            format!("{}. {}", self.name.trim_end_matches('.'), self.title)
        }
    }
}

/// Each with the record's numbering in it, which may be empty. A statement counts only where no added entry stands for it.
pub fn of(record: &Record) -> Vec<(Series, String)> {
    let is_traced = record.fields().any(|field| matches!(field.tag.number(), Some(800 | 810 | 811 | 830)));
    let mut found: Vec<(Series, String)> = Vec::new();
    for field in record.fields() {
        let (name, title) = match field.tag.number() {
            Some(440) => (String::new(), field.joined("anp")),
            Some(490) if !is_traced || field.indicators()[0] == '0' => {
                (String::new(), field.value('a').unwrap_or_default().to_owned())
            }
            Some(830) => (String::new(), field.joined("adfgkmnoprst")),
            Some(800) => name_and_title(field, "tfgkmnoprs"),
            Some(810) => name_and_title(field, "tdfgkmnoprs"),
            Some(811) => name_and_title(field, "tfgknps"),
            _ => continue,
        };
        let series = Series { title: clean(&title), name: clean(&name) };
        if series.title.contains(char::is_alphanumeric)
            && found.iter().all(|(earlier, _)| !earlier.is(&series))
        {
            found.push((series, clean(field.value('v').unwrap_or_default())));
        }
    }
    found
}

fn name_and_title(field: Field<'_>, title_codes: &str) -> (String, String) {
    let name = field.subfields().take_while(|subfield| subfield.code != 't');
    let title = field.subfields().skip_while(|subfield| subfield.code != 't');
    let name: Vec<&str> =
        name.filter(|own| matches!(own.code, 'a' | 'b')).map(|own| own.text.trim()).collect();
    let title: Vec<&str> =
        title.filter(|own| title_codes.contains(own.code)).map(|own| own.text.trim()).collect();
    (name.join(" "), title.join(" "))
}

/// Puts "no. 9" before "v. 10" and "12-A" before "12-B". A numbering without a number comes last.
pub fn order_of(numbering: &str) -> impl Ord + use<> {
    let start = numbering.find(|sign: char| sign.is_ascii_digit());
    let rest = &numbering[start.unwrap_or(0)..];
    let runs = rest.as_bytes().chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
    let labels = ["no", "v", "vol", "pt", "bd", "t", ""];
    let runs = runs.filter_map(|run| {
        let word = fold::key(&String::from_utf8_lossy(run));
        match word.parse::<u64>() {
            Ok(number) => Some((number, String::new())),
            Err(_) => (!labels.contains(&word.as_str())).then_some((0, word)),
        }
    });
    (start.is_none(), runs.collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn an_added_entry_stands_for_its_statement() {
        let record = book(
            "=490  1\\$aBull. ;$v7\n=490  0\\$aPocket books\n=810  2\\$aTide Board.$tBulletin ;$vno. 7.",
        );
        let found: Vec<_> =
            of(&record).into_iter().map(|(series, number)| (series.label(), number)).collect();
        assert_eq!(
            found,
            [("Pocket books".into(), String::new()), ("Tide Board. Bulletin".into(), "no. 7".into())]
        );
    }

    #[test]
    fn numberings_are_ordered_by_their_numbers() {
        let mut numberings = ["", "v. 10", "12-B", "no. 9", "12-A", "v. 10, no. 2", "12", "00-388"];
        numberings.sort_by_key(|numbering| order_of(numbering));
        assert_eq!(numberings, ["00-388", "no. 9", "v. 10", "v. 10, no. 2", "12", "12-A", "12-B", ""]);
    }
}
