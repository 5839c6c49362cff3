use std::collections::{BTreeMap, BTreeSet};

use carrel_config::Settings;
use carrel_record::bibliographic::material::Material;

use super::set::BUILT_IN;
use super::*;

/// Each message's id, with the names of its arguments.
fn outline(text: &str) -> BTreeMap<String, BTreeSet<String>> {
    let (mut outline, mut last) = (BTreeMap::<String, BTreeSet<String>>::new(), "");
    for line in text.lines().filter(|line| !line.starts_with('#') && !line.is_empty()) {
        if !line.starts_with(' ') {
            last = line.split_once(" =").unwrap().0;
            assert!(!outline.contains_key(last), "{last} is there twice");
        }
        let names =
            line.split('$').skip(1).map(|rest| rest.chars().take_while(char::is_ascii_alphabetic).collect());
        outline.entry(last.to_owned()).or_default().extend(names);
    }
    outline
}

fn with_file(name: &str, text: &[u8]) -> Locales {
    Locales::parse(&[(name.to_owned(), text.to_vec())].into())
}

#[test]
fn every_language_has_every_message_with_the_same_arguments() {
    assert_eq!(Locales::built_in().faults, [""; 0]);
    let english = outline(BUILT_IN[0].1);
    assert!(english.len() > 300);
    for (tag, text) in BUILT_IN {
        let own = outline(text);
        let differing: Vec<_> =
            english.keys().chain(own.keys()).filter(|id| english.get(*id) != own.get(*id)).collect();
        assert!(differing.is_empty(), "{tag}: {differing:?}");
    }
}

#[test]
fn every_built_in_line_facet_and_type_has_a_message() {
    let (profile, english) = (Settings::default().profile, &Locales::built_in().all[0]);
    let facets =
        profile.indexes.iter().filter(|index| index.facet_list().is_some()).map(|index| &*index.label);
    for label in profile
        .lines
        .iter()
        .map(|line| &*line.label)
        .chain(facets)
        .chain(Material::all_names().map(|name| -> &str { name }))
    {
        assert!(
            english.by_english("label", label).is_some_and(|own| own.eq_ignore_ascii_case(label)),
            "{label}"
        );
    }
}

#[test]
fn counts_take_each_languages_plurals_and_digit_groups() {
    let locales = Locales::built_in();
    let results = |tag: &str, count: usize| {
        locales.named(tag).unwrap().counted("results", count).replace(['\u{2068}', '\u{2069}'], "")
    };
    assert_eq!([results("en", 1), results("en", 1_200)], ["1 result", "1,200 results"]);
    assert_eq!([results("de-AT", 1_200), results("fr", 1_200)], ["1.200 Treffer", "1\u{202F}200 résultats"]);
    assert_eq!([results("ar", 2), results("ar", 5), results("ar", 11)], ["نتيجتان", "5 نتائج", "11 نتيجة"]);
}

#[test]
fn a_browser_gets_the_language_that_it_wants_most() {
    for (header, tag) in
        [("it, de-CH;q=0.7, fr;q=0.9", "fr"), ("es;q=0, ar-EG;q=0.1", "ar"), ("*", "en"), (";q=,", "en")]
    {
        assert_eq!(Locales::built_in().first_of(Locales::accepted(header)).tag, tag, "{header}");
    }
}

#[test]
fn a_library_rewords_and_adds_languages() {
    let locales =
        with_file("es_MX.ftl", "\u{FEFF}search = Busca\rlabel-shelf-list = Topográfico\r\n".as_bytes());
    let own = locales.named("es-mx").unwrap();
    assert_eq!(
        [own.text("search"), own.text("language-name"), own.label("Shelf list")],
        ["Busca", "es-MX", "Topográfico"]
    );
    assert_eq!([own.text("next"), locales.named("es").unwrap().text("search")], ["Siguiente", "Buscar"]);
    let hebrew = with_file("he.ftl", b"");
    assert!(hebrew.named("he").is_some_and(|own| own.is_right_to_left && own.text("search") == "Search"));
}

#[test]
fn faults_in_a_librarys_file_are_named_and_cost_no_other_message() {
    let locales = with_file("en.ftl", b"search = Seek\nnext: On\nserch = Seek\n");
    assert!(locales.faults[0].starts_with("look/en.ftl: line 2: "), "{:?}", locales.faults);
    assert_eq!(locales.faults[1], "look/en.ftl: Carrel has no message \"serch\"");
    assert_eq!([locales.all[0].text("search"), locales.all[0].text("next")], ["Seek", "Next"]);
    assert!(with_file("fr.ftl", b"search = R\xe9ponse").faults[0].contains("UTF-8"));
    assert!(with_file("spanish.ftl", b"").faults[0].contains("language tag"));
}

#[test]
fn a_message_that_cannot_be_filled_in_gives_way_to_the_built_in_one() {
    let file = "results = { $count ->\n [one] { $cuont } hit\n *[other] { $count } hits\n}\nnext = { onward }\n\
                -name = Seek\nsearch = { -name }\ntitles = { $count } works\n";
    let locales = with_file("en.ftl", file.as_bytes());
    assert_eq!(
        locales.faults[0],
        "look/en.ftl: \"results\" is not used: it has $cuont, and takes only $count"
    );
    assert!(locales.faults.len() == 2 && locales.faults[1].contains("onward"), "{:?}", locales.faults);
    let own = &locales.all[0];
    assert_eq!([&own.counted("results", 2), own.text("next")], ["2 results", "Next"]);
    assert_eq!([&own.counted("titles", 2), own.text("search")], ["2 works", "Seek"]);
}

#[test]
fn a_copy_of_a_built_in_file_has_no_fault() {
    for (tag, text) in BUILT_IN {
        assert_eq!(with_file(&format!("{tag}.ftl"), text.as_bytes()).faults, [""; 0]);
    }
}
