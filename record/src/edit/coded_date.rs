//! Keeps the dates of the 008 in step with the imprint, unless the cataloguer has typed them.

use super::Draft;
use crate::Record;
use crate::bibliographic::dates::Years;

/// 008/06 to /14 of a template.
pub(super) const DATES_UNKNOWN: &str = "nuuuuuuuu";

/// `earlier` is the version that was edited, if the record is not new.
pub fn with_coded_date(record: Record, earlier: Option<&Record>) -> Record {
    let untouched = earlier.map_or(DATES_UNKNOWN.to_owned(), dates_of_imprint);
    let is_untouched = |version: &Record| version.fixed_data(6..15) == Some(&untouched);
    let dates = dates_of_imprint(&record);
    let follows = dates != untouched && is_untouched(&record) && earlier.is_none_or(is_untouched);
    let Some(fixed) = record.control_text("008").filter(|_| follows) else { return record };
    let mut draft = Draft::of(&record);
    draft.set_control(b"008", Some(&[&fixed[..6], &dates, &fixed[15..]].concat()));
    draft.finish()
}

/// Only a single year is coded: what a span, an open date or a serial's means is for the cataloguer to say.
fn dates_of_imprint(record: &Record) -> String {
    let statements = record.values("260", "c").chain(record.values("264", "c")).collect::<Vec<_>>().join(" ");
    let is_single = statements.bytes().filter(u8::is_ascii_digit).count() == 4
        && !statements.contains('-')
        && !matches!(record.leader_byte(7), b's' | b'i');
    let year = Years::in_text(&statements).filter(|_| is_single);
    year.map_or(DATES_UNKNOWN.to_owned(), |year| format!("{}    ", year.as_single_date()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn the_dates_follow_the_imprint_until_they_are_typed() {
        let dated = |(dates, imprint): (&str, &str)| {
            book(&format!("=008  270104{}xx\n=264  \\1$c{imprint}", dates.replace(' ', "\\")))
        };
        for (earlier, typed, expected) in [
            (None, (DATES_UNKNOWN, "[1978]"), "s1978    "),
            (None, (DATES_UNKNOWN, "1990-1995"), DATES_UNKNOWN),
            (None, (DATES_UNKNOWN, "1990-"), DATES_UNKNOWN),
            (None, (DATES_UNKNOWN, "1390 [2011]"), DATES_UNKNOWN),
            (None, ("r19781859", "1978"), "r19781859"),
            (Some(("s1978    ", "1978")), ("s1978    ", "1987"), "s1987    "),
            (Some(("s1978    ", "1978")), ("s1980    ", "1987"), "s1980    "),
            (Some(("s1977    ", "1978")), ("s1977    ", "1987"), "s1977    "),
        ] {
            let record = with_coded_date(dated(typed), earlier.map(dated).as_ref());
            assert_eq!(record.fixed_data(6..15), Some(expected), "{earlier:?} {typed:?}");
        }
    }
}
