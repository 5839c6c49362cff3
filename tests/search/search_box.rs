use serde_json::json;

use crate::support::{Library, book, control_numbers, titled};

fn library() -> Library {
    Library::with(
        [
            book("about", "100  1\\$aCritic, A.|245  10$aMelville's Moby Dick|600  10$aMelville, Herman.$tMoby Dick"),
            book("longer", "100  1\\$aOther, B.|245  10$aMoby Dick and other whales"),
            book("subtitle", "245  00$aWhaling :$bMoby Dick"),
            book(
                "moby",
                "020  \\\\$a0306406152|010  \\\\$a   68001234|050  00$aPS2384$b.M6 1967|100  1\\$aMelville, Herman,$d1819-1891.|\
                 245  10$aMoby Dick /$cHerman Melville.|260  \\\\$aNew York :$bNorton,$c1967.",
            ),
            titled("one", "The public library"),
            titled("many", "Public libraries"),
            titled("turned", "Dick, Moby and friends"),
        ]
        .concat(),
    )
}

fn hits(library: &Library, words: &str) -> Vec<String> {
    control_numbers(&library.json(&["search", words]))
}

#[test]
fn the_known_item_comes_first_however_it_is_asked_for() {
    let library = library();
    for words in [
        "moby dick",
        "melville moby dick",
        "Moby Dick by Herman Melville",
        "Melville, H. (1967). Moby Dick. New York: Norton.",
        "mobi dick",
        "moby dcik melville",
        "978-0-306-40615-7",
        "68-1234",
        "PS2384 .M6 1967",
    ] {
        assert_eq!(hits(&library, words).first().map(String::as_str), Some("moby"), "{words}");
    }
}

#[test]
fn quotes_keep_words_together() {
    let library = library();
    assert!(hits(&library, "moby dick").contains(&"turned".to_owned()));
    assert_eq!(hits(&library, "\"dick moby\""), ["turned"]);
}

#[test]
fn word_forms_widen_the_box_but_not_find() {
    let library = library();
    assert_eq!(hits(&library, "public libraries"), ["many", "one"]);
    assert_eq!(hits(&library, "public library"), ["one", "many"]);
    assert_eq!(library.find("T library"), "one");
}

#[test]
fn a_changed_search_says_so() {
    let library = library();
    assert_eq!(library.json(&["search", "whalling"])["corrected"], "whaling");
    assert_eq!(library.json(&["search", "moby dick zzzzqqqq"])["ignored"], json!(["zzzzqqqq"]));
    assert!(library.json(&["search", "moby dick"])["corrected"].is_null());
}

#[test]
fn nothing_typed_is_a_syntax_error() {
    let library = library();
    let long = "whale ".repeat(500);
    for words in
        ["(", "\"", "AND", "NOT NOT", "*", "a:b ^~[", "moby \"dick", "?", "\u{301}", "\"\" ()", &long]
    {
        let run = library.run(&["search", words, "--format", "json"]);
        assert!(run.code == 0 && run.json()["total"].is_u64(), "{words}: {}", run.stderr);
    }
}

#[test]
fn what_patrons_add_or_leave_off_does_not_lose_the_book() {
    let library = Library::with(
        book(
            "by",
            "050  00$aHD6668$b.G54|100  1\\$aWren, Ann|245  10$aShakespeare in Egypt|260  \\\\$cc1984",
        ) + &book("about", "245  00$aBooks about shingles and shakes from Finch to Wren"),
    );
    for words in
        ["books about egypt", "shakesp", "wren 1984", "HD 6668", "hd 6668 .g54", "HD6668 .G54", "wren"]
    {
        assert_eq!(hits(&library, words)[0], "by", "{words}");
    }
    assert!(library.json(&["search", "wren 1984"])["corrected"].is_null());
}

#[test]
fn partial_matches_follow_a_short_result_and_say_what_they_lack() {
    let mut records: String = (0..9).map(|number| titled(&format!("c{number}"), "Otters in Wales")).collect();
    records += &(titled("p", "Otters") + &titled("x", "Otters at sea") + &titled("n", "Badgers"));
    let library = Library::with(records);
    let answer = library.json(&["search", "otters of Wales -sea", "--limit", "all"]);
    assert_eq!((&answer["complete"], &answer["total"]), (&json!(9), &json!(10)));
    assert!(answer["hits"][8]["missing"].is_null());
    assert_eq!(
        (&answer["hits"][9]["control_number"], &answer["hits"][9]["missing"]),
        (&json!("p"), &json!(["Wales"]))
    );
    assert!(library.run(&["search", "otters wales -sea"]).text().contains("lacks: wales"));
    library.load(titled("c9", "Wales and its otters"), &[]);
    assert_eq!(library.json(&["search", "otters wales"])["total"], 10);
}

#[test]
fn question_words_and_operators_are_content_when_they_are_a_title() {
    let titles = [
        ("life", "Life of bees"),
        ("what", "What is life?"),
        ("be", "To be or not to be"),
        ("cats", "Cats and dogs"),
        ("dogs", "Dogs"),
    ];
    let library = Library::with(titles.map(|(number, title)| titled(number, title)).concat());
    for (words, first, complete) in [
        ("what is life", "what", 1),
        ("what is a bee", "life", 1),
        ("TO BE OR NOT TO BE", "be", 1),
        ("CATS OR DOGS", "cats", 2),
    ] {
        let answer = library.json(&["search", words]);
        assert_eq!(
            (control_numbers(&answer)[0].as_str(), &answer["complete"]),
            (first, &json!(complete)),
            "{words}"
        );
    }
}

#[test]
fn other_words_are_searched_for_only_when_they_are_plainly_meant() {
    let austens: String = (0..3)
        .map(|number| book(&format!("a{number}"), &format!("100  1\\$aAusten, Jane|245  10$aNovel {number}")))
        .collect();
    let library = Library::with(
        austens
            + &book("austin", "100  1\\$aAustin, Jane|245  10$aA nameless nobleman")
            + &book("hunger", "100  1\\$aJames, Ann|245  10$aThe hunger")
            + &titled("holmes", "The return of Sherlock Holmes")
            + &titled("homes", "Stately homes")
            + &titled("car", "Car care"),
    );
    for (words, corrected, suggestion) in [
        ("jane austin", None, Some("jane austen")),
        ("sherlock homes", None, Some("sherlock holmes")),
        ("cat care", None, Some("car care")),
        ("author:austen nvoel", Some("author:austen novel"), None),
        ("jane austen", None, None),
    ] {
        let answer = library.json(&["search", words]);
        assert_eq!(
            (answer["corrected"].as_str(), answer["suggestion"].as_str()),
            (corrected, suggestion),
            "{words}"
        );
    }
    let lacking = library.json(&["search", "the hunger games"]);
    assert!(lacking["corrected"].is_null() && lacking["complete"] == 0);
    let as_typed = library.json(&["search", "nobelman", "--as-typed"]);
    assert_eq!((&as_typed["total"], &as_typed["suggestion"]), (&json!(0), &json!("nobleman")));
}

#[test]
fn words_meet_in_the_language_of_their_record_and_by_the_librarys_synonyms() {
    let library = Library::with(
        book("fr", "041  0\\$afre|245  10$aLes châteaux")
            + &book("de", "041  0\\$ager|245  10$aAlte Häuser")
            + &titled("omen", "The omen")
            + &titled("van", "Trucks"),
    );
    assert_eq!([hits(&library, "château"), hits(&library, "altes haus")], [["fr"], ["de"]]);
    assert_eq!(library.json(&["search", "oman"])["total"], 0);
    library.settings("[search]\nsynonyms = [[\"lorry\", \"truck\"]]");
    assert_eq!(hits(&library, "lorry"), ["van"]);
    assert_eq!(library.total("ANY lorry"), 0);
    library.settings("[search]\nsynonyms = [[\"lorry, truck\"]]");
    library.run(&["search", "lorry"]).assert_says("needs two words");
}

#[test]
fn a_report_or_series_number_finds_its_record_however_it_is_spaced() {
    let library = Library::with(
        book(
            "it",
            "088  \\\\$aPB83-123456|245  00$aFrost|490  1\\$aNIST special publication ;$v800-171|856  40$uhttps://example.org/frost.pdf",
        ) + &book("other", "245  00$aOn NIST special publication 800-171"),
    );
    for words in [
        "pb 83 123456",
        "PB83123456",
        "nist sp800-171",
        "NIST special publication no. 800 171",
        "example.org/frost.pdf",
    ] {
        assert_eq!(hits(&library, words)[0], "it", "{words}");
    }
}

#[test]
fn an_explanation_gives_the_reading_and_parts_that_add_up() {
    let library = library();
    let answer = library.json(&["search", "do you have melville moby dick", "--explain"]);
    assert_eq!(answer["explanation"]["required"], "melville AND moby AND dick");
    assert_eq!(answer["explanation"]["terms"][0]["role"], "question");
    let scores: Vec<_> =
        answer["hits"].as_array().unwrap().iter().map(|hit| hit["score"].as_object().unwrap()).collect();
    for score in &scores {
        let sum: f64 =
            score.iter().filter(|(name, _)| *name != "total").filter_map(|(_, part)| part.as_f64()).sum();
        assert!((sum - score["total"].as_f64().unwrap()).abs() < 1e-4);
    }
    assert!(
        scores[0]["author"].as_f64() > Some(0.0) && scores[0]["total"].as_f64() > scores[1]["total"].as_f64()
    );
    assert!(library.run(&["search", "moby dick", "--explain"]).text().contains(" = text "));
    assert!(library.json(&["search", "moby dick"])["hits"][0]["score"].is_null());
}
