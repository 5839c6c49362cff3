//! When a record's item was published.

use std::fmt;

use crate::Record;

/// The years in which an item may have been published: one year, unless digits are unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Years {
    /// The earliest.
    pub first: u16,
    /// Equal to `first` for a single year.
    pub last: u16,
}

/// Later years are another calendar's, or mean "still going".
const LATEST_YEAR: u16 = 2200;

impl Years {
    /// Reads four characters such as "1987", "198u" or "19--".
    pub fn from_digits(text: &str) -> Option<Years> {
        let known = text.trim_end_matches(['u', 'U', '-', '?', 'x', 'X', ' ', '|']);
        if text.len() != 4 || !known.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let span = 10_u16.pow(4 - known.len() as u32);
        let first = known.parse::<u16>().ok()? * span;
        Some(Years { first, last: first + (span - 1) })
    }

    /// `None` where the record gives no year.
    pub fn of(record: &Record) -> Option<Years> {
        coded(record).or_else(|| {
            let statements = record.fields().filter(|field| field.tag == "260" || field.tag == "264");
            statements.flat_map(|field| field.values("c")).find_map(Years::in_text)
        })
    }

    /// As 008/06 to /10 have it: "s1987" or "s198u".
    pub(crate) fn as_single_date(self) -> String {
        let unknown = (self.last - self.first + 1).ilog10() as usize;
        format!("s{:u<4}", &self.first.to_string()[..4 - unknown])
    }

    /// The first year in a statement such as "c1987." or "[198-?]".
    pub(crate) fn in_text(text: &str) -> Option<Years> {
        let is_digit_at = |position: usize| text.as_bytes().get(position).is_some_and(u8::is_ascii_digit);
        let year_at = |start: usize| {
            let digits = text.get(start..start + 4).filter(|digits| !digits.contains(' '))?;
            let stands_alone =
                !is_digit_at(start.wrapping_sub(1)) && !is_digit_at(start + 4) && is_digit_at(start + 1);
            Years::from_digits(digits)
                .filter(|years| stands_alone && (1000..=LATEST_YEAR).contains(&years.first))
        };
        (0..text.len()).find_map(year_at)
    }
}

/// "1987", "1980s", or "between 1900 and 1999": unknown digits never look like a year.
impl fmt::Display for Years {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.last - self.first {
            0 => write!(formatter, "{}", self.first),
            9 if self.first.is_multiple_of(10) => write!(formatter, "{}s", self.first),
            _ => write!(formatter, "between {} and {}", self.first, self.last),
        }
    }
}

fn coded(record: &Record) -> Option<Years> {
    let date_at = |start: usize| {
        let years = Years::from_digits(record.fixed_data(start..start + 4)?)?;
        // With only the millennium known, a date says nothing.
        (years.first > 0 && years.first <= LATEST_YEAR && years.last - years.first < 100).then_some(years)
    };
    match record.fixed_data(6..7)? {
        "b" => None,
        // A questionable date lies between the two that are given.
        "q" => {
            date_at(7).map(|first| Years { last: date_at(11).unwrap_or(first).last.max(first.last), ..first })
        }
        _ => date_at(7),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn the_coded_date_comes_first_and_the_imprint_after() {
        for (fields, expected) in [
            ("=008  900101s1850\n=260  \\\\$c1999", Some((1850, 1850))),
            ("=008  900101s19uu", Some((1900, 1999))),
            ("=008  900101q18501859", Some((1850, 1859))),
            ("=008  900101nuuuu\n=264  \\1$c[187-?]", Some((1870, 1879))),
            ("=260  \\\\$c5748, c1987.", Some((1987, 1987))),
            ("=008  900101s9999\n=260  \\\\$c[n.d.] 12345", None),
        ] {
            assert_eq!(Years::of(&book(fields)).map(|years| (years.first, years.last)), expected, "{fields}");
        }
    }
}
