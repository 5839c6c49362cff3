use super::*;

fn with_vocabulary<T>(read: impl FnOnce(&Vocabulary<'_>) -> T) -> T {
    let frequency = |word: &str| u32::from(["hand", "book", "beekeeping", "information"].contains(&word));
    let synonyms = Synonyms::of(&[vec!["Lorry".to_owned(), "heavy goods vehicle".to_owned()]]);
    read(&Vocabulary {
        frequency: &frequency,
        synonyms: &synonyms,
        references: None,
        indexes: Default::default(),
    })
}

fn read(text: &str) -> Reading {
    with_vocabulary(|vocabulary| Reading::of(text, vocabulary))
}

fn required(text: &str) -> String {
    let reading = read(text);
    reading.clauses.iter().map(|clause| reading.describe(clause)).collect::<Vec<_>>().join(" ")
}

fn assert_required(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(required(text), *expected, "{text}");
    }
}

fn has_variant(text: &str, word: &str, variant: &str) -> bool {
    let reading = read(text);
    reading
        .terms
        .iter()
        .find(|term| term.word == word)
        .unwrap()
        .variants
        .iter()
        .any(|own| own.text == variant)
}

#[test]
fn the_words_of_a_question_are_not_content() {
    assert_required(&[
        ("what are the effects of steroids on athletes", "effects steroids athletes"),
        ("Where can I find information about composting?", "composting"),
        ("i need a book about the good earth", "good earth"),
        ("do you have any books by Ann Wren in the library", "Ann Wren"),
        ("who wrote paradise lost", "paradise lost"),
        ("I need information theory", "information theory"),
        ("information retrieval", "information retrieval"),
        ("will rogers", "will rogers"),
        ("the will to power", "will power"),
        ("to be or not to be", "to be or not to be"),
    ]);
    assert_eq!(read("books about wren").focus, Focus::Subject);
    assert_eq!(read("books by wren").focus, Focus::Author);
    assert!(read("what is life").may_be_a_title && !read("life of bees").may_be_a_title);
}

#[test]
fn a_stop_word_is_content_where_it_is_a_name_a_numeral_or_a_key() {
    assert_required(&[
        ("IT security", "IT security"),
        ("world war i poetry", "world war i poetry"),
        ("sonata in a major", "sonata a major"),
        ("vitamin a", "vitamin a"),
        ("symphony no. 4", "symphony 4"),
    ]);
}

#[test]
fn operators_bind_as_in_find_and_a_minus_holds_for_all() {
    assert_required(&[
        ("global warming OR climate change", "((global AND warming) OR (climate AND change))"),
        ("(otters OR badgers) wales", "(otters OR badgers) wales"),
        ("otters OR badgers AND wales", "(otters OR badgers) wales"),
        ("-coraline gaiman OR pratchett", "(gaiman OR pratchett) NOT coraline"),
        ("mercury AND NOT red planet", "mercury NOT (red AND planet)"),
        ("mercury -\"red planet\"", "mercury NOT (red AND planet AND \"red planet\")"),
        ("tides date:1980-1989 language:french", "tides date:1980-1989 language:french"),
    ]);
}

#[test]
fn what_does_not_parse_is_words() {
    assert_required(&[
        ("TO HAVE AND HAVE NOT", "TO HAVE AND HAVE NOT"),
        ("NOT without laughter", "laughter"),
        ("-coraline", "coraline"),
        ("tides OR", "tides"),
        ("self-government (1920", "self government 1920"),
        ("The English language: a history", "English language history"),
        ("date:someday", "someday"),
    ]);
    assert!(read("WAR OR PEACE").may_be_a_title && !read("war OR peace").may_be_a_title);
}

#[test]
fn a_prefix_takes_one_word_unless_a_space_follows_it() {
    let fields = |text: &str| read(text).terms.iter().map(|term| term.fields).collect::<Vec<_>>();
    assert_eq!(fields("author:darwin origin"), [FieldMask::NAMES, FieldMask::ALL]);
    assert_eq!(
        fields("author: mark twain title: river"),
        [FieldMask::NAMES, FieldMask::NAMES, FieldMask::TITLES]
    );
    assert_eq!(
        fields("su:(otters OR badgers) title:\"paradise lost\""),
        [[FieldMask::SUBJECT; 2], [FieldMask::TITLES; 2]].concat()
    );
}

#[test]
fn a_citation_needs_neither_its_year_nor_its_pages_nor_initials() {
    assert_required(&[(
        "Bracewell, I. J. (2003) Thrift. London: Halcyon, pp. 31-58.",
        "Bracewell Thrift London Halcyon",
    )]);
    assert!(!read("United States -- History -- Civil War, 1861-1865.").is_citation);
}

#[test]
fn variants_are_found_for_each_kind() {
    for (text, word, variant) in [
        ("harbor pilots", "harbor", "harbour"),
        ("12th night", "12th", "twelfth"),
        ("twenty-first century", "first", "21st"),
        ("henry 8", "8", "viii"),
        ("bee keeping", "keeping", "beekeeping"),
        ("handbook", "handbook", "hand book"),
        ("st odile", "st", "saint"),
        ("u s canals", "us", "united states"),
        ("hp ferrow", "hp", "name: h. p. ferrow"),
        ("quartet k340", "k340", "k 340"),
        ("sonata in C♯ minor", "c#", "c sharp"),
        ("研究", "研", "硏"),
        ("hydrology 2d ed", "ed", "edition: 2"),
        ("ferry audio book", "book", "type: audio"),
        ("lorry", "lorry", "heavy goods vehicle"),
        ("heavy goods vehicle", "goods", "lorry"),
    ] {
        assert!(has_variant(text, word, variant), "{text}");
    }
    assert!(!has_variant("in formation", "formation", "information"));
    assert!(!has_variant("\"harbor pilots\"", "harbor", "harbour"));
}

#[test]
fn any_text_can_be_read_and_keeps_within_the_limits() {
    let parts = [
        "a",
        "OR",
        "NOT",
        "AND",
        "(",
        ")",
        "-",
        "\"",
        "t:",
        "date:",
        "s1:",
        "*",
        "abc*",
        " ",
        " ",
        "9",
        "x",
        "研",
        "ü",
        ".",
        ", 1984",
        "♭",
        "books about",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3_000 {
        let text: String = (0..random.usize(..300)).filter_map(|_| random.choice(parts)).collect();
        assert!(read(&text).terms.len() <= MOST_TERMS, "{text}");
    }
    assert_eq!(read(&"tide ".repeat(70)).overflow.len(), 6);
}
