use super::*;
use crate::Settings;

fn mistake(text: &str) -> String {
    Settings::parse(text).unwrap_err()
}

#[test]
fn the_printed_profile_reads_back_as_itself() {
    let printed = Profile::built_in().to_toml();
    let profile = Settings::parse(&printed).unwrap().profile;
    assert_eq!((profile.to_toml(), profile.index_version), (printed, Profile::built_in().index_version));
}

#[test]
fn only_what_changes_the_terms_changes_the_index_version() {
    let version = |text: &str| Settings::parse(text).unwrap().profile.index_version;
    let usual = version("");
    assert_eq!(
        version(
            "[[index]]\nname = 'title'\nlabel = 'Titel'\naliases = ['TITEL']\n[[line]]\nlabel = 'Note'\nadd_fields = '555'"
        ),
        usual
    );
    for change in [
        "[[index]]\nname = 'T'\nadd_fields = '976a'",
        "[[index]]\nname = 'SU'\nweight = 2",
        "[[index]]\nname = 'PUBLISHER'\nfacet = true",
    ] {
        assert_ne!(version(change), usual, "{change}");
    }
}

#[test]
fn a_mistake_is_named_with_its_line() {
    for (keys, line, cause) in [
        ("name = 'DONOR'\nfields = '97a'", 5, "\"97a\" is not a tag"),
        ("name = 'DONOR'\nfeilds = '971a'", 5, "unknown field `feilds`"),
        ("name = 'DONOR'\nfields = '971a'\nnormalize = 'loud'", 6, "unknown variant `loud`"),
        ("name = 'DONOR'", 4, "the index DONOR: it needs fields"),
        ("name = 'or'\nfields = '971a'", 4, "is not AND, OR"),
        ("name = 'DONOR'\nfields = '971a'\naliases = ['au']", 4, "AUTHOR has the name AU already"),
        ("name = 'DONOR'\nfields = '971a'\nbib1 = [4]", 4, "T has the use attribute 4 already"),
        ("name = 'DONOR'\nfields = '971a'\nprivate = true\nfacet = true", 4, "a private index has no facet"),
        ("name = 'FORM'\nfields = '971a'\nfacet = true", 4, "a built-in facet has that name"),
        ("name = 'T'\nprivate = true", 4, "a built-in index keeps"),
        ("name = 'ANY'\nadd_fields = '971a'", 4, "it takes no fields"),
        ("name = 'ISBN'\nweight = 1", 4, "takes no weight"),
        ("name = 'T'\n[[index]]\nname = 'TITLE'", 6, "it has a table already"),
        (
            "name = 'T'\n[[line]]\nlabel = 'Donor'\nfields = '971'\nafter = 'Nothing'",
            6,
            "there is no line \"Nothing\"",
        ),
    ] {
        let message = mistake(&format!("name = 'Town Library'\n\n[[index]]\n{keys}"));
        assert!(message.contains(&format!("line {line}")) && message.contains(cause), "{keys}: {message}");
    }
}

#[test]
fn a_built_in_index_needs_only_its_table() {
    let tables = "[[index]]\nname = 'DONOR'\nfields = '971a'\nweight = 0.5\nfacet = true\n";
    let (shipped, added) =
        (Profile::shipped(&format!("{SHIPPED}\n{tables}")), Settings::parse(tables).unwrap().profile);
    assert_eq!(
        (shipped.to_toml(), &shipped.fields, &shipped.lists),
        (added.to_toml(), &added.fields, &added.lists)
    );
    assert_eq!(shipped.fields.len(), Profile::built_in().fields.len() + 1);
}

#[test]
fn a_key_of_ranking_that_is_left_out_stays_as_it_is() {
    let title = |profile: &Profile| profile.index_of(IndexField::Title).unwrap().ranking;
    let changed = title(Settings::parse("[[index]]\nname = 'T'\nranking = { b = 0.9 }").unwrap().profile);
    assert_eq!(changed, index::Ranking { b: 0.9, ..title(Profile::built_in()) });
}
