use super::*;
use crate::edit::to_text;
use crate::testing::book;

const FIELDS: &str = r"=020  \\$a0306406152 :$c9.99
=100  1\$6880-01$aWren, Anne,$d1901-1980,$eauthor.$0n1
=245  14$aThe tides /$cby Ann Wren.
=260  \\$aLondon :$bHarbour,$c1950.
=500  \\$aUnseen.
=650  \0$aTides$zIndia$vMaps.$0sh1
=710  1\$aIndia.$bSurvy Office.
=700  1\$aOwner, An,$eformer owner.
=880  1\$6100-01$aレン";

/// The lines that went, and those that came.
fn differences(change: impl FnOnce(&mut PlainForm)) -> String {
    let record = book(FIELDS);
    let mut form = PlainForm::of(&record);
    change(&mut form);
    let [before, after] =
        [&record, &form.applied_to(&record).unwrap()].map(|record| to_text(record).unwrap());
    let only = |sign: &str, one: &str, other: &str| -> Vec<String> {
        one.lines()
            .filter(|line| !other.lines().any(|own| own == *line))
            .map(|line| format!("{sign}{}", &line[1..]))
            .collect()
    };
    let gone = only("-", &before, &after).into_iter().map(|line| line[..4].to_owned());
    gone.chain(only("+", &after, &before)).collect::<Vec<_>>().join("|")
}

#[test]
fn the_boxes_have_no_marc_and_no_punctuation() {
    let form = PlainForm::of(&book(FIELDS));
    assert_eq!(
        ["title", "place", "publisher", "year"].map(|name| form.text(name)),
        ["The tides", "London", "Harbour", "1950"]
    );
    assert_eq!(form.people, ["Wren, Anne", "India. Survy Office"]);
    assert_eq!((&form.isbns[0][..], &form.subjects[0][..]), ("0306406152", "Tides -- India -- Maps"));
}

#[test]
fn only_what_is_changed_is_written() {
    assert_eq!(differences(|_| ()), "");
    assert_eq!(
        differences(|form| form.set("subtitle", "a guide")),
        "-245|+245  14$aThe tides :$ba guide /$cby Ann Wren."
    );
    assert_eq!(differences(|form| form.set("title", "Tides")), "-245|+245  10$aTides /$cby Ann Wren.");
    assert_eq!(differences(|form| form.set("publisher", "")), r"-260|+260  \\$aLondon,$c1950.");
    assert_eq!(differences(|form| form.set("pages", "12")), r"+300  \\$a12 pages");
    assert_eq!(
        differences(|form| form.isbns[0] = "978-0-306-40615-7".into()),
        r"-020|+020  \\$a9780306406157 :$c9.99"
    );
}

#[test]
fn a_corrected_heading_keeps_its_other_subfields_and_another_does_not() {
    assert_eq!(
        differences(|form| form.people[0] = "Ann Wren".into()),
        r"-100|+100  1\$6880-01$aWren, Ann,$d1901-1980,$eauthor.$0n1"
    );
    assert_eq!(differences(|form| form.people[0] = "Bo Lark".into()), r"-100|+100  1\$aLark, Bo,$eauthor.");
    assert_eq!(
        differences(|form| form.people[1] = "India. Survey Office".into()),
        r"-710|+710  1\$aIndia.$bSurvey Office."
    );
    assert_eq!(
        differences(|form| form.people[0].clear()),
        "-100|-245|-880|+245  04$aThe tides /$cby Ann Wren."
    );
    assert_eq!(
        differences(|form| form.subjects[0] = "Tides -- Goa -- Maps".into()),
        r"-650|+650  \0$aTides$zGoa$vMaps."
    );
    assert_eq!(differences(|form| form.subjects.push("Moon--Orbit".into())), r"+650  \4$aMoon$xOrbit");
}
